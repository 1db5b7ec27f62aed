"""A tunnel. A resistance K stands for the loss K·Q·|Q|."""

from collections.abc import Iterator
from typing import cast

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

from epure.case.keys import Keys
from epure.case.parts.part import Value
from epure.case.parts.profiles import Profile, read_profile
from epure.case.parts.reaches import REACH_KEYS, Reach, Water, read_reach, read_wave_speed
from epure.conduits.sections import circle_diameter
from epure.wording.cautions import Caution

TUNNEL_KEYS = (*REACH_KEYS, "reach", "wave_speed", "profile")
_PLAUSIBLE_K = (15.0, 200.0)
# In diameters: a length that is doubted; and one that is refused, unless it is typed with its unit.
_SHORT, _STUB = 10, 3
# A number outside these is more likely in metres; and no tunnel is so many metres wide.
_LEAST_KILOMETRES, _MOST_KILOMETRES, _WIDEST = 0.1, 10.0, 25.0
# What a plate may still quote of a reach whose loss is scaled.
_UNSCALED = ("diameter", "perimeter", "at_flow")


class Tunnel(Struct, frozen=True):
    """Reaches in series. Its flow counts from `source` to `target`. `key` is its place in the case file."""

    reaches: tuple[Reach, ...]
    key: str
    source: str
    target: str
    profile: Profile | None = None

    @property
    def ends(self) -> tuple[str, str]:
        return self.source, self.target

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

    @property
    def travel_time(self) -> float:
        """L/a"""
        return sum(reach.length / reach.wave_speed for reach in self.reaches)

    def passed(self, distances: NDArray[np.float64]) -> NDArray[np.float64]:
        """The share of each reach that lies before each distance from the source; a row for each reach."""
        lengths = np.array([[reach.length] for reach in self.reaches])
        return np.asarray(np.clip((distances - lengths.cumsum(axis=0)) / lengths + 1, 0, 1))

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
        return replace(self, reaches=tuple(reaches))

    def with_losses_times(self, times: float) -> "Tunnel":
        """The lining and the law as typed no longer hold, and are forgotten."""
        reaches = (
            replace(
                reach,
                friction=reach.friction * times,
                minor=reach.minor * times,
                lining=None,
                given={key: size for key, size in reach.given.items() if key in _UNSCALED},
            )
            for reach in self.reaches
        )
        return replace(self, reaches=tuple(reaches))

    def doubts(self) -> Iterator[Caution]:
        # With the loss given by a law, the implied k is no tell; the proportions still are.
        bore = circle_diameter(self.length / self.inertia)
        if self.length < _SHORT * bore:
            yield Caution(
                "tunnel_too_short", key=f"{self.key}.length", length=self.length, times=self.length / bore
            )
        for n, reach in enumerate(self.reaches, 1):
            if (
                reach.friction
                and not reach.roughness
                and not _PLAUSIBLE_K[0] <= reach.strickler <= _PLAUSIBLE_K[1]
            ):
                key = f"{self.key}.reach[{n}]" if len(self.reaches) > 1 else self.key
                yield Caution("implausible_loss", key=key, length=reach.length, k=reach.strickler)


def read_tunnel(keys: Keys, water: Water, source: str, target: str) -> Tunnel:
    """A wave speed of the whole tunnel stands for the reaches that have none."""
    speed = read_wave_speed(keys)
    tables = [keys]
    if "reach" in keys:
        keys.forbid(REACH_KEYS, f"cannot stand beside {keys.name('reach')}; give it in each reach")
        tables = keys.tables("reach", (*REACH_KEYS, "wave_speed"))
    reaches = [
        replace(
            read_reach(table, water), typed_wave_speed=(table is not keys and read_wave_speed(table)) or speed
        )
        for table in tables
    ]
    _check_lengths(tables, reaches)
    profile = read_profile(keys, sum(reach.length for reach in reaches))
    return Tunnel(tuple(reaches), keys.path, source, target, profile)


def _check_lengths(tables: list[Keys], reaches: list[Reach]) -> None:
    """Among longer reaches, a stub may well be a gate or a cone. One of a few centimetres stands for none."""
    whole = sum(each.length for each in reaches)
    for keys, reach in zip(tables, reaches, strict=True):
        bore = circle_diameter(reach.area)
        if bore > _WIDEST and "diameter" in keys and keys.is_bare("diameter"):
            size = keys.numbers["diameter"]
            keys.refuse(
                "diameter", f'is wider than any tunnel; give its unit, as in "{size:g} cm" or "{size:g} mm"'
            )
        if reach.length < _LEAST_KILOMETRES or bore > _WIDEST or not keys.is_bare("length"):
            continue
        if whole < min(_STUB * bore, _MOST_KILOMETRES):
            keys.refuse(
                "length",
                f'is too short for a conduit {bore:.4g} m wide; write "{reach.length:g} km", or if it is so'
                f' short, "{reach.length:g} m"',
            )
        if reaches[1:] and reach.length < _SHORT * bore:
            keys.doubt("length", "tunnel_too_short", length=reach.length, times=reach.length / bore)
