"""The article's sheet (part III.A): axes through O, each curve whole, and scales that suit squared paper.

From left to right: line (2); the Q–Z plane, with curve (4) running on from beside the line; curve (1),
unless a corner of the plane has room for it; the tank's section; and Z against time.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Box, Paper, Point, Range, Scale, round_down, round_up
from epure.geometry.scales import Array
from epure.method.constructions.part import Inset
from epure.method.constructions.sheet import placing_for
from epure.method.layout.extents import Extents
from epure.method.layout.insets import with_insets
from epure.method.layout.panels import (
    AIR_ABOVE,
    EDGE,
    FOOT,
    GRAPH,
    GUTTER,
    HEADS,
    NUMERALS,
    Layout,
    end_to_end,
    fan_of,
    graph_boxes,
    origins_of,
    snap,
    turning_flow,
    usable,
)
from epure.method.layout.scaling import Axis, checked_scale, coarser

# In mm on A3: the gap between two curves; the least width of Z(t), and the most that is worth having.
_CLEARANCE, _CHRONICLE = 7.0, (34.0, 100.0)
# Beside the line and at the end of curve (4), in mm on A3.
_AIR, _TAIL = 5.0, 2.0
# A finer volume scale gains nothing once the usual arrow cd is so many mm, and a slip hardly magnified.
_HANDY_ARROW, _HARMLESS = 12.0, 1.5
# What a scale twice as fine is worth, for each axis.
_WORTH = {"level": 1.0, "flow": 1.1, "volume": 0.5, "time": 0.25}
# O is given up where it would leave the motion less than this share of the plane.
_LEAST_SHARE = 0.15


class _Fit(NamedTuple):
    """Scales that fit, with the least mm from ZZ′ to the origins of curves (4) and (1)."""

    scales: dict[str, float]
    volumes_at: float
    throttle_at: float
    spare: float


def article_sheet(case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float]) -> Layout:
    insets = [inset for inset in extents.insets if inset.name != "(3′)"]
    layout = _Planner(case, extents, paper, with_column=False).layout(chosen)
    if extents.hung:
        layout = _with_curve_1_in_a_corner(case, extents, layout)
        if "(1)" not in layout.insets:
            layout = _Planner(case, extents, paper, with_column=True).layout(chosen)
    return with_insets(case, extents, layout, insets, must=True)


def _with_curve_1_in_a_corner(case: Case, extents: Extents, layout: Layout) -> Layout:
    placing, w = layout.placing, layout.paper.weight
    about = _graph_of_curve_1(extents, placing.flow.per_cm, placing.level.per_cm, w)
    layout = with_insets(
        case, extents, layout, [Inset("(1)", about.width / w, about.height / w, is_high=True)], must=False
    )
    if not (box := layout.insets.get("(1)")):
        return layout
    origin = Point(
        snap(box.left - about.left, placing.flow.position), snap(box.top - about.top, placing.level.position)
    )
    return replace(
        layout,
        placing=replace(placing, origins={**placing.origins, "(1)": origin}),
        insets={"(1)": about.shifted(origin.x, origin.y)},
    )


def _graph_of_curve_1(extents: Extents, flow: float, level: float, w: float) -> Box:
    """About its own origin, at these scales."""
    assert extents.hung
    flows, heights = extents.hung
    return Box(
        -flows.high * 10 / abs(flow),
        heights.low * 10 / level,
        -flows.low * 10 / abs(flow),
        heights.high * 10 / level,
    ).grown(3 * w)


class _Planner:
    """Tries the round scales together, and keeps those that show most. Curve (1) may have its own column."""

    def __init__(self, case: Case, extents: Extents, paper: Paper, with_column: bool) -> None:
        self._case, self._extents, self._paper, self._with_column = case, extents, paper, with_column
        self._w, self._whole = w, whole = paper.weight, usable(paper)
        self._main = Box(whole.left, whole.bottom + (FOOT - EDGE) * w, whole.right, whole.top)
        self._graphs = len(extents.graphs) * (GRAPH + 8) * w
        self._static = case.plant.tunnels.branches[0].level
        flows, levels = extents.flows.including(0.0), extents.levels.including(self._static)
        self._shows_origin = (
            min(extents.flows.size / flows.size, extents.levels.size / levels.size) > _LEAST_SHARE
        )
        self._flows, self._levels = (flows, levels) if self._shows_origin else (extents.flows, extents.levels)
        self._turning = turning_flow(case, self._flows)
        # Without O, the lines (3) turn about a point that is level with the middle of the motion.
        self._pivot_level = self._static if self._shows_origin else extents.levels.middle
        self._fan = fan_of(extents.storages[-1], self._turning)
        places = np.linspace(0, len(extents.line) - 1, 400)
        self._line = np.column_stack(
            [np.interp(places, np.arange(len(each)), each) for each in extents.line.T]
        )
        step = round_down(extents.levels.size / 100)
        self._datum = math.floor(min(storage.levels.low for storage in extents.storages) / step) * step
        self._stored = np.array(
            [
                (well.volume(z) - well.volume(self._datum), z)
                for well, storage in zip(case.plant.wells, extents.storages, strict=True)
                for z in np.linspace(self._datum, storage.levels.high, 60).tolist()
            ]
        )

    def layout(self, chosen: Mapping[str, float]) -> Layout:
        sizes = self._sizes()
        for name, per_cm in chosen.items():
            checked_scale(
                name, per_cm, sizes[name][0], sizes[name][1], self._paper, "the article's sheet on "
            )
        if best := max(self._fits(chosen), key=self._worth, default=None):
            return self._arranged(best)
        free = max(self._fits({}), key=self._worth).scales
        raise InputError(
            f"the article's sheet on {self._paper.name} has no room for these scales; take "
            + " and ".join(f"a {name} scale of {free[name]:g}" for name in chosen)
            + " per cm, a larger paper, or the working sheet"
        )

    def _sizes(self) -> dict[str, tuple[float, float]]:
        """What each axis must show, and the most mm that it could have."""
        extents, main, w = self._extents, self._main, self._w
        height = main.height - self._graphs - 2 * AIR_ABOVE * w
        tallest = max(
            self._levels.size,
            extents.heads.size * height / (self._paper.field.height - 4 * w),
            extents.losses.size,
            extents.hung[1].size if extents.hung else 0.0,
        )
        return {
            "level": (tallest, height),
            "flow": (self._flows.size, 0.75 * main.width),
            "volume": (
                max(*self._stored[:, 0], self._fan.size, 1e-3 * self._harmless(tallest / 20)),
                0.75 * main.width,
            ),
            "time": (extents.duration, 0.4 * main.width),
        }

    def _fits(self, chosen: Mapping[str, float]) -> Iterator[_Fit]:
        def options(name: str, count: int) -> list[float]:
            size, room = self._sizes()[name]
            return (
                [chosen[name]] if name in chosen else list(islice(coarser(round_up(size * 10 / room)), count))
            )

        room = self._main.height - self._graphs
        for level, volume in product(options("level", 4), options("volume", 16)):
            if self._level_axis(level, volume).length(level) <= room:
                fits = (self._across(level, flow, volume, chosen.get("time")) for flow in options("flow", 8))
                yield from islice(filter(None, fits), 2)

    def _level_axis(self, level: float, volume: float) -> Axis:
        on_line_3 = (self._pivot_level + each * level / volume for each in self._fan)
        return Axis(self._levels.including(*on_line_3), self._extents.wished, AIR_ABOVE * self._w)

    def _across(self, level: float, flow: float, volume: float, time: float | None) -> _Fit | None:
        """Each curve is slid as far left as those before it allow, and Z(t) takes what is left."""
        extents, w = self._extents, self._w
        left, right = (-each * 10 / flow for each in self._flows[::-1])
        line, curves = self._line * (-10 / flow, 10 / level), self._stored * (10 / volume, 10 / level)
        # ZZ′ has its numerals on its right. Without it, the plane's edge has them, and nothing crosses that.
        right = max(right + _AIR * w, 11 * w) if self._shows_origin else right + _AIR * w
        least = left + 10 * w if self._shows_origin else right + GUTTER * w
        volumes_at, throttle_at = max(_clear_of(line, curves, _CLEARANCE * w), least), 0.0
        right = max(right, volumes_at + curves[:, 0].max() + _TAIL * w)
        if self._with_column:
            about, outline = self._curve_1(level, flow, volume)
            drawn = np.vstack([line, curves + np.array([volumes_at, 0])])
            throttle_at = max(
                _clear_of(drawn, outline, _CLEARANCE * w),
                right - about.right,
                (12 * w if self._shows_origin else least) - about.left,
            )
            right = throttle_at + about.right + _TAIL * w
        fixed = self._heads_width(flow) + (_AIR + GUTTER + extents.section + NUMERALS) * w
        rest = self._main.width - fixed - (right - left)
        if rest < (extents.duration * 10 / time if time else _CHRONICLE[0] * w):
            return None
        time = time or round_up(extents.duration * 10 / min(rest, _CHRONICLE[1] * w))
        scales = {"level": level, "flow": flow, "volume": volume, "time": time}
        return _Fit(scales, volumes_at, throttle_at, rest - self._chronicle_width(time, rest))

    def _chronicle_width(self, time: float, most: float = math.inf) -> float:
        return min(max(self._extents.duration * 10 / time, _CHRONICLE[0] * self._w), most)

    def _heads_width(self, flow: float) -> float:
        return max(HEADS * self._w, self._extents.changes.size * 10 / flow + 6 * self._w)

    def _curve_1(self, level: float, flow: float, volume: float) -> tuple[Box, Array]:
        """Its box about its origin; and its curve and axes, as high as they stand at the top of the plane."""
        about, throttle = _graph_of_curve_1(self._extents, flow, level, self._w), self._case.plant.throttle
        assert throttle
        xs, ys = np.linspace(about.left, about.right, 80), np.linspace(about.bottom, about.top, 80)
        curve = np.column_stack([xs, -throttle.loss(-xs * flow / 10) * 10 / level])
        curve = curve[(curve[:, 1] >= about.bottom) & (curve[:, 1] <= about.top)]
        outline = np.vstack([curve, np.column_stack([xs, 0 * xs]), np.column_stack([0 * ys, ys])])
        top = self._level_scale(level, volume).read(self._main.top) * 10 / level
        return about, outline + np.array([0, top - about.top])

    def _level_scale(self, level: float, volume: float) -> Scale:
        return self._level_axis(level, volume).fitted(level, self._main.bottom + self._graphs, self._main.top)

    def _harmless(self, level: float) -> float:
        """The volume scale at which the narrowest section hardly magnifies a slip."""
        return _HARMLESS * level * min(storage.areas.low for storage in self._extents.storages)

    def _worth(self, fit: _Fit) -> float:
        handy = self._extents.storages[-1].usual * 10 / _HANDY_ARROW
        enough = min(handy, self._harmless(fit.scales["level"]))
        scales = fit.scales | {"volume": max(fit.scales["volume"], enough) + 1e-3 * fit.scales["volume"]}
        return -sum(worth * math.log(scales[name]) for name, worth in _WORTH.items())

    def _arranged(self, fit: _Fit) -> Layout:
        """What is spare first brings O toward the middle, and then opens the gaps."""
        case, extents, main, w, scales = self._case, self._extents, self._main, self._w, fit.scales
        level, left, right = (
            self._level_scale(scales["level"], scales["volume"]),
            *(abs(each) * 10 / scales["flow"] + _AIR * w for each in self._flows[::-1]),
        )
        to_middle = min(fit.spare, max(0.0, right - left)) if self._shows_origin else 0.0
        gap = min((fit.spare - to_middle) / 4, 8 * w)
        # Line (2) may come closer to the frame than anything else, since H_a can exceed the swing.
        middle, reach = (
            self._whole.centre.y + w / 2,
            max(self._whole.height - 3 * w, level.length(extents.heads.size) + 1) / 2,
        )
        heads = Box(
            main.left, middle - reach, main.left + self._heads_width(scales["flow"]) + gap, middle + reach
        )
        start = heads.right + GUTTER * w
        highest = start + _AIR * w + to_middle + gap
        value = round(self._flows.high / scales["flow"]) * scales["flow"]
        flow = Scale(
            round(highest + (self._flows.high - value) * 10 / scales["flow"]), value, -scales["flow"]
        )

        graphs = Box(
            main.right - self._chronicle_width(scales["time"]),
            main.bottom,
            main.right,
            main.bottom + self._graphs,
        )
        chronicle = Box(graphs.left, graphs.top, graphs.right, main.top)
        end = chronicle.left - NUMERALS * w
        section = Box(end - extents.section * w - gap, main.bottom, end + 1.5 * w, main.top)
        no_flow, end = flow.to_mm(0.0), section.left
        length, insets, origins = self._stored[:, 0].max() * 10 / scales["volume"] + _TAIL * w, {}, {}
        zero = end - length
        if self._with_column:
            about = _graph_of_curve_1(extents, scales["flow"], scales["level"], w)
            origin = Point(
                snap(end - _TAIL * w - about.right, flow.position), snap(main.top - about.top, level.position)
            )
            origins["(1)"], insets["(1)"] = origin, about.shifted(origin.x, origin.y)
            zero = min(zero, origin.x - (fit.throttle_at - fit.volumes_at))
        volume = Scale(snap(zero, flow.position), 0.0, scales["volume"])
        volumes = Box(volume.position, main.bottom, volume.position + length, main.top)

        needed = flow.to_mm(self._flows.low) + _AIR * w
        mirrored = min(2 * no_flow - start, volumes.right if self._with_column else end)
        plane = Box(start, main.bottom, max(needed, mirrored) if self._shows_origin else needed, main.top)
        halves = end_to_end(extents, flow, level, heads)
        origins |= origins_of(extents, level, plane, halves, w)
        origins["(3)"] = Point(flow.to_mm(self._turning), level.to_mm(self._pivot_level))
        turbine_axis = Range(start, min(plane.right, flow.to_mm(min(0.0, *case.flows.values)) + 5 * w))
        # Where O′γ′ is in the way, the volumes are graduated just above it.
        volume_foot = origins["O′γ′"].y + (9 * w if volumes.left < turbine_axis.high + 6 * w else 0)
        wells = len(case.plant.wells)
        return Layout(
            sheet="article",
            paper=self._paper,
            placing=placing_for(
                case,
                flow,
                level,
                (volume,) * wells,
                self._datum,
                one_volume_scale=True,
                origins=origins,
                plane=plane,
                weight=w,
            ),
            time=Scale(snap(chronicle.left, flow.position), 0.0, scales["time"]),
            plane=plane,
            heads=heads,
            halves=halves,
            section=section,
            volumes=[volumes] * wells,
            chronicle=chronicle,
            graphs=graph_boxes(extents, graphs, w),
            foot=origins["O′γ′"].y,
            turbine_axis=turbine_axis,
            volume_foot=volume_foot,
            spare=[Box(start, volume_foot + 8 * w, end, main.top)],
            insets=insets,
        )


def _clear_of(fixed: Array, sliding: Array, gap: float) -> float:
    """The least shift that puts some points a gap to the right of those others that are level with them."""
    level_with = np.abs(fixed[:, None, 1] - sliding[None, :, 1]) < gap
    overlaps = (fixed[:, None, 0] - sliding[None, :, 0])[level_with]
    return float(overlaps.max(initial=-math.inf)) + gap
