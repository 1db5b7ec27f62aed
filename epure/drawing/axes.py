"""Graduated axes and the millimetre grid."""

import re
from collections.abc import Callable, Iterable

from epure.drawing import pens
from epure.drawing.fonts import MM_PER_POINT, width_of
from epure.drawing.labels import Align, Rank
from epure.drawing.page import Page
from epure.geometry import Box, Point, Scale, Segment, round_up
from epure.geometry.scales import ROUND_STEPS, Graduation, multiples
from epure.wording import Wording, verbatim

_LONG_TICK, _SHORT_TICK = 1.6, 0.8
_LEAST_TICK_SPACING = 1.6
_WORTH_A_NUMERAL = re.compile(r"(\d\.0|[1-4]\.5|1\.[2468])0+e")


def graduate(
    page: Page,
    layer: str,
    say: Wording,
    scale: Scale,
    axis: Segment,
    side: int = -1,
    skip: float | None = None,
    firm: bool = True,
    close: bool = False,
    either_side: bool = False,
) -> None:
    """Draws a horizontal or vertical axis with round numerals, as many as have room.

    They stand below or to the left for `side` −1, above or to the right for +1. None stands at `skip` mm,
    where another axis crosses. Unless `firm`, they also give way to curves and to other lettering.
    On a short axis they may be `close`. If they may take `either_side`, they cross the axis to avoid a curve.
    """
    upright = axis.dx == 0
    low, high = sorted(scale.read(end.y if upright else end.x) for end in (axis.start, axis.end))
    per_mm = abs(scale.per_cm) / 10

    def numeral(value: float, step: float) -> str:
        return say.number(value, len(f"{step:.12f}".rstrip("0").partition(".")[2]))

    def place(value: float) -> Point:
        return Point(axis.start.x, scale.to_mm(value)) if upright else Point(scale.to_mm(value), axis.start.y)

    step = round_up((5 if close else 9 if firm else 7) * page.weight * per_mm, ROUND_STEPS)
    if not upright:
        widest = max(width_of(verbatim(numeral(end, step)), pens.SMALL) for end in (low, high))
        step = max(step, round_up((widest + 3.5) * page.weight * per_mm, ROUND_STEPS))
    minor = next((step / n for n in _divisions(step) if step / n / per_mm >= _LEAST_TICK_SPACING), step)
    page.stroke(layer, pens.AXIS, axis)
    tick(page, layer, map(place, multiples(minor, low, high)), upright, side, _SHORT_TICK)
    values = [
        value for value in multiples(step, low, high) if skip is None or abs(scale.to_mm(value) - skip) > 1
    ]
    number(
        page,
        layer,
        [(place(value), numeral(value, step)) for value in values],
        upright,
        side,
        firm,
        either_side,
    )


def graduate_unevenly(
    page: Page,
    layer: str,
    say: Wording,
    scale: Graduation,
    axis: Segment,
    side: int = -1,
    spacing: float = 1.0,
) -> None:
    """As `graduate`, for a logarithmic or otherwise uneven scale. The roundest numerals are served first."""
    upright = axis.dx == 0

    def place(value: float) -> Point:
        return Point(axis.start.x, scale.to_mm(value)) if upright else Point(scale.to_mm(value), axis.start.y)

    page.stroke(layer, pens.AXIS, axis)
    marks = scale.marks(spacing)
    tick(page, layer, (place(value) for value, _ in marks), upright, side, _SHORT_TICK)
    numerals: list[tuple[Point, str]] = []

    def half(text: str) -> float:
        return (1.6 if upright else width_of(verbatim(text), pens.SMALL) / 2 + 0.9) * page.weight

    for value, _ in marks:
        point, text = place(value), say.number(value)
        has_room = all(point.distance(other) > half(text) + half(written) for other, written in numerals)
        if has_room and _WORTH_A_NUMERAL.match(f"{value:e}"):
            numerals.append((point, text))
    number(page, layer, numerals, upright, side)


def tick(page: Page, layer: str, points: Iterable[Point], upright: bool, side: int, length: float) -> None:
    reach = side * length * page.weight
    dx, dy = (reach, 0.0) if upright else (0.0, reach)
    page.stroke(layer, pens.THIN, *(Segment(point, point.shifted(dx, dy)) for point in points))


def number(
    page: Page,
    layer: str,
    numerals: list[tuple[Point, str]],
    upright: bool,
    side: int,
    firm: bool = True,
    either_side: bool = False,
) -> None:
    """Long ticks with their numerals. A numeral that would collide gives way to earlier ones."""
    tick(page, layer, (point for point, _ in numerals), upright, side, _LONG_TICK)
    gap = _LONG_TICK + 0.6 + (0 if upright else pens.SMALL * MM_PER_POINT / 2)
    offset = side * gap * page.weight
    align: Align = "centre" if not upright else "right" if side < 0 else "left"
    for point, text in numerals:
        at = point.shifted(offset, 0) if upright else point.shifted(0, offset)
        if upright:
            across = point.shifted(-offset - side * width_of(verbatim(text), pens.SMALL * page.weight), 0)
        else:
            across = point.shifted(0, -offset)
        places = [at, across] if either_side else [at]
        page.write(layer, verbatim(text), *places, align=align, rank=Rank.NUMERAL if firm else Rank.OPTIONAL)


def millimetre_grid(page: Page, box: Box, origin: Point) -> None:
    """Squared paper, with a centimetre line through `origin` each way."""

    def rules(wanted: Callable[[float], bool]) -> list[Segment]:
        xs = [origin.x + k for k in multiples(1, box.left - origin.x, box.right - origin.x) if wanted(k)]
        ys = [origin.y + k for k in multiples(1, box.bottom - origin.y, box.top - origin.y) if wanted(k)]
        return [Segment(Point(x, box.bottom), Point(x, box.top)) for x in xs] + [
            Segment(Point(box.left, y), Point(box.right, y)) for y in ys
        ]

    page.stroke("grid", pens.GRID_MM, *rules(lambda mm: mm % 10 != 0))
    page.stroke("grid", pens.GRID_CM, *rules(lambda mm: mm % 10 == 0))


def _divisions(step: float) -> tuple[int, ...]:
    return {"1": (10, 5, 2), "2": (10, 4, 2), "5": (10, 5)}[f"{step:e}"[0]]
