"""One step in six panels, after Byrne's Euclid: each length has a colour, which its words wear too."""

from collections.abc import Callable, Iterator
from functools import partial

from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box, Line, Paper, Point, Scale, Segment
from epure.views.figures.sketch import PLANT, STATIC, Sketch, placing
from epure.views.strokes import middle
from epure.wording import Wording, Words, inked, symbol

PANEL = Paper("panel", 123, 89, margin=0.5)
# By the word that wears it: an ink, and the tint of its triangle.
_COLOURS = {
    "middle": ("#7b2d8e", "#e9d7ef"),
    "head": ("#d0281c", "#f8d9d4"),
    "flow": ("#1756a9", "#cfdff5"),
    "volume": ("#b87400", "#fbe3a1"),
    "rise": ("#17803d", "#cfebd5"),
}
_DT = 25
_PLANE, _LINE_2, _CURVE_4 = Box(4, 4, 86, 86), Box(94, 3, 120, 53), Box(92, 57, 120, 86)
_PREPARED = pens.Pen(0.25, colour="#8a8a8a")
_DRAWN = pens.Pen(0.5, clearance=pens.Clearance.ALWAYS)


def coloured_step(say: Wording) -> Iterator[tuple[Page, Words, Words]]:
    """Each panel, with its heading and its words."""
    words = {name: inked(say(f"coloured_step.{name}"), ink) for name, (ink, _) in _COLOURS.items()}
    stages: dict[str, Callable[[_Panel], None]] = {
        "middle": _Panel.middle,
        "head": _Panel.head,
        "flow": _Panel.flow,
        "volume": _Panel.volume,
        "rise": _Panel.rise,
        "point": _Panel.point,
    }
    for name, draw in stages.items():
        draw(panel := _Panel(say))
        heading = inked(say(f"coloured_step.{name}_title"), _COLOURS[name][0] if name in _COLOURS else "")
        yield panel.page, heading, say(f"coloured_step.{name}_how", **words)


