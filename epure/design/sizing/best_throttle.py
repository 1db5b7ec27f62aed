"""Of the orifices that pass, that which makes the greatest head least."""

import math

from scipy.optimize import minimize_scalar

from epure.design.sizing.outcomes import Judge
from epure.design.sizing.scan import Outcomes, explored, first_limit
from epure.design.sizing.variables import Variable

# In steps of the scan.
_FINE = 0.015


def best_throttle(variable: Variable, judge: Judge) -> tuple[float, Outcomes]:
    """The value and the scan. If none passes, it is the nearest miss."""
    found = explored(variable, judge)

    def head(value: float) -> float:
        if value not in found:
            (found[value],) = judge([value])
        return found[value].heads.get(variable.of, math.inf)

    # The head grows on either side of its least. If that fails, the best is a limit, which is known.
    best, low, high = min(found, key=head), min(found), max(found)
    if low < best < high:
        minimize_scalar(
            lambda steps: head(min(max(variable.moved(best, steps), low), high)),
            bounds=(-1, 1),
            options={"xatol": _FINE},
        )
    found = explored(variable, judge, found)
    passing = [value for value, outcome in found.items() if outcome.passes]
    return min(passing, key=head) if passing else first_limit(found), found
