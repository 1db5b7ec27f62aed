"""A plant's small swings about a steady state: its equations, linearised.

They give periods, stability, and how far a swing may yet go. No motion is taken from them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epure.case.plant import Plant
from epure.case.steady import Array, Steady

_NUDGE = 1e-5
# Sections are tried in steps of this ratio, and up to so many times larger or smaller.
_STRIDE, _FURTHEST = 1.3, 1e7
# A rate of growth below this share of the fastest rate is rounding.
_NEUTRAL = 1e-11


def _incidence(plant: Plant, names: Sequence[str]) -> Array:
    """A row for each name: +1 for a link that leads to it, and −1 for one that leads away."""
    rows = [[(link.far == name) - (link.near == name) for link in plant.links] for name in names]
    return np.array(rows, dtype=float).reshape(len(names), len(plant.links))


def _gains(plant: Plant, storing: Sequence[str]) -> Array:
    """The flow that each link gains in a second, for a metre of head along each. Only some tanks store."""
    alphas = np.diag([plant.alpha(link.tunnel) for link in plant.links])
    joints = _incidence(plant, [name for name in plant.link_to if name not in storing])
    return alphas - alphas @ joints.T @ np.linalg.solve(joints @ alphas @ joints.T, joints @ alphas)


def alpha_of(plant: Plant, tank: str) -> float:
    """g f / L of the one tunnel that would act on a tank as all do, were there no other tank."""
    (row,) = _incidence(plant, [tank])
    return float(row @ _gains(plant, [tank]) @ row)


def stiffness(plant: Plant) -> Array:
    """The inflow that each tank loses in a second, for a metre of head in each."""
    tanks = _incidence(plant, list(plant.tank_named))
    return tanks @ _gains(plant, list(plant.tank_named)) @ tanks.T


class Modes(NamedTuple):
    """Of frictionless swings. `shapes` has a column for each frequency, and a row for each tank's volume."""

    frequencies: Array
    shapes: Array

    @staticmethod
    def of(plant: Plant, areas: Sequence[float]) -> "Modes":
        roots = np.sqrt(areas)
        squares, vectors = np.linalg.eigh(stiffness(plant) / np.outer(roots, roots))
        return Modes(np.sqrt(np.maximum(squares, 1e-30)), roots[:, None] * vectors)

    @property
    def periods(self) -> list[float]:
        """The longest first."""
        return [2 * math.pi / each for each in self.frequencies.tolist()]

    def reach(self, volumes: Array, inflows: Array) -> Array:
        """The most that each tank could hold beyond its rest, if all the modes came to a head together.

        Each array has a row for each tank, and a column for each state.
        """
        now, rate = (np.linalg.solve(self.shapes, each) for each in (volumes, inflows))
        return np.asarray(np.abs(self.shapes) @ np.hypot(now, rate / self.frequencies[:, None]))


def stability_ratio(
    plant: Plant, steady: Steady, areas: Sequence[float], governing: Sequence[bool] = ()
) -> float:
    """The number by which all the tanks' `areas` could be divided before small swings grow.

    Turbines whose head is known keep their power, and the others their flow, unless `governing` says which
    do. For one tunnel that loses h, and a penstock that loses p, the critical section is Thoma's
    L Q² / (2 g f h (H₀ − h − 3p)).
    """
    names, greed = list(plant.tank_named), np.zeros((len(plant.tanks),) * 2)
    governing = governing or [turbines.has_known_head for turbines in plant.turbines]
    for turbines, flow, governs in zip(plant.turbines, steady.turbine_flows, governing, strict=True):
        if governs and flow > 0:
            # A governor takes this many m³/s more for each metre less.
            if (spare := turbines.available(steady.heads) - 3 * turbines.penstock * flow**2) <= 0:
                return 0.0
            ends = [(name == turbines.source) - (name == turbines.target) for name in names]
            greed += flow / spare * np.outer(ends, ends)
    nudge = _NUDGE * (max(map(abs, steady.turbine_flows)) or 1.0)
    slopes = np.array(
        [
            (link.tunnel.loss(flow + nudge) - link.tunnel.loss(flow - nudge)) / (2 * nudge)
            for link, flow in zip(plant.links, steady.flows.values(), strict=True)
        ]
    )
    tanks, gains = _incidence(plant, names), _gains(plant, names)
    # A brook keeps water passing through a throttle, which then damps small swings too.
    throttles = [
        2 * tank.steady_rise / tank.brook if tank.brook and tank.orifice else 0.0 for tank in plant.tanks
    ]
    # The state is the links' flows and the tanks' levels. From it follow the tanks' heads, and their inflows.
    by_flows, by_levels = np.hstack([tanks, 0 * greed]), np.hstack([0 * tanks, np.eye(len(names))])
    heads = np.linalg.solve(
        np.eye(len(names)) - np.diag(throttles) @ greed, by_levels + np.diag(throttles) @ by_flows
    )
    accelerations = -gains @ (np.hstack([np.diag(slopes), 0 * tanks.T]) + tanks.T @ heads)
    rises = (by_flows + greed @ heads) / np.array(areas)[:, None]

    def grows(divisor: float) -> bool:
        rates = np.linalg.eigvals(np.vstack([accelerations, divisor * rises]))
        return bool(rates.real.max() > _NEUTRAL * np.abs(rates).max())

    near, grows_as_built = 1.0, grows(1.0)
    stride = 1 / _STRIDE if grows_as_built else _STRIDE
    while grows(far := near * stride) == grows_as_built:
        if not 1 / _FURTHEST < (near := far) < _FURTHEST:
            return 0.0 if grows_as_built else _FURTHEST
    for _ in range(30):
        middle = math.sqrt(near * far)
        near, far = (middle, far) if grows(middle) == grows_as_built else (near, middle)
    return near
