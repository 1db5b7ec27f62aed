"""What a sizing has found."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from epure.case import Case
from epure.design.extremes import unit_of
from epure.design.sizing.least_volume import Columns, region
from epure.design.sizing.outcomes import Sizes, Values, study_with
from epure.design.sizing.scan import Outcomes, Range, ranges_in
from epure.design.sizing.variables import Variable
from epure.design.study import Study, with_water_hammer
from epure.tabular import as_html
from epure.wording.units import SI, Units

# A curve has so many points on either side of the answer, which go at least so many steps of the scan.
_POINTS, _STEPS = 3, 1.3


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """The `study` is that at the values `reached`: the answer, or else the nearest miss.

    The `key`, its `value` and its `ranges` are those of the first of the `variables`.
    """

    variables: list[Variable]
    reached: Values
    study: Study
    _case: Case
    _outcomes: Outcomes
    _columns: Columns

    @property
    def variable(self) -> Variable:
        return self.variables[0]

    @property
    def key(self) -> str:
        return self.variable.key

    @property
    def is_of_least_head(self) -> bool:
        return self.variable.is_orifice

    @property
    def value(self) -> float | None:
        """None if none will do."""
        return self.reached[self.key] if self.study.passed else None

    @property
    def values(self) -> dict[str, float | None]:
        return {key: None if self.value is None else value for key, value in self.reached.items()}

    @property
    def passed(self) -> bool:
        return self.study.passed

    @property
    def ranges(self) -> list[Range]:
        return ranges_in(self._outcomes)

    @property
    def scanned(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of each key that was tried."""
        tried = {each.key: (each.low, each.high) for each in self.variables}
        return tried | {self.key: (min(self._outcomes), max(self._outcomes))}

    @property
    def safe(self) -> str | None:
        """Whether values "above" or "below" the answer pass, if it is a limit."""
        for each in self.ranges:
            if self.value == each.low and each.low_is_limit:
                return "above"
            if self.value == each.high and each.high_is_limit:
                return "below"
        return None

    @property
    def volume(self) -> float | None:
        return None if self.value is None else self._outcomes[self.value].volume

    @property
    def obstacles(self) -> list[str]:
        return self.obstacles_in(SI)

    def written_in(self, units: Units) -> str:
        """The values reached."""
        return " and ".join(
            f"{each.key} = {each.written(self.reached[each.key], units)}" for each in self.variables
        )

    def obstacles_in(self, units: Units) -> list[str]:
        at, study = self.written_in(units), self.study.shown_in(units)
        found = [
            f"{each.rule.term} fails by {-each.margin:.3f}"
            f"{'' if each.aim == 'ratio' else f' {unit_of(each.aim, units).symbol}'} at {at}: {each.case}"
            for each in study.criteria
            if not each.passed
        ]
        found += map(str, study.faults)
        if not self.ranges:
            found += self._obstacles_beside()
        return found

    def _obstacles_beside(self) -> Iterator[str]:
        """The next thing to fail, each way from the nearest miss."""
        told = self._outcomes[value := self.reached[self.key]].failing
        for way, word in ((-1, "lower"), (1, "higher")):
            beside = [v for v in self._outcomes if way * (v - value) > 0][::way]
            others = ([name for name in self._outcomes[v].failing if name not in told] for v in beside)
            if names := next(filter(None, others), None):
                yield f"a {word} {self.key} also fails on: {', '.join(names)}"

    @cached_property
    def curve(self) -> dict[float, Study]:
        """By value, around the answer and its limits."""
        variable, middle = self.variable, self.reached[self.key]
        limits = [end for each in self.ranges for end in each.limits]
        values = []
        for way, end in zip((-1, 1), self.scanned[self.key], strict=True):
            far = [1.15 * variable.distance(middle, each) for each in limits if way * (each - middle) > 0]
            reach = (
                max([_STEPS * variable.closeness, *far])
                if self.value is not None
                else variable.distance(middle, end)
            )
            steps = way * min(reach, variable.distance(middle, end)) / _POINTS
            # Among negative values, a step in ratio goes down.
            steps *= 1 if variable.grain or middle > 0 else -1
            values += [variable.moved(middle, n * steps) for n in range(_POINTS + 1)]
        found = {
            value: study_with(self._case, {**self.reached, self.key: value}) for value in sorted({*values})
        }
        return {
            value: with_water_hammer(*studied, settled=False) for value, studied in found.items() if studied
        }

    @cached_property
    def region(self) -> dict[float, list[Range]]:
        """With two variables: by the second's value, the ranges of the first that pass."""
        return region(Sizes(self._case), self.variable, self.variables[1], self._columns)

    def table(self) -> dict[str, list[Any]]:
        envelopes = [each.tanks[self.variable.of].envelope for each in self.curve.values()]
        extremes = {aim: [each[aim] for each in envelopes] for aim in envelopes[0]}
        passed = [
            study.passed and any(each.low <= value <= each.high for each in self.ranges)
            for value, study in self.curve.items()
        ]
        return {"value": list(self.curve), **extremes, "passed": passed}

    def to_dict(self) -> dict[str, Any]:
        """What `epure size --json` prints."""
        keys = "key", "value", "values", "safe", "volume", "passed", "obstacles"
        return {key: getattr(self, key) for key in keys} | {
            "ranges": [each._asdict() for each in self.ranges],
            "scanned": {key: list(ends) for key, ends in self.scanned.items()},
            "study": self.study.to_dict(),
        }

    def __repr__(self) -> str:
        values = ", ".join(f"{key} = {value}" for key, value in self.values.items())
        return f"<Sizing {'passed' if self.passed else 'failed'}: {values}>"

    def _repr_html_(self) -> str:
        return as_html(repr(self).strip("<>"), self.table())
