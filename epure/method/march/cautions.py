"""What the reader of a finished line should be warned about."""

from collections.abc import Iterator, Sequence

import numpy as np

from epure.case import Case, Site, estimates
from epure.case.elasticity import head_doubts
from epure.case.validation import in_tank
from epure.ending import further_extremes, is_over, swings_grow
from epure.geometry import round_down
from epure.method.march.fine import FineLine
from epure.method.march.line import BrokenLines
from epure.motion import STILL, Motion, TankMotion
from epure.wording.cautions import Caution, term

_LEAST_STEPS_PER_PERIOD = 15
_WIDEST_GAP = 0.15
_WELL_BEYOND = 0.02


def of_the_steps(
    line: BrokenLines, fine: FineLine, typed: Sequence[tuple[float, float]]
) -> Iterator[Caution]:
    """`typed` has the rows [from time, Δt] that were given, if any."""
    if typed and any(tank.swing > STILL for tank in fine.motion.tanks.values()) and is_too_coarse(line):
        period = estimates.shortest_period(line.case)
        longest = max(dt for start, dt in typed if start < line.strides[-1].until)
        shorter = f"{round_down(min(period / 50, longest / 2)):g}"
        yield Caution("step_too_long", dt=longest, period=period, shorter=shorter)
    if line.stop and line.stop.outcome != fine.motion.status:
        yield Caution("step_too_long--stops", time=line.strides[-1].until)


def of_the_ending(fine: FineLine) -> Iterator[Caution]:
    """Why its status is not "ok", and what its figures miss by ending when they do."""
    case, end = fine.case, fine.motion.t[-1]
    yield from _stopped(fine)
    if swings_grow(case, fine.later):
        yield Caution("swings_grow")
    if fine.lines.stop:
        return
    if fine.later.status == "collapsed":
        yield Caution("run_too_short--collapse", end=end, at=fine.later.t[-1])
    if end < case.event.end:
        yield Caution("run_too_short--manoeuvre", end=end, later=case.event.end)
    elif fine.motion.status == "ok" and fine.later is not fine.motion:
        missed = [in_tank(site, each) for site in case.sites for each in _missed(site, fine)]
        yield from missed
        if not missed and len(case.sites) > 1 and not is_over(case, fine.later):
            yield Caution("run_too_short--unsure", end=end, later=fine.later.t[-1])


def _stopped(fine: FineLine) -> Iterator[Caution]:
    if not (stop := fine.lines.stop):
        return
    time, sheet = fine.motion.t[-1], fine.lines.sheets.each[stop.sheet]
    if stop.outcome == "collapsed":
        yield Caution("collapsed", time=time)
        return
    well = sheet.site.tank.wells[stop.well]
    caution = Caution(
        stop.outcome, well=term(well.name), time=time, level=well.water_level(sheet.level.read(stop.y))
    )
    for each in fine.shortfalls:
        whose = term(each.well)
        if each.tank != sheet.site.tank.name:
            whose = Caution("term--well_of", well=whose, tank=each.tank)
        caution = Caution(f"shortfall--{each.limit}", caution=caution, **(each._asdict() | {"well": whose}))
    yield in_tank(sheet.site, caution)


def _missed(site: Site, fine: FineLine) -> Iterator[Caution]:
    motion, later = fine.motion.about(site.tank.name), fine.later.about(site.tank.name)
    end, when = motion.t[-1], term("the last extreme" if motion.turns else "the first peak or trough")
    # A run with no duration has been made long enough.
    further = list(further_extremes(site, motion, later)) if fine.case.event.duration else []
    for verb in ("rise", "fall"):
        for what, _, level, at in [each for each in further if each.verb == verb][:1]:
            yield Caution(
                "run_too_short", end=end, when=when, what=term(what), verb=term(verb), level=level, at=at
            )
    if site.tank.name in fine.spilling_on:
        when = term("while the weir still runs" if motion.free_from == end else "before the last spill")
        yield Caution("run_too_short--spill", end=end, when=when, volume=later.spilled_volume)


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
