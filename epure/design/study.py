"""A design study: every load case, their envelope, and the verdict."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from msgspec.structs import replace as with_fields

from epure.case import Case, CaseLike, as_case, with_values
from epure.case.keys import spelt
from epure.case.other_units import restated
from epure.case.stability import Stability
from epure.case.study_terms import EVERY_TANK
from epure.design import verdict, warnings
from epure.design.conditions import typed_levels
from epure.design.envelope import SecondOpinion, TankStudy
from epure.design.extremes import Aim, in_units, unit_of
from epure.design.gross_head import wanted_head
from epure.design.load_cases import LoadCase, governing
from epure.design.operations import Steady, Strokes
from epure.design.programme import left_out
from epure.design.rules import (
    Rule,
    bounded_rules,
    by_kind_of_case,
    refuse_what_cannot_be_judged,
    vapour_rules,
)
from epure.design.selection import in_order, tried
from epure.design.shares import shortfalls
from epure.design.verdict import Criterion
from epure.design.wave_search import WaveSearch
from epure.design.wave_trials import WaveTrials
from epure.errors import InputError, suggestion
from epure.progress import Progress, portion
from epure.tabular import as_html
from epure.wording.cautions import Caution
from epure.wording.units import Units

# About the shares of the work that are done by the end of each search.
_RIGID, _ELASTIC = 0.4, 0.8
_LOWEST = ("min", "head_min", "riser_min")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """`refusals` tell of the manoeuvres that could not be tried. `typed` is the case in SI units.

    The `elastic_cases` are run with elastic water too. With none, it is only a step toward a study.
    Where the hunts for the worst waves have not agreed, an extreme has how far `apart` they ended.
    """

    case: Case
    cases: list[LoadCase]
    refusals: list[Caution]
    typed: Case
    elastic_cases: list[LoadCase]
    apart: dict[Aim, float] = field(default_factory=dict)

    @cached_property
    def criteria(self) -> list[Criterion]:
        """Where one manoeuvre and two have different margins, each kind of case has its own."""
        return list(verdict.criteria(self.case, self.cases, self.elastic_cases, self.apart))

    @cached_property
    def verdict(self) -> list[Criterion]:
        """Of two such, the one with less margin."""
        return list(verdict.worse_of_each_pair(self.criteria))

    @property
    def unjudged(self) -> list[Rule]:
        return verdict.not_judged(self.case, self.verdict)

    @property
    def not_judged(self) -> list[str]:
        return [f"{rule.key} of {rule.aim.place}" if rule.is_named else rule.key for rule in self.unjudged]

    @cached_property
    def skipped(self) -> list[str]:
        """What the user has asked to leave out."""
        return left_out(self.typed)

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

    @cached_property
    def margins(self) -> list[Criterion]:
        """Those of the verdict, and those to vapour."""
        return [*self.criteria, *verdict.of_vapour(self.case, self.elastic_cases, self.apart)]

    @cached_property
    def too_close(self) -> list[Caution]:
        """The margins that are less than their doubt. They neither pass nor fail."""
        return [
            Caution(
                "grid_not_settled--vapour" if each.name == "vapour" else "grid_not_settled--margin",
                name=each.rule.aim.place if each.name == "vapour" else each.rule.term,
                by=max(each.margin, 0.001),
                doubt=max(each.doubt, 0.001),
                unit=unit_of(each.aim, self.case.units).symbol,
            )
            for each in self.margins
            if each.margin < each.doubt and (each.passed or each.name == "vapour")
        ]

    @property
    def failures(self) -> list[Caution]:
        """Every reason why the tank has not passed."""
        found = [
            Caution(
                _how_it_fails(each),
                name=each.rule.term,
                by=max(-each.margin, 0.001),
                unit=unit_of(each.aim, self.case.units).symbol,
            )
            for each in self.criteria
            if not each.passed
        ]
        unjudged = [*filter(None, [self.wanted_head]), *([] if self.verdict else [Caution("nothing_judged")])]
        return [*found, *self.too_close, *self.faults, *unjudged]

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
        return max(tank.as_reported().swing for case in self.cases for tank in case.motion.tanks.values())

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
        own = [each.built for each in self.cases if not isinstance(each.scenario.operation, Strokes | Steady)]
        short = [
            Caution(f"short_share--{each.duty}", **each._asdict()) for each in shortfalls(self.typed, own)
        ]
        return [
            *short,
            *warnings.doubts(self.typed, self.cases),
            *warnings.of_the_constructions(self.tanks),
            *warnings.of_water_hammer(self.tanks, self.elastic_cases, self.verdict),
        ]

    def shown_in(self, units: Units) -> "Study":
        if units == self.case.units:
            return self
        cases = {case: case.shown_in(units) for case in self.cases}
        elastic = [cases[each] for each in self.elastic_cases]
        case, apart = restated(self.case, units), in_units(self.apart, units)
        shown = Study(case, [*cases.values()], self.refusals, self.typed, elastic, apart)
        # Warnings give their figures in SI units.
        vars(shown).update(doubts=self.doubts, wanted_head=self.wanted_head)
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
            levels, brooks, instants, _ = map(row.pop, ("levels", "brooks", "instants", "start_settings"))
            for tank in tanks if len(tanks) > 1 else ():
                name = tank.pop("name")
                row |= {f"{key} of {name}": value for key, value in flat(tank).items()}
            if self.case.study_terms.by_reservoir:
                row |= {f"level of {name}": level for name, level in levels.items()}
            row |= {f"brook of {name}": flow for name, flow in brooks.items()}
            if instants[1:]:
                row |= {f"instant of turbine[{n}]": each for n, each in enumerate(instants, 1)}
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
    if criterion.lacks_its_waves:
        return "criterion_fails--rigid"
    if criterion.is_elastic and criterion.case.elastic.fault:
        return "criterion_fails--vapour"
    is_for_the_waves = criterion.is_elastic and (not criterion.rigid or criterion.rigid.passed)
    return "criterion_fails--elastic" if is_for_the_waves else "criterion_fails"


def study(case: CaseLike, *, progress: Progress | None = None) -> Study:
    """Finds the worst that can happen to a tank within the ranges of its [study], and judges it."""
    rigid, waves = rigid_study(case, portion(progress, 0, _RIGID))
    found = with_water_hammer(rigid, waves, portion(progress, _RIGID, _ELASTIC))
    return with_constructions(found, portion(progress, _ELASTIC, 1))


def rigid_study(
    case: CaseLike, progress: Progress | None = None, lists_corners: bool = True
) -> tuple[Study, WaveSearch | None]:
    """With the search that is to follow it, if any manoeuvre could be followed to its end."""
    refuse_what_cannot_be_judged(case := usable(case))
    cases, refusals, grids, surveyor = tried(case, progress, lists_corners)
    stopped = {each.scenario.operation.name for each in cases if each.fault}
    grids = [grid for grid in grids if grid.operation.name not in stopped]
    seeds = [each for each in cases if any(each.scenario.operation is grid.operation for grid in grids)]
    kinds = {each.is_combined for each in seeds}
    rules = [*by_kind_of_case(bounded_rules(case), case.study_terms, kinds), *vapour_rules(case)]
    waves = WaveSearch(WaveTrials(grids, surveyor), seeds, rules) if seeds and rules else None
    return Study(case, cases, refusals, case, []), waves


def with_water_hammer(
    rigid: Study, waves: WaveSearch | None, progress: Progress | None = None, settled: bool = True
) -> Study:
    """The worst case of each margin is added to the list. Those that govern the envelope are run too.

    Unless they are to be `settled`, thin margins get no more of a search than others.
    """
    worst = waves.worst_cases(portion(progress, 0, 1), settled) if waves else []
    cases = in_order(dict.fromkeys([*rigid.cases, *worst]))
    chosen = {*worst, *(governing(cases, aim) for aim in cases[0].extremes)}
    elastic = [
        c for c in cases if c in chosen and not c.fault and not isinstance(c.scenario.operation, Steady)
    ]
    return replace(rigid, cases=cases, elastic_cases=elastic, apart=dict(waves.apart) if waves else {})


def with_constructions(found: Study, progress: Progress) -> Study:
    """Those of the governing cases, which are the second opinion."""
    cases = dict.fromkeys(case for tank in found.tanks.values() for case in tank.governing.values())
    for done, case in enumerate(cases, 1):
        _ = case.construction_if_any
        progress(done / len(cases))
    return found


def usable(case: CaseLike) -> Case:
    """A fault in [study] only matters now. A study has its own steady starts."""
    case = as_case(case)
    if case.event.start:
        case = with_fields(with_values(case, {"start": None}), accounts=case.accounts)
    if case.study_terms.fault:
        raise InputError(case.study_terms.fault)
    typed_levels(case)
    names = [*map(spelt, case.plant.tank_named)]
    for key in ("max_head", "min_head", "max_spill"):
        for name in getattr(case.study_terms, key).keys() - {*names, EVERY_TANK}:
            raise InputError(
                f"study.{key}: there is no tank '{name[:60]}'; {suggestion(name, case.plant.tank_named)}"
            )
    return case
