"""The adversary's own rigid column, for one tank. It shares nothing with the solver."""

import math
from bisect import bisect_right

import numpy as np


class Walls:
    """A well's level, for the volume that it has gained since it stood at a `level`."""

    def __init__(self, well, level):
        self.levels = [well.levels[0], *well.corners, well.levels[-1]]
        self.gains = [well.volume(z) - well.volume(level) for z in self.levels]

    def __call__(self, gained):
        levels, gains = self.levels, self.gains
        n = bisect_right(gains, gained, 1, len(gains) - 1)
        return levels[n - 1] + (levels[n] - levels[n - 1]) * (gained - gains[n - 1]) / (
            gains[n] - gains[n - 1]
        )


class OneTank:
    """The state is the flow in each tunnel, the volume gained by each well, and the volume spilled."""

    def __init__(self, case, flow, surge):
        plant, site = case.plant, case.site
        self.tank, self.offtake, self.tunnels, self.surge = site.tank, site.offtake, plant.tunnels, surge
        air, head = site.tank.air, site.start_head
        starts = [head] * (len(site.tank.wells) - 1) + [air.level if air else head]
        self.walls = [Walls(well.water, z) for well, z in zip(site.tank.wells, starts, strict=True)]
        self.pressure = air and head - air.level + air.atmosphere

        def leading_to(name):
            return [(each.target == name) - (each.source == name) for each in plant.tunnels]

        self.to_tank, self.to_junction = leading_to("tank"), leading_to(next(iter(plant.junctions), None))
        self.drops = [plant.levels.get(t.source, 0) - plant.levels.get(t.target, 0) for t in plant.tunnels]
        self.alphas = [plant.gravity / each.inertia for each in plant.tunnels]
        self.resistances = [
            None if any(r.roughness for r in t.reaches) else t.resistance for t in plant.tunnels
        ]
        flows = {link.number: link.sense * case.start.flows[link.number] for link in plant.links}
        self.start = np.array([flows[n] for n in sorted(flows)] + [0.0] * (len(starts) + 1))
        volumes = [surge * well.area(head) for well in (*site.tank.wells, site.tank.well)]
        self.sizes = np.array([flow] * len(flows) + volumes)

    def read(self, state, setting):
        """The wells' levels, the head in the main one, the head under the tank, and what enters it."""
        tank, count = self.tank, len(self.tunnels)
        levels = [walls(gained) for walls, gained in zip(self.walls, state[count:], strict=False)]
        main = levels[-1]
        if air := tank.air:
            main += self.pressure * max(1 - state[-2] / air.volume, 1e-6) ** -air.exponent - air.atmosphere
        under = standing = levels[0] if tank.riser else main
        brought, turbines = sum(map(float.__mul__, state, self.to_tank)), self.offtake.turbines
        for _ in range(12 if turbines.feels_head and tank.orifice else 1):
            taken = (
                turbines.passed(setting, self.offtake.available(under)) if turbines.feels_head else setting
            )
            inflow = brought - self.offtake.sense * taken
            if tank.orifice:
                under = standing + (tank.orifice.inflow if inflow > 0 else -tank.orifice.outflow) * inflow**2
        return levels, main, under, inflow

    def rates(self, state, setting):
        state, tank = state.tolist(), self.tank
        levels, main, under, inflow = self.read(state, setting)
        gains = [
            alpha * (drop - sense * under - (tunnel.loss(q) if k is None else k * q * abs(q)))
            for tunnel, alpha, drop, sense, k, q in zip(
                self.tunnels, self.alphas, self.drops, self.to_tank, self.resistances, state, strict=False
            )
        ]
        if any(self.to_junction):
            # Its head is such that its tunnels gain together no flow.
            rows = list(zip(gains, self.alphas, self.to_junction, strict=True))
            head = sum(gain * sense for gain, _, sense in rows) / sum(self.alphas)
            gains = [gain - alpha * sense * head for gain, alpha, sense in rows]
        spill = _free(tank.weir, main)
        if not tank.riser:
            return [*gains, inflow - spill, spill]
        passing = self._from_riser(levels[0], main)
        return [*gains, inflow - passing, passing - spill, spill]

    def _from_riser(self, riser, main):
        """Near one level, both laws are taken as straight."""
        drop, throttle, rim = riser - main, self.tank.throttle, self.tank.rim
        size = max(abs(drop), 1e-5 * self.surge)
        flow = math.sqrt(size / (throttle.inflow if drop > 0 else throttle.outflow))
        if upper := _free(rim, max(riser, main)):
            flow += upper * (1 - _free(rim, max(riser, main) - size) / upper) ** 0.385
        return flow * drop / size


def _free(crest, level):
    return crest.coefficient * max(level - crest.level, 0) ** 1.5 if crest else 0.0
