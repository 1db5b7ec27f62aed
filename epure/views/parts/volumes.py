"""Curve (4) on a plate: in one piece, or folded into numbered strips and shown whole in small."""

import math
from itertools import groupby, pairwise

import numpy as np
import shapely

from epure.drawing import pens
from epure.drawing.axes import graduate
from epure.drawing.labels import Rank
from epure.drawing.page import paths_of
from epure.geometry import Box, Curve, Line, Point, Range, Segment
from epure.geometry.scales import Array
from epure.method.constructions.part import Fold
from epure.method.constructions.wells import VolumeCurve
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import symbol, verbatim

_LAYER = "curve-4"
# The curve is inked this many mm beyond the levels that its well reaches, but under air at most so many
# widths of its panel.
_BEYOND, _MOST_WIDTHS = 12.0, 1
# A stretch shorter than this, in mm on A3, has no room for its section.
_LABELLED = 15.0


class VolumePanel:
    def __init__(self, board: DrawingBoard, part: VolumeCurve) -> None:
        self._board, self._part, self._page, self._say = board, part, board.page, board.say
        self._box = box = board.layout.volumes[part.index]
        passes = (each for step in board.line.steps for each in (step.first, step.final) if each)
        low, high = Range.of([board.line.start.point.y, *(each.end.wells[part.index].y for each in passes)])
        bottom, top = (board.sheet.level.to_mm(z) for z in (part.well.bottom, part.well.top))
        # Air that nears a vacuum has a curve that runs all but level, through strips without end.
        x = part.curve.crossing(Line(Point(0.0, low), 1.0, 0.0)).x - _MOST_WIDTHS * box.width
        furthest = part.curve.crossing(Line(Point(x, 0.0), 0.0, 1.0)).y if board.tank.air else -math.inf
        self._shown = Box(
            box.left,
            max(box.bottom, min(bottom, low) - 1, low - _BEYOND, furthest),
            box.right,
            min(box.top, max(top, high) + 1, high + _BEYOND),
        )

    def draw(self) -> None:
        board, part, page, well = self._board, self._part, self._page, self._part.well
        caption = self._say(f"plate.curve4_{well.name}" if well.prime else "plate.curve4")
        with board.panel(self._box.grown((6 if board.layout.sheet == "article" else -1.5) * board.weight)):
            if part.fold:
                self._strips(part.fold)
            else:
                page.stroke(_LAYER, pens.PREPARED, part.curve, clip=self._shown)
            if board.layout.sheet == "article":
                page.label_along(_LAYER, caption, part.curve, at=0.85, clip=self._shown)
                if part is board.sheet.well:
                    self._axes()
            else:
                page.label(_LAYER, caption, Point(self._box.centre.x, self._box.top), pens.SMALL, toward=90)
                self._frame()
            self._sections()

    def _axes(self) -> None:
        board, box, w, y = self._board, self._box, self._board.weight, self._board.layout.volume_foot
        graduate(
            self._page,
            _LAYER,
            self._say,
            self._part.scale,
            Segment(Point(box.left, y), Point(box.right, y)),
            1,
        )
        datum = board.sheet.placing.volume_datum
        self._page.stroke(
            _LAYER, pens.THIN_DASHED, [Point(box.left, y), Point(box.left, board.sheet.level.to_mm(datum))]
        )
        words = self._say("plate.volume_above", level=self._say.rounded(datum, 7))
        if y == board.layout.foot:
            board.foot_caption(_LAYER, words, box.centre.x)
        else:
            with self._page.panel(self._page.paper.field):
                self._page.label(_LAYER, words, Point(box.left - w, y), pens.SMALL, toward=170)

    def _frame(self) -> None:
        board, box, foot = self._board, self._box, self._board.layout.foot
        self._page.stroke(
            _LAYER, pens.THIN, *([Point(x, foot), Point(x, box.top)] for x in (box.left, box.right))
        )
        axis = Segment(Point(box.left, foot), Point(box.right, foot))
        graduate(self._page, _LAYER, self._say, self._part.scale, axis, side=1)
        board.foot_caption(_LAYER, self._say("plate.volume_axis", prime=self._part.well.prime), box.centre.x)

    def _strips(self, fold: Fold) -> None:
        """Each bold run goes on where the last leaves off. Fine lines prolong them across the panel."""
        shown, page, strips = self._shown, self._page, self._numbered_strips()
        runs = Box(shown.left, shown.bottom, fold.left + fold.pitch, shown.top)
        page.stroke(_LAYER, pens.OVERLAP, *strips, clip=shown)
        page.stroke(_LAYER, pens.STRIP, *strips, clip=runs)
        starts = [strip.crossing(Line(Point(fold.left, 0.0), 0.0, 1.0)) for strip in strips[1:]]
        page.stroke(
            _LAYER, pens.FOLD, *([start, start.shifted(fold.pitch, 0)] for start in starts), clip=shown
        )
        pieces = [paths_of(strip, shown) for strip in strips]
        for n, strip in enumerate(strips):
            rivals = [path for k in (n - 1, n + 1) if 0 <= k < len(strips) for path in pieces[k]]
            page.label_along(_LAYER, verbatim(str(n + 1)), strip, pens.SMALL, 0.85, shown, rivals=rivals)

    def _numbered_strips(self) -> list[Curve]:
        """All that show, from the lowest."""
        part, shown = self._part, self._shown
        if not part.fold:
            return [part.curve]
        low, high = (part.curve.crossing(Line(Point(0.0, y), 1.0, 0.0)).x for y in (shown.bottom, shown.top))
        # A stub of a few mm could serve no arrow, nor carry its number.
        first, last = (low - shown.right + 2) / part.fold.pitch, (high - shown.left - 2) / part.fold.pitch
        return [part.strip(number) for number in range(math.ceil(first), math.floor(last) + 1)]

    def _sections(self) -> None:
        """The section that gives each stretch its slope; or, if any direction needs them, the bands."""
        part, shown, page = self._part, self._shown, self._page
        rays = self._board.sheet.directions
        if part.is_banded and not any(part.well.prime in dict(ray.sections) for ray in rays):
            return
        heights = [
            shown.bottom,
            *(y for y in part.curve.points[:, 1] if shown.bottom < y < shown.top),
            shown.top,
        ]
        for area, pieces in groupby(pairwise(heights), lambda ends: part.section(Point(0.0, sum(ends) / 2))):
            low, high = Range.of(y for ends in pieces for y in ends)
            stretch = Box(shown.left, low, shown.right, high)
            paths = [path for strip in self._numbered_strips() for path in paths_of(strip, stretch)]
            if part.is_banded and low > shown.bottom:
                page.stroke(_LAYER, pens.CHAIN, [Point(shown.left, low), Point(shown.right, low)])
            longest = max(map(shapely.LineString, paths), key=lambda path: path.length, default=None)
            if longest and longest.length > _LABELLED * self._board.weight:
                words = self._say(
                    "plate.band" if part.is_banded else "plate.area",
                    area=self._board.value(area, f"{part.well.water.key}.area", 3 if part.is_banded else 4),
                )
                page.label_along(_LAYER, words, longest, pens.SMALL, 0.35, rank=Rank.OPTIONAL)

    def unfolded(self) -> tuple[Array, Array]:
        """Rows of volume and height: the curve as far as it shows, and the points where it is folded."""
        part, shown = self._part, self._shown
        (whole,) = paths_of(part.curve, Box(-1e9, shown.bottom, 1e9, shown.top))
        edge = Line(Point(shown.left, 0.0), 0.0, 1.0)
        ys = [
            y for strip in self._numbered_strips() if shown.bottom < (y := strip.crossing(edge).y) < shown.top
        ]
        volumes = part.scale.amount(whole[:, 0] - whole[0, 0])
        folds = ys if part.fold else []
        return np.column_stack([volumes, whole[:, 1]]), np.column_stack(
            [np.interp(folds, whole[:, 1], volumes), folds]
        )


