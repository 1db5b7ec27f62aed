"""One run of the waves, on one grid."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from epure.case import Case, estimates
from epure.motion import Array, Extremes, Motion, Status
from epure.solver.elastic.corners import Corners
from epure.solver.elastic.gauges import Gauges, Vapour
from epure.solver.elastic.grid import Grid
from epure.solver.elastic.machines import KINDS, Gates, corner_times
from epure.solver.elastic.places import Echo, Place, TankPlace
from epure.solver.pressure import PressureLine
from epure.solver.results import tank_motion
from epure.wording.units import Units

_MOST_ROUNDS, _SETTLED = 50, 1e-6


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Elastic(Motion):
    """The motion of elastic water, in steps of `dt`. It ends where the pressure falls to `vapour`.

    `turbine_heads` go by the key of each lot that has a penstock, and `pressure_lines` by that of each
    profile's conduit. `echoes` are those of each tank's shaft, and `missed` the points of waves that have
    entered each conduit between two steps. `grid_errors` have about the most that the figures are out at
    each place; `unsettled` is the worst share of a swing, if it is too much.
    """

    dt: float
    vapour: Vapour | None
    turbine_heads: dict[str, Array]
    pressure_lines: dict[str, PressureLine]
    echoes: dict[str, Echo]
    missed: dict[str, float]
    grid_errors: dict[str, float] = field(default_factory=dict)
    unsettled: float = 0.0

    @property
    def grid_error(self) -> float:
        return max(self.grid_errors.values(), default=math.nan)

    def shown_in(self, units: Units) -> Self:
        z, length, vapour = units.level.factor, units.length.factor, self.vapour
        return replace(
            self.scaled(z, units.flow.factor),
            vapour=vapour
            and vapour._replace(
                level=vapour.level * z, distance=vapour.distance and vapour.distance * length
            ),
            turbine_heads={key: heads * z for key, heads in self.turbine_heads.items()},
            pressure_lines={key: line.scaled(z, length) for key, line in self.pressure_lines.items()},
            grid_errors={place: error * z for place, error in self.grid_errors.items()},
        )


class Waves:
    """Unless they stay `within_walls`, they go on past floors and tops."""

    def __init__(self, case: Case, dt: float, duration: float, within_walls: bool) -> None:
        self._within_walls = within_walls
        self._case, self._dt, plant, start = case, dt, case.plant, case.start
        self._t: Array = dt * np.arange(math.ceil(duration / dt) + 1, dtype=np.float64)
        self._duration = duration
        flow_size, surge = estimates.flow_size(case), estimates.level_size(case)
        self._tanks = {site.tank.name: TankPlace(site, dt, flow_size, surge) for site in case.sites}
        places = {name: self._tanks.get(name) or Place(head) for name, head in start.heads.items()}
        self._grid = Grid(plant.conduits, plant.gravity, dt, softest=surge / flow_size)
        for link in plant.links:
            flow = link.sense * start.flows[link.number]
            self._grid.fill(link.number - 1, start.heads[link.tunnel.source], flow)
        self._inlets: dict[str, Place] = {}
        for lot, flow in zip(plant.turbines, start.turbine_flows, strict=True):
            if conduit := lot.conduit:
                head, flow = start.heads[conduit.source], flow if conduit.source == lot.source else -flow
                self._grid.fill(len(plant.tunnels) + len(self._inlets), head, flow)
                self._inlets[lot.key] = Place(head - conduit.loss(flow))
        self._lots = [
            KINDS[lot.kind](case, number, places, self._inlets.get(lot.key), self._t)
            for number, lot in enumerate(plant.turbines)
        ]
        self._gates = [lot for lot in self._lots if isinstance(lot, Gates)]
        self._gauges = Gauges(case, self._grid)
        # Reservoirs come last, since nothing moves them.
        self._moving = [*(places[name] for name in plant.link_to), *self._inlets.values()]
        self._places = [*self._moving, *(places[name] for name in plant.levels)]
        ends = [places[each.source] for each in plant.conduits]
        ends += [*(places[each.target] for each in plant.tunnels), *self._inlets.values()]
        self._place_of_end = np.array([*map(self._places.index, ends)])
        self._meeting = np.equal.outer(range(len(self._moving)), self._place_of_end).astype(float)

    def run(self) -> Elastic:
        grid, gauges = self._grid, self._gauges
        heads, flows = [np.array([place.head for place in self._places])], [grid.flows.take(grid.ends)]
        status: Status = "ok"
        vapour = gauges.read(0.0)
        for step, time in enumerate(self._t[1:].tolist(), 1):
            if vapour or status != "ok":
                break
            heads.append(self._advance(step))
            flows.append(grid.flows.take(grid.ends))
            vapour, status = gauges.read(time), self._status()
        return self._found(np.array(heads).T, np.array(flows).T, "vapour" if vapour else status, vapour)

    def heads_from(self, since: float) -> dict[str, Array]:
        """Instead of a run: under each tank and along each profile, with a row for each step."""
        rows = []
        for step, time in enumerate(self._t[1:].tolist(), 1):
            self._advance(step)
            if time >= since:
                rows.append(
                    {name: tank.head for name, tank in self._tanks.items()} | self._gauges.profile_heads
                )
        return {place: np.array([row[place] for row in rows]) for place in rows[0]}

    def _advance(self, step: int) -> Array:
        """Returns the head at each place."""
        carried, hindrances = self._grid.advance()
        # The conduits that meet at a place act on it as one.
        eases, pushes = self._meeting.dot(1 / hindrances), self._meeting.dot(carried / hindrances)
        for place, ease, push in zip(self._moving, eases.tolist(), pushes.tolist(), strict=True):
            place.supply, place.impedance = push / ease, 1 / ease
        for lot in self._lots:
            lot.start_step(step)
        for _ in range(_MOST_ROUNDS if len(self._lots) > 1 else 0):
            if sum(gates.reconsider(step) for gates in self._gates) < _SETTLED:
                break
        for place in self._moving:
            place.advance()
        heads = np.array([place.head for place in self._places])
        at_ends = heads.take(self._place_of_end)
        self._grid.close(at_ends, (carried - at_ends) / hindrances)
        return heads

    def _status(self) -> Status:
        for tank in self._tanks.values() if self._within_walls else ():
            if (status := tank.status) != "ok":
                return status
        return "collapsed" if any(lot.has_collapsed for lot in self._lots) else "ok"

    def _found(self, heads: Array, end_flows: Array, status: Status, vapour: Vapour | None) -> Elastic:
        plant, t = self._case.plant, self._t[: heads.shape[1]]
        beyond = max(0.0, t[-1] - self._duration) / self._dt
        corners = Corners(t, self._dt, corner_times(self._case))
        at_ends = heads[self._place_of_end.reshape(2, -1).T]
        missed = {
            conduit.key: max(map(corners.missed, ends))
            for conduit, ends in zip(plant.conduits, at_ends, strict=True)
        }

        def in_time(rows: ArrayLike) -> Array:
            """The last step may pass the run's end, and is cut back to it; and the corners are added."""
            cut = np.array(rows)
            cut[..., -1] -= beyond * (cut[..., -1] - cut[..., -2:][..., 0])
            return corners.added_to(cut)

        t, heads, end_flows = in_time(t), in_time(heads), in_time(end_flows)
        flows = np.zeros((len(plant.tunnels), len(t)))
        for link in plant.links:
            # At the end that is further from its reservoir.
            is_last = link.tunnel.target == (link.near if link.far in plant.levels else link.far)
            flows[link.number - 1] = end_flows[link.number - 1 + (len(plant.conduits) if is_last else 0)]
        tanks = []
        for site, place in zip(self._case.sites, self._tanks.values(), strict=True):
            head = heads[self._places.index(place)]
            tanks.append(
                tank_motion(
                    site,
                    t,
                    levels=[in_time(store.levels(self._within_walls)) for store in place.stores],
                    head=head,
                    head_extremes=Extremes.of(t, head),
                    flows=flows,
                    taken=in_time([lot.flows for lot in self._lots]),
                    inflow=in_time(place.inflows),
                    spilled=place.spilled,
                )
            )
        return Elastic(
            **vars(Motion.of(tanks, self._case.site.tank.name, status)),
            dt=self._dt,
            vapour=vapour,
            turbine_heads={key: heads[self._places.index(place)] for key, place in self._inlets.items()},
            pressure_lines=self._gauges.pressure_lines,
            missed=missed,
            echoes={name: tank.shaft.echo(tank.impedance) for name, tank in self._tanks.items()},
        )
