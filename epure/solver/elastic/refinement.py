"""Runs the waves on finer and finer grids, until their extremes stand still."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.motion import STILL, Array
from epure.solver.elastic.grid import fitting_step
from epure.solver.elastic.machines import jump_time
from epure.solver.elastic.waves import Elastic, Waves
from epure.wording.cautions import Caution

# Of a swing: the change from one grid to the next that counts as none, in a level and in a head; and the most
# that does in a head that has plenty to spare.
_LEVEL, _HEAD, _SPARE_HEAD = 0.003, 0.005, 0.03
# Of a swing: a shaft's echo, or the point of a wave, that is not worth the steps to see.
_UNSEEN = 0.01
# Of the surge: how far the whole flow would take a level in one step.
_LEAP = 0.02
# Of what a conduit stores.
_NOTICEABLE = 0.02
# The first grid has at most so many steps and cells, and the last so many times more.
_FIRST_STEPS, _FIRST_CELLS, _FINEST = 20_000, 2000, 6


class _Change(NamedTuple):
    """Of an extreme, from one grid to the next. Its `place` is a tank's name, or a key."""

    metres: float
    place: str
    swing: float
    allowed: float


def solve_elastic(
    case: Case, within_walls: bool = True, spare: Callable[[Elastic], float] | None = None
) -> Elastic:
    """For as long as the case runs. Unless it stays `within_walls`, it goes on past floors and tops.

    Heads may take long to settle, so they are left rough where the caller has much to `spare`, and taken
    further where it has little.
    """
    duration, conduits = estimates.duration(case), case.plant.conduits
    least = max(duration / _FIRST_STEPS, sum(each.travel_time for each in conduits) / _FIRST_CELLS)

    def run(longest: float) -> Elastic:
        return Waves(case, fitting_step(conduits, longest), duration, within_walls).run()

    found = run(max(least, min(duration / 50, *_steps_needed(case))))
    while True:
        coarser, found = found, run(found.dt / 2)
        changes = list(_changes(coarser, found, spare(found) if spare else None))
        unsettled = [each for each in changes if each.metres > each.allowed + STILL]
        is_settled = not unsettled and coarser.status == found.status
        if is_settled or found.dt / 2 < least / _FINEST:
            break
    found.warnings.extend(_cautions(case, found))
    if not is_settled:
        found.warnings.append(
            Caution("grid_not_settled", dt=found.dt, change=max(unsettled or changes).metres)
        )
    share = max((each.metres / max(each.swing, STILL) for each in unsettled), default=0.0)
    return replace(found, grid_errors=_errors(found, changes), unsettled=share)


def _errors(found: Elastic, changes: Sequence[_Change]) -> dict[str, float]:
    """Steps that see an echo still blunt it, by more than a halving shows; and it runs along the conduits."""
    blunted = {
        name: min(echo.height, _UNSEEN * found.by_head().measure_of(name))
        for name, echo in found.echoes.items()
    }
    errors = {each.place: blunted.get(each.place, max(blunted.values())) for each in changes}
    for each in changes:
        errors[each.place] = max(errors[each.place], each.metres)
    return errors


def _cautions(case: Case, found: Elastic) -> Iterator[Caution]:
    if found.vapour:
        yield found.vapour.caution
    for number, lot in enumerate(case.plant.turbines):
        if seconds := jump_time(case, number):
            yield Caution("jump_eased", key=lot.setting_key, seconds=seconds)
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


def _changes(coarser: Elastic, finer: Elastic, spare: float | None) -> Iterator[_Change]:
    # A run that stops ends on whatever step it is at, so then only the time up to that counts.
    end = min(coarser.t[-1], finer.t[-1]) - (0.0 if finer.status == coarser.status == "ok" else coarser.dt)

    def change(before: Array, after: Array) -> float:
        first, second = (
            np.append(values[run.t < end], np.interp(end, run.t, values))
            for run, values in ((coarser, before), (finer, after))
        )
        return float(max(abs(first.max() - second.max()), abs(first.min() - second.min())))

    def overlooked(metres: float, place: str, swing: float) -> _Change:
        return _Change(metres, place, swing, max(_UNSEEN * swing, (spare or 0.0) / 2))

    def of_a_head(metres: float, place: str, swing: float) -> _Change:
        allowed = _HEAD * swing if spare is None else np.clip(spare / 4, _LEVEL * swing, _SPARE_HEAD * swing)
        return _Change(metres, place, swing, float(allowed))

    for name, tank in finer.tanks.items():
        other, swing = coarser.tanks[name], finer.measure_of(name)
        for before, after in zip(other.levels, tank.levels, strict=True):
            yield _Change(change(before, after), name, swing, _LEVEL * swing)
        swing = max(swing, float(np.ptp(tank.head)))
        yield of_a_head(change(other.head, tank.head), name, swing)
        if not (echo := finer.echoes[name]).is_seen:
            yield overlooked(echo.height, name, swing)
    least = min(map(finer.measure_of, finer.tanks))
    for key, heads in finer.turbine_heads.items():
        yield of_a_head(change(coarser.turbine_heads[key], heads), key, max(float(np.ptp(heads)), least))
    for key, line in finer.pressure_lines.items() if finer.status == "ok" else ():
        swing = max(float((line.highest - line.lowest).max()), least)
        yield of_a_head(abs(line.least.pressure - coarser.pressure_lines[key].least.pressure), key, swing)
        yield overlooked(finer.missed[key], key, swing)
