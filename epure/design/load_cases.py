"""A load case: one scenario, solved until its extremes are past. Its épure is constructed when asked for."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import cycle
from typing import Any

from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.other_units import restated
from epure.case.stability import Stability, is_fed, stability
from epure.design.conditions import LAKE, LOSSES, Conditions
from epure.design.extremes import FOLLOWS, Aim, extremes_of, in_units, least_pressures, swings_of
from epure.design.labels import label_of
from epure.design.operations import Scenario, Steady
from epure.design.still_tunnels import with_no_still_tunnel
from epure.design.water_hammer import WaterHammer, water_hammer_of
from epure.ending import is_over, spills_at_rest, swings_grow
from epure.errors import InputError
from epure.method import Construction, construct
from epure.method.march.pace import MAX_PERIODS
from epure.motion import Motion
from epure.solver.extremes import LONGEST
from epure.solver.pressure import PressureLine
from epure.solver.solution import solve_within
from epure.wording.cautions import Caution
from epure.wording.units import Units

# Far finer than a millimetre.
_SOLVED_TO = 1e-7


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class LoadCase:
    """`worst_for` has the extremes that it was chosen for, and a `fault` tells why they are not its last.

    The case as `built` has the real walls. That which is `solved` has them prolonged, and a duration. It
    gives the `motion`, and pressure `lines` for each tunnel that has a profile. A steady state with a still
    tunnel has the extremes of the swings that are `settled` to under constant power.
    """

    conditions: Conditions
    scenario: Scenario
    built: Case
    solved: Case
    motion: Motion
    lines: dict[str, PressureLine]
    worst_for: list[Aim]
    fault: Caution | None
    settled: dict[Aim, float] | None = None
    _in_si_units: "LoadCase | None" = None

    @property
    def name(self) -> str:
        return str(self.scenario.operation.term)

    @property
    def reservoir(self) -> float:
        """The level of the plant's lake."""
        return self.scenario.state[LAKE] * self.built.units.level.factor

    @property
    def losses(self) -> float:
        return self.scenario.state[LOSSES]

    @property
    def levels(self) -> dict[str, float]:
        """Of every reservoir."""
        return self.built.plant.levels

    @property
    def brooks(self) -> dict[str, float]:
        """By each tank that has one in the file."""
        return {
            a.name: self.built.plant.tank_named[a.name].brook
            for a in self.conditions.axes
            if a.kind == "brook"
        }

    @property
    def start_flow(self) -> float:
        return sum(self.built.start.turbine_flows) + 0.0

    @property
    def instant(self) -> float | None:
        """When the second manoeuvre starts."""
        return min(self.scenario.instants, default=None)

    @property
    def is_combined(self) -> bool:
        return self.instant is not None

    @property
    def instants(self) -> list[float | None]:
        """The same for each turbine group; None for one that makes no second manoeuvre."""
        own = cycle(self.scenario.instants or [None])
        return [next(own) if share else None for share in self.scenario.operation.shares]

    @property
    def in_si_units(self) -> "LoadCase":
        return self._in_si_units or self

    @property
    def label(self) -> Caution:
        return label_of(self.conditions, self.scenario, self.built)

    @cached_property
    def extremes(self) -> dict[Aim, float]:
        """Those of the tanks."""
        return extremes_of(self.motion, self.solved)

    @cached_property
    def swings(self) -> dict[Aim, float]:
        return swings_of(self.motion, self.solved)

    @cached_property
    def stability(self) -> Stability | None:
        if self._in_si_units:
            found, units = self._in_si_units.stability, self.built.units
            return found and Stability(
                found.thoma_area * units.area.factor, found.ratio, found.flow * units.flow.factor
            )
        return stability_of(self.conditions, self.scenario, self.solved)

    def extreme(self, aim: Aim) -> float:
        return least_pressures(self.lines)[aim] if aim.name == "crown" else self.extremes[aim]

    @cached_property
    def construction(self) -> Construction:
        if self._in_si_units:
            return self._in_si_units.construction.shown_in(self.built.units)
        return construct(self.solved, elastic=True)

    @cached_property
    def construction_if_any(self) -> Construction | None:
        """The method has limits that the solver has not, such as the number of its segments."""
        try:
            return self.construction
        except InputError:
            return None

    @cached_property
    def elastic(self) -> WaterHammer:
        if self._in_si_units:
            return self._in_si_units.elastic.shown_in(self.built.units)
        return water_hammer_of(self.built, float(self.motion.t[-1]))

    def shown_in(self, units: Units) -> "LoadCase":
        """Its scenario stays in SI units."""
        return dataclasses.replace(
            self,
            built=restated(self.built, units),
            solved=restated(self.solved, units),
            motion=self.motion.scaled(units.level.factor, units.flow.factor),
            lines={
                key: line.scaled(units.level.factor, units.length.factor) for key, line in self.lines.items()
            },
            settled=self.settled and in_units(self.settled, units),
            _in_si_units=self.in_si_units,
        )

    def to_dict(self) -> dict[str, Any]:
        """With the figures of the main tank, and those of all the `tanks`."""

        def figures(tank: str) -> dict[str, Any]:
            own = self.motion.tanks[tank].figures()
            aims = [aim.name for aim in self.worst_for if aim.place == tank]
            return {"worst_for": aims} | {
                key: own[key] for key in ("level", "head", "riser_level", "spilled_volume")
            }

        main = figures(self.motion.name)
        return {
            **{key: getattr(self, key) for key in ("name", "reservoir", "losses", "instant")},
            "worst_for": main.pop("worst_for"),
            "status": self.motion.status,
            **main,
            **{key: getattr(self, key) for key in ("start_flow", "levels", "brooks", "instants")},
            "start_settings": [each.values[0] for each in self.built.event.manoeuvres],
            "tanks": [{"name": tank, **figures(tank)} for tank in self.motion.tanks],
        }

    def __str__(self) -> str:
        return str(self.label)

    def __repr__(self) -> str:
        return f"<LoadCase {self}>"


