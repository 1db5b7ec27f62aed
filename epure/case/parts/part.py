"""What every part of a plant can be asked."""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from epure.wording.cautions import Caution
from epure.wording.units import Dimension

Value = TypeVar("Value", float, NDArray[np.float64])


def dimensions(**by_key: Dimension) -> tuple[tuple[str, Dimension], ...]:
    """Of the values that a part keeps as they were `given`, for a title block to repeat."""
    return tuple(by_key.items())


class Duty(NamedTuple):
    """The conditions that a part is judged in. `level` is the steady level at the start."""

    level: float
    flow: float
    period: float
    inertia: float
    bore: float


class Part(Struct, frozen=True):
    def faults(self, duty: Duty) -> Iterator[str]:
        """What makes the plant impossible."""
        return iter(())

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        """What is only implausible."""
        return iter(())
