"""How far the construction is from another opinion."""

from typing import NamedTuple

from epure.method import Construction
from epure.motion import Extremes, Motion


class Gap(NamedTuple):
    """Construction less the other: in metres, in % of the swing, and in mm on the sheet.

    `at` is the construction's time. `seconds` is how much later than the other's its extreme comes.
    """

    metres: float
    percent: float
    mm: float
    at: float
    seconds: float | None = None


class Ruler:
    """Measures gaps against the swing of one tank's level in the `other` motion, or against another whole."""

    def __init__(self, construction: Construction, other: Motion, tank: str) -> None:
        # Under an air cushion the head swings further than the water, and it is the head that the sheet has.
        self.swing, self.head_swing = other.measure_of(tank), other.by_head().measure_of(tank)
        self._per_cm = construction.scales["level"]

    def gap(self, metres: float, at: float, seconds: float | None = None, whole: float | None = None) -> Gap:
        share = metres / (whole or self.swing)
        on_sheet = metres if whole else share * self.head_swing
        return Gap(metres, 100 * share, 10 * on_sheet / self._per_cm, at, seconds)

    def at_extremes(
        self, own: Extremes, other: Extremes, prefix: str = "", whole: float | None = None
    ) -> dict[str, Gap]:
        return {
            f"{prefix}max": self.gap(own.max - other.max, own.max_at, own.max_at - other.max_at, whole),
            f"{prefix}min": self.gap(own.min - other.min, own.min_at, own.min_at - other.min_at, whole),
        }
