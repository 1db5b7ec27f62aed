"""How much worse elastic water may make a head or a crown, than in a case chosen for a rigid column."""

from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, estimates
from epure.design.extremes import Aim, Allowance, extremes_with_crowns
from epure.design.operations import Scenario, Strokes
from epure.motion import Array
from epure.solver.elastic import Elastic, Waves, greatest_waves, ripples_left, round_trip
from epure.solver.pressure import PressureLine

# In round trips: a quicker stroke leaves great waves, which are at their greatest for about as long.
_QUICK, _EARLY_TRIES = 2, 9
# As a share of the swing: a shaft's echo that may outweigh the surge.
_LOUD = 0.1


def allowances(built: Case, scenario: Scenario, found: Elastic, aims: list[Aim]) -> dict[Aim, Allowance]:
    """For the grid's error; for the instant of a second manoeuvre; and in a penstock, for any load."""
    if not aims:
        return {}
    michaud = dict(_michaud_lines(built, scenario, found))
    ripples = {}
    if scenario.instant is not None and not michaud.keys() >= set(aims):
        ripples = ripples_left(built, scenario.instant, found.dt)
    scans = [
        {instant: _reversed_at(instant, built, scenario, found.dt) for instant in instants}
        for instants in _other_instants(built, scenario, found)
    ]
    reached = extremes_with_crowns(found, built)

    def rivals(aim: Aim) -> Iterator[Allowance]:
        yield (error := _worsened(found, aim))
        if aim in michaud:
            yield _down_to(michaud[aim], found.pressure_lines[aim.place])
        elif scenario.instant is not None:
            # The waves may fall in step for a tenth of a second only, which no search would be sure to find.
            yield _worsened(found, aim, scenario.instant, ripples.get(aim.place, 0.0))
        for scan in scans:
            further = np.array([aim.sense * (extremes[aim] - reached[aim]) for extremes in scan.values()])
            # A peak between two instants may stand above both, by half the step from one to the next.
            between = np.abs(np.diff(further)).max(initial=0.0) / 2
            yield Allowance(float(further.max() + between + error.metres), list(scan)[further.argmax()])

    return {aim: max(rivals(aim), key=lambda each: each.metres) for aim in aims}


def _worsened(found: Elastic, aim: Aim, since: float = 0.0, wave: Array | float = 0.0) -> Allowance:
    """What an extreme would gain from the grid's error, and from a wave on top of it `since` a time."""
    error = found.grid_errors[aim.place]
    if aim.name == "crown":
        line = found.pressure_lines[aim.place]
        # By a reservoir nothing moves, so nothing is in error.
        return _down_to(line.lowest - wave - np.minimum(error, line.highest - line.lowest), line)
    heads = aim.sense * found.tanks[aim.place].head
    return Allowance(error + max(0.0, float(heads[found.t >= since].max() + wave - heads.max())))


def _down_to(lowest: Array, line: PressureLine) -> Allowance:
    worst = line._replace(lowest=lowest).least
    return Allowance(line.least.pressure - worst.pressure, distance=worst.distance)


def _michaud_lines(built: Case, scenario: Scenario, found: Elastic) -> Iterator[tuple[Aim, Array]]:
    """The lowest line along each penstock, were each stroke to leave the greatest wave of its rate.

    Some part load makes it so.
    """
    if not isinstance(scenario.operation, Strokes):
        return
    for group, flows in zip(built.plant.turbines, built.event.manoeuvres, strict=True):
        if not (pipe := group.conduit) or not pipe.profile:
            continue
        line, greatest = found.pressure_lines[pipe.key], max(map(abs, flows.values))
        shaft = _shaft_over(pipe.source, built, found)
        by_rate, by_change = greatest_waves(built.plant, pipe, shaft, line.distance)
        losses = [reach.loss(greatest) for reach in pipe.reaches]
        lowest = line.lowest[0] - losses @ pipe.passed(line.distance)
        for seconds, change in zip(np.diff(flows.times), np.abs(np.diff(flows.values)), strict=True):
            lowest -= change * (np.minimum(by_change, by_rate / seconds) if seconds else by_change)
        yield Aim(pipe.key, "crown"), lowest


def _shaft_over(place: str, built: Case, found: Elastic) -> float:
    """L/(g f) of the water that stands there, at its highest."""
    if not (tank := built.plant.tank_named.get(place)) or not tank.has_shaft:
        return 0.0
    (inertia,) = tank.wells[0].water.inertias([float(found.tanks[place].levels[0].max())])
    return float(inertia) / built.plant.gravity


def _other_instants(built: Case, scenario: Scenario, found: Elastic) -> Iterator[list[float]]:
    """Runs of those that may be the worst for the waves, though they are far from the worst for the surge."""
    if scenario.instant is None:
        return
    trip, first = (
        round_trip(built),
        scenario._replace(operation=scenario.operation.alone(), instant=None).manoeuvres,
    )
    if min(each.quickest_stroke() for each in first) < _QUICK * trip:
        waits = np.linspace(0, _QUICK * trip, _EARLY_TRIES)
        yield (Event(first).end + waits).round(3).tolist()
    if any(echo.height > _LOUD * found.by_head().measure_of(name) for name, echo in found.echoes.items()):
        # The surge is worst where the tunnel's flow is furthest out; the level is, a quarter of a period on.
        yield [round(scenario.instant + estimates.period(built) / 4, 1)]


def _reversed_at(instant: float, built: Case, scenario: Scenario, dt: float) -> dict[Aim, float]:
    """Only for as long as the waves are at their greatest."""
    event = Event(scenario._replace(instant=instant).manoeuvres)
    waves = Waves(replace(built, event=event), dt, event.end + _QUICK * round_trip(built), within_walls=False)
    return extremes_with_crowns(waves.run(), built)
