"""The turbines, and the manoeuvre that sets them."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from msgspec import Struct

from epure.case.keys import Keys
from epure.case.parts.part import Part
from epure.errors import InputError
from epure.reading.columns import Column

TIME = Column("time", "s")
_FLOW = Column(
    "flow",
    "m^3/s",
    rivals={
        "power": "manoeuvre.flow takes the turbine flow, which is P / (9810 η H)",
        "opening": "if the flow is in proportion, head it 'flow (%)' and give manoeuvre.full_flow",
    },
    prefers=("turbine", "turbines", "turbined", "total"),
    whole_key="manoeuvre.full_flow",
)


class Turbines(Part, frozen=True):
    full_flow: float

    def flow(self, setting: float, head: float) -> float:
        """At the manoeuvre's setting and the head under the tank. These take the flow that is set."""
        return setting


class Manoeuvre(Struct, frozen=True):
    """Linear between rows; a repeated time is a jump; the first and last flows hold before and after."""

    times: tuple[float, ...]
    flows: tuple[float, ...]

    def after(self, time: float) -> float:
        """The flow at a time, once any jump there is made."""
        return self._between(bisect_right(self.times, time), time)

    def before(self, time: float) -> float:
        return self._between(bisect_left(self.times, time), time)

    def mean(self, start: float, end: float) -> float:
        """Over a step. Where it is straight, that is its value at mid-step."""
        inside = self.times[bisect_right(self.times, start) : bisect_left(self.times, end)]
        flows = [(b - a, self.after((a + b) / 2)) for a, b in pairwise([start, *inside, end])]
        if all(flow == flows[0][1] for _, flow in flows):
            return flows[0][1]
        return sum(time * flow for time, flow in flows) / (end - start)

    @property
    def corners(self) -> list[float]:
        """The times at which the flow jumps or changes its rate."""
        times = sorted(set(self.times))
        rates = [0.0, *((self.before(b) - self.after(a)) / (b - a) for a, b in pairwise(times)), 0.0]
        return [
            time
            for time, (rate, next_rate) in zip(times, pairwise(rates), strict=True)
            if self.before(time) != self.after(time) or not math.isclose(rate, next_rate)
        ]

    @property
    def end(self) -> float:
        return max(self.corners, default=0.0)

    @property
    def span(self) -> float:
        return max(self.flows) - min(self.flows)

    @property
    def travel(self) -> float:
        """All the changes of flow added up, whatever their sense."""
        return sum(abs(b - a) for a, b in pairwise(self.flows))

    def _between(self, row: int, time: float) -> float:
        if row == 0:
            return self.flows[0]
        if row == len(self.times):
            return self.flows[-1]
        share = (time - self.times[row - 1]) / (self.times[row] - self.times[row - 1])
        return (
            self.flows[row]
            if share == 1
            else self.flows[row - 1] + share * (self.flows[row] - self.flows[row - 1])
        )


def read_manoeuvre(keys: Keys) -> tuple[Turbines, Manoeuvre]:
    full = keys.positive("full_flow", "m^3/s") if "full_flow" in keys else None
    times, flows = zip(*keys.rows("flow", TIME, _FLOW._replace(whole=full)), strict=True)
    keys.increasing("flow", "times", times, strictly=False)
    if times[0] < 0:
        raise InputError(f"{keys.name('flow')}: times count from 0, so cannot start at {times[0]:g}")
    _doubt_flows(keys, flows, full)
    return Turbines(full or max(map(abs, flows))), Manoeuvre(times, flows)


def _doubt_flows(keys: Keys, flows: Sequence[float], full: float | None) -> None:
    largest = max(map(abs, flows))
    if len(flows) == 1:
        keys.doubt(
            "flow",
            f"has one row, so the plant stays steady at {flows[0]:g} m³/s; for an opening write"
            f" [[0, 0], [10, {flows[0]:g}]], and for a closure [[0, {flows[0]:g}], [10, 0]]",
        )
    elif full and ((largest == 100 and full < 80) or (largest == 1 and full > 5)):
        keys.doubt(
            "flow",
            f"reaches {largest:g} m³/s, where full_flow is {full:g}; if it is a share of that,"
            f" give its unit as {'%' if largest == 100 else 'pu'}",
        )
