"""What a tank is judged on: freeboard, cover, the head under it, and stability."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from epure.case import Case
from epure.design.load_cases import LoadCase
from epure.design.search import AIMS


class Criterion(NamedTuple):
    """`value` is what is reached, `limit` what is allowed, and `margin` what is left, negative if it fails.

    They are levels in metres; for stability, multiples of Thoma's area. `aim` is the extreme that is judged.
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

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"passed": self.passed, "case": self.case.to_dict()}


def governing(cases: Sequence[LoadCase], aim: str) -> LoadCase:
    values = [AIMS[aim] * case.extreme(aim) for case in cases]
    return cases[values.index(max(values))]


def least_stable(cases: Sequence[LoadCase]) -> LoadCase | None:
    ratios = [found.ratio if (found := case.construction.stability) else math.inf for case in cases]
    return cases[ratios.index(min(ratios))] if math.isfinite(min(ratios)) else None


def criteria(plant: Case, cases: Sequence[LoadCase]) -> Iterator[Criterion]:
    brief = plant.brief

    def judged(name: str, well: str, aim: str, limit: float) -> Iterator[Criterion]:
        if math.isfinite(limit):
            case = governing(cases, aim)
            value = case.extreme(aim)
            yield Criterion(name, well, aim, value, limit, AIMS[aim] * (limit - value), case)

    # A riser's level is the head under the tank.
    wells = list(zip(plant.plant.wells[::-1], (("max", "min"), ("head_max", "riser_min")), strict=False))
    for well, (highest, _) in wells:
        yield from judged("freeboard", well.name, highest, well.water.top - brief.freeboard)
    for well, (_, lowest) in wells:
        yield from judged("cover", well.name, lowest, well.water.bottom + brief.cover)
    yield from judged("head", "tank", "head_max", math.inf if brief.max_head is None else brief.max_head)
    if (weakest := least_stable(cases)) and (found := weakest.construction.stability):
        yield Criterion(
            "stability", "tank", "ratio", found.ratio, brief.thoma, found.ratio - brief.thoma, weakest
        )
