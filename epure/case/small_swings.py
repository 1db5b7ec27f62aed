"""A plant's small swings about a steady state: its equations, linearised.

They give periods, stability, and how far a swing may yet go. No motion is taken from them.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from epure.case.plant import Plant
from epure.case.steady import Array, Steady

_NUDGE = 1e-5
# Sections are tried in steps of this ratio, and up to so many times larger or smaller.
_STRIDE, _FURTHEST = 1.3, 1e7
_EIGHTHS = np.arange(1, 9) / 8
# A rate of growth below this share of the fastest rate is rounding.
_NEUTRAL = 1e-11


def _incidence(plant: Plant, names: Sequence[str]) -> Array:
    """A row for each name: +1 for a link that leads to it, and −1 for one that leads away."""
    rows = [[(link.far == name) - (link.near == name) for link in plant.links] for name in names]
    return np.array(rows, dtype=float).reshape(len(names), len(plant.links))


def gains_of(plant: Plant, storing: Sequence[str]) -> Array:
    """The flow that each link gains in a second, for a metre of head along each. Only some tanks store."""
    alphas = np.diag([plant.alpha(link.tunnel) for link in plant.links])
    joints = _incidence(plant, [name for name in plant.link_to if name not in storing])
    return alphas - alphas @ joints.T @ np.linalg.solve(joints @ alphas @ joints.T, joints @ alphas)


def alpha_of(plant: Plant, tank: str) -> float:
    """g f / L of the one tunnel that would act on a tank as all do, were there no other tank."""
    (row,) = _incidence(plant, [tank])
    return float(row @ gains_of(plant, [tank]) @ row)


def stiffness(plant: Plant) -> Array:
    """The inflow that each tank loses in a second, for a metre of head in each."""
    tanks = _incidence(plant, list(plant.tank_named))
    return tanks @ gains_of(plant, list(plant.tank_named)) @ tanks.T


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


class Linearised(NamedTuple):
    """The rates of the links' flows and of the tanks' levels, as a matrix for each of many steady states.

    That is the sum of the `accelerations`, and of the `rises`, which go inversely as the tanks' sections.
    Where more flow would give no more power, a state `is_lost` whatever they are.
    """

    accelerations: Array
    rises: Array
    is_lost: Array

    @staticmethod
    def of(
        plant: Plant,
        heads: Mapping[str, Any],
        flows: Mapping[int, Any],
        turbine_flows: Sequence[Any],
        areas: Sequence[Any],
        multiples: Mapping[int, Any],
        brooks: Sequence[Any],
        governing: Sequence[bool] = (),
    ) -> "Linearised":
        """Each value is one for all the states, or an array. Links' losses are taken `multiples` of times.

        Turbines whose head is known keep their power, and the others their flow, unless `governing` says
        which do.
        """
        names, count = list(plant.tank_named), np.size(areas[0])
        greed, is_lost = np.zeros((count, len(names), len(names))), np.zeros(count, dtype=bool)
        governing = governing or [turbines.has_known_head for turbines in plant.turbines]
        for turbines, flow, governs in zip(plant.turbines, turbine_flows, governing, strict=True):
            if governs:
                spare = turbines.available(heads) - 3 * turbines.penstock * flow**2
                is_lost |= (flow > 0) & (spare <= 0)
                # A governor takes this many m³/s more for each metre less.
                more = np.maximum(flow, 0.0) / np.where(spare > 0, spare, np.inf)
                ends = [(name == turbines.source) - (name == turbines.target) for name in names]
                greed += np.multiply.outer(more, np.outer(ends, ends))
        tanks, gains = _incidence(plant, names), gains_of(plant, names)
        greatest = np.abs(turbine_flows).max(axis=0)
        nudge = _NUDGE * np.where(greatest > 0, greatest, 1.0)
        friction = np.zeros((count, len(gains), len(gains) + len(names)))
        for n, (tunnel, number, _, _) in enumerate(plant.links):
            change = tunnel.loss(flows[number] + nudge) - tunnel.loss(flows[number] - nudge)
            friction[:, n, n] = multiples.get(number, 1.0) * change / (2 * nudge)
        # A brook keeps water passing through a throttle, which then damps small swings too.
        throttles = np.zeros_like(greed)
        for n, (tank, brook) in enumerate(zip(plant.tanks, brooks, strict=True)):
            throttles[:, n, n] = 2 * tank.orifice.outflow * brook if tank.orifice else 0.0
        # From the flows and the levels follow the heads under the tanks, and their inflows.
        by_flows = np.hstack([tanks, np.zeros((len(names),) * 2)])
        under = np.hstack([0 * tanks, np.eye(len(names))]) + throttles @ by_flows
        if throttles.any():
            under = np.linalg.solve(np.eye(len(names)) - throttles @ greed, under)
        accelerations = -gains @ (friction + tanks.T @ under)
        rises = (by_flows + greed @ under) / np.reshape(areas, (len(names), count)).T[..., None]
        return Linearised(
            np.hstack([accelerations, 0 * rises]), np.hstack([0 * accelerations, rises]), is_lost
        )

    def only(self, states: Any) -> "Linearised":
        return Linearised(*(each[states] for each in self))

    def growth(self, divisor: float | Array) -> Array:
        """Positive where small swings would grow, were the tanks' sections divided by this."""
        rates = np.linalg.eigvals(self.accelerations + divisor * self.rises)
        return np.where(self.is_lost, np.inf, rates.real.max(axis=1) / np.abs(rates).max(axis=1) - _NEUTRAL)

    def ratio(self) -> float:
        """Of a single state: the number by which the sections could be divided before small swings grow.

        For one tunnel that loses h, and a penstock that loses p, the critical section is Thoma's
        L Q² / (2 g f h (H₀ − h − 3p)).
        """
        near, grows_as_built = 1.0, self.growth(1.0)[0] > 0

        def first_change(divisors: Array) -> tuple[float, float] | None:
            changed = (self.growth(divisors[:, None, None]) > 0) != grows_as_built
            n = int(changed.argmax())
            return (float(divisors[n - 1]) if n else near, float(divisors[n])) if changed.any() else None

        strides = (1 / _STRIDE if grows_as_built else _STRIDE) ** np.arange(1, 9)
        while not (ends := first_change(near * strides)):
            if not 1 / _FURTHEST < (near := near * strides[-1]) < _FURTHEST:
                return 0.0 if grows_as_built else _FURTHEST
        for _ in range(10):
            near, far = ends
            ends = first_change(near + (far - near) * _EIGHTHS) or (far, far)
        return ends[0]


def stability_ratio(
    plant: Plant, steady: Steady, areas: Sequence[float], governing: Sequence[bool] = ()
) -> float:
    return Linearised.of(plant, *steady, areas, {}, [tank.brook for tank in plant.tanks], governing).ratio()
