"""The method of characteristics, step by step: the waves, then the turbines, then the nodes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.motion import STILL, Array, Status
from epure.solver.compiling import compiled, compiled_entry
from epure.solver.elastic.gauges import Gauge, Marks, read_gauges
from epure.solver.elastic.grid import carry_waves, close
from epure.solver.elastic.machines import draw_flows, set_machines
from epure.solver.elastic.places import Places, advance_nodes
from epure.solver.elastic.waterway import Waterway, begin
from epure.solver.scenarios import Scenarios

OUTCOMES: tuple[Status, ...] = ("ok", "drained", "overtopped", "collapsed", "vapour")
_OK, _DRAINED, _OVERTOPPED, _COLLAPSED, _VAPOUR = range(len(OUTCOMES))


class Log(NamedTuple):
    """Each array has a column for each step.

    Their rows are for the nodes, the conduits' ends, the wells, the tanks and the turbines.
    """

    heads: Array
    end_flows: Array
    levels: Array
    well_heads: Array
    inflows: Array
    taken: Array

    @staticmethod
    def of(waterway: Waterway, steps: int) -> "Log":
        cells, places, _, machines = waterway
        rows = map(len, (places.nodes, cells.ends, places.stores, places.stores, places.feet, machines))
        return Log._make(np.empty((each, steps)) for each in rows)


class Reached(NamedTuple):
    """Each array has a row for each scenario, which ends at its `last` step with one of the `OUTCOMES`.

    The `heads` of the nodes and the `levels` of the wells have their least and their greatest. The `lowest`
    heads are those at the grid's points.
    """

    last: Array
    outcomes: Array
    heads: Array
    levels: Array
    spilled: Array
    lowest: Array

    @staticmethod
    def of(waterway: Waterway, count: int) -> "Reached":
        cells, places, *_ = waterway
        ranges = (np.tile([math.inf, -math.inf], (count, len(each), 1)) for each in places[1:3])
        spilled, lowest = np.empty((count, len(places.feet))), np.full((count, len(cells.heads)), math.inf)
        return Reached._make([np.zeros(count, int), np.zeros(count, int), *ranges, spilled, lowest])


class Watch(NamedTuple):
    """What is kept of a lone scenario. With no column in its `log`, nothing is; and vapour stops nothing."""

    log: Log
    gauges: Sequence[Gauge]
    marks: Marks


@compiled_entry
def run_steps(waterway: Waterway, scenarios: Scenarios, spans: Array, watch: Watch, reached: Reached) -> None:
    """Each scenario has a span: the time from which its extremes count, and that at which it ends."""
    cells, places = waterway.cells, waterway.places
    for n in range(len(spans)):
        begin(waterway, scenarios, n)
        times, settings, row = scenarios.times[n], scenarios.settings[n], 0
        for step in range(math.ceil(spans[n, 1] / places.dt) + 1):
            t, outcome = step * places.dt, _OK
            if step:
                carry_waves(cells)
                _offer(waterway)
                row = set_machines(places, waterway.machines, times, settings, row, t)
                outcome = _COLLAPSED if draw_flows(places, waterway.machines) else _OK
                advance_nodes(places)
                for end in range(len(cells.ends)):
                    close(cells, cells.ends[end], places.nodes[waterway.node_of_end[end]].head)
            if watch.log.heads.shape[1]:
                _note(waterway, watch.log, step)
                boils = read_gauges(watch.gauges, watch.marks, cells.heads, t)
                outcome = _VAPOUR if boils else _at_the_walls(places) or outcome
            elif t >= spans[n, 0]:
                _note_extremes(waterway, reached, n)
            reached.last[n], reached.outcomes[n] = step, outcome
            if outcome:
                break
        for tank in range(len(places.feet)):
            reached.spilled[n, tank] = places.feet[tank].spilled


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


@compiled
def _note_extremes(waterway: Waterway, reached: Reached, scenario: int) -> None:
    nodes, wells, heads = waterway.places.nodes, waterway.places.parts.wells, waterway.cells.heads
    for n in range(len(nodes)):
        _widen(reached.heads[scenario, n], nodes[n].head)
    for n in range(len(wells)):
        _widen(reached.levels[scenario, n], wells[n].level)
    lowest = reached.lowest[scenario]
    for n in range(len(heads)):
        lowest[n] = min(lowest[n], heads[n])


@compiled
def _widen(extremes: Array, value: float) -> None:
    extremes[0], extremes[1] = min(extremes[0], value), max(extremes[1], value)
