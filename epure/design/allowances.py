"""How much worse elastic water may make a head or a crown, than in a case chosen for a rigid column."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, estimates
from epure.design.extremes import Aim, Allowance, extremes_with_crowns
from epure.design.families import History
from epure.motion import Array
from epure.solver.elastic import Elastic, Waves, ripples_left, round_trip

# In round trips: a quicker stroke leaves great waves, which are at their greatest for about as long.
_QUICK, _EARLY_TRIES = 2, 9
# As a share of the swing: a shaft's echo that may outweigh the surge.
_LOUD = 0.1


def allowances(built: Case, history: History, found: Elastic, aims: list[Aim]) -> dict[Aim, Allowance]:
    """For the grid's error; and for the instant of a second manoeuvre, where there is one."""
    if not aims or history.instant is None:
        return {aim: Allowance(found.grid_errors[aim.place]) for aim in aims}
    ripples, reached = ripples_left(built, history.instant, found.dt), extremes_with_crowns(found, built)
    scans = [
        {instant: _reversed_at(instant, built, history, found.dt) for instant in instants}
        for instants in _other_instants(built, history, found)
    ]

    def allowance(aim: Aim, instant: float) -> Allowance:
        near = Allowance(_in_step(found, aim, instant, ripples[aim.place]))
        worst = max(
            [near, *(_beyond(reached[aim], aim, scan) for scan in scans)], key=lambda each: each.metres
        )
        return worst._replace(metres=worst.metres + found.grid_errors[aim.place])

    return {aim: allowance(aim, history.instant) for aim in aims}


def _in_step(found: Elastic, aim: Aim, instant: float, ripple: Array) -> float:
    """What the waves of the first manoeuvre would add, if those of the second fell in step with them.

    They may do so for a tenth of a second only, so no search of the instants would be sure to find it.
    """
    if aim.name == "crown":
        line = found.pressure_lines[aim.place]
        return line.least.pressure - line._replace(lowest=line.lowest - ripple).least.pressure
    heads = aim.sense * found.tanks[aim.place].head
    return max(0.0, float(heads[found.t >= instant].max() + ripple - heads.max()))


def _other_instants(built: Case, history: History, found: Elastic) -> Iterator[list[float]]:
    """Runs of those that may be the worst for the waves, though they are far from the worst for the surge."""
    assert history.instant is not None
    trip, first = round_trip(built), history._replace(family=history.family.alone(), instant=None).manoeuvres
    if min(each.quickest_stroke() for each in first) < _QUICK * trip:
        waits = np.linspace(0, _QUICK * trip, _EARLY_TRIES)
        yield (Event(first).end + waits).round(3).tolist()
    if any(echo.height > _LOUD * found.by_head().measure_of(name) for name, echo in found.echoes.items()):
        # The surge is worst where the tunnel's flow is furthest out; the level is, a quarter of a period on.
        yield [round(history.instant + estimates.period(built) / 4, 1)]


def _reversed_at(instant: float, built: Case, history: History, dt: float) -> dict[Aim, float]:
    """Only for as long as the waves are at their greatest."""
    event = Event(history._replace(instant=instant).manoeuvres)
    waves = Waves(replace(built, event=event), dt, event.end + _QUICK * round_trip(built), within_walls=False)
    return extremes_with_crowns(waves.run(), built)


def _beyond(reached: float, aim: Aim, scan: dict[float, dict[Aim, float]]) -> Allowance:
    """A peak between two instants may stand above both, by half the step from one to the next."""
    further = np.array([aim.sense * (extremes[aim] - reached) for extremes in scan.values()])
    between = np.abs(np.diff(further)).max(initial=0.0) / 2
    return Allowance(float(further.max() + between), list(scan)[further.argmax()])
