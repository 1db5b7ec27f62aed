"""Finds a place for everything, at the finest scales that leave room for it all.

From left to right: line (2); then, all on one level scale, the Q–Z plane, curve (4), the tank's section and
Z against time. Curve (1) and any further graphs have a band of their own below.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from shapely.geometry.base import BaseGeometry

from epure.case import Case, estimates
from epure.geometry import Box, Paper, Point, Range, Scale, round_up
from epure.method.constructions.part import Fold, Placing, Storage
from epure.method.constructions.sheet import placing_for
from epure.method.layout.extents import Extents
from epure.method.layout.insets import busy_parts, placed
from epure.method.layout.scaling import Axis, checked_scale, finest_scale
from epure.method.layout.volumes import Volumes, chosen_volumes, volumes_at

# Lengths in mm on A3; they grow with the paper's weight.
_FOOT, _HEAD, _EDGE, _GUTTER = 12.5, 5.0, 4.0, 4.0
_AIR_ABOVE, _AIR_BESIDE = 3.5, 7.0
_HEADS, _SECTION, _NUMERALS = 24.0, 15.0, 12.0
_LEAST_BAND, _GRAPH, _BAND_MARGIN = 22.0, 22.0, 9.0
# Shares of the width: for Z(t), at first and at most; for the curves (4); and for a plane that has the room.
_CHRONICLE, _VOLUMES, _PLANE = (0.14, 0.26), 0.24, 0.56
# A line this many mm wide needs no finer flow scale than a round one.
_WIDE_ENOUGH = 170.0
# A floor or a top within this share of the motion is shown, whatever that costs in scale.
_NEAR = 0.1
_REDUCTIONS = (1, 2, 3, 4, 5)


class Layout(Struct, frozen=True, kw_only=True):
    """`volumes` has a box for each well. `busy` is all that a further inset should keep clear of."""

    paper: Paper
    placing: Placing
    time: Scale
    plane: Box
    heads: Box
    section: Box
    volumes: list[Box]
    chronicle: Box
    band: Box
    graphs: Mapping[str, Box]
    insets: Mapping[str, Box]
    foot: float
    busy: BaseGeometry


class _Rows(NamedTuple):
    """The level scale, the box that it graduates, the band below, and the reduction of curve (1)."""

    level: Scale
    main: Box
    band: Box
    reduction: float


class _Columns(NamedTuple):
    flow: Scale
    heads: Box
    plane: Box
    volumes: list[tuple[Volumes, Box]]
    section: Box
    chronicle: Box
    time_per_cm: float


def lay_out(case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float]) -> Layout:
    """`chosen` holds the scales that the user has set, in units per centimetre."""
    layout = _laid_out(case, extents, paper, chosen, with_band=False)
    if len(layout.insets) < len(extents.insets) + any(room.hung for room in extents.rooms):
        return _laid_out(case, extents, paper, chosen, with_band=True)
    return layout


def _laid_out(
    case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float], with_band: bool
) -> Layout:
    w, field = paper.weight, paper.field
    whole = Box(
        field.left + _EDGE * w, field.bottom + _EDGE * w, field.right - _EDGE * w, field.top - _HEAD * w
    )
    rows = _rows(extents, paper, whole, chosen, with_band)
    columns = _columns(case, extents, paper, rows, chosen)
    flow, level, plane, chronicle = columns.flow, rows.level, columns.plane, columns.chronicle
    heads = Box(columns.heads.left, whole.bottom + 7 * w, columns.heads.right, whole.top - 2 * w)
    band = Box(plane.left, rows.band.bottom, columns.section.right, rows.band.top)
    grid, foot = Point(flow.position, level.position), plane.bottom - _FOOT * w / 2
    origins = {
        "O′γ′": Point(0.0, foot),
        "(3)": _pivot(case, extents, flow, level, plane, columns.volumes[-1][0].per_cm),
        "R₁": _losses_axis(extents, level, plane, w),
        **_head_origins(extents, flow, level, heads, grid),
    }
    insets, rest_flow = {}, None
    for flows, heights in (room.hung for room in extents.rooms if room.hung):
        origins["(1)"], insets["(1)"], rest_flow = _hung(case, flows, heights, flow, rows, band, w)
    scales = [
        Scale(grid.x + math.ceil(box.left + 0.5 - grid.x), 0.0, each.per_cm) for each, box in columns.volumes
    ]
    placing = placing_for(
        case,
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
    line, busy = busy_parts(case, extents, placing, plane, insets)
    for inset in extents.insets:
        if box := placed(
            inset, [band, plane], [busy, line] if with_band else [busy], grid, w, must=with_band
        ):
            origins[inset.name], insets[inset.name] = Point(box.left, box.bottom), box
            line, busy = (shape.union(box.grown(6 * w).shape) for shape in (line, busy))
    names = [name for room in extents.rooms for name in room.graphs]
    depth = band.height / max(1, len(names))
    return Layout(
        paper=paper,
        placing=placing,
        time=Scale(_snap(chronicle.left, grid.x, 1), 0.0, columns.time_per_cm),
        plane=plane,
        heads=heads,
        section=columns.section,
        volumes=[box for _, box in columns.volumes],
        chronicle=chronicle,
        band=band,
        graphs={
            name: Box(
                chronicle.left, band.top - (n + 1) * depth, chronicle.right, band.top - n * depth - 2 * w
            )
            for n, name in enumerate(names)
        },
        insets=insets,
        foot=foot,
        busy=busy,
    )


def _rows(extents: Extents, paper: Paper, whole: Box, chosen: Mapping[str, float], with_band: bool) -> _Rows:
    """The band takes the least that it can, and then what the level scale leaves."""
    w, foot = paper.weight, (_FOOT - _EDGE) * paper.weight
    hung = max((room.hung[1].size for room in extents.rooms if room.hung), default=None)
    graphs = sum(len(room.graphs) for room in extents.rooms)
    least = w * max(
        _GRAPH * graphs,
        _LEAST_BAND + _BAND_MARGIN if hung is not None else 0.0,
        *(inset.height + _BAND_MARGIN for inset in extents.insets if with_band),
    )
    wished, size = [level for room in extents.rooms for level in room.wished], extents.levels.size
    near = (level for level in wished if extents.levels.including(level).size < (1 + _NEAR) * size)
    axis = Axis(
        extents.levels if "level" in chosen else extents.levels.including(*near), wished, _AIR_ABOVE * w
    )
    room = whole.height - foot - (least and least + _EDGE * w)
    if "level" in chosen:
        line = float(np.ptp(extents.line[:, 1])) or extents.levels.size
        per_cm = checked_scale("level", chosen["level"], line, whole.height - foot - 2 * w, paper)
    else:
        tallest = max(
            max(map(abs, extents.heads)) * (room - 2 * axis.air) / (whole.height - 14 * w),
            *(r.losses.size for r in extents.rooms),
        )
        per_cm = finest_scale(max(axis.needed.size, tallest), room - 2 * axis.air, 0.7 if least else 0.5)
    wanted = least and max(least, w * _GRAPH * 1.6 * graphs, (hung or 0.0) * 10 / per_cm + _BAND_MARGIN * w)
    spare = max(0.0, room - axis.span(per_cm, room).size * 10 / per_cm)
    depth = min(wanted, least + spare)
    # At a scale of the user's that leaves no room for it, the band lies over the foot of the plane.
    is_cramped = axis.length(per_cm) > room + 2 * w
    bottom = whole.bottom + foot + (0.0 if is_cramped else depth and depth + _EDGE * w)
    low = whole.bottom + foot * is_cramped
    main, needed = (
        Box(whole.left, bottom, whole.right, whole.top),
        (hung or 0.0) * 10 / per_cm / (depth - _BAND_MARGIN * w),
    )
    reduction = next((n for n in _REDUCTIONS if n >= needed - 1e-9), None) or round_up(needed, (1, 2, 5))
    return _Rows(
        axis.fitted(per_cm, main.bottom, main.top),
        main,
        Box(whole.left, low, whole.right, low + depth),
        reduction,
    )


def _columns(
    case: Case, extents: Extents, paper: Paper, rows: _Rows, chosen: Mapping[str, float]
) -> _Columns:
    """Curve (4) and Z(t) take the least they can, the plane the finest scale that fits, and they the rest."""
    w, main, wells = paper.weight, rows.main, case.plant.wells
    axis = Axis(extents.flows, [0.0], _AIR_BESIDE * w)
    free = main.width - (_SECTION + _NUMERALS + _GUTTER * (len(wells) + 1)) * w
    for_plane = 0.25 * main.width
    if "flow" in chosen:
        line = float(np.ptp(extents.line[:, 0])) or extents.flows.size
        for_plane = axis.length(checked_scale("flow", chosen["flow"], line, 0.6 * main.width, paper))
        for_plane += max(0.0, extents.changes.size * 10 / chosen["flow"] - (_HEADS - 8) * w)
    for_others = free - for_plane - _HEADS * w
    turns = min(9 * w * extents.duration / estimates.period(case), 0.22 * main.width)
    time_per_cm = chosen.get("time") or round_up(
        extents.duration * 10 / min(max(_CHRONICLE[0] * main.width, turns), for_others / 2)
    )
    least_time = max(extents.duration * 10 / time_per_cm, _CHRONICLE[0] * main.width / 2)
    if "time" in chosen:
        room = for_others - 20 * w * len(wells)
        checked_scale("time", time_per_cm, extents.duration, room, paper)
    widest = max(min(_VOLUMES * main.width, for_others - least_time), 12.0 * len(wells))
    most = max(widest, for_others - least_time)
    volumes = _volumes(case, extents, paper, rows, chosen, widest, most, is_ample=False)
    widths = [each.least_width for each in volumes]

    # Line (2) widens with the plane, and so does curve (1), which may run on under curve (4).
    room = max(free - least_time - sum(widths), 0.2 * main.width)
    reach = extents.changes.size
    hung = max((each.hung[0].size for each in extents.rooms if each.hung), default=0.0)
    across = max(
        extents.flows.size * 10 / (room - 2 * axis.air - _HEADS * w),
        (extents.flows.size + reach) * 10 / (room - 2 * axis.air - 8 * w),
        (hung + reach) * 10 / (room + sum(widths) - _HEADS * w),
    )
    per_cm = chosen.get("flow") or finest_scale(
        across, 10, min(0.85, _WIDE_ENOUGH / (extents.flows.size * 10 / across))
    )
    heads, plane = max(_HEADS * w, reach * 10 / per_cm + 8 * w), min(axis.length(per_cm), room - _HEADS * w)
    spare = max(0.0, room - heads - plane)

    def take(wanted: float) -> float:
        nonlocal spare
        spare -= (taken := max(0.0, min(wanted, spare)))
        return taken

    chronicle = least_time
    plane += take(axis.span(per_cm, min(plane + spare, 1.3 * plane)).size * 10 / per_cm - plane)
    finer = _volumes(
        case, extents, paper, rows, chosen, min(widest, sum(widths) + 0.7 * spare), most, is_ample=True
    )
    if all(new.per_cm <= old.per_cm for new, old in zip(finer, volumes, strict=True)):
        volumes, spare = finer, spare + sum(widths) - sum(each.least_width for each in finer)
        widths = [each.least_width for each in volumes]
    widths = [width + take(each.good_width - width) for width, each in zip(widths, volumes, strict=True)]
    plane += take(min(_PLANE * main.width, 1.2 * axis.length(per_cm)) - plane)
    if "time" not in chosen:
        time_per_cm = round_up(extents.duration * 10 / min(chronicle + spare, _CHRONICLE[1] * main.width))
        chronicle += take(extents.duration * 10 / time_per_cm - chronicle)
    widths[-1] += take(min(volumes[-1].length + 4 * w, 0.3 * main.width) - widths[-1])
    heads += take(min(spare / 3, 12 * w))
    section = _SECTION * w + take(min(spare / 2, 8 * w))
    plane += take(spare * 0.6)

    boxes, x = [], main.left
    sizes = heads, plane, *widths, section, chronicle + spare
    for width, gap in zip(sizes, (*[_GUTTER] * (len(wells) + 1), 1.5, _NUMERALS - 1.5, 0.0), strict=True):
        boxes.append(Box(x, main.bottom, x + width, main.top))
        x += width + gap * w
    flow = axis.fitted(-per_cm, boxes[1].left, boxes[1].right)
    return _Columns(
        flow,
        boxes[0],
        boxes[1],
        list(zip(volumes, boxes[2:-2], strict=True)),
        boxes[-2],
        boxes[-1],
        time_per_cm,
    )


def _volumes(
    case: Case,
    extents: Extents,
    paper: Paper,
    rows: _Rows,
    chosen: Mapping[str, float],
    widest: float,
    most: float,
    is_ample: bool,
) -> list[Volumes]:
    """The riser's first, in at most two fifths of the room."""
    found: list[Volumes] = []
    storages = [room.storage for room in extents.rooms if room.storage][::-1]
    for well, storage in zip(case.plant.wells, storages, strict=True):
        is_tank, taken = well is case.plant.wells[-1], sum(each.least_width for each in found)
        if is_tank and "volume" in chosen:
            volumes = volumes_at(chosen["volume"], well, storage, extents.levels, rows.level.per_cm)
            size = (volumes.least_width - 4) * volumes.per_cm / 10
            checked_scale("volume", volumes.per_cm, size, most - taken, paper)
        else:
            room, tallest = widest - taken if is_tank else 0.4 * widest, rows.main.height - 8 * paper.weight
            volumes = chosen_volumes(
                well,
                storage,
                extents.levels,
                rows.level.per_cm,
                _fan(storage, _turning_flow(case, extents)),
                (room, tallest),
                is_ample,
            )
        found.append(volumes)
    return found


