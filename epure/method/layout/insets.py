"""Finds room for small figures among what is already drawn."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from epure.case import Case
from epure.geometry import Box, Point
from epure.geometry.packing import free_corner
from epure.method.constructions.part import Inset, Placing
from epure.method.constructions.sheet import Sheet
from epure.method.layout.extents import Extents

_CLEARANCE = 6.0


def busy_parts(
    case: Case, extents: Extents, placing: Placing, plane: Box, insets: Mapping[str, Box]
) -> tuple[BaseGeometry, BaseGeometry]:
    """What an inset must keep clear of, and what it should: the line; and also the axes and the curves."""
    sheet, margin = Sheet(case.plant, placing), _CLEARANCE * placing.weight
    line = np.column_stack([sheet.flow.to_mm(extents.line[:, 0]), sheet.level.to_mm(extents.line[:, 1])])
    must = shapely.union_all([shapely.MultiPoint(line).convex_hull, *(box.shape for box in insets.values())])
    across = [sheet.origin.y, *(sheet.level.to_mm(level) for room in extents.rooms for level in room.busy)]
    curves = [
        shapely.LineString([(sheet.origin.x, plane.bottom), (sheet.origin.x, plane.top)]),
        *(shapely.LineString([(plane.left, y), (plane.right, y)]) for y in across),
        *(
            shapely.clip_by_rect(parabola.shape, *plane.bounds).simplify(1)
            for parabola in sheet.tunnels.parabolas
        ),
    ]
    for dt in {dt for room in extents.rooms if room.storage for _, dt in room.storage.fan[:2000]}:
        ends = plane.span(sheet.wells[-1].line(dt))
        curves.append(shapely.LineString([(ends.start.x, ends.start.y), (ends.end.x, ends.end.y)]))
    should = shapely.union_all([must, *(shapely.intersection(curve, plane.shape) for curve in curves)])
    return must.buffer(margin, quad_segs=2), should.buffer(margin, quad_segs=2)


def placed(
    inset: Inset,
    regions: Sequence[Box],
    taken: Sequence[BaseGeometry],
    grid: Point,
    weight: float,
    must: bool = False,
) -> Box | None:
    """In the first region that has room, clear of the first of `taken` that leaves any."""
    width, height = inset.width * weight, inset.height * weight
    for shape in [*taken, *[shapely.Point(0, 0)] * must]:
        for region in regions:
            within = Box(
                region.left + 3 * weight,
                region.bottom + weight,
                region.right - 5 * weight,
                region.top - 5 * weight,
            )
            if corner := free_corner(width, height, within, shape, grid):
                return Box(corner.x, corner.y, corner.x + width, corner.y + height)
    return None
