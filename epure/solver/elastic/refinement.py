"""Runs the waves on finer and finer grids, until their extremes stand still."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.case.parts.tunnels import Tunnel
from epure.errors import InputError
from epure.motion import STILL, Array
from epure.solver.elastic.grid import fitting_step
from epure.solver.elastic.machines import jump_time, jumps, quickest_stroke
from epure.solver.elastic.waves import Elastic, Waves
from epure.solver.pressure import PressureLine
from epure.wording.cautions import Caution

# Of a swing: the error that counts as none, in a level and in a head.
_LEVEL, _HEAD = 0.003, 0.005
# Of a swing: a shaft's echo, or the point of a wave, that is not worth the steps to see.
_UNSEEN = 0.01
# A run with fewer steps than this is so cheap that it is refined anyway.
_CHEAP_STEPS = 5000
# The error at the point of a wave goes only as the step, and unevenly. It may be so many times the last
# change, or this share of the one before.
_LAST, _BEFORE = 1.5, 0.5
# Of the surge: how far the whole flow would take a level in one step.
_LEAP = 0.02
# Of what a conduit stores.
_NOTICEABLE = 0.02
# The first grid has at most so many steps and cells, and the last so many times more.
_FIRST_STEPS, _FIRST_CELLS, _FINEST = 20_000, 2000, 6


class _Error(NamedTuple):
    """Of an extreme, as the change from one grid to the next shows it.

    Its `place` is a tank's name, or a key.
    """

    metres: float
    place: str
    swing: float
    allowed: float


def solve_elastic(case: Case, within_walls: bool = True, finest: bool = False) -> Elastic:
    """For as long as the case runs. Unless it stays `within_walls`, it goes on past floors and tops.

    It may be asked to go on to the `finest` grid, though its extremes have settled.
    """
    if case.event.start:
        raise InputError(
            "elastic water must begin in steady flow, since [start] does not say what waves are in the"
            " tunnel; take [start] out, and give the manoeuvre that led to it"
        )
    duration = estimates.duration(case)

    def run(longest: float) -> Elastic:
        return Waves(case, fitting_step(case.plant.conduits, longest), duration, within_walls).run()

    found, before = run(first_step(case, duration)), dict[tuple[str, str], _Error]()
    while True:
        coarser, found = found, run(found.dt / 2)
        changes = dict(_changes(case, coarser, found))
        errors = [_likely(name, change, before) for name, change in changes.items()]
        unsettled = [each for each in errors if each.metres > each.allowed + STILL]
        is_settled = not unsettled and coarser.status == found.status
        is_done = is_settled and not finest and len(found.t) > _CHEAP_STEPS
        if is_done or found.dt / 2 < _least_first_step(case, duration) / _FINEST:
            break
        before = changes
    found.warnings.extend(_cautions(case, found))
    if not is_settled:
        found.warnings.append(
            Caution("grid_not_settled", dt=found.dt, change=max(unsettled or errors).metres)
        )
    share = max((each.metres / max(each.swing, STILL) for each in unsettled), default=0.0)
    return replace(found, grid_errors=_by_place(found, errors), unsettled=share)


def first_step(case: Case, duration: float) -> float:
    """The longest that may show the waves, for a run of this length."""
    return max(_least_first_step(case, duration), min(duration / 50, *_steps_needed(case)))


def _least_first_step(case: Case, duration: float) -> float:
    return max(duration / _FIRST_STEPS, sum(each.travel_time for each in case.plant.conduits) / _FIRST_CELLS)


def _likely(name: tuple[str, str], change: _Error, before: dict[tuple[str, str], _Error]) -> _Error:
    if name[1] != "crown":
        return change
    earlier = before[name].metres if name in before else 0.0
    return change._replace(metres=max(_LAST * change.metres, _BEFORE * earlier))


def _by_place(found: Elastic, errors: list[_Error]) -> dict[str, float]:
    """Steps that see an echo still blunt it, by more than a halving shows; and it runs along the conduits."""
    blunted = {
        name: min(echo.height, _UNSEEN * found.by_head().measure_of(name))
        for name, echo in found.echoes.items()
    }
    worst = {each.place: blunted.get(each.place, max(blunted.values())) for each in errors}
    for each in errors:
        worst[each.place] = max(worst[each.place], each.metres)
    return worst


def _cautions(case: Case, found: Elastic) -> Iterator[Caution]:
    if found.vapour:
        yield found.vapour.caution
    for number, group in enumerate(case.plant.turbines):
        if jumps(case.event.manoeuvres[number]) and (seconds := jump_time(case, number)):
            yield Caution("jump_eased", key=group.setting_key, seconds=seconds)
    for key in dict.fromkeys(key for key, crossing in _caverns(case) if crossing < found.dt):
        yield Caution("grid_not_settled--reach", key=key, dt=found.dt)


def _steps_needed(case: Case) -> Iterator[float]:
    """To see the swing, the waves and the manoeuvres at all."""
    plant = case.plant
    period = estimates.shortest_period(case)
    yield period / 50
    # Waves that are very quick beside the swing matter only if the refinement shows it.
    yield max(period / 400, *(tunnel.travel_time / 2 for tunnel in plant.tunnels))
    yield from (max(period / 2000, each.travel_time / 8) for each in plant.tunnels if each.profile)
    yield from (
        lot.conduit.travel_time / (4 if lot.conduit.profile else 1) for lot in plant.turbines if lot.conduit
    )
    # A level must not leap a crest or a change of section, or two grids may agree by chance.
    filling = _LEAP * estimates.level_size(case) / estimates.flow_size(case)
    for tank in plant.tanks:
        if tank.crests or any(well.water.corners for well in tank.wells):
            yield from (filling * min(well.water.areas) for well in tank.wells)
    yield from (crossing / 2 for _, crossing in _caverns(case))
    for number, manoeuvre in enumerate(case.event.manoeuvres):
        yield manoeuvre.quickest_stroke(jump_time(case, number) or None) / 3


def _caverns(case: Case) -> Iterator[tuple[str, float]]:
    """The travel times of reaches that store far more than their length's share, with their conduit's key.

    A cell that spans one keeps its inertia but loses that storage, and on two coarse grids alike.
    """
    for conduit in case.plant.conduits:
        stores = [reach.area * reach.length / reach.wave_speed**2 for reach in conduit.reaches]
        for reach, store in zip(conduit.reaches, stores, strict=True):
            crossing = reach.length / reach.wave_speed
            if store / sum(stores) > _NOTICEABLE + 2 * crossing / conduit.travel_time:
                yield conduit.key, crossing


def _changes(case: Case, coarser: Elastic, finer: Elastic) -> Iterator[tuple[tuple[str, str], _Error]]:
    """Each with its place and its name."""
    # A run that stops ends on whatever step it is at, so then only the time up to that counts.
    end = min(coarser.t[-1], finer.t[-1]) - (0.0 if finer.status == coarser.status == "ok" else coarser.dt)

    def change(before: Array, after: Array) -> float:
        first, second = (
            np.append(values[run.t < end], np.interp(end, run.t, values))
            for run, values in ((coarser, before), (finer, after))
        )
        return float(max(abs(first.max() - second.max()), abs(first.min() - second.min())))

    def of(
        place: str, name: str, metres: float, swing: float, share: float
    ) -> tuple[tuple[str, str], _Error]:
        return (place, name), _Error(metres, place, swing, share * swing)

    for name, tank in finer.tanks.items():
        other, swing = coarser.tanks[name], finer.measure_of(name)
        yield of(name, "level", max(map(change, other.levels, tank.levels)), swing, _LEVEL)
        swing = max(swing, float(np.ptp(tank.head)))
        yield of(name, "head", change(other.head, tank.head), swing, _HEAD)
        if not (echo := finer.echoes[name]).is_seen:
            yield of(name, "echo", echo.height, swing, _UNSEEN)
    least = min(map(finer.measure_of, finer.tanks))
    for key, heads in finer.turbine_heads.items():
        yield of(
            key, "head", change(coarser.turbine_heads[key], heads), max(float(np.ptp(heads)), least), _HEAD
        )
    for key, line in finer.pressure_lines.items() if finer.status == "ok" else ():
        swing = max(line.swing, least)
        conduit = next(each for each in case.plant.conduits if each.key == key)
        cell = conduit.length * finer.dt / conduit.travel_time
        yield of(key, "crown", _change_along(coarser.pressure_lines[key], line, 2 * cell), swing, _HEAD)
        yield of(key, "bend", _missed_at_a_bend(conduit, line, cell), swing, _HEAD)
        yield of(key, "end", _missed_at_an_end(case, conduit, finer, cell), swing, _HEAD)
        yield of(key, "point", max(finer.missed[key], _unseen_waves(case, key, finer.dt)), swing, _UNSEEN)


def _missed_at_a_bend(conduit: Tunnel, line: PressureLine, cell: float) -> float:
    """Away from the profile's corners, the pressure is least where the lowest line bends.

    That may be nearest to the same point on one grid after another.
    """
    pressures = line.lowest - line.crown
    if not conduit.profile or line.least.distance in conduit.profile.distances:
        return 0.0
    n = int(pressures.argmin())
    slopes = np.abs(np.diff(pressures) / np.diff(line.distance))[max(n - 1, 0) : n + 1]
    return float(slopes.min() * cell)


def _missed_at_an_end(case: Case, conduit: Tunnel, found: Elastic, cell: float) -> float:
    """A steep front keeps its whole height until just short of the free water that reverses it.

    The crown may be higher there than at the grid's nearest point. A jump's front is steep everywhere, and a
    shaft's echo is at a reservoir, until the steps are short enough to see it.
    """
    line, missed = found.pressure_lines[conduit.key], found.unresolved[conduit.key]
    has_jump = quickest_stroke(case, case.event.manoeuvres) < found.dt
    has_echo = not all(each.is_seen for each in found.echoes.values())
    for end, n, inward in ((conduit.source, 0, cell), (conduit.target, -1, -cell)):
        if has_jump or (has_echo and end in case.plant.levels):
            lowest = np.interp(line.distance[n] + inward, line.distance, line.lowest)
            missed = max(missed, float(line.least.pressure - (lowest - line.crown[n])))
    return missed


def _unseen_waves(case: Case, key: str, dt: float) -> float:
    """Those of a penstock that is too short for the grid: Michaud's rise, or Joukowsky's if that is less."""
    for group, flows in zip(case.plant.turbines, case.turbine_flows, strict=True):
        if (pipe := group.conduit) and pipe.key == key and pipe.travel_time < 2 * dt:
            seconds = max(flows.quickest_stroke() / 2, pipe.travel_time)
            return pipe.inertia / case.plant.gravity * flows.span / seconds
    return 0.0


def _change_along(coarser: PressureLine, finer: PressureLine, cell: float) -> float:
    """Of the least pressure; or how far another summit would pass it, if it changed as much again.

    Within a coarser `cell` of an end, that line only slopes up to the free water, and tells of no change.
    """
    changes = np.abs(finer.lowest - np.interp(finer.distance, coarser.distance, coarser.lowest))
    from_an_end = np.minimum(finer.distance - finer.distance[0], finer.distance[-1] - finer.distance)
    changes[(from_an_end > 0) & (from_an_end < cell)] = 0.0
    rival = finer.least.pressure - (finer.lowest - changes - finer.crown).min()
    return max(abs(finer.least.pressure - coarser.least.pressure), float(rival))
