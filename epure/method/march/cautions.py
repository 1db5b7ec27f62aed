"""What the reader of a finished line should be warned about."""

import numpy as np

from epure.case import estimates
from epure.case.validation import doubts
from epure.geometry import round_down
from epure.method.march.line import BrokenLine
from epure.method.march.past_the_end import Shortfall
from epure.motion import STILL, Motion
from epure.wording.cautions import Caution, term

_LEAST_STEPS_PER_PERIOD = 15
_WIDEST_GAP = 0.15


def cautions(line: BrokenLine, motion: Motion, given_steps: bool, short: list[Shortfall]) -> list[Caution]:
    case = line.case
    found, period = doubts(case), estimates.period(case)
    if given_steps and motion.swing > STILL and is_too_coarse(line):
        longest = max(step.dt for step in line.steps)
        shorter = f"{round_down(min(period / 50, longest / 2)):g}"
        found.append(Caution("step_too_long", dt=longest, period=period, shorter=shorter))
    end = motion.t[-1]
    if line.stop:
        found += stopped(line, short)
    elif end < case.manoeuvre.end:
        found.append(Caution("run_too_short--manoeuvre", end=end, later=case.manoeuvre.end))
    swings = np.abs(np.diff([turn.level for turn in motion.free_turns]))
    if (
        case.plant.turbines.kind == "power"
        and not line.stop
        and len(swings) > 1
        and swings[-1] > 1.01 * swings[-2]
    ):
        found.append(Caution("swings_grow"))
    return found


def stopped(line: BrokenLine, short: list[Shortfall]) -> list[Caution]:
    if not (stop := line.stop):
        return []
    time = line.steps[-1].until
    if stop.outcome == "collapsed":
        return [Caution("collapsed", time=time)]
    well = line.case.plant.wells[stop.well]
    caution = Caution(
        stop.outcome, well=term(well.name), time=time, level=well.water_level(line.sheet.level.read(stop.y))
    )
    for each in short:
        caution = Caution(
            f"shortfall--{each.limit}", caution=caution, **(each._asdict() | {"well": term(each.well)})
        )
    return [caution]


def is_too_coarse(line: BrokenLine) -> bool:
    """Few steps to a period, or a wide gap BB′. A line that rides on a weir may take long steps."""
    longest = max((step.dt for step in line.steps if not step.final.filling.spilled), default=0.0)
    if longest * _LEAST_STEPS_PER_PERIOD > estimates.period(line.case):
        return True
    width, height = np.ptp([(state.point.x, state.point.y) for state in line.states], axis=0)
    pairs = [(step.first.end.point, step.end.point) for step in line.steps if step.first]
    return any(
        abs(a.x - b.x) > _WIDEST_GAP * width or abs(a.y - b.y) > _WIDEST_GAP * height for a, b in pairs
    )
