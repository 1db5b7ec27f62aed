"""The plan of a network: what is joined to what, to no scale."""

from collections import defaultdict
from typing import NamedTuple

import shapely

from epure.case import Plant
from epure.drawing import pens
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.geometry import Box, Line, Point, Segment
from epure.views.case_words import short
from epure.views.strokes import middle
from epure.wording import Wording, verbatim

_LAYER = "plan"
# In mm on A3: a tank's radius, and the most that columns and rows stand apart.
_RADIUS, _COLUMNS, _ROWS = 2.3, 42.0, 13.0
# With 0.3 more for each digit, a circle holds its number.
_LEAST_RADIUS = 1.6


class _Place(NamedTuple):
    """An end that is unknown has no name. Turbines that would close a ring end on a `copy` of their place."""

    name: str | None
    copy: int = 0


class _Edge(NamedTuple):
    """A tunnel, or all the turbines between two places."""

    source: _Place
    target: _Place
    numbers: list[int]
    is_tunnel: bool


def draw_plan(page: Page, say: Wording, plant: Plant, box: Box, own: str | None = None) -> None:
    """Tanks carry the numbers of their sheets, and the sheet's `own` is bold."""
    edges, w = _edges(plant), page.weight
    cells = _cells(edges, _Place(plant.lake.name))
    columns, rows = (max(cell[axis] for cell in cells.values()) for axis in (0, 1))
    across = min(_COLUMNS * w, (box.width - 24 * w) / columns)
    down = min(_ROWS * w, (box.height - 13 * w) / max(rows, 1))
    places = {
        place: box.centre.shifted((column - columns / 2) * across, (rows / 2 - row) * down - 0.5 * w)
        for place, (column, row) in cells.items()
    }
    radius = min(_RADIUS * w, 0.45 * down, 0.3 * across)
    rank = Rank.ESSENTIAL if min(across / 20, down / 8) > w else Rank.OPTIONAL
    outlines = {place: _outline(plant, place, at, radius) for place, at in places.items()}
    hidden = shapely.union_all(list(outlines.values()))
    for edge in edges:
        ends = places[edge.source], places[edge.target]
        stroke = shapely.LineString([(end.x, end.y) for end in ends]).difference(hidden)
        page.stroke(_LAYER, pens.WALL if edge.is_tunnel else pens.RULE, stroke)
        _mark(page, say, edge, Segment(*ends), radius, rank)
    for place, at in places.items():
        if not (name := place.name):
            continue
        is_own, words = name == own, short(name)
        if name in plant.junctions:
            page.dots(_LAYER, pens.WALL, [at], radius=0.6)
        else:
            page.stroke(_LAYER, pens.LINE if is_own else pens.RULE, outlines[place].boundary)
        if name in plant.levels:
            page.hatch(_LAYER, outlines[place], spacing=0.6, slope=0.0)
            page.reserve(Box(*outlines[place].bounds))
        if name in plant.tank_named:
            number = str(list(plant.tank_named).index(name) + 1)
            if radius >= (_LEAST_RADIUS + 0.3 * len(number)) * w:
                page.write(_LAYER, verbatim(number), at, size=pens.SMALLEST, align="centre", bold=is_own)
            else:
                words = f"{words} ({number})"
        top = at.shifted(0, 0 if name in plant.junctions else radius)
        page.label(_LAYER, verbatim(words), top, pens.SMALL, 90, is_own, Rank.ESSENTIAL if is_own else rank)


def _edges(plant: Plant) -> list[_Edge]:
    edges = [
        _Edge(_Place(each.source), _Place(each.target), [n], True) for n, each in enumerate(plant.tunnels, 1)
    ]
    between = defaultdict[tuple[str | None, str | None], list[int]](list)
    for number, turbines in enumerate(plant.turbines, 1):
        between[turbines.source, turbines.target].append(number)
    for names, numbers in between.items():
        tank, other = names if names[0] in plant.tank_named else names[::-1]
        closes_ring = _Place(other) in _cells(edges, _Place(tank), only_joined=True)
        ends = _Place(tank), _Place(other, numbers[0] if closes_ring or not other else 0)
        source, target = ends if tank == names[0] else ends[::-1]
        edges.append(_Edge(source, target, numbers, False))
    return edges


def _cells(edges: list[_Edge], first: _Place, only_joined: bool = False) -> dict[_Place, tuple[int, int]]:
    """The column and the row of each place. A row goes on as far as it can, and every fork begins another."""
    cells: dict[_Place, tuple[int, int]] = {}

    def next_row() -> int:
        return 1 + max((row for _, row in cells.values()), default=-1)

    def put(place: _Place, column: int, row: int) -> None:
        cells[place], is_first = (column, row), True
        for source, target, *_ in edges:
            if place in (source, target) and (other := target if place == source else source) not in cells:
                put(other, column + 1, row if is_first else next_row())
                is_first = False

    for place in [first] if only_joined else [first, *(edge.source for edge in edges)]:
        if place not in cells:
            put(place, 0, next_row())
    return cells


def _mark(page: Page, say: Wording, edge: _Edge, run: Segment, radius: float, rank: Rank) -> None:
    """A tunnel gets an arrowhead and its number, and turbines a triangle and theirs."""
    centre, numbers = middle(run), ", ".join(map(str, edge.numbers))
    along = Line(centre, run.dx / run.length, run.dy / run.length)
    if edge.is_tunnel:
        page.arrowheads(_LAYER, pens.WALL, Segment(run.start, along.at(page.weight)), 2.2 * page.weight)
        words = say("network.tunnel_number", number=numbers)
        page.label_along(_LAYER, words, run, pens.SMALLEST, at=0.65, rank=rank)
    else:
        base = Line(along.at(-0.7 * radius), -along.dy, along.dx)
        page.fill(_LAYER, pens.BLACK, [along.at(0.7 * radius), base.at(0.7 * radius), base.at(-0.7 * radius)])
        words = say("network.turbine_number", number=numbers)
        page.label(_LAYER, words, centre.shifted(0, -0.6 * radius), pens.SMALLEST, -90, rank=rank)


def _outline(plant: Plant, place: _Place, at: Point, radius: float) -> shapely.Polygon | shapely.MultiPolygon:
    """A tank is round, and a reservoir oblong."""
    if place.name in plant.levels:
        return Box(at.x - 1.6 * radius, at.y - 0.8 * radius, at.x + 1.6 * radius, at.y + 0.8 * radius).shape
    return shapely.Point(at.x, at.y).buffer(radius if place.name in plant.tank_named else 0)
