"""Figures that follow from a case with no calculation in time.

They serve to check a case and to choose scales, steps and a duration. No motion is taken from them.
"""

import math

from epure.case.model import Case

_PERIODS_TO_FOLLOW = 2


def steady_flows(case: Case, flow: float) -> tuple[float, ...]:
    """The flow in each branch when their sum is steady."""
    if len(case.branches) == 1:
        return (flow,)
    first, second = case.branches
    k1, k2 = first.tunnel.resistance, second.tunnel.resistance
    if k1 + k2 == 0:
        own = flow * second.tunnel.inertia / (first.tunnel.inertia + second.tunnel.inertia)
        return own, flow - own
    drop = first.level - second.level
    bound = abs(flow) + math.sqrt(abs(drop) / (k1 + k2))
    low, high = -bound, bound
    for _ in range(70):
        own = (low + high) / 2
        other = flow - own
        low, high = (own, high) if k1 * own * abs(own) - k2 * other * abs(other) < drop else (low, own)
    return own, flow - own


def steady_level(case: Case, flow: float) -> float:
    branch, own = case.branches[0], steady_flows(case, flow)[0]
    trunk = case.trunk.resistance if case.trunk else 0.0
    return branch.level - branch.tunnel.resistance * own * abs(own) - trunk * flow * abs(flow)


def mean_area(case: Case) -> float:
    """The section of the wells together, averaged over a frictionless swing about the last steady level."""
    level = steady_level(case, case.manoeuvre.flows[-1])
    area = sum(well.area(level) for well in case.wells)
    for _ in range(20):
        rise = max(case.manoeuvre.span / math.sqrt(case.alpha * area), 1e-3)
        stored = sum(well.volume(level + rise) - well.volume(level - rise) for well in case.wells)
        area = math.sqrt(area * stored / (2 * rise)) or area
    return area


def period(case: Case) -> float:
    return case.natural_period(mean_area(case))


def duration(case: Case) -> float:
    """The case's own, or else two periods past the manoeuvre's end, rounded up to two digits."""
    if case.duration:
        return case.duration
    time = case.manoeuvre.end + _PERIODS_TO_FOLLOW * period(case)
    power = math.floor(math.log10(time)) - 1
    return float(f"{math.ceil(time / 10**power)}e{power}")
