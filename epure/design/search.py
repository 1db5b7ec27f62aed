"""The worst instant for a second manoeuvre. A rough line branches off the first one's at each instant."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import estimates
from epure.design.conditions import Trial
from epure.method.constructions.approximations import Draughtsman
from epure.method.constructions.sheet import scrap_sheet
from epure.method.constructions.state import Step
from epure.method.march.line import BrokenLine
from epure.method.march.marching import begun
from epure.method.march.pace import carried_on
from epure.motion import Array, Motion

# What an instant can be worst for, with the sense that is worse.
AIMS = {"max": 1, "min": -1, "head_max": 1, "riser_min": -1}

_GAP = 0.5  # mm between B and B′, on a scrap sheet
_INSTANTS_FOR_EACH_WELL, _REFINEMENTS = 16, 3
# In periods: a line is followed for at least so long for each turn, and at most so long if it does not swing.
_PER_TURN, _PATIENCE, _LONGEST = 0.45, 3.0, 100.0
# A level that creeps to its rest is all but there after so many time constants.
_CREEP = 7.0
# A local worst within this share of the swing of the best may turn out to be the worst.
_RIVAL, _CLOSE_RIVAL = 0.04, 0.004


class Sweep(NamedTuple):
    """The extremes that follow a second manoeuvre, for each of the `instants` at which it was tried."""

    instants: Array
    extremes: dict[str, Array]


class _Swings:
    """Tells when the tank's level has turned so many times since an instant. Quick ripples do not end it."""

    def __init__(self, since: float, count: int, period: float) -> None:
        self._since, self._left, self._rise = since, count, 0.0
        self._soonest = since + _PER_TURN * count * period

    def __call__(self, step: Step) -> bool:
        if rise := step.end.wells[-1].y - step.start.wells[-1].y:
            self._left -= step.t > self._since and rise * self._rise < 0
            self._rise = rise
        return self._left <= 0 and step.until >= self._soonest


class Search:
    def __init__(self, trial: Trial) -> None:
        self.trial, self._case = trial, trial.built.prolonged()
        self._start = self._case.manoeuvre.times[-1]
        whole = replace(self._case, event=trial.event(self._start))
        self._period = estimates.period(whole)
        low, high = sorted(map(whole.plant.tunnels.steady_level, (0.0, max(whole.flows.values, key=abs))))
        creep = 2 * (high - low) * estimates.mean_area(whole) / whole.full_flow
        self._patience = min(max(_PATIENCE * self._period, _CREEP * creep), _LONGEST * self._period)
        line = begun(Draughtsman(scrap_sheet(whole), self._case, rough=True))
        # One whole cycle holds every state that the first manoeuvre leads to, each at its widest.
        self._trunk = self._swung(line, self._start, 3 if trial.second else 2, self._patience)
        self._aims = list(AIMS)[: 2 + len(self._case.plant.wells)]
        self._tried: dict[float, tuple[dict[str, float], float]] = {}

    def duration(self, instant: float | None) -> float:
        """Long enough for a peak and a trough after the last manoeuvre."""
        since = self.trial.event(instant).manoeuvre.times[-1]
        end = self._trunk.steps[-1].until if instant is None else self._branch(instant)[1]
        if end >= since + _PATIENCE * self._period:
            end = since + self._patience
        return round(end + 0.06 * self._period, 2 - math.floor(math.log10(self._period)))

    def worst_instants(self) -> dict[float, list[str]]:
        """Each with what it may be worst for."""
        first, grid = self._trunk.read(), self._grid()
        found: dict[float, list[str]] = {}
        idle = []
        for aim in self._aims:
            sense, swing = AIMS[aim], first.by_head().swing if aim == "head_max" else first.swing
            values = [sense * self._branch(instant)[0][aim] for instant in grid]
            peaks = [
                self._refined(aim, grid[max(0, n - 1)], grid[n], grid[min(n + 1, len(grid) - 1)])
                for n, value in enumerate(values)
                if value >= max(values[max(0, n - 1) : n + 2]) and value > max(values) - _RIVAL * swing
            ]
            best = max(value for value, _ in peaks)
            if best > sense * _extremes(first, 0.0)[aim] + 5e-4 * swing:
                for _, instant in sorted(
                    (p for p in peaks if p[0] > best - _CLOSE_RIVAL * swing), reverse=True
                )[:2]:
                    found.setdefault(instant, []).append(aim)
            else:
                idle.append(aim)
        for aim in idle:
            # The first manoeuvre makes this extreme alone, so the worst is to let it.
            made = float(first.t[np.argmax(AIMS[aim] * _series(first)[aim])])
            found.setdefault(next(t for t in [*sorted(found), *grid, made] if t >= made), []).append(aim)
        return found

    def sweep(self) -> Sweep:
        instants = sorted(self._tried)
        return Sweep(
            np.array(instants),
            {aim: np.array([self._tried[t][0][aim] for t in instants]) for aim in self._aims},
        )

    def _grid(self) -> list[float]:
        """Evenly spread in time and along the line at once, so closer where the state changes fast."""
        steps = [step for step in self._trunk.steps if step.until > self._start]
        t = np.array([self._start, *(step.until for step in steps)])
        lengths = np.cumsum(
            [
                0.0,
                *(sum(a.distance(b) for a, b in zip(s.start.wells, s.end.wells, strict=True)) for s in steps),
            ]
        )
        along = (t - t[0]) / (t[-1] - t[0]) + lengths / max(lengths[-1], 1e-9)
        count = _INSTANTS_FOR_EACH_WELL * len(self._case.plant.wells)
        instants = np.interp(np.linspace(0, along[-1], count + 1), along, t).tolist()
        return sorted({*map(self._rounded, instants)})

    def _refined(self, aim: str, early: float, instant: float, late: float) -> tuple[float, float]:
        """Halves the bracket a few times, then takes the top of the parabola through what is left."""

        def value(t: float) -> float:
            return AIMS[aim] * self._branch(t)[0][aim]

        for _ in range(_REFINEMENTS):
            times = sorted(
                {
                    early,
                    self._rounded((early + instant) / 2),
                    instant,
                    self._rounded((instant + late) / 2),
                    late,
                }
            )
            n = times.index(instant := max(times, key=value))
            early, late = times[max(0, n - 1)], times[min(n + 1, len(times) - 1)]
        if early < instant < late and (
            top := _vertex([early, instant, late], [value(t) for t in (early, instant, late)])
        ):
            instant = max(instant, self._rounded(top[0]), key=value)
        return value(instant), instant

    def _branch(self, instant: float) -> tuple[dict[str, float], float]:
        """The extremes from that instant on, and when the last of them is past."""
        if instant not in self._tried:
            case, steps = replace(self._case, event=self.trial.event(instant)), self._trunk.steps
            kept = bisect_right(steps, instant, key=lambda step: step.until)
            line = self._swung(
                self._trunk._replace(case=case, steps=steps[max(0, kept - 1) : kept]),
                case.manoeuvre.times[-1],
                2,
                _PATIENCE * self._period,
            )
            self._tried[instant] = _extremes(line.read(), instant), line.steps[-1].until
        return self._tried[instant]

    def _swung(self, line: BrokenLine, since: float, turns: int, patience: float) -> BrokenLine:
        return carried_on(line, since + patience, _GAP, _Swings(since, turns, self._period))

    def _rounded(self, instant: float) -> float:
        return max(self._start, round(instant, 3 - math.ceil(math.log10(self._period))))


