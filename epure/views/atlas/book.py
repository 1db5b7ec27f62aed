"""The leaves of the atlas: a figure, its commentary beside it, and where each thing comes from."""

from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.document import Document, body_of
from epure.drawing.page import Page
from epure.drawing.pasting import paste
from epure.drawing.plate import Plate
from epure.geometry import Box, Paper, Point, Segment
from epure.wording import Wording, Words, entries, inked, parted, verbatim

PAPER, TITLE_SIZE, TEXT_SIZE, NOTE_SIZE = Paper.named("A3"), 18.0, 13.5, 10.5
BODY = body_of(PAPER)
KINDS = {"printed": pens.BLACK, "assumed": pens.OCHRE, "corrected": pens.RED, "ours": pens.BLUE}

# For a chart that stands beside its commentary, on a whole page.
WIDE_FIGURE = Paper("figure", 288, BODY.height + 16)

# In mm: a figure on half a page, the commentary beside it, and the gutters.
_FIGURE_WIDTH, _FIGURE_HEIGHT, _TEXT_WIDTH, _GUTTER = 174.0, 124.0, 130.0, 8.0

Value = str | float | Words


class Heading(NamedTuple):
    """A line of the table of contents. `page` counts from 0, after the front pages."""

    words: Words
    page: int
    is_chapter: bool = False


class Book:
    """Each entry has a text in `wording`, with its `_title`, and a note for any of the KINDS."""

    def __init__(self, say: Wording) -> None:
        self.say = say
        self.pages: list[Page] = []
        self.headings: list[Heading] = []
        self._running: Words = ()
        self._half_empty: Document | None = None
        self._leaves: list[Document] = []

    def chapter(self, key: str) -> None:
        self._running, self._half_empty = self.say(f"atlas.{key}"), None
        self.headings.append(Heading(self._running, len(self.pages), is_chapter=True))

    def leaf(self) -> Document:
        self._leaves.append(leaf := Document(PAPER, self._running, TEXT_SIZE, rows=1.35))
        self.pages.append(leaf.page)
        self._half_empty = None
        return leaf

    def half_page(self, key: str, **values: Value) -> Document:
        """Returns the page, ready for what stands beside the commentary."""
        is_lower = self._half_empty is not None
        leaf = self._half_empty or self.leaf()
        self._half_empty = None if is_lower else leaf
        top = BODY.bottom + _FIGURE_HEIGHT if is_lower else BODY.top
        figure = Box(BODY.left, top - _FIGURE_HEIGHT, BODY.left + _FIGURE_WIDTH, top)
        text = Box(figure.right + _GUTTER, figure.bottom, figure.right + _GUTTER + _TEXT_WIDTH, top)
        if is_lower:
            y = BODY.centre.y
            leaf.page.stroke("rules", pens.THIN, Segment(Point(BODY.left, y), Point(BODY.right, y)))
        self._commentary(leaf, key, values, text)
        leaf.set_in(Box(text.right + _GUTTER, figure.bottom, BODY.right, top - 2))
        self.notes(leaf, key, **values)
        leaf.set_in(figure)
        return leaf

    def whole_page(self, key: str, **values: Value) -> Document:
        leaf = self.leaf()
        figure = Box(BODY.left, BODY.bottom, BODY.left + WIDE_FIGURE.frame.width, BODY.top)
        self._commentary(leaf, key, values, Box(figure.right + _GUTTER, BODY.bottom, BODY.right, BODY.top))
        leaf.room(4)
        self.notes(leaf, key, **values)
        leaf.set_in(figure)
        return leaf

    def plate(self, title: Words, plate: Plate) -> None:
        self._half_empty = None
        self.pages += plate.pages
        self.list_here(title)

    def list_here(self, title: Words) -> None:
        self.headings.append(Heading(title, len(self.pages) - 1))

    def notes(self, leaf: Document, key: str, **values: Value) -> None:
        topic, entry = key.split(".")
        for kind, ink in KINDS.items():
            if f"{entry}_{kind}" in entries(topic):
                leaf.paragraph(inked(self.say(f"atlas.{kind}"), ink), NOTE_SIZE, bold=True, after=0)
                leaf.paragraph(self.say(f"{key}_{kind}", **values), NOTE_SIZE, after=0.6)

    def rows(self, key: str, **values: Value) -> list[list[Words]]:
        """Of a table that is all words."""
        return [parted(row, "|") for row in parted(self.say(key, **values), "\n")]

    def overflowing(self) -> list[Page]:
        """What found no room on its own leaf."""
        return [page for leaf in self._leaves for page in leaf.pages[1:]]

    def _commentary(self, leaf: Document, key: str, values: dict[str, Value], box: Box) -> None:
        self.list_here(title := self.say(f"{key}_title"))
        leaf.set_in(box)
        leaf.paragraph(title, TITLE_SIZE, bold=True, after=0.35)
        for paragraph in parted(self.say(key, **values), "\n"):
            leaf.paragraph(paragraph)


def mount(leaf: Document, page: Page) -> None:
    """Puts what a page has within its frame where the leaf has come to."""
    page.letter()
    frame, edge = page.paper.frame, 0.5
    room = leaf.room(frame.height - 1e-6)
    name = f"figure-{len(leaf.page.layers)}"
    paste(leaf.page, name, page, frame.grown(edge), Point(room.left - edge, room.bottom - edge))
    leaf.page.warnings += page.warnings


def graph_room(leaf: Document, height: float) -> Box:
    """Less the margins for a graph's numerals and names."""
    room = leaf.room(height)
    return Box(room.left + 17, room.bottom + 12, room.right - 3, room.top - 2)


def cells(*values: str | Words) -> list[Words]:
    return [verbatim(each) if isinstance(each, str) else each for each in values]
