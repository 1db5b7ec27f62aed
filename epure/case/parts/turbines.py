"""The turbines: they take the flow that is set, or what a gate passes, or what a power needs."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, cast

import numpy as np
from msgspec.structs import replace

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part, Value, dimensions
from epure.case.parts.reaches import Water
from epure.case.parts.tunnels import TUNNEL_KEYS, Tunnel, read_tunnel
from epure.errors import InputError
from epure.wording.cautions import Caution
from epure.wording.units import FLOW, LEVEL, Dimension, Flow, Level, Resistance

TURBINE_KEYS = ("loss", "flow", "head", "efficiency")
_GIVEN = dimensions(tailwater=LEVEL, headwater=LEVEL, flow=FLOW, pump_flow=FLOW, head=LEVEL)
_DENSITY, _USUAL_EFFICIENCY = 1000.0, 0.9
# With no limit to the gate, a power counts as lost once it would take five times its flow at rest.
LEAST_SHARE = 0.2
_MOST_CHORDS = 10


class Turbines(Part, frozen=True, kw_only=True):
    """Their flow counts from `source` to `target`, of which one may be unknown.

    `gross` is the drop between the two while no turbines run, and `penstock` K in a loss of K·Q². They pass
    `rated_flow` at full opening under the net `rated_head`. `setting` is the dimension of what is set.

    The `conduit` is the penstock itself, if it is given. It runs to them from one of their two ends, and its
    loss is part of K.
    """

    kind: ClassVar[str] = "flow"
    setting: ClassVar[Dimension] = FLOW
    key: str
    source: str | None
    target: str | None
    rated_flow: Flow | None = None
    rated_head: Level | None = None
    gross: Level = math.inf
    penstock: Resistance = 0.0
    conduit: Tunnel | None = None
    given: Annotated[Mapping[str, float], _GIVEN] = {}

    @property
    def ends(self) -> list[str]:
        """Those that are known."""
        return [end for end in (self.source, self.target) if end]

    @property
    def feels_head(self) -> bool:
        return self.kind != "flow"

    @property
    def has_known_head(self) -> bool:
        return len(self.ends) == 2

    @property
    def setting_key(self) -> str:
        """In the short form, the manoeuvre stands beside [turbine]."""
        return f"manoeuvre.{self.kind}" if self.key == "turbine" else f"{self.key}.manoeuvre.{self.kind}"

    def available(self, heads: Mapping[str, Value]) -> Value:
        """The head that they share with their penstock, from those at both ends."""
        assert self.source and self.target
        return heads[self.source] - heads[self.target]

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        if self.conduit and self.conduit.profile and self.conduit.source == self.source:
            first, *_, last = self.conduit.profile.crowns
            if last > first:
                yield Caution("penstock_rises", key=self.conduit.key, first=first, last=last)

    def passed(self, setting: float | Value, available: Value) -> Value:
        return setting + 0 * available

    def least_available(self, setting: float) -> float:
        """Below it, no flow does what is set."""
        return -math.inf

    def steady_flow(self, setting: float, available_at: Callable[[float], float]) -> float:
        """The least flow that both they and the tunnels agree to; or else that at which they give up."""
        return setting


class Gate(Turbines, frozen=True, kw_only=True):
    """Q = opening · flow · √(H / head)"""

    kind: ClassVar[str] = "opening"
    setting: ClassVar[Dimension] = Dimension()

    def passed(self, setting: float | Value, available: Value) -> Value:
        assert self.rated_flow and self.rated_head
        wide = setting * self.rated_flow
        flow: Value = wide * np.sqrt(np.maximum(available, 0.0) / (self.rated_head + self.penstock * wide**2))
        return flow

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        yield from super().doubts(duty)
        if self.rated_head and not 0.5 < self.rated_head / self.gross < 1.5:
            yield Caution("rated_head", head=self.rated_head, gross=self.gross)

    def corners(self, setting: float) -> list[float]:
        """The available heads at which its law changes, the lowest first."""
        return [0.0]

    def steady_flow(self, setting: float, available_at: Callable[[float], float]) -> float:
        def lack(flow: float) -> float:
            available = available_at(flow)
            return (
                self.passed(setting, available) - flow
                if available > self.least_available(setting)
                else math.nan
            )

        # Chords from no flow get there in a few trials, unless the turbines are near giving up.
        before, lacked = 0.0, lack(0.0)
        flow = lacked
        for _ in range(_MOST_CHORDS if flow > 0 else 0):
            if abs(more := lack(flow)) <= 1e-14 * flow:
                return float(f"{flow:.13g}")
            if not (more - lacked) * (flow - before) < 0:
                break
            before, lacked, flow = flow, more, flow - more * (flow - before) / (more - lacked)
        low = high = 0.0
        while (more := lack(high)) > 0:
            low, high = high, max(high + more, 1.002 * high)
        while high - low > 1e-14 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if lack(middle) > 0 else (low, middle)
        return float(f"{high:.13g}")


class Governor(Gate, frozen=True, kw_only=True):
    """It opens the gate as far as the power takes: Q = P / (ρ g η H). `weight` is ρ g η."""

    kind: ClassVar[str] = "power"
    weight: Annotated[float, Dimension(level=-1, flow=-1)] = 0.0

    def passed(self, setting: float | Value, available: Value) -> Value:
        least = np.maximum(
            self._nose(setting), 1e-9 if self.rated_flow else max(LEAST_SHARE * self.gross, 1e-9)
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

    def holds(self, setting: float, available: float) -> bool:
        """Whether it gives the power, and so opens further as the head falls. A gate at its stop does not."""
        return available > self.corners(setting)[-1]

    def least_available(self, setting: float) -> float:
        if self.rated_flow or not setting:
            return -math.inf
        return float(max(self._nose(setting), LEAST_SHARE * self.gross))

    def _nose(self, setting: Any) -> Any:
        """The head at which the penstock takes a third, and more flow would give less power."""
        return 3 * (self.penstock * (setting / self.weight / 2) ** 2) ** (1 / 3)


def read_penstock(keys: Keys, water: Water, source: str) -> Tunnel | None:
    """Its loss goes as Q², as the turbines' laws take it."""
    for table in keys.if_given("penstock", TUNNEL_KEYS):
        tunnel = read_tunnel(table, water, source, table.path)
        return replace(tunnel, reaches=tuple(replace(reach, roughness=None) for reach in tunnel.reaches))
    return None


