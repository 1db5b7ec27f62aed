"""Scales, which turn quantities into millimetres and back, and the round numbers they are made of."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Value = TypeVar("Value", float, Array)

ROUND_SCALES = (1, 2, 2.5, 4, 5)
ROUND_STEPS = (1, 2, 5)


class Range(NamedTuple):
    low: float
    high: float

    @staticmethod
    def of(values: Iterable[float]) -> "Range":
        listed = list(values)
        return Range(float(min(listed)), float(max(listed)))

    @property
    def size(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def including(self, *values: float) -> "Range":
        return Range.of((*self, *values))


class Scale(Struct, frozen=True):
    """A linear scale: `value` stands at `position` mm, and one centimetre is worth `per_cm`.

    `per_cm` is negative on an axis that counts leftward.

    >>> Scale(position=100.0, value=0.0, per_cm=-5.0).to_mm(30.0)
    40.0
    """

    position: float
    value: float
    per_cm: float

    def signed(self, sign: float) -> "Scale":
        """With −1, the same marks bear the opposite values."""
        return Scale(self.position, sign * self.value, sign * self.per_cm)

    def to_mm(self, value: Value) -> Value:
        return self.position + (value - self.value) * 10 / self.per_cm

    def read(self, mm: Value) -> Value:
        return self.value + (mm - self.position) * self.per_cm / 10

    def length(self, amount: Value) -> Value:
        """The signed length of a difference."""
        return amount * 10 / self.per_cm

    def amount(self, length: Value) -> Value:
        """The difference that a signed length stands for."""
        return length * self.per_cm / 10


class Graduation:
    """An uneven scale: values at known positions in mm, and logarithmic between them.

    >>> Graduation((1, 100), (0, 50)).to_mm(10)
    25.0
    """

    def __init__(self, values: ArrayLike, positions: ArrayLike) -> None:
        self._logs, self._positions = np.log10(values), np.asarray(positions, dtype=float)
        self.low, self.high = float(np.min(values)), float(np.max(values))

    def to_mm(self, value: float) -> float:
        return float(np.interp(math.log10(value), self._logs, self._positions))

    def read(self, mm: float) -> float:
        return math.pow(10, np.interp(mm, self._positions, self._logs))

    def marks(self, spacing: float) -> list[tuple[float, int]]:
        """Round values at least `spacing` mm apart, roundest first.

        Each has its rank: 0 for a power of ten, 1 for twice or five times one, 2 for its other
        multiples and 3 for the rest.
        """
        found: dict[float, int] = {}
        for power in range(math.floor(self._logs[0]), math.floor(self._logs[-1]) + 1):
            unit = 10.0**power
            for start, end in ((1, 2), (2, 3), (3, 5), (5, 10)):
                low, high = max(start * unit, self.low), min(end * unit, self.high)
                if low > high:
                    continue
                top = min(max(high, 1.01 * self.low), self.high)
                tightest = (self.to_mm(top) - self.to_mm(top / 1.01)) / (top - top / 1.01) * unit
                step = next(
                    (s for s in (0.05, 0.1, 0.2, 0.25, 0.5, 1) if s * tightest >= spacing), end - start
                )
                for value in multiples(min(step, 1) * unit, low, high):
                    digits = round(value / unit, 6)
                    if step <= 1 or digits in (1, 2, 5, 10):
                        rank = (
                            0 if digits in (1, 10) else 1 if digits in (2, 5) else 2 if digits % 1 == 0 else 3
                        )
                        found[float(f"{value:.6g}")] = rank
        return sorted(
            found.items(), key=lambda mark: (mark[1], mark[0] * 2 / 10 ** math.floor(math.log10(mark[0])) % 1)
        )


def round_up(value: float, series: Sequence[float] = ROUND_SCALES) -> float:
    """The least round number that is at least `value`.

    >>> round_up(0.21), round_up(20), round_up(51)
    (0.25, 20.0, 100.0)
    """
    return min(number for number in _around(value, series) if number >= value * (1 - 1e-9))


def round_down(value: float, series: Sequence[float] = ROUND_STEPS) -> float:
    """The greatest round number that is at most `value`."""
    return max(number for number in _around(value, series) if number <= value * (1 + 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    """The multiples of `step` from `low` to `high`."""
    return [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _around(value: float, series: Sequence[float]) -> list[float]:
    decade = math.floor(math.log10(value))
    return [float(f"{digits}e{power}") for power in (decade - 1, decade, decade + 1) for digits in series]