def _turning_flow(case: Case, extents: Extents) -> float:
    """Line (3) turns about no flow, as in the article, if the line comes near it; or else about the last."""
    flows = extents.flows
    if flows.including(0.0).size <= 1.02 * flows.size:
        return 0.0
    return min(max(case.flows.values[-1], flows.low), flows.high)


def _fan(storage: Storage, flow: float) -> Range:
    """The volumes that are read on the lines (3), if they turn about this flow."""
    return Range.of([0.0, *((read - flow) * dt for read, dt in storage.fan)])


def _pivot(case: Case, extents: Extents, flow: Scale, level: Scale, plane: Box, per_cm: float) -> Point:
    """O, unless line (3) would then leave the plane or hide curve (5). Only differences are read on it."""
    turning, static = _turning_flow(case, extents), level.to_mm(case.plant.tunnels.branches[0].level)
    fan = _fan(next(room.storage for room in extents.rooms if room.storage), turning)
    lowest, highest = plane.bottom + 3 - fan.low * 10 / per_cm, plane.top - 3 - fan.high * 10 / per_cm
    is_crowded = any(
        abs(level.to_mm(z) - static) < 0.15 * plane.height for room in extents.rooms for z in room.busy
    )
    if turning == 0 and lowest <= static <= highest and not is_crowded:
        return Point(flow.to_mm(0.0), static)
    # Clear of QQ′, on the side that has more room.
    wished = plane.bottom + (0.15 if is_crowded or static > plane.centre.y else 0.85) * plane.height
    return Point(flow.to_mm(turning), _snap(min(max(wished, lowest + 0.5), highest - 0.5), level.position, 1))


