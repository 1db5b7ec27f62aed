"""What the constructions hand to each other: points and lengths on the sheet, never numbers."""

from msgspec import Struct

from epure.geometry import Point, Segment


class State(Struct, frozen=True, gc=False):
    """The plant at one instant.

    `point` is the article's A: the tunnel's flow and the level of the well that is open to it.
    `tank` is A″ in a differential tank, and otherwise A itself. `branches` stand at A's level, each
    at the flow of one branch.
    """

    point: Point
    tank: Point
    branches: tuple[Point, ...] = ()


class Acceleration(Struct, frozen=True, gc=False):
    """What the tunnels do in a step: the heads H_a, the change ΔQ, and the points moved by it."""

    heads: tuple[Segment, ...]
    change: Segment
    foot: Point
    branch_feet: tuple[Point, ...] = ()


class Filling(Struct, frozen=True, gc=False):
    """What the wells do in a step, the open one first: new points on curve (4), and the arrows cd."""

    levels: tuple[Point, ...]
    volumes: tuple[Segment, ...]
    spilled: Segment | None = None
    passing: Segment | None = None
    intersected: bool = False


class Pass(Struct, frozen=True, gc=False):
    """One construction of the next state, with all that was read on the way."""

    end: State
    inflow: Segment
    loss: Segment | None
    acceleration: Acceleration
    filling: Filling
    intersected: bool


class Step(Struct, frozen=True, gc=False):
    """A segment of the broken line. `moves` indexes the record; `first` is the pass that found M."""

    t: float
    until: float
    dt: float
    turbine_flow: float
    start: State
    first: Pass | None
    final: Pass
    moves: range
    landed: bool = False

    @property
    def end(self) -> State:
        return self.final.end
