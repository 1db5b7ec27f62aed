"""Two variables at once, such as a tank and its throttle: the pair of least volume that passes.

The one that makes room is scanned at each of several values of the other. Such a scan is a column.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

from epure.design.sizing.outcomes import Judge, Outcome, Sizes
from epure.design.sizing.scan import Outcomes, Range, explored, ranges_in, with_limits
from epure.design.sizing.variables import Variable

Columns = Mapping[float, Outcomes]

# In steps of the scan: columns come so close around the best, and are first tried so far beyond its limit.
_CLOSEST, _BEYOND = 0.02, 0.5
# In its longer steps, how closely a limit is found in any column but the last.
_ROUGHLY = 0.008
# A share of a volume.
_AS_MUCH = 0.995
_TOWARD_TIPS = 4


def least_volume(sizes: Sizes, room: Variable, other: Variable) -> tuple[float, float, Columns]:
    """The best value of the `other`, that of `room` with it, and every column."""

    def judge(value: float) -> Judge:
        return sizes.along(room.key, {other.key: value})

    # The most promising come first, since the others then need only show that they are no better.
    values = _coarse(other).scanned()
    middles = dict(zip(values, sizes.along(other.key, {room.key: room.middle})(values), strict=True))
    best, *wanted = sorted(middles, key=lambda value: -middles[value].margin)
    columns = {best: explored(_coarse(room), judge(best), {room.middle: middles[best]})}
    while wanted or (wanted := _beside(best, columns, other)):
        value = wanted.pop(0)
        columns[value] = _rival(columns[best], room, judge(value))
        best = min(columns, key=lambda each: min(map(_rank, columns[each].values())))
    columns[best] = explored(room, judge(best), columns[best])
    return best, _smallest(columns[best]), columns


def region(sizes: Sizes, room: Variable, other: Variable, known: Columns) -> dict[float, list[Range]]:
    """By the `other`'s value, what passes. Its tips lie between a column that passes and one that fails."""
    found: dict[float, list[Range]] = {}
    values = [*{*other.scanned(), *known}]
    for _ in range(1 + _TOWARD_TIPS):
        for value in values:
            judge = sizes.along(room.key, {other.key: value})
            found[value] = ranges_in(explored(_coarse(room), judge, known.get(value, {})))
        tips = [(a, b) for a, b in pairwise(sorted(found)) if bool(found[a]) != bool(found[b])]
        values = [middle for ends in tips if (middle := other.between(*ends)) is not None]
    return dict(sorted(found.items()))


def _coarse(variable: Variable) -> Variable:
    return variable._replace(closeness=variable.closeness / 2, roughness=_ROUGHLY)


def _rival(best: Outcomes, room: Variable, judge: Judge) -> dict[float, Outcome]:
    """A column is first tried at the limit of the `best` so far, and a little beyond it.

    It needs no scan if it has its own limit between the two, or if it fails there with no less volume, and
    fails by more beyond.
    """
    size, found = _smallest(best), {}
    for each in ranges_in(best):
        if size in each.limits:
            beyond = min(
                max(room.moved(size, -_BEYOND if size == each.low else _BEYOND), room.low), room.high
            )
            at_limit, further = judge([size, beyond])
            found = {size: at_limit, beyond: further}
            if at_limit.passes and not further.passes:
                return with_limits(_coarse(room), judge, found)
            if further.margin <= at_limit.margin < 0 and at_limit.volume >= _AS_MUCH * best[size].volume:
                return dict(sorted(found.items()))
    return explored(_coarse(room), judge, found)


def _smallest(column: Outcomes) -> float:
    """The value of least volume that passes; or if none does, that which comes nearest."""
    return min(column, key=lambda value: _rank(column[value]))


def _rank(outcome: Outcome) -> tuple[float, float]:
    return outcome.volume if outcome.passes else math.inf, -outcome.margin


def _beside(best: float, columns: Columns, other: Variable) -> list[float]:
    """Half-way to its neighbours."""
    values = sorted(columns)
    place = values.index(best)
    beside = [each for each in values[max(place - 1, 0) : place + 2] if other.distance(best, each) > _CLOSEST]
    return [value for each in beside if (value := other.between(best, each)) is not None]
