"""Spreads a large page over small ones, at the same scale, with overlap and registration marks."""

import math
import string
from itertools import product

import shapely

from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.pasting import paste
from epure.geometry import Box, Paper, Point, Segment
from epure.wording import Wording

OVERLAP = 12.0
_MARGIN = 10.0
_CAPTION = 5.0


def tiles(page: Page, paper: Paper, say: Wording) -> list[Page]:
    """Row by row from the top left, on `paper` held whichever way takes fewer sheets."""
    if paper.holds(page.paper):
        return [page]
    page.letter()
    whole = page.paper.frame.grown(1)
    held = min(
        (paper, Paper(paper.name, paper.height, paper.width)), key=lambda p: math.prod(_count(whole, p))
    )
    window, (columns, rows) = _window(held), _count(whole, held)
    sheets = []
    for row, column in product(range(rows), range(columns)):
        left = whole.left + column * (window.width - OVERLAP)
        top = whole.top - row * (window.height - OVERLAP)
        sheet = _excerpt(page, held, window, Box(left, top - window.height, left + window.width, top))
        inner = window.grown(-OVERLAP / 2)
        for across, down in product((0, 1), repeat=2):
            if 0 < column + across < columns or 0 < row + down < rows:
                _register(sheet, Point(inner.left + across * inner.width, inner.top - down * inner.height))
        name = f"{string.ascii_uppercase[row]}{column + 1}"
        caption = say("sheet.tile", name=name, rows=rows, columns=columns, overlap=OVERLAP)
        sheet.write("tile", caption, Point(window.left, window.bottom - _CAPTION / 2 - 0.5))
        sheets.append(sheet)
    sheets[0].warnings += page.warnings
    return sheets


def _window(paper: Paper) -> Box:
    return Box(_MARGIN, _MARGIN + _CAPTION, paper.width - _MARGIN, paper.height - _MARGIN)


def _count(whole: Box, paper: Paper) -> tuple[int, int]:
    window = _window(paper)
    return (
        math.ceil((whole.width - OVERLAP) / (window.width - OVERLAP)),
        math.ceil((whole.height - OVERLAP) / (window.height - OVERLAP)),
    )


def _excerpt(page: Page, paper: Paper, window: Box, part: Box) -> Page:
    sheet = Page(paper)
    paste(sheet, "plate", page, part, Point(window.left, window.bottom))
    # Text and fills cannot be cut like strokes; white margins hide what sticks out.
    margins = [
        Box(0, 0, window.left, paper.height),
        Box(window.right, 0, paper.width, paper.height),
        Box(0, 0, paper.width, window.bottom),
        Box(0, window.top, paper.width, paper.height),
    ]
    sheet.fill("margins", pens.WHITE, *margins)
    sheet.stroke("trim", pens.THIN_DASHED, window)
    return sheet


def _register(sheet: Page, centre: Point) -> None:
    arms = [Segment(centre.shifted(-dx, -dy), centre.shifted(dx, dy)) for dx, dy in ((4, 0), (0, 4))]
    sheet.stroke("registration", pens.THIN, *arms, shapely.Point(centre.x, centre.y).buffer(2.2))
