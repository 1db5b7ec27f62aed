"""The construction against the solver."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import CaseLike, estimates
from epure.checking.against_waves import ElasticCheck
from epure.checking.gaps import Gap, Ruler
from epure.errors import InputError
from epure.geometry import round_down
from epure.method import Construction, construct
from epure.method.construction import construct_with
from epure.method.march.marching import MAX_SEGMENTS
from epure.motion import STILL, Array, Motion
from epure.reading.quantities import positive
from epure.solver import Solution, solve
from epure.solver.elastic import solve_elastic
from epure.tabular import as_html
from epure.wording.units import Units

_LINE_TO_EXTREMES = 5


class TankCheck(NamedTuple):
    """`gaps` has "max", "min" and "line", and with a riser "riser_max" and "riser_min".

    A closed tank whose level hardly moves is judged `by_head`: the head in it stands for its level
    throughout, and it has "air_max" and "air_min" too. The gaps are in % of the `measure`, which is the
    `swing` unless that is too slight to matter.

    "line" is the worst gap in level at any vertex, in either well. `errors` has all those gaps, in metres,
    for "level" and "riser_level". `head_gaps` ("max" and "min") are reported, but not judged; nor is
    `spill_gap`, in % of the solver's spilled volume, or None if that is nothing.
    """

    swing: float
    measure: float
    by_head: bool
    gaps: dict[str, Gap]
    head_gaps: dict[str, Gap]
    errors: dict[str, Array]
    spill_gap: float | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "swing": self.swing,
            "by_head": self.by_head,
            "gaps": {name: gap._asdict() for name, gap in self.gaps.items()},
            "head_gaps": {name: gap._asdict() for name, gap in self.head_gaps.items()},
            "spill_gap": self.spill_gap,
        }


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Check:
    """All the `tanks` are judged, each in % of its own swing. Its own figures are those of the main one."""

    construction: Construction
    solver: Motion
    tanks: dict[str, TankCheck]
    tolerance: float
    line_tolerance: float
    suggested_dt: float | None = None
    elastic: ElasticCheck | None = None

    @property
    def passed(self) -> bool:
        return self.agrees_with_solver and (not self.elastic or self.elastic.passed)

    @property
    def agrees_with_solver(self) -> bool:
        ends_alike = self.construction.status == self.solver.status and not self.construction.stops_falsely
        return ends_alike and all(
            abs(gap.percent) <= (self.line_tolerance if name == "line" else self.tolerance)
            for tank in self.tanks.values()
            for name, gap in tank.gaps.items()
        )

    @property
    def main(self) -> TankCheck:
        return self.tanks[self.construction.name]

    @property
    def gaps(self) -> dict[str, Gap]:
        return self.main.gaps

    @property
    def head_gaps(self) -> dict[str, Gap]:
        return self.main.head_gaps

    @property
    def errors(self) -> dict[str, Array]:
        return self.main.errors

    @property
    def spill_gap(self) -> float | None:
        return self.main.spill_gap

    def to_dict(self) -> dict[str, Any]:
        """What `epure check --json` prints."""
        return {
            "passed": self.passed,
            "tolerance": self.tolerance,
            "line_tolerance": self.line_tolerance,
            **self.main.to_dict(),
            "tanks": [{"name": name, **tank.to_dict()} for name, tank in self.tanks.items()],
            "not_judged": ["head_gaps", "spill_gap"],
            "suggested_dt": self.suggested_dt,
            "construction": self.construction.to_dict(points=False),
            "solver": self.solver.to_dict(points=False),
        } | ({"elastic": self.elastic.to_dict()} if self.elastic else {})

    def shown_in(self, units: Units) -> "Check":
        if units == self.construction.case.units:
            return self
        line = self.construction.shown_in(units)
        again = compare(line, solve(line.case), self.tolerance, self.line_tolerance)
        elastic = self.elastic and ElasticCheck(line, self.elastic.motion.shown_in(units), self.tolerance)
        return dataclasses.replace(again, suggested_dt=self.suggested_dt, elastic=elastic)

    def table(self) -> dict[str, list[Any]]:
        gaps = {
            f"{key} of {name}" if len(self.tanks) > 1 else key: gap
            for name, tank in self.tanks.items()
            for key, gap in tank.gaps.items()
        }
        return {
            "gap": list(gaps),
            **{key: [getattr(gap, key) for gap in gaps.values()] for key in Gap._fields},
        }

    def _repr_html_(self) -> str:
        return as_html("passed" if self.passed else "failed", self.table())

    def __repr__(self) -> str:
        gaps = ", ".join(f"{name} {gap.percent:+.3f} %" for name, gap in self.gaps.items())
        return f"<Check {'passed' if self.passed else 'failed'}: {gaps}>"


def check(
    source: Construction | CaseLike,
    *,
    tolerance: float | str = 1.0,
    line_tolerance: float | str | None = None,
    elastic: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Check:
    """Compares a construction, or that of a case, with the solver.

    It passes within `tolerance` % of the swing on the extremes and `line_tolerance` % along the line
    (five times as much unless given). If it fails, shorter steps are tried for one that passes. With
    `elastic`, no extreme of elastic water may go further than the construction's by that `tolerance` either.
    """
    on_extremes, along_line = tolerances(tolerance, line_tolerance)
    construction = (
        source if isinstance(source, Construction) else construct(source, progress=progress, elastic=elastic)
    )
    solution = solve(construction.case)
    result = compare(construction, solution, on_extremes, along_line)
    if elastic:
        waves = ElasticCheck(construction, solve_elastic(construction.case), on_extremes)
        result = dataclasses.replace(result, elastic=waves)
    if result.agrees_with_solver:
        return result
    return dataclasses.replace(result, suggested_dt=_passing_step(result, solution, progress))


def tolerances(tolerance: float | str, line_tolerance: float | str | None) -> tuple[float, float]:
    on_extremes = positive(tolerance, "percent", "tolerance")
    if line_tolerance is None:
        return on_extremes, _LINE_TO_EXTREMES * on_extremes
    return on_extremes, positive(line_tolerance, "percent", "line tolerance")


def compare(
    construction: Construction, solution: Solution, tolerance: float = 1.0, line_tolerance: float = 5.0
) -> Check:
    # Where one stops before the other, its last level stands for the rest.
    reference = solution.at(np.minimum(construction.t, solution.t[-1]))
    tanks = {name: _compare_tank(name, construction, solution, reference) for name in construction.tanks}
    return Check(
        construction=construction,
        solver=solution,
        tanks=tanks,
        tolerance=tolerance,
        line_tolerance=line_tolerance,
    )


def _compare_tank(tank: str, construction: Construction, solution: Motion, at_vertices: Motion) -> TankCheck:
    drawn, solved, reference = (each.tanks[tank] for each in (construction, solution, at_vertices))
    ruler = Ruler(construction, solution, tank)
    gaps = ruler.of_levels()
    if ruler.by_head:
        drawn, reference, gaps = drawn.by_head(), reference.by_head(), gaps | ruler.of_the_air()
    wells = zip(("level", "riser_level"), drawn.levels[::-1], reference.levels[::-1], strict=False)
    errors = {name: own - other for name, own, other in wells}
    worst = max(errors.values(), key=lambda error: np.abs(error).max())
    vertex = np.abs(worst).argmax()
    gaps["line"] = ruler.gap(float(worst[vertex]), float(construction.t[vertex]))
    spilled = solved.spilled_volume
    spill_gap = 100 * (drawn.spilled_volume - spilled) / spilled if spilled > STILL else None
    return TankCheck(ruler.swing, ruler.measure, ruler.by_head, gaps, ruler.of_the_head(), errors, spill_gap)


def _passing_step(
    failed: Check, solution: Solution, progress: Callable[[float], None] | None
) -> float | None:
    """The longest round Δt that does pass, found by constructing with it."""
    case, settings = failed.construction.case, failed.construction.settings
    dt = float(np.diff(failed.construction.t).max())
    while estimates.duration(case) / (dt := round_down(0.9 * dt)) <= MAX_SEGMENTS / 2:
        try:
            finer = construct_with(case, replace(settings, dt=dt), progress)
        except InputError:
            continue
        if compare(finer, solution, failed.tolerance, failed.line_tolerance).passed:
            return dt
    return None
