"""A design study: every load case, their envelope, and the verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from epure.case import Case, CaseLike, as_case
from epure.case.restating import restated
from epure.case.stability import Stability
from epure.design.conditions import Trial, full_flow, guesses, trials_of
from epure.design.load_cases import LoadCase, load_cases
from epure.design.search import extremes_of
from epure.design.verdict import Criterion, criteria, governing, least_stable
from epure.errors import InputError
from epure.tabular import as_html
from epure.wording.units import Units

Progress = Callable[[float], None]

# In % of the swing: five times what automatic steps promise.
_DISAGREEMENT = 0.5
# What each criterion cannot be judged without.
NEEDS = {
    "freeboard": "tank.top",
    "cover": "tank.bottom",
    "head": "study.max_head",
    "stability": "turbine.tailwater",
}


class SecondOpinion(NamedTuple):
    """The solver's figure for an extreme; and ours less that, in metres and in % of the swing."""

    solver: float
    metres: float
    percent: float


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    case: Case
    cases: list[LoadCase]

    @cached_property
    def verdict(self) -> list[Criterion]:
        return list(criteria(self.case, self.cases))

    @property
    def not_judged(self) -> list[str]:
        return [name for name in NEEDS if all(each.name != name for each in self.verdict)]

    @property
    def passed(self) -> bool:
        return all(each.passed for each in self.verdict) and all(
            each.construction.status == "ok" for each in self.cases
        )

    @cached_property
    def governing(self) -> dict[str, LoadCase]:
        """By extreme: "max", "min", "head_max", and with a riser "riser_min"."""
        return {aim: governing(self.cases, aim) for aim in extremes_of(self.cases[0].construction)}

    @property
    def envelope(self) -> dict[str, float]:
        return {aim: case.extreme(aim) for aim, case in self.governing.items()}

    @property
    def stability(self) -> Stability | None:
        return weakest.construction.stability if (weakest := least_stable(self.cases)) else None

    @cached_property
    def gaps(self) -> dict[str, SecondOpinion]:
        from epure.solver import solve

        lines = {id(case): case.construction for case in self.governing.values()}
        solutions, gaps = {key: solve(line.case) for key, line in lines.items()}, {}
        for aim, case in self.governing.items():
            solution = solutions[id(case)]
            solved, swing = (
                extremes_of(solution)[aim],
                (solution.by_head() if aim == "head_max" else solution).swing,
            )
            gap = case.extreme(aim) - solved
            gaps[aim] = SecondOpinion(solved, gap, 100 * gap / max(swing, 1e-6))
        return gaps

    @property
    def warnings(self) -> list[str]:
        return [*self._guesses(), *self.doubts]

    @property
    def doubts(self) -> list[str]:
        """The warnings that are not about keys left out. One that recurs with other figures is told once."""
        found = {
            "".join(c for c in warning if c.isalpha()): warning
            if warning in case.construction.case.slips
            else f"{case}: {warning}"
            for case in self.cases[::-1]
            for warning in case.construction.warnings
            if "s area" not in warning
        }
        return (
            [*found.values()][::-1]
            + self._unjudged_riser()
            + [
                f"{self.governing[aim]}: the solver's {aim} is {gap.solver:.3f},"
                f" {-gap.percent:+.2f} % of the swing from ours"
                for aim, gap in self.gaps.items()
                if abs(gap.percent) > _DISAGREEMENT
            ]
        )

    def _unjudged_riser(self) -> list[str]:
        first, *_ = wells = self.case.plant.wells
        if first.bottom == -math.inf and self.envelope.get("riser_min", math.inf) < wells[-1].water.bottom:
            return ["the riser's level falls below the tank's floor; give riser.bottom to have that judged"]
        return []

    def _guesses(self) -> list[str]:
        multiples = " and ".join(f"{each:g}" for each in sorted({case.losses for case in self.cases}))
        taken = {
            "levels": f"only {self.cases[0].reservoir:g} m is tried",
            "losses": f"{multiples} times the tunnel's are tried",
            "flow": f"the manoeuvre's full flow is taken, {full_flow(self.case):.5g} m³/s",
            "closing": "the rejection is instantaneous",
            "opening": "the acceptance is instantaneous",
        }
        found = [
            f"study.{key} is not given, so {taken[key]}"
            for key in guesses(self.case)
            if key != "losses" or not self.case.plant.tunnels.linings
        ]
        return found + [f"nothing is judged: give one of {', '.join(NEEDS.values())}"] * (not self.verdict)

    def shown_in(self, units: Units) -> "Study":
        if units == self.case.units:
            return self
        return Study(restated(self.case, units), [case.shown_in(units) for case in self.cases])

    def table(self) -> dict[str, list[Any]]:
        """A row for each load case: `pandas.DataFrame(study.table())`."""
        rows = []
        for case in self.cases:
            row: dict[str, Any] = case.to_dict() | {"worst_for": " ".join(case.worst_for)}
            for key in ("level", "head", "riser_level"):
                row |= {f"{key}_{name}": value for name, value in (row.pop(key) or {}).items()}
            rows.append(row)
        return {key: [row[key] for row in rows] for key in rows[0]}

    def to_dict(self) -> dict[str, Any]:
        """What `epure study --json` prints."""
        return {
            "passed": self.passed,
            "warnings": self.warnings,
            "verdict": [each.to_dict() for each in self.verdict],
            "not_judged": self.not_judged,
            "envelope": self.envelope
            | {f"{aim}_case": case.to_dict() for aim, case in self.governing.items()},
            "stability": self.stability and self.stability.to_dict(),
            "gaps": {aim: gap._asdict() for aim, gap in self.gaps.items()},
            "cases": [case.to_dict() for case in self.cases],
        }

    def __repr__(self) -> str:
        high, low = (self.envelope[aim] for aim in ("max", "min"))
        verdict = "passed" if self.passed else "failed"
        return f"<Study {verdict}: {len(self.cases)} cases, from {low:.3f} to {high:.3f} m>"

    def _repr_html_(self) -> str:
        return as_html(repr(self).strip("<>"), self.table())


def study(case: CaseLike, *, progress: Progress | None = None) -> Study:
    """Tries a tank in every load case, each second manoeuvre at its worst instant, and judges it."""
    case = as_case(case)
    return study_of(case, trials_of(case), progress)


def study_of(case: Case, trials: Sequence[Trial], progress: Progress | None = None) -> Study:
    cases, efforts = [], [10 if trial.second else 1 for trial in trials]
    for number, trial in enumerate(trials, 1):
        try:
            cases += load_cases(trial)
        except InputError as error:
            raise InputError(f"{trial.name}, with the reservoir at {trial.reservoir:g} m: {error}") from error
        if progress:
            progress(sum(efforts[:number]) / sum(efforts))
    return Study(case, cases)
