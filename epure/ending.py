"""When a motion is over: whether its extremes are past, and whether its swings die away."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from epure.case import Case, Site, estimates
from epure.case.stability import governing, is_fed
from epure.errors import InputError
from epure.motion import STILL, Extremes, Motion, TankMotion, Turn

# A later extreme counts if it goes further by this share of the swing.
FURTHER = 0.002
# As shares of the swing: so near to its last steady state, a tank is at rest; and so much wider, it grows.
_AT_REST, _GROWTH = 0.001, 0.001
# Swings that change by less are followed for so many turns, and then grow if they are any wider at all.
_PATIENCE = 17
# Several tanks swing freely for so many periods before it is asked how far they may yet go.
_FREE_PERIODS = 1.25
# How far a motion is followed past its end, in its longest period and in its shortest: for a glance at what
# is missed; and to find how long a run must be, for a lone tank and for each of twenty.
_GLANCE, _LONE_TANK, _TWENTY_TANKS = (8, 80), (150, math.inf), (40, 60)


class Shortfall(NamedTuple):
    """By how many `metres` a well's "top" or "bottom" falls short of the `level` reached `at` a time."""

    well: str
    limit: str
    metres: float
    level: float
    at: float
    tank: str


def followed(case: Case, motion: Motion, carried_on_to: Callable[[float], Motion]) -> Motion:
    """The motion as it would go on between walls that are prolonged, until its extremes are past.

    Swings that grow have no last extreme, and are only followed to see whether they soon reach a wall.
    """
    periods, end = case.modes.periods, estimates.duration(case)

    def latest(longest: float, shortest: float) -> float:
        return end + min(longest * periods[0], shortest * periods[-1])

    if motion.status == "ok" and (_is_still(case, motion) or motion.t[-1] < case.event.end):
        return motion
    limit, stretch = latest(*_GLANCE), periods[0]
    if motion.status == "ok" and not case.event.duration:
        longest, shortest = _TWENTY_TANKS if case.sites[1:] else _LONE_TANK
        limit = latest(longest, shortest * 20 / len(case.sites))
    while motion.status != "collapsed" and motion.t[-1] < limit:
        if swings_grow(case, motion):
            if shortfalls(case, motion) or motion.t[-1] >= latest(*_GLANCE):
                break
        elif is_over(case, motion):
            break
        try:
            motion = carried_on_to(min(float(motion.t[-1]) + stretch, limit))
        except InputError:
            # A plant too stiff to follow further keeps what is known.
            break
        stretch *= 1.5
    return motion


def lengthened(case: Case, motion: Motion, later: Motion) -> Case | None:
    """The case with a run that reaches the `later` extremes, if it needs one and has no duration."""
    if case.event.duration or motion.status not in ("ok", "unstable") or later is motion:
        return None
    times = [each.at for each in shortfalls(case, later)]
    if swings_grow(case, later):
        return case.followed_until(max(times)) if times else None
    if later.status == "collapsed":
        times.append(float(later.t[-1]))
    elif not (case.sites[1:] or is_over(case, later) or sum(t.t > case.event.end for t in later.turns) > 1):
        raise InputError(
            f"the level has not settled after {later.t[-1]:.3g} s, so its extremes are not known; check the"
            " losses and the throttle, or give run.duration to see the motion until then"
        )
    for site in case.sites:
        now, then = motion.about(site.tank.name), later.about(site.tank.name)
        times += [beyond.at for beyond in further_extremes(site, now, then)]
        if spills_more(now, then) and not spills_for_ever(site):
            times.append(then.free_from)
    return case.followed_until(max(times)) if times else None


def is_over(case: Case, motion: Motion) -> bool:
    """Whether no later swing can go further, unless a governor feeds it."""
    tanks = zip(case.sites, motion.by_head().tanks.values(), strict=True)
    return _has_swung_out(case, motion) or all(_is_at_rest(case, site, tank) for site, tank in tanks)


def swings_grow(case: Case, motion: Motion) -> bool:
    """Only a governor can feed them. Where it feeds small swings, they must be seen to shrink.

    With several tanks, swings pass from one to another, and two in a row tell nothing.
    """
    if not case.is_governed or _is_still(case, motion):
        return False
    if len(case.sites) > 1:
        return is_fed(case)
    if len(turns := _telling_turns(case, motion)) < 3:
        return False
    if is_fed(case):
        return _widening(turns[-3:]) > -_GROWTH * motion.swing
    # Wide swings may grow where small ones would not, and at first very slowly.
    is_long = len(turns) >= _PATIENCE and any(governing(case))
    return _widening(turns) > (0.0 if is_long else _GROWTH * motion.swing)


def _telling_turns(case: Case, motion: Motion) -> list[Turn]:
    """A riser may stunt the first, which then tells nothing."""
    return _last_turns(case, motion)[bool(case.site.tank.riser) :]


