"""The least stable of all the steady states that a study allows.

The critical section changes smoothly with the level, the losses and the flow, while the tank's own may jump
with the steady head. The states of one head make a slice through the box of those three ranges, and the
worst of a slice is at one of its corners. So it is enough to walk the edges of the box. With
several tanks, whose sections jump at different heads, that is only likely.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from epure.case.small_swings import stability_ratio
from epure.case.steady import carrying
from epure.design.conditions import Conditions
from epure.design.families import Family, History
from epure.design.scout.plants import Plants
from epure.motion import Array

# Along an edge, the tanks' sections are looked up at so many places, and the ratio worked out at fewer.
_PLACES, _STATIONS = 2001, 11
# With several tanks, it is also worked out on both sides of so many jumps of section, by this ratio or more.
_MOST_JUMPS, _JUMP = 6, 1.02
# Of the full flow. With none at all, there is no power to hold.
_TRICKLE = 0.01


def least_stable(conditions: Conditions, families: Sequence[Family]) -> History:
    """Of states that are alike, that with the most flow."""
    found = [each for family in families for each in _rated(conditions, family)]
    least = min(ratio for ratio, _ in found)
    return next(history for ratio, history in found if ratio <= least * (1 + 1e-6))


def _rated(conditions: Conditions, steady: Family) -> Iterator[tuple[float, History]]:
    full, part = steady.starts
    ranges = conditions.levels, conditions.losses, (full, max(part, _TRICKLE * full))
    corners = [np.array(corner) for corner in dict.fromkeys(product(*ranges))]
    edges = [(a, b) for n, a in enumerate(corners) for b in corners[n + 1 :] if (a != b).sum() == 1]
    for start, end in edges:
        yield from _along(conditions, steady, start, end)


def _along(conditions: Conditions, steady: Family, start: Array, end: Array) -> list[tuple[float, History]]:
    areas, flows = _scouted(conditions, steady, np.linspace(start, end, _PLACES))

    def rated(place: float) -> tuple[float, History]:
        level, losses, flow = (start + (end - start) * place / (_PLACES - 1)).round(9).tolist()
        plant = conditions.applied(steady.case.plant, level, losses)
        state = carrying(plant, [share * flow for share in steady.shares])
        ratio = stability_ratio(plant, state, areas[:, round(place)].tolist())
        return ratio, History(steady, level, losses, flow)

    places = set(np.linspace(0, _PLACES - 1, _STATIONS).tolist())
    # A tunnel whose flow passes through nothing loses all its damping just there.
    for row in (row for row in flows if np.ptp(row) > _TRICKLE * steady.starts[0]):
        turns = np.flatnonzero(row[:-1] * row[1:] <= 0).tolist()
        places |= {n + row[n] / (row[n] - row[n + 1] or 1.0) for n in turns}
    found = {place: rated(place) for place in sorted(places)}
    stations, ratios = np.array([(place, ratio) for place, (ratio, _) in found.items()]).T
    for row in areas:
        # Between stations, the ratio goes about as this tank's section.
        likely = row * np.interp(np.arange(_PLACES), stations, ratios / row[stations.round().astype(int)])
        places |= {int(likely.argmin()), *(_beside_jumps(row) if len(areas) > 1 else ())}
    return [found.get(place) or rated(place) for place in sorted(places)]


def _scouted(conditions: Conditions, steady: Family, states: Array) -> tuple[Array, Array]:
    """What each tank's wells store for each metre of head, and the flow in each link."""
    levels, losses, flows = states.T
    settings = np.outer(steady.shares, flows)
    plants, state = Plants.of(steady.case, conditions, levels, losses).started(settings, conditions)
    areas = [sum(1 / rise for rise in each.rises) for each in plants.read(state, settings).surfaces]
    return np.array(areas), state[: len(plants.plant.links)]


def _beside_jumps(areas: Array) -> list[int]:
    steps = np.abs(np.diff(np.log(areas)))
    jumps = [n for n in np.argsort(-steps)[:_MOST_JUMPS].tolist() if steps[n] > np.log(_JUMP)]
    return [n + side for n in jumps for side in (0, 1)]
