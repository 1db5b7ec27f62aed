"""What the reader of a finished line should be warned about."""

from collections.abc import Iterator

import numpy as np

from epure.case import Case, Site, estimates
from epure.case.elasticity import head_doubts
from epure.case.stability import is_fed
from epure.case.validation import doubts, in_tank
from epure.geometry import round_down
from epure.method.march.line import BrokenLines
from epure.method.march.past_the_end import Shortfall
from epure.motion import STILL, Motion, TankMotion
from epure.wording.cautions import Caution, term

_LEAST_STEPS_PER_PERIOD = 15
_WIDEST_GAP = 0.15
_WELL_BEYOND = 0.02


def cautions(line: BrokenLines, motion: Motion, given_steps: bool, short: list[Shortfall]) -> list[Caution]:
    case = line.case
    found, period = doubts(case), estimates.shortest_period(case)
    if given_steps and any(tank.swing > STILL for tank in motion.tanks.values()) and is_too_coarse(line):
        longest = max(stride.dt for stride in line.strides)
        shorter = f"{round_down(min(period / 50, longest / 2)):g}"
        found.append(Caution("step_too_long", dt=longest, period=period, shorter=shorter))
    end = motion.t[-1]
    if line.stop:
        found += stopped(line, short)
    elif end < case.event.end:
        found.append(Caution("run_too_short--manoeuvre", end=end, later=case.event.end))
    if case.is_governed and not line.stop and _grows(case, motion):
        found.append(Caution("swings_grow"))
    return found


def doubtful_heads(case: Case, motion: Motion) -> Iterator[Caution]:
    for site, tank in zip(case.sites, motion.tanks.values(), strict=True):
        doubtful = head_doubts(site, tank.head_extremes.max, _is_set_by_throttle(site, tank, case.event.end))
        yield from (in_tank(site, each) for each in doubtful)


def _is_set_by_throttle(site: Site, tank: TankMotion, manoeuvres_end: float) -> bool:
    """Whether an extreme of the head comes in a manoeuvre, well beyond any that the well gives."""
    (high, high_at, low, low_at), well = tank.head_extremes, tank.well_heads[0]
    beyond = (high - well.max(), high_at), (well.min() - low, low_at)
    return bool(site.tank.orifice) and any(
        by > _WELL_BEYOND * (high - low) and at <= manoeuvres_end for by, at in beyond
    )


def _grows(case: Case, motion: Motion) -> bool:
    """With several tanks, swings pass from one to another, and two in a row tell nothing."""
    if len(motion.tanks) > 1:
        return motion.swing > STILL and is_fed(case)
    swings = np.abs(np.diff([turn.level for turn in motion.free_turns]))
    return bool(len(swings) > 1 and swings[-1] > 1.01 * swings[-2])


def stopped(line: BrokenLines, short: list[Shortfall]) -> list[Caution]:
    if not (stop := line.stop):
        return []
    time, sheet = line.strides[-1].until, line.sheets.each[stop.sheet]
    if stop.outcome == "collapsed":
        return [Caution("collapsed", time=time)]
    well = sheet.site.tank.wells[stop.well]
    caution = Caution(
        stop.outcome, well=term(well.name), time=time, level=well.water_level(sheet.level.read(stop.y))
    )
    for each in short:
        whose = term(each.well)
        if each.tank != sheet.site.tank.name:
            whose = Caution("term--well_of", well=whose, tank=each.tank)
        caution = Caution(f"shortfall--{each.limit}", caution=caution, **(each._asdict() | {"well": whose}))
    return [in_tank(sheet.site, caution)]


def is_too_coarse(line: BrokenLines) -> bool:
    """Few steps to a period, or a wide gap BB′. A line that rides on a weir may take long steps."""
    dry = (stride.dt for stride in line.strides if not any(step.final.filling.spilled for step in stride))
    if max(dry, default=0.0) * _LEAST_STEPS_PER_PERIOD > estimates.shortest_period(line.case):
        return True
    sizes = [np.ptp([(state.point.x, state.point.y) for state in each.states], axis=0) for each in line.each]
    width, height = np.max(sizes, axis=0)
    pairs = [
        (step.first.end.point, step.end.point) for stride in line.strides for step in stride if step.first
    ]
    return any(
        abs(a.x - b.x) > _WIDEST_GAP * width or abs(a.y - b.y) > _WIDEST_GAP * height for a, b in pairs
    )
