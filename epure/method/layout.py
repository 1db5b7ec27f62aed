"""Chooses round scales that fill the paper, and a place for everything.

From left to right, all on one level scale: the Q–Z plane, with curve (1) in a free corner; line (2);
the tank's section; curve (4); and Z against time.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import NamedTuple

import numpy as np
import shapely
from msgspec import Struct

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Box, Paper, Point, Scale, round_up
from epure.geometry.scales import Array
from epure.method.extents import Extents, Range
from epure.method.sheet import Placing

# Lengths in mm on A3; they grow with the paper's weight.
_FOOT, _HEAD, _EDGE = 14.0, 5.0, 5.0
_AIR_ABOVE, _AIR_BESIDE = 4.0, 9.0
_GUTTER, _NUMERALS, _SECTION = 4.0, 13.0, 20.0
_DIFFERENCE, _DROWNING = 44.0, 20.0
_CLEARANCE = 7.0
_PLANE_SHARE, _VOLUME_SHARE = 0.46, 0.3
# The origin is kept on the sheet as long as the motion still takes this share of the axis.
_WORTH_THE_ORIGIN = 0.45


class Layout(Struct, frozen=True, kw_only=True):
    paper: Paper
    placing: Placing
    time: Scale
    plane: Box
    heads: Box
    section: Box
    volumes: Box
    chronicle: Box
    throttle: Box | None
    difference: Box | None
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
    band = Box(field.left + _EDGE * w, field.bottom + _FOOT * w, field.right - _EDGE * w, field.top - _HEAD * w)
    below = _DIFFERENCE * w if len(case.branches) == 2 and not case.trunk else 0.0
    width = band.width * (0.6 if "flow" in chosen else _PLANE_SHARE) - 2 * _AIR_BESIDE * w
    height = band.height - below - 2 * _AIR_ABOVE * w
    flows, levels = extents.flows, extents.levels
    if flows.size >= _WORTH_THE_ORIGIN * flows.including(0.0).size and "flow" not in chosen:
        flows = flows.including(0.0)
    statics = [branch.level for branch in case.branches]
    if levels.size >= _WORTH_THE_ORIGIN * levels.including(*statics).size and "level" not in chosen:
        levels = levels.including(*statics)
    # Line (2) is symmetric, so only its longer side has to fit.
    tallest = max(levels.size, *map(abs, extents.heads), extents.trunk_losses.size)
    tallest = levels.size if "level" in chosen else tallest
    pairs = product(
        _scales("flow", flows.size, width, chosen, paper), _scales("level", tallest, height, chosen, paper)
    )
    for flow_per_cm, level_per_cm in sorted(pairs, key=lambda pair: pair[0] * pair[1] ** 1.2):
        columns = _columns(case, extents, paper, band, flows.size * 10 / flow_per_cm, flow_per_cm, level_per_cm, chosen)
        plane = columns.plane
        room = Box(
            plane.left + _AIR_BESIDE * w,
            plane.bottom + below + _AIR_ABOVE * w,
            plane.right - _AIR_BESIDE * w,
            plane.top - _AIR_ABOVE * w,
        )
        for across, up in ((0.5, 0.5), (0.5, 1.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0), (0.0, 0.0)):
            flow = _fitted(flows, [0.0], -flow_per_cm, room.left, room.right, across)
            level = _fitted(levels, statics, level_per_cm, room.bottom, room.top, up)
            if layout := _furnished(case, extents, paper, columns, flow, level, below):
                return layout
    raise InputError(f"at these scales curve (1) has no room beside the line on {paper.name}; take a larger paper")


def _scales(name: str, size: float, room: float, chosen: Mapping[str, float], paper: Paper) -> list[float]:
    """The user's scale, or else the round ones that fit, finest first."""
    finest = round_up(size * 10 / room)
    if name not in chosen:
        return list(islice(_coarser(finest), 7))
    if size * 10 / chosen[name] > room:
        raise InputError(
            f"a {name} scale of {chosen[name]:g} per cm needs {size * 10 / chosen[name]:.0f} mm, and {paper.name}"
            f" leaves {room:.0f} mm; take {finest:g} per cm or a larger paper"
        )
    return [chosen[name]]


def _coarser(per_cm: float) -> Iterator[float]:
    while True:
        yield per_cm
        per_cm = round_up(per_cm * 1.01)


def _fitted(span: Range, welcome: list[float], per_cm: float, start: float, end: float, align: float) -> Scale:
    """A scale with round values on whole millimetres. The `welcome` values are shown too if they fit."""
    if (wider := span.including(*welcome)).size * 10 / abs(per_cm) <= end - start:
        span = wider
    length = span.size * 10 / abs(per_cm)
    middle = start + length / 2 + align * (end - start - length)
    value = round(span.middle / per_cm) * per_cm
    return Scale(float(round(middle + (value - span.middle) * 10 / per_cm)), value, per_cm)


