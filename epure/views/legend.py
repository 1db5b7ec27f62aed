"""The key to the lines of a graph: a sample of each pen, and its name."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.document import Document
from epure.drawing.fonts import width_of
from epure.drawing.page import Page
from epure.geometry import Point, Segment
from epure.wording import Words

# In mm: from one row to the next; and the sample of a pen, in a note.
_PITCH, _SAMPLE = 4.6, 12.0


class Named(NamedTuple):
    name: Words
    pen: pens.Pen
    shows_vertices: bool = False


def legend(
    page: Page, start: Point, lines: Sequence[Named], size: float, sample: float, width: float = math.inf
) -> None:
    """In rows of this `width`, from `start` down. Each `sample` is so many mm long."""
    for line, (x, row) in zip(lines, _places(lines, size, sample, width), strict=True):
        left = start.shifted(x, -row * _PITCH)
        page.stroke("legend", line.pen, Segment(left, left.shifted(sample, 0)))
        if line.shows_vertices:
            page.dots("legend", line.pen, [left.shifted(sample / 2, 0)], 0.55)
        page.write("legend", line.name, left.shifted(1.2 * sample, 0), size=size)


def add_legend(document: Document, lines: Sequence[Named]) -> None:
    *_, (_, last_row) = _places(lines, pens.NORMAL, _SAMPLE, document.width)
    room = document.room((last_row + 1) * _PITCH + 2)
    legend(document.page, Point(room.left + 0.5, room.top - 3), lines, pens.NORMAL, _SAMPLE, room.width)


def _places(lines: Sequence[Named], size: float, sample: float, width: float) -> Iterator[tuple[float, int]]:
    x, row = 0.0, 0
    for line in lines:
        length = 1.2 * sample + width_of(line.name, size)
        if x and x + length + 1 > width:
            x, row = 0.0, row + 1
        yield x, row
        x += length + 0.7 * sample
