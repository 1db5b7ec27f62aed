"""A case: a plant, and what happens to it."""

import math
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from epure.case.editing import listed
from epure.case.keys import Account, is_within
from epure.case.manoeuvre import Manoeuvre
from epure.case.parts.air import Air, closed
from epure.case.parts.crests import Crest
from epure.case.parts.part import Part
from epure.case.parts.throttle import Throttle
from epure.case.parts.tunnels import Tunnels
from epure.case.parts.turbines import Turbines
from epure.case.parts.wells import Well
from epure.case.study_terms import StudyTerms
from epure.wording.cautions import Caution
from epure.wording.units import SI, Units

# The steady flow is worked out for so many settings of a long manoeuvre, and read off for the rest.
_MOST_SETTINGS = 12

SHEETS = ("article", "working")


class Plant(Struct, frozen=True, kw_only=True):
    """The well that is open to the tunnel comes first, and the tank last."""

    gravity: float
    tunnels: Tunnels
    wells: tuple[Well, ...]
    throttle: Throttle | None
    crests: tuple[Crest, ...]
    turbines: Turbines
    air: Air | None = None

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
    """A manoeuvre, with how long to follow it, in what steps and on which sheet, where the user has said."""

    manoeuvre: Manoeuvre
    duration: float | None = None
    steps: tuple[tuple[float, float], ...] = ()
    sheet: str | None = None


class Case(Struct, frozen=True, kw_only=True, dict=True):
    """Made by `load_case` or `build_case`, which check it.

    `accounts` say how each table was read, and `slips` what was doubtful in the `keys`, which are as typed.
    Only a copy that is `restated`, to be shown, has other `units`.
    """

    title: str
    assumed: tuple[str, ...]
    plant: Plant
    event: Event
    study_terms: StudyTerms
    keys: Mapping[str, object]
    folder: Path
    files: tuple[Path, ...] = ()
    accounts: tuple[Account, ...] = ()
    slips: tuple[Caution, ...] = ()
    historical: str | None = None
    units: Units = SI

    @property
    def manoeuvre(self) -> Manoeuvre:
        return self.event.manoeuvre

    def gives(self, path: str) -> bool:
        """Whether a key or a table, such as "study.cover", was typed."""
        return any(is_within(typed, path) for typed, _ in listed(self.keys))

    @cached_property
    def flows(self) -> Manoeuvre:
        """The manoeuvre in steady flows toward the tank: as set, unless the turbines feel the head."""
        turbines, values = self.plant.turbines, self.manoeuvre.values
        known = sorted(set(values))
        if turbines.kind != "flow":
            known = sorted({values[0], values[-1], known[-1], *known[:: 1 + len(known) // _MOST_SETTINGS]})
        flows = [turbines.steady_flow(setting, self.plant.tunnels.steady_level) for setting in known]
        return Manoeuvre(self.manoeuvre.times, tuple((np.interp(values, known, flows) + 0.0).tolist()))

    @property
    def full_flow(self) -> float:
        return self.plant.turbines.rated_flow or max(map(abs, self.flows.values))

    @property
    def starting_head(self) -> float:
        return self.plant.tunnels.steady_level(self.flows.values[0])

    def prolonged(self) -> "Case":
        """With walls that go on past every floor and top."""
        wells = tuple(replace(well.water, bottom=-math.inf, top=math.inf) for well in self.plant.wells)
        return replace(
            self,
            plant=replace(
                self.plant,
                wells=wells,
                crests=tuple(
                    replace(crest, well=wells[self.plant.wells.index(crest.well)])
                    for crest in self.plant.crests
                ),
            ),
        ).altered()

    def altered(self, tunnels: Tunnels | None = None, event: Event | None = None) -> "Case":
        """With its air, if any, at the pressure that then balances the starting head."""
        case = replace(
            self, plant=replace(self.plant, tunnels=tunnels or self.plant.tunnels), event=event or self.event
        )
        if air := case.plant.air:
            *others, tank = case.plant.wells
            wells = (*others, closed(tank.water, air, case.starting_head))
            return replace(case, plant=replace(case.plant, wells=wells))
        return case
