"""Finds a place for everything, at the finest scales that leave room for it all.

From left to right, all on one level scale: the Q–Z plane, with curve (1) in a free corner; line (2);
the tank's section; curve (4); and Z against time.
"""

import math
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from msgspec import Struct
from shapely.geometry.base import BaseGeometry

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Box, Paper, Point, Scale
from epure.geometry.packing import free_corner, outline_of
from epure.method.constructions.part import Placing
from epure.method.constructions.sheet import placing_for
from epure.method.layout.extents import Extents
from epure.method.layout.scaling import Axis, axis_scales, fitting_scale

# Lengths in mm on A3; they grow with the paper's weight.
_FOOT, _HEAD, _EDGE = 12.5, 4.0, 5.0
_AIR_ABOVE, _AIR_BESIDE = 3.5, 9.0
_GUTTER, _NUMERALS, _SECTION = 4.0, 13.0, 20.0
_SECOND_GRAPH = 44.0
_CLEARANCE, _LEAST_BESIDE_PLANE = 7.0, 150.0
# Shares of the width. The plane is made wide only for a motion that would be narrow, or for curve (1).
_LEAST_PLANE, _PLANE, _WIDE_PLANE, _NARROW_MOTION = 0.36, 0.46, 0.56, 0.33
_VOLUME_SHARE = 0.4


class Layout(Struct, frozen=True, kw_only=True):
    paper: Paper
    placing: Placing
    time: Scale
    plane: Box
    heads: Box
    section: Box
    volumes: Box
    chronicle: Box
    insets: Mapping[str, Box]
    second_graph: Box | None
    foot: float
    line_hull: shapely.Polygon


class _Columns(NamedTuple):
    plane: Box
    heads: Box
    section: Box
    volumes: Box
    chronicle: Box
    volume_per_cm: float
    time_per_cm: float
    datum: float


def lay_out(case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float]) -> Layout:
    """`chosen` holds the scales that the user has set, in units per centimetre."""
    w, field = paper.weight, paper.field
    band = Box(
        field.left + _EDGE * w, field.bottom + _FOOT * w, field.right - _EDGE * w, field.top - _HEAD * w
    )
    below = _SECOND_GRAPH * w * any(room.second_graph for room in extents.rooms)
    flows = Axis("flow", extents.flows, [0.0], _AIR_BESIDE * w)
    # Line (2) is symmetric, so only its longer side has to fit.
    tallest = max(*map(abs, extents.heads), *(room.losses.size for room in extents.rooms))
    levels = Axis(
        "level",
        extents.levels,
        [branch.level for branch in case.plant.tunnels.branches],
        _AIR_ABOVE * w,
        tallest,
    )

    flow_scales = axis_scales(flows, _WIDE_PLANE * band.width, chosen, paper)
    cramped = (1 - _WIDE_PLANE) * band.width < _LEAST_BESIDE_PLANE * w
    if len(flow_scales) > 1 and (cramped or flows.length(flow_scales[1]) > _NARROW_MOTION * band.width):
        flow_scales = [size for size in flow_scales if flows.length(size) <= _PLANE * band.width]
    pairs = product(flow_scales, axis_scales(levels, band.height - below, chosen, paper))
    shares = (_PLANE, _WIDE_PLANE) if any(room.insets for room in extents.rooms) else (_LEAST_PLANE,)
    for (flow_per_cm, level_per_cm), share in product(
        sorted(pairs, key=lambda p: p[0] * p[1] ** 1.2), shares
    ):
        width = max(flows.length(flow_per_cm, "flow" in chosen), share * band.width)
        columns = _columns(case, extents, paper, band, width, flow_per_cm, level_per_cm, chosen)
        plane = columns.plane
        for across, up in ((0.5, 0.5), (0.5, 1.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0), (0.0, 0.0)):
            flow = flows.fitted(-flow_per_cm, plane.left, plane.right, across)
            level = levels.fitted(level_per_cm, plane.bottom + below, plane.top, up)
            if layout := _furnished(case, extents, paper, columns, flow, level, below):
                return layout
    raise InputError(
        f"at these scales curve (1) has no room beside the line on {paper.name}; take a larger paper"
    )


