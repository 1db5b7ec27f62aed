"""A load case: one history, constructed in full and followed until its extremes are past."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.other_units import restated
from epure.case.validation import refuse_impossible
from epure.design.conditions import Conditions
from epure.design.extremes import AIMS, FOLLOWS, extremes_of, head_is_level
from epure.design.families import History
from epure.method import Construction, construct
from epure.method.march.pace import MAX_PERIODS
from epure.wording.cautions import Caution
from epure.wording.units import Units

# In periods: a manoeuvre may last so long, and be followed for so long afterwards.
LONGEST = 150
_MOST_DOUBLINGS = 3
# As shares of the swing: so near to its last steady state, a line is at rest; and so much wider, it grows.
_AT_REST, _GROWTH = 0.001, 0.001


class LoadCase(NamedTuple):
    """`worst_for` has the extremes that it was chosen for.

    The construction has the walls prolonged, and the case as `built` has the real ones.
    """

    history: History
    built: Case
    worst_for: list[str]
    construction: Construction

    @property
    def name(self) -> str:
        return self.history.family.name

    @property
    def reservoir(self) -> float:
        return self.history.reservoir * self.built.units.level.factor

    @property
    def losses(self) -> float:
        return self.history.losses

    @property
    def start_flow(self) -> float:
        return self.built.plant.turbines.sense * self.built.flows.values[0] + 0.0

    @property
    def instant(self) -> float | None:
        """When the second manoeuvre starts."""
        return self.history.instant

    @property
    def label(self) -> Caution:
        return self.history.label(self.built.units)

    @property
    def extremes(self) -> dict[str, float]:
        return extremes_of(self.construction, self.construction.case)

    def extreme(self, aim: str) -> float:
        return self.extremes[aim]

    @property
    def fault(self) -> Caution | None:
        """Why its extremes are not the worst that would happen."""
        end = float(self.construction.t[-1])
        if self.construction.status != "ok":
            return Caution(self.construction.status, time=end)
        if _grows(self.construction):
            return Caution("swings_grow")
        return None if _is_over(self.construction) else Caution("cut_short", time=end)

    def shown_in(self, units: Units) -> "LoadCase":
        """Its history stays in SI units."""
        return self._replace(
            built=restated(self.built, units), construction=self.construction.shown_in(units)
        )

    def to_dict(self) -> dict[str, Any]:
        figures = self.construction.to_dict(points=False)
        own = ("name", "reservoir", "losses", "instant", "worst_for")
        shared = ("status", "level", "head", "riser_level", "spilled_volume")
        found = {key: getattr(self, key) for key in own} | {key: figures[key] for key in shared}
        return found | {"start_flow": self.start_flow}

    def __str__(self) -> str:
        return str(self.label)

    def __repr__(self) -> str:
        return f"<LoadCase {self}>"


def load_case(
    conditions: Conditions, history: History, aims: Sequence[str] = (), over: float = 0.0
) -> LoadCase:
    """Its extremes are thought to be `over` by a time, but the line itself must show it."""
    built = conditions.built(history)
    case = built.prolonged()
    refuse_impossible(case)
    period, end = estimates.period(case), case.manoeuvre.times[-1]
    free = 1.03 * (over - end) + 0.06 * period if over > end else 1.2 * period
    longest = min(LONGEST * period, max((MAX_PERIODS - 1) * period - end, period))
    for _ in range(_MOST_DOUBLINGS + 1):
        free = min(free, longest)
        duration = round(end + free, 2 - math.floor(math.log10(period)))
        line = construct(replace(case, event=replace(case.event, duration=duration)))
        found = LoadCase(history, built, _with_followers(aims, line), line)
        if not found.fault or line.status != "ok" or free == longest:
            break
        free *= 2
    return found


def governing(cases: Sequence[LoadCase], aim: str) -> LoadCase:
    return max(cases, key=lambda case: AIMS[aim] * case.extreme(aim))


def _with_followers(aims: Sequence[str], line: Construction) -> list[str]:
    leaders = FOLLOWS | ({"head_max": "max", "head_min": "min"} if head_is_level(line.case) else {})
    return [aim for aim in extremes_of(line, line.case) if leaders.get(aim, aim) in aims]


def _is_over(line: Construction) -> bool:
    """Losses only take energy away, so no later swing goes further; but a governor may feed one."""
    case = line.case
    if len(line.free_turns) >= (3 if case.plant.turbines.kind == "power" else 2):
        return True
    rest = case.plant.tunnels.steady_level(case.flows.values[-1])
    area = case.plant.wells[-1].area(rest)
    surge = abs(line.flow[-1] - line.turbine_flow[-1]) / math.sqrt(case.plant.alpha * area)
    away = abs(line.well_heads[-1][-1] - rest) + surge
    return bool(away < _AT_REST * max(line.by_head().swing, 0.02 * estimates.level_size(case)))


def _grows(line: Construction) -> bool:
    levels = [turn.level for turn in line.free_turns]
    if line.case.plant.turbines.kind != "power" or len(levels) < 3:
        return False
    return abs(levels[-1] - levels[-2]) > abs(levels[-2] - levels[-3]) + _GROWTH * line.swing
