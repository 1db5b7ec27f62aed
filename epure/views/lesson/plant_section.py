"""The lesson's section of the plant: outlines as SVG paths, and the height of the water at each vertex."""

from typing import Any

import shapely

from epure.drawing.page import paths_of
from epure.drawing.svg import outline
from epure.geometry import Box, Scale
from epure.motion import STILL
from epure.views.plate.board import Board
from epure.views.plate.section import Section

WIDTH, HEIGHT = 120.0, 84.0
_TANK = Box(62, 12, 102, 81)
_LONGEST_ARROW = 13.0


def plant_section(board: Board) -> dict[str, Any]:
    plant, result, wells = board.case.plant, board.construction, board.construction.levels[::-1]
    heights = [float(pick(levels)) for levels in wells for pick in (min, max)] + [
        b.level for b in plant.tunnels.branches
    ]
    low, size = min(heights), max(max(heights) - min(heights), 1000 * STILL)
    level = Scale(_TANK.bottom + 12, low, size * 10 / (_TANK.height - 18))
    tank = Section(plant, level, _TANK)

    foot, lakes = _TANK.bottom, []
    tunnels = [[(_TANK.right, foot), (WIDTH - 2, 2)]]
    junction = 44.0 if len(plant.tunnels.all) != 2 else _TANK.left + 8
    tunnels.append([(junction, foot), (_TANK.right, foot)])
    for index, branch in enumerate(plant.tunnels.branches):
        left, right = 2 + 19 * index, 17 + 19 * index
        lakes.append(shapely.box(left, foot + 7 * index - 1.5, right, level.to_mm(branch.level)))
        tunnels.append([(right - 1, foot + 7 * index), (junction, foot)])
    full = shapely.union_all(
        [*lakes, tank.conduit, shapely.MultiLineString(tunnels).buffer(1.5, quad_segs=2)]
    )
    largest = max(float(abs(result.flow).max()), STILL)
    return {
        "full": _path(full),
        "tank": _path(tank.tank),
        "riser": "".join(map(_path, tank.inner)),
        "walls": _path(full.union(tank.tank)),
        "static": f"M2 {HEIGHT - level.to_mm(plant.tunnels.branches[0].level):.2f}H{_TANK.right + 4}",
        "water": [(HEIGHT - level.to_mm(levels)).round(2).tolist() for levels in wells],
        "arrow": (result.flow * _LONGEST_ARROW / largest).round(1).tolist(),
    }


def _path(shape: shapely.Geometry) -> str:
    return "".join(outline(path, HEIGHT) + "Z" for path in paths_of(shape))
