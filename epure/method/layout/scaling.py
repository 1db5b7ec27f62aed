"""Chooses the round scale of an axis, and where its values stand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from epure.errors import InputError
from epure.geometry import Paper, Range, Scale, round_up
from epure.geometry.scales import ROUND_SCALES

# A round scale may leave half the room empty. These, the architect's, then serve.
WITH_HALVES = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
# A mark needs only this many mm between it and the edge.
_HAIR = 1.5
# A user's scale that leaves the motion under this share of its room must be a slip.
_LEAST_FILL = 0.001


class Axis(NamedTuple):
    """What a main axis must show, with `air` mm at each end; and the marks that it should show if it can."""

    needed: Range
    wished: Sequence[float]
    air: float

    def length(self, per_cm: float) -> float:
        return self.needed.size * 10 / per_cm + 2 * self.air

    def span(self, per_cm: float, room: float) -> Range:
        """The values to show in at most so many mm, taking in the nearest wishes first."""
        air, hair = self.air * per_cm / 10, _HAIR * per_cm / 10
        span = Range(self.needed.low - air, self.needed.high + air)
        for mark in sorted(self.wished, key=lambda mark: self.needed.including(mark).size):
            if (wider := span.including(mark - hair, mark + hair)).size * 10 / per_cm <= room:
                span = wider
        return span

    def fitted(self, per_cm: float, start: float, end: float) -> Scale:
        """Centred, with round values on whole millimetres."""
        middle = self.span(abs(per_cm), end - start).middle
        value = round(middle / per_cm) * per_cm
        return Scale(float(round((start + end) / 2 + (value - middle) * 10 / per_cm)), value, per_cm)


def finest_scale(size: float, room: float, least_fill: float) -> float:
    """The finest that fits; a less round one only if the motion would fill less than this share."""
    per_cm = round_up(size * 10 / room)
    return per_cm if size * 10 / per_cm >= least_fill * room else round_up(size * 10 / room, WITH_HALVES)


def checked_scale(name: str, per_cm: float, size: float, room: float, paper: Paper, sheet: str = "") -> float:
    """The user's scale, if it fits."""
    if room <= 0:
        raise InputError(f"the other scales leave {paper.name} no room for a {name} scale; take coarser ones")
    if not room * _LEAST_FILL < size * 10 / per_cm <= room * (1 + 1e-9):
        raise InputError(
            f"a {name} scale of {per_cm:g} per cm makes the motion {size * 10 / per_cm:.3g} mm long, and"
            f" {sheet}{paper.name} has room for {room:.0f} mm; take {round_up(size * 10 / room):g} per cm or"
            " another paper"
        )
    return per_cm


def coarser(per_cm: float, series: Sequence[float] = ROUND_SCALES) -> Iterator[float]:
    while True:
        yield per_cm
        per_cm = round_up(per_cm * 1.01, series)