def _columns(
    case: Case,
    extents: Extents,
    paper: Paper,
    band: Box,
    plane: float,
    flow_per_cm: float,
    level_per_cm: float,
    chosen: Mapping[str, float],
) -> _Columns:
    w = paper.weight
    swing = 2 * max(map(abs, extents.changes)) * 10 / flow_per_cm
    heads = min(max(24 * w, swing + 4 * w), 0.11 * band.width)
    rest = band.width - plane - heads - (2 * _GUTTER + _SECTION + _NUMERALS + 5) * w

    datum = math.floor(extents.levels.low / level_per_cm + 1e-6) * level_per_cm
    stored = max(well.volume(extents.levels.high) - well.volume(datum) for well in case.plant.wells)
    share = 0.7 if "volume" in chosen else _VOLUME_SHARE
    volume_per_cm = fitting_scale("volume", stored, share * rest, chosen, paper)
    volumes = max(stored * 10 / volume_per_cm, 0.2 * rest)
    time_per_cm = fitting_scale("time", extents.duration, rest - volumes, chosen, paper)
    chronicle = max(extents.duration * 10 / time_per_cm, 0.4 * (rest - volumes))

    spare = rest - volumes - chronicle
    widths = (
        plane + 0.7 * spare,
        heads + 0.15 * spare,
        _SECTION * w,
        volumes + 5 * w + 0.15 * spare,
        chronicle,
    )
    boxes, x = [], band.left
    for width, gap in zip(widths, (_GUTTER, _GUTTER, 0.0, _NUMERALS, 0.0), strict=True):
        boxes.append(Box(x, band.bottom, x + width, band.top))
        x += width + gap * w
    return _Columns(boxes[0], boxes[1], boxes[2], boxes[3], boxes[4], volume_per_cm, time_per_cm, datum)


def _furnished(
    case: Case, extents: Extents, paper: Paper, columns: _Columns, flow: Scale, level: Scale, below: float
) -> Layout | None:
    """The whole layout, or None if the insets find no place clear of the line."""
    w, plane, chronicle = paper.weight, columns.plane, columns.chronicle
    grid = Point(flow.position, level.position)
    line = np.column_stack([flow.to_mm(extents.line[:, 0]), level.to_mm(extents.line[:, 1])])
    hull = shapely.MultiPoint(line).convex_hull.buffer(_CLEARANCE * w, quad_segs=2)
    origin = Point(flow.to_mm(0.0), level.to_mm(case.plant.tunnels.branches[0].level))
    taken: BaseGeometry = hull
    origins, insets = {"(3)": _pivot(case, extents, flow, level, plane)}, {}
    for name, rows, side in (inset for room in extents.rooms for inset in room.insets):
        if rows is None:
            outline, margin, border = outline_of(Box(0.0, 0.0, side * w, side * w).shape), 8 * w, 0.0
        else:
            curve = np.column_stack([flow.length(rows[:, 0]), level.length(rows[:, 1])])
            ends = np.array([curve.min(axis=0), curve.max(axis=0)])
            outline, margin, border = (
                outline_of(shapely.MultiLineString([curve, ends * (1, 0), ends * (0, 1)])),
                6 * w,
                3 * w,
            )
        if (found := free_corner(outline, plane.grown(-margin), taken, grid, origin)) is None:
            return None
        origins[name], outline = found, outline + np.array([found.x, found.y])
        insets[name] = Box(*outline.min(axis=0).tolist(), *outline.max(axis=0).tolist()).grown(border)
        taken = taken.union(shapely.MultiPoint(outline).convex_hull.buffer(_CLEARANCE * w))

    head_height = plane.centre.y - level.length(extents.heads.middle)
    origins["(2)"] = Point(_snap(columns.heads.centre.x, grid.x, 1), _snap(head_height, grid.y, 1))
    losses_height = plane.bottom + level.length(max(room.losses.high for room in extents.rooms)) + 4 * w
    origins["R₁"] = Point(0.0, _snap(min(losses_height, plane.top - 3), grid.y, 5))
    volume = Scale(_snap(columns.volumes.left + 1, grid.x, 1), 0.0, columns.volume_per_cm)
    placing = placing_for(case, flow, level, volume, columns.datum, origins=origins, weight=w)
    return Layout(
        paper=paper,
        placing=placing,
        time=Scale(_snap(chronicle.left, grid.x, 1), 0.0, columns.time_per_cm),
        plane=plane,
        heads=columns.heads,
        section=columns.section,
        volumes=columns.volumes,
        chronicle=Box(chronicle.left, chronicle.bottom + below, chronicle.right, chronicle.top),
        insets=insets,
        second_graph=Box(chronicle.left, plane.bottom, chronicle.right, plane.bottom + below - 6 * w)
        if below
        else None,
        foot=paper.field.bottom + _FOOT * w / 2,
        line_hull=hull,
    )


def _pivot(case: Case, extents: Extents, flow: Scale, level: Scale, plane: Box) -> Point:
    """Where line (3) turns: O, unless O is off the sheet or curve (5) would be lost in the fan.

    Only differences are read on line (3), so any point serves.
    """
    origin = Point(flow.to_mm(0.0), level.to_mm(case.plant.tunnels.branches[0].level))
    crowded = any(
        abs(level.to_mm(z) - origin.y) < 0.15 * plane.height for room in extents.rooms for z in room.busy
    )
    if plane.holds(origin) and not crowded:
        return origin
    x = origin.x if plane.holds(origin) else flow.to_mm(case.manoeuvre.flows[-1])
    x = min(max(x, plane.left + 10), plane.right - 10)
    y = plane.bottom + (0.15 if crowded or origin.y < plane.centre.y else 0.8) * plane.height
    return Point(_snap(x, flow.position, 1), _snap(y, level.position, 10))


def _snap(mm: float, zero: float, pitch: float) -> float:
    return zero + pitch * round((mm - zero) / pitch)
