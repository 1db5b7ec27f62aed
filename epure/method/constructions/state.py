"""What the constructions hand to each other: points and lengths on the sheet, never numbers."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from epure.geometry import Line, Move, Point, Purpose, Segment


class Store(Struct, frozen=True, gc=False):
    """A point of curve (4), and the number of the strip that it is on."""

    point: Point
    strip: int


class State(Struct, frozen=True, gc=False):
    """The plant at one instant.

    `wells` has a point for each: the tunnel's flow and that well's level. The first is the article's A.
    `branches` stand at A's level, each at the flow of one branch. `stores` are on curve (4).
    """

    wells: tuple[Point, ...]
    branches: tuple[Point, ...] = ()
    stores: tuple[Store, ...] = ()

    @property
    def point(self) -> Point:
        return self.wells[0]

    @property
    def tank_point(self) -> Point:
        """That of the main well, which is A itself unless there is a riser."""
        return self.wells[-1]

    @property
    def points(self) -> tuple[Point, ...]:
        return self.wells + self.branches


class Acceleration(Struct, frozen=True, gc=False):
    """What the tunnels do in a step: the heads H_a, the change ΔQ, and the points moved by it."""

    heads: tuple[Segment, ...]
    change: Segment
    foot: Point
    branch_feet: tuple[Point, ...] = ()
    loss: Segment | None = None


_NOWHERE = Point(0.0, 0.0)
_RUBBED_OUT = Acceleration((), Segment(_NOWHERE, _NOWHERE), _NOWHERE)


class Filling(Struct, frozen=True, gc=False):
    """What the wells do in a step, the open one first: new points on curve (4), and the arrows cd."""

    stores: tuple[Store, ...]
    volumes: tuple[Segment, ...]
    spilled: Segment | None = None


class Pass(Struct, frozen=True, gc=False):
    """One construction of the next state, with all that was read on the way."""

    end: State
    axis: Line
    through: Point
    acceleration: Acceleration
    filling: Filling

    @property
    def inflow(self) -> Segment:
        """Q₂: from αα′ to the point `through` which ΔV was read."""
        return Segment(Point(self.axis.through.x, self.through.y), self.through)


class Stage(NamedTuple):
    """`name` is one of those in `purposes`."""

    name: str
    moves: list[Move]


class Step(Struct, frozen=True, gc=False):
    """A segment of the broken line. `moves` indexes the record; `first` is the pass that found M."""

    t: float
    until: float
    dt: float
    settings: tuple[float, ...]
    start: State
    first: Pass | None
    final: Pass
    moves: range
    landed: bool = False

    @property
    def end(self) -> State:
        return self.final.end

    @property
    def setting(self) -> float:
        """That of a plant's only turbines."""
        (only,) = self.settings
        return only

    def cleaned(self) -> "Step":
        """With its construction lines rubbed out. It keeps its ends, its Q₂ and its spill."""
        final = replace(
            self.final, acceleration=_RUBBED_OUT, filling=Filling((), (), self.final.filling.spilled)
        )
        return replace(self, first=None, final=final)

    def pass_read(self, at_middle: bool) -> Pass:
        """The pass that reads at M, or else the one that it begins with."""
        return self.final if at_middle else self.first or self.final

    def serves(self, record: Sequence[Move], *purposes: Purpose) -> bool:
        return any(move.purpose in purposes for move in record[self.moves.start : self.moves.stop])

    def stages(self, record: Sequence[Move]) -> list[Stage]:
        own = record[self.moves.start : self.moves.stop]
        return [Stage(name, list(moves)) for name, moves in groupby(own, lambda move: move.purpose.stage)]


class Stride(tuple[Step, ...]):
    """The segments that all the sheets take together, one for each tank."""

    @property
    def t(self) -> float:
        return self[0].t

    @property
    def until(self) -> float:
        return self[0].until

    @property
    def dt(self) -> float:
        return self[0].dt

    @property
    def landed(self) -> bool:
        return self[0].landed

    @property
    def starts(self) -> list[State]:
        return [step.start for step in self]

    @property
    def ends(self) -> list[State]:
        return [step.end for step in self]
