"""The atlas: all the sources redrawn in one book, in the article's order."""

from epure.drawing import pens
from epure.drawing.fonts import width_of
from epure.drawing.marks import Text
from epure.drawing.plate import Plate
from epure.geometry import Point
from epure.views.atlas import article, front, mathys, pellis, pierre
from epure.views.atlas.book import PAPER, Book
from epure.views.atlas.epures import Epures
from epure.wording import Wording, plain, verbatim


def draw_atlas(lang: str = "en") -> Plate:
    book, epures = Book(Wording(lang)), Epures()
    article.principle(book)
    article.construction(book, epures)
    article.examples(book, epures)
    article.two_intakes(book, epures)
    article.conclusion(book, epures)
    for source in (pellis, mathys, pierre):
        source.chapter(book)
    assert not book.overflowing(), "a text of the atlas is too long for its place"
    contents, bookmarks = front.contents(book)
    pages = [front.cover(book.say, epures["v-tunnel"]), contents, *book.pages]
    for number, page in enumerate(pages[1:], 2):
        # Under the frame of a plate.
        folio = verbatim(str(number))
        at = Point(PAPER.frame.right - width_of(folio, pens.NORMAL), PAPER.frame.bottom - 3.4)
        page.set_text("folio", Text(folio, at, pens.NORMAL))
    return Plate(pages, plain(book.say("atlas.title")), bookmarks=bookmarks)
