"""A plant: reservoirs, tanks, tunnels and turbines, joined by head and flow alone."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Annotated, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from epure.case.parts.reservoirs import Reservoir
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Turbines
from epure.conduits.mathys import Lining
from epure.wording.units import LENGTH


class Link(NamedTuple):
    """A tunnel as seen from the reservoir that it hangs from. Its flow counts from `near` to `far`.

    `number` is its place in the plant, from 1.
    """

    tunnel: Tunnel
    number: int
    near: str
    far: str

    @property
    def sense(self) -> int:
        """−1 if the tunnel was typed the other way, from `far` to `near`."""
        return 1 if self.tunnel.source == self.near else -1


class Plant(Struct, frozen=True, kw_only=True, dict=True):
    """Tunnels and turbines name their ends. A name that is no tank's or reservoir's is a junction's."""

    gravity: Annotated[float, LENGTH]
    reservoirs: tuple[Reservoir, ...]
    tanks: tuple[Tank, ...]
    tunnels: tuple[Tunnel, ...]
    turbines: tuple[Turbines, ...]

    @cached_property
    def levels(self) -> dict[str, float]:
        """Those of the reservoirs."""
        return {reservoir.name: reservoir.level for reservoir in self.reservoirs}

    @cached_property
    def tank_named(self) -> dict[str, Tank]:
        return {tank.name: tank for tank in self.tanks}

    @cached_property
    def tunnels_at(self) -> dict[str, list[Tunnel]]:
        """By each place that any tunnel reaches."""
        found: dict[str, list[Tunnel]] = {}
        for tunnel in self.tunnels:
            for end in tunnel.ends:
                found.setdefault(end, []).append(tunnel)
        return found

    @cached_property
    def junctions(self) -> list[str]:
        return [end for end in self.tunnels_at if end not in self.levels and end not in self.tank_named]

    @property
    def lake(self) -> Reservoir:
        """The first reservoir that has a tunnel."""
        return next(each for each in self.reservoirs if each.name in self.tunnels_at)

    @property
    def main_tank(self) -> Tank:
        """That which feeds the first turbines, or else the first."""
        return self.tank_named.get(self.turbines[0].source or "", self.tanks[0])

    @property
    def conduits(self) -> list[Tunnel]:
        """The tunnels, and then any penstocks."""
        return [*self.tunnels, *(each.conduit for each in self.turbines if each.conduit)]

    @property
    def widest_section(self) -> float:
        """Of any reach of its tunnels."""
        return max(reach.area for tunnel in self.tunnels for reach in tunnel.reaches)

    @property
    def linings(self) -> list[Lining]:
        return list(dict.fromkeys(r.lining for tunnel in self.tunnels for r in tunnel.reaches if r.lining))

    @cached_property
    def links(self) -> list[Link]:
        """The tunnels as trees that hang from the reservoirs, each before those that lie beyond it.

        A tree that reaches another reservoir ends there, in a second intake.
        """
        left = dict(enumerate(self.tunnels, 1))

        def hanging_from(near: str) -> Iterator[Link]:
            for number, tunnel in list(left.items()):
                if near in tunnel.ends and number in left:
                    del left[number]
                    far = tunnel.target if near == tunnel.source else tunnel.source
                    yield Link(tunnel, number, near, far)
                    if far not in self.levels:
                        yield from hanging_from(far)

        return [link for name in self.levels for link in hanging_from(name)]

    @cached_property
    def link_to(self) -> dict[str, Link]:
        """The one that leads to each tank and junction."""
        return {link.far: link for link in self.links if link.far not in self.levels}

    @cached_property
    def second_intakes(self) -> list[Link]:
        return [link for link in self.links if link.far in self.levels]

    @cached_property
    def ways_between_intakes(self) -> list[list[Link]]:
        """To each second intake, from the reservoir that its tree hangs from."""
        return [self.way_to(link) for link in self.second_intakes]

    def links_from(self, name: str) -> list[Link]:
        """Those that lead on from a tank or a junction."""
        return self._links_from.get(name, [])

    @cached_property
    def _links_from(self) -> dict[str, list[Link]]:
        return {name: [link for link in self.links if link.near == name] for name in self.link_to}

    def way_to(self, link: Link) -> list[Link]:
        """From its reservoir, itself included."""
        return [*self.way_to(self.link_to[link.near]), link] if link.near in self.link_to else [link]

    def joined_to(self, name: str) -> set[str]:
        """Every place that tunnels lead to from it, itself included."""
        found, waiting = {name}, [name]
        while waiting:
            for tunnel in self.tunnels_at.get(waiting.pop(), []):
                waiting += [end for end in tunnel.ends if end not in found]
                found.update(tunnel.ends)
        return found

    def alpha(self, tunnel: Tunnel) -> float:
        """The article's α = g f / L."""
        return self.gravity / tunnel.inertia

    def with_tunnels(self, change: Callable[[Tunnel], Tunnel]) -> "Plant":
        return replace(self, tunnels=tuple(map(change, self.tunnels)))

    def relined(self, smoothest: bool) -> "Plant":
        return self.with_tunnels(lambda tunnel: tunnel.relined(smoothest))
