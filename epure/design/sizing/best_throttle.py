"""The orifice that makes the greatest head least."""

import math

from scipy.optimize import minimize_scalar

from epure.case import with_values
from epure.design import cores
from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.load_cases import load_case
from epure.design.sizing.trying import MOST_LESSONS, Trying
from epure.design.sizing.variables import Variable
from epure.design.sizing.watch import ROUGH, Watch
from epure.design.study import Study
from epure.errors import InputError

# As a share of the head's swing: an answer stands once the whole study adds no more than this.
_SETTLED = 5e-4
# In steps of the scan.
_FINE = 0.015


def best_throttle(trying: Trying, variable: Variable, first: Study) -> tuple[float, Study]:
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