def read_turbines(
    keys: Keys,
    ends: tuple[str | None, str | None],
    kind: str,
    full_flow: float | None,
    gravity: float,
    conduit: Tunnel | None,
) -> Turbines:
    """`kind` is what their manoeuvre sets."""
    penstock = conduit.resistance if conduit else 0.0
    if "loss" in keys and keys.value("loss") != 0:
        if conduit and penstock:
            keys.doubt("loss", "two_penstock_losses", penstock=conduit.key)
        penstock += keys.table("loss", ("head", "at_flow")).resistance()
    flow = head = None
    if "pump_flow" in keys:
        keys.zero_or_more("pump_flow", "m^3/s")
    if kind == "opening" or "flow" in keys or "head" in keys:
        may_only_pump = kind == "flow" and "pump_flow" in keys
        flow = keys.zero_or_more("flow", "m^3/s") if may_only_pump else keys.positive("flow", "m^3/s")
        head = keys.positive("head", "m") if kind != "flow" or "head" in keys else None
    efficiency = keys.positive("efficiency", "") if "efficiency" in keys else _USUAL_EFFICIENCY
    if efficiency > 1:
        raise InputError(
            f'{keys.path}.efficiency = {efficiency:g} is above 1; for a percentage write "{efficiency:g} %"'
        )
    if kind == "power" and flow and head and penstock * flow**2 > head / 2:
        whose = conduit.key if conduit and "loss" not in keys else keys.path
        raise InputError(f"{whose}.loss is over half of {keys.path}.head at full opening; check both")
    data: dict[str, Any] = {"key": keys.path, "source": ends[0], "target": ends[1], "given": keys.numbers}
    data |= {"rated_flow": full_flow or flow, "rated_head": head, "penstock": penstock, "conduit": conduit}
    if kind == "power":
        keys.numbers["efficiency"] = efficiency
        return Governor(**data, weight=_DENSITY * gravity * efficiency)
    return Gate(**data) if kind == "opening" else Turbines(**data)
