"""How far the construction is from another opinion."""

from typing import NamedTuple

from epure.case import Case
from epure.conduits.sections import circle_diameter
from epure.method import Construction
from epure.motion import LEAST_SHARE, STILL, Extremes, Motion, TankMotion

# No swing counts as less than this share of the widest tunnel's diameter, or need count as more metres.
_OF_A_BORE, _AT_MOST = 0.2, 0.2


class Gap(NamedTuple):
    """Construction less the other: in metres (cubic, for air), in % of the swing, and in mm on the sheet.

    `at` is the construction's time. `seconds` is how much later than the other's its extreme comes.
    """

    metres: float
    percent: float
    mm: float
    at: float
    seconds: float | None = None


class Ruler:
    """Measures the gaps of one tank against its swings in the `other` motion.

    A swing too slight to matter counts as a wider one. Where that is the level's under air, the tank is
    judged `by_head`.
    """

    def __init__(self, construction: Construction, other: Motion, tank: str) -> None:
        self._drawn, self._other = construction.tanks[tank], other.tanks[tank]
        self._scales, slight = construction.scales, _slight_swing(construction.case)
        (site,) = (site for site in construction.case.sites if site.tank.name == tank)
        level, head = self._other.swing, self._other.by_head().swing
        self.by_head = bool(site.tank.air) and (level < slight or not site.tank.has_section)
        self.swing = head if self.by_head else level
        self.measure = max((other.by_head() if self.by_head else other).measure_of(tank), slight)
        # Under an air cushion the head swings further than the water, and it is the head that the sheet has.
        self._level_per_cm = self._scales["level"] * (self.swing / head if self.swing > STILL else 1.0)
        least = max(slight, LEAST_SHARE * max(map(_swing_of_heads, other.tanks.values())))
        self._head_measure = max(_swing_of_heads(self._other), least)
        self._least_volume = least * site.tank.well.area(site.start_head)

    def gap(self, metres: float, at: float) -> Gap:
        return Gap(metres, 100 * metres / self.measure, 10 * metres / self._level_per_cm, at)

    def of_levels(self) -> dict[str, Gap]:
        drawn, other = (each.by_head() if self.by_head else each for each in (self._drawn, self._other))
        gaps = _gaps("", drawn.extremes, other.extremes, self.measure, self._level_per_cm)
        return gaps | _gaps(
            "riser_", drawn.riser_extremes, other.riser_extremes, self.measure, self._level_per_cm
        )

    def of_the_head(self, prefix: str = "") -> dict[str, Gap]:
        drawn, other = self._drawn.head_extremes, self._other.head_extremes
        return _gaps(prefix, drawn, other, self._head_measure, self._scales["level"])

    def of_the_air(self) -> dict[str, Gap]:
        if not (other := self._other.air_extremes):
            return {}
        measure = max(other.max - other.min, self._least_volume)
        return _gaps("air_", self._drawn.air_extremes, other, measure, self._scales["volume"])


def _slight_swing(case: Case) -> float:
    """By the plant's own size, so that a millimetre counts in a laboratory and not under a mountain."""
    area = case.plant.widest_section / case.units.area.factor
    return min(_OF_A_BORE * circle_diameter(area), _AT_MOST) * case.units.level.factor


def _swing_of_heads(tank: TankMotion) -> float:
    return max(tank.by_head().swing, tank.head_extremes.max - tank.head_extremes.min)


def _gaps(
    prefix: str, own: Extremes | None, other: Extremes | None, whole: float, per_cm: float
) -> dict[str, Gap]:
    if not (own and other):
        return {}
    sides = (
        ("max", own.max - other.max, own.max_at, other.max_at),
        ("min", own.min - other.min, own.min_at, other.min_at),
    )
    return {
        prefix + side: Gap(size, 100 * size / whole, 10 * size / per_cm, at, at - then)
        for side, size, at, then in sides
    }
