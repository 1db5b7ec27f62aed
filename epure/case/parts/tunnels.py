"""The tunnels: one, or two in a V, or three in a Y. A resistance K stands for the loss K·Q·|Q|."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, cast

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from epure.case.keys import Keys
from epure.case.parts.part import Duty, Part, Value
from epure.conduits.mathys import K_UNIT, Lining, circle_diameter, lining_named, resistance
from epure.errors import InputError

_REACH = ("length", "area", "diameter", "loss")
_TUNNEL = (*_REACH, "reach")
_FRICTION = ("head", "strickler", "manning", "darcy", "lining", "roughness")
_N_UNIT = "s/m^(1/3)"
_PLAUSIBLE_K = (15.0, 200.0)
_LEAST_DIAMETERS = 10
_WAVE_SPEED = 1000.0
# Against a wave period 4L/a this many times shorter, elasticity lengthens the period by about 2 %.
_RIGID_RATIO = 4.5
WATER_VISCOSITY = 1e-6
_USUAL_REYNOLDS = 1e6
# Of the diameter: where Moody's chart ends.
_ROUGHEST = 0.05


def darcy(reynolds: Value, roughness: float) -> Value:
    """λ from laminar to fully rough flow, for a roughness that is a share of the diameter.

    Churchill, "Friction-factor equation spans all fluid-flow regimes", Chemical Engineering, 1977.

    >>> darcy(np.array([100, 1e5]), 1e-4).round(4).tolist()
    [0.64, 0.0185]
    """
    a = (2.457 * np.log((7 / reynolds) ** 0.9 + 0.27 * roughness)) ** 16
    factor: Value = 8 * ((8 / reynolds) ** 12 + (a + (37530 / reynolds) ** 16) ** -1.5) ** (1 / 12)
    return factor


class Roughness(NamedTuple):
    """As a share of the diameter; with the Reynolds number of 1 m³/s."""

    relative: float
    reynolds: float

    def ratio(self, flow: Value) -> Value:
        """Of λ at this flow to λ at the usual Reynolds number."""
        return darcy(abs(flow) * self.reynolds + 1e-9, self.relative) / darcy(_USUAL_REYNOLDS, self.relative)


class Reach(Struct, frozen=True):
    """With a `roughness`, `friction` holds at the usual Reynolds number only."""

    length: float
    area: float
    friction: float
    minor: float = 0.0
    lining: Lining | None = None
    given: Mapping[str, float] = {}
    roughness: Roughness | None = None

    def loss(self, flow: Value) -> Value:
        ratio = self.roughness.ratio(flow) if self.roughness else 1.0
        return (self.friction * ratio + self.minor) * flow * abs(flow)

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

    def doubts(self) -> Iterator[str]:
        # With the loss given by a law, the implied k is no tell; the proportions still are.
        bore = circle_diameter(self.length / self.inertia)
        if self.length < _LEAST_DIAMETERS * bore:
            yield (
                f"{self.key}.length = {self.length:g} m is only {self.length / bore:.2g} times its diameter;"
                " check that it is in metres"
            )
        for n, reach in enumerate(self.reaches, 1):
            if (
                reach.friction
                and not reach.roughness
                and not _PLAUSIBLE_K[0] <= reach.strickler <= _PLAUSIBLE_K[1]
            ):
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


class _Water(NamedTuple):
    gravity: float
    viscosity: float


def read_tunnels(keys: Keys, gravity: float) -> Tunnels:
    water = _Water(gravity, _viscosity(keys, WATER_VISCOSITY))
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


def _viscosity(keys: Keys, default: float) -> float:
    viscosity = keys.positive("viscosity", "m^2/s") if "viscosity" in keys else default
    if "viscosity" in keys and not 0.1 < viscosity / WATER_VISCOSITY < 10:
        keys.doubt("viscosity", f"= {viscosity:g} m²/s is far from water's 1e-6; it is the kinematic one")
    return viscosity


def _tunnel(keys: Keys, water: _Water) -> Tunnel:
    if "reach" not in keys:
        return Tunnel((_reach(keys, water),), keys.path)
    keys.forbid(_REACH, f"cannot stand beside {keys.name('reach')}; give it in each reach")
    return Tunnel(tuple(_reach(table, water) for table in keys.tables("reach", _REACH)), keys.path)


def _reach(keys: Keys, water: _Water) -> Reach:
    length, area = keys.positive("length", "m"), keys.section()
    if keys.value("loss") in (0, 0.0) and not isinstance(keys.value("loss"), bool):
        return Reach(length, area, 0.0, given=keys.numbers)
    if not isinstance(keys.value("loss"), Mapping):
        raise InputError(f"{keys.name('loss')} must be a table, such as {{ head = 8.3, at_flow = 30 }}")
    loss = keys.table("loss", (*_FRICTION, "at_flow", "minor", "viscosity"))
    velocity_head = 1 / (2 * water.gravity * area**2)
    law = loss.one_of(*_FRICTION)
    lining = lining_named(loss.text(law), loss.name(law)) if law == "lining" else None
    roughness = _roughness(loss, area, water.viscosity)
    if law == "head":
        friction = loss.resistance()
    else:
        loss.forbid(["at_flow"], f"goes with head, not with {law}")
        if law == "darcy" or roughness:
            factor = (
                float(darcy(_USUAL_REYNOLDS, roughness.relative)) if roughness else loss.zero_or_more(law, "")
            )
            friction = factor * length / circle_diameter(area) * velocity_head
        elif law == "manning":
            friction = resistance(length, area, 1.0) * loss.zero_or_more(law, _N_UNIT) ** 2
        else:
            friction = resistance(length, area, lining.k if lining else loss.positive(law, K_UNIT))
        _doubt_n_for_k(loss)
    minor = loss.zero_or_more("minor", "") * velocity_head if "minor" in loss else 0.0
    return Reach(length, area, friction, minor, lining, keys.numbers | loss.numbers, roughness)


def _roughness(loss: Keys, area: float, viscosity: float) -> Roughness | None:
    if "roughness" not in loss:
        loss.forbid(["viscosity"], "goes with roughness")
        return None
    height, bore = loss.zero_or_more("roughness", "m"), circle_diameter(area)
    in_mm = f'; if it is in millimetres, write "{height:g} mm"'
    if height > bore / 2:
        raise InputError(f"{loss.name('roughness')} = {height:g} m would fill the tunnel{in_mm}")
    if height > _ROUGHEST * bore:
        loss.doubt("roughness", f"= {height:g} m is {100 * height / bore:.2g} % of the diameter{in_mm}")
    return Roughness(height / bore, bore / area / _viscosity(loss, viscosity))


def _doubt_n_for_k(loss: Keys) -> None:
    if "strickler" in loss and (k := loss.number("strickler", K_UNIT)) < 1:
        loss.doubt("strickler", f"= {k:g} looks like Manning's n; write manning = {k:g}, or k = {1 / k:.3g}")
    if "manning" in loss and (n := loss.number("manning", _N_UNIT)) > 1:
        loss.doubt("manning", f"= {n:g} looks like Strickler's k; write strickler = {n:g}")
