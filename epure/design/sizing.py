"""The smallest tank that passes, or the throttle that makes the greatest head least.

Values are tried on the few histories that govern. The answer is then put to the whole study, and the search
goes on with any other history that turns out to be worse there.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from epure.case import Case, CaseLike, with_values
from epure.case.editing import listed
from epure.case.keys import spelt
from epure.case.parts.tanks import Tank
from epure.conduits.sections import circle_area, circle_diameter
from epure.design.families import History, Steady
from epure.design.progress import Progress
from epure.design.study import Study, usable
from epure.design.trials import tried, tried_again
from epure.design.verdict import Criterion
from epure.errors import InputError, suggestion
from epure.tabular import as_html
from epure.wording.units import Unit, Units

# In the logarithm of the area: a first stride, how far the search goes each way, and how finely.
_STRIDE, _REACH, _FINE = 0.35, math.log(200), 0.003
_MOST_ROUNDS, _PLOTTED = 8, np.linspace(-0.6, 0.6, 7).tolist()
# With several tanks, sizes are also scanned at this spacing, over so many steps below the answer.
_SCAN, _SCANNED = 0.1, 21
# As a share of the head's swing: a throttle's answer stands once the whole study adds no more than this.
_SETTLED = 2e-4
_UNITS = {"stability": "", "spill": " m³"}


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """`value` is None if no size will do; `study` is then that of the largest tried. `obstacles` say why."""

    key: str
    value: float | None
    study: Study
    obstacles: list[str]
    _trying: "_Trying"

    @property
    def tank(self) -> str:
        """The name of the one that is sized, or whose throttle is."""
        return self._trying.tank.name

    @property
    def is_of_throttle(self) -> bool:
        return self._trying.is_of_throttle

    @property
    def passed(self) -> bool:
        return self.value is not None and self.study.passed

    def unit(self, units: Units) -> Unit:
        return units.length if self.key.endswith("diameter") else units.area

    @cached_property
    def curve(self) -> dict[float, Study]:
        """By value, around the answer: studies that list only the cases that govern."""
        trying, found = self._trying, {}
        middle = trying.reach_of(self.value) if self.value else 0.0
        for x in _PLOTTED if self.value else np.linspace(0, _REACH, 7).tolist():
            found[trying.value_at(middle + x)] = trying.searched_at(middle + x, usual=False)
        return found

    def table(self) -> dict[str, list[Any]]:
        studies = self.curve.values()
        envelopes = [each.tanks[self.tank].envelope for each in studies]
        extremes = {aim: [each[aim] for each in envelopes] for aim in envelopes[0]}
        return {"value": list(self.curve), **extremes, "passed": [each.passed for each in studies]}

    def to_dict(self) -> dict[str, Any]:
        """What `epure size --json` prints."""
        study = self.study.to_dict()
        return study | {
            "key": self.key,
            "value": self.value,
            "passed": self.passed,
            "obstacles": self.obstacles,
            "study": study,
        }

    def __repr__(self) -> str:
        return f"<Sizing {'passed' if self.passed else 'failed'}: {self.key} = {self.value}>"

    def _repr_html_(self) -> str:
        return as_html(repr(self).strip("<>"), self.table())


class _Trying:
    """Studies of one plant at several sizes, each given by the logarithm of its area over that as typed."""

    def __init__(self, case: Case, key: str, progress: Progress | None) -> None:
        self._case, self._key, self.progress = case, key, progress
        self._power = 0.5 if key.endswith("diameter") else 1.0
        self.tank, self.is_of_throttle = _keys_to_vary(case)[key]
        self._typed = _typed_size(case, key, self.tank, self.is_of_throttle)
        self._watched: list[History] = []
        self._done: dict[float, Study] = {}
        self._failed: set[float] = set()

    def value_at(self, reach: float) -> float:
        return float(f"{self._typed * math.exp(self._power * reach):.4g}")

    def reach_of(self, value: float) -> float:
        return math.log(value / self._typed) / self._power

    def searched_at(self, reach: float, usual: bool = True) -> Study:
        case = with_values(self._case, {self._key: self.value_at(reach)})
        return Study(case, *tried(case, self.progress, usual), case)

    def study_at(self, reach: float) -> Study:
        """Of the histories that are watched, so it may be too kind."""
        if (value := self.value_at(reach)) not in self._done:
            case = with_values(self._case, {self._key: value})
            self._done[value] = Study(case, *tried_again(case, self._watched), case)
        return self._done[value]

    def may_pass(self, reach: float) -> bool:
        """A failure stands, whatever histories are watched later."""
        if reach not in self._failed and not self.study_at(reach).passed:
            self._failed.add(reach)
        return reach not in self._failed

    def learn(self, study: Study) -> None:
        """Takes up the histories that decide the matter in this study."""
        deciding = [study.tanks[self.tank.name].governing["head_max"]]
        if not self.is_of_throttle:
            moving = [each for each in study.verdict if not isinstance(each.case.history.family, Steady)]
            by_margin = sorted(moving, key=lambda each: _share(study, each))
            deciding = [each.case for each in by_margin if each is by_margin[0] or not each.passed]
            deciding = [*deciding, *[case for case in study.cases if case.fault][:1]] or study.cases[:1]
        self._watched = list(dict.fromkeys([*self._watched, *(case.history for case in deciding)]))
        self._done = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"progress": None, "_done": {}}


def size(case: CaseLike, vary: str, *, progress: Progress | None = None) -> Sizing:
    """`vary` is "tank.diameter" or "tank.area"; or the same of the "throttle", its inflow or its outflow.

    In a network it is such as "tank[2].area" or "tank[2].throttle.area".
    """
    key, case = spelt(vary), usable(case)
    if key not in (keys := _keys_to_vary(case)):
        raise InputError(f"cannot vary '{vary[:60]}'; {suggestion(key, keys)}")
    trying = _Trying(case, key, progress)
    study, reach, is_found = trying.searched_at(0.0, usual=False), 0.0, False
    is_tank = not trying.is_of_throttle
    if is_tank and not study.verdict:
        limits = ", ".join(rule.needs for rule in study.unjudged)
        raise InputError(f"nothing limits the tank's size; give one of {limits}")
    smallest = _lowest_threshold if len(case.plant.tanks) > 1 else _threshold
    for _ in range(_MOST_ROUNDS):
        trying.learn(study)
        reach, is_found = (smallest if is_tank else _best)(trying, reach)
        study = trying.searched_at(reach)
        if _stands(study, trying.study_at(reach), trying):
            break
    value, trying.progress = trying.value_at(reach), None
    even = f" even at {key} = {value:g}" if is_tank else ""
    obstacles = [
        f"{each.rule.term if each.rule.is_named else each.name} fails by"
        f" {-each.margin:.3f}{_UNITS.get(each.name, ' m')}{even}: {each.case}"
        for each in study.verdict
        if not each.passed
    ]
    obstacles += map(str, study.faults)
    if not is_found and study.passed and is_tank:
        raise InputError(
            f"the tank still passes at {key} = {value:g}, so nothing in the study limits its size;"
            " if something should, check its top, its bottom and [study]"
        )
    if not is_found and not is_tank:
        obstacles.append(f"the head has no least value: it still falls, or stays, at {key} = {value:g}")
    return Sizing(
        key, value if is_found and (study.passed or not is_tank) else None, study, obstacles, trying
    )


def _stands(whole: Study, watched: Study, trying: _Trying) -> bool:
    """Whether the whole study bears out what the histories that are watched have shown."""
    if not trying.is_of_throttle:
        return whole.passed or not watched.passed or bool(whole.refusals)
    found, known = (each.tanks[trying.tank.name].envelope for each in (whole, watched))
    return found["head_max"] - known["head_max"] < _SETTLED * (found["head_max"] - found["head_min"])


def _lowest_threshold(trying: _Trying, start: float) -> tuple[float, bool]:
    """Tanks of one period resonate, so sizes may pass below some that fail."""
    reach, is_found = _threshold(trying, start)
    lower = math.inf
    while True:
        last = math.ceil(reach / _SCAN)
        first = last - _SCANNED if is_found else -_SCANNED
        scanned = (step * _SCAN for step in range(first, last))
        passing = next((each for each in scanned if each < lower and trying.may_pass(each)), None)
        if passing is None:
            return reach, is_found
        lower = passing
        reach, is_found = _threshold(trying, lower)


def _threshold(trying: _Trying, start: float) -> tuple[float, bool]:
    """The nearest size at which failing turns to passing."""

    def margin(reach: float) -> float:
        study = trying.study_at(reach)
        least = min((_share(study, each) for each in study.verdict), default=-1.0)
        return least if study.passed or least < 0 else -1.0

    near, stride = start, math.copysign(_STRIDE, -margin(start))
    while margin(far := max(-_REACH, min(_REACH, near + stride))) * stride < 0:
        if abs(far) == _REACH:
            return far, False
        near, stride = far, 1.6 * stride
    reach = float(brentq(margin, near, far, xtol=_FINE / 2)) + _FINE
    while margin(reach) < 0:
        reach += _FINE / 2
    return reach, True


def _best(trying: _Trying, start: float) -> tuple[float, bool]:
    def head(reach: float) -> float:
        return trying.study_at(reach).tanks[trying.tank.name].envelope["head_max"]

    stride = _STRIDE if head(start + _STRIDE) < head(start) else -_STRIDE
    behind, middle = start - stride, start
    while head(ahead := middle + stride) < head(middle):
        if abs(ahead) > _REACH:
            return ahead, False
        behind, middle, stride = middle, ahead, 1.6 * stride
    bounds = min(behind, ahead), max(behind, ahead)
    return float(minimize_scalar(head, bounds=bounds, options={"xatol": 2 * _FINE}).x), True


def _share(study: Study, criterion: Criterion) -> float:
    """A margin in a measure that is alike for all criteria."""
    if criterion.name == "stability":
        return criterion.margin / (2 * max(study.case.study_terms.thoma, 1.0))
    own = study.tanks[criterion.tank]
    swing = max(each.construction.tanks[criterion.tank].swing for each in study.cases) or 1.0
    if criterion.name == "spill" and (weir := own.tank.weir):
        # No spill is the same figure for every tank that is large enough; the height below the crest is not.
        dry = max(weir.level - own.envelope["max"], 0.0)
        return (dry + criterion.least_margin / own.tank.well.area(weir.level)) / swing
    return criterion.least_margin / swing


def _keys_to_vary(case: Case) -> dict[str, tuple[Tank, bool]]:
    """Each with its tank, and whether it is the throttle's."""
    keys: dict[str, tuple[Tank, bool]] = {}
    for tank in case.plant.tanks:
        throttle = f"{tank.well.key}.throttle" if case.is_typed_as_network else "throttle"
        for table in (tank.well.key, throttle, f"{throttle}.inflow", f"{throttle}.outflow"):
            keys |= {f"{table}.{size}": (tank, table != tank.well.key) for size in ("diameter", "area")}
    return keys


def _typed_size(case: Case, key: str, tank: Tank, is_of_throttle: bool) -> float:
    table, _, size = key.rpartition(".")
    if not {path for path, _ in listed(case.keys)} & {f"{table}.area", f"{table}.diameter"}:
        how = (
            "with its discharge_coefficient or loss_coefficient"
            if is_of_throttle
            else "not a table of sections"
        )
        raise InputError(f"to vary {key}, give {table}.area or {table}.diameter to start from, {how}")
    given = tank.well.water.given
    if is_of_throttle:
        if not tank.throttle:
            raise InputError(f"to vary {key}, give the throttle a loss")
        given = tank.throttle.given[-1 if table.endswith("outflow") else 0]
    if size in given:
        return given[size]
    return circle_diameter(given["area"]) if size == "diameter" else circle_area(given["diameter"])
