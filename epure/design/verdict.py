"""The load cases against the rules: the worst for each, and the margin that it leaves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from epure.case import Case
from epure.case.ends import counted_from
from epure.design.extremes import Aim
from epure.design.load_cases import LoadCase
from epure.design.operations import Steady, Strokes
from epure.design.rules import (
    Rule,
    bounded_rules,
    by_kind_of_case,
    rules_of,
    stability_rule,
    swing_rule,
    vapour_rules,
    without_head,
)
from epure.design.shares import turbine_flow

# A shortfall is rounding below so many metres, and this share of the swing.
_ROUNDING, _OF_THE_SWING = 5e-4, 1e-4


class Criterion(NamedTuple):
    """`value` is what is reached, `limit` what is required, and `margin` what is left, negative if it fails.

    They are levels in metres; for the spill, m³; for stability, multiples of Thoma's area.

    If it `is_elastic`, they are those of elastic water, and the rigid column's worst stands `beside` them.
    Where its grids or its hunts have not agreed, the margin may be less by the `doubt`. If it is
    only for the cases that are `combined`, or only for those that are not, the rest have the `other`.
    """

    rule: Rule
    value: float
    limit: float
    margin: float
    case: LoadCase
    is_elastic: bool = False
    beside: "Criterion | None" = None
    doubt: float = 0.0
    other: "Criterion | None" = None

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    @property
    def rigid(self) -> "Criterion | None":
        """A penstock has none."""
        return self.beside if self.is_elastic else self

    @property
    def elastic(self) -> float | None:
        return self.value if self.is_elastic else None

    @property
    def elastic_margin(self) -> float | None:
        return self.margin if self.is_elastic else None

    @property
    def lacks_its_waves(self) -> bool:
        """Whether it is a head or a pressure that elastic water could not judge."""
        return self.rule.feels_waves and not self.is_elastic

    @property
    def tunnel(self) -> str | None:
        return self.rule.aim.place if self.aim == "crown" else None

    @property
    def distance(self) -> float | None:
        """Along that tunnel, to the least margin."""
        lines = self.case.elastic.lines if self.is_elastic else self.case.lines
        return lines[self.tunnel].least.distance if self.tunnel else None

    @property
    def counted_from(self) -> str | None:
        """The end of that tunnel."""
        case = self.case.built
        return next(
            (counted_from(case, each) for each in case.plant.conduits if each.key == self.tunnel), None
        )

    @property
    def name(self) -> str:
        return self.rule.name

    @property
    def combined(self) -> bool | None:
        return self.rule.combined

    @property
    def well(self) -> str:
        return self.rule.well

    @property
    def aim(self) -> str:
        """The extreme that is judged."""
        return self.rule.aim.name

    @property
    def tank(self) -> str:
        """For a tunnel's crown, the main one."""
        return self.case.motion.name if self.tunnel else self.rule.aim.place

    @property
    def key(self) -> str:
        return self.rule.key

    def to_dict(self) -> dict[str, Any]:
        keys = ["name", "combined", "well", "aim", "value", "limit", "margin", "passed", "tank"]
        keys += ["tunnel", "distance", "counted_from", "is_elastic", "elastic", "elastic_margin"]
        rigid = {"rigid": self.rigid and self.rigid.value, "rigid_margin": self.rigid and self.rigid.margin}
        within = {"case": self.case.to_dict(), "other": self.other and self.other.to_dict()}
        return {key: getattr(self, key) for key in keys} | rigid | within


def criteria(
    plant: Case, cases: Sequence[LoadCase], elastic: Sequence[LoadCase], apart: Mapping[Aim, float]
) -> Iterator[Criterion]:
    """The worst with `elastic` water is among those cases, if there are any."""
    is_whole = not any(case.fault for case in cases) and not any(case.elastic.fault for case in elastic)
    kinds = {each.is_combined for each in cases if not isinstance(each.scenario.operation, Steady)}
    for rule in by_kind_of_case(bounded_rules(plant), plant.study_terms, kinds):
        rigid = rigid_criterion(rule, cases) if rule.has_rigid_figure else None
        worst = _worst_with_waves(rule, elastic, apart)
        # If a case has stopped, the worst is not known; unless it is that very case's vapour.
        if worst and (
            is_whole or worst.case.elastic.fault or (not worst.passed and (not rigid or rigid.passed))
        ):
            yield worst._replace(beside=rigid)
        elif rigid:
            yield rigid
    if not without_head(plant) and (weakest := weakest_of(cases)) and (stable := weakest.stability):
        least = plant.study_terms.thoma
        yield Criterion(stability_rule(plant), stable.ratio, least, stable.ratio - least, weakest)
    yield from (_of_settled_swings(plant, case, case.settled) for case in cases if case.settled)


