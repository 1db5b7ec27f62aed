"""What a layout is, and the measures and small choices that both kinds of sheet share."""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace
from shapely import Point as ShapelyPoint
from shapely.geometry.base import BaseGeometry

from epure.case import Site
from epure.geometry import Box, Paper, Point, Range, Scale
from epure.method.constructions.part import Placing, Storage
from epure.method.layout.extents import Extents

# Lengths in mm on A3; they grow with the paper's weight.
FOOT, HEAD, EDGE, GUTTER = 12.5, 5.0, 4.0, 4.0
AIR_ABOVE, AIR_BESIDE = 3.5, 7.0
HEADS, NUMERALS, GRAPH = 24.0, 12.0, 22.0
# As a share of the field's height.
_OVERVIEW = 0.17


class Half(NamedTuple):
    """The half of line (2) for one sign of H_a: its origin, and the box that it leans into."""

    origin: Point
    box: Box


class Layout(Struct, frozen=True, kw_only=True):
    """`volumes` has a box for each well, and `heads` one for line (2), whose `halves` rise and fall.

    Insets may stand in any of the `spare` boxes, and should keep clear of what is `busy`. O′γ′ and the other
    axes along the bottom are at the height `foot`, but that of the volumes at `volume_foot`.
    """

    sheet: str
    paper: Paper
    placing: Placing
    time: Scale
    plane: Box
    heads: Box
    halves: tuple[Half, Half]
    section: Box
    volumes: list[Box]
    time_graph: Box
    graphs: Mapping[str, Box]
    foot: float
    turbine_axis: Range
    volume_foot: float
    spare: list[Box]
    insets: Mapping[str, Box]
    busy: BaseGeometry = ShapelyPoint()


def overview_of(site: Site, paper: Paper) -> Box | None:
    """A strip above the title block, for a network's plan and all its levels."""
    field = paper.field
    return None if site.as_in_the_article else replace(field, top=field.bottom + _OVERVIEW * field.height)


def usable(site: Site, paper: Paper) -> Box:
    w, field = paper.weight, paper.field
    if overview := overview_of(site, paper):
        field = replace(field, bottom=overview.top)
    return Box(field.left + EDGE * w, field.bottom + EDGE * w, field.right - EDGE * w, field.top - HEAD * w)


def end_to_end(extents: Extents, flow: Scale, level: Scale, box: Box) -> tuple[Half, Half]:
    """Line (2) through one origin."""
    x = snap(box.centre.x - flow.length(extents.changes.middle), flow.position)
    y = snap(box.centre.y - level.length(extents.heads.middle), level.position)
    return Half(Point(x, y), Box(x, y, box.right, box.top)), Half(
        Point(x, y), Box(box.left, box.bottom, x, y)
    )


def origins_of(
    extents: Extents, level: Scale, plane: Box, halves: tuple[Half, Half], w: float
) -> dict[str, Point]:
    """Those of O′γ′ and of line (2); and that of a Y's main parabola, as low in the plane as it fits."""
    losses = extents.losses
    height = min(plane.bottom + level.length(losses.high) + 3 * w, plane.top + level.length(losses.low) - 1)
    return {
        "O′γ′": Point(0.0, plane.bottom - FOOT * w / 2),
        "R₁": Point(0.0, snap(height, level.position)),
        "(2)": halves[0].origin,
        "(2)−": halves[1].origin,
    }


def graph_boxes(extents: Extents, box: Box, w: float) -> dict[str, Box]:
    """One under another."""
    depth = box.height / max(1, len(extents.graphs))
    return {
        name: Box(box.left, box.top - (n + 1) * depth, box.right, box.top - n * depth - 2 * w)
        for n, name in enumerate(extents.graphs)
    }


def turning_flow(site: Site, flows: Range) -> float:
    """Line (3) turns about no flow, as in the article, if the plane comes near it; or else about the last."""
    if flows.including(0.0).size <= 1.02 * flows.size:
        return 0.0
    return min(max(site.flows.values[-1], flows.low), flows.high)


def fan_of(storage: Storage, flow: float) -> Range:
    """The volumes that are read on the lines (3), if they turn about this flow."""
    return Range.of([0.0, *((read - flow) * dt for read, dt in storage.fan)])


def snap(mm: float, zero: float) -> float:
    """To the nearest line of the millimetre grid."""
    return zero + round(mm - zero)
