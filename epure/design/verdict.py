"""What a tank is judged on: freeboard, cover, the heads under it, its spill, and stability."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from epure.case import Case
from epure.design.extremes import AIMS, head_is_level, weir_of
from epure.design.families import Strokes, turbine_flow
from epure.design.load_cases import LoadCase

# What each criterion cannot be judged without.
NEEDS = {
    "freeboard": "tank.top",
    "cover": "tank.bottom",
    "riser_freeboard": "riser.top",
    "riser_cover": "riser.bottom",
    "head": "study.max_head",
    "min_head": "study.min_head",
    "spill": "study.max_spill",
    "stability": "turbine.tailwater",
}


class Criterion(NamedTuple):
    """`value` is what is reached, `limit` what is required, and `margin` what is left, negative if it fails.

    They are levels in metres; for the spill, m³; for stability, multiples of Thoma's area. `aim` is the
    extreme that is judged.
    """

    name: str
    well: str
    aim: str
    value: float
    limit: float
    margin: float
    case: LoadCase

    @property
    def passed(self) -> bool:
        return self.margin >= 0

    @property
    def key(self) -> str:
        return _key(self.name, self.well)

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"passed": self.passed, "case": self.case.to_dict()}


class _Rule(NamedTuple):
    """An infinite `bound` was not given. A freeboard or a cover is kept from it."""

    name: str
    well: str
    aim: str
    bound: float


def criteria(plant: Case, cases: Sequence[LoadCase]) -> Iterator[Criterion]:
    terms = plant.study_terms

    def judged(rule: _Rule, case: LoadCase) -> Criterion:
        margins = terms.margins if case.instant is None else terms.combined
        sense, value = AIMS[rule.aim], case.extreme(rule.aim)
        limit = rule.bound - sense * margins._asdict().get(rule.name, 0.0)
        return Criterion(rule.name, rule.well, rule.aim, value, limit, sense * (limit - value), case)

    for rule in _rules(plant):
        if math.isfinite(rule.bound):
            # Where nothing spills, the case that comes nearest to it.
            nearest = sorted(cases, key=lambda case: -case.extreme("max")) if rule.name == "spill" else cases
            yield min((judged(rule, case) for case in nearest), key=lambda each: each.margin)
    if (weakest := weakest_of(cases)) and (found := weakest.construction.stability):
        yield Criterion(
            "stability", "tank", "ratio", found.ratio, terms.thoma, found.ratio - terms.thoma, weakest
        )


def not_judged(plant: Case, verdict: Sequence[Criterion]) -> list[str]:
    """Of the criteria that concern this plant."""
    concerns = [_key(rule.name, rule.well) for rule in _rules(plant)]
    concerns += ["stability"] if turbine_flow(plant) else []
    return [key for key in concerns if all(each.key != key for each in verdict)]


def needs(plant: Case, key: str) -> str:
    is_tailrace = plant.plant.turbines.sense < 0
    return "turbine.headwater" if key == "stability" and is_tailrace else NEEDS[key]


def weakest_of(cases: Sequence[LoadCase]) -> LoadCase | None:
    """The least stable steady state, unless a user's own manoeuvre goes to a worse one."""
    # The steady state comes last, and wins a tie.
    ratios = [
        (found.ratio, case)
        for case in reversed(cases)
        if not isinstance(case.history.family, Strokes) and (found := case.construction.stability)
    ]
    return min(ratios, key=lambda each: each[0])[1] if ratios else None


def _key(name: str, well: str) -> str:
    """As in `NEEDS`."""
    return f"riser_{name}" if well == "riser" else name


def _rules(plant: Case) -> Iterator[_Rule]:
    terms, (*risers, tank) = plant.study_terms, (well.water for well in plant.plant.wells)
    # A riser's level is the head under the tank. Beside a tank that is closed, it has nothing to go by.
    top, floor = (math.inf, -math.inf) if plant.plant.air else (tank.top, tank.bottom)
    yield _Rule("freeboard", "tank", "max", tank.top)
    for riser in risers:
        yield _Rule("freeboard", "riser", "head_max", riser.top if math.isfinite(riser.top) else top)
    yield _Rule("cover", "tank", "min", tank.bottom)
    for riser in risers:
        yield _Rule("cover", "riser", "riser_min", riser.bottom if math.isfinite(riser.bottom) else floor)
    yield _Rule("head", "tank", "head_max", math.inf if terms.max_head is None else terms.max_head)
    if terms.min_head is not None:
        yield _Rule("min_head", "tank", "head_min", terms.min_head)
    elif not head_is_level(plant) and (plant.plant.air or not risers):
        yield _Rule("min_head", "tank", "head_min", tank.bottom)
    if weir_of(plant):
        yield _Rule(
            "spill", "tank", "spilled_volume", math.inf if terms.max_spill is None else terms.max_spill
        )
