"""What the parts of a plant have in common once they are on the sheet."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from epure.case import Site
from epure.geometry import (
    NAMELESS,
    Box,
    Curve,
    Element,
    Instruments,
    Line,
    Move,
    Name,
    Point,
    Range,
    Scale,
    Segment,
)
from epure.geometry.scales import Array
from epure.method.constructions.state import Step
from epure.motion import Status

# Plotted points lie this far apart, as a share of the size of the motion: chords then depart from
# a parabola by a few millionths of its rise.
_FINENESS = 0.004
# Up to this stiffness a curve is read at a point already known.
CALM = 0.1


class Fold(NamedTuple):
    """Curve (4) is repeated every `pitch` mm between `left` and `right`."""

    left: float
    right: float
    pitch: float


class Placing(Struct, frozen=True, kw_only=True):
    """The scales, and the origin of each curve that has its own, by that curve's name.

    Curves are plotted finest for flows within `span` of `usual_flow`. Curve (5) hangs from αα′ at
    `least_flow`; curve (1) from αα′ at `rest_flow`, if any, with its heights divided by `reduction`.
    A `strong` throttle's loss is too tall to carry. `plane` bounds the Q–Z plane, unless this is scrap.
    With `one_volume_scale`, a riser uses line (3) too.
    """

    flow: Scale
    level: Scale
    volumes: tuple[Scale, ...]
    volume_datum: float
    usual_flow: float
    least_flow: float
    span: float
    height: float
    strong: bool
    rest_flow: float | None = None
    reduction: float = 1.0
    one_volume_scale: bool = False
    folds: tuple[Fold | None, ...] = (None, None)
    origins: Mapping[str, Point] = {}
    plane: Box | None = None
    weight: float = 1.0

    def origin(self, curve: str, name: Name) -> Point:
        """On a sheet for rough work, every origin is the same."""
        place = self.origins.get(curve, Point(0.0, 0.0))
        return Point(place.x, place.y, name)


class Inset(NamedTuple):
    """A small figure that may stand anywhere; its size is in mm on A3, and its origin is its bottom left.

    For want of room, it may shrink to the `least` share of that size.
    One that `is_high` seeks an upper corner.
    """

    name: str
    width: float
    height: float
    least: float = 1.0
    is_high: bool = False


class Storage(NamedTuple):
    """What a well's curve (4) and lines (3) must hold.

    `levels` and `areas` are those that the water meets, and `longest` is the longest cd; `usual` is its
    median up to the first turn. `fan` has the flow and the Δt of each point found on a line (3).
    """

    levels: Range
    areas: Range
    longest: float
    usual: float
    fan: Sequence[tuple[float, float]]


class Room(NamedTuple):
    """What a part needs of the layout, in SI units.

    The `wished` levels are shown if they fit. `losses` stand in the plane, at any height. Line (3) keeps
    clear of `busy` levels. `hung` is the flows and heights of curve (1). `graphs` go under Z(t).
    The tank's `section` needs so many mm of width on A3, and the tunnels' `line_2` so many times its usual.
    """

    wished: Sequence[float] = ()
    losses: Range = Range(0.0, 0.0)
    busy: Sequence[float] = ()
    hung: tuple[Range, Range] | None = None
    insets: Sequence[Inset] = ()
    graphs: Sequence[str] = ()
    storage: Storage | None = None
    section: float = 15.0
    line_2: float = 1.0


class Survey:
    """Where on each prepared thing the moves of a line fell, and how often it served."""

    def __init__(self, site: Site, steps: Sequence[Step], moves: Sequence[Move]) -> None:
        self.site, self.steps, self.moves = site, steps, moves
        self._found: dict[int, list[Point]] = defaultdict(list)
        self._uses: Counter[int] = Counter()
        for move in moves:
            for given in move.inputs:
                if not isinstance(given, int | float) and given.name.called:
                    self._uses[id(given)] += 1
                    if isinstance(move.result, Point):
                        self._found[id(given)].append(move.result)

    def on(self, prepared: Element) -> list[Point]:
        return self._found[id(prepared)]

    def uses(self, prepared: Element) -> int:
        return self._uses[id(prepared)]


class Mark(NamedTuple):
    """A height that a well, given by its index, must land on: a crest, or a limit that ends the run.

    A collapse has no one height. `sheet` is the index of the tank's.
    """

    well: int
    y: float
    outcome: Status
    sheet: int = 0


Sections = tuple[tuple[str, float], ...]


class Ray(NamedTuple):
    """A line of a fan, the time that it is drawn for, and the `sections`, each with its well's prime."""

    line: Line
    time: float
    sections: Sections


class Fan:
    """Straight lines through one point, each ruled when it is first needed."""

    def __init__(self, origin: Point, called: str = "the_straight") -> None:
        self.origin, self._called = origin, called
        self._ruled: dict[tuple[str, float, Sections], Line] = {}

    @property
    def rays(self) -> list[Ray]:
        return [Ray(line, time, sections) for (_, time, sections), line in self._ruled.items()]

    def line(self, name: str, time: float, dx: float, dy: float, sections: Sections = ()) -> Line:
        if (key := (name, time, sections)) not in self._ruled:
            self._ruled[key] = Line(self.origin, dx, dy, Name(name, called=self._called))
        return self._ruled[key]


class PreparedPart:
    """`directions` are the fans, by name, whose lines only serve as models for parallels."""

    def __init__(self, placing: Placing) -> None:
        self._placing = placing
        self.directions: dict[str, Fan] = {}

    def room(self, survey: Survey) -> Room:
        return Room()

    def marks(self) -> list[Mark]:
        return []

    def in_the_plane(self) -> list[Curve]:
        """Its curves there, which an inset must not hide."""
        return []

    def direction(self, name: str, time: float, dx: float, dy: float, sections: Sections = ()) -> Line:
        if name not in self.directions:
            self.directions[name] = Fan(self._placing.origin(name, NAMELESS), "the_direction")
        return self.directions[name].line(name, float(f"{time:.10g}"), dx, dy, sections)


def rise_along(pen: Instruments, model: Line, flow: Segment, name: Name = NAMELESS) -> Segment:
    """How far a line of this direction rises over a flow."""
    tip = pen.intersect(pen.parallel(model, flow.start), pen.vertical(flow.end))
    return pen.segment(flow.end, tip, name)


def share_for(stiffness: float) -> float:
    """The share of Δt that a storage line is drawn for.

    Mid-step is the most accurate. But a level that takes back more flow within half a step than it was
    given too much, which is a `stiffness` above 1, would be thrown to and fro; the step's end then serves.
    """
    return 0.5 if stiffness <= 1 else 1.0


def spread(width: float, reach: float, fineness: float = _FINENESS) -> Array:
    """Values evenly close within `width` of zero, then ever wider apart out to `reach` widths."""
    count = math.ceil(math.asinh(reach) / fineness)
    return np.asarray(width * np.sinh(np.arange(-count, count + 1) * fineness), dtype=float)
