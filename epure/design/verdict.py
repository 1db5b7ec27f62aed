"""The load cases against the rules: the worst for each, and the margin that it leaves."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from epure.case import Case
from epure.design.extremes import Aim, Allowance
from epure.design.load_cases import LoadCase, governing
from epure.design.operations import Steady, Strokes
from epure.design.rules import Rule, bounded_rules, rules_of, stability_rule, without_head
from epure.design.shares import turbine_flow


class Criterion(NamedTuple):
    """`value` is what is reached, `limit` what is required, and `margin` what is left, negative if it fails.

    They are levels in metres; for the spill, m³; for stability, multiples of Thoma's area.

    `elastic_margin` is the least that elastic water leaves: it reaches `elastic` in the `elastic_case`, and
    an `allowance` is kept for what the waves may add. Where it alone fails, or in a penstock, the criterion
    `is_elastic`, and has its figures.
    """

    rule: Rule
    value: float
    limit: float
    margin: float
    case: LoadCase
    elastic: float | None = None
    elastic_margin: float | None = None
    allowance: float | None = None
    is_elastic: bool = False
    elastic_case: LoadCase | None = None

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    @property
    def least_margin(self) -> float:
        return min(self.margin, math.inf if self.elastic_margin is None else self.elastic_margin)

    @property
    def lacks_its_waves(self) -> bool:
        """Whether it is a head or a pressure that elastic water could not judge."""
        return self.rule.feels_waves and self.elastic_margin is None

    @property
    def tunnel(self) -> str | None:
        return self.rule.aim.place if self.aim == "crown" else None

    @property
    def distance(self) -> float | None:
        """Along that tunnel, to the least margin."""
        if not self.tunnel or self.is_elastic:
            return self.elastic_distance
        return self.case.lines[self.tunnel].least.distance

    @property
    def elastic_distance(self) -> float | None:
        """To the least that the allowance leaves."""
        if not (self.tunnel and self.elastic_case):
            return None
        found = self.elastic_case.elastic
        allowed = found.allowances.get(self.rule.aim, Allowance(0.0)).distance
        return found.lines[self.tunnel].least.distance if allowed is None else allowed

    @property
    def worse_instant(self) -> float | None:
        """Of a second manoeuvre, if the allowance is what elastic water reaches with that one instead."""
        if not (self.is_elastic and self.allowance):
            return None
        return self.case.elastic.allowances[self.rule.aim].instant

    @property
    def name(self) -> str:
        return self.rule.name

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
        keys = ["name", "well", "aim", "value", "limit", "margin", "passed", "tank"]
        keys += ["tunnel", "distance", "is_elastic"]
        keys += ["elastic", "elastic_margin", "allowance", "worse_instant"]
        return {key: getattr(self, key) for key in keys} | {"case": self.case.to_dict()}


def criteria(plant: Case, cases: Sequence[LoadCase], elastic: Sequence[LoadCase]) -> Iterator[Criterion]:
    """Some of the cases are also judged with `elastic` water."""
    for rule in bounded_rules(plant):
        if found := _criterion(plant, rule, cases, elastic):
            yield found
    if not without_head(plant) and (weakest := weakest_of(cases)) and (stable := weakest.stability):
        least = plant.study_terms.thoma
        yield Criterion(stability_rule(plant), stable.ratio, least, stable.ratio - least, weakest)


def _criterion(
    plant: Case, rule: Rule, cases: Sequence[LoadCase], elastic: Sequence[LoadCase]
) -> Criterion | None:
    # The rigid column has no penstock.
    rigid = None if rule.well == "penstock" else _worst(plant, rule, cases)
    waves = filter(None, (_judged_elastic(plant, rule, case) for case in elastic))
    if not (worst := min(waves, key=lambda each: each.margin, default=None)):
        return rigid
    fails_alone = not worst.passed and (not rigid or rigid.passed)
    # The worst is not known if a case has stopped, unless it is that very case's vapour.
    if not fails_alone and worst.case.elastic.extremes and not all(case.elastic.extremes for case in elastic):
        return rigid
    found = rigid if rigid and not fails_alone else worst._replace(is_elastic=True)
    return found._replace(
        elastic=worst.value, elastic_margin=worst.margin, allowance=worst.allowance, elastic_case=worst.case
    )


def to_run_elastic(plant: Case, cases: Sequence[LoadCase]) -> list[LoadCase]:
    """Those that govern an extreme or a margin.

    Water hammer may be worst where the surge is not. So where a head or a pressure is judged, the worst case
    of every manoeuvre is run too.
    """
    chosen = [governing(cases, aim) for aim in cases[0].extremes]
    for rule in bounded_rules(plant):
        if rule.well == "penstock":
            # Its pressure starts from the head under the tank.
            group = next(
                group
                for group in plant.plant.turbines
                if group.conduit and group.conduit.key == rule.aim.place
            )
            end = next(end for end in group.ends if end in plant.plant.tank_named)
            rule = rule._replace(aim=Aim(end, "head_min"))
        chosen.append(_worst(plant, rule, cases).case)
        for name in {case.name for case in cases} if rule.feels_waves else ():
            chosen.append(_worst(plant, rule, [case for case in cases if case.name == name]).case)
    return [
        case
        for case in cases
        if case in chosen and not case.fault and not isinstance(case.scenario.operation, Steady)
    ]


def _worst(plant: Case, rule: Rule, cases: Sequence[LoadCase]) -> Criterion:
    if rule.name == "spill":
        # Where nothing spills, the case that comes nearest to it.
        cases = sorted(cases, key=lambda case: -case.extreme(Aim(rule.aim.place, "max")))
    return min(
        (_judged(plant, rule, case, case.extreme(rule.aim)) for case in cases), key=lambda each: each.margin
    )


def _judged(plant: Case, rule: Rule, case: LoadCase, value: float) -> Criterion:
    limit = rule.limit(plant.study_terms.margins if case.instant is None else plant.study_terms.combined)
    return Criterion(rule, value, limit, rule.aim.sense * (limit - value), case)


def _judged_elastic(plant: Case, rule: Rule, case: LoadCase) -> Criterion | None:
    if not case.elastic.extremes:
        parted = rule.name == "crown" and case.elastic.lines.get(rule.aim.place)
        return _judged(plant, rule, case, parted.least.pressure) if parted else None
    aim = rule.aim._replace(name="riser_max") if rule.key == "riser_freeboard" else rule.aim
    allowance = case.elastic.allowances[aim].metres if rule.feels_waves else 0.0
    found = _judged(plant, rule, case, case.elastic.extremes[aim])
    return found._replace(margin=found.margin - allowance, allowance=allowance)


def not_judged(plant: Case, verdict: Sequence[Criterion]) -> list[Rule]:
    """Of the criteria that concern this plant."""
    concerns = [*rules_of(plant), *([stability_rule(plant)] if turbine_flow(plant) else [])]
    return [rule for rule in concerns if all(each.rule != rule for each in verdict)]


def weakest_of(cases: Sequence[LoadCase]) -> LoadCase | None:
    """The least stable steady state, unless a user's own manoeuvre goes to a worse one."""
    # The steady state comes last, and wins a tie.
    ratios = [
        (found.ratio, case)
        for case in reversed(cases)
        if not isinstance(case.scenario.operation, Strokes) and (found := case.stability)
    ]
    return min(ratios, key=lambda each: each[0])[1] if ratios else None
