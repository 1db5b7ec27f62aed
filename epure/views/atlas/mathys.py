"""Mathys' chapter: his two tables, what he says changes a loss, and his example of Cardano."""

import math
import re
from itertools import groupby

import shapely
from shapely.affinity import affine_transform

from epure.conduits.mathys import (
    CARDANO_FLOWS,
    CARDANO_FREE_LOSS,
    CARDANO_PRINTED,
    MeasuredTunnel,
    cardano_resistance,
    measured_tunnels,
    resistance,
)
from epure.conduits.sections import section_of
from epure.drawing import pens
from epure.drawing.page import Page
from epure.geometry import Box
from epure.views.atlas.book import Book, cells, graph_room
from epure.views.charts import draw_chart
from epure.views.charts.mathys import cardano_losses, printed_k, tunnel_name
from epure.views.graph import Graph
from epure.wording import Wording, Words, parted

_DRAWN_AREA = 1600.0


def chapter(book: Book) -> None:
    book.chapter("mathys")
    _table_one(book)
    _table_two(book)
    _remarks(book)
    _cardano(book)
    book.plate(book.say("atlas.mathys_plate"), draw_chart("mathys", lang=book.say.lang, colour=True))


def _table_one(book: Book) -> None:
    say, tunnels = book.say, [each for each in measured_tunnels() if each.table == "I"]
    (heading,), rows, ruled = book.rows("atlas_conduits.table_one_table"), [], []
    # His first heading has the bare concrete of the Wäggital too.
    groups = groupby(tunnels, lambda each: "smooth-render" if each.lining == "concrete" else each.lining)
    for (title,), (_, group) in zip(book.rows("atlas_conduits.groups"), groups, strict=True):
        for n, tunnel in enumerate(group):
            area = _span(say, tunnel.area_low or tunnel.area, tunnel.area_high, decimals=2)
            speed = _span(say, tunnel.velocity_low, tunnel.velocity_high, decimals=2)
            flow = _span(say, tunnel.flow_low, tunnel.flow_high, decimals=1)
            named = "" if n else title, _place(say, tunnel), _measurer(tunnel)
            rows.append(cells(*named, area, _span(say, tunnel.length), speed, flow, printed_k(say, tunnel)))
        ruled.append(len(rows))
    book.whole_page("atlas_conduits.table_one").table(heading, rows, texts=3, ruled=ruled)


def _table_two(book: Book) -> None:
    say, tunnels = book.say, [each for each in measured_tunnels() if each.table == "II"]
    figures, particulars = book.rows("atlas_conduits.table_two_table")
    leaf = book.whole_page("atlas_conduits.table_two")
    rows = [
        cells(
            _place(say, tunnel),
            _span(say, tunnel.length),
            _span(say, tunnel.velocity_low, tunnel.velocity_high, decimals=2),
            _span(say, tunnel.measurements),
            _span(say, tunnel.k_low, tunnel.k_high, decimals=1),
            printed_k(say, tunnel),
        )
        for tunnel in tunnels
    ]
    leaf.table(figures, rows, texts=1, ruled=range(len(rows)))
    leaf.room(8)
    rows = [
        cells(_place(say, tunnel), *parted(built, "|"), _measurer(tunnel))
        for tunnel, built in zip(tunnels, parted(say("atlas_conduits.as_built"), "\n"), strict=True)
    ]
    leaf.listing(particulars, rows, (5, 6, 8, 6), range(len(rows)))


def _remarks(book: Book) -> None:
    """Each change is made alone, by his formula."""
    say = book.say
    rendered = [each.k for each in measured_tunnels() if (each.table, each.lining) == ("II", "smooth-render")]

    def loss(shape: str = "circle", area: float = 1.0, k: float = 1.0) -> float:
        return resistance(1.0, section_of(area=area, shape=shape), k)

    changes = (
        loss() / loss("horseshoe"),
        loss() / loss("D"),
        loss(area=1.1) / loss(),
        0.5**2,
        loss(k=max(rendered)) / loss(k=min(rendered)),
        loss(k=0.9) / loss(),
    )
    heading, *names = book.rows("atlas_conduits.remarks_table", low=min(rendered), high=max(rendered))
    rows = [cells(*name, say.number(change, 2)) for name, change in zip(names, changes, strict=True)]
    leaf = book.half_page("atlas_conduits.remarks")
    _shapes(leaf.page, leaf.room(66))
    leaf.table(heading, rows, texts=2, ruled=(3, 4, 5))


def _shapes(page: Page, room: Box) -> None:
    """A circle, a horseshoe and a D, all of one area."""

    def disc(x: float, y: float, radius: float) -> shapely.Polygon | shapely.MultiPolygon:
        return shapely.Point(x, y).buffer(radius, 64)

    circle, below = disc(0, 0, 0.5), shapely.box(-0.5, -0.5, 0.5, 0)
    horseshoe = shapely.intersection_all([below, disc(-0.5, 0, 1), disc(0.5, 0, 1), disc(0, 0.5, 1)])
    for n, shape in enumerate((circle, circle.union(horseshoe), circle.union(below))):
        times, x = math.sqrt(_DRAWN_AREA / shape.area), room.left + (n + 0.5) * room.width / 3
        bore = affine_transform(shape, [times, 0, 0, times, x, room.centre.y])
        page.fill("sections", pens.WATER_TINT, bore)
        page.hatch("sections", bore.buffer(2.5).difference(bore))
        page.stroke("sections", pens.WALL, bore)


def _cardano(book: Book) -> None:
    say = book.say
    rows = [
        cells(
            say.number(k),
            say.number(flow),
            *(
                say.number(each, 2)
                for each in (loss, cardano_resistance(k) * flow**2, CARDANO_FREE_LOSS - loss)
            ),
        )
        for k, printed in CARDANO_PRINTED.items()
        for flow, loss in zip(CARDANO_FLOWS, printed, strict=True)
    ]
    rough, smooth = (say.number(CARDANO_FREE_LOSS - losses[1], 2) for losses in CARDANO_PRINTED.values())
    leaf = book.half_page("atlas_conduits.cardano", rough=rough, smooth=smooth)
    names = say("mathys.flow"), say("mathys.loss")
    cardano_losses(
        leaf.page, say, Graph(leaf.page, say, graph_room(leaf, 68), (0, 100), (0, 13), names, fitted=True)
    )
    leaf.table(book.rows("atlas_conduits.cardano_table")[0], rows, texts=1, ruled=(len(CARDANO_FLOWS),))


def _place(say: Wording, tunnel: MeasuredTunnel) -> Words:
    """Less the length or the section that tells its rows apart, which have their columns here."""
    return tunnel_name(say, tunnel.name and re.sub(r" \([\d.]+ m²?\)", "", tunnel.name))


def _measurer(tunnel: MeasuredTunnel) -> str:
    return tunnel.measured_by.removesuffix(" works").replace(";", ",")


def _span(say: Wording, *ends: float | None, decimals: int = 0) -> str:
    """With so many decimals, or more where he gives more."""
    figures = (say.number(end, decimals if round(end, decimals) == end else None) for end in ends if end)
    return "–".join(dict.fromkeys(figures))
