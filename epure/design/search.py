"""The search for the worst histories. The scout goes over a grid of each family, then climbs its hills."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epure.design.conditions import Conditions
from epure.design.extremes import FOLLOWS, Aim
from epure.design.families import Family, History
from epure.design.scout.lines import scouted, scouted_aims
from epure.design.space import INSTANT, LEVEL, LOSSES, START, Space, periods_of
from epure.errors import InputError
from epure.motion import Array
from epure.progress import Progress

_HILLS, _SLANTS = 3, 6
# All climb for so many rounds. Those near the best go on while they still gain a share of the swing.
_ROUNDS, _MOST_ROUNDS, _WORTH_A_ROUND = 4, 12, 5e-5
# The survey takes about as long as so many rounds.
_SURVEY = 3
# As shares of its reach, how far a climber tries. A round of many tries takes little longer than one of few.
_STRIDES = (1, 0.55, 0.25)
# The worst instant moves with the first flow, along a ridge too narrow for any one slant to follow.
_PATCH = np.array(
    [(0, 0, start, instant) for start in (-1, -0.4, 0.4, 1) for instant in np.linspace(-2, 2, 21)]
)
# As shares of the swing. A hill so far below the best may yet be the highest, before it is climbed and after.
_HOPEFUL, _RIVAL = 0.08, 0.003
# Two instants that are as bad to within the first share need not both be constructed. At a corner the second
# will do; and a second manoeuvre that adds no more is idle.
_ALIKE, _IDLE = 1e-4, 1e-3


class Lead(NamedTuple):
    """A history to construct. It may be the worst for some `aims`, and its extremes are `over` by a time.

    One that `is_usual` starts from the usual flow, at a corner of the ranges; it is listed whatever it gives.
    """

    history: History
    aims: list[Aim]
    over: float
    is_usual: bool


class Sweep(NamedTuple):
    """The extremes that follow a second manoeuvre, for each of the `instants` at which it was tried."""

    instants: Array
    extremes: dict[Aim, Array]


@dataclass
class _Climber:
    """It stands on a `point`, where the scout found the `worst` of each aim, and looks so far around.

    Its `gain` is that of the last round, and a part of those before.
    """

    space: Space
    aim: Aim
    point: Array
    worst: dict[Aim, float]
    over: float
    is_usual: bool
    at_last_instant: float
    reach: float = 0.6
    gain: float = 0.0

    @property
    def height(self) -> float:
        return self.worst[self.aim]

    def is_idle(self, swings: dict[Aim, float]) -> bool:
        """Whether it is as bad to let the first manoeuvre have its way."""
        return bool(self.height < self.at_last_instant + _IDLE * swings[self.aim])

    def is_akin_to(self, other: "_Climber") -> bool:
        at_one_corner = all(other.point[:START] == self.point[:START])
        return other.space is self.space and (at_one_corner or not self.is_usual)

    def around(self, slants: Array) -> Array:
        """Along each axis, and aslant for the sake of ridges. At a corner, only the instant is free."""
        ways = np.eye(4)[[INSTANT]] if self.is_usual else np.vstack([np.eye(4), slants])
        steps = np.vstack([stride * ways for stride in _STRIDES])
        moves = np.vstack([steps, -steps, *([] if self.is_usual else [_PATCH])])
        points = np.clip(self.point + self.reach * moves, 0, np.array(self.space.shape) - 1)
        return np.unique(points, axis=0)


def leads(conditions: Conditions, families: Sequence[Family], usual: bool, progress: Progress) -> list[Lead]:
    """The worst of all; and the `usual` ones too, if they are asked for."""
    spaces = _spaces(conditions, families)
    surveys = scouted(conditions, [space.party(space.grid) for space in spaces])
    climbers = [
        climber
        for space, survey in zip(spaces, surveys, strict=True)
        for climber in _set_down(space, _by_aim(space, survey.worst), survey.over)
        if usual or not climber.is_usual
    ]
    swings = _swings(conditions, np.hstack([survey.worst for survey in surveys]))
    climbers = _near_the_best(climbers, _HOPEFUL, swings)
    free = [each for each in climbers if not each.is_usual or each.space.family.is_combined]
    chance = np.random.default_rng(0)
    for done in range(_ROUNDS):
        progress((_SURVEY + done) / (_SURVEY + _ROUNDS))
        _climb(conditions, free, chance)
    for _ in range(_MOST_ROUNDS - _ROUNDS):
        rivals = [each for each in _near_the_best(free, _RIVAL, swings) if not each.is_usual]
        _climb(conditions, [each for each in rivals if each.gain > _WORTH_A_ROUND * swings[each.aim]], chance)
    return list(_merged(_near_the_best(climbers, _RIVAL, swings), swings))


def sweep(conditions: Conditions, history: History) -> Sweep:
    """Every instant, with the level, the losses and the first flow of this history."""
    (space,) = _spaces(conditions, [history.family])
    places = np.outer(np.arange(0, space.shape[INSTANT] - 1, 0.5), np.eye(4)[INSTANT])
    party = space.party(places, like=history)
    (found,) = scouted(conditions, [party])
    extremes = {aim: aim.sense * row for aim, row in _by_aim(space, found.worst).items()}
    risers = {
        Aim(aim.place, "riser_min"): row for aim, row in extremes.items() if aim.name == FOLLOWS["riser_min"]
    }
    return Sweep(party.instants, extremes | risers)


def _spaces(conditions: Conditions, families: Sequence[Family]) -> list[Space]:
    """One whole cycle holds every state that a first manoeuvre leads to, each at its widest."""
    periods = {family: periods_of(conditions, family.alone()) for family in families}
    firsts = {f: Space(conditions, f.alone(), periods[f], 0.0) for f in families if f.is_combined}
    parties = [space.party(space.grid) for space in firsts.values()]
    horizons = {
        family: float((found.over - family.first_ends(party.starts)).max())
        for family, party, found in zip(firsts, parties, scouted(conditions, parties, turns=3), strict=True)
    }
    return [Space(conditions, family, periods[family], horizons.get(family, 0.0)) for family in families]


def _by_aim(space: Space, worst: Array) -> dict[Aim, Array]:
    if not np.isfinite(worst).all():
        raise InputError(f"{space.family.name}: the plant cannot be followed through it; check its sizes")
    return dict(zip(scouted_aims(space.family.case.plant), worst, strict=True))


def _column(worst: dict[Aim, Array], n: int) -> dict[Aim, float]:
    return {aim: float(row[n]) for aim, row in worst.items()}


def _swings(conditions: Conditions, worst: Array) -> dict[Aim, float]:
    """For each aim, the widest of any history."""
    plant, swings = conditions.case.plant, dict[Aim, float]()
    rows = dict(zip(scouted_aims(plant), worst, strict=True))
    for tank in plant.tanks:
        own = {aim.name: row for aim, row in rows.items() if aim.place == tank.name}
        level, head = (own["max"] + own["min"]).max(), (own["head_max"] + own["head_min"]).max()
        stored = max(level * min(tank.well.water.areas), own["spilled_volume"].max())
        sizes = {"max": level, "min": level, "head_max": head, "head_min": head, "spilled_volume": stored}
        swings |= {Aim(tank.name, name): float(size) for name, size in sizes.items()}
    return swings


def _set_down(space: Space, worst: dict[Aim, Array], over: Array) -> Iterator[_Climber]:
    """On the highest hills of the instant at each corner; then on those of the whole grid.

    The corners are only listed for the main tank, and with all the turbines moving together.
    """
    plant, grid = space.family.case.plant, space.grid
    aims = []
    for tank in plant.tanks:
        names = ["max", "min"] if tank.head_is_level else ["max", "min", "head_max", "head_min"]
        names += ["spilled_volume"] if tank.weir and worst[Aim(tank.name, "spilled_volume")].any() else []
        aims += [Aim(tank.name, name) for name in names]
    listed = [aim for aim in aims if aim.place == plant.main_tank.name and not space.family.only]
    numbers = np.arange(len(grid)).reshape(space.shape)
    corners = product(*({0: None, space.shape[axis] - 1: None} for axis in (LEVEL, LOSSES)))
    for within in [*(numbers[level, losses, 0] for level, losses in corners), numbers]:
        is_usual = within is not numbers
        for aim in listed if is_usual else aims:
            at_last_instant = float(worst[aim][within[-1]]) if is_usual else -np.inf
            for n in _hills(worst[aim][within], within)[: 2 if is_usual else _HILLS]:
                yield _Climber(
                    space, aim, grid[n], _column(worst, n), float(over[n]), is_usual, at_last_instant
                )


def _hills(heights: Array, numbers: NDArray[np.integer]) -> list[int]:
    """The points with no higher neighbour, the highest first. Of a flat top, only the first."""
    is_top = np.ones(heights.shape, dtype=bool)
    for axis in range(heights.ndim):
        is_top &= np.diff(heights, axis=axis, prepend=-np.inf) > 0
        is_top &= np.diff(heights, axis=axis, append=-np.inf) <= 0
    return list(numbers[is_top][np.argsort(-heights[is_top], kind="stable")])


def _near_the_best(climbers: list[_Climber], share: float, swings: dict[Aim, float]) -> list[_Climber]:
    """Each corner is a contest of its own. Single manoeuvres are another, since their margins may differ."""

    def contest(each: _Climber) -> tuple[object, ...]:
        if each.is_usual:
            return each.aim, each.space, *each.point[:START]
        return each.aim, each.space.family.is_combined

    best: dict[tuple[object, ...], float] = {}
    for each in climbers:
        best[contest(each)] = max(each.height, best.get(contest(each), -np.inf))
    return [each for each in climbers if each.height >= best[contest(each)] - share * swings[each.aim]]


def _climb(conditions: Conditions, climbers: list[_Climber], chance: np.random.Generator) -> None:
    # The losses are nearly always worst at an end of their range.
    slants = chance.uniform(-1, 1, (_SLANTS, 4)) * (np.arange(4) != LOSSES)
    slants[::2, LEVEL] = 0
    tries = [each.around(slants) for each in climbers]
    parties = [each.space.party(points) for each, points in zip(climbers, tries, strict=True)]
    for each, points, found in zip(climbers, tries, scouted(conditions, parties), strict=True):
        worst = _by_aim(each.space, found.worst)
        n = int(worst[each.aim].argmax())
        moved, each.gain = 0.0, each.gain / 4 + max(worst[each.aim][n] - each.height, 0.0)
        if worst[each.aim][n] > each.height:
            moved = float(np.abs(points[n] - each.point).max())
            each.point, each.worst, each.over = points[n], _column(worst, n), float(found.over[n])
        each.reach = max(0.3 * each.reach, moved)


def _merged(climbers: list[_Climber], swings: dict[Aim, float]) -> Iterator[Lead]:
    """One history serves for several aims, if it is as bad for each as that aim's own."""
    chosen: list[tuple[_Climber, list[Aim]]] = []
    for each in sorted(climbers, key=lambda each: (not each.is_usual, each.is_idle(swings), -each.height)):
        kin = [(other, aims) for other, aims in chosen if each.is_akin_to(other)]
        alike = (_IDLE if each.is_usual else _ALIKE) * swings[each.aim]
        served = [aims for other, aims in kin if other.worst[each.aim] >= each.height - alike]
        if served:
            served[0].append(each.aim)
        elif not (kin and each.is_idle(swings)):
            chosen.append((each, [each.aim]))
    for each, aims in chosen:
        yield Lead(each.space.history(each.point), aims, each.over, each.is_usual)
