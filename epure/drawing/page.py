"""A page to draw on. Strokes go down at once; labels wait for `letter`, when all is there to avoid."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from epure.drawing import pens
from epure.drawing.fonts import MM_PER_POINT, Piece, typeset, unprintable, width_of
from epure.drawing.labels import Align, Label, Rank, aligned, beside
from epure.drawing.marks import Fill, Mark, Stroke, Text
from epure.drawing.pens import Clearance, Pen
from epure.drawing.placement import Placer
from epure.geometry import Box, Curve, Line, Paper, Point, Segment
from epure.geometry.scales import Array
from epure.wording import Words, plain

Shape = Segment | Curve | Box | Array | Sequence[Point] | shapely.Geometry

# Points closer than this to the chord of their neighbours are dropped; no printer resolves it.
_SMOOTHING = 0.004
_CIRCLE = np.array([(math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)) for k in range(17)])


class Page:
    """Marks in named layers, which stack in the order of their first use.

    Pen widths and type sizes are given as for A3, and grow with the paper.
    """

    def __init__(self, paper: Paper, colour: bool = False) -> None:
        self.paper = paper
        self.colour = colour
        self.weight = paper.weight
        self.layers: dict[str, list[Mark]] = defaultdict(list)
        self.warnings: list[str] = []
        self._labels: list[Label] = []
        self._panel: Box | None = None
        self._reserved: list[shapely.Polygon] = []

    def stroke(self, layer: str, pen: Pen, *shapes: Shape, clip: Box | None = None) -> None:
        paths = [path for shape in shapes for path in paths_of(shape, clip)]
        if paths:
            dashes = tuple(dash * self.weight for dash in pen.dashes)
            self.layers[layer].append(
                Stroke(paths, pen.width * self.weight, dashes, self._ink(pen), pen.clearance)
            )

    def line(self, layer: str, pen: Pen, line: Line, within: Box) -> None:
        self.stroke(layer, pen, within.span(line), clip=within)

    def fill(self, layer: str, ink: str, *outlines: Shape) -> None:
        self.layers[layer].append(Fill([path for shape in outlines for path in paths_of(shape)], ink))

    def dots(
        self, layer: str, pen: Pen, points: Sequence[Point], radius: float = 0.5, hollow: bool = False
    ) -> None:
        rings = [radius * self.weight * _CIRCLE + np.array([point.x, point.y]) for point in points]
        self.fill(layer, pens.WHITE if hollow else self._ink(pen), *rings)
        if hollow:
            self.stroke(layer, Pen(0.18, (), pen.clearance, pen.colour), *rings)

    def arrow(self, layer: str, pen: Pen, segment: Segment, both_ends: bool = False) -> None:
        self.stroke(layer, pen, segment)
        if segment.length < 0.3:
            return
        size = min((1.6 + 2.5 * pen.width) * self.weight, segment.length * (0.4 if both_ends else 0.7))
        self.arrowheads(layer, pen, segment, size, both_ends)

    def arrowheads(
        self, layer: str, pen: Pen, segment: Segment, size: float, both_ends: bool = False
    ) -> None:
        along = np.array([segment.dx, segment.dy]) * size / segment.length
        for tip, back in [(segment.end, -along), (segment.start, along)][: 1 + both_ends]:
            across = np.array([-back[1], back[0]]) * 0.22
            self.fill(layer, self._ink(pen), np.add([0 * back, back + across, back - across], (tip.x, tip.y)))

    def hatch(self, layer: str, region: BaseGeometry, spacing: float = 1.0, slope: float = 1.0) -> None:
        if region.is_empty:
            return
        left, bottom, right, top = region.bounds
        rise = slope * (right - left)
        pitch = spacing * self.weight * math.hypot(1, slope)
        starts = np.arange(bottom - max(rise, 0), top - min(rise, 0), pitch)
        rules = shapely.MultiLineString([[(left, y), (right, y + rise)] for y in starts])
        self.stroke(layer, pens.HATCH, shapely.intersection(rules, region))

    def hatch_above(self, layer: str, curve: Array, other: Array) -> None:
        """Between two curves that span the same width, wherever the first is the higher."""
        below = [(curve[-1, 0], 0), (curve[0, 0], 0)]
        self.hatch(
            layer, shapely.Polygon([*curve, *below]).difference(shapely.Polygon([*other, *below])), 0.8
        )

    @contextmanager
    def panel(self, box: Box) -> Iterator[None]:
        """Labels that are declared meanwhile stay within a box."""
        self._panel = box
        try:
            yield
        finally:
            self._panel = None

    def spare_the_lines(self) -> None:
        """The labels' patches of white will hide only what has been drawn so far."""
        self.begin_layer("label-grounds")

    def begin_layer(self, layer: str) -> None:
        """It will lie under whatever is drawn from now on."""
        self.layers.setdefault(layer, [])

    def inked(self) -> shapely.MultiLineString:
        """The lines so far that an inset should keep clear of; and one for each label that a point needs."""
        strokes = (mark for marks in self.layers.values() for mark in marks if isinstance(mark, Stroke))
        heeded = (each for each in strokes if each.clearance is not Clearance.NONE)
        lettering = [
            np.array([(at.x - label.extent[0], at.y), (at.x + label.extent[0], at.y)])
            for label in self._labels
            if label.rank is Rank.ESSENTIAL and not label.spots and (at := label.anchor)
        ]
        return shapely.MultiLineString([*(path for each in heeded for path in each.paths), *lettering])

    def reserve(self, box: Box) -> None:
        """Keeps all but fixed text out of a box."""
        self._reserved.append(box.shape)

    def write(
        self,
        layer: str,
        words: Words,
        *at: Point,
        size: float = pens.SMALL,
        align: Align = "left",
        angle: float = 0.0,
        bold: bool = False,
        rank: Rank = Rank.FIXED,
    ) -> None:
        """Text at the first free one of the given places, which mark the middle of its height."""
        size *= self.weight
        spots = aligned(at, width_of(words, size, bold), align, angle)
        anchor, reach = (at[0], math.inf) if rank is Rank.ESSENTIAL else (None, 0.0)
        self._labels.append(
            Label(words, size, bold, layer, rank, spots, anchor, reach=reach, within=self._panel)
        )

    def label(
        self,
        layer: str,
        words: Words,
        point: Point,
        size: float = pens.NORMAL,
        toward: float = 45.0,
        bold: bool = False,
        rank: Rank = Rank.ESSENTIAL,
        apart: float = 0.0,
        dot: Pen | None = None,
        short: Words = (),
    ) -> None:
        """Text next to a point, if possible in the direction `toward`, on a leader if need be."""
        reach = math.inf if rank is Rank.ESSENTIAL else 4.0
        self._labels.append(
            Label(
                words,
                size * self.weight,
                bold,
                layer,
                rank,
                None,
                point,
                toward,
                reach,
                apart,
                dot,
                self._panel,
                short=short,
            )
        )

    def label_along(
        self,
        layer: str,
        words: Words,
        shape: Shape,
        size: float = pens.NORMAL,
        at: float = 0.5,
        clip: Box | None = None,
        rank: Rank = Rank.ESSENTIAL,
        rivals: Sequence[Shape] = (),
        short: Words = (),
    ) -> None:
        """Text that runs beside a curve, near the fraction `at` of what shows of it, and not by `rivals`."""
        curves = [shapely.LineString(path) for path in paths_of(shape, clip)]
        curve = max(curves, key=lambda part: part.length, default=None)
        if curve is None or curve.length == 0:
            return
        size *= self.weight
        spots = beside(curve, width_of(words, size), size * MM_PER_POINT, at)
        others = [path for rival in rivals for path in paths_of(rival)]
        lines = (curve, shapely.MultiLineString(others)) if others else None
        anchor = _apart_from(*lines, at) if lines else curve.interpolate(at, normalized=True)
        reach = math.inf if rank is Rank.ESSENTIAL else 0.0
        self._labels.append(
            Label(
                words,
                size,
                False,
                layer,
                rank,
                spots,
                Point(anchor.x, anchor.y),
                reach=reach,
                within=self._panel,
                lines=lines,
                short=short,
            )
        )

    def set_text(self, layer: str, text: Text) -> None:
        """Text whose place is settled, and which nothing else is near."""
        self.layers[f"{layer}-text"].append(text)

    def letter(self) -> None:
        """Places the waiting labels, each on a patch of white. Essential ones left out are reported."""
        strokes = [mark for marks in self.layers.values() for mark in marks if isinstance(mark, Stroke)]
        placer = Placer(self.paper.frame, strokes, self._reserved)
        texts: list[tuple[str, Text]] = []
        for label in sorted(self._labels, key=lambda label: label.turn):
            placed = placer.place(label)
            if not placed and label.short:
                placed = placer.place(replace(label, words=label.short, spots=None, lines=None))
            if placed:
                texts.append((label.layer, placed.text))
                if label.dot and label.anchor:
                    self.dots(
                        label.layer, label.dot, [label.anchor], radius=0.55, hollow=bool(label.dot.dashes)
                    )
                if placed.leader:
                    self.stroke("leaders", pens.HATCH, placed.leader)
            elif label.rank in (Rank.FIXED, Rank.ESSENTIAL):
                self.warnings.append(f"no room for the label '{plain(label.words)}'; try a larger paper")
        self._labels.clear()
        if texts and "label-grounds" in self.layers:
            self._break_off(
                shapely.STRtree([shapely.Polygon(text.outline()).buffer(0.25, 1) for _, text in texts])
            )
        self.fill("label-grounds", pens.WHITE, *(text.outline() for _, text in texts))
        for layer, text in texts:
            self.layers[f"{layer}-text"].append(text)
        self.warnings += unprintable(self.pieces())

    def pieces(self) -> Iterator[Piece]:
        """Of all the text that has been placed."""
        written = (mark for marks in self.layers.values() for mark in marks if isinstance(mark, Text))
        return (piece for text in written for piece in typeset(text.words, text.bold))

    def _break_off(self, lettering: shapely.STRtree) -> None:
        """Lines that are only guides stop short of the lettering, as a draughtsman's would."""

        def broken(path: Array) -> list[Array]:
            line = shapely.LineString(path)
            across = lettering.geometries[lettering.query(line, "intersects")]
            return paths_of(line.difference(shapely.union_all(across))) if len(across) else [path]

        for marks in self.layers.values():
            for n, mark in enumerate(marks):
                if isinstance(mark, Stroke) and mark.clearance in (Clearance.YIELDS, Clearance.BREAKS):
                    marks[n] = replace(mark, paths=[piece for path in mark.paths for piece in broken(path)])

    def _ink(self, pen: Pen) -> str:
        return pen.colour if self.colour else pen.ink


