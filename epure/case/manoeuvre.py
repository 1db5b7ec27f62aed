"""The turbine flow against time."""

import math
from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Manoeuvre(Struct, frozen=True):
    """Linear between rows; a repeated time is a jump; the first and last flows hold before and after."""

    times: tuple[float, ...]
    flows: tuple[float, ...]
    full_flow: float

    def after(self, time: float) -> float:
        """The flow at a time, once any jump there is made."""
        return self._between(bisect_right(self.times, time), time)

    def before(self, time: float) -> float:
        return self._between(bisect_left(self.times, time), time)

    def either_side(self, times: Array) -> tuple[Array, Array]:
        """The flows just before and just after each time."""
        listed = times.tolist()
        return np.array([self.before(t) for t in listed]), np.array([self.after(t) for t in listed])

    @property
    def corners(self) -> list[float]:
        """The times at which the flow jumps or changes its rate."""
        times = sorted(set(self.times))
        rates = [0.0, *((self.before(b) - self.after(a)) / (b - a) for a, b in pairwise(times)), 0.0]
        return [
            time
            for time, (rate, next_rate) in zip(times, pairwise(rates), strict=True)
            if self.before(time) != self.after(time) or not math.isclose(rate, next_rate)
        ]

    @property
    def end(self) -> float:
        return max(self.corners, default=0.0)

    @property
    def span(self) -> float:
        return max(self.flows) - min(self.flows)

    @property
    def travel(self) -> float:
        """All the changes of flow added up, whatever their sense."""
        return sum(abs(b - a) for a, b in pairwise(self.flows))

    def _between(self, row: int, time: float) -> float:
        if row == 0:
            return self.flows[0]
        if row == len(self.times):
            return self.flows[-1]
        share = (time - self.times[row - 1]) / (self.times[row] - self.times[row - 1])
        return (
            self.flows[row]
            if share == 1
            else self.flows[row - 1] + share * (self.flows[row] - self.flows[row - 1])
        )
