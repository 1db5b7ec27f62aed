"""A ruled table of figures on a plate."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from epure.drawing import pens
from epure.drawing.fonts import width_of
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.wording import Words, verbatim

ROW = 5.0
_SIZE, _PADDING = 8.0, 3.0


def table(page: Page, layer: str, rows: Sequence[Sequence[Words | str]], head: Point) -> None:
    """Hangs from `head`, the middle of its top edge. The first row is ruled off from the others."""
    w = page.weight
    cells = [[verbatim(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    widths = [
        (max(width_of(cell, _SIZE) for cell in column) + 2 * _PADDING) * w
        for column in zip(*cells, strict=True)
    ]
    edges = list(accumulate(widths, initial=head.x - sum(widths) / 2))
    box = Box(edges[0], head.y - len(rows) * ROW * w, edges[-1], head.y)
    under = box.top - ROW * w
    page.stroke(layer, pens.WALL, box)
    page.stroke(layer, pens.RULE, Segment(Point(box.left, under), Point(box.right, under)))
    page.stroke(layer, pens.THIN, *(Segment(Point(x, box.bottom), Point(x, box.top)) for x in edges[1:-1]))
    for n, row in enumerate(cells):
        for cell, (left, right) in zip(row, pairwise(edges), strict=True):
            middle = Point((left + right) / 2, box.top - (n + 0.5) * ROW * w)
            page.write(layer, cell, middle, size=_SIZE, align="centre")
