"""Scales, which turn quantities into millimetres and back, and the round numbers they are made of."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

Array = NDArray[np.float64]
Value = TypeVar("Value", float, Array)

ROUND_SCALES = (1, 2, 2.5, 4, 5)
ROUND_STEPS = (1, 2, 5)


class Scale(Struct, frozen=True):
    """A linear scale: `value` stands at `position` mm, and one centimetre is worth `per_cm`.

    `per_cm` is negative on an axis that counts leftward.

    >>> Scale(position=100.0, value=0.0, per_cm=-5.0).to_mm(30.0)
    40.0
    """

    position: float
    value: float
    per_cm: float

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
