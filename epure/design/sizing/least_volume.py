"""Two variables at once, such as a tank and its throttle: the pair of least volume that passes.

The one that makes room is scanned at each of several values of the other. Such a scan is a column.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from epure.design import cores
from epure.design.sizing.scan import Opinions, Range, explored, ranges_in
from epure.design.sizing.trying import MOST_LESSONS, Trying
from epure.design.sizing.variables import Variable
from epure.design.sizing.watch import Opinion, Watch
from epure.progress import Progress

Columns = Mapping[float, Opinions]

# In steps of the scan, the columns come so close around the best.
_CLOSEST = 0.02
_TOWARD_TIPS = 4


def least_volume(trying: Trying, room: Variable, other: Variable) -> tuple[float, Opinions, list[float]]:
    """The best value of the `other`; one of `room` that is known to pass there, if any; and every column."""
    coarse = other._replace(closeness=other.closeness / 2).scanned()
    columns = _columns_at(trying.watch, room, other, coarse, trying.stage(2))
    fresh, is_first = set(columns), True
    while True:
        best, *others = sorted(columns, key=lambda value: _rank(columns[value]))
        size = smallest(columns[best])
        # Lessons only make a column worse, so an old one is not drawn again until it seems among the best.
        wanted = [each for each in (best, *others[:1]) if each not in fresh]
        if best in fresh:
            wanted = [] if is_first and columns[best][size].passes else _beside(best, columns, other)
        if wanted:
            columns |= _columns_at(trying.watch, room, other, wanted, trying.stage(0.3))
            fresh |= set(wanted)
            continue
        if not columns[best][size].passes or trying.lessons >= MOST_LESSONS:
            return best, {}, sorted(columns)
        opinion = trying.tested({room.key: size, other.key: best})
        if opinion.passes and not is_first:
            return best, {size: opinion}, sorted(columns)
        fresh, is_first = fresh if opinion.passes else set(), False


def smallest(opinions: Opinions) -> float:
    """The value of least volume that passes; or if none does, that which comes nearest."""
    return min(opinions, key=lambda value: _rank_of(opinions[value]))


def region(watch: Watch, room: Variable, other: Variable, tried: Sequence[float]) -> dict[float, list[Range]]:
    """By the `other`'s value, what passes. Its tips lie between a column that passes and one that fails."""
    found: dict[float, list[Range]] = {}
    values = [*{*other.scanned(), *tried}]
    for _ in range(1 + _TOWARD_TIPS):
        found |= {value: ranges_in(each) for value, each in _columns_at(watch, room, other, values).items()}
        tips = [(a, b) for a, b in pairwise(sorted(found)) if bool(found[a]) != bool(found[b])]
        values = [value for ends in tips if (value := other.between(*ends)) is not None]
    return dict(sorted(found.items()))


def _columns_at(
    watch: Watch, room: Variable, other: Variable, values: Sequence[float], progress: Progress | None = None
) -> dict[float, Opinions]:
    jobs = [(watch, room, {other.key: value}) for value in values]
    return dict(zip(values, cores.shared(_column, jobs, progress), strict=True))


def _column(watch: Watch, room: Variable, others: Mapping[str, float]) -> Opinions:
    def ask(values: Sequence[float]) -> list[Opinion]:
        return [watch.guess({room.key: value, **others}) for value in values]

    return explored(room._replace(closeness=room.closeness / 2), {}, ask)


def _rank(column: Opinions) -> tuple[float, float]:
    return min(map(_rank_of, column.values()))


def _rank_of(opinion: Opinion) -> tuple[float, float]:
    return opinion.volume if opinion.passes else math.inf, -opinion.margin


def _beside(best: float, columns: Columns, other: Variable) -> list[float]:
    """Half-way to its neighbours."""
    values = sorted(columns)
    place = values.index(best)
    beside = [each for each in values[max(place - 1, 0) : place + 2] if other.distance(best, each) > _CLOSEST]
    return [value for each in beside if (value := other.between(best, each)) is not None]
