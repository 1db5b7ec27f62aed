"""Pellis' two further uses of his chart: loss against diameter, and the piezometric line."""

import math
from itertools import groupby, pairwise

import numpy as np
from msgspec import Struct

from epure.conduits.pellis import (
    BEYOND,
    CORNER_FLOW,
    DIAMETERS,
    FLOWS,
    LOSSES,
    RANGE,
    conveyance,
    is_on_chart,
    pellis,
)
from epure.errors import InputError
from epure.geometry import Point
from epure.reading.columns import Column
from epure.reading.quantities import positive, quantity
from epure.reading.tables import table_of

_COLUMNS = (
    Column("distance", "m"),
    Column(
        "level", "m", prefers=("pipe", "invert", "centreline", "centerline", "axis", "radier", "sohle", "axe")
    ),
    Column("diameter", "cm", optional=True),
)
# A point is flagged when it stands this many metres above the line, which rounding alone cannot do.
_ABOVE = 1e-3
# Over a rounded hill, every surveyed point would otherwise start a reach.
_MOST_REACHES = 4


class LossCurve(Struct, frozen=True):
    """The loss for one flow, at diameters from end to end of its diagonal on the chart."""

    flow_m3_per_day: float
    diameter_cm: list[float]
    loss_m_per_km: list[float]


class Station(Struct, frozen=True):
    """A point of a pipe, in metres. Diameter and loss are those of the stretch that leads on from it."""

    distance: float
    elevation: float
    diameter_cm: float
    loss_m_per_km: float
    piezometric_level: float
    pressure_head: float
    above_line: bool


class Reach(Struct, frozen=True):
    """A length of pipe of one diameter, with the distances and the piezometric levels of its ends."""

    start: float
    end: float
    start_level: float
    end_level: float
    diameter_cm: float
    loss_m_per_km: float


class PiezometricLine(Struct, frozen=True):
    """`high_points` has the distances of the points above the line; `read_as` says how a file was read.

    `reaches` has the diameters that would carry the same flow with no point above the line. It is empty
    if none is above it, or if the pipe rises to the inlet's level.
    """

    flow_m3_per_day: float
    points: list[Station]
    high_points: list[float]
    read_as: str = ""
    warnings: list[str] = []
    reaches: list[Reach] = []

    @property
    def stretches(self) -> list[Reach]:
        """The pipe as it was given, from one change of diameter to the next."""
        starts = [next(alike) for _, alike in groupby(self.points[:-1], lambda point: point.diameter_cm)]
        return [
            Reach(
                a.distance,
                b.distance,
                a.piezometric_level,
                b.piezometric_level,
                a.diameter_cm,
                a.loss_m_per_km,
            )
            for a, b in pairwise([*starts, self.points[-1]])
        ]


def loss_curve(flow: float | str) -> LossCurve:
    """Loss against diameter for a flow in m³ per 24 h, read along its diagonal."""
    daily = positive(flow, "m^3/day", "flow")
    if not FLOWS[0] * (1 - 1e-9) <= daily <= FLOWS[1] * (1 + 1e-9):
        raise InputError(f"a flow of {daily:g} has no diagonal to follow: {RANGE}")
    ends = [
        pellis(flow=daily, loss=loss).diameter_cm if off_chart else diameter
        for diameter, loss, off_chart in (
            (DIAMETERS[0], LOSSES[1], daily > conveyance(DIAMETERS[0]) * LOSSES[1] ** 0.5),
            (DIAMETERS[1], LOSSES[0], daily < CORNER_FLOW),
        )
    ]
    step = 0.1 if ends[1] < 4 else 0.5 if ends[1] < 15 else 1.0 if ends[1] < 50 else 2.0
    diameters = np.union1d(
        ends, np.round(np.arange(math.ceil(ends[0] / step) * step, ends[1], step), 1)
    ).tolist()
    return LossCurve(daily, diameters, [pellis(flow=daily, diameter=d).loss_m_per_km for d in diameters])


