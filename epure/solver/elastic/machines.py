"""The turbines among the waves: what they are set to at each step, and the flow that they then take."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.manoeuvre import Manoeuvre
from epure.motion import Array
from epure.solver.elastic.places import Place, TankPlace, agreed

# A jump lasts at most so many seconds, and this share of the period: too little for a level to notice.
_LONGEST_JUMP, _OF_THE_PERIOD = 1.0, 0.01
# In the time that the full head takes to start the water of the penstock and the shafts.
_GOVERNORS_LAG = 3


def jump_time(case: Case, number: int) -> float:
    """How long a lot's jumps are taken to last, if it has any.

    No head could start the water in a shaft at once. The jump is still quick enough for a penstock to feel
    the whole of Joukowsky's rise. Without such water, it is a true jump.
    """
    lot = case.plant.turbines[number]
    has_shaft = any(tank.has_shaft for tank in case.plant.tanks if tank.name in lot.ends)
    if not has_shaft or not any(_jumps(case.event.manoeuvres[number])):
        return 0.0
    crossings = [lot.conduit.travel_time] if lot.conduit else []
    return min(_LONGEST_JUMP, _OF_THE_PERIOD * estimates.shortest_period(case), *crossings)


def corner_times(case: Case) -> list[float]:
    """Those of the manoeuvres, and the ends of their jumps."""
    manoeuvres = enumerate(case.event.manoeuvres)
    ends = {time + jump_time(case, number) for number, each in manoeuvres for time, _ in _jumps(each)}
    return sorted({*case.event.corners, *ends})


def _jumps(manoeuvre: Manoeuvre) -> Iterator[tuple[float, float]]:
    for (start, before), (end, after) in pairwise(zip(manoeuvre.times, manoeuvre.values, strict=True)):
        if start == end and before != after:
            yield start, after - before


def _settings(manoeuvre: Manoeuvre, t: Array, lasting: float) -> list[float]:
    settings = np.interp(t, manoeuvre.times, manoeuvre.values)
    for time, change in _jumps(manoeuvre) if lasting else ():
        during = slice(*t.searchsorted([time, time + lasting]))
        settings[during] -= change * (1 - (t[during] - time) / lasting)
    return list(settings.clip(min(manoeuvre.values), max(manoeuvre.values)).tolist())


class Machines:
    """A lot under an imposed flow. It stands between the places of its ends, or a penstock's end for one."""

    def __init__(
        self, case: Case, number: int, places: Mapping[str, Place], inlet: Place | None, t: Array
    ) -> None:
        lot = self.lot = case.plant.turbines[number]
        self.settings = _settings(case.event.manoeuvres[number], t, jump_time(case, number))
        self.flows, self.size = [case.start.turbine_flows[number]], case.full_flows[number] or 1.0
        self.has_collapsed = False
        senses = {end: 1 if end == lot.source else -1 for end in lot.ends}
        self.far_ends = [(places[end], sense) for end, sense in senses.items()]
        self._ends = [
            (inlet if inlet and lot.conduit and end == lot.conduit.source else places[end], sense)
            for end, sense in senses.items()
        ]
        for place, sense in self._ends:
            place.drawn += sense * self.flows[0]

    def start_step(self, step: int) -> None:
        self.flows.append(self.flows[-1])
        self._take(self._wanted(self.settings[step]))

    def _wanted(self, setting: float) -> float:
        return setting

    def _take(self, flow: float) -> None:
        for place, sense in self._ends:
            place.drawn += sense * (flow - self.flows[-1])
        self.flows[-1] = flow


class Gates(Machines):
    """They feel every wave. The penstock's own loss is in the grid, and so not in their law."""

    def __init__(
        self, case: Case, number: int, places: Mapping[str, Place], inlet: Place | None, t: Array
    ) -> None:
        super().__init__(case, number, places, inlet, t)
        if conduit := self.lot.conduit:
            self.lot = replace(self.lot, penstock=max(0.0, self.lot.penstock - conduit.resistance))

    def reconsider(self, step: int) -> float:
        """Once other lots have moved. Returns the change, as a share of its full flow."""
        before = self.flows[-1]
        self._take(self._wanted(self.settings[step]))
        return abs(self.flows[-1] - before) / self.size

    def _wanted(self, setting: float) -> float:
        def passed(flow: float) -> float:
            more = flow - self.flows[-1]
            available = sum(sense * end.head_with(end.drawn + sense * more) for end, sense in self._ends)
            return float(self.lot.passed(setting, available))

        return agreed(passed, self.flows[-1], self.size) if setting else 0.0


class Governors(Machines):
    """They keep the power against the surge, but do not chase the waves.

    An ideal governor that did would be unstable behind any penstock or shaft, as no real one is. So they go
    by the heads in the wells, and feel a throttle's loss only as fast as that water can follow.
    """

    def __init__(
        self, case: Case, number: int, places: Mapping[str, Place], inlet: Place | None, t: Array
    ) -> None:
        super().__init__(case, number, places, inlet, t)
        inertia = sum(place.shaft.inertia for place, _ in self.far_ends if isinstance(place, TankPlace))
        inertia += self.lot.conduit.inertia / case.plant.gravity if self.lot.conduit else 0.0
        lag, dt = _GOVERNORS_LAG * inertia * self.size / self.lot.gross, t[-1] - t[-2]
        self._heeded, self._felt = float(dt / (dt + lag)), self._throttled()

    def _throttled(self) -> float:
        return sum(sense * place.throttle_loss for place, sense in self.far_ends)

    def _wanted(self, setting: float) -> float:
        self._felt += self._heeded * (self._throttled() - self._felt)
        available = self._felt + sum(sense * place.slow_head for place, sense in self.far_ends)
        self.has_collapsed = available < self.lot.least_available(setting)
        return float(self.lot.passed(setting, available))


KINDS = {"flow": Machines, "opening": Gates, "power": Governors}
