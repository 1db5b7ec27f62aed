"""The tunnels: one, or two in a V, or three in a Y. A resistance K stands for the loss K·Q·|Q|."""

import math
from collections.abc import Iterator, Mapping
from typing import TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part
from epure.conduits.mathys import K_UNIT, Lining, circle_diameter, lining_named, resistance
from epure.errors import InputError

Flow = TypeVar("Flow", float, NDArray[np.float64])

_REACH = ("length", "area", "diameter", "loss")
_TUNNEL = (*_REACH, "reach")
_FRICTION = ("head", "strickler", "manning", "darcy", "lining")
_N_UNIT = "s/m^(1/3)"
_PLAUSIBLE_K = (15.0, 200.0)
_LEAST_DIAMETERS = 10
_WAVE_SPEED = 1000.0
# Against a wave period 4L/a this many times shorter, elasticity lengthens the period by about 2 %.
_RIGID_RATIO = 4.5


class Reach(Struct, frozen=True):
    length: float
    area: float
    friction: float
    minor: float = 0.0
    lining: Lining | None = None
    given: Mapping[str, float] = {}

    @property
    def strickler(self) -> float:
        """The k that would give this friction, which must not be zero."""
        return float((resistance(self.length, self.area, 1.0) / self.friction) ** 0.5)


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

    def loss(self, flow: Flow) -> Flow:
        return self.resistance * flow * abs(flow)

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

    def doubts(self) -> Iterator[str]:
        # With the loss given by a law, the implied k is no tell; the proportions still are.
        bore = circle_diameter(self.length / self.inertia)
        if self.length < _LEAST_DIAMETERS * bore:
            yield (
                f"{self.key}.length = {self.length:g} m is only {self.length / bore:.2g} times its diameter;"
                " check that it is in metres"
            )
        for n, reach in enumerate(self.reaches, 1):
            if reach.friction and not _PLAUSIBLE_K[0] <= reach.strickler <= _PLAUSIBLE_K[1]:
                key = f"{self.key}.reach[{n}]" if len(self.reaches) > 1 else self.key
                yield (
                    f"{key}.length = {reach.length:g} m with this loss implies a Strickler k of"
                    f" {reach.strickler:.3g}, where real tunnels have 30 to 115; check the length, the"
                    " section and the loss (16.144 is sixteen metres, not 16 144)"
                )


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

    def relined(self, smoothest: bool) -> "Tunnels":
        branches = tuple(replace(b, tunnel=b.tunnel.relined(smoothest)) for b in self.branches)
        return Tunnels(branches, tuple(trunk.relined(smoothest) for trunk in self.trunks))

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
        bound = abs(flow) + math.sqrt(abs(drop) / (k1 + k2))
        low, high = -bound, bound
        for _ in range(70):
            own = (low + high) / 2
            other = flow - own
            low, high = (own, high) if k1 * own * abs(own) - k2 * other * abs(other) < drop else (low, own)
        return own, flow - own

    def steady_level(self, flow: float) -> float:
        branch, own = self.branches[0], self.steady_flows(flow)[0]
        return branch.level - branch.tunnel.loss(own) - sum(trunk.loss(flow) for trunk in self.trunks)

    def faults(self, duty: Duty) -> Iterator[str]:
        if len({b.level for b in self.branches}) > 1 and not any(b.tunnel.resistance for b in self.branches):
            yield "branch.loss: with no loss in either branch, intakes at two levels have no steady state"

    def doubts(self, duty: Duty) -> Iterator[str]:
        for tunnel in self.all:
            yield from tunnel.doubts()
        length = max(b.tunnel.length for b in self.branches) + sum(trunk.length for trunk in self.trunks)
        if duty.period < _RIGID_RATIO * (wave_period := 4 * length / _WAVE_SPEED):
            yield (
                f"the period, about {duty.period:.3g} s, is short against the pressure wave's travel time"
                f" (4L/a = {wave_period:.3g} s at {_WAVE_SPEED:g} m/s): the rigid column is doubtful;"
                " check for water hammer"
            )


def read_tunnels(keys: Keys, gravity: float) -> Tunnels:
    if keys.one_of("reservoir", "branch") == "reservoir":
        level = keys.table("reservoir", ("level",)).number("level", "m")
        return Tunnels((Branch(level, _tunnel(keys.table("tunnel", _TUNNEL), gravity)),))
    tables = keys.tables("branch", ("name", "level", *_TUNNEL))
    if len(tables) != 2:
        raise InputError(f"branch: a Y or a V needs exactly two [[branch]] tables, not {len(tables)}")
    branches = tuple(
        Branch(table.number("level", "m"), _tunnel(table, gravity), table.text("name"), prime)
        for table, prime in zip(tables, "′″", strict=True)
    )
    return Tunnels(branches, tuple(_tunnel(table, gravity) for table in keys.if_given("tunnel", _TUNNEL)))


def _tunnel(keys: Keys, gravity: float) -> Tunnel:
    if "reach" not in keys:
        return Tunnel((_reach(keys, gravity),), keys.path)
    keys.forbid(_REACH, f"cannot stand beside {keys.name('reach')}; give it in each reach")
    return Tunnel(tuple(_reach(table, gravity) for table in keys.tables("reach", _REACH)), keys.path)


def _reach(keys: Keys, gravity: float) -> Reach:
    length, area = keys.positive("length", "m"), keys.section()
    if keys.value("loss") in (0, 0.0) and not isinstance(keys.value("loss"), bool):
        return Reach(length, area, 0.0, given=keys.numbers)
    if not isinstance(keys.value("loss"), Mapping):
        raise InputError(f"{keys.name('loss')} must be a table, such as {{ head = 8.3, at_flow = 30 }}")
    loss = keys.table("loss", (*_FRICTION, "at_flow", "minor"))
    velocity_head = 1 / (2 * gravity * area**2)
    law = loss.one_of(*_FRICTION)
    lining = lining_named(loss.text(law), loss.name(law)) if law == "lining" else None
    if law == "head":
        friction = loss.resistance()
    else:
        loss.forbid(["at_flow"], f"goes with head, not with {law}")
        if law == "darcy":
            friction = loss.zero_or_more(law, "") * length / circle_diameter(area) * velocity_head
        elif law == "manning":
            friction = resistance(length, area, 1.0) * loss.zero_or_more(law, _N_UNIT) ** 2
        else:
            friction = resistance(length, area, lining.k if lining else loss.positive(law, K_UNIT))
        _doubt_n_for_k(loss)
    minor = loss.zero_or_more("minor", "") * velocity_head if "minor" in loss else 0.0
    return Reach(length, area, friction, minor, lining, keys.numbers | loss.numbers)


def _doubt_n_for_k(loss: Keys) -> None:
    if "strickler" in loss and (k := loss.number("strickler", K_UNIT)) < 1:
        loss.doubt("strickler", f"= {k:g} looks like Manning's n; write manning = {k:g}, or k = {1 / k:.3g}")
    if "manning" in loss and (n := loss.number("manning", _N_UNIT)) > 1:
        loss.doubt("manning", f"= {n:g} looks like Strickler's k; write strickler = {n:g}")
