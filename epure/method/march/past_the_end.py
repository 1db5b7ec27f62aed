"""What would follow the end of a line: past its last instant, or past the floor or top that stopped it."""

from contextlib import suppress
from typing import NamedTuple

from epure.case import Case, estimates
from epure.errors import InputError
from epure.method.march.line import BrokenLine
from epure.method.march.pace import carried_on
from epure.motion import STILL, Motion
from epure.wording.cautions import Caution, term

_MOST_PERIODS = 8
# A later extreme counts if it goes further by this share of the swing; a later spill, of the spill.
_FURTHER, _MORE_SPILL = 0.002, 0.002


class Shortfall(NamedTuple):
    """By how many `metres` a well's "top" or "bottom" falls short of the `level` reached `at` a time."""

    well: str
    limit: str
    metres: float
    level: float
    at: float


def carried_past_the_end(line: BrokenLine, motion: Motion) -> Motion | None:
    """The motion carried on until it has swung freely both ways; None if it already has.

    Losses only take energy away, so no later swing can go further, unless a governor feeds it.
    """
    case = line.case
    period, duration = estimates.period(case), estimates.duration(case)
    unfinished = motion.t[-1] < case.manoeuvre.end
    if motion.status == "collapsed":
        return None
    if not line.stop and (len(motion.free_turns) > 1 or motion.swing <= STILL or unfinished):
        return None
    # A plant too stiff to follow further keeps what has been drawn.
    with suppress(InputError):
        while motion.t[-1] < duration + _MOST_PERIODS * period and len(motion.free_turns) < 2:
            line = carried_on(line, float(motion.t[-1]) + period)
            motion = line.read()
            if line.stop:
                break
    return motion


def shortfalls(case: Case, later: Motion) -> list[Shortfall]:
    found = []
    for well, extremes in zip(
        [well.water for well in case.plant.wells[::-1]], later.well_extremes[::-1], strict=True
    ):
        if extremes.max > well.top:
            found.append(Shortfall(well.name, "top", extremes.max - well.top, extremes.max, extremes.max_at))
        if extremes.min < well.bottom:
            found.append(
                Shortfall(well.name, "bottom", well.bottom - extremes.min, extremes.min, extremes.min_at)
            )
    return found


def cut_short(case: Case, motion: Motion, later: Motion) -> list[Caution]:
    """Warnings about all that the run's figures miss by ending when they do."""
    end, found = motion.t[-1], []
    wells = zip(case.plant.wells, motion.well_extremes, later.well_extremes, strict=True)
    pairs = [(f"{well.name} level", now, then) for well, now, then in wells][::-1]
    pairs.append(("head under the tank", motion.head_extremes, later.head_extremes))
    when = term("the last extreme" if motion.turns else "the first peak or trough")
    for sense, verb, index in ((1, "rise", 0), (-1, "fall", 2)):
        for name, now, then in pairs:
            if sense * (then[index] - now[index]) > _FURTHER * later.swing:
                goes = {"what": term(name), "verb": term(verb), "level": then[index], "at": then[index + 1]}
                found.append(Caution("run_too_short", end=end, when=when, **goes))
                break
    if later.status == "collapsed":
        found.append(Caution("run_too_short--collapse", end=end, at=later.t[-1]))
    if later.spilled_volume > (1 + _MORE_SPILL) * motion.spilled_volume + STILL:
        when = term("while the weir still runs" if motion.free_from == end else "before the last spill")
        found.append(Caution("run_too_short--spill", end=end, when=when, volume=later.spilled_volume))
    return found
