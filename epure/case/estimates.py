"""Figures that follow from a case with no calculation in time.

They serve to check a case and to choose scales, steps and a duration. No motion is taken from them.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from epure.case.model import Case

_PERIODS_TO_FOLLOW = 2


def mean_area(case: Case) -> float:
    """The section of the wells together, averaged over a frictionless swing about the last steady level."""
    level = case.plant.tunnels.steady_level(case.flows.values[-1])
    area = sum(well.area(level) for well in case.plant.wells)
    for _ in range(20):
        rise = max(case.flows.span / math.sqrt(case.plant.alpha * area), 1e-3)
        stored = sum(well.volume(level + rise) - well.volume(level - rise) for well in case.plant.wells)
        area = math.sqrt(area * stored / (2 * rise)) or area
    return area


def period(case: Case) -> float:
    return case.plant.natural_period(mean_area(case))


def duration(case: Case) -> float:
    """The case's own, or else two periods past the manoeuvre's end, rounded up to two digits."""
    if case.event.duration:
        return case.event.duration
    time = case.manoeuvre.end + _PERIODS_TO_FOLLOW * period(case)
    power = math.floor(math.log10(time)) - 1
    return float(f"{math.ceil(time / 10**power)}e{power}")


def flow_size(case: Case) -> float:
    """A flow typical of the motion, never zero."""
    return case.flows.span or abs(case.flows.values[0]) or 1.0


def level_size(case: Case) -> float:
    """A height typical of the motion: the frictionless surge, or the change of steady level."""
    surge = flow_size(case) / math.sqrt(case.plant.alpha * mean_area(case))
    low, high = (case.plant.tunnels.steady_level(extreme(case.flows.values)) for extreme in (max, min))
    return max(surge, high - low)


def free_from(case: Case, t: Sequence[float], levels: Sequence[Sequence[float]]) -> float:
    """When the manoeuvre and the last spill are over, given the levels in each well."""
    spilling = (
        time
        for crest in case.plant.crests
        for time, level in zip(t, levels[case.plant.wells.index(crest.well)], strict=True)
        if level > crest.level + 1e-6
    )
    return max([case.manoeuvre.end, *spilling])


def throttle_loss(case: Case) -> float:
    """About the greatest: that of the whole change of flow, or the head that changes it as fast."""
    throttle, manoeuvre = case.plant.throttle, case.flows
    rows = list(zip(manoeuvre.times, manoeuvre.values, strict=True))
    losses = (
        min(
            (throttle.inflow if q < before else throttle.outflow) * manoeuvre.span**2,
            2 * abs(q - before) / case.plant.alpha / (t - start) if t > start else math.inf,
        )
        for (start, before), (t, q) in pairwise(rows)
        if throttle and q != before
    )
    return max(losses, default=0.0)
