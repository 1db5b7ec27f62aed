"""How much worse elastic water may make a head or a crown, than in a case chosen for a rigid column."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, estimates
from epure.design.extremes import Aim, Allowance, extremes_with_crowns
from epure.design.families import History, Strokes
from epure.motion import Array
from epure.solver.elastic import Elastic, Waves, ripples_left, round_trip

# In round trips: a quicker stroke leaves great waves, which are at their greatest for about as long.
_QUICK, _EARLY_TRIES = 2, 9
# As a share of the swing: a shaft's echo that may outweigh the surge.
_LOUD = 0.1
# In seconds.
_A_JUMP = 1e-9


def allowances(built: Case, history: History, found: Elastic, aims: list[Aim]) -> dict[Aim, Allowance]:
    """For the grid's error; for the instant of a second manoeuvre; and in a penstock, for any load."""
    if not aims:
        return {}
    ripples = {} if history.instant is None else ripples_left(built, history.instant, found.dt)
    scans = [
        {instant: _reversed_at(instant, built, history, found.dt) for instant in instants}
        for instants in _other_instants(built, history, found)
    ]
    reached, michaud = extremes_with_crowns(found, built), dict(_michauds_lines(built, history, found))

    def rivals(aim: Aim) -> Iterator[Allowance]:
        # The waves may fall in step for a tenth of a second only, which no search would be sure to find.
        yield Allowance(_worsened(found, aim, history.instant or 0.0, ripples.get(aim.place, 0.0)))
        for scan in scans:
            further = np.array([aim.sense * (extremes[aim] - reached[aim]) for extremes in scan.values()])
            # A peak between two instants may stand above both, by half the step from one to the next.
            between = np.abs(np.diff(further)).max(initial=0.0) / 2
            error = _worsened(found, aim, 0.0, 0.0)
            yield Allowance(float(further.max() + between + error), list(scan)[further.argmax()])
        if aim in michaud:
            yield Allowance(reached[aim] - michaud[aim])

    return {aim: max(rivals(aim), key=lambda each: each.metres) for aim in aims}


def _worsened(found: Elastic, aim: Aim, since: float, ripple: Array | float) -> float:
    """What an extreme would gain from the grid's error, and from a ripple on top of it `since` a time."""
    error = found.grid_errors[aim.place]
    if aim.name == "crown":
        line = found.pressure_lines[aim.place]
        # By a reservoir nothing moves, so nothing is in error.
        lowest = line.lowest - ripple - np.minimum(error, line.highest - line.lowest)
        return line.least.pressure - line._replace(lowest=lowest).least.pressure
    heads = aim.sense * found.tanks[aim.place].head
    return error + max(0.0, float(heads[found.t >= since].max() + ripple - heads.max()))


def _michauds_lines(built: Case, history: History, found: Elastic) -> Iterator[tuple[Aim, float]]:
    """The least pressure in each penstock, were every stroke to leave the greatest wave that its rate can.

    Some part load makes it so. The wave is twice L/(g f) · dQ/dt, or Joukowsky's if that is less.
    """
    if not isinstance(history.family, Strokes):
        return
    for lot, flows in zip(built.plant.turbines, built.event.manoeuvres, strict=True):
        if not (pipe := lot.conduit) or not pipe.profile:
            continue
        line, gravity = found.pressure_lines[pipe.key], built.plant.gravity
        passed = pipe.passed(line.distance).T
        inertias = passed @ [reach.length / (gravity * reach.area) for reach in pipe.reaches]
        impedance = max(reach.wave_speed / (gravity * reach.area) for reach in pipe.reaches)
        greatest = max(map(abs, flows.values))
        lowest = line.lowest[0] - passed @ [reach.loss(greatest) for reach in pipe.reaches]
        for seconds, change in zip(np.diff(flows.times), np.abs(np.diff(flows.values)), strict=True):
            lowest -= change * np.minimum(impedance, 2 * inertias / max(seconds, _A_JUMP))
        yield Aim(pipe.key, "crown"), line._replace(lowest=lowest).least.pressure


def _other_instants(built: Case, history: History, found: Elastic) -> Iterator[list[float]]:
    """Runs of those that may be the worst for the waves, though they are far from the worst for the surge."""
    if history.instant is None:
        return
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
