"""A tank, with all that belongs to it: its wells, its throttle, its crests and its air."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from epure.case.keys import Keys
from epure.case.parts.air import Air, Cushion, closed, read_air, read_main_well
from epure.case.parts.crests import CREST_KEYS, Crest, read_crest
from epure.case.parts.part import Duty, Part
from epure.case.parts.throttle import Throttle, read_throttle
from epure.case.parts.wells import WELL_KEYS, Well, read_well
from epure.errors import InputError
from epure.wording.cautions import Caution
from epure.wording.units import Flow

FITTINGS = ("throttle", "weir", "riser", "air")


class Tank(Part, frozen=True, kw_only=True):
    """The `rim` is the riser's crest. A `brook` falls into the main `well`, and leaves by the tunnels."""

    name: str
    well: Well
    riser: Well | None = None
    throttle: Throttle | None = None
    weir: Crest | None = None
    rim: Crest | None = None
    air: Air | None = None
    brook: Flow = 0.0

    @property
    def wells(self) -> tuple[Well, ...]:
        """The one that is open to the tunnel comes first."""
        return (self.riser, self.well) if self.riser else (self.well,)

    @property
    def crests(self) -> list[tuple[Crest, Well]]:
        """Each with the well that spills over it."""
        return [
            (crest, well)
            for crest, well in ((self.weir, self.well), (self.rim, self.riser))
            if crest and well
        ]

    @property
    def riser_ends(self) -> tuple[float, float]:
        """Its own floor and top, or else the tank's. Beside a closed tank, it has nothing to go by."""
        assert self.riser
        own, well = self.riser, self.well.water
        floor, top = (-math.inf, math.inf) if self.air else (well.bottom, well.top)
        return own.bottom if math.isfinite(own.bottom) else floor, own.top if math.isfinite(own.top) else top

    @property
    def has_section(self) -> bool:
        """A vessel that is known by its air alone has none, and so no level to report."""
        return self.well.water.has_section

    @property
    def head_is_level(self) -> bool:
        """Whether the head under it is simply its water's level."""
        return not self.throttle and not self.air

    @property
    def head_has_a_level(self) -> bool:
        """Whether the head under it is the level in one of its wells, as in an open riser."""
        return self.head_is_level or bool(self.riser and not self.air)

    @property
    def has_shaft(self) -> bool:
        """Whether the well that is open to the tunnel has a floor, so that the water in it is known."""
        return math.isfinite(self.wells[0].water.bottom)

    @property
    def orifice(self) -> Throttle | None:
        """The throttle, if the tunnel feels its loss. Behind a riser it does not."""
        return None if self.riser else self.throttle

    @property
    def steady_rise(self) -> float:
        """How far its well stands above the steady head, to drive the brook out through the throttle."""
        return self.throttle.outflow * self.brook**2 if self.throttle else 0.0

    def well_heads(self, steady_head: float) -> tuple[float, ...]:
        raised = steady_head + self.steady_rise
        return (steady_head, raised) if self.riser else (raised,)

    def area(self, head: float) -> float:
        """What its wells store for each metre of steady head."""
        return sum(map(Well.area, self.wells, self.well_heads(head)))

    def volume(self, head: float) -> float:
        return sum(map(Well.volume, self.wells, self.well_heads(head)))

    def air_volumes(self, water_levels: NDArray[np.float64]) -> NDArray[np.float64] | None:
        return self.well.air_volumes(water_levels) if isinstance(self.well, Cushion) else None

    def prolonged(self) -> "Tank":
        """With walls that go on past every floor and top, and with its air yet to be charged."""
        *risers, well = (replace(each.water, bottom=-math.inf, top=math.inf) for each in self.wells)
        return replace(self, well=well, riser=risers[0] if risers else None)

    def charged(self, steady_head: float) -> "Tank":
        """With its air, if any, at the pressure that balances this head."""
        if not self.air:
            return self
        return replace(self, well=closed(self.well.water, self.air, steady_head + self.steady_rise))

    def faults(self, duty: Duty) -> Iterator[str]:
        for well in self.wells[::-1]:
            yield from well.faults(self._duty_of(well, duty))
        for crest, well in self.crests:
            yield from crest.faults(self._duty_of(well, duty), well)
        if self.rim and duty.level + self.steady_rise > self.rim.level + 1e-9:
            yield f"its brook holds the tank above {self.rim.key}.crest ({self.rim.level:g} m)"

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        for well in self.wells[::-1]:
            yield from well.doubts(self._duty_of(well, duty))
        for crest, well in self.crests:
            yield from crest.doubts(duty, well)

    def _duty_of(self, well: Well, duty: Duty) -> Duty:
        return duty._replace(level=duty.level + self.steady_rise) if well is self.well else duty


def read_tank(name: str, keys: Keys, fittings: Keys, gravity: float) -> Tank:
    """The tables of its `fittings` stand among its own `keys`, or in the short form beside them."""
    well = read_main_well(keys, fittings)
    throttle, weir, riser, rim = read_throttle(fittings, gravity, well), None, None, None
    for table in fittings.if_given("weir", CREST_KEYS):
        weir = read_crest("weir", table, well, gravity)
    for table in fittings.if_given("riser", WELL_KEYS + CREST_KEYS):
        riser = read_well(table, "riser", "′")
        if any(key in table for key in CREST_KEYS):
            rim = read_crest("riser", table, riser, gravity)
        if not (throttle and throttle.inflow and throttle.outflow):
            raise InputError(
                f"{table.path} needs a [{fittings.name('throttle')}] with a loss both ways, between it and"
                " the tank"
            )
    if (air := read_air(fittings, well)) and (crest := weir or rim):
        raise InputError(
            f"{crest.key}.crest cannot go with [{air.key}]: a closed tank has no crest to spill over"
        )
    brook = keys.zero_or_more("brook", "m^3/s") if "brook" in keys else 0.0
    return Tank(
        name=name, well=well, riser=riser, throttle=throttle, weir=weir, rim=rim, air=air, brook=brook
    )
