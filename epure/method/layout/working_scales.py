"""The working sheet's scales, and the share of its height and width that each panel gets."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.geometry import Box, Paper, Scale, round_up
from epure.method.constructions.part import Room
from epure.method.layout.extents import Extents
from epure.method.layout.panels import (
    AIR_ABOVE,
    AIR_BESIDE,
    EDGE,
    FOOT,
    GRAPH,
    GUTTER,
    HEADS,
    NUMERALS,
    fan_of,
    turning_flow,
    usable,
)
from epure.method.layout.scaling import Axis, checked_scale, finest_scale
from epure.method.layout.volumes import Volumes, chosen_volumes, volumes_at

# In mm on A3: the margins of the band; and the height of the plane below which it gives the band no more.
_BAND_MARGIN, _TALL_ENOUGH = 8.0, 102.0
# Curve (1) has at least this share of the field's height.
_LEAST_BAND = 0.095
# Shares of the width: for Z(t), at first and at most; for the curves (4); and for a plane that has the room.
_TIME_GRAPH, _VOLUMES, _PLANE = (0.14, 0.26), 0.24, 0.56
# A line this many mm wide needs no finer flow scale than a round one.
_WIDE_ENOUGH = 170.0
# A floor or a top within this share of the motion is shown, whatever that costs in scale.
_NEAR = 0.1
_REDUCTIONS = (1, 2, 3, 4, 5, 6, 8)


class Rows(NamedTuple):
    """The level scale, the box that it graduates, the band below, and the reduction of curve (1)."""

    level: Scale
    main: Box
    band: Box
    reduction: float


class Columns(NamedTuple):
    flow: Scale
    heads: Box
    plane: Box
    volumes: list[tuple[Volumes, Box]]
    section: Box
    time_graph: Box
    time_per_cm: float


def rows_of(extents: Extents, paper: Paper, whole: Box, chosen: Mapping[str, float], with_band: bool) -> Rows:
    """The band takes the least that it can, and then what the level scale leaves of a tall plane."""
    w, foot = paper.weight, (FOOT - EDGE) * paper.weight
    hung, graphs = extents.hung[1].size if extents.hung else 0.0, len(extents.graphs)
    least = max(
        GRAPH * w * graphs,
        _LEAST_BAND * min(paper.field.height, 240 * w) + _BAND_MARGIN * w if extents.hung else 0.0,
        *((inset.least * inset.height + _BAND_MARGIN) * w for inset in extents.insets if with_band),
    )
    wished, size = extents.wished, extents.levels.size
    near = (level for level in wished if extents.levels.including(level).size < (1 + _NEAR) * size)
    axis = Axis(
        extents.levels if "level" in chosen else extents.levels.including(*near), wished, AIR_ABOVE * w
    )
    room = whole.height - foot - (least and least + EDGE * w)
    if "level" in chosen:
        line = float(np.ptp(extents.line[:, 1])) or extents.levels.size
        per_cm = checked_scale("level", chosen["level"], line, whole.height - foot - 2 * w, paper)
    else:
        tallest = max(
            max(map(abs, extents.heads)) * (room - 2 * axis.air) / (whole.height - 14 * w),
            extents.losses.size,
        )
        fill = 0.5 if extents.site.as_in_the_article and not least else 0.7
        per_cm = finest_scale(max(axis.needed.size, tallest), room - 2 * axis.air, fill)
        per_cm = max(per_cm, extents.finest.get("level", 0.0))
    insets = ((inset.height + _BAND_MARGIN) * w for inset in extents.insets)
    wanted = least and max(least, w * GRAPH * 1.6 * graphs, hung * 10 / per_cm + _BAND_MARGIN * w, *insets)
    spare = max(0.0, room - max(axis.span(per_cm, room).size * 10 / per_cm, _TALL_ENOUGH))
    depth = min(wanted, least + spare)
    # At a scale of the user's that leaves no room for it, the band lies over the foot of the plane.
    is_cramped = axis.length(per_cm) > room + 2 * w
    bottom = whole.bottom + foot + (0.0 if is_cramped else depth and depth + EDGE * w)
    low = whole.bottom + foot * is_cramped
    main = Box(whole.left, bottom, whole.right, whole.top)
    needed = hung * 10 / per_cm / (depth - _BAND_MARGIN * w)
    reduction = next((n for n in _REDUCTIONS if n >= needed - 1e-9), None) or round_up(needed, (1, 2, 5))
    return Rows(
        axis.fitted(per_cm, main.bottom, main.top),
        main,
        Box(whole.left, low, whole.right, low + depth),
        reduction,
    )


def columns_of(
    case: Case, extents: Extents, paper: Paper, rows: Rows, chosen: Mapping[str, float]
) -> Columns:
    """Curve (4) and Z(t) take the least they can, the plane the finest scale that fits, and they the rest."""
    w, main, wells = paper.weight, rows.main, extents.site.tank.wells
    least_heads = HEADS * w * extents.line_2
    axis = Axis(extents.flows, [0.0], AIR_BESIDE * w)
    beside_heads = min(least_heads, (16 if is_too_tall(extents, rows.level, paper) else 8) * w)
    # A scale of the user's comes before a section that is wider than usual.
    least_section = Room().section if chosen else extents.section
    free = main.width - (least_section + NUMERALS + GUTTER * (len(wells) + 1)) * w
    for_plane = 0.25 * main.width
    if "flow" in chosen:
        line = float(np.ptp(extents.line[:, 0])) or extents.flows.size
        for_plane = axis.length(checked_scale("flow", chosen["flow"], line, 0.65 * main.width, paper))
        for_plane += max(0.0, extents.changes.size * 10 / chosen["flow"] - (HEADS - 8) * w)
    for_others = max(free - for_plane - least_heads, 0.12 * main.width)
    turns = min(9 * w * extents.duration / estimates.period(case), 0.22 * main.width)
    time_per_cm = chosen.get("time") or round_up(
        extents.duration * 10 / min(max(_TIME_GRAPH[0] * main.width, turns), for_others / 2)
    )
    least_time = max(extents.duration * 10 / time_per_cm, _TIME_GRAPH[0] * main.width / 2)
    if "time" in chosen:
        room = for_others - 20 * w * len(wells)
        checked_scale("time", time_per_cm, extents.duration, room, paper)
    widest = max(min(_VOLUMES * main.width, for_others - least_time), 12.0 * len(wells))
    most = max(widest, for_others - least_time)
    volumes = _volumes(extents, paper, rows, chosen, widest, most, is_ample=False)
    widths = [each.least_width for each in volumes]

    # Line (2) widens with the plane, and so does curve (1), which may run on under curve (4).
    room = max(free - least_time - sum(widths), 0.2 * main.width)
    reach = extents.changes.size
    hung = extents.hung[0].size if extents.hung else 0.0
    across = max(
        extents.flows.size * 10 / (room - 2 * axis.air - least_heads),
        (extents.flows.size + reach) * 10 / (room - 2 * axis.air - beside_heads),
        (hung + reach) * 10 / (room + sum(widths) - least_heads),
    )
    per_cm = chosen.get("flow") or finest_scale(
        across, 10, min(0.85, _WIDE_ENOUGH / (extents.flows.size * 10 / across))
    )
    per_cm = max(per_cm, extents.finest.get("flow", 0.0))
    heads = max(least_heads, reach * 10 / per_cm + beside_heads)
    plane = min(axis.length(per_cm), room - least_heads)
    spare = max(0.0, room - heads - plane)

    def take(wanted: float) -> float:
        nonlocal spare
        spare -= (taken := max(0.0, min(wanted, spare)))
        return taken

    time_graph = least_time
    plane += take(axis.span(per_cm, min(plane + spare, 1.3 * plane)).size * 10 / per_cm - plane)
    finer = _volumes(
        extents, paper, rows, chosen, min(widest, sum(widths) + 0.7 * spare), most, is_ample=True
    )
    if all(new.per_cm <= old.per_cm for new, old in zip(finer, volumes, strict=True)):
        volumes, spare = finer, spare + sum(widths) - sum(each.least_width for each in finer)
        widths = [each.least_width for each in volumes]
    widths = [width + take(each.good_width - width) for width, each in zip(widths, volumes, strict=True)]
    plane += take(min(_PLANE * main.width, 1.2 * axis.length(per_cm)) - plane)
    if "time" not in chosen:
        time_per_cm = round_up(extents.duration * 10 / min(time_graph + spare, _TIME_GRAPH[1] * main.width))
        time_graph += take(extents.duration * 10 / time_per_cm - time_graph)
    widths[-1] += take(min(volumes[-1].length + 4 * w, 0.3 * main.width) - widths[-1])
    heads += take(min(spare / 3, least_heads / 2))
    section = least_section * w + take(min(spare / 2, 8 * w))
    plane += take(spare * 0.6)

    boxes, x = [], main.left
    sizes = heads, plane, *widths, section, time_graph + spare
    for width, gap in zip(sizes, (*[GUTTER] * (len(wells) + 1), 1.5, NUMERALS - 1.5, 0.0), strict=True):
        boxes.append(Box(x, main.bottom, x + width, main.top))
        x += width + gap * w
    flow = axis.fitted(-per_cm, boxes[1].left, boxes[1].right)
    return Columns(
        flow,
        boxes[0],
        boxes[1],
        list(zip(volumes, boxes[2:-2], strict=True)),
        boxes[-2],
        boxes[-1],
        time_per_cm,
    )


def _volumes(
    extents: Extents,
    paper: Paper,
    rows: Rows,
    chosen: Mapping[str, float],
    widest: float,
    most: float,
    is_ample: bool,
) -> list[Volumes]:
    """The riser's first, in at most two fifths of the room."""
    found: list[Volumes] = []
    for well, storage in zip(extents.site.tank.wells, extents.storages, strict=True):
        is_tank, taken = well is extents.site.tank.well, sum(each.least_width for each in found)
        if is_tank and "volume" in chosen:
            volumes = volumes_at(chosen["volume"], well, storage, extents.levels)
            size = (volumes.least_width - 4) * volumes.per_cm / 10
            checked_scale("volume", volumes.per_cm, size, most - taken, paper)
        else:
            room, tallest = widest - taken if is_tank else 0.4 * widest, rows.main.height - 8 * paper.weight
            volumes = chosen_volumes(
                well,
                storage,
                extents.levels,
                rows.level.per_cm,
                fan_of(storage, turning_flow(extents.site, extents.flows)),
                (room, tallest),
                is_ample,
            )
        found.append(volumes)
    return found


def is_too_tall(extents: Extents, level: Scale, paper: Paper) -> bool:
    """Whether the two halves of line (2) cannot stand end to end."""
    return level.length(extents.heads.size) > usable(extents.site, paper).height - 9 * paper.weight - 2