def extremes_of(motion: Motion) -> dict[str, float]:
    level = motion.extremes
    found = {"max": level.max, "min": level.min, "head_max": motion.head_extremes.max}
    return found | ({"riser_min": riser.min} if (riser := motion.riser_extremes) else {})


def _extremes(motion: Motion, since: float) -> dict[str, float]:
    """Read between the vertices of a rough line, or the search would follow its steps."""
    shown = motion.t >= since
    series = _series(motion).items()
    return {aim: AIMS[aim] * _top(motion.t[shown], AIMS[aim] * values[shown]) for aim, values in series}


def _series(motion: Motion) -> dict[str, Array]:
    return dict(zip(AIMS, (motion.level, motion.level, motion.head, *motion.levels[:-1]), strict=False))


def _top(t: Array, values: Array) -> float:
    """A corner, where the slope jumps, is a vertex already."""
    n = int(values.argmax())
    bends = list(_bends(t, values, n))
    if len(bends) < 2 or max(bends) > 1.5 * min(bends):
        return float(values[n])
    return float((_vertex(t[n - 1 : n + 2].tolist(), values[n - 1 : n + 2].tolist()) or (0.0, values[n]))[1])


def _bends(t: Array, values: Array, n: int) -> Iterator[float]:
    """The curvatures at a vertex and at the one before."""
    for k in (n - 1, n):
        if 0 < k < len(t) - 1:
            slopes = np.diff(values[k - 1 : k + 2]) / np.diff(t[k - 1 : k + 2])
            yield float((slopes[0] - slopes[1]) / (t[k + 1] - t[k - 1]))


def _vertex(xs: list[float], ys: list[float]) -> tuple[float, float] | None:
    """The top of the parabola through three points, if it has one."""
    before, after = ((ys[n + 1] - ys[n]) / (xs[n + 1] - xs[n]) for n in (0, 1))
    if (bend := (after - before) / (xs[2] - xs[0])) >= 0:
        return None
    x = (xs[0] + xs[1]) / 2 - before / (2 * bend)
    return x, ys[0] + (x - xs[0]) * (before + bend * (x - xs[1]))
