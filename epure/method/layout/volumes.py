"""The scale of a well's volumes, and the width of the panel that its curve (4) is folded into."""

from typing import NamedTuple

from epure.case.parts.wells import Well
from epure.geometry import Range, round_down
from epure.geometry.scales import ROUND_SCALES
from epure.method.constructions.part import Storage
from epure.method.layout.scaling import WITH_HALVES, coarser

# Curve (4) may magnify a slip this much in the narrowest section. In the usual one it should hardly do so.
MOST_MAGNIFIED, _USUAL = 3.0, (2.5, 1.2)
# In mm: the arrow cd that a pencil can take, and take well; the least pitch of strips, across and up.
_HANDY_ARROWS, _LEAST_PITCH, _LEAST_APART = (6.0, 10.0), 16.0, 5.0
_SPARE = 2.0
# On a plane less tall than this, arrows must be shorter too.
_TALL = 170.0


class Volumes(NamedTuple):
    """`length` is that of the whole curve, unfolded, and `arrow` the longest cd, in mm."""

    per_cm: float
    length: float
    arrow: float
    least_pitch: float

    @property
    def least_width(self) -> float:
        """Strips overlap by the longest arrow, so that any one can be laid off on a single strip."""
        return min(self.length, self.arrow + self.least_pitch) + 2 * _SPARE

    @property
    def good_width(self) -> float:
        return min(self.length + 2 * _SPARE, max(self.least_width, self.arrow + 34.0))

    def pitch(self, width: float) -> float | None:
        """In whole centimetres if it can be; None if the curve needs no folding."""
        if self.length + 2 * _SPARE <= width + 1e-6:
            return None
        most = max(width - self.arrow - _SPARE, _LEAST_PITCH / 2)
        return most // 10 * 10 if most // 10 * 10 >= self.least_pitch else float(int(most))


def volumes_at(per_cm: float, well: Well, storage: Storage, levels: Range, apart: float = 0.0) -> Volumes:
    """Even in the widest chamber, one strip is to stand so many metres `apart` above the next."""
    stored = well.volume(levels.high) - well.volume(levels.low)
    least_pitch = max(_LEAST_PITCH, apart * storage.areas.high * 10 / per_cm)
    return Volumes(per_cm, stored * 10 / per_cm, storage.longest * 10 / per_cm, least_pitch)


def chosen_volumes(
    well: Well,
    storage: Storage,
    levels: Range,
    level_per_cm: float,
    fan: Range,
    room: tuple[float, float],
    is_ample: bool,
) -> Volumes:
    """The coarsest that will serve, or if room `is_ample` the finest that is worth having.

    `room` is the most that the panel may be wide, and the `fan` of lines (3) tall.
    """
    limit, (widest, tallest) = MOST_MAGNIFIED * storage.areas.low * level_per_cm, room
    usual = (well.volume(levels.high) - well.volume(levels.low)) / levels.size * level_per_cm
    handy = storage.usual * 10 / _HANDY_ARROWS[is_ample]
    wished = min(limit, _USUAL[is_ample] * usual, max(handy * max(1.0, _TALL / tallest), usual / 8))

    def first_that_fits(series: tuple[float, ...]) -> Volumes:
        options = (
            volumes_at(size, well, storage, levels, _LEAST_APART * level_per_cm / 10)
            for size in coarser(round_down(wished, series), series)
        )
        return next(
            each for each in options if each.least_width <= widest and fan.size * 10 / each.per_cm <= tallest
        )

    plain, finer = first_that_fits(ROUND_SCALES), first_that_fits(WITH_HALVES)
    return finer if finer.per_cm <= limit < plain.per_cm else plain
