"""The waves that a manoeuvre leaves running, which a second one may meet in step or out of step."""

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event
from epure.motion import Array
from epure.solver.elastic.waves import Waves


def round_trip(case: Case) -> float:
    """About the time in which the waves repeat. Turbines reverse them, so a penstock takes two trips."""
    penstocks = [lot.conduit.travel_time for lot in case.plant.turbines if lot.conduit]
    return max(2 * sum(each.travel_time for each in case.plant.tunnels), 4 * max(penstocks, default=0.0))


def ripples_left(case: Case, instant: float, dt: float) -> dict[str, Array]:
    """From crest to trough, if nothing moves after the `instant`: under each tank, and along each profile.

    A wave is what is left of a head, less its mean over a round trip.
    """
    steps = max(2, round(round_trip(case) / dt))
    held = replace(case, event=Event(tuple(each.held_from(instant) for each in case.event.manoeuvres)))
    waves = Waves(held, dt, instant + (2 * steps + 1) * dt, within_walls=False)
    return {place: _crest_to_trough(heads, steps) for place, heads in waves.heads_from(instant).items()}


def _crest_to_trough(heads: Array, steps: int) -> Array:
    sums = heads.cumsum(axis=0)
    means = (sums[steps:] - sums[:-steps]) / steps
    return np.asarray(np.ptp(heads[steps // 2 + 1 :][: len(means)] - means, axis=0))
