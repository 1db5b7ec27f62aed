"""ΔV and ΔZ, through line (3) and curve (4) (fig. 6)."""

from epure.geometry import Curve, Instruments, Point, Segment
from epure.method.sheet import Sheet


def volume_of(pen: Instruments, sheet: Sheet, flow: Segment, dt: float, name: str = "ΔV") -> Segment:
    """The arrow cd: the volume that a flow brings in Δt. It points up when the water rises."""
    line3, upright = sheet.volume_line(dt), pen.vertical(flow.end)
    K = pen.intersect(pen.vertical(flow.start), line3, "K")
    c = pen.intersect(upright, pen.horizontal(K, "δδ′"), "c")
    d = pen.intersect(upright, line3, "d")
    return pen.segment(c, d, name)


def raised(pen: Instruments, volumes: Curve, level: Point, cd: Segment) -> Point:
    """The point of curve (4) that holds `cd` more than there is at `level`."""
    e = pen.intersect(pen.horizontal(level), volumes, "e")
    f = pen.carry(cd, e, "f", turn=-90)
    return pen.intersect(pen.vertical(f), volumes, "g")


def remainder(pen: Instruments, flow: Segment, taken: Segment, name: str = "") -> Segment:
    """What is left of a flow when another is taken from it."""
    return pen.segment(pen.carry(taken, flow.start), flow.end, name)
