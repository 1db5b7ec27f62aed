"""The waves that a manoeuvre leaves running, which a second one may meet in step or out of step."""

import math

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, Plant
from epure.case.parts.tunnels import Tunnel
from epure.motion import Array
from epure.solver.compiling import compiled_entry
from epure.solver.elastic.grid import Cells, Grid, carry_waves, close
from epure.solver.elastic.waves import Waves

# A pipe is followed in so many cells, for so many crossings, at so gentle a rate that friction has no part.
_CELLS, _CROSSINGS, _GENTLE = 60, 40, 1e-9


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


def greatest_waves(plant: Plant, pipe: Tunnel, shaft: float, distances: Array) -> tuple[Array, Array]:
    """What a steady stroke of any length can do along a penstock, under a `shaft` of so much L/(g f).

    The first is for each m³/s² of its rate, and the second for each m³/s of its change. In a pipe of one
    section with no shaft they are Michaud's 2 L/(g f) and Joukowsky's a/(g f). They are more where it
    narrows; and under a shaft, which lets the waves pass to and from the tunnels.
    """
    conduits = [pipe, *(each for each in plant.tunnels if shaft and pipe.source in each.ends)]
    at_top = np.array([each.ends[end] == pipe.source for end in (0, 1) for each in conduits])
    dt, heads = pipe.travel_time / _CELLS, np.empty((_CELLS * _CROSSINGS, _CELLS + 1))
    grid = Grid(conduits, plant.gravity, dt, softest=math.inf)
    _ramp(grid.cells, at_top, 2 * shaft / dt, dt, heads)
    # A stroke is such a ramp, less another that starts later.
    by_rate, by_change = np.ptp(heads, axis=0), np.abs(np.diff(heads, axis=0)).max(axis=0) / dt
    places, points = grid.place(0, distances), np.arange(_CELLS + 1)
    return np.interp(places, points, by_rate), np.interp(places, points, by_change)


@compiled_entry
def _ramp(cells: Cells, at_top: Array, mass: float, dt: float, heads: Array) -> None:
    """The heads along the first conduit at each step, for a flow at its foot that gains 1 m³/s²."""
    top = inflow = 0.0
    for step in range(len(heads)):
        carry_waves(cells)
        brought = ease = 0.0
        for n in range(len(cells.ends)):
            brought += at_top[n] * cells.ends[n].carried / cells.ends[n].hindrance
            ease += at_top[n] / cells.ends[n].hindrance
        top = (mass * (brought - inflow) - top) / (1 + mass * ease)
        inflow = brought - ease * top
        for n in range(len(cells.ends)):
            close(cells, cells.ends[n], top * at_top[n])
        foot = cells.ends[len(cells.ends) // 2]
        close(cells, foot, foot.carried - foot.hindrance * _GENTLE * step * dt)
        for point in range(heads.shape[1]):
            heads[step, point] = cells.heads[point] / _GENTLE
