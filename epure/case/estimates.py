"""Figures that follow from a case with no calculation in time.

They serve to check a case and to choose scales, steps and a duration. No motion is taken from them.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from epure.case.model import Case
from epure.case.site import Site
from epure.case.steady import carrying

_PERIODS_TO_FOLLOW = 2


def period(case: Case) -> float:
    """The longest. A plant has as many as it has tanks."""
    return case.modes.periods[0]


def shortest_period(case: Case) -> float:
    return case.modes.periods[-1]


def duration(case: Case) -> float:
    """The case's own; or else two periods past the manoeuvre's end, or as long as it was found to need.

    That has a quarter of a period to spare, so that its last extreme is seen to be one.
    """
    if case.event.duration:
        return case.event.duration
    time = case.event.end + _PERIODS_TO_FOLLOW * period(case)
    if case.event.until:
        time = max(time, case.event.until + period(case) / 4)
    power = math.floor(math.log10(time)) - 1
    return float(f"{math.ceil(time / 10**power)}e{power}")


def flow_size(case: Case) -> float:
    """A flow typical of the motion, never zero."""
    return case.site.flow_span or sum(map(abs, case.start.turbine_flows)) or 1.0


def level_size(case: Case) -> float:
    """A height typical of the motion: the frictionless surge, or the change of steady level."""
    sites = [site for site in case.sites if site.offtakes]
    surge = max(flow_size(case) / math.sqrt(site.alpha * site.mean_area) for site in sites)
    least, most = (
        carrying(case.plant, [extreme(flows.values) for flows in case.turbine_flows]).heads
        for extreme in (min, max)
    )
    return max(surge, *(abs(most[name] - least[name]) for name in case.plant.tank_named))


def free_from(site: Site, t: ArrayLike, levels: Sequence[ArrayLike]) -> float:
    """When the manoeuvres and a tank's last spill are over, given the levels in each of its wells."""
    spilling = (
        np.max(t, where=np.greater(levels[site.tank.wells.index(well)], crest.level + 1e-6), initial=0.0)
        for crest, well in site.tank.crests
    )
    return float(max([*(manoeuvre.end for manoeuvre in site.manoeuvres), *spilling]))


def throttle_loss(site: Site) -> float:
    """About the greatest: that of the whole change of flow, or the head that changes it as fast."""
    throttle, manoeuvre = site.tank.throttle, site.flows
    rows = list(zip(manoeuvre.times, manoeuvre.values, strict=True))
    losses = (
        min(
            (throttle.inflow if q < before else throttle.outflow) * manoeuvre.span**2,
            2 * abs(q - before) / site.alpha / (t - start) if t > start else math.inf,
        )
        for (start, before), (t, q) in pairwise(rows)
        if throttle and q != before
    )
    return max(losses, default=0.0)
