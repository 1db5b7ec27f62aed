"""The scales of the article's sheet. Nothing on it can be folded or reduced, so they are chosen together."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.errors import InputError
from epure.geometry import Box, Paper, Scale, round_down, round_up
from epure.geometry.scales import Array
from epure.method.layout.extents import Extents
from epure.method.layout.panels import (
    AIR_ABOVE,
    EDGE,
    FOOT,
    GRAPH,
    GUTTER,
    HEADS,
    NUMERALS,
    fan_of,
    snap,
    turning_flow,
    usable,
)
from epure.method.layout.scaling import Axis, checked_scale, coarser

# In mm on A3: the gap between two curves; and widths of Z(t).
_CLEARANCE = 4.0
_LEAST_TIME, _CRAMPED_TIME, _ENOUGH_TIME, _MOST_TIME = 34.0, 50.0, 80.0, 110.0
# Beside the line, at the end of curve (4), and under lines (3) that keep clear of the motion, in mm on A3.
AIR, TAIL = 2.0, 0.7
_UNDER_THE_FAN = 12.0
# A finer volume scale gains nothing once the usual arrow cd is so many mm, and a slip hardly magnified.
_HANDY_ARROW, _HARMLESS = 12.0, 1.5
# What a scale twice as fine is worth, for each axis; and what more, while the motion has less than some share
# of the sheet's width or height. And what it costs to cramp Z(t).
_WORTH = {"level": 1.0, "flow": 1.3, "volume": 0.5, "time": 0.45, "narrow": 1.0, "low": 0.7}
_NARROW, _LOW, _CRAMPED = 0.3, 0.5, 0.4
# O is given up where it would leave the motion less than this share of the plane.
_LEAST_SHARE = 0.3
# Of the motion's width: the strip that then holds the scale of levels, on the side toward O.
_FOR_THE_SCALE = 0.1
_BANDS = 120


class Fit(NamedTuple):
    """Scales that fit, with the widths in mm that they give to line (2), to curve (4) and to Z(t).

    Where curve (1) has a column, its origin is at least `to_throttle` mm to the right of that of curve (4).
    """

    scales: dict[str, float]
    heads: float
    volumes: float
    time_graph: float
    to_throttle: float | None
    spare: float


def graph_of_curve_1(extents: Extents, flow: float, level: float, w: float) -> Box:
    """About its own origin, at these scales."""
    assert extents.hung
    flows, heights = extents.hung
    return Box(
        -flows.high * 10 / abs(flow),
        heights.low * 10 / level,
        -flows.low * 10 / abs(flow),
        heights.high * 10 / level,
    ).grown(3 * w)


class Planner:
    """Tries the round scales together, and keeps those that show most. Curve (1) may have its own column."""

    def __init__(self, case: Case, extents: Extents, paper: Paper, with_column: bool) -> None:
        self._case, self._extents, self._paper, self._with_column = case, extents, paper, with_column
        w, whole = paper.weight, usable(extents.site, paper)
        self._w = w
        self.main = Box(whole.left, whole.bottom + (FOOT - EDGE) * w, whole.right, whole.top)
        self.graphs = len(extents.graphs) * (GRAPH + 8) * w
        self._static = extents.site.static_level
        flows, levels = extents.flows.including(0.0), extents.levels.including(self._static)
        self.shows_origin = (
            min(extents.flows.size / flows.size, extents.levels.size / levels.size) > _LEAST_SHARE
        )
        if not self.shows_origin:
            (low, high), strip = extents.flows, _FOR_THE_SCALE * extents.flows.size
            flows, levels = extents.flows.including(min(max(0.0, low - strip), high + strip)), extents.levels
        self.flows, self._levels = flows, levels
        self.turning = turning_flow(extents.site, self.flows)
        # Without O, the lines (3) turn about a point that is level with the middle of the motion.
        self._pivot_level = self._static if self.shows_origin else extents.levels.middle
        self._fan = fan_of(extents.storages[-1], self.turning)
        # A branch's first flow is marked on its parabola, and may run backward.
        branches = zip(
            extents.site.branches, extents.site.branch_flows(extents.site.flows.values[0]), strict=True
        )
        marks = [(flow, branch.level - branch.tunnel.loss(flow)) for branch, flow in branches]
        self._line = np.vstack([_right_edge(extents.line), marks])
        step = round_down(extents.levels.size / 100)
        self.datum = math.floor(min(storage.levels.low for storage in extents.storages) / step) * step
        self._stored = np.array(
            [
                (well.volume(z) - well.volume(self.datum), z)
                for well, storage in zip(extents.site.tank.wells, extents.storages, strict=True)
                for z in np.linspace(self.datum, storage.levels.high, 60).tolist()
            ]
        )

    def best(self, chosen: Mapping[str, float]) -> Fit:
        sizes = self._sizes()
        for name, per_cm in chosen.items():
            checked_scale(
                name, per_cm, sizes[name][0], sizes[name][1], self._paper, "the article's sheet on "
            )
        if best := max(self._fits(chosen), key=self._worth, default=None):
            return best
        free = max(self._fits({}), key=self._worth).scales
        raise InputError(
            f"the article's sheet on {self._paper.name} has no room for these scales; take "
            + " and ".join(f"a {name} scale of {free[name]:g}" for name in chosen)
            + " per cm, a larger paper, or the working sheet"
        )

    def _sizes(self) -> dict[str, tuple[float, float]]:
        """What each axis must show, and the most mm that it could have."""
        extents, main, w = self._extents, self.main, self._w
        height = main.height - self.graphs - 2 * AIR_ABOVE * w
        tallest = max(
            self._levels.size,
            extents.heads.size * height / (self._paper.field.height - 4 * w),
            extents.losses.size,
            extents.hung[1].size if extents.hung else 0.0,
        )
        return {
            "level": (tallest, height),
            "flow": (self.flows.size, 0.75 * main.width),
            "volume": (
                max(*self._stored[:, 0], self._fan.size, 1e-3 * self._harmless(tallest / 20)),
                0.75 * main.width,
            ),
            "time": (extents.duration, 0.4 * main.width),
        }

    def _fits(self, chosen: Mapping[str, float]) -> Iterator[Fit]:
        def options(name: str, count: int) -> list[float]:
            size, room = self._sizes()[name]
            return (
                [chosen[name]] if name in chosen else list(islice(coarser(round_up(size * 10 / room)), count))
            )

        room = self.main.height - self.graphs
        for level, volume in product(options("level", 4), options("volume", 16)):
            if self._level_axis(level, volume).length(level) <= room:
                fits = (self._across(level, flow, volume, chosen.get("time")) for flow in options("flow", 8))
                yield from islice(filter(None, fits), 3)

    def _level_axis(self, level: float, volume: float) -> Axis:
        on_line_3 = (self._pivot_level + each * level / volume for each in self._fan)
        return Axis(self._levels.including(*on_line_3), self._extents.wished, AIR_ABOVE * self._w)

    def _across(self, level: float, flow: float, volume: float, time: float | None) -> Fit | None:
        """Each curve is slid as far left as those before it allow, and Z(t) takes what is left."""
        extents, w = self._extents, self._w
        left, right = (-each * 10 / flow for each in self.flows[::-1])
        line, curves = self._line * (-10 / flow, 10 / level), self._stored * (10 / volume, 10 / level)
        # ZZ′ has its numerals on its right. Without it, the plane's edge has them, and nothing crosses that.
        right = max(right + AIR * w, 11 * w) if self.shows_origin else right + AIR * w
        least = left + 10 * w if self.shows_origin else right + GUTTER * w
        volumes_at = max(_clear_of(line, curves, _CLEARANCE * w), least)
        length, to_throttle = float(curves[:, 0].max()) + TAIL * w, None
        right = max(right, volumes_at + length)
        if self._with_column:
            about, outline = self._curve_1(level, flow, volume)
            drawn = np.vstack([line, curves + np.array([volumes_at, 0])])
            throttle_at = max(
                _clear_of(drawn, outline, _CLEARANCE * w),
                right - about.right,
                (12 * w if self.shows_origin else least) - about.left,
            )
            right, to_throttle = throttle_at + about.right + TAIL * w, throttle_at - volumes_at
        heads = max(HEADS * w, extents.changes.size * 10 / flow + 5 * w)
        rest = self.main.width - heads - (AIR + GUTTER + extents.section + NUMERALS) * w - (right - left)
        if rest < (extents.duration * 10 / time if time else _LEAST_TIME * w):
            return None
        time = time or round_up(extents.duration * 10 / min(rest, _MOST_TIME * w))
        time_graph = min(max(extents.duration * 10 / time, _LEAST_TIME * w), rest)
        scales = {"level": level, "flow": flow, "volume": volume, "time": time}
        return Fit(scales, heads, length, time_graph, to_throttle, rest - time_graph)

    def _curve_1(self, level: float, flow: float, volume: float) -> tuple[Box, Array]:
        """Its box about its origin; and its curve and axes, as high as they stand at the top of the plane."""
        about = graph_of_curve_1(self._extents, flow, level, self._w)
        throttle = self._extents.site.tank.throttle
        assert throttle
        xs, ys = np.linspace(about.left, about.right, 80), np.linspace(about.bottom, about.top, 80)
        curve = np.column_stack([xs, -throttle.loss(-xs * flow / 10) * 10 / level])
        curve = curve[(curve[:, 1] >= about.bottom) & (curve[:, 1] <= about.top)]
        outline = np.vstack([curve, np.column_stack([xs, 0 * xs]), np.column_stack([0 * ys, ys])])
        top = self.level_scale(level, volume).read(self.main.top) * 10 / level
        return about, outline + np.array([0, top - about.top])

    def level_scale(self, level: float, volume: float) -> Scale:
        return self._level_axis(level, volume).fitted(level, self.main.bottom + self.graphs, self.main.top)

    def pivot_height(self, level: Scale, volume: float) -> float:
        """That of O. Without it, the lines (3) keep below the motion if they have room there."""
        low, high = (each * 10 / volume for each in self._fan)
        below = self.main.bottom + self.graphs + _UNDER_THE_FAN * self._w - low
        if self.shows_origin or below + high > level.to_mm(self._levels.low):
            return level.to_mm(self._pivot_level)
        return snap(below, level.position)

    def _harmless(self, level: float) -> float:
        """The volume scale at which the narrowest section hardly magnifies a slip."""
        return _HARMLESS * level * min(storage.areas.low for storage in self._extents.storages)

    def _worth(self, fit: Fit) -> float:
        """No scale counts as finer than is of any use."""
        extents, main, scales = self._extents, self.main, fit.scales
        handy = min(extents.storages[-1].usual * 10 / _HANDY_ARROW, self._harmless(scales["level"]))
        counted = scales | {
            "volume": max(scales["volume"], handy) + 1e-3 * scales["volume"],
            "time": max(scales["time"], extents.duration * 10 / (_ENOUGH_TIME * self._w)),
            "narrow": max(scales["flow"], extents.flows.size * 10 / (_NARROW * main.width)),
            "low": max(scales["level"], extents.levels.size * 10 / (_LOW * main.height)),
        }
        cost = _CRAMPED if fit.time_graph < _CRAMPED_TIME * self._w else 0.0
        return -cost - sum(worth * math.log(counted[name]) for name, worth in _WORTH.items())


def _right_edge(line: Array) -> Array:
    """Rows of flow and level: the least flow in each thin band of levels, however long a segment is."""
    places = np.linspace(0, len(line) - 1, 40 * len(line))
    flows, levels = (np.interp(places, np.arange(len(line)), each) for each in line.T)
    order = flows.argsort()
    bands = np.digitize(levels[order], np.linspace(levels.min(), levels.max(), _BANDS))
    edge = order[np.unique(bands, return_index=True)[1]]
    return np.column_stack([flows[edge], levels[edge]])


def _clear_of(fixed: Array, sliding: Array, gap: float) -> float:
    """The least shift that puts some points a gap to the right of those others that are level with them."""
    level_with = np.abs(fixed[:, None, 1] - sliding[None, :, 1]) < gap
    overlaps = (fixed[:, None, 0] - sliding[None, :, 0])[level_with]
    return float(overlaps.max(initial=-math.inf)) + gap
