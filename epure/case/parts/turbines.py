"""The turbines: they take the flow that is set, or what a gate passes, or what a power needs.

Here as everywhere in a plant, a flow counts from the tunnel toward the tank and on to the machines. Below a
tailrace tank it is negative, and `sense` is −1.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, cast

import numpy as np

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part, Value
from epure.errors import InputError
from epure.wording.cautions import Caution

_KEYS = ("tailwater", "headwater", "loss", "flow", "head", "efficiency")
_DENSITY, _USUAL_EFFICIENCY = 1000.0, 0.9
# With no limit to the gate, a power counts as lost once it would take five times its flow at rest.
_LEAST_SHARE = 0.2


class Turbines(Part, frozen=True):
    """`other_water` is the level beyond them, if known, and `gross` its distance from the static level.

    `penstock` is K in a loss of K·Q². They pass `rated_flow` at full opening under the net `rated_head`.
    """

    kind: ClassVar[str] = "flow"
    sense: int = 1
    rated_flow: float | None = None
    rated_head: float | None = None
    other_water: float | None = None
    gross: float = math.inf
    penstock: float = 0.0
    given: Mapping[str, float] = {}

    def passed(self, setting: float | Value, available: Value) -> Value:
        """The flow as an engineer counts it, under the head that penstock and turbines share."""
        return setting + 0 * available

    def available(self, head: Value) -> Value:
        """From the head under the tank."""
        return self.sense * (head - (self.other_water or 0.0))

    def least_available(self, setting: float) -> float:
        """Below it, no flow does what is set."""
        return -math.inf

    def steady_flow(self, setting: float, steady_level: Callable[[float], float]) -> float:
        """The least flow that both they and the tunnel agree to; or else that at which they give up."""
        return self.sense * setting

    def faults(self, duty: Duty) -> Iterator[str]:
        if self.gross <= 0:
            key, side = ("tailwater", "below") if self.sense > 0 else ("headwater", "above")
            yield f"turbine.{key} ({self.other_water:g} m) must be {side} the static level"


class Gate(Turbines, frozen=True):
    """Q = opening · flow · √(H / head)"""

    kind: ClassVar[str] = "opening"

    def passed(self, setting: float | Value, available: Value) -> Value:
        assert self.rated_flow and self.rated_head
        wide = setting * self.rated_flow
        flow: Value = wide * np.sqrt(np.maximum(available, 0.0) / (self.rated_head + self.penstock * wide**2))
        return flow

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        if self.rated_head and not 0.5 < self.rated_head / self.gross < 1.5:
            yield Caution("rated_head", head=self.rated_head, gross=self.gross)

    def corners(self, setting: float) -> list[float]:
        """The available heads at which its law changes, the lowest first."""
        return [0.0]

    def steady_flow(self, setting: float, steady_level: Callable[[float], float]) -> float:
        def lack(flow: float) -> float:
            available = self.available(steady_level(self.sense * flow))
            return self.passed(setting, available) - flow if available > self.least_available(setting) else -1

        low = high = 0.0
        while (more := lack(high)) > 0:
            low, high = high, max(high + more, 1.002 * high)
        while high - low > 1e-14 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if lack(middle) > 0 else (low, middle)
        return self.sense * float(f"{high:.13g}")


class Governor(Gate, frozen=True):
    """It opens the gate as far as the power takes: Q = P / (ρ g η H). `weight` is ρ g η."""

    kind: ClassVar[str] = "power"
    weight: float = 0.0

    def passed(self, setting: float | Value, available: Value) -> Value:
        least = np.maximum(
            self._nose(setting), 1e-9 if self.rated_flow else max(_LEAST_SHARE * self.gross, 1e-9)
        )
        head, product = np.maximum(available, least), setting / self.weight
        needed = product / head
        if self.penstock:
            # The least root of Q (head − K Q²) = product.
            best = np.sqrt(head / 3 / self.penstock)
            needed = (
                2 * best * np.sin(np.arcsin(np.minimum(1.0, product / (2 * self.penstock * best**3))) / 3)
            )
        return cast(
            Value, np.minimum(needed, Gate.passed(self, 1.0, available)) if self.rated_flow else needed
        )

    def corners(self, setting: float) -> list[float]:
        if not (self.rated_flow and self.rated_head and setting):
            return [max(0.0, self.least_available(setting))]
        head = math.pow(setting / self.weight / self.rated_flow, 2 / 3) * math.pow(self.rated_head, 1 / 3)
        return [0.0, head * (1 + self.penstock * self.rated_flow**2 / self.rated_head)]

    def least_available(self, setting: float) -> float:
        if self.rated_flow or not setting:
            return -math.inf
        return float(max(self._nose(setting), _LEAST_SHARE * self.gross))

    def _nose(self, setting: Any) -> Any:
        """The head at which the penstock takes a third, and more flow would give less power."""
        return 3 * (self.penstock * (setting / self.weight / 2) ** 2) ** (1 / 3)


def read_turbines(
    top: Keys, kind: str, full_flow: float | None, sense: int, static: float, gravity: float
) -> Turbines:
    """`kind` is what the manoeuvre sets."""
    water, wrong = ("tailwater", "headwater")[::sense]
    if "turbine" not in top:
        if kind != "flow":
            raise InputError(f"turbine.{water} is missing; manoeuvre.{kind} needs the head on the turbines")
        return Turbines(sense, full_flow)
    keys = top.table("turbine", _KEYS)
    keys.forbid(
        [wrong], f'does not go with tank.side = "{"up" if sense > 0 else "down"}stream"; give {water}'
    )
    level = keys.number(water, "m")
    penstock = 0.0
    if "loss" in keys and keys.value("loss") != 0:
        penstock = keys.table("loss", ("head", "at_flow")).resistance()
    flow = head = None
    if kind == "opening" or "flow" in keys or "head" in keys:
        flow = keys.positive("flow", "m^3/s")
        head = keys.positive("head", "m") if kind != "flow" or "head" in keys else None
    efficiency = keys.positive("efficiency", "") if "efficiency" in keys else _USUAL_EFFICIENCY
    if efficiency > 1:
        raise InputError(
            f'turbine.efficiency = {efficiency:g} is above 1; for a percentage write "{efficiency:g} %"'
        )
    if kind == "power" and flow and head and penstock * flow**2 > head / 2:
        raise InputError("turbine.loss is over half of turbine.head at full opening; check both")
    data = sense, full_flow or flow, head, level, sense * (static - level), penstock, keys.numbers
    if kind == "power":
        keys.numbers["efficiency"] = efficiency
        return Governor(*data, _DENSITY * gravity * efficiency)
    return Gate(*data) if kind == "opening" else Turbines(*data)
