"""A design study: every load case, their envelope, and the verdict."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from epure.case import Case, CaseLike, as_case
from epure.case.other_units import restated
from epure.case.stability import Stability
from epure.design import cautions, verdict
from epure.design.extremes import extremes_of, head_is_level, swings_of, unit_of
from epure.design.families import left_out
from epure.design.load_cases import LoadCase, governing
from epure.design.trials import Progress, tried
from epure.design.verdict import Criterion
from epure.errors import InputError
from epure.tabular import as_html
from epure.wording.cautions import Caution, term
from epure.wording.units import Units

# In % of the swing: five times what automatic steps promise.
_DISAGREEMENT = 0.5


class SecondOpinion(NamedTuple):
    """The solver's figure for an extreme; and ours less that, in its own unit and in % of the swing."""

    solver: float
    metres: float
    percent: float


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """`refusals` tell of the histories that could not be constructed. `typed` is the case in SI units."""

    case: Case
    cases: list[LoadCase]
    refusals: list[Caution]
    typed: Case

    @cached_property
    def verdict(self) -> list[Criterion]:
        return list(verdict.criteria(self.case, self.cases))

    @property
    def not_judged(self) -> list[str]:
        return verdict.not_judged(self.case, self.verdict)

    @cached_property
    def skipped(self) -> list[str]:
        """The manoeuvres that the plant could make, but which were not run."""
        return left_out(self.typed)

    @cached_property
    def faults(self) -> list[Caution]:
        """What forbids a pass whatever the margins. Each manoeuvre tells of each kind once."""
        found = {
            (case.name, fault.kind): Caution("at", place=case.label, caution=fault)
            for case in reversed(self.cases)
            if (fault := case.fault)
        }
        return [*self.refusals, *reversed(found.values())]

    @property
    def failures(self) -> list[Caution]:
        """Every reason why the tank has not passed."""
        found = [
            Caution(
                "criterion_fails" if each.aim != "ratio" else "too_small" if each.value else "never_stable",
                name=term(each.key),
                by=-each.margin,
                unit=unit_of(each.aim, self.case.units).symbol,
            )
            for each in self.verdict
            if not each.passed
        ]
        return [*found, *self.faults, *([] if self.verdict else [Caution("nothing_judged")])]

    @property
    def passed(self) -> bool:
        return not self.failures

    @cached_property
    def governing(self) -> dict[str, LoadCase]:
        """For each extreme of the envelope."""
        found = {aim: governing(self.cases, aim) for aim in self.cases[0].extremes}
        # Where nothing spills, the case that comes nearest to it.
        dry = [
            aim for aim in ("spilled_volume", "spill_flow") if aim in found and not found[aim].extreme(aim)
        ]
        return found | dict.fromkeys(dry, found["max"])

    @property
    def envelope(self) -> dict[str, float]:
        return {aim: case.extreme(aim) for aim, case in self.governing.items()}

    @property
    def listed_aims(self) -> list[str]:
        """The extremes of the envelope, less those that only repeat another."""
        repeats = ["head_max", "head_min"] if head_is_level(self.case) else []
        repeats += ["head_min"] if "riser_min" in self.governing else []
        return [aim for aim in self.governing if aim not in repeats]

    @property
    def stability(self) -> Stability | None:
        return weakest.construction.stability if (weakest := verdict.weakest_of(self.cases)) else None

    @cached_property
    def gaps(self) -> dict[str, SecondOpinion]:
        from epure.solver import solve

        lines = {id(case): case.construction for case in self.governing.values()}
        solutions, gaps = {key: solve(line.case) for key, line in lines.items()}, {}
        for aim, case in self.governing.items():
            solution, plant = solutions[id(case)], case.construction.case
            solved = extremes_of(solution, plant)[aim]
            gap = case.extreme(aim) - solved
            gaps[aim] = SecondOpinion(solved, gap, 100 * gap / swings_of(solution, plant)[aim])
        return gaps

    @property
    def warnings(self) -> list[Caution]:
        return [*self.guesses, *self.doubts]

    @property
    def guesses(self) -> list[Caution]:
        return list(cautions.guesses(self.typed))

    @cached_property
    def doubts(self) -> list[Caution]:
        """The warnings that are not about keys left out."""
        disagreements = [
            Caution(
                "solver_disagrees",
                place=self.governing[aim].label,
                aim=aim,
                solver=gap.solver,
                percent=-gap.percent,
            )
            for aim, gap in self.gaps.items()
            if abs(gap.percent) > _DISAGREEMENT
        ]
        return [*cautions.doubts(self.typed, self.cases), *disagreements]

    def shown_in(self, units: Units) -> "Study":
        if units == self.case.units:
            return self
        shown = replace(
            self, case=restated(self.case, units), cases=[case.shown_in(units) for case in self.cases]
        )
        # Warnings give their figures in SI units.
        vars(shown)["doubts"] = self.doubts
        return shown

    def table(self) -> dict[str, list[Any]]:
        """A row for each load case: `pandas.DataFrame(study.table())`."""
        rows = []
        for case in self.cases:
            row: dict[str, Any] = case.to_dict() | {"worst_for": " ".join(case.worst_for)}
            start = row.pop("start_flow")
            for key in ("level", "head", "riser_level"):
                row |= {f"{key}_{name}": value for name, value in (row.pop(key) or {}).items()}
            rows.append(row | {"start_flow": start})
        return {key: [row[key] for row in rows] for key in rows[0]}

    def to_dict(self) -> dict[str, Any]:
        """What `epure study --json` prints."""
        return {
            "passed": self.passed,
            "failures": [*map(str, self.failures)],
            "warnings": [*map(str, self.warnings)],
            "warning_kinds": [each.kind for each in self.warnings],
            "verdict": [each.to_dict() for each in self.verdict],
            "not_judged": self.not_judged,
            "skipped": [*map(str, self.skipped)],
            "envelope": self.envelope
            | {f"{aim}_case": case.to_dict() for aim, case in self.governing.items()},
            "stability": self.stability and self.stability.to_dict(),
            "gaps": {aim: gap._asdict() for aim, gap in self.gaps.items()},
            "cases": [case.to_dict() for case in self.cases],
        }

    def __repr__(self) -> str:
        high, low = (self.envelope[aim] for aim in ("max", "min"))
        outcome = "passed" if self.passed else "failed" if self.verdict else "with no verdict"
        return f"<Study {outcome}: {len(self.cases)} cases, from {low:.3f} to {high:.3f} m>"

    def _repr_html_(self) -> str:
        return as_html(repr(self).strip("<>"), self.table())


def study(case: CaseLike, *, progress: Progress | None = None) -> Study:
    """Finds the worst that can happen to a tank within the ranges of its [study], and judges it."""
    case = usable(case)
    return Study(case, *tried(case, progress), case)


def usable(case: CaseLike) -> Case:
    """A fault in [study] only matters now."""
    case = as_case(case)
    if case.study_terms.fault:
        raise InputError(case.study_terms.fault)
    return case
