"""Pierre's chapter: his rule, his first two examples done again, and one pipe against five."""

import shapely

from epure.conduits.pierre import Penstock, penstock, yearly_costs
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Point
from epure.views.atlas.book import WIDE_FIGURE, Book, cells, mount
from epure.views.charts.pierre import costs

# Those of his first article: the data, the hours a year, and the diameter that he prints.
_EXAMPLES = (
    ({"head": 120, "flow": 0.03, "length": 250, "steel_price": 500, "power_price": 200}, 3600, 0.29),
    ({"head": 560, "flow": 1.4, "length": 2000, "steel_price": 450, "power_price": 200}, 6000, 1.20),
)
_THICKEST = 20
# In mm to the metre.
_SECTION_SCALE = 40


def chapter(book: Book) -> None:
    book.chapter("pierre")
    high_fall = _EXAMPLES[1][0]
    one, page = penstock(**high_fall), Page(WIDE_FIGURE, colour=True)
    costs(page, book.say, one)
    mount(book.whole_page("atlas_conduits.rule"), page)
    _examples(book)
    _one_against_several(book, one, penstock(**high_fall, max_thickness=_THICKEST))


def _examples(book: Book) -> None:
    say, columns = book.say, []
    for data, hours, printed in _EXAMPLES:
        best = penstock(**data, rounding=0)
        given = best.head, best.flow, best.length, best.steel_price, best.power_price, hours
        wrong = (
            0.046 * best.power_price * best.flow**3 * hours / (best.head * best.rate * best.steel_price)
        ) ** (1 / 7)
        least, dearer = (sum(yearly_costs(best, diameter)) for diameter in (best.diameter, printed))
        columns.append(
            [
                *map(say.number, given),
                *(say.number(diameter, 2) for diameter in (printed, wrong, best.diameter)),
                *(say.rounded(cost, 3) for cost in (dearer, least)),
                say.number(100 * (dearer / least - 1), 0),
            ]
        )
    heading, *names = book.rows("atlas_conduits.examples_table")
    rows = [cells(*name, *figures) for name, *figures in zip(names, *columns, strict=True)]
    book.half_page("atlas_conduits.examples").table(heading, rows, texts=1, ruled=(6, 9))


def _one_against_several(book: Book, one: Penstock, several: Penstock) -> None:
    say, columns, totals = book.say, [], []
    for design in (one, several):
        charge, lost = design.pipes * design.annual_charge, design.pipes * design.annual_loss
        totals.append(charge + lost)
        wholes = design.thickness_mm, design.pipes * design.weight_t, charge, lost, charge + lost
        columns.append(
            [
                *(say.number(metres, 2) for metres in (design.diameter, design.head_loss)),
                *(say.number(each, 0) for each in wholes),
            ]
        )
    leaf = book.half_page(
        "atlas_conduits.pipes",
        extra=say.rounded(totals[1] - totals[0], 3),
        percent=say.number(100 * (totals[1] / totals[0] - 1), 0),
        scale=1000 / _SECTION_SCALE,
    )
    room = leaf.room(56)
    _sections(leaf.page, one, Point(room.left + 2, room.centre.y))
    _sections(leaf.page, several, Point(room.left + 56, room.centre.y))
    heading, *names = book.rows("atlas_conduits.pipes_table")
    rows = [cells(*name, *figures) for name, *figures in zip(names, *columns, strict=True)]
    leaf.table(heading, rows, texts=1, ruled=(4, 6))


def _sections(page: Page, design: Penstock, start: Point) -> None:
    """In a row, with their walls to scale."""
    bore, wall = _SECTION_SCALE * design.diameter / 2, _SECTION_SCALE * design.thickness_mm / 1000
    for n in range(design.pipes):
        centre = shapely.Point(start.x + bore + wall + n * (2 * (bore + wall) + 1.5), start.y)
        page.fill("pipes", pens.BLACK, centre.buffer(bore + wall, 32))
        page.fill("pipes", pens.WATER_TINT, centre.buffer(bore, 32))
