"""One plant in many conditions: its steady states, and a first approximation to one step.

An array has a column for each history. A state has a row for the flow in each link, and then each tank's
rows. Settings have a row for each of the turbines.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from epure.case import Case, Plant
from epure.case.steady import shared_between_intakes
from epure.design.conditions import Conditions
from epure.design.scout.tanks import Surfaces, Vessel
from epure.motion import Array


class Reading(NamedTuple):
    """What a state gives. For each tank: its `surfaces`, what enters it, the head `under` it and
    its slope. `heads` has those under the tanks and those of the reservoirs, by name.
    """

    surfaces: list[Surfaces]
    inflows: list[Array]
    under: list[Array]
    slopes: list[Array | float]
    heads: dict[str, Array]


@dataclass(frozen=True)
class Plants:
    """Each reservoir has its `levels`, each link `shares` of its loss, and each tank its `air`."""

    plant: Plant
    vessels: list[Vessel]
    levels: Array
    shares: Array
    air: Array

    @staticmethod
    def of(case: Case, conditions: Conditions, levels: Array, losses: Array) -> "Plants":
        top = conditions.levels[1]
        least, most = (conditions.applied(case.plant, top, each) for each in conditions.losses)
        shares = [
            np.interp(losses, conditions.losses, (a.tunnel.resistance / (b.tunnel.resistance or 1.0), 1.0))
            for a, b in zip(least.links, most.links, strict=True)
        ]
        raised = [
            z + (levels - top if name in conditions.moving else 0 * levels) for name, z in most.levels.items()
        ]
        firsts = accumulate((len(tank.wells) + 1 for tank in most.tanks), initial=len(most.links))
        return Plants(
            most, [*map(Vessel, most.tanks, firsts)], np.array(raised), np.array(shares), 0 * levels
        )

    def steady(self, settings: Array) -> tuple[Array, dict[str, Array]]:
        """The flow in each link, and the head at each place."""
        turbines = self.plant.turbines
        taken = [0 * row if each.feels_head else row for each, row in zip(turbines, settings, strict=True)]
        for _ in range(30 if any(each.feels_head for each in turbines) else 0):
            passed = self._passed(settings, self._steady(taken)[1])
            taken = [(before + after) / 2 for before, after in zip(taken, passed, strict=True)]
        return self._steady(taken)

    def started(self, settings: Array, conditions: Conditions) -> tuple["Plants", Array]:
        """With the air that each then has; and their steady states."""
        flows, heads = self.steady(settings)
        found = [
            each.steady(heads[each.tank.name], conditions.slow_air.get(each.tank.name))
            for each in self.vessels
        ]
        state = np.vstack([flows, *(row for rows, _ in found for row in rows)])
        return replace(self, air=np.array([air for _, air in found])), state

    def read(self, state: Array, settings: Array) -> Reading:
        plant, brought = self.plant, dict.fromkeys(self.plant.tank_named, 0 * state[0])
        surfaces = [vessel.surfaces(state, air) for vessel, air in zip(self.vessels, self.air, strict=True)]
        for link, flow in zip(plant.links, state, strict=False):
            _pass_on(brought, link.near, link.far, flow)
        heads = dict(zip(plant.levels, self.levels, strict=True))
        heads |= {name: each.heads[0] for name, each in zip(brought, surfaces, strict=True)}
        is_tied = any(each.feels_head for each in plant.turbines) and any(
            tank.orifice for tank in plant.tanks
        )
        for _ in range(8 if is_tied else 1):
            inflows, slopes = dict(brought), []
            for turbines, flow in zip(plant.turbines, self._passed(settings, heads), strict=True):
                _pass_on(inflows, turbines.source, turbines.target, flow)
            for vessel, own, (name, inflow) in zip(self.vessels, surfaces, inflows.items(), strict=True):
                heads[name], slope = vessel.under(own, inflow)
                slopes.append(slope)
        return Reading(surfaces, list(inflows.values()), [heads[name] for name in inflows], slopes, heads)

    def change(self, state: Array, reading: Reading, rates: Array, dt: Array) -> Array:
        """Whatever damps the motion is taken at the end of the step, so that no throttle or crest upsets it.

        The settings move at these `rates`.
        """
        plant = self.plant
        gained: dict[str, Any] = dict.fromkeys(plant.tank_named, 0.0)
        for turbines, rate in zip(plant.turbines, rates, strict=True):
            if not turbines.feels_head:
                _pass_on(gained, turbines.source, turbines.target, rate * dt)
        changes = self._flow_changes(state, reading, gained, dt)
        for link, change in zip(plant.links, changes, strict=True):
            _pass_on(gained, link.near, link.far, change)
        tanks = zip(self.vessels, reading.surfaces, reading.inflows, gained.values(), strict=True)
        fillings = (vessel.filling(own, inflow + more, dt) for vessel, own, inflow, more in tanks)
        return np.array([*changes, *(row for rows in fillings for row in rows)])

    def _flow_changes(self, state: Array, reading: Reading, gained: dict[str, Any], dt: Array) -> list[Array]:
        """Figure 17 in arithmetic. A link gains `free`, and `ease` more for each metre at its near end.

        They are added up toward the reservoirs, and the heads then found on the way back.
        """
        plant, slopes = self.plant, dict(zip(self.plant.tank_named, reading.slopes, strict=True))
        frees: dict[str, Any] = dict.fromkeys(plant.link_to, 0.0)
        eases: dict[str, Any] = dict.fromkeys(plant.link_to, 0.0)
        lines = []
        for row in reversed(range(len(plant.links))):
            (tunnel, _, near, far), share = plant.links[row], self.shares[row]
            # The head at its far end is `head`, and `slope` more for each m³/s that it gains.
            head: Any = reading.heads.get(far, 0.0)
            slope: Any = 0.0
            if far in slopes:
                slope = slopes[far] / (1 + slopes[far] * eases[far])
                head = head + slope * (gained[far] - frees[far] - eases[far] * head)
            elif far in frees:
                slope, head = 1 / eases[far], -frees[far] / eases[far]
            friction = 2 * tunnel.resistance * share * abs(state[row])
            ease = dt / (tunnel.inertia / plant.gravity + dt * (friction + slope))
            free = -ease * (head + share * tunnel.loss(state[row]))
            lines.append((free, ease, head, slope))
            if near in frees:
                frees[near], eases[near] = frees[near] + free, eases[near] + ease
        heads, changes = dict(reading.heads), []
        for link, (free, ease, head, slope) in zip(plant.links, lines[::-1], strict=True):
            changes.append(free + ease * heads[link.near])
            if link.far in frees:
                heads[link.far] = head + slope * changes[-1]
        return changes

    def _passed(self, settings: Array, heads: dict[str, Array]) -> list[Array]:
        return [
            turbines.passed(setting, turbines.available(heads)) if turbines.feels_head else setting
            for turbines, setting in zip(self.plant.turbines, settings, strict=True)
        ]

    def _steady(self, taken: Sequence[Array]) -> tuple[Array, dict[str, Array]]:
        plant = self.plant
        spare = dict.fromkeys(plant.link_to, 0 * taken[0])
        spare |= {tank.name: 0 * taken[0] + tank.brook for tank in plant.tanks}
        for turbines, flow in zip(plant.turbines, taken, strict=True):
            _pass_on(spare, turbines.source, turbines.target, flow)
        flows = 0 * self.shares
        for row, link in reversed(list(enumerate(plant.links))):
            flows[row] = -spare.get(link.far, 0 * taken[0])
            _pass_on(spare, link.near, link.far, flows[row])
        if plant.second_intakes:
            flows = shared_between_intakes(plant, flows, self.shares)
        heads = dict(zip(plant.levels, self.levels, strict=True))
        for link, share, flow in zip(plant.links, self.shares, flows, strict=True):
            heads.setdefault(link.far, heads[link.near] - share * link.tunnel.loss(flow))
        return flows, heads


def _pass_on(gained: dict[str, Any], source: str | None, target: str | None, flow: Array) -> None:
    if source in gained:
        gained[source] = gained[source] - flow
    if target in gained:
        gained[target] = gained[target] + flow
