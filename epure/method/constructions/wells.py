"""A well on the sheet: ΔV and ΔZ, through line (3) and curve (4) (fig. 6)."""

import math
from functools import partial
from itertools import takewhile

import numpy as np

from epure.case.parts.air import Cushion
from epure.case.parts.wells import Well
from epure.geometry import Curve, Instruments, Line, Name, Point, Range, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.part import (
    Fan,
    Mark,
    Placing,
    PreparedPart,
    Room,
    Sections,
    Storage,
    Survey,
    rise_along,
)
from epure.method.constructions.state import Store
from epure.method.constructions.turbines import Axis

# A well with more corners than this is parted into bands, each with a section so many times the last.
_MOST_CORNERS, _BAND = 5, 1.25

RISER_LINES = "(3′)"


class VolumeCurve(PreparedPart):
    """Only differences are read on curve (4), so it may be folded: its `strip`s are copies, side by side."""

    def __init__(self, well: Well, index: int, fan: Fan, placing: Placing) -> None:
        super().__init__(placing)
        self.well = well
        self.index = index
        self.scale = placing.volumes[index]
        self.fold = placing.folds[index]
        self.fan = fan
        # Where αα′ passes through the point that the lines (3) turn about, that point is K for every Δt.
        self.delta = Line(self.fan.origin, 1.0, 0.0, Name("δδ′", called="the_name"))
        datum, beyond, corners = placing.volume_datum, placing.level.amount(2000.0), well.corners
        levels = np.array([min((datum, *corners)) - beyond, *corners, max((datum, *corners)) + beyond])
        volumes = np.array([well.volume(level) - well.volume(datum) for level in levels])
        name = Name(f"(4{well.prime})", called="the_curve")
        self.curve = Curve(self.scale.to_mm(volumes), placing.level.to_mm(levels), name)
        self._strips: dict[int, Curve] = {}
        self.is_banded, self._is_uniform = len(corners) > _MOST_CORNERS, not corners
        self._middle_area = well.area(corners[len(corners) // 2] if corners else datum)

    def strip(self, number: int) -> Curve:
        if number and self.fold and number not in self._strips:
            xs, ys = self.curve.points.T
            self._strips[number] = Curve(xs - number * self.fold.pitch, ys, self.curve.name)
        return self._strips.get(number, self.curve)

    def line(self, dt: float) -> Line:
        """Line (3), ΔV = Q Δt. A riser with a volume scale of its own has its own directions."""
        slope = self._placing.flow.length(1.0), self.scale.length(dt)
        if self.well.prime == "′" and not self._placing.one_volume_scale:
            return self.direction(RISER_LINES, dt, *slope)
        return self.fan.line("(3)", dt, *slope)

    def area(self, level: Point) -> float:
        """The section, from the slope of the curve."""
        chord = self.curve.chord_across(Line(level, 1.0, 0.0))
        return float(f"{self.scale.amount(chord.dx) / self._placing.level.amount(chord.dy):.9g}")

    def section(self, level: Point) -> float:
        """The one that directions are prepared for: the well's own, or that of its band."""
        area = self.area(level)
        if not self.is_banded:
            return area
        return self._middle_area * _BAND ** round(math.log(area / self._middle_area, _BAND))

    def sections(self, level: Point) -> Sections:
        """What tells a direction for this level from those for the well's other levels."""
        return () if self._is_uniform else ((self.well.prime, self.section(level)),)

    def arrow(
        self, pen: Instruments, axis: Axis, point: Point, dt: float, name: Name = letters.dV
    ) -> Segment:
        """cd: the volume that a point's Q₂ brings in Δt. It points up when the water rises."""
        pen, line3 = pen.to(purposes.volume), self.line(dt)
        delta = self.delta
        if axis.flow is None or self._placing.flow.to_mm(axis.flow) != self.fan.origin.x:
            delta = pen.once(
                ("δδ′", axis.line.through.x, dt),
                lambda: pen.horizontal(pen.intersect(axis.line, line3, letters.K), letters.DELTA),
            )
        upright = pen.vertical(point)
        c, d = pen.intersect(upright, delta, letters.c), pen.intersect(upright, line3, letters.d)
        return pen.segment(c, d, name.primed(self.well.prime))

    def arrow_by_parallel(self, pen: Instruments, flow: Segment, dt: float) -> Segment:
        """The same for a flow that does not count from αα′: line (3) is moved to its tail."""
        return rise_along(pen, self.line(dt), flow, letters.dV.primed(self.well.prime))

    def at_level(self, pen: Instruments, level: Point, length: float = 0.0) -> Store:
        """The point of the curve at a level, on the strip that leaves most room to lay a length off."""
        strip = 0
        if fold := self.fold:
            x = self.curve.crossing(Line(level, 1.0, 0.0)).x
            strip = (
                math.floor((x - fold.left) / fold.pitch)
                if length >= 0
                else math.ceil((x - fold.right) / fold.pitch)
            )
        return Store(pen.intersect(pen.horizontal(level), self.strip(strip), letters.e), strip)

    def raised(self, pen: Instruments, store: Store, cd: Segment) -> Store:
        """The point of curve (4) that holds `cd` more."""
        if self.fold and not self.fold.left <= store.point.x + cd.dy <= self.fold.right:
            store = pen.once((store, cd.dy > 0), partial(self.at_level, pen, store.point, cd.dy))
        u = pen.carry(cd, store.point, letters.u4, turn=-90)
        return Store(pen.intersect(pen.vertical(u), self.strip(store.strip), letters.w4), store.strip)

    def marks(self) -> list[Mark]:
        bottom, top = self._placing.level.to_mm(self.well.bottom), self._placing.level.to_mm(self.well.top)
        marks = Mark(self.index, bottom, "drained"), Mark(self.index, top, "overtopped")
        return [mark for mark in marks if math.isfinite(mark.y)]

    def room(self, survey: Survey) -> Room:
        well, placing = self.well, self._placing
        low, high = Range.of(placing.level.read(point.y) for point in survey.on(self.curve))
        areas = Range.of(well.area(z) for z in (low, *(z for z in well.levels if low < z < high)))
        passes = (each for step in survey.steps for each in (step.first, step.final) if each)
        arrows = [abs(self.scale.amount(each.filling.volumes[self.index].dy)) for each in passes]
        fan = [(placing.flow.read(point.x), dt) for line, dt, _ in self.fan.rays for point in survey.on(line)]
        finals = [self.scale.amount(step.final.filling.volumes[self.index].dy) for step in survey.steps]
        sense = next((volume for volume in finals if volume), 0.0)
        first_swing = [abs(volume) for volume in takewhile(lambda volume: volume * sense >= 0, finals)]
        limits = [level for level in (well.bottom, well.top) if math.isfinite(level)]
        storage = Storage(Range(low, high), areas, max(arrows), float(np.median(first_swing)), fan)
        return Room(wished=limits, storage=storage)


class CushionCurve(VolumeCurve):
    """Volume against head. The step is the same."""

    well: Cushion

    def room(self, survey: Survey) -> Room:
        """The section holds the graduation of the water's level too."""
        return super().room(survey)._replace(section=15.0 + 11.0 * self.index)
