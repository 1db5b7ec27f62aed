"""Of the orifices that pass, that which makes the greatest head least."""

import math
from functools import cache

from scipy.optimize import minimize_scalar

from epure.case import with_values
from epure.design import cores
from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.load_cases import load_case
from epure.design.sizing.scan import Opinions, first_limit
from epure.design.sizing.trying import MOST_LESSONS, Trying
from epure.design.sizing.variables import Variable
from epure.design.sizing.watch import ROUGH, Watch
from epure.design.study import Study
from epure.errors import InputError

# As a share of the head's swing: an answer stands once the whole study adds no more than this.
_SETTLED = 5e-4
# In steps of the scan.
_FINE = 0.015


def best_throttle(trying: Trying, variable: Variable, first: Study) -> tuple[Opinions, float, Study]:
    """The scan, the value, and the whole study there. If none passes, it is the nearest miss."""
    best, study = _best_of_all(trying, variable, first)
    trying.watch = trying.watch.taught_by(study)
    opinions = trying.scan(variable, {}, {best: trying.watch.opinion_of(study)})
    if study.passed:
        return opinions, best, study

    def choose(opinions: Opinions) -> float:
        """The head grows on either side of the best, so the nearest that passes on one side wins."""
        passing = [value for value, opinion in opinions.items() if opinion.passes]
        nearest = [value for value in passing if value < best][-1:] + [v for v in passing if v > best][:1]
        return min(nearest, key=head_at) if nearest else first_limit(opinions)

    @cache
    def head_at(value: float) -> float:
        return trying.whole({variable.key: value}).tanks[variable.of].envelope["head_max"]

    return trying.limit(variable, {}, choose, opinions)


def _best_of_all(trying: Trying, variable: Variable, first: Study) -> tuple[float, Study]:
    """With the whole study there. It is an end of the variable's range if the head has no least value."""
    watch, study = trying.watch._replace(sightings=()), first
    for _ in range(MOST_LESSONS):
        watch = watch.watching(study, [study.tanks[variable.of].governing["head_max"]])
        value = _least_head(trying, watch, variable)
        study = trying.whole({variable.key: value})
        found = study.tanks[variable.of].envelope
        if found["head_max"] - _head(watch, variable, value) < _SETTLED * (
            found["head_max"] - found["head_min"]
        ):
            break
    return value, study


def _least_head(trying: Trying, watch: Watch, variable: Variable) -> float:
    values = variable.scanned()
    heads = cores.shared(_head, [(watch, variable, each, ROUGH) for each in values], trying.stage())
    if (best := values[heads.index(min(heads))]) in (variable.low, variable.high):
        return best
    found = minimize_scalar(
        lambda steps: _head(watch, variable, variable.moved(best, steps)),
        bounds=(-1, 1),
        options={"xatol": _FINE},
    )
    return min(max(variable.moved(best, float(found.x)), variable.low), variable.high)


def _head(watch: Watch, variable: Variable, value: float, slack: float | None = None) -> float:
    conditions = Conditions(with_values(watch.case, {variable.key: value}))
    try:
        lines = [load_case(conditions, history, slack=slack) for history in watch.histories(conditions)]
    except InputError:
        return math.inf
    return max(line.extreme(Aim(variable.of, "head_max")) for line in lines)
