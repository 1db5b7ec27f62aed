"""The pens, from heaviest to lightest. Weight and dashes alone tell them apart; colour is an extra."""

from enum import Enum

from msgspec import Struct

BLACK, WHITE = "#000000", "#ffffff"
RED, BLUE, GREEN, OCHRE = "#b3261e", "#1b4f8f", "#1e7145", "#9a6a12"
PENCIL = "#606060"
WATER_TINT = "#bcd9ee"


class Clearance(Enum):
    """Whether lettering may cover a stroke."""

    ALWAYS = "never covered"
    PREFERRED = "covered only for want of room"
    YIELDS = "like the last, and then broken off around the lettering"
    BREAKS = "covered freely, and broken off around the lettering"
    NONE = "covered freely"


class Pen(Struct, frozen=True):
    width: float
    dashes: tuple[float, ...] = ()
    clearance: Clearance = Clearance.PREFERRED
    colour: str = BLACK
    ink: str = BLACK


FRAME = Pen(0.7, clearance=Clearance.ALWAYS)
LINE = Pen(0.55, clearance=Clearance.ALWAYS, colour=RED)
SECOND_LINE = Pen(0.5, (2.2, 1.2), Clearance.ALWAYS, OCHRE)
MINOR_LINE = Pen(0.4, clearance=Clearance.ALWAYS, colour=RED)
CURVE = Pen(0.32, colour=BLUE)
# On an épure these are read with a set square, so no lettering may touch them.
PREPARED = Pen(0.32, clearance=Clearance.ALWAYS, colour=BLUE)
RULED = Pen(0.24, clearance=Clearance.ALWAYS, colour=BLUE)
STRIP = Pen(0.4, clearance=Clearance.ALWAYS, colour=BLUE)
OVERLAP = Pen(0.16, clearance=Clearance.ALWAYS, colour=BLUE)
FOLD = Pen(0.13, (0.01, 0.8), Clearance.YIELDS, BLUE)
SELDOM = Pen(0.12, colour=BLUE)
PASSING = Pen(0.12, (), Clearance.YIELDS, BLUE)
CROWDED = Pen(0.16, clearance=Clearance.ALWAYS, colour=RED)
HEAD = Pen(0.25, (1.2, 0.8), Clearance.YIELDS, OCHRE)
MOVING_AXIS = Pen(0.5, (7.0, 1.6, 0.4, 1.6), Clearance.YIELDS, GREEN)
COMB = Pen(0.09, (), Clearance.YIELDS, GREEN)
DASHED_CURVE = Pen(0.28, (2.0, 1.1), colour=BLUE)
DOTTED = Pen(0.36, (0.01, 0.9), colour=GREEN)
LETTERED = Pen(0.26, colour=GREEN)
CARRIED = Pen(0.42, colour=OCHRE)
WALL = Pen(0.32, clearance=Clearance.ALWAYS)
WATER = Pen(0.13, (), Clearance.YIELDS, BLUE)
RULE = Pen(0.2, clearance=Clearance.ALWAYS)
AXIS = Pen(0.2)
CHAIN = Pen(0.18, (6.0, 1.1, 0.3, 1.1), Clearance.YIELDS)
THIN = Pen(0.13)
THIN_DASHED = Pen(0.13, (1.4, 1.0), Clearance.YIELDS)
LEVELLING = Pen(0.1, (3.0, 1.2), Clearance.YIELDS)
BRANCH_LINES = (
    Pen(0.18, (1.4, 0.7), Clearance.YIELDS, OCHRE),
    Pen(0.28, (0.01, 0.6), Clearance.YIELDS, OCHRE),
)
PROJECTING = Pen(0.18, (0.01, 0.7), Clearance.YIELDS, GREEN)
HAIRLINE = Pen(0.08, clearance=Clearance.BREAKS, colour=GREEN, ink=PENCIL)
WORKING = Pen(0.13, (), Clearance.YIELDS, GREEN)
SPILL = Pen(0.26, (), Clearance.YIELDS, OCHRE)
HATCH = Pen(0.1, clearance=Clearance.NONE)
RULING = tuple(Pen(width, clearance=Clearance.NONE) for width in (0.22, 0.14, 0.08, 0.04))
DIAGONALS = tuple(Pen(width, (), Clearance.NONE, BLUE) for width in (0.34, 0.22, 0.11, 0.05))
GRID_CM = Pen(0.07, clearance=Clearance.NONE, colour="#dcae88", ink="#cccccc")
GRID_MM = Pen(0.04, clearance=Clearance.NONE, colour="#f0d8c2", ink="#ebebeb")

# Type sizes in points, on A3 and smaller.
SMALLEST, SMALL, NORMAL, LARGE, HEADING = 6.0, 7.0, 8.5, 10.0, 13.0
