"""What the solver is given: a plant's rigid column, and the scenarios to put it through."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from epure.case import Case, Plant
from epure.case.small_swings import gains_of
from epure.motion import Array
from epure.solver.compiling import compiled
from epure.solver.laws import settle
from epure.solver.parts import Parts, parts_of, place_names
from epure.solver.time_step import Column

# A change of flow counts as this share of the flow at least, or its errors would be lost in rounding.
_LEAST_CHANGE = 1e-3
# 0.1 mm for a surge of 100 m. Rounded more finely than a step's error, a riser would chatter.
_FINEST_ROUNDING = 1e-6


class SteadyStates(NamedTuple):
    """The head at each place, and the flow in each link by its number, with `multiples` of its loss.

    Each tank has the level of its `water` and its `brook`, and each turbine group the flow that is `taken`.
    Each value is one for all the states, or an array.
    """

    heads: Mapping[str, Any]
    flows: Mapping[int, Any]
    multiples: Mapping[int, Any]
    water: Sequence[Any]
    brooks: Sequence[Any]
    taken: Sequence[Any]


class Scenarios(NamedTuple):
    """Each array has a row for each.

    One starts from one of some `SteadyStates`, with the tunnels' flows as they were typed. The turbines have
    `settings` at `times` that start from 0, and keep the last.
    """

    heads: Array
    flows: Array
    multiples: Array
    water: Array
    brooks: Array
    taken: Array
    times: Array
    settings: Array

    @staticmethod
    def of(plant: Plant, start: SteadyStates, times: Array, settings: Array) -> "Scenarios":
        def side_by_side(columns: Sequence[Any]) -> Array:
            found = np.empty((len(times), len(columns)))
            for n, column in enumerate(columns):
                found[:, n] = column
            return found

        links = sorted(plant.links, key=lambda link: link.number)
        return Scenarios(
            side_by_side([start.heads[name] for name in place_names(plant)]),
            side_by_side([link.sense * start.flows[link.number] for link in links]),
            side_by_side([start.multiples.get(link.number, 1.0) for link in links]),
            *map(side_by_side, (start.water, start.brooks, start.taken)),
            *(np.array(each, dtype=float, order="C") for each in (times, settings)),
        )


def scenario_of(case: Case) -> Scenarios:
    """Its own, and no other."""
    corners, tanks = sorted({0.0, *case.event.corners}), case.plant.tanks
    settings = [side(time) for time in corners for side in (case.event.before, case.event.after)]
    water, brooks = [t.air.level if t.air else 0.0 for t in tanks], [tank.brook for tank in tanks]
    heads, flows, taken = case.start
    if off_rest := case.event.start:
        site = case.site
        heads, flows = heads | {site.tank.name: site.first_heads[0]}, site.first_flows
        water = water if off_rest.level is None else [off_rest.level]
    start = SteadyStates(heads, flows, {}, water, brooks, taken)
    return Scenarios.of(case.plant, start, np.repeat([corners], 2, 1), np.array([settings]))


def surges_of(case: Case) -> tuple[float, list[float]]:
    """A flow typical of the motion, and the surge that it would give each tank with no friction."""
    flow = max(case.site.flow_span, _LEAST_CHANGE * sum(map(abs, case.start.turbine_flows))) or 1.0
    return flow, [flow / math.sqrt(site.alpha * site.mean_area) for site in case.sites]


def column_of(case: Case, tolerance: float, longest_step: float) -> Column:
    plant, (flow, surges) = case.plant, surges_of(case)
    # From the links, which count away from a reservoir, to the tunnels as they were typed.
    as_typed = np.zeros((len(plant.links),) * 2)
    for n, link in enumerate(plant.links):
        as_typed[link.number - 1, n] = link.sense
    gains = as_typed @ gains_of(plant, list(plant.tank_named)) @ as_typed.T
    parts = parts_of(plant, surges, max(tolerance, _FINEST_ROUNDING))
    return Column.of(parts, gains, float(flow), tolerance, longest_step)


@compiled
def begin(column: Column, scenarios: Scenarios, n: int) -> None:
    """Puts the column in the steady state of one of them."""
    parts = column.parts
    for place in range(scenarios.heads.shape[1]):
        parts.places[place].standing = scenarios.heads[n, place]
    for tank in range(len(parts.tanks)):
        parts.tanks[tank].brook = scenarios.brooks[n, tank]
        settle(
            parts.tanks[tank], parts.wells, parts.slices, scenarios.heads[n, tank], scenarios.water[n, tank]
        )
    for quantity in range(len(column.state)):
        column.state[quantity] = 0.0
    for tunnel in range(len(parts.tunnels)):
        column.state[tunnel] = scenarios.flows[n, tunnel]
        parts.tunnels[tunnel].multiple = scenarios.multiples[n, tunnel]
    for group in range(len(parts.turbines)):
        parts.turbines[group].first, parts.turbines[group].rate = scenarios.settings[n, 0, group], 0.0


@compiled
def set_turbines(parts: Parts, times: Array, settings: Array, row: int) -> float:
    """To go from this row of a scenario to the next. Returns the time of that, or ∞ after the last."""
    following = min(row + 1, len(times) - 1)
    lasting = times[following] - times[row]
    for n in range(len(parts.turbines)):
        turbines, change = parts.turbines[n], settings[following, n] - settings[row, n]
        turbines.since, turbines.first = times[row], settings[row, n]
        turbines.rate = change / lasting if lasting else 0.0
    return times[following] if following > row else math.inf