class _Panel:
    """The prepared sheet in grey, and the line as far as A. Its points are those of the recorded step."""

    def __init__(self, say: Wording) -> None:
        self.page = page = Page(PANEL, colour=True)
        where = placing(
            Point(79, 42), 4.2, 2.0, {"(2)": Point(99, 3.5)}, volume=Scale(93, 0.0, 370.0), datum=STATIC + 1.5
        )
        sketch = Sketch(page, PLANT, where, _DT, "angle", _PLANE)
        sheet, self.step = sketch.sheet, sketch.steps[2]
        self.found = partial(sketch.found, self.step)
        self.P, self.Q, self.A, self.B = (state.point for state in sketch.line.states[:4])
        self.origin_2, self.axis = sheet.tunnels.fans[0].origin, self.step.final.axis
        self.K = sheet.well.line(_DT).crossing(self.axis)
        page.spare_the_lines()
        page.begin_layer("tints")
        page.stroke("frame", pens.THIN, PANEL.frame)
        for shape, box, name, at in (
            (_PLANE.span(Line(sheet.origin, 1.0, 0.0)), _PLANE, symbol("QQ′"), 0.55),
            (_PLANE.span(Line(sheet.origin, 0.0, 1.0)), _PLANE, symbol("ZZ′"), 0.1),
            (_PLANE.span(self.axis), _PLANE, symbol("αα′"), 0.1),
            (sheet.tunnels.parabolas[0], _PLANE, say("coloured_step.parabola"), 0.15),
            (_LINE_2.span(sheet.tunnels.line(0, _DT)), _LINE_2, symbol("(2)"), 0.4),
            (_LINE_2.span(Line(self.origin_2, 0.0, 1.0)), _LINE_2, (), 0.0),
            (_PLANE.span(sheet.well.line(_DT)), _PLANE, symbol("(3)"), 1.0),
            (sheet.well.curve, _CURVE_4, symbol("(4)"), 0.9),
        ):
            page.stroke("sheet", _PREPARED, shape, clip=box)
            if name:
                page.label_along("sheet", inked(name, "#606060"), shape, at=at, clip=box)
        page.stroke("broken-line", _DRAWN, drawn := [self.P, self.Q, self.A])
        page.dots("broken-line", _DRAWN, drawn, 0.7)
        self._name(self.A, "A", 150)

    def middle(self) -> None:
        A, M, last = self.A, self.found("M"), Segment(self.Q, self.A)
        first = Segment(self.P, self.Q)
        for corner, before, after in ((self.Q, first, last), (A, last, Segment(A, M))):
            ahead, turned = (_along(corner, side, 13) for side in (before, after))
            self._tint("middle", corner, ahead, turned)
            self._guide("middle", corner, ahead)
            self._name(ahead, "β", 100, "middle", has_dot=False)
        self.page.stroke("lengths", self._pen("middle"), [A, M])
        self._name(self.P, "P", 0)
        self._name(self.Q, "Q", 180)
        self._name(M, "M", -40, "middle")

    def head(self) -> None:
        self._length("head", self.found("a"), self.found("M"), "H_a", 0)
        self._name(self.found("a"), "a", -45, "head")
        self._name(self.found("M"), "M", 60, "middle")

    def flow(self) -> None:
        u, w = self.found("u₂"), self.found("w₂")
        self._length("head", self.found("a"), self.found("M"), "H_a", 0)
        self._tint("flow", self.origin_2, u, w)
        self._length("head", self.origin_2, u, "H_a", 180)
        self._length("flow", u, w, "ΔQ", 90)
        self.page.arrow("lengths", self._pen("flow"), Segment(self.A, self.found("b")))
        self._name(self.found("b"), "ΔQ", 0, "flow", has_dot=False)

    def volume(self) -> None:
        M, c, d = map(self.found, "Mcd")
        self._tint("volume", self.K, c, d)
        self._guide("middle", M, d)
        self._guide("volume", self.K, c)
        self._length("volume", c, d, "ΔV", 180)
        for point, name, toward in ((self.K, "K", 45), (c, "c", 200), (d, "d", 45)):
            self._name(point, name, toward, "volume")
        self._name(M, "M", 60, "middle")

    def rise(self) -> None:
        start, u, w = self.step.start.stores[0].point, self.found("u₄"), self.found("w₄")
        self._tint("rise", start, u, w)
        self._guide("volume", self.A, start)
        self._length("volume", self.found("c"), self.found("d"), "ΔV", 180)
        self._length("volume", start, u, "ΔV", -90)
        self._length("rise", u, w, "ΔZ", 0)

    def point(self) -> None:
        b, w = self.found("b"), self.found("w₄")
        self._length("flow", self.A, b, "ΔQ", -90)
        self._length("rise", self.found("u₄"), w, "ΔZ", 0)
        self._guide("flow", b, self.B.shifted(0, 6))
        self._guide("rise", w, self.B.shifted(-6, 0))
        self.page.stroke("lengths", pens.Pen(1.1, clearance=pens.Clearance.ALWAYS), [self.A, self.B])
        self._name(self.B, "B", 45)

    def _pen(self, colour: str) -> pens.Pen:
        return pens.Pen(0.8, (), pens.Clearance.ALWAYS, _COLOURS[colour][0])

    def _tint(self, colour: str, *corners: Point) -> None:
        self.page.fill("tints", _COLOURS[colour][1], corners)

    def _guide(self, colour: str, start: Point, end: Point) -> None:
        pen = pens.Pen(0.3, (1.2, 0.9), colour=_COLOURS[colour][0])
        self.page.stroke("lengths", pen, Segment(start, end))

    def _length(self, colour: str, start: Point, end: Point, name: str, toward: float) -> None:
        self.page.arrow("lengths", self._pen(colour), length := Segment(start, end))
        self._name(middle(length), name, toward, colour, has_dot=False)

    def _name(self, point: Point, name: str, toward: float, colour: str = "", has_dot: bool = True) -> None:
        pen = self._pen(colour) if colour else _DRAWN
        if has_dot:
            self.page.dots("points", pen, [point], 0.8)
        self.page.label("points", inked(symbol(name), pen.colour), point, 11, toward, bold=True)


def _along(start: Point, direction: Segment, length: float) -> Point:
    return start.shifted(length * direction.dx / direction.length, length * direction.dy / direction.length)
