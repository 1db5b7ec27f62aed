"""What would follow the end of a line: past its last instant, or past the floor or top that stopped it."""

from contextlib import suppress
from typing import NamedTuple

from epure.case import Case, estimates
from epure.errors import InputError
from epure.method.march.line import BrokenLine
from epure.method.march.pace import carried_on
from epure.motion import STILL, Motion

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


def sequel(line: BrokenLine, motion: Motion) -> Motion | None:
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
            line = carried_on(line, motion.t[-1] + period)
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


def cut_short(case: Case, motion: Motion, later: Motion) -> list[str]:
    """Warnings about all that the run's figures miss by ending when they do."""
    ending, found = f"the run ends at {motion.t[-1]:g} s,", []
    wells = zip(case.plant.wells, motion.well_extremes, later.well_extremes, strict=True)
    pairs = [(f"{well.name}'s level", now, then) for well, now, then in wells][::-1]
    pairs.append(("head under the tank", motion.head_extremes, later.head_extremes))
    for sense, verb, index in ((1, "rise", 0), (-1, "fall", 2)):
        passed = [
            f"the {name} goes on to {verb} to {then[index]:.3f} m at {then[index + 1]:.4g} s"
            for name, now, then in pairs
            if sense * (then[index] - now[index]) > _FURTHER * later.swing
        ]
        when = "before the last extreme" if motion.turns else "before the first peak or trough"
        found += [f"{ending} {when}: {words}; lengthen run.duration" for words in passed[:1]]
    if later.status == "collapsed":
        found.append(f"{ending} before the power collapses at {later.t[-1]:.4g} s; lengthen run.duration")
    if later.spilled_volume > (1 + _MORE_SPILL) * motion.spilled_volume + STILL:
        when = (
            "while the weir still runs"
            if motion.free_from == motion.t[-1]
            else "before the weir's last spill"
        )
        found.append(
            f"{ending} {when}: the volume spilled goes on to at least {later.spilled_volume:.5g} m³;"
            " lengthen run.duration"
        )
    return found
