"""Chooses the round scale of one axis."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from epure.errors import InputError
from epure.geometry import Paper, Range, Scale, round_up

# The origin is kept on the sheet as long as the motion still takes this share of the axis.
_WORTH_THE_ORIGIN = 0.45
# An axis needs only this many mm between it and the edge.
_HAIR = 0.6
# A user's scale that leaves the motion under this share of its room must be a slip.
_LEAST_FILL = 0.001


class Axis(NamedTuple):
    """What a main axis must show: the motion with `air` mm at each end, and the origin if it is worth it."""

    name: str
    motion: Range
    origins: list[float]
    air: float
    also: float = 0.0

    def span(self, per_cm: float, with_origins: bool) -> Range:
        air, hair = self.air * per_cm / 10, _HAIR * per_cm / 10
        span = Range(self.motion.low - air, self.motion.high + air)
        return span.including(*(z + d for z in self.origins for d in (-hair, hair))) if with_origins else span

    def length(self, per_cm: float, set_by_user: bool = False) -> float:
        """The millimetres needed at a scale."""
        worth_it = self.motion.size >= _WORTH_THE_ORIGIN * self.motion.including(*self.origins).size
        size = self.span(per_cm, worth_it and not set_by_user).size
        return (size if set_by_user else max(size, self.also)) * 10 / per_cm

    def fitted(self, per_cm: float, start: float, end: float, align: float) -> Scale:
        """A scale with round values on whole millimetres, showing the origin whenever that fits."""
        span = self.span(abs(per_cm), True)
        if span.size * 10 / abs(per_cm) > end - start:
            span = self.span(abs(per_cm), False)
        length = span.size * 10 / abs(per_cm)
        middle = start + length / 2 + align * (end - start - length)
        value = round(span.middle / per_cm) * per_cm
        return Scale(float(round(middle + (value - span.middle) * 10 / per_cm)), value, per_cm)


def axis_scales(axis: Axis, room: float, chosen: Mapping[str, float], paper: Paper) -> list[float]:
    """The user's scale, or else the round ones that fit, finest first."""
    if axis.name in chosen:
        return [fitting_scale(axis.name, axis.motion.size, room - 2 * axis.air, chosen, paper)]
    fitting = (size for size in _coarser(round_up(axis.motion.size * 10 / room)) if axis.length(size) <= room)
    return list(islice(fitting, 7))


def fitting_scale(name: str, size: float, room: float, chosen: Mapping[str, float], paper: Paper) -> float:
    """The user's scale if it fits, or else the finest round one that does."""
    finest = round_up(size * 10 / room)
    per_cm = chosen.get(name, finest)
    if not room * _LEAST_FILL < size * 10 / per_cm <= room * (1 + 1e-9):
        raise InputError(
            f"a {name} scale of {per_cm:g} per cm makes the motion {size * 10 / per_cm:.3g} mm long, and"
            f" {paper.name} has room for {room:.0f} mm; take {finest:g} per cm or another paper"
        )
    return per_cm


def _coarser(per_cm: float) -> Iterator[float]:
    while True:
        yield per_cm
        per_cm = round_up(per_cm * 1.01)
