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

# Along an edge, the tanks' sections are looked up at so many places. The ratio is worked out at fewer: at
# evenly spaced stations, and at so many of the places where a section jumps or is narrowest, or a
# tunnel's flow turns.
_PLACES, _STATIONS, _MOST_NOTABLE = 2001, 11, 12
_JUMP = 1.02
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
    for edge in edges:
        states = np.linspace(*edge, _PLACES)
        areas, flows = _scouted(conditions, steady, states)
        places = {*np.linspace(0, _PLACES - 1, _STATIONS), *(n for row in areas for n in _notable(row))}
        # A tunnel whose flow passes through nothing loses all its damping just there.
        for row in flows:
            before = np.flatnonzero(row[:-1] * row[1:] <= 0 if np.ptp(row) > _TRICKLE * full else [])
            places |= {n + row[n] / (row[n] - row[n + 1] or 1.0) for n in before.tolist()}
        for place in sorted(places):
            level, losses, flow = (edge[0] + (edge[1] - edge[0]) * place / (_PLACES - 1)).round(9).tolist()
            plant = conditions.applied(steady.case.plant, level, losses)
            state, own = carrying(plant, [share * flow for share in steady.shares]), areas[:, round(place)]
            yield stability_ratio(plant, state, own.tolist()), History(steady, level, losses, flow)


def _scouted(conditions: Conditions, steady: Family, states: Array) -> tuple[Array, Array]:
    """What each tank's wells store for each metre of head, and the flow in each link."""
    levels, losses, flows = states.T
    settings = np.outer(steady.shares, flows)
    plants, state = Plants.of(steady.case, conditions, levels, losses).started(settings, conditions)
    areas = [sum(1 / rise for rise in each.rises) for each in plants.read(state, settings).surfaces]
    return np.array(areas), state[: len(plants.plant.links)]


def _notable(areas: Array) -> list[int]:
    """Both sides of each jump, and both ends of each narrowest stretch; the narrowest first."""
    ratios = areas[1:] / areas[:-1]
    changes = np.flatnonzero(np.abs(ratios - 1) > 1e-9)
    jumps = changes[np.maximum(ratios, 1 / ratios)[changes] > _JUMP]
    turns = np.flatnonzero((ratios[changes[:-1]] < 1) & (ratios[changes[1:]] > 1))
    places = np.concatenate(
        [jumps, jumps + 1, changes[turns] + 1, changes[turns + 1], changes[:1], changes[-1:] + 1]
    )
    return sorted({*places.tolist()}, key=areas.__getitem__)[:_MOST_NOTABLE]
