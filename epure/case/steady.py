"""A plant's steady states. They are calculated: only the motion is constructed."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epure.case.plant import Plant

Array = NDArray[np.float64]

_MOST_TRIALS, _NOTHING = 200, 1e-24
# As shares of the greatest loss, and of the greatest flow.
_BALANCED, _SETTLED = 1e-13, 1e-12


class Steady(NamedTuple):
    """The head at every named place, the flow in each link by its number, and those of the turbines."""

    heads: dict[str, float]
    flows: dict[int, float]
    turbine_flows: tuple[float, ...]


def steady_state(plant: Plant, settings: Sequence[float]) -> Steady:
    """Turbines that feel the head take their turn, each with the others held, until none changes."""
    feeling = [n for n, turbines in enumerate(plant.turbines) if turbines.feels_head]
    flows = [0.0 if n in feeling else setting for n, setting in enumerate(settings)]
    for _ in range(_MOST_TRIALS):
        before = list(flows)
        for n in feeling:
            flows[n] = steady_flow(plant, flows, n, settings[n])
        if len(feeling) < 2 or math.dist(before, flows) <= _SETTLED * max(map(abs, flows)):
            break
    return carrying(plant, flows)


def steady_flow(plant: Plant, flows: Sequence[float], number: int, setting: float) -> float:
    """That of one of the turbines at a setting, while the others keep their `flows`."""
    return plant.turbines[number].steady_flow(setting, partial(_available, plant, flows, number))


def _available(plant: Plant, flows: Sequence[float], number: int, flow: float) -> float:
    heads = carrying(plant, [*flows[:number], flow, *flows[number + 1 :]]).heads
    return plant.turbines[number].available(heads)


def carrying(plant: Plant, turbine_flows: Sequence[float]) -> Steady:
    multiples, brooks = {link.number: 1.0 for link in plant.links}, [tank.brook for tank in plant.tanks]
    heads, flows = balanced(plant, turbine_flows, plant.levels, multiples, brooks)
    return Steady(
        {name: float(head) for name, head in heads.items()},
        {number: float(flow) for number, flow in flows.items()},
        tuple(turbine_flows),
    )


def balanced(
    plant: Plant,
    turbine_flows: Sequence[Any],
    levels: Mapping[str, Any],
    multiples: Mapping[int, Any],
    brooks: Sequence[Any],
) -> tuple[dict[str, Any], dict[int, Any]]:
    """Heads and flows, with the reservoirs at these `levels` and each link's loss taken so many times.

    For many steady states at once, every value is an array.
    """
    drawn = {name: 0 * turbine_flows[0] - brook for name, brook in zip(plant.tank_named, brooks, strict=True)}
    for turbines, flow in zip(plant.turbines, turbine_flows, strict=True):
        for end, sense in ((turbines.source, 1), (turbines.target, -1)):
            if end in drawn:
                drawn[end] = drawn[end] + sense * flow
    flows = dict.fromkeys(multiples, 0 * turbine_flows[0] + 0.0)
    for name, flow in drawn.items():
        for link in plant.way_to(plant.link_to[name]):
            flows[link.number] = flows[link.number] + flow
    if plant.second_intakes:
        drops = [levels[way[0].near] - levels[way[-1].far] for way in plant.ways_between_intakes]
        rows = (np.reshape([*each], (len(each), -1)) for each in (flows.values(), multiples.values(), drops))
        shared = _shared_between_intakes(plant, *rows).reshape(-1, *np.shape(turbine_flows[0]))
        flows = dict(zip(flows, shared, strict=True))
    heads = dict(levels)
    for link in plant.links:
        if link.far not in heads:
            heads[link.far] = heads[link.near] - multiples[link.number] * link.tunnel.loss(flows[link.number])
    return heads, flows


def _shared_between_intakes(plant: Plant, flows: Array, multiples: Array, drops: Array) -> Array:
    """Water is passed along the way to each second intake until its losses make up the drop: Newton's rule.

    Each array has a row for each link or way, and a column for each of many states; losses are taken so many
    times. With no loss any share is steady. It starts from, and then keeps, the one that a start from rest
    leaves.
    """
    tunnels, ways = [link.tunnel for link in plant.links], plant.ways_between_intakes
    numbers = [{link.number for link in way} for way in ways]
    on_way = np.array([[link.number in own for link in plant.links] for own in numbers], dtype=float)
    inertias = np.array([[tunnel.inertia] for tunnel in tunnels])
    resistances = multiples * [[tunnel.resistance] for tunnel in tunnels]
    greatest = np.maximum(resistances.max(axis=0), _NOTHING)

    def losses_at(flows: Array) -> Array:
        return np.asarray(multiples * [each.loss(own) for each, own in zip(tunnels, flows, strict=True)])

    def passed_along(slopes: Array, heads: Array) -> Array:
        """The flows that would make up these heads on each way."""
        together = (on_way * slopes.T[:, None]) @ on_way.T
        return np.asarray(on_way.T @ np.linalg.solve(together, heads.T[..., None])[..., 0].T)

    flows = flows - passed_along(inertias, on_way @ (inertias * flows))
    for _ in range(_MOST_TRIALS if resistances.any() else 0):
        losses = losses_at(flows)
        surplus = drops - on_way @ losses
        worst = np.abs(surplus).max(axis=0)
        if (worst <= _BALANCED * np.abs(losses).max(axis=0) + _NOTHING).all():
            break
        # A tunnel with no flow has no slope. It is given that of a flow which would lose the surplus.
        sizes = np.maximum(
            np.abs(flows), np.sqrt((worst + _NOTHING) / np.maximum(resistances, 1e-12 * greatest))
        )
        slopes = 2 * losses_at(sizes) / sizes
        flows = flows + passed_along(
            slopes + (1e-10 * slopes.max(axis=0) + _NOTHING) * inertias / inertias.max(), surplus
        )
    return flows
