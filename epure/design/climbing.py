"""The climb from the hills of a grid of scenarios, to the worst of each extreme."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from epure.design.extremes import Aim
from epure.design.scenario_grid import INSTANT, LEVEL, LOSSES, START, ScenarioGrid
from epure.design.surveys import Surveyor
from epure.motion import Array
from epure.progress import Progress

_HILLS, _SLANTS = 3, 4
# All climb for so many rounds, and then go on while they still gain a share of the swing.
_ROUNDS, _MOST_ROUNDS, _WORTH_A_ROUND = 4, 12, 5e-5
# Ridges are not looked for in the first rounds; and an instant alone is found in a few.
_PLAIN_ROUNDS, _USUAL_ROUNDS = 1, 3
# As shares of its reach, how far a climber tries.
_STRIDES = (1, 0.4)
# The worst instant moves with the first flow, along a ridge too narrow for any one slant to follow.
_PATCH = np.array([(0, 0, start, instant) for start in (0.4, 1) for instant in np.linspace(-2, 2, 9) * start])
# As shares of the swing. A hill so far below the best may yet be the highest, before it is climbed and after.
_HOPEFUL, _RIVAL = 0.08, 0.003


@dataclass(eq=False)
class Climber:
    """It stands on a `point`, where the solver found the `worst` of each aim, and looks so far around.

    Its `gain` is that of the last round, and a part of those before.
    """

    grid: ScenarioGrid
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

    @cached_property
    def contest(self) -> tuple[object, ...]:
        """Each corner is one of its own. Single manoeuvres are another, since their margins may differ."""
        if self.is_usual:
            return self.aim, self.grid, *self.point[:START].tolist()
        return self.aim, self.grid.operation.is_combined

    def climbs_on(self, rounds_done: int, swings: dict[Aim, float]) -> bool:
        if self.is_usual:
            return self.grid.operation.is_combined and rounds_done < _USUAL_ROUNDS
        return rounds_done < _ROUNDS or self.gain > _WORTH_A_ROUND * swings[self.aim]

    def is_akin_to(self, other: "Climber") -> bool:
        at_one_corner = all(other.point[:START] == self.point[:START])
        return other.grid is self.grid and (at_one_corner or not self.is_usual)

    def around(self, slants: Array | None) -> Array:
        """Along each axis; and with `slants`, along ridges too. At a corner, only the instant is free."""
        ways = np.eye(4)[[INSTANT]] if self.is_usual else np.eye(4)
        moves = np.vstack([stride * ways for stride in _STRIDES])
        if slants is not None and not self.is_usual:
            moves = np.vstack([moves, slants, _PATCH])
        points = self.point + self.reach * np.vstack([moves, -moves])
        return np.asarray(points.clip(0, np.array(self.grid.shape) - 1))

    def move(self, point: Array, worst: dict[Aim, float], over: float) -> None:
        """If that is higher. It then looks as far around as it has moved."""
        moved, self.gain = 0.0, self.gain / 4 + max(worst[self.aim] - self.height, 0.0)
        if worst[self.aim] > self.height:
            moved = float(np.abs(point - self.point).max())
            self.point, self.worst, self.over = point, worst, over
        self.reach = max(0.3 * self.reach, moved)


def climbed(
    surveyor: Surveyor, climbers: list[Climber], swings: dict[Aim, float], progress: Progress
) -> list[Climber]:
    """Those that end near the best."""
    chance = np.random.default_rng(0)
    for done in range(_MOST_ROUNDS):
        progress(min(1.0, done / _ROUNDS))
        climbers = _near_the_best(climbers, max(_HOPEFUL / 1.6**done, _RIVAL), swings)
        climbing = [each for each in climbers if each.climbs_on(done, swings)]
        # The losses are nearly always worst at an end of their range.
        slants = chance.uniform(-1, 1, (_SLANTS, 4)) * (np.arange(4) != LOSSES)
        slants[::2, LEVEL] = 0
        _climb(surveyor, climbing, slants if done >= _PLAIN_ROUNDS else None)
    return _near_the_best(climbers, _RIVAL, swings)


def set_down(grid: ScenarioGrid, worst: dict[Aim, Array], over: Array) -> Iterator[Climber]:
    """On the highest hills of the instant at each corner; then on those of the whole grid.

    The corners are only listed for the main tank, and with all the turbines moving together.
    """
    plant, points = grid.operation.case.plant, grid.points
    aims = []
    for tank in plant.tanks:
        names = ["max", "min"] if tank.head_is_level else ["max", "min", "head_max", "head_min"]
        names += ["spilled_volume"] if tank.weir and worst[Aim(tank.name, "spilled_volume")].any() else []
        aims += [Aim(tank.name, name) for name in names]
    listed = [aim for aim in aims if aim.place == plant.main_tank.name and not grid.operation.only]
    numbers = np.arange(len(points)).reshape(grid.shape)
    corners = product(*({0: None, grid.shape[axis] - 1: None} for axis in (LEVEL, LOSSES)))
    for within in [*(numbers[level, losses, 0] for level, losses in corners), numbers]:
        is_usual = within is not numbers
        for aim in listed if is_usual else aims:
            at_last_instant = float(worst[aim][within[-1]]) if is_usual else -np.inf
            for n in _hills(worst[aim][within], within)[: 2 if is_usual else _HILLS]:
                yield Climber(
                    grid, aim, points[n], _column(worst, n), float(over[n]), is_usual, at_last_instant
                )


def _hills(heights: Array, numbers: NDArray[np.integer]) -> list[int]:
    """The points with no higher neighbour, the highest first. Of a flat top, only the first."""
    is_top = np.ones(heights.shape, dtype=bool)
    for axis in range(heights.ndim):
        along, tops = heights.swapaxes(0, axis), is_top.swapaxes(0, axis)
        tops[1:] &= along[1:] > along[:-1]
        tops[:-1] &= along[:-1] >= along[1:]
    return list(numbers[is_top][np.argsort(-heights[is_top], kind="stable")])


def _near_the_best(climbers: list[Climber], share: float, swings: dict[Aim, float]) -> list[Climber]:
    best: dict[tuple[object, ...], float] = {}
    for each in climbers:
        best[each.contest] = max(each.height, best.get(each.contest, -np.inf))
    return [each for each in climbers if each.height >= best[each.contest] - share * swings[each.aim]]


def _climb(surveyor: Surveyor, climbers: list[Climber], slants: Array | None) -> None:
    teams: dict[ScenarioGrid, list[Climber]] = {}
    for each in climbers:
        teams.setdefault(each.grid, []).append(each)
    tries = {each: each.around(slants) for each in climbers}
    # Climbers that stand together share their tries.
    shared = [
        np.unique(np.vstack([tries[each] for each in team]), axis=0, return_inverse=True)
        for team in teams.values()
    ]
    batches = [grid.batch(points) for grid, (points, _) in zip(teams, shared, strict=True)]
    for team, (points, numbers), found in zip(teams.values(), shared, surveyor.solved(batches), strict=True):
        for each in team:
            own, numbers = np.split(numbers.ravel(), [len(tries[each])])
            n = own[found.worst[each.aim][own].argmax()]
            each.move(points[n], _column(found.worst, n), float(found.over[n]))


def _column(worst: dict[Aim, Array], n: int) -> dict[Aim, float]:
    return {aim: float(row[n]) for aim, row in worst.items()}
