"""Values that depend on others, and so follow them when a case is changed, unless they are set too."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from epure.case.editing import put, value_at
from epure.case.keys import Account, Keys, Reading, is_within, spelt
from epure.case.model import Case
from epure.case.parts.air import ROUGHLY
from epure.case.parts.crests import USUAL_M
from epure.case.parts.reaches import Reach, read_section
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.wells import Well, read_well
from epure.conduits.mathys import resistance
from epure.conduits.sections import circle_diameter
from epure.errors import InputError


class Follower(NamedTuple):
    """A key that goes from its `old` value to a `new` one, and `why`."""

    path: str
    old: float
    new: float
    unit: str
    why: str


def follow(before: Case, keys: dict[str, Any], paths: Collection[str]) -> list[Account]:
    """Brings the `keys` into line, which are those of the case `before` with these `paths` set."""
    change, accounts = _Change(before, keys, paths), []
    found = [*map(change.of_conduit, before.plant.conduits)]
    found += [each(tank) for tank in before.plant.tanks for each in (change.of_air, change.of_crests)]
    for followers in found:
        # A fault in the new values is told when the case is built.
        with suppress(InputError):
            for path, old, new, unit, why in followers:
                if not math.isclose(old, new, rel_tol=1e-9) and change.is_free(path):
                    put(keys, path, value := float(f"{new:.6g}"))
                    accounts.append(Account(path, f"{path} follows, from {old:g} to {value:g} {unit}, {why}"))
    return accounts + change.accounts


class _Change:
    def __init__(self, before: Case, keys: dict[str, Any], paths: Collection[str]) -> None:
        self._before, self._keys, self._paths = before, keys, paths
        self.accounts: list[Account] = []

    def is_free(self, path: str) -> bool:
        """Whether neither it nor its table was set."""
        return not any(is_within(path, each) or is_within(each, path) for each in self._paths)

    def of_conduit(self, conduit: Tunnel) -> Iterator[Follower]:
        places = [conduit.key]
        if self._before.gives(f"{conduit.key}.reach"):
            places = [f"{conduit.key}.reach[{n}]" for n in range(1, len(conduit.reaches) + 1)]
        for place, reach in zip(places, conduit.reaches, strict=True):
            yield from self._of_reach(place, reach)
        old = [reach.length for reach in conduit.reaches]
        new = [self._table(place).positive("length", "m") for place in places]
        if conduit.profile and new != old and self.is_free(path := f"{conduit.key}.profile"):
            distances = np.interp(conduit.profile.distances, np.cumsum([0, *old]), np.cumsum([0, *new]))
            put(self._keys, path, [*zip(distances.tolist(), conduit.profile.crowns, strict=True)])
            self.accounts.append(Account(path, f"{path} is stretched to the new length"))

    def _of_reach(self, place: str, reach: Reach) -> Iterator[Follower]:
        if "perimeter" in reach.given and "perimeter" in (keys := self._table(place)):
            old = reach.section.perimeter
            new = old * math.sqrt(keys.positive("area", "m^2") / reach.area)
            yield Follower(f"{place}.perimeter", old, new, "m", "for the same shape")
        if (head := reach.given.get("head")) and "head" in self._table(f"{place}.loss"):
            keys = self._table(place)
            times = resistance(keys.positive("length", "m"), read_section(keys), 1.0)
            times /= resistance(reach.length, reach.section, 1.0)
            if self.is_free(f"{place}.loss.at_flow"):
                yield Follower(f"{place}.loss.head", head, head * times, "m", "for the same Strickler k")

    def of_air(self, tank: Tank) -> Iterator[Follower]:
        """The air reaches up to a roof. That is the tank's top, unless the top is typed as a mere limit.

        A roof that closes to nothing cannot move, so there the water does.
        """
        old, air = tank.well.water, tank.air
        if not air or math.isinf(old.top) or math.isinf((new := self._well(old)).top):
            return
        keys = self._table(air.key)
        if "volume" not in keys:
            return
        level, volume = keys.number("level", "m"), keys.positive("volume", "m^3")
        roof = float(old.level_holding(old.volume(air.level) + air.volume))
        is_the_top = abs(old.volume(roof) - old.volume(old.top)) <= ROUGHLY * air.volume
        if not self.is_free(f"{air.key}.volume"):
            if is_the_top and new.top in new.tips:
                water = float(new.level_holding(new.volume(new.top) - volume))
                yield Follower(f"{air.key}.level", level, water, "m", "to make room for that air")
            elif is_the_top:
                top = float(new.level_holding(new.volume(level) + volume)) + old.top - roof
                yield Follower(f"{old.key}.top", new.top, top, "m", "to make room for that air")
            return
        if is_the_top:
            roof += new.top - old.top
        else:
            roof = max(roof, new.top) if roof > old.top else min(roof, new.top)
        if roof > level:
            room = new.volume(roof) - new.volume(level)
            yield Follower(f"{air.key}.volume", air.volume, room, "m³", "to fill the room for it")

    def of_crests(self, tank: Tank) -> Iterator[Follower]:
        """Those that run right round their well. A riser's does so unless its coefficient belies it."""
        for crest, well in tank.crests:
            keys = self._table(crest.key)
            old = math.pi * circle_diameter(well.area(crest.level))
            times = math.pi * circle_diameter(self._well(well).area(keys.number("crest", "m"))) / old
            length, size = crest.given.get("length", 0.0), crest.coefficient
            if "length" in keys and math.isclose(length, old, rel_tol=ROUGHLY):
                yield Follower(f"{crest.key}.length", length, length * times, "m", "with the rim")
            m = size / old / math.sqrt(2 * self._before.plant.gravity)
            if crest is tank.rim and "coefficient" in keys and USUAL_M[0] <= m <= USUAL_M[1]:
                yield Follower(f"{crest.key}.coefficient", size, size * times, "m^1.5/s", "with the rim")

    def _table(self, path: str) -> Keys:
        table = value_at(self._keys, path)
        known = map(spelt, table) if isinstance(table, Mapping) else ()
        return Keys(table, path, known, Reading(self._before.folder))

    def _well(self, well: Well) -> Well:
        return read_well(self._table(well.key), well.name, well.prime)
