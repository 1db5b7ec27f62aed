"""A case: a plant, a manoeuvre and how long to follow it."""

import math
from collections.abc import Sequence
from pathlib import Path

from msgspec import Struct

from epure.case.manoeuvre import Array, Manoeuvre
from epure.case.parts import Branch, Throttle, Tunnel, Weir, Well


class Case(Struct, frozen=True, kw_only=True):
    """Made by `load_case` or `build_case`, which check it.

    `accounts` say how each table was read, and `slips` what was doubtful in the keys.
    """

    title: str
    gravity: float
    assumed: tuple[str, ...]
    branches: tuple[Branch, ...]
    trunk: Tunnel | None
    tank: Well
    throttle: Throttle | None
    weir: Weir | None
    riser: Well | None
    riser_weir: Weir | None
    manoeuvre: Manoeuvre
    duration: float | None
    steps: tuple[tuple[float, float], ...]
    files: tuple[Path, ...] = ()
    accounts: tuple[str, ...] = ()
    slips: tuple[str, ...] = ()
    historical: str | None = None

    @property
    def wells(self) -> tuple[Well, ...]:
        """The well open to the tunnel comes first."""
        return (self.riser, self.tank) if self.riser else (self.tank,)

    @property
    def tunnels(self) -> list[Tunnel]:
        return [branch.tunnel for branch in self.branches] + ([self.trunk] if self.trunk else [])

    @property
    def alpha(self) -> float:
        """The article's α = g f / L, for all the tunnels together."""
        inertia = 1 / sum(1 / branch.tunnel.inertia for branch in self.branches)
        return self.gravity / (inertia + (self.trunk.inertia if self.trunk else 0.0))

    def free_from(self, t: Array, levels: Sequence[Array]) -> float:
        """When the manoeuvre and the last spill are over, given the levels in each of `wells`."""
        weirs = (self.riser_weir, self.weir) if self.riser else (self.weir,)
        spilling = [t[z > weir.crest + 1e-6] for weir, z in zip(weirs, levels, strict=True) if weir]
        return max([self.manoeuvre.end, *(float(times[-1]) for times in spilling if len(times))])

    def natural_period(self, area: float) -> float:
        """Of frictionless oscillations in a tank of this constant section."""
        return 2 * math.pi * math.sqrt(area / self.alpha)
