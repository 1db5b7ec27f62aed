"""A case: a plant, and what happens to it."""

import math
from pathlib import Path

from msgspec import Struct

from epure.case.parts.crests import Crest
from epure.case.parts.part import Part
from epure.case.parts.throttle import Throttle
from epure.case.parts.tunnels import Tunnels
from epure.case.parts.turbines import Manoeuvre, Turbines
from epure.case.parts.wells import Well


class Plant(Struct, frozen=True, kw_only=True):
    """The well that is open to the tunnel comes first, and the tank last."""

    gravity: float
    tunnels: Tunnels
    wells: tuple[Well, ...]
    throttle: Throttle | None
    crests: tuple[Crest, ...]
    turbines: Turbines

    @property
    def parts(self) -> list[Part]:
        return [p for p in (self.tunnels, *self.wells[::-1], self.throttle, *self.crests, self.turbines) if p]

    @property
    def alpha(self) -> float:
        """The article's α = g f / L, for all the tunnels together."""
        return self.gravity / self.tunnels.inertia

    def natural_period(self, area: float) -> float:
        """Of frictionless oscillations in a tank of this constant section."""
        return 2 * math.pi * math.sqrt(area / self.alpha)


class Event(Struct, frozen=True):
    """A manoeuvre, with how long to follow it and in what steps, where the user has said."""

    manoeuvre: Manoeuvre
    duration: float | None = None
    steps: tuple[tuple[float, float], ...] = ()


class Case(Struct, frozen=True, kw_only=True):
    """Made by `load_case` or `build_case`, which check it.

    `accounts` say how each table was read, and `slips` what was doubtful in the keys.
    """

    title: str
    assumed: tuple[str, ...]
    plant: Plant
    event: Event
    files: tuple[Path, ...] = ()
    accounts: tuple[str, ...] = ()
    slips: tuple[str, ...] = ()
    historical: str | None = None

    @property
    def manoeuvre(self) -> Manoeuvre:
        return self.event.manoeuvre