def _widening(turns: list[Turn]) -> float:
    """How much further the last has gone than the first of its kind."""
    first, last = next(turn for turn in turns if turn.kind == turns[-1].kind), turns[-1]
    return (last.level - first.level) * (1 if last.kind == "peak" else -1)


def shortfalls(case: Case, later: Motion) -> list[Shortfall]:
    found = []
    for name, tank in case.plant.tank_named.items():
        wells = [well.water for well in tank.wells[::-1]]
        for well, (high, high_at, low, low_at) in zip(
            wells, later.tanks[name].well_extremes[::-1], strict=True
        ):
            if high > well.top + STILL:
                found.append(Shortfall(well.name, "top", high - well.top, high, high_at, name))
            if low < well.bottom - STILL:
                found.append(Shortfall(well.name, "bottom", well.bottom - low, low, low_at, name))
    return found


class Beyond(NamedTuple):
    """`what` goes on to "rise" or to "fall" to a `level`, which it reaches `at` a time."""

    what: str
    verb: str
    level: float
    at: float


def further_extremes(site: Site, motion: Motion, later: Motion) -> Iterator[Beyond]:
    """Those of one tank, which is the main one of both motions. Its main well comes first."""
    names = [f"{well.name} level" for well in site.tank.wells[::-1]]
    if not site.tank.has_section:
        names, motion, later = ["head in the vessel"], motion.by_head(), later.by_head()

    def extremes(each: Motion) -> list[Extremes]:
        return [*each.well_extremes[::-1], each.head_extremes]

    least = FURTHER * later.measure_of(later.name)
    for what, now, then in zip(
        [*names, "head under the tank"], extremes(motion), extremes(later), strict=True
    ):
        if then.max > now.max + least:
            yield Beyond(what, "rise", then.max, then.max_at)
        if then.min < now.min - least:
            yield Beyond(what, "fall", then.min, then.min_at)


def spills_more(motion: TankMotion, later: TankMotion) -> bool:
    return later.spilled_volume > (1 + FURTHER) * motion.spilled_volume + STILL


def _last_turns(case: Case, motion: Motion) -> list[Turn]:
    """A lone tank's free ones. With no friction it may lick a crest for ever, which counts as no spill."""
    tank, recent = case.site.tank, motion.t >= motion.t[-1] - 1.5 * estimates.period(case)
    overs = [motion.levels[tank.wells.index(well)][recent].max() - crest.level for crest, well in tank.crests]
    if 0 < max(overs, default=0.0) < FURTHER * motion.swing and not spills_at_rest(case.site):
        return [turn for turn in motion.turns if turn.t > case.event.end]
    return motion.free_turns


def _is_still(case: Case, motion: Motion) -> bool:
    is_steady = not any(each.span for each in case.event.manoeuvres) and not case.site.departure
    return is_steady or all(tank.swing <= STILL for tank in motion.tanks.values())


def spills_at_rest(site: Site) -> bool:
    """A crest below the last steady level runs for ever."""
    return any(crest.level < site.rest_head + site.tank.steady_rise - 1e-6 for crest, _ in site.tank.crests)


def spills_for_ever(site: Site) -> bool:
    """With no loss anywhere, only the crest damps the swings, and each of them comes back to lick it."""
    plant = site.plant
    has_loss = any(each.resistance for each in plant.tunnels) or any(tank.throttle for tank in plant.tanks)
    return spills_at_rest(site) or not has_loss


def _is_at_rest(case: Case, site: Site, tank: TankMotion) -> bool:
    least = _AT_REST * max(tank.swing, 0.02 * estimates.level_size(case))
    if tank.t[-1] < case.event.end:
        return False
    if any(map(spills_at_rest, case.sites)):
        # The steady states allow for no spill, so it must be seen to stand still.
        since = tank.t[-1] - estimates.period(case)
        return since >= case.event.end and all(np.ptp(z[tank.t >= since]) < least / 2 for z in tank.levels)
    rest = site.rest_head + site.tank.steady_rise
    surge = abs(tank.inflow[-1]) / math.sqrt(site.alpha * site.tank.well.area(rest))
    return bool(abs(tank.level[-1] - rest) + surge < least)


def _has_swung_out(case: Case, motion: Motion) -> bool:
    """Losses only take energy away, so one tank need only have swung freely both ways.

    It takes one more turn behind a riser; and under a governor, as many as show which way the swings go.
    Several tanks pass their energy to and fro, so each must have been as far as all the modes of the plant
    together could still take it.
    """
    if len(case.sites) == 1:
        turns = _telling_turns(case, motion)
        if len(turns) < (3 if case.is_governed else 2):
            return False
        is_plain = not any(governing(case)) or abs(_widening(turns)) > _GROWTH * motion.swing
        return is_plain or len(turns) >= _PATIENCE
    tanks, modes = list(motion.tanks.values()), case.modes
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
    slack = [FURTHER / 2 * swings.measure_of(site.tank.name) * site.mean_area for site in case.sites]
    return bool((reach - slack <= np.minimum(most, -least)).all())