def worse_of_each_pair(found: Sequence[Criterion]) -> Iterator[Criterion]:
    for _, pair in groupby(found, key=lambda each: each.rule._replace(combined=None)):
        worse, *others = sorted(pair, key=lambda each: each.margin)
        yield worse._replace(other=next(iter(others), None))


def of_vapour(plant: Case, elastic: Sequence[LoadCase], apart: Mapping[Aim, float]) -> list[Criterion]:
    """How near the water comes to boiling, where no profile tells. These are not listed in a verdict."""
    return [*filter(None, (_worst_with_waves(rule, elastic, apart) for rule in vapour_rules(plant)))]


def _worst_with_waves(rule: Rule, cases: Sequence[LoadCase], apart: Mapping[Aim, float]) -> Criterion | None:
    """Its doubt takes in any case whose figure is better, but less sure."""
    if not (found := [*filter(None, (_elastic_criterion(rule, case) for case in covered(rule, cases)))]):
        return None
    worst = min(found, key=lambda each: each.margin)
    doubt = max(worst.margin - each.margin + each.doubt for each in found)
    return worst._replace(doubt=doubt + apart.get(rule.elastic_aim, 0.0))


def covered(rule: Rule, cases: Sequence[LoadCase]) -> list[LoadCase]:
    return [case for case in cases if rule.covers(case.is_combined)]


def rigid_criterion(rule: Rule, cases: Sequence[LoadCase]) -> Criterion:
    cases = covered(rule, cases)
    if rule.name == "spill":
        # Where nothing spills, the case that comes nearest to it.
        cases = sorted(cases, key=lambda case: -case.extreme(Aim(rule.aim.place, "max")))
    return min((_judged(rule, case, case.extreme(rule.aim)) for case in cases), key=lambda each: each.margin)


def elastic_margin(rule: Rule, case: LoadCase) -> float:
    """Less any doubt. A case that stops has none."""
    found = None if case.elastic.fault else _elastic_criterion(rule, case)
    return found.margin - found.doubt if found else -math.inf


def _elastic_criterion(rule: Rule, case: LoadCase) -> Criterion | None:
    if case.elastic.fault:
        parted = rule.name == "crown" and case.elastic.lines.get(rule.aim.place)
        return _judged(rule, case, parted.least.pressure)._replace(is_elastic=True) if parted else None
    doubt = case.elastic.doubts.get(rule.aim.place, 0.0) if rule.feels_waves else 0.0
    return _judged(rule, case, case.elastic.extremes[rule.elastic_aim])._replace(is_elastic=True, doubt=doubt)


def _judged(rule: Rule, case: LoadCase, value: float) -> Criterion:
    limit = rule.limit_in(case.built.study_terms, case.is_combined)
    margin, swing = rule.aim.sense * (limit - value), case.swings[Aim(case.motion.name, "head_max")]
    is_rounding = -min(_ROUNDING * case.built.units.level.factor, _OF_THE_SWING * swing) < margin < 0
    return Criterion(rule, value, limit, 0.0 if is_rounding else margin, case)


def _of_settled_swings(plant: Case, case: LoadCase, settled: dict[Aim, float]) -> Criterion:
    """They must be small, and keep every margin of their tank."""

    def of_tank(name: str) -> Criterion:
        rule = swing_rule(plant, name)
        own = (each for each in bounded_rules(plant) if each.aim.place == name and each.name != "spill")
        margins = [_judged(each, case, settled[each.aim]).margin for each in own]
        margin = min([rule.bound - settled[rule.aim], *(each for each in margins if each < 0)])
        return Criterion(rule, settled[rule.aim], settled[rule.aim] + margin, margin, case)

    return min(map(of_tank, plant.plant.tank_named), key=lambda each: each.margin)


def not_judged(plant: Case, verdict: Sequence[Criterion]) -> list[Rule]:
    """Of the criteria that concern this plant."""
    concerns = [*rules_of(plant), *([stability_rule(plant)] if turbine_flow(plant) else [])]
    return [rule for rule in concerns if all(each.rule._replace(combined=None) != rule for each in verdict)]


def weakest_of(cases: Sequence[LoadCase]) -> LoadCase | None:
    """The least stable steady state, unless a user's own manoeuvre goes to a worse one."""
    # The steady state comes last, and wins a tie.
    ratios = [
        (found.ratio, case)
        for case in reversed(cases)
        if not isinstance(case.scenario.operation, Strokes) and not case.settled and (found := case.stability)
    ]
    return min(ratios, key=lambda each: each[0])[1] if ratios else None