def piezometric_line(
    profile: object,
    *,
    flow: float | str | None = None,
    diameter: float | str | None = None,
    level: float | str | None = None,
) -> PiezometricLine:
    """The piezometric line over a profile: any table of distance, elevation and optional diameter.

    Distances run along the pipe, in metres. A diameter, in cm, holds from its row on; `diameter` serves
    until the first. `level` is the water level at the inlet, by default the first elevation. Without a
    `flow` (m³ per 24 h), the pipe runs freely out at its last point.
    """
    table = table_of(profile, _COLUMNS, "profile")
    _check_order(table.rows)
    warnings = [*map(str, table.doubts)]
    if table.is_reversed:
        warnings.append("profile: its distances decrease; the inlet was taken at the least, in its last row")
    distances, elevations, given = zip(*table.rows, strict=True)
    bores, bore = [], math.nan if diameter is None else positive(diameter, "cm", "diameter")
    for cell in given:
        bore = bore if math.isnan(cell) else positive(cell, "cm", "the profile's diameter")
        bores.append(bore)
    if math.isnan(bores[0]):
        raise InputError("the profile's first row has no diameter: add one, or give --diameter")
    lengths = np.diff(distances) / 1000
    inlet = elevations[0] if level is None else quantity(level, "m", "level")
    if flow is None:
        if inlet <= elevations[-1]:
            raise InputError(
                f"nothing flows: the inlet's level ({inlet:g} m) is not above the outlet; give a flow"
            )
        flow = math.sqrt((inlet - elevations[-1]) / float(lengths @ conveyance(np.array(bores[:-1])) ** -2))
    daily = positive(flow, "m^3/day", "flow")
    bores[-1] = bores[-2]
    loss_of = {bore: pellis(flow=daily, diameter=bore).loss_m_per_km for bore in set(bores)}
    if beyond := [bore for bore, loss in loss_of.items() if not is_on_chart(bore, loss)]:
        warnings.append(f"the stretch of {max(beyond):g} cm, at {loss_of[max(beyond)]:.4g} m/km, is {BEYOND}")
    heads = (inlet - np.cumsum([0, *(lengths * [loss_of[bore] for bore in bores[:-1]])])).tolist()
    margin = max(_ABOVE, 1e-5 * (inlet - heads[-1]))
    points = [
        Station(x, z, bore, loss_of[bore], head, head - z, z > head + margin)
        for x, z, bore, head in zip(distances, elevations, bores, heads, strict=True)
    ]
    high_points = [point.distance for point in points if point.above_line]
    reaches = _by_reaches(points, daily) if high_points else []
    return PiezometricLine(daily, points, high_points, table.account, warnings, reaches)


def _by_reaches(points: list[Station], flow: float) -> list[Reach]:
    """Draws the line taut over the high points, and reads a diameter for each of its slopes.

    It ends where the given line does, so that the outlet keeps whatever pressure it had.
    """
    inlet, *others, outlet = points
    tops = [Point(point.distance, point.elevation) for point in others]
    tops.append(Point(outlet.distance, max(outlet.elevation, outlet.piezometric_level)))
    if inlet.above_line or max(top.y for top in tops) > inlet.piezometric_level - _ABOVE:
        return []
    taut = [Point(inlet.distance, inlet.piezometric_level)]
    for top in tops:
        while len(taut) > 1 and _loss(taut[-2], top) <= _loss(taut[-2], taut[-1]) * (1 + 1e-6):
            taut.pop()
        taut.append(top)
    return [
        Reach(a.x, b.x, a.y, b.y, pellis(flow=flow, loss=_loss(a, b)).diameter_cm, _loss(a, b))
        for a, b in pairwise(_in_few_reaches(taut))
    ]


def _in_few_reaches(taut: list[Point]) -> list[Point]:
    """Prolongs the neighbours of the least reach over it, until few are left. The line can only rise."""
    xs, levels = np.array([(point.x, point.y) for point in taut]).T
    lengths = np.diff(xs)
    slopes = np.diff(levels) / lengths
    while len(lengths) > _MOST_REACHES:
        bends = -np.diff(slopes)
        share = bends[1:] / (bends[:-1] + bends[1:])
        n = int(np.argmin(lengths[1:-1] ** 2 * share * bends[:-1]))  # by the area that is added
        lengths[[n, n + 2]] += lengths[n + 1] * np.array([share[n], 1 - share[n]])
        lengths, slopes = np.delete(lengths, n + 1), np.delete(slopes, n + 1)
    runs, rises = np.cumsum(lengths[:-1]).tolist(), np.cumsum(lengths * slopes).tolist()
    return [taut[0], *map(taut[0].shifted, runs, rises), taut[-1]]


def _loss(start: Point, end: Point) -> float:
    """In m/km, between two points given by distance and level."""
    return 1000 * (start.y - end.y) / (end.x - start.x)


def _check_order(rows: list[list[float]]) -> None:
    if len(rows) < 2:
        raise InputError("a profile needs at least two points")
    for n, (before, after) in enumerate(pairwise(rows), 2):
        if after[0] <= before[0]:
            raise InputError(
                f"profile, row {n}: the distances must increase, but {after[0]:g} follows {before[0]:g}"
            )
