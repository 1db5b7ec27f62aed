"""Bouvard and Molbert's chapters: what stands on each page, in their order."""

from epure.drawing import pens
from epure.geometry import Box
from epure.views.atlas import claims, goutkin, rivals
from epure.views.atlas.book import BODY, TITLE_SIZE, Book, mount
from epure.views.atlas.epures import Epures, commentary, plate
from epure.views.figures import draw_figure
from epure.views.figures.coloured_step import coloured_step
from epure.wording import markup


def principle(book: Book) -> None:
    book.chapter("principle")
    _listing(book, "history", (3, 9, 16))
    _figures(book, 1)
    _listing(book, "notation", (2, 9))
    _figures(book, 2)


def construction(book: Book, epures: Epures) -> None:
    book.chapter("construction")
    _figures(book, 3, 4, 5, 6, 18, 7, 8, 9)
    rivals.first_approximation(book, epures)
    _figures(book, 10, 11)
    _coloured_step(book)
    _figures(book, 12)
    rivals.long_steps(book, epures)


def examples(book: Book, epures: Epures) -> None:
    book.chapter("examples")
    for pair in (("passy", "randens-throttled"), ("randens-overflow", "randens-differential")):
        for name in pair:
            commentary(book, epures, name)
        for name in pair:
            plate(book, epures, name)


def two_intakes(book: Book, epures: Epures) -> None:
    book.chapter("two_intakes")
    _figures(book, 13, 14, 15, 16, 17)
    commentary(book, epures, "passy-diosaz")
    plate(book, epures, "passy-diosaz")
    commentary(book, epures, "v-tunnel")
    rivals.escande(book, epures)
    plate(book, epures, "v-tunnel")
    goutkin.pages(book, epures)


def conclusion(book: Book, epures: Epures) -> None:
    book.chapter("conclusion")
    claims.slip(book, epures)
    claims.work(book, epures)


def _figures(book: Book, *numbers: int) -> None:
    for number in numbers:
        (page,) = draw_figure(number, book.say.lang, colour=True).pages
        mount(book.half_page(f"atlas_method.figure_{number}"), page)


def _listing(book: Book, key: str, shares: tuple[float, ...]) -> None:
    heading, *rows = book.rows(f"atlas_method.{key}_table")
    book.half_page(f"atlas_method.{key}").listing(heading, rows, shares, range(len(rows)))


def _coloured_step(book: Book) -> None:
    leaf, title, foot = book.leaf(), book.say("atlas_method.coloured_title"), BODY.bottom + 9
    book.list_here(title)
    leaf.paragraph(title, TITLE_SIZE, bold=True)
    panels = Box(BODY.left, foot, BODY.right + 9, BODY.top - 13)
    width, height = panels.width / 3, panels.height / 2
    for n, (page, heading, words) in enumerate(coloured_step(book.say)):
        left, top = panels.left + n % 3 * width, panels.top - n // 3 * height
        leaf.set_in(Box(left, top - height, left + page.paper.frame.width, top))
        mount(leaf, page)
        leaf.room(1)
        leaf.paragraph(markup("{n}. {heading}", n=str(n + 1), heading=heading), pens.HEADING, True, after=0)
        leaf.paragraph(words, 12)
    leaf.set_in(Box(BODY.left, BODY.bottom - 4, BODY.right, foot - 1), columns=2)
    book.notes(leaf, "atlas_method.coloured")
