"""Where one variable passes: a scan, a closer look wherever the margin may turn, and then each limit."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from epure.design.sizing.variables import Variable
from epure.design.sizing.watch import Opinion

Opinions = Mapping[float, Opinion]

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


def explored(
    variable: Variable, known: Opinions, ask: Callable[[Sequence[float]], list[Opinion]]
) -> dict[float, Opinion]:
    """In order, with a neighbour that fails beside each limit. It may `ask` about several values at once."""
    found = dict(sorted(known.items()))
    while True:
        values = [*_outward(variable, found)] or [
            *_toward_limits(variable, found),
            *_around_turns(variable, found),
        ]
        if not (wanted := [each for each in dict.fromkeys(values) if each is not None]):
            return found
        found = dict(sorted((found | dict(zip(wanted, ask(wanted), strict=True))).items()))


def ranges_in(opinions: Opinions) -> list[Range]:
    runs = [list(run) for _, run in groupby(opinions, key=lambda value: opinions[value].passes)]
    return [
        Range(run[0], run[-1], run is not runs[0], run is not runs[-1])
        for run in runs
        if opinions[run[0]].passes
    ]


def first_limit(opinions: Opinions) -> float:
    """The lowest. With no limit, the least value that passes; or else that which comes nearest."""
    if not (ranges := ranges_in(opinions)):
        return max(reversed(list(opinions)), key=lambda value: opinions[value].margin)
    first = ranges[0]
    return first.high if first.high_is_limit and not first.low_is_limit else first.low


def landmarks(variable: Variable, opinions: Opinions) -> list[float]:
    """The values of the scan that lie within a range, and the ends that are no limits.

    The worst history changes along a range, so a quick opinion cannot be trusted there.
    """
    spaced = variable.scanned()[:: math.ceil(variable.closeness)]
    return [
        value
        for each in ranges_in(opinions)
        for value in opinions
        if each.low <= value <= each.high and value in (*spaced, *each[:2]) and value not in each.limits
    ]


def _outward(variable: Variable, opinions: Opinions) -> Iterator[float | None]:
    """The next values of the scan each way, until it is hopeless, or the tank is plainly large enough."""
    values = variable.scanned()
    place = min(range(len(values)), key=lambda n: variable.distance(values[n], variable.middle))
    best = max((each.margin for each in opinions.values()), default=-math.inf)
    for way, side in ((-1, values[place::-1]), (1, values[place:])):
        done = list(takewhile(opinions.__contains__, side))
        if not variable.asked and done:
            last = [opinions[each] for each in done[-math.ceil(_AMPLE * variable.closeness) :]]
            is_hopeless = -math.inf < last[-1].margin < min(best, 0.0) - _HOPELESS
            is_ample = way > 0 and variable.is_a_size and len(last) >= _AMPLE * variable.closeness
            if is_hopeless or (is_ample and all(each.passes for each in last)):
                continue
        yield from (
            each for each in side[len(done) :][: None if variable.asked else 1] if each not in opinions
        )


def _toward_limits(variable: Variable, opinions: Opinions) -> Iterator[float | None]:
    """Where a straight margin would be nothing; and half-way, in case it is far from straight."""
    for (first, before), (last, after) in pairwise(opinions.items()):
        if before.passes != after.passes:
            if math.isfinite(fall := before.margin - after.margin):
                yield variable.between(first, last, before.margin / fall)
            yield variable.between(first, last)
        elif before.failing and after.failing and set(before.failing).isdisjoint(after.failing):
            # Each fails what the other meets, so a value between may meet both.
            yield variable.between(first, last)


def _around_turns(variable: Variable, opinions: Opinions) -> Iterator[float | None]:
    """Beside a value that comes nearer to the other verdict than both its neighbours, and steeply enough.

    If nothing passes, the nearest miss is always looked at closely.
    """
    rows, best = list(opinions.items()), max(each.margin for each in opinions.values())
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
            if min(slopes) >= 0 and gap > _NARROWEST and may_turn:
                yield variable.between(value, end)
