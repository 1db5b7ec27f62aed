"""Steady states in which a tunnel is nearly still, and the swings that they settle to under constant power.

A loss that goes as Q² damps nothing at no flow, so there Thoma's criterion fails a tank of any size. Yet the
swings only grow until their own flow is enough to hold them.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, Plant, estimates
from epure.case.manoeuvre import Manoeuvre
from epure.case.parts.turbines import Governor
from epure.case.steady import Steady, balanced, carrying
from epure.design.extremes import Aim, extremes_of
from epure.design.shares import turbine_flow, turbine_shares
from epure.solver.scenarios import SteadyStates
from epure.solver.solution import solve_within

# As a share of the speed of the full flow in the widest tunnel.
_STILL = 0.1
# Swings are followed for so many times what they take to grow, within these numbers of periods.
_GROWTHS, _PERIODS = 6, (20, 1000)
_SOLVED_TO = 1e-6
# In the longest period: the end of the run, over which they are measured.
_MEASURED = 3


def may_be_still(plant: Plant) -> bool:
    """Whether a tunnel's flow can be other than the turbines'."""
    return len(plant.tunnels) > 1 or any(tank.brook for tank in plant.tanks)


def working_flows(studied: Case, plant: Plant, at: SteadyStates) -> dict[int, Any]:
    """By link, its flow at full load, with the levels, the losses and the brooks of some states.

    Brooks are taken to relieve it of half at most. One that is still even so is given the usual speed.
    """
    full, like = turbine_flow(studied), 0.0 * at.taken[0]
    taken, levels = (
        [like + share * full for share in turbine_shares(studied)],
        {n: at.heads[n] for n in plant.levels},
    )
    wet, dry = (
        balanced(plant, taken, levels, at.multiples, each)[1] for each in (at.brooks, [0.0] * len(at.brooks))
    )
    areas, found = {link.number: link.tunnel.length / link.tunnel.inertia for link in plant.links}, {}
    for number, area in areas.items():
        flow, usual = np.maximum(abs(wet[number]), abs(dry[number]) / 2), full * area / max(areas.values())
        found[number] = np.where(flow < _STILL * usual, usual, flow)
    return found


def in_proportion(flows: Mapping[int, Any], working: Mapping[int, Any], load: Any) -> dict[int, Any]:
    """With no tunnel carrying a smaller share of its `working` flow than the turbines do of theirs."""
    return {number: np.maximum(abs(flow), load * working[number]) for number, flow in flows.items()}


def with_no_still_tunnel(studied: Case, plant: Plant, steady: Steady) -> Steady:
    """The same state as Thoma's criterion is to see it."""
    if not (may_be_still(plant) and (full := turbine_flow(studied))):
        return steady
    multiples, brooks = dict.fromkeys(steady.flows, 1.0), [tank.brook for tank in plant.tanks]
    at = SteadyStates(steady.heads, steady.flows, multiples, (), brooks, steady.turbine_flows)
    load = sum(max(flow, 0.0) for flow in steady.turbine_flows) / full
    flows = in_proportion(steady.flows, working_flows(studied, plant, at), min(load, 1.0))
    return steady._replace(flows={number: float(flow) for number, flow in flows.items()})


def damping_flow(steady: Any, swing: Any) -> Any:
    """The steady flow that would damp small swings as much as Q|Q| damps one of this amplitude."""
    share = np.minimum(abs(steady) / np.maximum(swing, 1e-300), 1.0)
    return 2 / math.pi * (abs(steady) * np.arcsin(share) + swing / 3 * (2 + share**2) * np.sqrt(1 - share**2))


def settled_swings(steady: Case, kick: float, growth: float) -> dict[Aim, float]:
    """The extremes of each tank in the end, once the turbines have come to that state from so much more flow.

    Small swings have this `growth` in each radian. A "swing" is half the range of the head.
    """
    plant, flows = steady.prolonged().plant, np.array(steady.start.turbine_flows)
    states = [carrying(plant, (flows * times).tolist()) for times in (1 + kick / flows.sum(), 1)]
    groups, tables = [], []
    for n, group in enumerate(plant.turbines):
        powers = [0.0, 0.0]
        if flows[n] > 0:
            kept = {key: getattr(group, key) for key in ("key", "source", "target", "gross", "penstock")}
            group = Governor(**kept, weight=1.0)
            powers = [
                each.turbine_flows[n]
                * (group.available(each.heads) - group.penstock * each.turbine_flows[n] ** 2)
                for each in states
            ]
        groups.append(group)
        tables.append(Manoeuvre((0.0, 0.0), (max(powers), powers[1])))
    periods = np.clip(_GROWTHS / (2 * math.pi * max(growth, 1e-9)), *_PERIODS) if kick else 0.0
    last = _MEASURED * estimates.period(steady)
    event = Event(tuple(tables), duration=float(periods) * estimates.shortest_period(steady) + last)
    case = steady.altered(replace(plant, turbines=tuple(groups)), event)
    motion = solve_within(case, _SOLVED_TO)
    found = extremes_of(motion.at(motion.t[motion.t >= motion.t[-1] - last]), case)
    halves = {
        name: (found[Aim(name, "head_max")] - found[Aim(name, "head_min")]) / 2 for name in motion.tanks
    }
    if motion.status != "ok":
        # The power has collapsed, and all the head is lost.
        halves = dict.fromkeys(halves, min(group.gross for group in groups))
    return found | {Aim(name, "swing"): half for name, half in halves.items()}
