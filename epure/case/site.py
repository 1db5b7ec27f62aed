"""A tank in its plant, as its own Q–Z plane has it: what feeds it, what it feeds, and where it starts.

Flows count toward the tank, and from it on to the turbines. So below a tailrace tank both are negative.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from epure.case.manoeuvre import Manoeuvre, summed
from epure.case.parts.part import Value
from epure.case.parts.reservoirs import Reservoir
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Turbines
from epure.case.plant import Link, Plant
from epure.case.small_swings import alpha_of
from epure.case.start import Start
from epure.case.steady import Steady, carrying


class Offtake(NamedTuple):
    """Turbines at a tank. `sense` is −1 if they discharge into it.

    `number` is their place in the plant, from 0. Their other end is `beyond`, where the head starts at
    `other_water`.
    """

    number: int
    turbines: Turbines
    manoeuvre: Manoeuvre
    sense: int
    beyond: str | None
    other_water: float | None

    def available(self, head: Value) -> Value:
        """From the head under the tank."""
        return self.sense * (head - (self.other_water or 0.0))


class Branch(NamedTuple):
    """A tunnel whose parabola hangs from a `level`: that of its reservoir, if it has one."""

    level: float
    tunnel: Tunnel
    reservoir: Reservoir | None
    prime: str = ""


@dataclass(frozen=True, eq=False)
class Site:
    """`turbine_flows` has each manoeuvre in steady flows, which lead from `start` to `rest`.

    A run that begins `off_rest` has its first point elsewhere than in that steady state.
    """

    plant: Plant
    tank: Tank
    manoeuvres: tuple[Manoeuvre, ...]
    turbine_flows: tuple[Manoeuvre, ...]
    start: Steady
    rest: Steady
    off_rest: Start | None

    @property
    def link(self) -> Link:
        return self.plant.link_to[self.tank.name]

    @property
    def start_head(self) -> float:
        return self.start.heads[self.tank.name]

    @property
    def first_heads(self) -> tuple[float, ...]:
        """In each well, at t = 0."""
        if self.off_rest and self.off_rest.level is not None:
            return (self.tank.well.head(self.off_rest.level),) * len(self.tank.wells)
        return self.tank.well_heads(self.start_head)

    @property
    def first_flow(self) -> float:
        """Toward the tank, at t = 0."""
        if self.off_rest and self.off_rest.flow is not None:
            return self.sense * self.off_rest.flow
        return self.flows.values[0]

    @property
    def first_flows(self) -> dict[int, float]:
        """In each link, at t = 0. Two intakes share the flow as they would if it were steady."""
        if not self.off_rest:
            return self.start.flows
        taken, first = list(self.start.turbine_flows), self.offtakes[0]
        taken[first.number] += first.sense * (self.first_flow - self.flows.values[0])
        return carrying(self.plant, taken).flows

    @cached_property
    def departure(self) -> float:
        """How far off rest it begins, as the change of flow that would give as wide a swing."""
        if not self.off_rest:
            return 0.0
        well, head, steady = self.tank.well, self.first_heads[-1], self.start_head + self.tank.steady_rise
        stored = (head - steady) * (well.volume(head) - well.volume(steady))
        return math.hypot(self.first_flow - self.flows.values[0], math.sqrt(self.alpha * stored))

    @property
    def rest_head(self) -> float:
        return self.rest.heads[self.tank.name]

    @cached_property
    def offtakes(self) -> list[Offtake]:
        found = []
        for number, (turbines, manoeuvre) in enumerate(
            zip(self.plant.turbines, self.manoeuvres, strict=True)
        ):
            source, target = turbines.source, turbines.target
            for sense, end, beyond in ((1, source, target), (-1, target, source)):
                if end == self.tank.name:
                    other_water = self.start.heads[beyond] if beyond else None
                    found.append(Offtake(number, turbines, manoeuvre, sense, beyond, other_water))
        return found

    @property
    def offtake(self) -> Offtake:
        """The only one of a plant that is `as_in_the_article`."""
        (only,) = self.offtakes
        return only

    @property
    def sense(self) -> int:
        """−1 where an engineer counts the flow away from the tank, as below a tailrace tank."""
        return self.offtakes[0].sense if self.offtakes else self.link.sense

    @property
    def is_downstream(self) -> bool:
        return self.sense < 0

    @cached_property
    def as_in_the_article(self) -> bool:
        """Whether it is the only tank, with one lot of turbines, on a single tunnel, a V or a Y."""
        plant = self.plant
        shape = len(plant.tunnels), len(plant.second_intakes), len(plant.junctions)
        is_forked = all(len(plant.links_from(junction)) == 2 for junction in plant.junctions)
        is_alone = len(plant.tanks) == len(plant.turbines) == 1 and not self.tank.brook
        return is_alone and is_forked and shape in ((1, 0, 0), (2, 1, 0), (3, 1, 1))

    @cached_property
    def branches(self) -> list[Branch]:
        """The two of a V or a Y, or else the tank's own tunnel."""
        plant, link = self.plant, self.link
        reservoirs = {reservoir.name: reservoir for reservoir in plant.reservoirs}
        if not (self.as_in_the_article and plant.second_intakes):
            return [Branch(self.start.heads[link.near], link.tunnel, reservoirs.get(link.near))]
        first, second = plant.links[0], plant.second_intakes[0]
        return [
            Branch(plant.levels[first.near], first.tunnel, reservoirs[first.near], "′"),
            Branch(plant.levels[second.far], second.tunnel, reservoirs[second.far], "″"),
        ]

    @property
    def trunk(self) -> Tunnel | None:
        """The main tunnel of a Y."""
        return self.link.tunnel if self.as_in_the_article and self.plant.junctions else None

    @property
    def static_level(self) -> float:
        """That of its axis QQ′."""
        return self.branches[0].level

    @cached_property
    def alpha(self) -> float:
        """The article's α = g f / L, for all the tunnels together."""
        return alpha_of(self.plant, self.tank.name)

    @cached_property
    def mean_area(self) -> float:
        """Its wells' section together, averaged over a frictionless swing about the last steady level."""
        tank, level = self.tank, self.rest_head
        area = tank.area(level)
        for _ in range(20):
            rise = max(self.flow_span / math.sqrt(self.alpha * area), 1e-3)
            mean = (tank.volume(level + rise) - tank.volume(level - rise)) / (2 * rise)
            if math.isclose(mean, area):
                break
            area = math.sqrt(area * mean) or area
        return area

    def natural_period(self, area: float) -> float:
        """Of frictionless oscillations, if it had this constant section and were the only tank."""
        return 2 * math.pi * math.sqrt(area / self.alpha)

    @cached_property
    def flows(self) -> Manoeuvre:
        """The steady flow toward it against time. With several intakes to a network, only roughly."""
        if self.as_in_the_article:
            (own,) = self.turbine_flows
            return Manoeuvre(own.times, tuple(self.sense * flow + 0.0 for flow in own.values))
        start, changes = self.start.flows[self.link.number], []
        for number, own in enumerate(self.turbine_flows):
            moved = list(self.start.turbine_flows)
            moved[number] += own.span or 1.0
            share = (carrying(self.plant, moved).flows[self.link.number] - start) / (own.span or 1.0)
            changes.append(Manoeuvre(own.times, tuple(share * (q - own.values[0]) for q in own.values)))
        return summed([Manoeuvre((0.0,), (start,)), *changes])

    @cached_property
    def flow_span(self) -> float:
        """How far all the turbines' flows change, added up; and its `departure` from rest."""
        return sum(each.span for each in self.turbine_flows) + self.departure

    def steady_level(self, flow: float) -> float:
        """With this flow toward a tank that is `as_in_the_article`."""
        return carrying(self.plant, [self.offtake.sense * flow]).heads[self.tank.name]

    def branch_flows(self, flow: float) -> list[float]:
        """The steady flow in each of its branches, of this total."""
        if len(self.branches) == 1:
            return [flow]
        first = carrying(self.plant, [self.offtake.sense * flow]).flows[self.plant.links[0].number]
        return [first, flow - first]
