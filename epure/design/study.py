"""A design study: every load case, their envelope, and the verdict."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from epure.case import Case, CaseLike, as_case
from epure.case.keys import spelt
from epure.case.other_units import restated
from epure.case.stability import Stability
from epure.case.study_terms import EVERY_TANK
from epure.design import verdict, warnings
from epure.design.envelope import SecondOpinion, TankStudy
from epure.design.extremes import unit_of
from epure.design.gross_head import wanted_head
from epure.design.load_cases import LoadCase
from epure.design.operations import Steady, Strokes, left_out
from epure.design.rules import Rule, refuse_what_cannot_be_judged
from epure.design.selection import tried
from epure.design.shares import Shortfall, shortfalls
from epure.design.verdict import Criterion
from epure.errors import InputError, suggestion
from epure.progress import Progress, portion
from epure.solver.threads import on_all_cores
from epure.tabular import as_html
from epure.wording.cautions import Caution, term
from epure.wording.units import Units

# As a share of the swing: what the waves under a shaft may add to a head, at another instant.
_CLOSE = 0.1
# A shortfall that elastic water makes so many times greater is told too.
_MUCH_MORE = 1.1
# About the share of the work that is done before the second opinions.
_TRIED = 0.5
_LOWEST = ("min", "head_min", "riser_min")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """`refusals` tell of the manoeuvres that could not be tried. `typed` is the case in SI units.

    One that `is_rigid` is a step toward a sizing, and leaves out elastic water.
    """

    case: Case
    cases: list[LoadCase]
    refusals: list[Caution]
    typed: Case
    is_rigid: bool = False

    @cached_property
    def verdict(self) -> list[Criterion]:
        return list(verdict.criteria(self.case, self.cases, self.elastic_cases))

    @cached_property
    def elastic_cases(self) -> list[LoadCase]:
        return [] if self.is_rigid else verdict.to_run_elastic(self.case, self.cases)

    @property
    def unjudged(self) -> list[Rule]:
        return verdict.not_judged(self.case, self.verdict)

    @property
    def not_judged(self) -> list[str]:
        return [f"{rule.key} of {rule.aim.place}" if rule.is_named else rule.key for rule in self.unjudged]

    @cached_property
    def skipped(self) -> list[str]:
        """The manoeuvres that the plant could make, but which were not run."""
        short = self._shortfalls if len(self.case.plant.turbines) > 1 else []
        names = [*left_out(self.typed), *(Caution(f"term--full_{each.duty}", key=each.key) for each in short)]
        return [*names, term("worst water hammer")] if self._may_turn_on_the_waves else names

    @property
    def _may_turn_on_the_waves(self) -> bool:
        """Whether a margin that holds might be lost at an instant that was not run with elastic water."""
        plant = self.case.plant
        if any(each.profile or each not in plant.tunnels for each in plant.conduits):
            return True
        return any(
            each.name in ("head", "min_head")
            and plant.tank_named[each.tank].has_shaft
            and 0 <= each.least_margin < _CLOSE * each.case.swings[each.rule.aim]
            for each in self.verdict
        )

    @cached_property
    def _shortfalls(self) -> list[Shortfall]:
        own = [each.built for each in self.cases if not isinstance(each.scenario.operation, Strokes | Steady)]
        return list(shortfalls(self.typed, own))

    @cached_property
    def faults(self) -> list[Caution]:
        """What forbids a pass whatever the margins. Each manoeuvre tells of each kind once."""
        found = {
            (case.name, fault.kind): Caution("at", place=case.label, caution=fault)
            for case in reversed(self.cases)
            if (fault := case.fault)
        }
        return [*self.refusals, *reversed(found.values()), *self._elastic_faults()]

    def _elastic_faults(self) -> list[Caution]:
        """The first of each kind. Vapour under a tank is no news if its water has gone through the floor."""
        drained = {each.tank for each in self.verdict if each.aim in _LOWEST and not each.passed}
        found = {
            fault.entry: Caution("at", place=case.label, caution=fault)
            for case in reversed(self.elastic_cases)
            if (fault := case.elastic.fault)
            and not (fault.entry == "vapour--tank" and fault.values["name"] in drained)
        }
        return list(found.values())

    @property
    def failures(self) -> list[Caution]:
        """Every reason why the tank has not passed."""
        found = [
            Caution(
                _how_it_fails(each),
                name=each.rule.term,
                by=max(-each.margin, 0.001),
                most=-each.least_margin,
                unit=unit_of(each.aim, self.case.units).symbol,
            )
            for each in self.verdict
            if not each.passed
        ]
        unjudged = [*filter(None, [self.wanted_head]), *([] if self.verdict else [Caution("nothing_judged")])]
        return [*found, *self.faults, *unjudged]

    @cached_property
    def wanted_head(self) -> Caution | None:
        return wanted_head(self.typed)

    @property
    def outcome(self) -> str:
        """It is "passed", "failed" or, if nothing fails but too little is judged, "unjudged"."""
        has_failed = self.faults or not all(each.passed for each in self.verdict)
        return "failed" if has_failed else "passed" if self.passed else "unjudged"

    @property
    def passed(self) -> bool:
        return not self.failures

    @cached_property
    def tanks(self) -> dict[str, TankStudy]:
        return {tank.name: TankStudy(tank, self.cases) for tank in self.case.plant.tanks}

    @cached_property
    def widest_swing(self) -> float:
        return max(tank.swing for case in self.cases for tank in case.motion.tanks.values())

    @property
    def main(self) -> TankStudy:
        return self.tanks[self.case.plant.main_tank.name]

    @property
    def governing(self) -> dict[str, LoadCase]:
        return self.main.governing

    @property
    def envelope(self) -> dict[str, float]:
        return self.main.envelope

    @property
    def gaps(self) -> dict[str, SecondOpinion]:
        return self.main.gaps

    @property
    def stability(self) -> Stability | None:
        return weakest.stability if (weakest := verdict.weakest_of(self.cases)) else None

    @property
    def warnings(self) -> list[Caution]:
        return [*self.guesses, *self.doubts]

    @property
    def guesses(self) -> list[Caution]:
        return list(warnings.guesses(self.typed))

    @cached_property
    def doubts(self) -> list[Caution]:
        """The warnings that are not about keys left out."""
        short = [Caution(f"short_share--{each.duty}", **each._asdict()) for each in self._shortfalls]
        return [
            *short,
            *warnings.doubts(self.typed, self.cases),
            *warnings.of_the_constructions(self.tanks),
            *warnings.of_water_hammer(self.cases, self.elastic_cases),
        ]

    def shown_in(self, units: Units) -> "Study":
        if units == self.case.units:
            return self
        shown = replace(
            self, case=restated(self.case, units), cases=[case.shown_in(units) for case in self.cases]
        )
        # Warnings give their figures in SI units.
        vars(shown).update(doubts=self.doubts, skipped=self.skipped, wanted_head=self.wanted_head)
        return shown

    def table(self) -> dict[str, list[Any]]:
        """A row for each load case: `pandas.DataFrame(study.table())`."""

        def flat(figures: dict[str, Any]) -> dict[str, Any]:
            row: dict[str, Any] = figures | {"worst_for": " ".join(figures["worst_for"])}
            for key in ("level", "head", "riser_level"):
                row |= {f"{key}_{name}": value for name, value in (row.pop(key) or {}).items()}
            return row

        rows = []
        for case in self.cases:
            row = flat(case.to_dict())
            row["start_flow"], tanks = row.pop("start_flow"), row.pop("tanks")
            for tank in tanks if len(tanks) > 1 else ():
                name = tank.pop("name")
                row |= {f"{key} of {name}": value for key, value in flat(tank).items()}
            rows.append(row)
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
            **self.main.to_dict(),
            "stability": self.stability and self.stability.to_dict(),
            "tanks": [{"name": name, **tank.to_dict()} for name, tank in self.tanks.items()],
            "cases": [case.to_dict() for case in self.cases],
        }

    def __repr__(self) -> str:
        high, low = (self.envelope[aim] for aim in ("max", "min"))
        outcome = "with no verdict" if self.outcome == "unjudged" else self.outcome
        return f"<Study {outcome}: {len(self.cases)} cases, from {low:.3f} to {high:.3f} m>"

    def _repr_html_(self) -> str:
        return as_html(repr(self).strip("<>"), self.table())


def _how_it_fails(criterion: Criterion) -> str:
    if criterion.aim == "ratio":
        return "too_small" if criterion.value else "never_stable"
    if not criterion.is_elastic:
        return (
            "criterion_fails--more"
            if criterion.least_margin < _MUCH_MORE * criterion.margin
            else "criterion_fails"
        )
    is_reached = criterion.margin + (criterion.allowance or 0.0) < 0
    return "criterion_fails--elastic" if is_reached else "criterion_fails--allowance"


def study(case: CaseLike, *, progress: Progress | None = None) -> Study:
    """Finds the worst that can happen to a tank within the ranges of its [study], and judges it."""
    found = rigid_study(case, portion(progress, 0, _TRIED))
    return with_constructions(with_water_hammer(found), portion(progress, _TRIED, 1))


def rigid_study(case: CaseLike, progress: Progress | None = None) -> Study:
    refuse_what_cannot_be_judged(case := usable(case))
    return Study(case, *tried(case, progress), case, is_rigid=True)


def with_water_hammer(rigid: Study) -> Study:
    """Each case would be run when first asked for, but then on one core."""
    found = replace(rigid, is_rigid=False)
    runs = on_all_cores([case.run_elastic for case in found.elastic_cases])
    for case, figures in zip(found.elastic_cases, runs, strict=True):
        vars(case)["elastic"] = figures
    return found


def with_constructions(found: Study, progress: Progress) -> Study:
    """Those of the governing cases, which are the second opinion."""
    governing = dict.fromkeys(case for tank in found.tanks.values() for case in tank.governing.values())
    for done, case in enumerate(governing, 1):
        _ = case.construction_if_any
        progress(done / len(governing))
    return found


def usable(case: CaseLike) -> Case:
    """A fault in [study] only matters now."""
    case = as_case(case)
    if case.study_terms.fault:
        raise InputError(case.study_terms.fault)
    names = [*map(spelt, case.plant.tank_named)]
    for key in ("max_head", "min_head", "max_spill"):
        for name in getattr(case.study_terms, key).keys() - {*names, EVERY_TANK}:
            raise InputError(
                f"study.{key}: there is no tank '{name[:60]}'; {suggestion(name, case.plant.tank_named)}"
            )
    return case
