"""The climb from the hills of a grid of scenarios, to the worst of each extreme."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from epure.design.conditions import LAKE, LOSSES
from epure.design.extremes import Aim
from epure.design.scenario_grid import ScenarioGrid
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
_PATCH = np.array([(start, instant) for start in (0.4, 1) for instant in np.linspace(-2, 2, 9) * start])
# Instants that were drawn by lot lie so many times further apart. In these rounds, each is tried all along.
_APART, _SCANNING_ROUNDS, _SLACK = 4, (0, 2), 2.0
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
            return self.aim, self.grid, *self.point[: self.grid.start].tolist()
        return self.aim, self.grid.operation.is_combined

    @property
    def slack(self) -> float:
        """Staggered instants start far from their best, so they are given up later."""
        return _SLACK if self.grid.operation.instants > 1 else 1.0

    def climbs_on(self, rounds_done: int, swings: dict[Aim, float]) -> bool:
        if self.is_usual:
            return self.grid.operation.is_combined and rounds_done < _USUAL_ROUNDS
        return rounds_done < _ROUNDS or self.gain > _WORTH_A_ROUND * swings[self.aim]

    def is_akin_to(self, other: "Climber") -> bool:
        is_same_grid, start = other.grid is self.grid, self.grid.start
        return is_same_grid and (not self.is_usual or all(other.point[:start] == self.point[:start]))

    @cached_property
    def free(self) -> Array:
        """1 for each axis that it may move along. At a corner, that is only the instant."""
        grid = self.grid
        reaches = [*grid.conditions.reaches(grid.operation.case.plant, self.aim.place), True]
        return np.append(np.multiply(reaches, not self.is_usual), [1.0] * grid.operation.instants)

    def around(self, rounds_done: int, slants: Array) -> Array:
        """Along each axis; and after the first rounds, along ridges too."""
        start, last, count = self.grid.start, self.grid.last, self.grid.operation.instants
        ways = np.eye(len(last))
        moves = np.vstack([stride * ways for stride in _STRIDES])
        if rounds_done >= _PLAIN_ROUNDS and not self.is_usual:
            moves = np.vstack(
                [moves, slants[:, : len(last)], _PATCH @ [ways[start], ways[start + 1 :].sum(0)]]
            )
        moves = self.reach * np.vstack([moves, -moves])
        if count > 1:
            moves[:, start + 1 :] *= _APART
        if rounds_done in _SCANNING_ROUNDS:
            # The grid has other reservoirs, brooks and staggered instants in only a few of their places.
            far = [(n, end) for n in range(LOSSES + 1, start) for end in (0, last[n])]
            lines = range(start + 1, len(last)) if count > 1 else ()
            far += [(n, place) for n in lines for place in np.arange(0, last[n], 2)]
            moves = np.vstack([moves, *(ways[n] * (place - self.point[n]) for n, place in far)])
        return np.asarray((self.point + self.free * moves).clip(0, last))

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
        slants = chance.uniform(-1, 1, (_SLANTS, max(len(each.point) for each in climbers)))
        slants[:, LOSSES] = slants[::2, LAKE] = 0
        _climb(surveyor, {each: each.around(done, slants) for each in climbing})
    return _near_the_best(climbers, _RIVAL, swings)


def set_down(grid: ScenarioGrid, worst: dict[Aim, Array], over: Array) -> Iterator[Climber]:
    """On the highest hills of the instant at each corner; then on those of the whole grid.

    The corners are only listed for the main tank, and with all the turbines moving together.
    """
    operation, plant, points = grid.operation, grid.operation.case.plant, grid.points
    aims = []
    for tank in plant.tanks:
        names = ["max", "min"] if tank.head_is_level else ["max", "min", "head_max", "head_min"]
        names += ["spilled_volume"] if tank.weir and worst[Aim(tank.name, "spilled_volume")].any() else []
        aims += [Aim(tank.name, name) for name in names]
    is_listed = not operation.only and operation.instants < 2
    listed = [aim for aim in aims if aim.place == plant.main_tank.name and is_listed]
    numbers, points = np.arange(len(over)).reshape(points.shape[:-1]), points.reshape(len(over), -1)
    corners = product({0: None, grid.highest_row: None}, {0: None, len(numbers[0]) - 1: None})
    for within in [*(numbers[row, losses, 0] for row, losses in corners), numbers]:
        is_usual = within is not numbers
        for aim in listed if is_usual else aims:
            at_last_instant = float(worst[aim][within[-1]]) if is_usual else -np.inf
            for n in _hills(worst[aim][within], within)[: 2 if is_usual else _HILLS]:
                each = Climber(
                    grid, aim, points[n], _column(worst, n), float(over[n]), is_usual, at_last_instant
                )
                yield each if is_usual else _off_the_plateau(each)


def _off_the_plateau(climber: Climber) -> Climber:
    """A level that has no effect on its tank is put at an end. What other tanks reach is then not known."""
    last = climber.grid.last
    point = np.where(climber.free, climber.point, last * (climber.point > last / 2))
    if any(point != climber.point):
        own = {
            aim: value if aim.place == climber.aim.place else -np.inf for aim, value in climber.worst.items()
        }
        climber.point, climber.worst = point, own
    return climber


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
    return [
        each for each in climbers if each.height >= best[each.contest] - each.slack * share * swings[each.aim]
    ]


def _climb(surveyor: Surveyor, tries: dict[Climber, Array]) -> None:
    teams: dict[ScenarioGrid, list[Climber]] = {}
    for each in tries:
        teams.setdefault(each.grid, []).append(each)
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
