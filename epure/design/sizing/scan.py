"""Where one variable passes: a scan, a closer look wherever the margin may turn, and then each limit."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from scipy.optimize import brentq

from epure.design.sizing.outcomes import Judge, Outcome
from epure.design.sizing.variables import Variable

Outcomes = Mapping[float, Outcome]

# In steps of the scan: a range, or a gap in one, is looked for down to this width.
_NARROWEST = 1 / 12
# A scan stops at a margin so many surges below the best; or when a size has passed for so many steps.
_HOPELESS, _AMPLE = 2.0, 3


class Range(NamedTuple):
    """Values that pass. An end that is no limit is only where the scan, or what is possible, ends."""

    low: float
    high: float
    low_is_limit: bool
    high_is_limit: bool

    @property
    def limits(self) -> list[float]:
        return [end for end, is_limit in zip(self[:2], self[2:], strict=True) if is_limit]


def explored(variable: Variable, judge: Judge, known: Outcomes | None = None) -> dict[float, Outcome]:
    """In order, with a neighbour that fails beside each limit."""
    found = dict(sorted((known or {}).items()))
    while True:
        if not (values := [*_outward(variable, found)]):
            found = with_limits(variable, judge, found)
            closer = (*_between_failures(variable, found), *_around_turns(variable, found))
            values = [each for each in closer if each is not None]
        if not (wanted := [*dict.fromkeys(values)]):
            return found
        found = dict(sorted((found | dict(zip(wanted, judge(wanted), strict=True))).items()))


def with_limits(variable: Variable, judge: Judge, known: Outcomes) -> dict[float, Outcome]:
    """Wherever one value passes and the next fails, others are tried until the two are neighbours."""
    found = dict(known)

    def margin(value: float) -> float:
        if value not in found and (value := variable.rounded(value)) not in found:
            (found[value],) = judge([value])
        return max(found[value].margin, -_HOPELESS)

    while gaps := [
        (low, high)
        for low, high in pairwise(sorted(found))
        if found[low].passes != found[high].passes and variable.between(low, high) is not None
    ]:
        for low, high in gaps:
            count, step = len(found), variable.step_at(min(abs(low), abs(high)))
            roughly = (high - low) * variable.roughness / variable.distance(low, high)
            brentq(margin, low, high, xtol=max(step, roughly))
            if len(found) == count and (middle := variable.between(low, high)) is not None:
                margin(middle)
    return dict(sorted(found.items()))


def ranges_in(outcomes: Outcomes) -> list[Range]:
    runs = [list(run) for _, run in groupby(outcomes, key=lambda value: outcomes[value].passes)]
    return [
        Range(run[0], run[-1], run is not runs[0], run is not runs[-1])
        for run in runs
        if outcomes[run[0]].passes
    ]


def first_limit(outcomes: Outcomes) -> float:
    """The lowest. With no limit, the least value that passes; or else that which comes nearest."""
    if not (ranges := ranges_in(outcomes)):
        return max(reversed(list(outcomes)), key=lambda value: outcomes[value].margin)
    first = ranges[0]
    return first.high if first.high_is_limit and not first.low_is_limit else first.low


def _outward(variable: Variable, outcomes: Outcomes) -> Iterator[float]:
    """The next values of the scan each way, until it is hopeless, or the tank is plainly large enough."""
    values = variable.scanned()
    place = min(range(len(values)), key=lambda n: variable.distance(values[n], variable.middle))
    best = max((each.margin for each in outcomes.values()), default=-math.inf)
    for way, side in ((-1, values[place::-1]), (1, values[place:])):
        done = list(takewhile(outcomes.__contains__, side))
        if not variable.asked and done:
            last = [outcomes[each] for each in done[-math.ceil(_AMPLE * variable.closeness) :]]
            is_hopeless = -math.inf < last[-1].margin < min(best, 0.0) - _HOPELESS
            is_hopeless &= all(
                outcomes[each].margin < best for each in outcomes if way * (each - done[-1]) > 0
            )
            is_ample = way > 0 and variable.is_a_size and len(last) >= _AMPLE * variable.closeness
            if is_hopeless or (is_ample and all(each.passes for each in last)):
                continue
        yield from (
            each for each in side[len(done) :][: None if variable.asked else 1] if each not in outcomes
        )


def _between_failures(variable: Variable, outcomes: Outcomes) -> Iterator[float | None]:
    """Where each of two fails what the other meets, a value between may meet both."""
    for (first, before), (last, after) in pairwise(outcomes.items()):
        if before.failing and after.failing and set(before.failing).isdisjoint(after.failing):
            yield variable.between(first, last)


def _around_turns(variable: Variable, outcomes: Outcomes) -> Iterator[float | None]:
    """Beside a value that comes nearer to the other verdict than both its neighbours, and steeply enough.

    If nothing passes, the nearest miss is always looked at closely.
    """
    rows, best = list(outcomes.items()), max(each.margin for each in outcomes.values())
    for (first, before), (value, own), (last, after) in zip(rows, rows[1:], rows[2:], strict=False):
        if not before.passes == own.passes == after.passes or math.isinf(own.margin):
            continue
        gaps = variable.distance(first, value), variable.distance(value, last)
        slopes = [
            (abs(each.margin) - abs(own.margin)) / gap
            for each, gap in zip((before, after), gaps, strict=True)
        ]
        for end, gap, slope in zip((first, last), gaps, slopes[::-1], strict=True):
            may_turn = 1.5 * slope * gap > abs(own.margin) or (own.margin == best < 0 < min(slopes))
            # Values that have closed in on a limit are too near one another to tell a slope.
            if min(slopes) >= 0 and may_turn and gap > _NARROWEST and min(gaps) > _NARROWEST / 3:
                yield variable.between(value, end)