def whole_in_small(board: DrawingBoard) -> None:
    """Every well's curve at one small scale, with a dot at each fold."""
    page, w, box = board.page, board.weight, board.layout.insets.get("(4)")
    if not box:
        return
    curves = [VolumePanel(board, well).unfolded() for well in board.sheet.wells]
    points = np.vstack([curve for curve, _ in curves])
    inner = Box(box.left + 3.5 * w, box.bottom + 4.5 * w, box.right - 2 * w, box.top - 2 * w)

    def shrunk(rows: Array) -> Array:
        shares = (rows - points.min(axis=0)) / np.ptp(points, axis=0)
        return np.asarray((inner.left, inner.bottom) + shares * (inner.width, inner.height))

    layer, corner = "whole-curve-4", Point(inner.left, inner.bottom)
    page.stroke(
        layer, pens.THIN, box, [Point(inner.left, inner.top), corner, Point(inner.right, inner.bottom)]
    )
    for curve, folds in curves:
        page.stroke(layer, pens.PREPARED, shrunk(curve))
        page.dots(layer, pens.PREPARED, [Point(*xy) for xy in shrunk(folds).tolist()], radius=0.4)
    page.reserve(box)
    small = pens.SMALLEST
    page.write(layer, symbol("Z"), Point(box.left + 1.8 * w, inner.top - w), size=small, align="centre")
    page.write(
        layer,
        board.say("plate.whole_curve"),
        Point(box.centre.x, box.bottom + 2.2 * w),
        size=small,
        align="centre",
    )