def load_case(
    conditions: Conditions, scenario: Scenario, aims: Sequence[Aim] = (), over: float = 0.0
) -> LoadCase:
    """Its extremes are thought to be `over` by a time, but the motion itself must show it."""
    built = conditions.built(scenario)
    case = built.prolonged()
    period, end = estimates.period(case), max(each.times[-1] for each in case.event.manoeuvres)
    free = 1.03 * (over - end) + 0.06 * period if over > end else 1.2 * period
    # It must be short enough to construct.
    longest = min(LONGEST * period, max((MAX_PERIODS - 1) * period - end, period))
    while True:
        duration = round(end + min(free, longest), 2 - math.floor(math.log10(period)))
        solved = replace(case, event=replace(case.event, duration=duration))
        found = solve_within(solved, _SOLVED_TO)
        fault = fault_of(solved, found, conditions.case)
        if not fault or fault.kind != "cut_short" or free >= longest:
            break
        free *= 2
    status = "unstable" if fault and fault.kind == "swings_grow" else found.status
    motion = Motion.of([*found.tanks.values()], found.name, status)
    worst_for = [aim for aim in extremes_of(motion, solved) if _leader(aim, solved) in aims]
    return LoadCase(conditions, scenario, built, solved, motion, found.pressure_lines, worst_for, fault)


def fault_of(case: Case, motion: Motion, studied: Case) -> Caution | None:
    """Why its extremes are not the worst that would happen.

    Swings that a still tunnel allows are judged apart.
    """
    if motion.status != "ok":
        return Caution(motion.status, time=float(motion.t[-1]))
    as_seen = partial(with_no_still_tunnel, studied, case.plant)
    if swings_grow(case, motion) and is_fed(case) == is_fed(case, as_seen):
        return Caution("swings_grow")
    has_ended = is_over(case, motion) and not any(map(spills_at_rest, case.sites))
    return None if has_ended else Caution("cut_short", time=float(motion.t[-1]))


def stability_of(conditions: Conditions, scenario: Scenario, case: Case) -> Stability | None:
    """A tunnel that is nearly still is judged apart, unless the tanks pass in spite of it."""
    if isinstance(scenario.operation, Steady) and not scenario.operation.sets_stillness_aside:
        return stability(case)
    return stability(case, partial(with_no_still_tunnel, conditions.case, case.plant))


def governing(cases: Sequence[LoadCase], aim: Aim) -> LoadCase:
    return max(cases, key=lambda case: aim.sense * case.extreme(aim))


def _leader(aim: Aim, case: Case) -> Aim:
    """The extreme that is searched for in its stead; or else itself."""
    is_plain = case.plant.tank_named[aim.place].head_is_level
    leaders = FOLLOWS | ({"head_max": "max", "head_min": "min"} if is_plain else {})
    return Aim(aim.place, leaders.get(aim.name, aim.name))
