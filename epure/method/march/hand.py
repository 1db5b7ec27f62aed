"""Steps that a person would take (part III.E): two or three round values of Δt, shorter where they must be.

A line with automatic steps shows where that is, and how close the shorter one must come.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from epure.case import Site, estimates
from epure.geometry import round_down
from epure.method.constructions.approximations import Draughtsman
from epure.method.march.line import BrokenLines
from epure.method.march.marching import DivergenceError, march
from epure.method.march.pace import Itinerary
from epure.motion import Array, Motion

_ROUND = (1, 2, 4, 5)
_PER_PERIOD, _LEAST_SEGMENTS = 30, 12
# What is promised, less what automatic steps may be out: on the extremes, along the line, and on the spill.
_AIMS = (0.004, 0.04, 0.03)
_MOST_TRIES, _TIGHTENING = 14, 0.72
# With corners in more than this share of the steps, the manoeuvre is a record: αα′ takes its mean instead.
_FEW_CORNERS = 0.3


def hand_line(fine: BrokenLines) -> tuple[BrokenLines, Itinerary]:
    """The shortest rough line that comes close to a fine one, or else that one; and its pace."""
    case, goal = fine.case, fine.read()
    end, lengths = float(goal.t[-1]), np.diff(goal.t)
    longest = round_down(
        min(
            estimates.period(case) / _PER_PERIOD,
            estimates.shortest_period(case) / _LEAST_SEGMENTS,
            end / _LEAST_SEGMENTS,
        ),
        _ROUND,
    )
    # An odd step, cut at a corner or a crest, tells nothing of what is needed there.
    needs = np.maximum(lengths, np.minimum(np.roll(lengths, 1), np.roll(lengths, -1)))
    corners = np.array([corner for corner in case.event.corners if 0 < corner < end])
    cuts = len(corners) <= _FEW_CORNERS * end / longest
    slack = 6 * longest / float(np.median(np.interp(np.linspace(0, end, 99), goal.t[1:], needs)))
    tried: list[list[float]] = []
    for tries in range(_MOST_TRIES):
        allowed = needs * slack * _TIGHTENING ** (tries - 1) if tries else np.full_like(needs, longest)
        values = min(
            _choices(longest),
            key=lambda each: _cost(each, lengths, allowed, corners if cuts else corners[:0]),
        )
        if (times := list(_times(values, goal.t, allowed, corners if cuts else corners[:0]))) in tried:
            continue
        tried.append(times)
        pace = Itinerary(times, values[0], cuts)
        try:
            line = march(Draughtsman(fine.sheets, case, rough=True), pace)
        except DivergenceError:
            continue
        drawn = line.read()
        if all(_is_close(drawn, goal, site) for site in case.sites):
            return line, pace
    return fine, Itinerary.of(fine)


def _choices(longest: float) -> list[tuple[float, ...]]:
    """Up to three round values, shortest first, each two to five times the one before."""
    values = [longest]
    while values[0] > longest / 400:
        values.insert(0, round_down(0.9 * values[0], _ROUND))
    return [
        each
        for count in (1, 2, 3)
        for each in combinations(values, count)
        if all(_divides(a, b) and b < 5.1 * a for a, b in pairwise(each))
    ]


def _cost(values: tuple[float, ...], lengths: Array, allowed: Array, corners: Array) -> float:
    """In segments. One that is too long, an odd one and a further value each count for more."""
    taken = np.array(values)[np.maximum(np.searchsorted(values, allowed, "right") - 1, 0)]
    segments = lengths / taken * np.maximum(1, taken / allowed) ** 3
    return float(segments.sum() + sum(_cutting(values, corner) for corner in corners) + 2 * len(values))


def _cutting(values: tuple[float, ...], corner: float) -> float:
    """The further segments that it takes to pass through a corner."""
    return next((values[-1] / dt - 1 for dt in values[::-1] if _divides(dt, corner)), 8.0)


def _times(values: tuple[float, ...], fine: Array, allowed: Array, corners: Array) -> Iterator[float]:
    """Each step is the longest that starts on a multiple of itself, is allowed, and passes no corner."""
    t = 0.0
    while t < fine[-1]:
        for dt in values[::-1]:
            first, last = np.searchsorted(fine, t, "right") - 1, np.searchsorted(fine, t + dt)
            passed = corners[(corners > t + 1e-9 * dt) & (corners < t + dt * (1 - 1e-9))]
            if (
                _divides(dt, t)
                and dt <= allowed[first:last].min()
                and not any(_divides(values[0], c) for c in passed)
            ):
                break
        yield (t := float(f"{t + dt:.14g}"))


def _divides(step: float, time: float) -> bool:
    return abs(time / step - round(time / step)) < 1e-6


def _is_close(line: Motion, goal: Motion, site: Site) -> bool:
    line, goal, area = line.about(site.tank.name), goal.about(site.tank.name), site.mean_area
    swing, pairs = goal.measure_of(goal.name), list(zip(line.levels, goal.levels, strict=True))
    errors = (
        max(max(abs(own.max() - other.max()), abs(own.min() - other.min())) for own, other in pairs) / swing,
        max(np.abs(own - np.interp(line.t, goal.t, other)).max() for own, other in pairs) / swing,
        abs(line.spilled_volume - goal.spilled_volume) / max(goal.spilled_volume, 0.2 * swing * area),
    )
    return line.status == goal.status and all(error <= aim for error, aim in zip(errors, _AIMS, strict=True))
