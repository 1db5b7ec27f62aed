"""The tunnels: one, or two in a V, or three in a Y. A resistance K stands for the loss K·Q·|Q|."""

import math
from collections.abc import Callable, Iterator
from typing import cast

from msgspec import Struct
from msgspec.structs import replace

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part, Value
from epure.case.parts.reaches import REACH_KEYS, Reach, Water, read_reach, read_water
from epure.conduits.mathys import Lining
from epure.conduits.sections import circle_diameter
from epure.errors import InputError
from epure.wording.cautions import Caution

_TUNNEL = (*REACH_KEYS, "reach")
_PLAUSIBLE_K = (15.0, 200.0)
_LEAST_DIAMETERS = 10
_WAVE_SPEED = 1000.0
# Against a wave period 4L/a this many times shorter, elasticity lengthens the period by about 2 %.
_RIGID_RATIO = 4.5


class Tunnel(Struct, frozen=True):
    """Reaches in series. `key` is its place in the case file."""

    reaches: tuple[Reach, ...]
    key: str

    @property
    def length(self) -> float:
        return sum(reach.length for reach in self.reaches)

    @property
    def inertia(self) -> float:
        """L/f"""
        return sum(reach.length / reach.area for reach in self.reaches)

    @property
    def resistance(self) -> float:
        return sum(reach.friction + reach.minor for reach in self.reaches)

    def loss(self, flow: Value) -> Value:
        return cast(Value, sum(reach.loss(flow) for reach in self.reaches))

    def relined(self, smoothest: bool) -> "Tunnel":
        """With each lining's k at one end of its measured range."""
        reaches = (
            replace(
                r,
                friction=r.friction * (r.lining.k / (r.lining.k_high if smoothest else r.lining.k_low)) ** 2,
            )
            if r.lining
            else r
            for r in self.reaches
        )
        return Tunnel(tuple(reaches), self.key)

    def doubts(self) -> Iterator[Caution]:
        # With the loss given by a law, the implied k is no tell; the proportions still are.
        bore = circle_diameter(self.length / self.inertia)
        if self.length < _LEAST_DIAMETERS * bore:
            yield Caution("tunnel_too_short", key=self.key, length=self.length, times=self.length / bore)
        for n, reach in enumerate(self.reaches, 1):
            if (
                reach.friction
                and not reach.roughness
                and not _PLAUSIBLE_K[0] <= reach.strickler <= _PLAUSIBLE_K[1]
            ):
                key = f"{self.key}.reach[{n}]" if len(self.reaches) > 1 else self.key
                yield Caution("implausible_loss", key=key, length=reach.length, k=reach.strickler)


class Branch(Struct, frozen=True):
    """A tunnel from an intake at a static level."""

    level: float
    tunnel: Tunnel
    name: str = ""
    prime: str = ""


class Tunnels(Part, frozen=True):
    """The branches run side by side, and then through the `trunks`: one in a Y, and otherwise none."""

    branches: tuple[Branch, ...]
    trunks: tuple[Tunnel, ...] = ()

    @property
    def all(self) -> list[Tunnel]:
        return [*(branch.tunnel for branch in self.branches), *self.trunks]

    @property
    def inertia(self) -> float:
        side_by_side = 1 / sum(1 / branch.tunnel.inertia for branch in self.branches)
        return side_by_side + sum(trunk.inertia for trunk in self.trunks)

    @property
    def linings(self) -> list[Lining]:
        return list(dict.fromkeys(r.lining for tunnel in self.all for r in tunnel.reaches if r.lining))

    def altered(self, change: Callable[[Tunnel], Tunnel]) -> "Tunnels":
        branches = tuple(replace(branch, tunnel=change(branch.tunnel)) for branch in self.branches)
        return Tunnels(branches, tuple(map(change, self.trunks)))

    def relined(self, smoothest: bool) -> "Tunnels":
        return self.altered(lambda tunnel: tunnel.relined(smoothest))

    def steady_flows(self, flow: float) -> tuple[float, ...]:
        """The flow in each branch when their sum is steady."""
        if len(self.branches) == 1:
            return (flow,)
        first, second = self.branches
        k1, k2 = first.tunnel.resistance, second.tunnel.resistance
        if k1 + k2 == 0:
            own = flow * second.tunnel.inertia / (first.tunnel.inertia + second.tunnel.inertia)
            return own, flow - own
        drop = first.level - second.level
        bound = abs(flow) + 2 * math.sqrt(abs(drop) / (k1 + k2))
        low, high = -bound, bound
        for _ in range(70):
            own = (low + high) / 2
            other = flow - own
            low, high = (
                (own, high) if first.tunnel.loss(own) - second.tunnel.loss(other) < drop else (low, own)
            )
        return own, flow - own

    def steady_level(self, flow: float) -> float:
        branch, own = self.branches[0], self.steady_flows(flow)[0]
        return float(branch.level - branch.tunnel.loss(own) - sum(trunk.loss(flow) for trunk in self.trunks))

    def faults(self, duty: Duty) -> Iterator[str]:
        if len({b.level for b in self.branches}) > 1 and not any(b.tunnel.resistance for b in self.branches):
            yield "branch.loss: with no loss in either branch, intakes at two levels have no steady state"

    def doubts(self, duty: Duty) -> Iterator[Caution]:
        for tunnel in self.all:
            yield from tunnel.doubts()
        length = max(b.tunnel.length for b in self.branches) + sum(trunk.length for trunk in self.trunks)
        if duty.period < _RIGID_RATIO * (wave_period := 4 * length / _WAVE_SPEED):
            yield Caution("rigid_column", period=duty.period, wave_period=wave_period, speed=_WAVE_SPEED)


def read_tunnels(keys: Keys, gravity: float) -> Tunnels:
    water = read_water(keys, gravity)
    if keys.one_of("reservoir", "branch") == "reservoir":
        level = keys.table("reservoir", ("level",)).number("level", "m")
        return Tunnels((Branch(level, _tunnel(keys.table("tunnel", _TUNNEL), water)),))
    tables = keys.tables("branch", ("name", "level", *_TUNNEL))
    if len(tables) != 2:
        raise InputError(f"branch: a Y or a V needs exactly two [[branch]] tables, not {len(tables)}")
    branches = tuple(
        Branch(table.number("level", "m"), _tunnel(table, water), table.text("name"), prime)
        for table, prime in zip(tables, "′″", strict=True)
    )
    return Tunnels(branches, tuple(_tunnel(table, water) for table in keys.if_given("tunnel", _TUNNEL)))


def _tunnel(keys: Keys, water: Water) -> Tunnel:
    if "reach" not in keys:
        return Tunnel((read_reach(keys, water),), keys.path)
    keys.forbid(REACH_KEYS, f"cannot stand beside {keys.name('reach')}; give it in each reach")
    return Tunnel(tuple(read_reach(table, water) for table in keys.tables("reach", REACH_KEYS)), keys.path)
