"""A case: a plant, and what happens to it."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from epure.case.editing import listed
from epure.case.keys import Account, is_within
from epure.case.manoeuvre import Manoeuvre
from epure.case.plant import Plant
from epure.case.site import Site
from epure.case.small_swings import Modes
from epure.case.start import Start
from epure.case.steady import Steady, carrying, steady_flow, steady_state
from epure.case.study_terms import StudyTerms
from epure.wording.cautions import Caution
from epure.wording.units import SI, Units

# The steady flow is worked out for so many settings of a long manoeuvre, and read off for the rest.
_MOST_SETTINGS = 12

SHEETS = ("article", "working")


class Event(Struct, frozen=True):
    """A manoeuvre for each of the turbines; and how long, in what steps and on which sheet to follow them.

    With no `duration`, `until` is the end of a run that has had to be longer than usual. With no `start`,
    it begins in steady flow.
    """

    manoeuvres: tuple[Manoeuvre, ...]
    duration: float | None = None
    steps: tuple[tuple[float, float], ...] = ()
    sheet: str | None = None
    until: float | None = None
    start: Start | None = None

    @property
    def corners(self) -> list[float]:
        return sorted({time for manoeuvre in self.manoeuvres for time in manoeuvre.corners})

    @property
    def end(self) -> float:
        return max(manoeuvre.end for manoeuvre in self.manoeuvres)

    def before(self, time: float) -> list[float]:
        return [manoeuvre.before(time) for manoeuvre in self.manoeuvres]

    def after(self, time: float) -> list[float]:
        return [manoeuvre.after(time) for manoeuvre in self.manoeuvres]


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
    note: Mapping[str, str] = {}
    keys: Mapping[str, object]
    folder: Path
    files: tuple[Path, ...] = ()
    accounts: tuple[Account, ...] = ()
    slips: tuple[Caution, ...] = ()
    historical: str | None = None
    units: Units = SI

    def gives(self, path: str) -> bool:
        """Whether a key or a table, such as "study.cover", was typed."""
        return any(is_within(typed, path) for typed, _ in listed(self.keys))

    @property
    def is_typed_as_network(self) -> bool:
        return self.gives("tank[1]")

    @property
    def has_own_manoeuvre(self) -> bool:
        """A study's file need not."""
        return self.gives("turbine[1].manoeuvre" if self.is_typed_as_network else "manoeuvre")

    @cached_property
    def start(self) -> Steady:
        """At the manoeuvres' first settings. A run may be told to begin elsewhere, by `event.start`."""
        return steady_state(self.plant, [manoeuvre.values[0] for manoeuvre in self.event.manoeuvres])

    @cached_property
    def turbine_flows(self) -> tuple[Manoeuvre, ...]:
        """Each manoeuvre in steady flows: as set, unless the turbines feel the head."""

        def in_flows(number: int, manoeuvre: Manoeuvre) -> Manoeuvre:
            if not self.plant.turbines[number].feels_head:
                return manoeuvre
            values, known = manoeuvre.values, sorted(set(manoeuvre.values))
            known = sorted({values[0], values[-1], known[-1], *known[:: 1 + len(known) // _MOST_SETTINGS]})
            flows = [steady_flow(self.plant, self.start.turbine_flows, number, each) for each in known]
            return Manoeuvre(manoeuvre.times, tuple(np.interp(values, known, flows).tolist()))

        return tuple(in_flows(*numbered) for numbered in enumerate(self.event.manoeuvres))

    @cached_property
    def sites(self) -> list[Site]:
        """One for each tank."""
        plant, manoeuvres = self.plant, self.event.manoeuvres
        rest = steady_state(plant, [manoeuvre.values[-1] for manoeuvre in manoeuvres])
        return [
            Site(plant, tank, manoeuvres, self.turbine_flows, self.start, rest, self.event.start)
            for tank in plant.tanks
        ]

    @cached_property
    def site(self) -> Site:
        """That of the main tank."""
        return next(site for site in self.sites if site.tank is self.plant.main_tank)

    @cached_property
    def modes(self) -> Modes:
        return Modes.of(self.plant, [site.mean_area for site in self.sites])

    @property
    def full_flows(self) -> list[float]:
        """Of each of the turbines."""
        pairs = zip(self.plant.turbines, self.turbine_flows, strict=True)
        return [turbines.rated_flow or max(map(abs, flows.values)) for turbines, flows in pairs]

    @property
    def full_flow(self) -> float:
        return sum(self.full_flows)

    @property
    def is_governed(self) -> bool:
        """Whether any turbines keep a power, and so may feed a swing."""
        return any(turbines.kind == "power" for turbines in self.plant.turbines)

    def followed_until(self, time: float) -> "Case":
        return replace(self, event=replace(self.event, until=time))

    def prolonged(self) -> "Case":
        """With walls that go on past every floor and top."""
        return self.altered(replace(self.plant, tanks=tuple(tank.prolonged() for tank in self.plant.tanks)))

    def altered(self, plant: Plant | None = None, event: Event | None = None) -> "Case":
        """With the gross heads that it then has, and its air at the pressure that balances the start."""
        plant = plant or self.plant
        still = carrying(plant, [0.0] * len(plant.turbines)).heads
        turbines = tuple(
            replace(each, gross=each.available(still)) if each.has_known_head else each
            for each in plant.turbines
        )
        case = replace(self, plant=replace(plant, turbines=turbines), event=event or self.event)
        if not any(tank.air for tank in plant.tanks):
            return case
        tanks = tuple(tank.charged(case.start.heads[tank.name]) for tank in plant.tanks)
        return replace(case, plant=replace(case.plant, tanks=tanks))