def _columns(
    case: Case,
    extents: Extents,
    paper: Paper,
    band: Box,
    motion_width: float,
    flow_per_cm: float,
    level_per_cm: float,
    chosen: Mapping[str, float],
) -> _Columns:
    w = paper.weight
    swing = 2 * max(map(abs, extents.changes)) * 10 / flow_per_cm
    heads = min(max(24 * w, swing + 4 * w), 0.11 * band.width)
    plane = max(motion_width + 2 * _AIR_BESIDE * w, (_PLANE_SHARE if case.throttle else 0.36) * band.width)
    rest = band.width - plane - heads - (2 * _GUTTER + _SECTION + _NUMERALS + 5) * w

    datum = math.floor(extents.levels.low / level_per_cm + 1e-6) * level_per_cm
    stored = max(well.volume(extents.levels.high) - well.volume(datum) for well in case.wells)
    share = 0.7 if "volume" in chosen else _VOLUME_SHARE * 1.25
    volume_per_cm = _scales("volume", stored, share * rest, chosen, paper)[0]
    volumes = max(stored * 10 / volume_per_cm, 0.2 * rest)
    time_per_cm = _scales("time", extents.duration, rest - volumes, chosen, paper)[0]
    chronicle = max(extents.duration * 10 / time_per_cm, 0.4 * (rest - volumes))

    spare = rest - volumes - chronicle
    widths = (plane + 0.7 * spare, heads + 0.15 * spare, _SECTION * w, volumes + 5 * w + 0.15 * spare, chronicle)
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
    hull = shapely.multipoints(line).convex_hull.buffer(_CLEARANCE * w, quad_segs=2)
    taken, throttle_origin, throttle = hull, Point(0.0, 0.0), None
    square = Box(0.0, 0.0, _DROWNING * w, _DROWNING * w)
    if extents.throttle is not None:
        curve = np.column_stack([flow.length(extents.throttle[:, 0]), level.length(extents.throttle[:, 1])])
        outline = np.vstack([curve[::8], curve[-2:], curve[::8] * (1, 0), curve[::8] * (0, 1)])
        if (found := free_corner(outline, plane.grown(-6 * w), taken, grid)) is None:
            return None
        throttle_origin, outline = found, outline + np.array([found.x, found.y])
        throttle = Box(*outline.min(axis=0).tolist(), *outline.max(axis=0).tolist()).grown(3 * w)
        taken = taken.union(shapely.multipoints(outline).convex_hull.buffer(_CLEARANCE * w))
    if case.riser_weir:
        if (found := free_corner(outline_of(square), plane.grown(-6 * w), taken, grid)) is None:
            return None
        square = Box(found.x, found.y, found.x + square.width, found.y + square.height)

    origin = Point(flow.to_mm(0.0), level.to_mm(case.branches[0].level))
    head_height = plane.centre.y - level.length(extents.heads.middle)
    trunk_height = plane.bottom + level.length(extents.trunk_losses.high) + 4 * w
    placing = Placing(
        flow=flow,
        level=level,
        volume=Scale(_snap(columns.volumes.left + 1, grid.x, 1), 0.0, columns.volume_per_cm),
        volume_datum=columns.datum,
        pivot=origin if plane.holds(origin) else _pivot(case, flow, plane, grid),
        throttle_origin=throttle_origin,
        head_origin=Point(_snap(columns.heads.centre.x, grid.x, 1), _snap(head_height, grid.y, 1)),
        trunk_height=_snap(min(trunk_height, plane.top - 3), grid.y, 5),
        drowning_square=square,
    )
    return Layout(
        paper=paper,
        placing=placing,
        time=Scale(_snap(chronicle.left, grid.x, 1), 0.0, columns.time_per_cm),
        plane=plane,
        heads=columns.heads,
        section=columns.section,
        volumes=columns.volumes,
        chronicle=Box(chronicle.left, chronicle.bottom + below, chronicle.right, chronicle.top),
        throttle=throttle,
        difference=Box(chronicle.left, plane.bottom, chronicle.right, plane.bottom + below - 6 * w) if below else None,
        foot=paper.field.bottom + _FOOT * w / 2,
        line_hull=hull,
    )


def _pivot(case: Case, flow: Scale, plane: Box, grid: Point) -> Point:
    """Where line (3) turns when O is off the sheet. Only differences are read on it, so any point serves."""
    x = min(max(flow.to_mm(case.manoeuvre.flows[-1]), plane.left + 10), plane.right - 10)
    return Point(_snap(x, grid.x, 10), _snap(plane.top - 0.16 * plane.height, grid.y, 10))


def outline_of(box: Box) -> Array:
    return shapely.get_coordinates(shapely.segmentize(box.shape, 4))


def free_corner(outline: Array, within: Box, taken: shapely.Geometry, grid: Point) -> Point | None:
    """The shift that puts an outline inside a box, off what is taken, and as near a corner as can be.

    The parabola runs from bottom left to top right, so the other two corners come first.
    """
    low, high = np.array(within.bounds[:2]) - outline.min(axis=0), np.array(within.bounds[2:]) - outline.max(axis=0)
    xs, ys = (
        zero + 5 * np.arange(math.ceil((a - zero) / 5), math.floor((b - zero) / 5) + 1)
        for zero, a, b in zip((grid.x, grid.y), low, high, strict=True)
    )
    x, y = (axis.ravel() for axis in np.meshgrid(xs, ys))
    corners = ((high[0], low[1], 0), (low[0], high[1], 5), (low[0], low[1], 40), (high[0], high[1], 40))
    cost = np.min([np.hypot(x - cx, y - cy) + handicap for cx, cy, handicap in corners], axis=0)
    shapely.prepare(taken)
    order = np.argsort(cost, kind="stable")
    for px, py in outline:
        order = order[~shapely.contains_xy(taken, x[order] + px, y[order] + py)]
    return Point(float(x[order[0]]), float(y[order[0]])) if len(order) else None


def _snap(mm: float, zero: float, pitch: float) -> float:
    return zero + pitch * round((mm - zero) / pitch)
