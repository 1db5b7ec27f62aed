"""The method of characteristics, step by step: the waves, then the turbines, then the nodes."""

from collections.abc import Sequence
from typing import NamedTuple

from epure.motion import STILL, Array, Status
from epure.solver.compiling import compiled, compiled_entry
from epure.solver.elastic.gauges import Gauge, read_gauges
from epure.solver.elastic.grid import Cells, carry_waves, close
from epure.solver.elastic.machines import Machines, draw_flows, start_machines
from epure.solver.elastic.places import Places, advance_nodes, start_tanks

OUTCOMES: tuple[Status, ...] = ("ok", "drained", "overtopped", "collapsed", "vapour")
_OK, _DRAINED, _OVERTOPPED, _COLLAPSED, _VAPOUR = range(len(OUTCOMES))


class Waterway(NamedTuple):
    """Each end of the `cells` meets one of the nodes, as `node_of_end` says. `settings` has a row a step."""

    cells: Cells
    places: Places
    node_of_end: Array
    machines: Sequence[Machines]
    gauges: Sequence[Gauge]
    settings: Array


class Log(NamedTuple):
    """Each array has a column for each step; but `gauges` only for the last ones, and mostly for none.

    Their rows are for the nodes, the conduits' ends, the wells, the tanks, the turbines and the gauges.
    """

    heads: Array
    end_flows: Array
    levels: Array
    well_heads: Array
    inflows: Array
    taken: Array
    gauges: Array


@compiled_entry
def run_steps(waterway: Waterway, log: Log, may_stop: bool) -> tuple[int, int]:
    """Returns the last step, and its place among the `OUTCOMES`."""
    cells, places, count = waterway.cells, waterway.places, len(waterway.settings)
    start_tanks(places)
    start_machines(places, waterway.machines)
    for step in range(count):
        collapses = False
        if step:
            carry_waves(cells)
            _offer(waterway)
            collapses = draw_flows(places, waterway.machines, waterway.settings[step])
            advance_nodes(places)
            for n in range(len(cells.ends)):
                close(cells, cells.ends[n], places.nodes[waterway.node_of_end[n]].head)
        boils = read_gauges(waterway.gauges, cells.heads, step * places.dt)
        _note(waterway, log, step)
        outcome = _VAPOUR if boils else _at_the_walls(places) or (_COLLAPSED if collapses else _OK)
        if outcome and may_stop:
            return step, outcome
    return count - 1, _OK


@compiled
def _offer(waterway: Waterway) -> None:
    """The conduits that meet at a node act on it as one."""
    ends = waterway.cells.ends
    for number in range(len(waterway.places.nodes)):
        node, ease, push = waterway.places.nodes[number], 0.0, 0.0
        for n in range(0 if node.is_fixed else len(ends)):
            if waterway.node_of_end[n] == number:
                ease += 1 / ends[n].hindrance
                push += ends[n].carried / ends[n].hindrance
        if ease:
            node.supply, node.impedance = push / ease, 1 / ease


@compiled
def _at_the_walls(places: Places) -> int:
    for n in range(len(places.stores)):
        if places.parts.wells[n].level < places.stores[n].bottom - STILL:
            return _DRAINED
        if places.parts.wells[n].level > places.stores[n].top + STILL:
            return _OVERTOPPED
    return _OK


@compiled
def _note(waterway: Waterway, log: Log, step: int) -> None:
    cells, places, parts = waterway.cells, waterway.places, waterway.places.parts
    for n in range(len(places.nodes)):
        log.heads[n, step] = places.nodes[n].head
    for n in range(len(cells.ends)):
        log.end_flows[n, step] = cells.flows[cells.ends[n].point]
    for n in range(len(parts.wells)):
        log.levels[n, step], log.well_heads[n, step] = parts.wells[n].level, parts.wells[n].head
    for n in range(len(places.feet)):
        log.inflows[n, step] = places.feet[n].inflow
    for n in range(len(parts.turbines)):
        log.taken[n, step] = parts.turbines[n].flow
    column = step - (len(waterway.settings) - log.gauges.shape[1])
    for n in range(len(waterway.gauges) if column >= 0 else 0):
        log.gauges[n, column] = waterway.gauges[n].head
