"""What a tank is judged on: freeboard, cover, the heads under it, its spill, and stability."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from epure.case import Case
from epure.case.parts.tanks import Tank
from epure.case.study_terms import limit_for
from epure.design.extremes import Aim
from epure.design.families import Strokes
from epure.design.load_cases import LoadCase
from epure.design.shares import turbine_flow
from epure.wording.cautions import Caution, term


class Rule(NamedTuple):
    """An infinite `bound` was not given: it `needs` a key. A freeboard or a cover is kept from it.

    The tank `is_named` where there are several.
    """

    name: str
    well: str
    aim: Aim
    bound: float
    needs: str
    is_named: bool

    @property
    def key(self) -> str:
        return f"riser_{self.name}" if self.well == "riser" else self.name

    @property
    def term(self) -> str:
        """To be said in either language."""
        return (
            Caution("term--well_of", well=term(self.key), tank=self.aim.tank)
            if self.is_named
            else term(self.key)
        )


class Criterion(NamedTuple):
    """`value` is what is reached, `limit` what is required, and `margin` what is left, negative if it fails.

    They are levels in metres; for the spill, m³; for stability, multiples of Thoma's area.
    """

    rule: Rule
    value: float
    limit: float
    margin: float
    case: LoadCase

    @property
    def passed(self) -> bool:
        return self.margin >= 0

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
        return self.rule.aim.tank

    @property
    def key(self) -> str:
        return self.rule.key

    def to_dict(self) -> dict[str, Any]:
        keys = "name", "well", "aim", "value", "limit", "margin", "passed", "tank"
        return {key: getattr(self, key) for key in keys} | {"case": self.case.to_dict()}


def criteria(plant: Case, cases: Sequence[LoadCase]) -> Iterator[Criterion]:
    terms = plant.study_terms

    def judged(rule: Rule, case: LoadCase) -> Criterion:
        margins = terms.margins if case.instant is None else terms.combined
        sense, value = rule.aim.sense, case.extreme(rule.aim)
        limit = rule.bound - sense * margins._asdict().get(rule.name, 0.0)
        return Criterion(rule, value, limit, sense * (limit - value), case)

    for rule in _rules(plant):
        if math.isfinite(rule.bound):
            # Where nothing spills, the case that comes nearest to it.
            highest = Aim(rule.aim.tank, "max")
            nearest = (
                sorted(cases, key=lambda case: -case.extreme(highest)) if rule.name == "spill" else cases
            )
            yield min((judged(rule, case) for case in nearest), key=lambda each: each.margin)
    if (weakest := weakest_of(cases)) and (found := weakest.construction.stability):
        yield Criterion(_stability(plant), found.ratio, terms.thoma, found.ratio - terms.thoma, weakest)


def not_judged(plant: Case, verdict: Sequence[Criterion]) -> list[Rule]:
    """Of the criteria that concern this plant."""
    concerns = [*_rules(plant), *([_stability(plant)] if turbine_flow(plant) else [])]
    return [rule for rule in concerns if all(each.rule != rule for each in verdict)]


def weakest_of(cases: Sequence[LoadCase]) -> LoadCase | None:
    """The least stable steady state, unless a user's own manoeuvre goes to a worse one."""
    # The steady state comes last, and wins a tie.
    ratios = [
        (found.ratio, case)
        for case in reversed(cases)
        if not isinstance(case.history.family, Strokes) and (found := case.construction.stability)
    ]
    return min(ratios, key=lambda each: each[0])[1] if ratios else None


def _stability(plant: Case) -> Rule:
    turbines = plant.plant.turbines[0]
    keys = ("to", "from") if plant.is_typed_as_network else ("tailwater", "headwater")
    needs = f"{turbines.key}.{keys[0] if turbines.source in plant.plant.tank_named else keys[1]}"
    return Rule(
        "stability", "tank", Aim(plant.site.tank.name, "ratio"), plant.study_terms.thoma, needs, False
    )


def _rules(plant: Case) -> Iterator[Rule]:
    for tank in plant.plant.tanks:
        for name, well, aim, bound, needs in _limits(plant, tank):
            yield Rule(name, well, Aim(tank.name, aim), bound, needs, len(plant.plant.tanks) > 1)


def _limits(plant: Case, tank: Tank) -> Iterator[tuple[str, str, str, float, str]]:
    terms, well, riser = plant.study_terms, tank.well.water, tank.riser
    # A riser's level is the head under the tank. Beside a tank that is closed, it has nothing to go by.
    top, floor = (math.inf, -math.inf) if tank.air else (well.top, well.bottom)
    yield "freeboard", "tank", "max", well.top, f"{well.key}.top"
    if riser:
        yield (
            "freeboard",
            "riser",
            "head_max",
            riser.top if math.isfinite(riser.top) else top,
            f"{riser.key}.top",
        )
    yield "cover", "tank", "min", well.bottom, f"{well.key}.bottom"
    if riser:
        bottom = riser.bottom if math.isfinite(riser.bottom) else floor
        yield "cover", "riser", "riser_min", bottom, f"{riser.key}.bottom"
    yield "head", "tank", "head_max", limit_for(tank.name, terms.max_head, math.inf), "study.max_head"
    if math.isfinite(least := limit_for(tank.name, terms.min_head, -math.inf)):
        yield "min_head", "tank", "head_min", least, "study.min_head"
    elif not tank.head_is_level and (tank.air or not riser):
        yield "min_head", "tank", "head_min", well.bottom, "study.min_head"
    if tank.weir:
        yield (
            "spill",
            "tank",
            "spilled_volume",
            limit_for(tank.name, terms.max_spill, math.inf),
            "study.max_spill",
        )
