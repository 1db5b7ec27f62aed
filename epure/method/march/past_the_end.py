"""What would follow the end of a line: past its last instant, or past the floor or top that stopped it."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from epure.case import Case, Site, estimates
from epure.case.stability import is_fed
from epure.case.validation import in_tank
from epure.errors import InputError
from epure.method.march.line import BrokenLines
from epure.method.march.pace import carried_on
from epure.motion import STILL, Motion
from epure.wording.cautions import Caution, term

# How far past its end a line is followed: in its longest period, and in its shortest.
_MOST_PERIODS = 8, 80
# A later extreme counts if it goes further by this share of the swing; a later spill, of the spill.
_FURTHER, _MORE_SPILL = 0.002, 0.002
# Several tanks swing freely for so many periods before it is asked how far they may yet go.
_FREE_PERIODS = 1.25


class Shortfall(NamedTuple):
    """By how many `metres` a well's "top" or "bottom" falls short of the `level` reached `at` a time."""

    well: str
    limit: str
    metres: float
    level: float
    at: float
    tank: str


def has_swung_out(case: Case, motion: Motion) -> bool:
    """Whether no later swing can go further, unless a governor feeds it. Losses only take energy away.

    One tank need only have swung freely both ways. Several pass their energy to and fro, so each must have
    been as far as all the modes of the plant together could still take it.
    """
    if len(case.sites) == 1:
        return len(motion.free_turns) > 1
    tanks, modes = list(motion.tanks.values()), estimates.modes(case)
    if motion.t[-1] < max(tank.free_from for tank in tanks) + _FREE_PERIODS * modes.periods[0]:
        return False
    now, most, least = np.array(
        [
            [
                sum(
                    well.volume(float(pick(heads)))
                    for well, heads in zip(site.tank.wells, tank.well_heads, strict=True)
                )
                - site.tank.volume(site.rest_head)
                for site, tank in zip(case.sites, tanks, strict=True)
            ]
            for pick in (lambda heads: heads[-1], np.max, np.min)
        ]
    )
    reach = modes.reach(now[:, None], np.array([tank.inflow[-1:] for tank in tanks]))[:, 0]
    swings = motion.by_head()
    slack = [
        _FURTHER / 2 * swings.measure_of(site.tank.name) * estimates.mean_area(site) for site in case.sites
    ]
    return bool((reach - slack <= np.minimum(most, -least)).all())


def carried_past_the_end(line: BrokenLines, motion: Motion) -> Motion | None:
    """The motion carried on until it has swung out; None if it already has, or never will."""
    case = line.case
    periods = estimates.modes(case).periods
    further = min(_MOST_PERIODS[0] * periods[0], _MOST_PERIODS[1] * periods[-1])
    period, latest = min(periods[0], further), estimates.duration(case) + further
    if motion.status == "collapsed":
        return None
    is_still = not any(each.span for each in case.event.manoeuvres) or all(
        tank.swing <= STILL for tank in motion.tanks.values()
    )
    has_no_end = is_still or motion.t[-1] < case.event.end or (len(case.sites) > 1 and is_fed(case))
    if not line.stop and (has_no_end or has_swung_out(case, motion)):
        return None
    # A plant too stiff to follow further keeps what has been drawn.
    with suppress(InputError):
        while motion.t[-1] < latest and not has_swung_out(case, motion):
            line = carried_on(line, float(motion.t[-1]) + period)
            motion = line.read()
            if line.stop:
                break
    return motion


def shortfalls(case: Case, later: Motion) -> list[Shortfall]:
    found = []
    for name, tank in case.plant.tank_named.items():
        wells = [well.water for well in tank.wells[::-1]]
        for well, (high, high_at, low, low_at) in zip(
            wells, later.tanks[name].well_extremes[::-1], strict=True
        ):
            if high > well.top:
                found.append(Shortfall(well.name, "top", high - well.top, high, high_at, name))
            if low < well.bottom:
                found.append(Shortfall(well.name, "bottom", well.bottom - low, low, low_at, name))
    return found


def cut_short(case: Case, motion: Motion, later: Motion) -> list[Caution]:
    """Warnings about all that the run's figures miss by ending when they do."""
    found = [
        in_tank(site, caution)
        for site in case.sites
        for caution in _missed(site, motion.about(site.tank.name), later.about(site.tank.name))
    ]
    if later.status == "collapsed":
        found.append(Caution("run_too_short--collapse", end=motion.t[-1], at=later.t[-1]))
    if not found and len(case.sites) > 1 and not has_swung_out(case, later):
        found.append(Caution("run_too_short--unsure", end=motion.t[-1], later=later.t[-1]))
    return found


def _missed(site: Site, motion: Motion, later: Motion) -> list[Caution]:
    end, found = motion.t[-1], []
    wells = zip(site.tank.wells, motion.well_extremes, later.well_extremes, strict=True)
    pairs = [(f"{well.name} level", now, then) for well, now, then in wells][::-1]
    pairs.append(("head under the tank", motion.head_extremes, later.head_extremes))
    when = term("the last extreme" if motion.turns else "the first peak or trough")
    for sense, verb, index in ((1, "rise", 0), (-1, "fall", 2)):
        for name, now, then in pairs:
            if sense * (then[index] - now[index]) > _FURTHER * later.measure_of(later.name):
                goes = {"what": term(name), "verb": term(verb), "level": then[index], "at": then[index + 1]}
                found.append(Caution("run_too_short", end=end, when=when, **goes))
                break
    if later.spilled_volume > (1 + _MORE_SPILL) * motion.spilled_volume + STILL:
        when = term("while the weir still runs" if motion.free_from == end else "before the last spill")
        found.append(Caution("run_too_short--spill", end=end, when=when, volume=later.spilled_volume))
    return found
