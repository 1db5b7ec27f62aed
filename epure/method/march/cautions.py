"""What the reader of a finished line should be warned about."""

import numpy as np

from epure.case import estimates
from epure.case.validation import doubts
from epure.geometry import round_down
from epure.method.march.line import BrokenLine
from epure.method.march.sequel import Shortfall
from epure.motion import STILL, Motion

_LEAST_STEPS_PER_PERIOD = 15
_WIDEST_GAP = 0.15


def cautions(line: BrokenLine, motion: Motion, given_steps: bool, short: list[Shortfall]) -> list[str]:
    case = line.case
    found, period = doubts(case), estimates.period(case)
    if given_steps and motion.swing > STILL and is_too_coarse(line):
        longest = max(step.dt for step in line.steps)
        found.append(
            f"Δt = {longest:g} s is too long for this motion, whose period is about {period:.3g} s;"
            f" try --dt {round_down(min(period / 50, longest / 2)):g} or --dt auto"
        )
    end = motion.t[-1]
    if line.stop:
        found += stopped(line, short)
    elif end < case.manoeuvre.end:
        found.append(
            f"the run ends at {end:g} s, before the manoeuvre does ({case.manoeuvre.end:g} s);"
            " lengthen run.duration"
        )
    swings = np.abs(np.diff([turn.level for turn in motion.free_turns]))
    if (
        case.plant.turbines.kind == "power"
        and not line.stop
        and len(swings) > 1
        and swings[-1] > 1.01 * swings[-2]
    ):
        found.append("the swings still grow at the end of the run, so later levels will go further")
    return found


def stopped(line: BrokenLine, short: list[Shortfall]) -> list[str]:
    if not (stop := line.stop):
        return []
    if stop.outcome == "collapsed":
        return [f"no flow can give the power at t = {line.steps[-1].until:.4g} s; the line stops there"]
    own = line.case.plant.wells[stop.well]
    well, level = own.name, own.water_level(line.sheet.level.read(stop.y))
    return [
        f"the {well} {stop.outcome} at t = {line.steps[-1].until:.4g} s, at level {level:.3f} m;"
        " the line stops there"
        + "".join(
            f". With its walls prolonged, the {s.well} would reach {s.level:.3f} m at {s.at:.4g} s:"
            f" its {s.limit} is {s.metres:.3f} m too {'low' if s.limit == 'top' else 'high'}"
            for s in short
        )
    ]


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
