"""The least stable of all the steady states that a study allows.

The critical section changes smoothly with the level, the losses and the flow, while the tank's own may jump
with the steady head. The states of one head make a slice through the box of those three ranges, and the
worst of a slice is at one of its corners. So it is enough to walk the edges of the box.
"""

from itertools import product

import numpy as np
from msgspec.structs import replace

from epure.case.stability import critical_section
from epure.design.conditions import Conditions
from epure.design.families import Family, History
from epure.design.scout.plants import Plants
from epure.motion import Array

# Along an edge, the tank's section is looked up at so many places, and the critical one worked out at fewer.
_PLACES, _STATIONS = 2001, 11
# Of the full flow. With none at all, there is no power to hold.
_TRICKLE = 0.01


def least_stable(conditions: Conditions, steady: Family) -> History:
    """Of states that are alike, that with the most flow."""
    full, part = steady.starts
    ranges = conditions.levels, conditions.losses, (full, max(part, _TRICKLE * full))
    corners = [np.array(corner) for corner in dict.fromkeys(product(*ranges))]
    edges = [(a, b) for n, a in enumerate(corners) for b in corners[n + 1 :] if (a != b).sum() == 1]
    states = np.vstack([np.linspace(*edge, _PLACES) for edge in edges])
    ratios = _sections(conditions, steady, states) * np.hstack(
        [_inverse_critical(conditions, steady, *edge) for edge in edges]
    )
    level, losses, flow = states[np.argmax(ratios <= ratios.min() * (1 + 1e-6))].tolist()
    return History(steady, level, losses, flow)


def _sections(conditions: Conditions, steady: Family, states: Array) -> Array:
    """What the wells store for each metre of head."""
    levels, losses, flows = states.T
    plants, state = Plants.of(steady.case, conditions, levels, losses).started(flows, conditions)
    return np.asarray(sum(1 / rise for rise in plants.read(state, flows).rises))


def _inverse_critical(conditions: Conditions, steady: Family, start: Array, end: Array) -> Array:
    plant = steady.case.plant
    # The flow in one of two branches may pass through nothing, and its damping with it.
    stations = np.linspace(0, 1, _STATIONS * len(plant.tunnels.branches) ** 2)
    inverses = [
        1 / critical_section(replace(plant, tunnels=conditions.tunnels(level, losses)), flow)
        for level, losses, flow in (start + np.outer(stations, end - start)).tolist()
    ]
    return np.interp(np.linspace(0, 1, _PLACES), stations, inverses)
