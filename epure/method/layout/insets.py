"""Finds room for small figures among what is already drawn."""

from collections.abc import Sequence

import numpy as np
import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from epure.geometry import Box, Point
from epure.geometry.packing import free_corner
from epure.method.constructions.part import Inset
from epure.method.constructions.sheet import sheet_for
from epure.method.layout.extents import Extents
from epure.method.layout.panels import Layout

_CLEARANCE = 6.0


def with_insets(extents: Extents, layout: Layout, insets: Sequence[Inset], must: bool) -> Layout:
    """Those that find a clear spot.

    If they `must`, the others stand closer to the curves; and those that a step needs, even over them.
    """
    line, busy = busy_parts(extents, layout)
    origins, boxes = dict(layout.placing.origins), dict(layout.insets)
    for inset in insets:
        tight = [busy.buffer(-0.7 * _CLEARANCE * layout.paper.weight, quad_segs=2)] if must else []
        last_resorts = [line, shapely.Point(0, 0)] if must and inset in extents.insets else []
        if box := placed(inset, layout, [busy, *tight, *last_resorts]):
            origins[inset.name], boxes[inset.name] = Point(box.left, box.bottom), box
            line, busy = (shape.union(box.grown(7 * layout.paper.weight).shape) for shape in (line, busy))
    return replace(layout, placing=replace(layout.placing, origins=origins), insets=boxes, busy=busy)


def busy_parts(extents: Extents, layout: Layout) -> tuple[BaseGeometry, BaseGeometry]:
    """What an inset must keep clear of, and what it should: the line; and also the axes and the curves."""
    sheet = sheet_for(extents.site, layout.placing)
    plane = layout.plane
    margin = _CLEARANCE * layout.paper.weight
    line = np.column_stack([sheet.flow.to_mm(extents.line[:, 0]), sheet.level.to_mm(extents.line[:, 1])])
    taken: dict[str, BaseGeometry] = {name: box.shape for name, box in layout.insets.items()}
    if (throttle := sheet.throttle) and layout.sheet == "article" and layout.placing.rest_flow is not None:
        # Hung in the plane, curve (1) is only lines among others.
        box, y = layout.insets["(1)"], throttle.origin.y
        taken["(1)"] &= throttle.curve.shape | shapely.LineString([(box.left, y), (box.right, y)])
    must = shapely.union_all([shapely.MultiPoint(line).convex_hull, *taken.values()])
    across = [sheet.origin.y, *(sheet.level.to_mm(level) for room in extents.rooms for level in room.busy)]
    uprights = [
        sheet.flow.to_mm(flow) for flow in (0.0, extents.site.flows.values[0], extents.site.flows.values[-1])
    ]
    curves = [
        *(shapely.LineString([(x, plane.bottom), (x, plane.top)]) for x in uprights),
        *(shapely.LineString([(plane.left, y), (plane.right, y)]) for y in across),
        *(
            shapely.clip_by_rect(curve.shape, *plane.bounds).simplify(1)
            for part in sheet.parts
            for curve in part.in_the_plane()
        ),
    ]
    for dt in {dt for storage in extents.storages for _, dt in storage.fan[:2000]}:
        ends = plane.span(sheet.well.line(dt))
        curves.append(shapely.LineString([(ends.start.x, ends.start.y), (ends.end.x, ends.end.y)]))
    volumes = [
        shapely.clip_by_rect(well.curve.shape, *box.bounds).simplify(1)
        for well, box in zip(sheet.wells, layout.volumes, strict=True)
    ]
    should = shapely.union_all(
        [must, *volumes, *(shapely.intersection(each, plane.shape) for each in curves)]
    )
    return must.buffer(margin, quad_segs=2), should.buffer(margin, quad_segs=2)


def placed(inset: Inset, layout: Layout, taken: Sequence[BaseGeometry]) -> Box | None:
    """In the first spare box that has room, clear of the first of `taken` that leaves any."""
    w, grid = layout.paper.weight, Point(layout.placing.flow.position, layout.placing.level.position)
    for shape in taken:
        for share in dict.fromkeys((1.0, inset.least)):
            width, height = share * inset.width * w, share * inset.height * w
            for box in layout.spare:
                within = Box(box.left + 3 * w, box.bottom + 4 * w, box.right - 5 * w, box.top - 2 * w)
                if corner := free_corner(width, height, within, shape, grid, inset.is_high):
                    return Box(corner.x, corner.y, corner.x + width, corner.y + height)
    return None
