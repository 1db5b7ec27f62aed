"""A well on the sheet: ΔV and ΔZ, through line (3) and curve (4) (fig. 6)."""

import math

import numpy as np

from epure.case.parts.wells import Well
from epure.geometry import NAMELESS, Curve, Instruments, Line, Name, Point, Segment
from epure.method.constructions import letters
from epure.method.constructions.part import Fan, Mark, Part, Placing


class VolumeCurve(Part):
    def __init__(self, well: Well, index: int, placing: Placing, fan: Fan) -> None:
        self.well, self.index, self._placing, self._fan = well, index, placing, fan
        datum, beyond, corners = placing.volume_datum, placing.level.amount(2000.0), well.levels[1:-1]
        levels = np.array([min((datum, *corners)) - beyond, *corners, max((datum, *corners)) + beyond])
        volumes = np.array([well.volume(level) - well.volume(datum) for level in levels])
        name = Name(f"(4{well.prime})", called="the_curve")
        self.curve = Curve(placing.volume.to_mm(volumes), placing.level.to_mm(levels), name)

    def line(self, dt: float) -> Line:
        """Line (3), ΔV = Q Δt."""
        return self._fan.line("(3)", dt, self._placing.flow.length(1.0), self._placing.volume.length(dt))

    def volume_of(self, pen: Instruments, flow: Segment, dt: float, name: Name = NAMELESS) -> Segment:
        """The arrow cd: the volume that a flow brings in Δt. It points up when the water rises."""
        line3, upright = self.line(dt), pen.vertical(flow.end)
        K = pen.intersect(pen.vertical(flow.start), line3, letters.K)
        c = pen.intersect(upright, pen.horizontal(K, letters.DELTA), letters.c)
        d = pen.intersect(upright, line3, letters.d)
        return pen.segment(c, d, name)

    def raised(self, pen: Instruments, level: Point, cd: Segment) -> Point:
        """The point of curve (4) that holds `cd` more than there is at `level`."""
        e = pen.intersect(pen.horizontal(level), self.curve, letters.e)
        f = pen.carry(cd, e, letters.f, turn=-90)
        return pen.intersect(pen.vertical(f), self.curve, letters.g)

    def marks(self) -> list[Mark]:
        bottom, top = self._placing.level.to_mm(self.well.bottom), self._placing.level.to_mm(self.well.top)
        marks = Mark(self.index, bottom, "drained"), Mark(self.index, top, "overtopped")
        return [mark for mark in marks if math.isfinite(mark.y)]


def remainder(pen: Instruments, flow: Segment, taken: Segment, name: Name = NAMELESS) -> Segment:
    """What is left of a flow when another is taken from it."""
    return pen.segment(pen.carry(taken, flow.start), flow.end, name)
