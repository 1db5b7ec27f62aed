"""The plan of a network: what is joined to what, to no scale."""

from typing import NamedTuple

import shapely

from epure.case import Plant
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.geometry import Box, Line, Point, Segment
from epure.views.case_words import short
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.strokes import middle
from epure.wording import verbatim

_LAYER = "plan"
# In mm on A3: a tank's radius, and the most that columns and rows stand apart.
_RADIUS, _COLUMNS, _ROWS = 2.3, 42.0, 13.0


class _Edge(NamedTuple):
    """A tunnel, or turbines. An end that is unknown has a number for a name."""

    source: str | int
    target: str | int
    number: int
    is_tunnel: bool


def draw_plan(board: DrawingBoard, box: Box) -> None:
    """Tanks carry the numbers of their sheets, and this sheet's is bold."""
    plant, page, w = board.case.plant, board.page, board.weight
    edges = _edges(plant)
    cells = _cells(edges, plant.links[0].near)
    columns, rows = (max(cell[axis] for cell in cells.values()) for axis in (0, 1))
    across = min(_COLUMNS * w, (box.width - 24 * w) / columns)
    down = min(_ROWS * w, (box.height - 14 * w) / max(rows, 1))
    places = {
        name: box.centre.shifted((column - columns / 2) * across, (rows / 2 - row) * down - w)
        for name, (column, row) in cells.items()
    }
    radius = min(_RADIUS * w, max(0.45 * down, 1.4 * w))
    rank = Rank.ESSENTIAL if min(across / 20, down / 8) > w else Rank.OPTIONAL
    hidden = shapely.union_all(
        [shapely.Point(p.x, p.y).buffer(radius) for name, p in places.items() if name in plant.tank_named]
        + [_lake(p, radius).shape for name, p in places.items() if name in plant.levels]
    )
    for edge in edges:
        ends = places[edge.source], places[edge.target]
        stroke = shapely.LineString([(end.x, end.y) for end in ends]).difference(hidden)
        page.stroke(_LAYER, pens.WALL if edge.is_tunnel else pens.RULE, stroke)
        _mark(board, edge, Segment(*ends), radius, rank)
    for number, name in enumerate(plant.tank_named, 1):
        is_own, at = number == board.number, places[name]
        page.stroke(
            _LAYER, pens.LINE if is_own else pens.RULE, shapely.Point(at.x, at.y).buffer(radius).boundary
        )
        page.write(_LAYER, verbatim(str(number)), at, size=pens.SMALLEST, align="centre", bold=is_own)
    for place, at in places.items():
        if place in plant.levels:
            page.fill(_LAYER, pens.WATER_TINT if page.colour else "#dddddd", _lake(at, radius))
            page.stroke(_LAYER, pens.RULE, _lake(at, radius))
        elif place in plant.junctions:
            page.dots(_LAYER, pens.WALL, [at], radius=0.6)
        if isinstance(place, str):
            top = at.shifted(0, 0 if place in plant.junctions else radius)
            page.label(_LAYER, verbatim(short(place)), top, pens.SMALL, 90, place == board.tank.name, rank)


def _edges(plant: Plant) -> list[_Edge]:
    tunnels = [_Edge(each.source, each.target, n, True) for n, each in enumerate(plant.tunnels, 1)]
    return tunnels + [
        _Edge(each.source or n, each.target or n, n, False) for n, each in enumerate(plant.turbines, 1)
    ]


def _cells(edges: list[_Edge], first: str) -> dict[str | int, tuple[int, int]]:
    """The column and the row of each place. A row goes on as far as it can, and every fork begins another."""
    cells: dict[str | int, tuple[int, int]] = {}

    def next_row() -> int:
        return 1 + max((row for _, row in cells.values()), default=-1)

    def place(name: str | int, column: int, row: int) -> None:
        cells[name], is_first = (column, row), True
        for source, target, *_ in edges:
            if name in (source, target) and (other := target if name == source else source) not in cells:
                place(other, column + 1, row if is_first else next_row())
                is_first = False

    for name in (first, *(edge.source for edge in edges)):
        if name not in cells:
            place(name, 0, next_row())
    return cells


def _mark(board: DrawingBoard, edge: _Edge, run: Segment, radius: float, rank: Rank) -> None:
    """A tunnel gets an arrowhead and its number, and turbines a triangle and theirs."""
    page, centre = board.page, middle(run)
    along = Line(centre, run.dx / run.length, run.dy / run.length)
    if edge.is_tunnel:
        page.arrowheads(_LAYER, pens.WALL, Segment(run.start, along.at(board.weight)), 2.2 * board.weight)
        words = board.say("network.tunnel_number", number=str(edge.number))
    else:
        base = Line(along.at(-0.7 * radius), -along.dy, along.dx)
        page.fill(_LAYER, pens.BLACK, [along.at(0.7 * radius), base.at(0.7 * radius), base.at(-0.7 * radius)])
        words = board.say("network.turbine_number", number=str(edge.number))
    page.label(_LAYER, words, centre.shifted(0, -0.6 * radius), pens.SMALLEST, -90, rank=rank)


def _lake(at: Point, radius: float) -> Box:
    return Box(at.x - 1.6 * radius, at.y - 0.8 * radius, at.x + 1.6 * radius, at.y + 0.8 * radius)
