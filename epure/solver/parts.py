"""A plant's parts as compiled code has them: tables of plain numbers, which name one another by their row.

The fields after a blank line change as the water moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from epure.case import Plant
from epure.case.parts import reaches, tanks, turbines, wells
from epure.solver.compiling import columns, table

FLOW, OPENING, POWER = range(3)
# The ratio of two sections that make a corner.
_SHARP = 1.1


@dataclass
class Slice:
    """Of a well, from a `level` up. Its `area` there gains `flare` for each metre."""

    level: float
    volume: float
    area: float
    flare: float


@dataclass
class Well:
    """Its slices go from the `first` to the `last`. It is open, unless its air has an `exponent`.

    It `held` a volume at the start. The air would be nothing were it `full`, and p Vⁿ is the `charge`.
    Its `head` gains `rise` for each m³.
    """

    first: int
    last: int
    exponent: float
    atmosphere: float

    slice: int
    held: float = 0.0
    full: float = 0.0
    charge: float = 0.0
    level: float = 0.0
    head: float = 0.0
    rise: float = 0.0


@dataclass
class Corner:
    """Where a `well` holds this `volume`, its law changes sharply: a chamber begins, or a crest."""

    well: int
    volume: float


@dataclass
class Tank:
    """Its `open` well is its riser, or else the `main` one. A crest that it lacks has no coefficient.

    The throttle's K is `into` the main well one way, and `out_of` it the other. The state has what it has
    `spilled` at this index, if it has a weir. Its `surge` is typical of the motion, and its wells' levels
    meet within a `rounding`.
    """

    open: int
    main: int
    brook: float
    into: float
    out_of: float
    weir_level: float
    weir_coefficient: float
    rim_level: float
    rim_coefficient: float
    air_level: float
    air_volume: float
    spilled: int
    surge: float
    rounding: float


@dataclass
class Place:
    """Where tunnels and turbines end. Its `inflow` meets a throttle, and then water that is `standing`."""

    into: float = 0.0
    out_of: float = 0.0

    standing: float = 0.0
    inflow: float = 0.0


@dataclass
class Reach:
    """With a `reynolds` number for 1 m³/s, λ follows the flow, and `friction` is the K of λ = 1."""

    tunnel: int
    friction: float
    minor: float
    roughness: float = 0.0
    reynolds: float = 0.0

    @staticmethod
    def of(reach: reaches.Reach, tunnel: int) -> "Reach":
        if not (rough := reach.roughness):
            return Reach(tunnel, reach.friction, reach.minor)
        return Reach(tunnel, reach.friction / rough.usual_factor, reach.minor, *rough)


@dataclass
class Tunnel:
    """Its losses are taken a `multiple` of times. The `drive` is the head that is left to hasten it."""

    source: int
    target: int

    multiple: float = 1.0
    drive: float = 0.0


@dataclass
class Turbines:
    """As in `case.parts.turbines`, with 0 for what is not given. They are set by FLOW, OPENING or POWER.

    They are set to `first` at the time `since`, and that changes at a `rate`.
    """

    source: int
    target: int
    kind: int
    rated_flow: float
    rated_head: float
    penstock: float
    weight: float
    least_head: float

    since: float = 0.0
    first: float = 0.0
    rate: float = 0.0
    setting: float = 0.0
    flow: float = 0.0


class Parts(NamedTuple):
    """The places are those of `place_names`, and then one for any end of turbines that is not known."""

    slices: Sequence[Slice]
    wells: Sequence[Well]
    corners: Sequence[Corner]
    tanks: Sequence[Tank]
    places: Sequence[Place]
    reaches: Sequence[Reach]
    tunnels: Sequence[Tunnel]
    turbines: Sequence[Turbines]

    def copy(self) -> "Parts":
        return Parts(*(columns(each).copy() for each in self))


def place_names(plant: Plant) -> list[str]:
    """Each tank's place so has the tank's own number."""
    return [*plant.tank_named, *plant.levels, *plant.junctions]


def parts_of(plant: Plant, surges: Sequence[float], rounding: float) -> Parts:
    """Each tank has one of the `surges`, and the `rounding` is a share of that."""
    number: dict[str | None, int] = {name: n for n, name in enumerate([*place_names(plant), None])}
    slices: list[Slice] = []
    found_wells: list[Well] = []
    found_tanks, corners = [], list[Corner]()
    first_spill = len(plant.tunnels) + sum(len(tank.wells) for tank in plant.tanks)
    spills = accumulate((bool(tank.weir) for tank in plant.tanks), initial=first_spill)
    for tank, surge, spilled in zip(plant.tanks, surges, spills, strict=False):
        found_tanks.append(_tank(tank, len(found_wells), spilled, surge, rounding * surge))
        for well in tank.wells:
            first, air = len(slices), tank.air if well is tank.well else None
            slices += _slices(well.water)
            corners += (Corner(len(found_wells), volume) for volume in _corners(tank, well))
            exponent, atmosphere = (air.exponent, air.atmosphere) if air else (0.0, 0.0)
            found_wells.append(Well(first, len(slices) - 1, exponent, atmosphere, slice=first))
    places = [Place(t.orifice.inflow, t.orifice.outflow) if t.orifice else Place() for t in plant.tanks]
    places += [Place() for _ in range(len(number) - len(places))]
    return Parts(
        table(Slice, slices),
        table(Well, found_wells),
        table(Corner, corners),
        table(Tank, found_tanks),
        table(Place, places),
        table(Reach, (Reach.of(r, n) for n, tunnel in enumerate(plant.tunnels) for r in tunnel.reaches)),
        table(Tunnel, (Tunnel(number[each.source], number[each.target]) for each in plant.tunnels)),
        table(Turbines, (_turbines(each, number) for each in plant.turbines)),
    )


def _slices(well: wells.Well) -> list[Slice]:
    flares = well.flares or [0.0] * (len(well.levels) - 1)
    rows = zip(well.levels, well.volumes, flares, strict=False)
    return [Slice(level, volume, well.area(level), flare) for level, volume, flare in rows]


def _corners(tank: tanks.Tank, well: wells.Well) -> list[float]:
    rows = zip(well.water.volumes[1:], pairwise(well.water.areas), strict=False)
    sharp = [volume for volume, areas in rows if max(areas) > _SHARP * min(areas)]
    return [*sharp, *(well.volume(crest.level) for crest, own in tank.crests if own is well)]


def _tank(tank: tanks.Tank, first_well: int, spilled: int, surge: float, rounding: float) -> Tank:
    throttle = (tank.throttle.inflow, tank.throttle.outflow) if tank.throttle else (0.0, 0.0)
    weir, rim = ((each.level, each.coefficient) if each else (0.0, 0.0) for each in (tank.weir, tank.rim))
    air = (tank.air.level, tank.air.volume) if tank.air else (0.0, 0.0)
    main = first_well + len(tank.wells) - 1
    return Tank(first_well, main, tank.brook, *throttle, *weir, *rim, *air, spilled, surge, rounding)


def _turbines(group: turbines.Turbines, number: dict[str | None, int]) -> Turbines:
    is_governed = isinstance(group, turbines.Governor)
    return Turbines(
        number[group.source],
        number[group.target],
        kind=("flow", "opening", "power").index(group.kind),
        rated_flow=group.rated_flow or 0.0,
        rated_head=group.rated_head or 0.0,
        penstock=group.penstock,
        weight=group.weight if isinstance(group, turbines.Governor) else 0.0,
        least_head=turbines.LEAST_SHARE * group.gross if is_governed and not group.rated_flow else 0.0,
    )
