"""What the parts of a plant have in common once they are on the sheet."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from epure.geometry import Line, Name, Point, Range, Scale
from epure.geometry.scales import Array
from epure.method.constructions.state import Step
from epure.motion import Motion, Status

# Plotted points lie this far apart, as a share of the size of the motion: chords then depart from
# a parabola by a few millionths of its rise.
_FINENESS = 0.004


class Placing(Struct, frozen=True, kw_only=True):
    """The scales, and the origin of each curve that has its own, by that curve's name.

    Curves are plotted finest for flows within `span` of `usual_flow`, and weirs count from `least_flow`.
    """

    flow: Scale
    level: Scale
    volume: Scale
    volume_datum: float
    usual_flow: float
    least_flow: float
    span: float
    origins: Mapping[str, Point] = {}
    weight: float = 1.0

    def origin(self, curve: str, name: Name) -> Point:
        """On a sheet for rough work, every origin is the same."""
        place = self.origins.get(curve, Point(0.0, 0.0))
        return Point(place.x, place.y, name)


class Inset(NamedTuple):
    """A curve that needs a free corner: rows of (flow, height) from its origin, or else a square in mm."""

    name: str
    curve: Array | None = None
    square: float = 0.0


class Room(NamedTuple):
    """What a part needs of the layout, in SI units.

    `levels` must show. `losses` must fit, at any height. Line (3) keeps clear of `busy` levels.
    """

    levels: Sequence[float] = ()
    losses: Range = Range(0.0, 0.0)
    insets: Sequence[Inset] = ()
    busy: Sequence[float] = ()
    second_graph: bool = False


class Mark(NamedTuple):
    """A height that a well, given by its index, must land on: a crest, or a limit that ends the run."""

    well: int
    y: float
    outcome: Status


class Part:
    def room(self, steps: Sequence[Step], motion: Motion, claim: float) -> Room:
        """From a rough line. No loss may `claim` more than this height; the rest runs off the sheet."""
        return Room()

    def marks(self) -> list[Mark]:
        return []


class Fan:
    """Straight lines through one point, each ruled when its Δt is first used."""

    def __init__(self, origin: Point) -> None:
        self.origin = origin
        self._lines: dict[tuple[str, float], Line] = {}

    def line(self, name: str, dt: float, dx: float, dy: float) -> Line:
        if (name, dt) not in self._lines:
            called = "the_straight" * name.startswith("(")
            self._lines[name, dt] = Line(self.origin, dx, dy, Name(name, called=called))
        return self._lines[name, dt]


def spread(width: float, reach: float) -> Array:
    """Values evenly close within `width` of zero, then ever wider apart out to `reach` widths."""
    count = math.ceil(math.asinh(reach) / _FINENESS)
    return np.asarray(width * np.sinh(np.arange(-count, count + 1) * _FINENESS), dtype=float)