def _losses_axis(extents: Extents, level: Scale, plane: Box, w: float) -> Point:
    """A Y's main tunnel has its parabola as low in the plane as it fits."""
    losses = max((room.losses for room in extents.rooms), key=lambda each: each.size)
    height = min(plane.bottom + level.length(losses.high) + 3 * w, plane.top + level.length(losses.low) - 1)
    return Point(0.0, _snap(height, level.position, 1))


def _head_origins(extents: Extents, flow: Scale, level: Scale, box: Box, grid: Point) -> dict[str, Point]:
    """One origin if both halves of line (2) fit end to end; if not, they stand side by side."""
    x = _snap(box.centre.x - flow.length(extents.changes.middle), grid.x, 1)
    low, high = level.length(extents.heads.low), level.length(extents.heads.high)
    if high - low <= box.height - 2:
        return dict.fromkeys(("(2)", "(2)−"), Point(x, _snap(box.centre.y - (low + high) / 2, grid.y, 1)))
    rising, falling = max(box.bottom + 1, box.top - high - 3), min(box.top - 1, box.bottom - low + 3)
    return {"(2)": Point(x, _snap(rising, grid.y, 1)), "(2)−": Point(x, _snap(falling, grid.y, 1))}


def _hung(
    case: Case, flows: Range, heights: Range, flow: Scale, rows: _Rows, band: Box, w: float
) -> tuple[Point, Box, float | None]:
    """The origin of curve (1), its box, and the flow of the αα′ that it hangs from, if it fits there."""
    left, right = flow.length(flows.high) - 3 * w, flow.length(flows.low) + 3 * w
    low, high = (rows.level.length(height) / rows.reduction for height in heights)
    rest = case.flows.values[-1]
    x = max(min(flow.to_mm(rest), band.right - right), band.left - 6 * w - left)
    y = _snap(band.centre.y - (low + high) / 2, rows.level.position, 1)
    box = Box(x + left, y + low - 2.5 * w, x + right, y + high + 2.5 * w)
    return Point(x, y), box, rest if x == flow.to_mm(rest) and case.plant.turbines.kind == "flow" else None


def _snap(mm: float, zero: float, pitch: float) -> float:
    return zero + pitch * round((mm - zero) / pitch)