def _apart_from(curve: shapely.LineString, rivals: shapely.MultiLineString, at: float) -> shapely.Point:
    """The point nearest that fraction of a curve where a leader could not be taken for a rival's."""
    fractions = np.array(sorted(np.linspace(0, 1, 41), key=lambda fraction: abs(fraction - at)))
    points = shapely.line_interpolate_point(curve, fractions, normalized=True)
    gaps = shapely.distance(points, rivals)
    found: shapely.Point = points[int(np.argmax(gaps >= min(2.0, 0.8 * gaps.max())))]
    return found


def paths_of(shape: Shape, clip: Box | None = None) -> list[Array]:
    """The polylines of any shape, cut to a box."""
    if isinstance(shape, Box | Curve):
        shape = shape.shape
    if isinstance(shape, Segment):
        shape = [shape.start, shape.end]
    if not isinstance(shape, shapely.Geometry):
        points = shape if isinstance(shape, np.ndarray) else np.array([(point.x, point.y) for point in shape])
        if len(points) < 2:
            return []
        low, high = points.min(axis=0), points.max(axis=0)
        if len(points) < 500 and (clip is None or (clip.holds(Point(*low)) and clip.holds(Point(*high)))):
            return [points]
        shape = shapely.LineString(points)
    if shapely.get_dimensions(shape) == 2:
        shape = shapely.boundary(shape)
    if clip:
        shape = shapely.clip_by_rect(shape, *clip.grown(1e-6).bounds)
    parts = shapely.get_parts(shapely.simplify(shape, _SMOOTHING, preserve_topology=False))
    return [shapely.get_coordinates(part) for part in parts if part.length > 0]
