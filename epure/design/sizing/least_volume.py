"""Two variables at once, such as a tank and its throttle: the pair of least volume that passes.

The one that makes room is scanned at each of several values of the other. Such a scan is a column.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise

from epure.design.sizing.outcomes import Judge, Outcome, Sizes
from epure.design.sizing.scan import Outcomes, Range, explored, ranges_in, with_limits
from epure.design.sizing.variables import Variable

Columns = Mapping[float, Outcomes]

# In steps of the scan: columns come so close around the best, and are first tried so far beyond its limit.
_CLOSEST, _BEYOND = 0.02, 0.5
# The same: how far beside the best they are tried again, with water hammer searched.
_AGAIN = 0.25
# In its longer steps, how closely a limit is found in any column but the last.
_ROUGHLY = 0.008
# A share of a volume.
_AS_MUCH = 0.995
_TOWARD_TIPS = 4


def least_volume(sizes: Sizes, room: Variable, other: Variable) -> tuple[float, float, Columns]:
    """The best value of the `other`, that of `room` with it, and the columns searched for water hammer.

    That search takes long, so the best is first found roughly. Those beside it are only tried again if the
    search then asks for more room.
    """
    # The most promising come first, since the others then need only show that they are no better.
    values = _coarse(other).scanned()
    middles = dict(zip(values, sizes.along(other.key, {room.key: room.middle}, True)(values), strict=True))
    best, *wanted = sorted(middles, key=lambda value: -middles[value].margin)

    def judge(value: float, roughly: bool = False) -> Judge:
        return sizes.along(room.key, {other.key: value}, roughly)

    rough = {best: explored(_coarse(room), judge(best, True), {room.middle: middles[best]})}
    best = _narrowed(rough, wanted, room, other, partial(judge, roughly=True), _CLOSEST)
    columns = {best: explored(room, judge(best))}
    if _least(columns[best])[0] * _AS_MUCH > _least(rough[best])[0]:
        beside = [min(max(other.moved(best, way * _AGAIN), other.low), other.high) for way in (-1, 1)]
        best = _narrowed(columns, [each for each in beside if each != best], room, other, judge, _AGAIN / 2)
        columns[best] = explored(room, judge(best), columns[best])
    return best, _smallest(columns[best]), columns


def _narrowed(
    columns: dict[float, dict[float, Outcome]],
    wanted: list[float],
    room: Variable,
    other: Variable,
    judge: Callable[[float], Judge],
    closest: float,
) -> float:
    """Adds the columns that are `wanted`, and then others ever closer around the best. Returns that."""
    best = next(iter(columns))
    while wanted or (wanted := _beside(best, columns, other, closest)):
        value = wanted.pop(0)
        columns[value] = _rival(columns[best], room, judge(value))
        best = min(columns, key=lambda each: _least(columns[each]))
    return best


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


def _least(column: Outcomes) -> tuple[float, float]:
    return min(map(_rank, column.values()))


def _beside(best: float, columns: Columns, other: Variable, closest: float) -> list[float]:
    """Half-way to its neighbours; or as far again, on a side where it has none."""
    values = sorted(columns)
    place = values.index(best)
    beside = [each for each in values[max(place - 1, 0) : place + 2] if other.distance(best, each) > closest]
    found = [value for each in beside if (value := other.between(best, each)) is not None]
    ends = [(values[0], -_AGAIN, other.low), (values[-1], _AGAIN, other.high)]
    further = (
        min(max(other.moved(best, way), other.low), other.high)
        for last, way, end in ends
        if best == last != end
    )
    return [*found, *(each for each in further if each not in columns)]
