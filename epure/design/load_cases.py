"""A load case: one history, constructed in full and followed until its extremes are past."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.other_units import restated
from epure.case.validation import refuse_impossible
from epure.design.conditions import Conditions
from epure.design.elastic import ElasticFigures, elastic_figures
from epure.design.extremes import FOLLOWS, Aim, extremes_of, extremes_with_crowns, swings_of
from epure.design.families import History
from epure.ending import is_over, spills_at_rest
from epure.method import Construction, construct
from epure.method.construction import construct_unchecked
from epure.method.march.pace import MAX_PERIODS
from epure.wording.cautions import Caution
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.solver.pressure import PressureLine

# In periods: a manoeuvre may last so long, and be followed for so long afterwards.
LONGEST = 150
_MOST_DOUBLINGS = 3
# Fine enough for a millimetre, and far quicker than the usual with a riser.
_SOLVED_TO = 1e-7


class Solved(NamedTuple):
    """The solver's figures. It has pressure `lines` for each tunnel that has a profile."""

    extremes: dict[Aim, float]
    swings: dict[Aim, float]
    lines: "dict[str, PressureLine]"


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class LoadCase:
    """`worst_for` has the extremes that it was chosen for.

    The construction has the walls prolonged, and the case as `built` has the real ones.
    """

    history: History
    built: Case
    worst_for: list[Aim]
    construction: Construction
    _in_si_units: "LoadCase | None" = None

    @property
    def name(self) -> str:
        return str(self.history.family.term)

    @property
    def reservoir(self) -> float:
        return self.history.reservoir * self.built.units.level.factor

    @property
    def losses(self) -> float:
        return self.history.losses

    @property
    def start_flow(self) -> float:
        return sum(self.built.start.turbine_flows) + 0.0

    @property
    def instant(self) -> float | None:
        """When the second manoeuvre starts."""
        return self.history.instant

    @property
    def label(self) -> Caution:
        return self.history.label(self.built.units)

    @cached_property
    def extremes(self) -> dict[Aim, float]:
        return extremes_of(self.construction, self.construction.case)

    @cached_property
    def swings(self) -> dict[Aim, float]:
        return swings_of(self.construction, self.construction.case)

    @cached_property
    def sudden_swings(self) -> dict[Aim, float]:
        """About what they would be after a sudden manoeuvre. The error of unchecked steps goes by these."""
        widest = max(size for aim, size in self.swings.items() if aim.name == "head_max")
        times = max(1.0, estimates.level_size(self.construction.case) / widest)
        return {aim: times * size for aim, size in self.swings.items()}

    def extreme(self, aim: Aim) -> float:
        """The construction has heads only at the tanks, so that of a crown is the solver's."""
        return self.solved.extremes[aim] if aim.name == "crown" else self.extremes[aim]

    @cached_property
    def solved(self) -> Solved:
        from epure.solver.integration import solve_within

        found = solve_within(plant := self.construction.case, _SOLVED_TO)
        return Solved(extremes_with_crowns(found, plant), swings_of(found, plant), found.pressure_lines)

    @cached_property
    def elastic(self) -> ElasticFigures:
        if self._in_si_units:
            return self._in_si_units.elastic.shown_in(self.built.units)
        return elastic_figures(self.built, self.history, float(self.construction.t[-1]))

    @cached_property
    def fault(self) -> Caution | None:
        """Why its extremes are not the worst that would happen."""
        line, end = self.construction, float(self.construction.t[-1])
        if line.status != "ok":
            return Caution("swings_grow") if line.status == "unstable" else Caution(line.status, time=end)
        has_ended = is_over(line.case, line) and not any(map(spills_at_rest, line.case.sites))
        return None if has_ended else Caution("cut_short", time=end)

    def shown_in(self, units: Units) -> "LoadCase":
        """Its history stays in SI units."""
        return dataclasses.replace(
            self,
            built=restated(self.built, units),
            construction=self.construction.shown_in(units),
            _in_si_units=self._in_si_units or self,
        )

    def to_dict(self) -> dict[str, Any]:
        """With the figures of the main tank, and those of all the `tanks`."""

        def figures(tank: str) -> dict[str, Any]:
            own = self.construction.tanks[tank].figures()
            aims = [aim.name for aim in self.worst_for if aim.place == tank]
            return {"worst_for": aims} | {
                key: own[key] for key in ("level", "head", "riser_level", "spilled_volume")
            }

        main = figures(self.construction.name)
        return {
            **{key: getattr(self, key) for key in ("name", "reservoir", "losses", "instant")},
            "worst_for": main.pop("worst_for"),
            "status": self.construction.status,
            **main,
            "start_flow": self.start_flow,
            "tanks": [{"name": tank, **figures(tank)} for tank in self.construction.tanks],
        }

    def __str__(self) -> str:
        return str(self.label)

    def __repr__(self) -> str:
        return f"<LoadCase {self}>"


def load_case(
    conditions: Conditions,
    history: History,
    aims: Sequence[Aim] = (),
    over: float = 0.0,
    slack: float | None = None,
) -> LoadCase:
    """Its extremes are thought to be `over` by a time, but the line itself must show it.

    With a `slack`, its steps are not checked.
    """
    built = conditions.built(history)
    case = built.prolonged()
    refuse_impossible(case)
    period, end = estimates.period(case), max(each.times[-1] for each in case.event.manoeuvres)
    free = 1.03 * (over - end) + 0.06 * period if over > end else 1.2 * period
    longest = min(LONGEST * period, max((MAX_PERIODS - 1) * period - end, period))
    for _ in range(_MOST_DOUBLINGS + 1):
        free = min(free, longest)
        duration = round(end + free, 2 - math.floor(math.log10(period)))
        timed = replace(case, event=replace(case.event, duration=duration))
        line = construct_unchecked(timed, slack) if slack else construct(timed, elastic=True)
        found = LoadCase(history, built, _with_followers(aims, line), line)
        if not found.fault or line.status != "ok" or free == longest:
            break
        free *= 2
    return found


def governing(cases: Sequence[LoadCase], aim: Aim) -> LoadCase:
    return max(cases, key=lambda case: aim.sense * case.extreme(aim))


def _with_followers(aims: Sequence[Aim], line: Construction) -> list[Aim]:
    def leader(aim: Aim) -> Aim:
        is_plain = line.case.plant.tank_named[aim.place].head_is_level
        leaders = FOLLOWS | ({"head_max": "max", "head_min": "min"} if is_plain else {})
        return Aim(aim.place, leaders.get(aim.name, aim.name))

    return [aim for aim in extremes_of(line, line.case) if leader(aim) in aims]
