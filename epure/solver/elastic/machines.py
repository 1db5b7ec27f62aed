"""The turbines among the waves: what they are set to at each step, and the flow that they then take."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from epure.case import Case, estimates
from epure.case.manoeuvre import Manoeuvre
from epure.motion import Array
from epure.solver.compiling import compiled
from epure.solver.elastic.places import Places, agreed, head_with, slow_head, throttle_loss
from epure.solver.laws import has_collapsed, passed
from epure.solver.parts import FLOW, OPENING, Turbines

# A jump lasts at most so many seconds, and this share of the period: too little for a level to notice.
_LONGEST_JUMP, _OF_THE_PERIOD = 1.0, 0.01
# In the time that the full head takes to start the water of the penstock and the shafts.
_GOVERNORS_LAG = 3
_MOST_ROUNDS, _SETTLED = 50, 1e-6


def jump_time(case: Case, number: int) -> float:
    """How long a jump of one turbine group is taken to last.

    No head could start the water in a shaft at once. The jump is still quick enough for a penstock to feel
    the whole of Joukowsky's rise. Without such water, it is a true jump.
    """
    group = case.plant.turbines[number]
    if not any(tank.has_shaft for tank in case.plant.tanks if tank.name in group.ends):
        return 0.0
    crossings = [group.conduit.travel_time] if group.conduit else []
    return min(_LONGEST_JUMP, _OF_THE_PERIOD * estimates.shortest_period(case), *crossings)


def quickest_stroke(case: Case, manoeuvres: Sequence[Manoeuvre]) -> float:
    """Of these, for the case's turbine groups. That of a true jump is 0."""
    return min(each.quickest_stroke(jump_time(case, n)) for n, each in enumerate(manoeuvres))


def corner_times(case: Case) -> list[float]:
    """Those of the manoeuvres, and the ends of their jumps."""
    manoeuvres = enumerate(case.event.manoeuvres)
    ends = {time + jump_time(case, number) for number, each in manoeuvres for time in jumps(each)}
    return sorted({*case.event.corners, *ends})


def jumps(manoeuvre: Manoeuvre) -> list[float]:
    """Their times."""
    rows = pairwise(zip(manoeuvre.times, manoeuvre.values, strict=True))
    return [start for (start, before), (end, after) in rows if start == end and before != after]


@dataclass
class Machines:
    """Turbines between two nodes, of which one may be a penstock's end. Their flow is of about a `size`.

    Their `penstock` is a conduit's number, or −1; its flow has this `sense` to theirs. A `jump` of their
    setting takes so long, and keeps it between the `least` and the `most` of their manoeuvre. A governor has
    `felt` so much of the throttles' loss, and `heeds` a share of the rest at each step.
    """

    source: int
    target: int
    penstock: int
    sense: int
    size: float
    jump: float
    heeds: float

    least: float = 0.0
    most: float = 0.0
    felt: float = 0.0


def heeded_share(case: Case, number: int, shafts: float, dt: float) -> float:
    """For a governor, with `shafts` of so much L/(g f) at its ends."""
    group = case.plant.turbines[number]
    inertia = shafts + (group.conduit.inertia / case.plant.gravity if group.conduit else 0.0)
    return dt / (dt + _GOVERNORS_LAG * inertia * case.full_flows[number] / group.gross)


@compiled
def start_machines(places: Places, machines: Sequence[Machines], settings: Array) -> None:
    for n in range(len(machines)):
        turbines, own = places.parts.turbines[n], machines[n]
        places.nodes[own.source].drawn += turbines.flow
        places.nodes[own.target].drawn -= turbines.flow
        own.felt = throttle_loss(places, turbines.source) - throttle_loss(places, turbines.target)
        own.least = own.most = settings[0, n]
        for row in range(len(settings)):
            own.least, own.most = min(own.least, settings[row, n]), max(own.most, settings[row, n])


@compiled
def set_machines(
    places: Places, machines: Sequence[Machines], times: Array, settings: Array, row: int, t: float
) -> int:
    """To what a scenario has at this time. Returns the row that it has come to, from this one."""
    while row + 1 < len(times) and times[row + 1] <= t:
        row += 1
    following = min(row + 1, len(times) - 1)
    share = (t - times[row]) / (times[following] - times[row]) if following > row else 0.0
    for n in range(len(machines)):
        own, earlier = machines[n], row
        setting = settings[row, n] + share * (settings[following, n] - settings[row, n])
        while earlier and t - times[earlier] < own.jump:
            if times[earlier] == times[earlier - 1]:
                left = 1 - (t - times[earlier]) / own.jump
                setting -= left * (settings[earlier, n] - settings[earlier - 1, n])
            earlier -= 1
        places.parts.turbines[n].setting = min(max(setting, own.least), own.most)
    return row


@compiled
def draw_flows(places: Places, machines: Sequence[Machines]) -> bool:
    """Those of the end of this step. Returns whether a governor can no longer give its power.

    Gates feel every wave, and so one another: they take their turn until none changes.
    """
    collapses = False
    for turn in range(_MOST_ROUNDS if len(machines) > 1 else 1):
        change = 0.0
        for n in range(len(machines)):
            turbines, own = places.parts.turbines[n], machines[n]
            if turbines.kind == OPENING:
                flow = agreed(_lack_at_gates, (places, turbines, own), turbines.flow, own.size)
                flow = flow if turbines.setting else 0.0
            elif turn:
                continue
            elif turbines.kind == FLOW:
                flow = turbines.setting
            else:
                available = _governors_head(places, turbines, own)
                flow = passed(turbines, available)
                collapses |= has_collapsed(turbines, available)
            change += abs(flow - turbines.flow) / own.size
            places.nodes[own.source].drawn += flow - turbines.flow
            places.nodes[own.target].drawn -= flow - turbines.flow
            turbines.flow = flow
        if change < _SETTLED:
            break
    return collapses


@compiled
def _lack_at_gates(flow: float, given: tuple[Places, Turbines, Machines]) -> float:
    places, turbines, own = given
    more = flow - turbines.flow
    return passed(turbines, head_with(places, own.source, more) - head_with(places, own.target, -more)) - flow


@compiled
def _governors_head(places: Places, turbines: Turbines, own: Machines) -> float:
    """Governors keep the power against the surge, but do not chase the waves.

    An ideal one that did would be unstable behind any penstock or shaft, as no real one is. So they go
    by the heads in the wells, and feel a throttle's loss only as fast as that water can follow.
    """
    throttled = throttle_loss(places, turbines.source) - throttle_loss(places, turbines.target)
    own.felt += own.heeds * (throttled - own.felt)
    return own.felt + slow_head(places, turbines.source) - slow_head(places, turbines.target)
