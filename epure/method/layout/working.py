"""The working sheet: everything at the finest scales that leave room for it all, whatever liberty that takes.

From left to right: line (2); then, all on one level scale, the Q–Z plane, curve (4), the tank's section and
Z against time. Curve (1) and any further graphs have a band of their own below.
"""

import math
from collections.abc import Mapping

from msgspec.structs import replace

from epure.case import Case, Site
from epure.geometry import Box, Paper, Point, Range, Scale
from epure.method.constructions.part import Fold, Inset
from epure.method.constructions.sheet import placing_for
from epure.method.layout.extents import Extents
from epure.method.layout.insets import with_insets
from epure.method.layout.panels import (
    Half,
    Layout,
    end_to_end,
    fan_of,
    graph_boxes,
    origins_of,
    snap,
    turning_flow,
    usable,
)
from epure.method.layout.working_scales import Rows, columns_of, is_too_tall, rows_of

_WHOLE_CURVE = Inset("(4)", 30.0, 26.0, least=0.65)


def working_sheet(case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float]) -> Layout:
    """The insets get a band too, if the plane has no clear spot for one of them."""
    for with_band in (False, True):
        layout = _laid_out(case, extents, paper, chosen, with_band)
        insets = [*extents.insets, _WHOLE_CURVE] if any(layout.placing.folds) else extents.insets
        layout = with_insets(extents, layout, insets, must=with_band)
        if all(inset.name in layout.insets for inset in extents.insets):
            break
    missing = [inset for inset in insets if inset.name not in layout.insets]
    return with_insets(extents, layout, missing, must=True) if missing else layout


def _laid_out(
    case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float], with_band: bool
) -> Layout:
    w, whole = paper.weight, usable(extents.site, paper)
    rows = rows_of(extents, paper, whole, chosen, with_band)
    columns = columns_of(case, extents, paper, rows, chosen)
    flow, level, plane, time_graph = columns.flow, rows.level, columns.plane, columns.time_graph
    heads = Box(columns.heads.left, whole.bottom + 7 * w, columns.heads.right, whole.top - 2 * w)
    band = Box(plane.left, rows.band.bottom, columns.section.right, rows.band.top)
    if is_too_tall(extents, level, paper):
        halves = _side_by_side(extents, flow, level, heads, w)
    else:
        halves = end_to_end(extents, flow, level, heads)
    origins = origins_of(extents, level, plane, halves, w)
    origins["(3)"] = _pivot(extents, flow, level, plane, columns.volumes[-1][0].per_cm)
    insets, rest_flow = {}, None
    if extents.hung:
        origins["(1)"], insets["(1)"], rest_flow = _hung(extents.site, *extents.hung, flow, rows, band, w)
    scales = [
        Scale(flow.position + math.ceil(box.left + 0.5 - flow.position), 0.0, each.per_cm)
        for each, box in columns.volumes
    ]
    placing = placing_for(
        case,
        extents.site,
        flow,
        level,
        tuple(scales),
        extents.levels.low,
        rest_flow=rest_flow,
        reduction=rows.reduction,
        folds=tuple(
            Fold(box.left, box.right, pitch) if (pitch := volumes.pitch(box.width)) else None
            for volumes, box in columns.volumes
        ),
        origins=origins,
        plane=plane,
        weight=w,
    )
    return Layout(
        sheet="working",
        paper=paper,
        placing=placing,
        time=Scale(snap(time_graph.left, flow.position), 0.0, columns.time_per_cm),
        plane=plane,
        heads=heads,
        halves=halves,
        section=columns.section,
        volumes=[box for _, box in columns.volumes],
        time_graph=time_graph,
        graphs=graph_boxes(extents, Box(time_graph.left, band.bottom, time_graph.right, band.top), w),
        foot=origins["O′γ′"].y,
        turbine_axis=Range(plane.left, plane.right),
        volume_foot=origins["O′γ′"].y,
        spare=[band if extents.graphs else replace(band, right=whole.right), plane],
        insets=insets,
    )


def _pivot(extents: Extents, flow: Scale, level: Scale, plane: Box, per_cm: float) -> Point:
    """O, unless line (3) would then leave the plane or hide curve (5). Only differences are read on it."""
    turning, static = turning_flow(extents.site, extents.flows), level.to_mm(extents.site.static_level)
    fan = fan_of(extents.storages[-1], turning)
    lowest, highest = plane.bottom + 3 - fan.low * 10 / per_cm, plane.top - 3 - fan.high * 10 / per_cm
    is_crowded = any(
        abs(level.to_mm(z) - static) < 0.15 * plane.height for room in extents.rooms for z in room.busy
    )
    if turning == 0 and lowest <= static <= highest and not is_crowded:
        return Point(flow.to_mm(0.0), static)
    # Clear of QQ′, on the side that has more room.
    wished = plane.bottom + (0.15 if is_crowded or static > plane.centre.y else 0.85) * plane.height
    return Point(flow.to_mm(turning), snap(min(max(wished, lowest + 0.5), highest - 0.5), level.position))


def _side_by_side(extents: Extents, flow: Scale, level: Scale, box: Box, w: float) -> tuple[Half, Half]:
    """The halves of line (2) lean toward each other, each in its own column, with its numerals outside."""
    left, right = snap(box.left + 6 * w, flow.position), snap(box.right - 7 * w, flow.position)
    divide = left + (right - left) * -extents.changes.low / extents.changes.size
    rising = snap(max(box.bottom + 1, box.top - level.length(extents.heads.high) - 3), level.position)
    falling = snap(min(box.top - 1, box.bottom - level.length(extents.heads.low) + 3), level.position)
    return (
        Half(Point(left, rising), Box(left, rising, divide - 0.5, box.top)),
        Half(Point(right, falling), Box(divide + 0.5, box.bottom, right, falling)),
    )


def _hung(
    site: Site, flows: Range, heights: Range, flow: Scale, rows: Rows, band: Box, w: float
) -> tuple[Point, Box, float | None]:
    """The origin of curve (1), its box, and the flow of the αα′ that it hangs from, if it fits there."""
    left, right = flow.length(flows.high) - 3 * w, flow.length(flows.low) + 3 * w
    low, high = (rows.level.length(height) / rows.reduction for height in heights)
    rest = site.flows.values[-1]
    x = max(min(flow.to_mm(rest), band.right - right), band.left - 6 * w - left)
    y = snap(band.centre.y - (low + high) / 2, rows.level.position)
    box = Box(x + left, y + low - 2.5 * w, x + right, y + high + 2.5 * w)
    hangs = x == flow.to_mm(rest) and site.as_in_the_article and not site.offtake.turbines.feels_head
    return Point(x, y), box, rest if hangs else None
