"""The cover, and the page that has the contents and tells how to read the rest."""

from itertools import takewhile

import epure
from epure.drawing import pens
from epure.drawing.bookmarks import Bookmark
from epure.drawing.document import Document
from epure.drawing.fonts import width_of
from epure.drawing.marks import Text
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.method import Construction
from epure.views.atlas.book import BODY, NOTE_SIZE, PAPER, TITLE_SIZE, Book, Heading
from epure.views.strokes import traces
from epure.wording import Wording, parted, plain, verbatim

_CONTENTS_PAGE, _FRONT_PAGES = 1, 2
_SIZE, _PITCH, _CONTENTS_WIDTH = 11.5, 6.4, 240.0
_LEADER = pens.Pen(0.25, (0.01, 1.6))


def cover(say: Wording, drawn: Construction) -> Page:
    """With the pencil and the ink of one épure, and none of its lettering."""
    leaf, (layout, line, moves) = Document(PAPER, ()), drawn.fair_copy.of()
    page = leaf.page
    window = Box(layout.plane.left, layout.plane.bottom, 262, layout.plane.top)
    pencil = [stroke for trace in traces(moves) for stroke in trace.strokes]
    page.stroke("construction", pens.HAIRLINE, *pencil, clip=window)
    page.stroke("curves", pens.CURVE, *line.sheet.tunnels.parabolas, clip=window)
    page.stroke("broken-line", pens.LINE, points := [state.point for state in line.states])
    page.dots("broken-line", pens.LINE, points, 0.7)
    leaf.set_in(Box(280, BODY.bottom, BODY.right, 225))
    leaf.paragraph(say("atlas.title"), 32, bold=True, after=0.8)
    for paragraph in parted(say("atlas.subtitle"), "\n"):
        leaf.paragraph(paragraph, 15, after=0.8)
    leaf.set_in(Box(280, BODY.bottom, BODY.right, 70))
    leaf.paragraph(say("atlas.imprint", version=epure.__version__), _SIZE)
    return page


def contents(book: Book) -> tuple[Page, list[Bookmark]]:
    say = book.say
    leaf = Document(PAPER, say("atlas.title"), _SIZE)
    leaf.set_in(Box(BODY.left + _CONTENTS_WIDTH + 14, BODY.bottom, BODY.right, BODY.top))
    leaf.paragraph(say("atlas.about_title"), TITLE_SIZE, bold=True, after=0.3)
    for paragraph in parted(say("atlas.about"), "\n"):
        leaf.paragraph(paragraph, 12)
    book.notes(leaf, "atlas.about")
    leaf.heading(say("atlas.sources_title"))
    for paragraph in parted(say("atlas.sources"), "\n"):
        leaf.paragraph(paragraph, NOTE_SIZE, after=0.3)
    leaf.set_in(Box(BODY.left, BODY.bottom, BODY.right, BODY.top))
    leaf.paragraph(say("atlas.contents"), TITLE_SIZE, bold=True)
    leaf.set_in(Box(BODY.left, BODY.bottom, BODY.left + _CONTENTS_WIDTH, BODY.top - 9), columns=2)
    bookmarks = [Bookmark(plain(say("atlas.contents")), _CONTENTS_PAGE, True, _CONTENTS_PAGE, None)]
    for n, heading in enumerate(book.headings):
        if heading.is_chapter:
            entries = [*takewhile(lambda each: not each.is_chapter, book.headings[n + 1 :])]
            leaf.make_room((len(entries) + 1.5) * _PITCH)
            leaf.room(_PITCH / 2)
        bookmarks.append(_listed(leaf, heading))
    (page,) = leaf.pages
    return page, bookmarks


def _listed(leaf: Document, heading: Heading) -> Bookmark:
    words, index, is_chapter = heading
    line, page = leaf.room(_PITCH), leaf.page
    start, folio = Point(line.left + 4 * (not is_chapter), line.bottom + 1.8), str(index + _FRONT_PAGES + 1)
    page.set_text("contents", Text(words, start, _SIZE, bold=is_chapter))
    if not is_chapter:
        end = Point(line.right - width_of(verbatim(folio), _SIZE), start.y)
        page.set_text("contents", Text(verbatim(folio), end, _SIZE))
        page.stroke(
            "contents", _LEADER, Segment(end.shifted(-2, 0), start.shifted(width_of(words, _SIZE) + 2, 0))
        )
    return Bookmark(plain(words), index + _FRONT_PAGES, is_chapter, _CONTENTS_PAGE, line)
