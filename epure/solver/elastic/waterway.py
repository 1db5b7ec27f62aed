"""A plant as the waves have it, on one grid; and its steady state at the start of a scenario."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.case import Case, Plant, estimates
from epure.motion import Array
from epure.solver.compiling import columns, compiled, table
from epure.solver.elastic.grid import Cells, Grid, fill
from epure.solver.elastic.machines import Machines, heeded_share, jump_time, start_machines
from epure.solver.elastic.places import Foot, Node, Places, Store, start_tank
from epure.solver.elastic.shafts import shafts_of
from epure.solver.parts import parts_of, place_names
from epure.solver.scenarios import Scenarios

# Of the surge, where a riser's level meets its tank's.
_ROUNDING = 1e-5


class Waterway(NamedTuple):
    """Each end of the `cells` meets one of the nodes, as `node_of_end` says."""

    cells: Cells
    places: Places
    node_of_end: Array
    machines: Sequence[Machines]

    def copy(self) -> "Waterway":
        parts, *tables, dt, flow = self.places
        return Waterway(
            Cells._make(np.array(each) for each in self.cells),
            Places(parts.copy(), *(columns(each).copy() for each in tables), dt, flow),  # type: ignore[call-arg]
            self.node_of_end,
            columns(self.machines).copy(),
        )


def nodes_of(plant: Plant) -> dict[str | None, int]:
    """Their numbers. A penstock's end goes by the penstock's own key."""
    names = [*place_names(plant), None, *(each.target for each in plant.conduits[len(plant.tunnels) :])]
    return {name: n for n, name in enumerate(names)}


def waterway_of(case: Case, dt: float, stroke: float, within_walls: bool) -> tuple[Waterway, Grid]:
    """For manoeuvres whose quickest `stroke` takes so long.

    Unless it stays `within_walls`, its water goes on past floors and tops.
    """
    plant, flow, surge = case.plant, estimates.flow_size(case), estimates.level_size(case)
    grid, node = Grid(plant.conduits, plant.gravity, dt, stroke, softest=surge / flow), nodes_of(plant)
    wells = [well.water for tank in plant.tanks for well in tank.wells]
    stores = (Store(w.bottom, w.top) if within_walls else Store(-math.inf, math.inf) for w in wells)
    shafts, rungs, inertias = shafts_of(case)
    parts, machines = parts_of(plant, [surge] * len(plant.tanks), _ROUNDING), []
    for n, group in enumerate(plant.turbines):
        pipe = group.conduit
        if pipe and group.kind == "opening":
            # The penstock's own loss is in the grid, and so not in the gates' law.
            columns(parts.turbines)["penstock"][n] = max(0.0, group.penstock - pipe.resistance)
        source, target = (
            node[pipe.target if pipe and end == pipe.source else end] for end in (group.source, group.target)
        )
        machines.append(
            Machines(
                source,
                target,
                penstock=plant.conduits.index(pipe) if pipe else -1,
                sense=-1 if pipe and pipe.source != group.source else 1,
                size=case.full_flows[n] or 1.0,
                jump=jump_time(case, n),
                heeds=heeded_share(case, n, sum(inertias.get(end, 0.0) for end in group.ends), dt),
            )
        )
    nodes, feet = (Node(name in plant.levels) for name in node), [Foot()] * len(plant.tanks)
    tables = table(Node, nodes), table(Store, stores), table(Foot, feet), shafts, rungs
    ends = [*(each.source for each in plant.conduits), *(each.target for each in plant.conduits)]
    places = Places(parts, *tables, float(dt), float(flow))
    return Waterway(
        grid.cells, places, np.array([node[end] for end in ends]), table(Machines, machines)
    ), grid


@compiled
def begin(waterway: Waterway, scenarios: Scenarios, n: int) -> None:
    """Puts it in the steady state of one of them."""
    cells, places, node_of_end, machines = waterway
    for number in range(len(places.nodes)):
        node = places.nodes[number]
        node.head = node.supply = scenarios.heads[n, number] if number < scenarios.heads.shape[1] else 0.0
        node.impedance = node.drawn = 0.0
    for tank in range(len(places.feet)):
        start_tank(places, tank, scenarios.water[n, tank], scenarios.brooks[n, tank])
    for tunnel in range(scenarios.flows.shape[1]):
        head = places.nodes[node_of_end[tunnel]].head
        fill(cells, tunnel, head, scenarios.flows[n, tunnel], scenarios.multiples[n, tunnel])
    for group in range(len(machines)):
        flow, penstock = scenarios.taken[n, group], machines[group].penstock
        places.parts.turbines[group].flow = flow
        if penstock >= 0:
            top, end = node_of_end[penstock], node_of_end[len(cells.ends) // 2 + penstock]
            head = fill(cells, penstock, places.nodes[top].head, machines[group].sense * flow, 1.0)
            places.nodes[end].head = places.nodes[end].supply = head
    start_machines(places, machines, scenarios.settings[n])
