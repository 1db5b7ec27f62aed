"""Pages of running text and tables, held upright, for what goes with a plate."""

from collections.abc import Collection, Sequence
from functools import partial

from epure.drawing import pens
from epure.drawing.blocks import Block, Contents, Figure, Paragraph, Role, Sheet, Table
from epure.drawing.fonts import MM_PER_POINT, width_of, wrap
from epure.drawing.marks import Text
from epure.drawing.page import Page
from epure.geometry import Box, Paper, Point, Segment
from epure.wording import Words, verbatim

_MARGIN, _LEADING, _GUTTER, _BETWEEN_CELLS = 18.0, 1.36, 7.0, 3.0


def upright(paper: Paper) -> Paper:
    """The writing paper of the country that uses this drawing paper."""
    sheet = Paper.named("Letter" if paper.name in ("Letter", "Tabloid") else "A4")
    return Paper(sheet.name, sheet.height, sheet.width)


def body_of(paper: Paper) -> Box:
    """What the margins and the running title leave."""
    return Box(_MARGIN, _MARGIN, paper.width - _MARGIN, paper.height - _MARGIN - 3)


class Document:
    """Text flows down each column, and on to new pages. Every page carries the `running` title, if any.

    The `rows` of a table are so many lines deep.
    """

    def __init__(
        self,
        paper: Paper,
        running: Words,
        size: float = 10.5,
        columns: int = 1,
        rows: float = 1.12,
        colour: bool = True,
    ) -> None:
        self._rows, self._colour = rows, colour
        self.paper, self._running, self._size, self._columns = paper, running, size, columns
        self.pages: list[Page] = []
        self._blocks: list[Block] = []
        self.new_page()

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def contents(self, lang: str, sheets: Sequence[Page]) -> Contents:
        """With the `sheets` that follow it."""
        return Contents(self.paper, _MARGIN, self._running, lang, [*self._blocks, *map(Sheet, sheets)])

    def new_page(self) -> None:
        self.pages.append(Page(self.paper, self._colour))
        self.set_in(body_of(self.paper), self._columns)
        if self._running:
            y = self._body.top + 5
            self._put(
                wrap(self._running, pens.SMALL, self._body.width)[0], Point(_MARGIN, y + 1.5), pens.SMALL
            )
            self.page.stroke("text", pens.THIN, Segment(Point(_MARGIN, y), Point(self._body.right, y)))

    def set_in(self, box: Box, columns: int = 1) -> None:
        """The text goes on in a box of this page."""
        self._body, self._columns, self._column, self._y = box, columns, 0, box.top

    def number(self, page: Page, text: str) -> None:
        words = verbatim(text)
        at = Point(body_of(self.paper).right - width_of(words, pens.SMALL), _MARGIN - 7)
        page.set_text("text", Text(words, at, pens.SMALL, 0.0, False))

    def heading(self, words: Words, size: float | None = None, role: Role = "heading") -> None:
        size = size or self._size * 1.15
        self.make_room(5 * self._pitch(self._size))
        self._y -= 0.5 * self._pitch(size) * (self._y < self._body.top)
        self.paragraph(words, size, bold=True, after=0.2, role=role)

    def paragraph(
        self,
        words: Words,
        size: float | None = None,
        bold: bool = False,
        mark: str = "",
        after: float = 0.45,
        role: Role = "text",
    ) -> None:
        """A `mark`, such as a number, hangs in the margin."""
        size = size or self._size
        self._blocks.append(Paragraph(words, "item" if mark else role, size, bold))
        indent = 0.62 * size if mark else 0.0
        for n, line in enumerate(wrap(words, size, self.width - indent, bold)):
            self.make_room(self._pitch(size))
            self._y -= self._pitch(size)
            self._put(line, Point(self._left + indent, self._y), size, bold)
            if mark and not n:
                self._put(verbatim(mark), Point(self._left, self._y), size)
        self._y -= after * self._pitch(size)

    def caption(self, words: Words) -> None:
        """Above its figure, and clear of it, since Word gets that as a cutting from the page."""
        self.paragraph(words, pens.NORMAL, after=0.3, role="caption")

    def room(self, height: float) -> Box:
        """For a figure."""
        self.make_room(height)
        self._y -= height
        box = Box(self._left, self._y, self._left + self.width, self._y + height)
        self._blocks.append(Figure(self.page, box))
        return box

    def table(
        self,
        heading: Sequence[Words],
        rows: Sequence[Sequence[Words]],
        texts: int = 0,
        depth: float = 0.0,
        ruled: Collection[int] | None = None,
    ) -> None:
        """The first so many columns are `texts`, and the rest figures. A `depth` to write in is ruled.

        The rows that are `ruled` off count from 1. Where they are given, a heading may take several lines.
        """
        needed = self._needed(heading, rows)
        if ruled is not None and sum(needed) * 0.9 > self.width:
            # No word is to be broken.
            least = width_of(verbatim("Reservoir"), self._size)
            words = (
                wrap(cell, self._size, max(0.55 * width, least))
                for cell, width in zip(heading, needed, strict=True)
            )
            needed = self._needed(
                [max(cell, key=partial(width_of, size=1), default=()) for cell in words], rows
            )
        size = self._size * min(0.9, self.width / sum(needed))
        widths = [each * size / self._size for each in needed]
        widths = [each + (self.width - sum(widths)) / len(widths) for each in widths]
        every = range(1, len(rows) + 1)
        self._set(
            Table(
                heading,
                rows,
                widths,
                texts,
                (every if depth else every[4::5]) if ruled is None else ruled,
                size,
            ),
            depth,
        )

    def listing(
        self,
        heading: Sequence[Words],
        rows: Sequence[Sequence[Words]],
        shares: Sequence[float],
        ruled: Collection[int],
    ) -> None:
        """A table of texts, which run on within their `shares` of the width. It need have no heading."""
        widths = [self.width * each / sum(shares) for each in shares]
        self._set(Table(heading, rows, widths, len(shares), ruled, 0.9 * self._size), 0.0)

    def _needed(self, heading: Sequence[Words], rows: Sequence[Sequence[Words]]) -> list[float]:
        columns = zip(heading, *rows, strict=True)
        return [max(width_of(cell, self._size) for cell in cells) + _BETWEEN_CELLS for cells in columns]

    def _set(self, table: Table, depth: float) -> None:
        self._blocks.append(table)
        size, pitch = table.size, max(depth, self._rows * self._pitch(table.size))
        # Just less than a column was given beyond its widest cell.
        gap = 0.97 * _BETWEEN_CELLS * size / self._size

        def lines_of(cells: Sequence[Words]) -> list[list[Words]]:
            return [
                [cell] if width_of(cell, size) < width - gap else wrap(cell, size, width - gap)
                for cell, width in zip(cells, table.widths, strict=True)
            ]

        def height_of(cells: Sequence[Words]) -> float:
            return pitch + (max(map(len, lines_of(cells))) - 1) * self._pitch(size)

        def write(cells: Sequence[Words], pen: pens.Pen | None) -> None:
            x, y = self._left, self._y - (pitch + 0.6 * size * MM_PER_POINT) / 2
            self._y -= height_of(cells)
            for n, (lines, width) in enumerate(zip(lines_of(cells), table.widths, strict=True)):
                for row, line in enumerate(lines):
                    left = x if n < table.texts else x + width - 1.5 - width_of(line, size)
                    self._put(line, Point(left, y - row * self._pitch(size)), size)
                x += width
                if depth:
                    self.page.stroke("text", pens.THIN, Segment(Point(x, self._y), Point(x, self._y + pitch)))
            if pen:
                self.page.stroke("text", pen, Segment(Point(self._left, self._y), Point(x, self._y)))

        self.make_room(3 * pitch)
        for n, row in enumerate(table.rows, 1):
            if (self.make_room(height_of(row)) or n == 1) and table.heading:
                write(table.heading, pens.WALL)
            is_firm = depth or n == len(table.rows)
            write(row, pens.THIN if is_firm else pens.HATCH if n in table.ruled else None)
        self._y -= 0.6 * self._pitch(self._size)

    @property
    def width(self) -> float:
        return (self._body.width + _GUTTER) / self._columns - _GUTTER

    @property
    def _left(self) -> float:
        return self._body.left + self._column * (self.width + _GUTTER)

    def _pitch(self, size: float) -> float:
        return size * MM_PER_POINT * _LEADING

    def make_room(self, height: float) -> bool:
        """Whether that took a new column."""
        if self._y - height >= self._body.bottom:
            return False
        self._column, self._y = self._column + 1, self._body.top
        if self._column == self._columns:
            self.new_page()
        return True

    def _put(self, words: Words, start: Point, size: float, bold: bool = False) -> None:
        if words:
            self.page.set_text("text", Text(words, start, size, 0.0, bold))
