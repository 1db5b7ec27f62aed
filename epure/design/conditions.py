"""The ranges of a study, the reservoir's level and the losses; and the plant anywhere within them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, Plant
from epure.case.parts.air import Cushion, closed
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.steady import balanced, carrying
from epure.design.operations import Scenario
from epure.design.shares import turbine_flow
from epure.motion import Array

_USUAL_LOSSES = (0.8, 1.2)
# Turbines that feel the head find their steady flow in so many rounds, closely enough for a search.
_ROUNDS = 30


class SteadyStates(NamedTuple):
    """Arrays with an entry for each: the head at each place, and the flow in each link by its number.

    Each link's loss is a `multiple` of that typed, and each tank's main well has its `water` at a level.
    """

    heads: dict[str, Array]
    flows: dict[int, Array]
    multiples: dict[int, Array]
    water: list[Array]


class Conditions:
    """`levels` and `losses` have the least and the greatest. Losses are multiples of those typed.

    The levels are those of the plant's `lake`, and take in the one that is typed for it. Reservoirs that
    tunnels join to it keep their distance from it, and all are `moving`.
    """

    def __init__(self, case: Case) -> None:
        self.case, plant = case, case.plant
        self.moving = plant.joined_to(plant.lake.name) & plant.levels.keys()
        levels = (*case.study_terms.levels, plant.lake.level)
        self.levels = min(levels), max(levels)
        multiples = case.study_terms.losses or _USUAL_LOSSES
        self._ends = [_scaled(plant, multiples[end]) for end in (0, -1)]
        if plant.linings and not case.study_terms.losses:
            usual = zip(self._ends, (True, False), strict=True)
            self._ends = [_or_as_measured(each, plant.relined(smooth), smooth) for each, smooth in usual]
            multiples = tuple(round(_resistance(each) / _resistance(plant), 3) for each in self._ends)
        self.losses = multiples[0], multiples[-1]

    @property
    def corners(self) -> list[tuple[float, float]]:
        return list(dict.fromkeys((level, losses) for level in self.levels for losses in self.losses))

    @cached_property
    def slow_air(self) -> dict[str, Cushion]:
        """By tank, one mass of air, which keeps the rock's temperature from one steady state to the next.

        The air as typed is that of the file's own start; or, if it has no manoeuvre, that of no flow.
        """
        plant, steady = self.case.plant, self.case.start
        if not self.case.has_own_manoeuvre and turbine_flow(self.case):
            steady = carrying(plant, [0.0] * len(plant.turbines))
        return {
            tank.name: closed(
                tank.prolonged().well,
                replace(tank.air, exponent=1.0),
                steady.heads[tank.name] + tank.steady_rise,
            )
            for tank in plant.tanks
            if tank.air and not tank.air.regulated
        }

    def applied(self, plant: Plant, level: float, losses: float) -> Plant:
        (least, most), (low, high) = self._ends, self.losses
        share = (losses - low) / (high - low) if high > low else 1.0
        reservoirs = tuple(
            replace(each, level=level + (each.level - least.lake.level)) if each.name in self.moving else each
            for each in least.reservoirs
        )
        tunnels = tuple(_blended(a, b, share) for a, b in zip(least.tunnels, most.tunnels, strict=True))
        return replace(plant, reservoirs=reservoirs, tunnels=tunnels)

    def steady(self, plant: Plant, levels: Array, losses: Array, settings: Array) -> SteadyStates:
        """Many at once. `settings` has a row for each group of turbines."""
        risen = levels - plant.lake.level
        waters = {name: level + risen * (name in self.moving) for name, level in plant.levels.items()}
        multiples = {number: np.interp(losses, self.losses, ends) for number, ends in self._multiples.items()}
        groups = list(zip(plant.turbines, settings, strict=True))
        taken = [0 * setting if group.feels_head else setting for group, setting in groups]
        for _ in range(_ROUNDS if any(group.feels_head for group in plant.turbines) else 0):
            heads, _ = balanced(plant, taken, waters, multiples)
            taken = [
                (flow + group.passed(setting, group.available(heads))) / 2 if group.feels_head else flow
                for (group, setting), flow in zip(groups, taken, strict=True)
            ]
        heads, flows = balanced(plant, taken, waters, multiples)
        return SteadyStates(heads, flows, multiples, [self._water(t, heads[t.name]) for t in plant.tanks])

    @cached_property
    def _multiples(self) -> dict[int, list[float]]:
        """Of each link's loss, at the two ends of their range."""
        return {
            link.number: [
                end.tunnels[link.number - 1].resistance / (link.tunnel.resistance or 1.0)
                for end in self._ends
            ]
            for link in self.case.plant.links
        }

    def _water(self, tank: Tank, heads: Array) -> Array:
        if slow := self.slow_air.get(tank.name):
            return slow.water_level(heads + tank.steady_rise)
        return 0 * heads + tank.air.level if tank.air else heads + tank.steady_rise

    def built(self, scenario: Scenario) -> Case:
        """As a single case, between the tanks' real floors and tops."""
        case = scenario.operation.case
        plant, event = (
            self.applied(case.plant, scenario.reservoir, scenario.losses),
            Event(scenario.manoeuvres),
        )
        case = replace(
            case,
            plant=plant,
            event=event,
            accounts=(),
            slips=(),
            historical=None,
            study_terms=self.case.study_terms,
        )

        def settled(tank: Tank) -> Tank:
            if not (tank.air and (slow := self.slow_air.get(tank.name))):
                return tank
            water = float(slow.water_level(case.start.heads[tank.name] + tank.steady_rise))
            return replace(tank, air=replace(tank.air, level=water, volume=slow.air_volume(water)))

        return case.altered(replace(plant, tanks=tuple(map(settled, plant.tanks))))


def _resistance(plant: Plant) -> float:
    return sum(each.resistance for each in plant.tunnels)


def _scaled(plant: Plant, times: float) -> Plant:
    return plant.with_tunnels(lambda tunnel: tunnel.with_losses_times(times))


def _or_as_measured(usual: Plant, relined: Plant, smoothest: bool) -> Plant:
    """Mathys' few tunnels widen the usual range of a lining's losses, but never narrow it."""

    def furthest(own: Tunnel, other: Tunnel) -> Tunnel:
        pairs, pick = zip(own.reaches, other.reaches, strict=True), min if smoothest else max
        return replace(
            own, reaches=tuple(replace(a, friction=pick(a.friction, b.friction)) for a, b in pairs)
        )

    return replace(usual, tunnels=tuple(map(furthest, usual.tunnels, relined.tunnels)))


def _blended(least: Tunnel, most: Tunnel, share: float) -> Tunnel:
    reaches = (
        replace(
            a,
            friction=(1 - share) * a.friction + share * b.friction,
            minor=(1 - share) * a.minor + share * b.minor,
        )
        for a, b in zip(least.reaches, most.reaches, strict=True)
    )
    return replace(least, reaches=tuple(reaches))
