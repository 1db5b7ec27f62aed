"""One run of the waves, on one grid."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from epure.case import Case, estimates
from epure.errors import SolverError
from epure.motion import Array, Extremes, Motion, Status
from epure.solver.compiling import columns, table
from epure.solver.elastic.corners import Corners
from epure.solver.elastic.gauges import Gauges, Vapour
from epure.solver.elastic.grid import Grid
from epure.solver.elastic.machines import Machines, corner_times, heeded_share, settings_at
from epure.solver.elastic.places import Foot, Node, Places, Store
from epure.solver.elastic.shafts import Echo, echo, shafts_of
from epure.solver.elastic.steps import OUTCOMES, Log, Waterway, run_steps
from epure.solver.parts import parts_of, place_names
from epure.solver.pressure import PressureLine
from epure.solver.results import tank_motion
from epure.wording.units import Units

# Of the surge, where a riser's level meets its tank's.
_ROUNDING = 1e-5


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
        self._case, self._dt, self._duration, plant = case, float(dt), duration, case.plant
        self._t: Array = dt * np.arange(math.ceil(duration / dt) + 1, dtype=np.float64)
        flow, surge = estimates.flow_size(case), estimates.level_size(case)
        grid = Grid(plant.conduits, plant.gravity, dt, softest=surge / flow)
        heads = _fill(grid, case)
        # A penstock's end goes by the penstock's own key.
        names = [*place_names(plant), None, *(each.target for each in plant.conduits[len(plant.tunnels) :])]
        self._node = {name: n for n, name in enumerate(names)}
        nodes = (Node(name in plant.levels, *[heads.get(name or "", 0.0)] * 2) for name in names)
        wells = [well.water for tank in plant.tanks for well in tank.wells]
        stores = (Store(w.bottom, w.top) if within_walls else Store(-math.inf, math.inf) for w in wells)
        feet = (Foot(tank.air.level if tank.air else 0.0, -tank.brook, -tank.brook) for tank in plant.tanks)
        shafts, rungs, inertias = shafts_of(case)
        parts = parts_of(plant, [surge] * len(plant.tanks), _ROUNDING)
        for n, group in enumerate(plant.turbines):
            columns(parts.turbines)["flow"][n] = case.start.turbine_flows[n]
            if group.conduit and group.kind == "opening":
                # The penstock's own loss is in the grid, and so not in the gates' law.
                columns(parts.turbines)["penstock"][n] = max(0.0, group.penstock - group.conduit.resistance)
        tables = table(Node, nodes), table(Store, stores), table(Foot, feet)
        ends = [*(each.source for each in plant.conduits), *(each.target for each in plant.conduits)]
        self._gauges, numbers = Gauges(case, grid), range(len(plant.turbines))
        self._waterway = Waterway(
            grid.cells,
            Places(parts, *tables, shafts, rungs, self._dt, float(flow)),
            np.array([self._node[end] for end in ends]),
            table(Machines, (self._machines(n, inertias) for n in numbers)),
            self._gauges.table,
            np.column_stack([settings_at(case, n, self._t) for n in numbers]),
        )

    def run(self) -> Elastic:
        log = self._log(0)
        last, outcome = run_steps(self._waterway, log, True)
        return self._found(Log(*(each[:, : last + 1] for each in log)), OUTCOMES[outcome])

    def heads_from(self, since: float) -> dict[str, Array]:
        """Instead of a run: under each tank and along each profile, with a row for each step."""
        log = self._log(count := int((self._t[1:] >= since).sum()))
        run_steps(self._waterway, log, False)
        under = {name: log.heads[self._node[name], -count:] for name in self._case.plant.tank_named}
        return under | {key: log.gauges[rows].T for key, rows in self._gauges.profiles.items()}

    def _machines(self, number: int, inertias: dict[str, float]) -> Machines:
        group, pipe = self._case.plant.turbines[number], self._case.plant.turbines[number].conduit
        source, target = (
            self._node[pipe.target if pipe and end == pipe.source else end]
            for end in (group.source, group.target)
        )
        heeds = heeded_share(self._case, number, sum(inertias.get(end, 0.0) for end in group.ends), self._dt)
        return Machines(source, target, self._case.full_flows[number] or 1.0, heeds)

    def _log(self, gauged: int) -> Log:
        """With the gauges' readings at so many of the last steps."""
        cells, places, _, machines, gauges, _ = self._waterway
        rows = map(len, (places.nodes, cells.ends, places.stores, places.stores, places.feet, machines))
        return Log._make(
            [*(np.empty((each, len(self._t))) for each in rows), np.empty((len(gauges), gauged))]
        )

    def _found(self, log: Log, status: Status) -> Elastic:
        plant, t, places = self._case.plant, self._t[: log.heads.shape[1]], self._waterway.places
        if not np.isfinite(log.heads[:, -1]).all():
            raise SolverError("the solver cannot follow the water hammer in this case; check its sizes")
        vapour = self._gauges.vapour(float(t[-1])) if status == "vapour" else None
        beyond = max(0.0, t[-1] - self._duration) / self._dt
        corners = Corners(t, self._dt, corner_times(self._case))
        missed = {
            conduit.key: max(corners.missed(log.heads[self._node[end]]) for end in conduit.ends)
            for conduit in plant.conduits
        }

        def in_time(rows: Array, is_smooth: bool = False) -> Array:
            """The last step may pass the run's end, and is cut back to it; and the corners are added."""
            rows[..., -1] -= beyond * (rows[..., -1] - rows[..., -2:][..., 0])
            return corners.added_to(rows, is_smooth)

        stores, ends = columns(places.stores), [0] * len(plant.tunnels)
        for link in plant.links:
            # At the end that is further from its reservoir.
            is_last = link.tunnel.target == (link.near if link.far in plant.levels else link.far)
            ends[link.number - 1] = link.number - 1 + (len(plant.conduits) if is_last else 0)
        within = log.levels.clip(stores["bottom"][:, None], stores["top"][:, None])
        series = t.copy(), log.heads, log.end_flows[ends], log.inflows, log.taken
        t, heads, flows, inflows, taken = map(in_time, series)
        levels, well_heads = (in_time(each, is_smooth=True) for each in (within, log.well_heads))
        tanks, echoes, well = [], {}, 0
        for n, site in enumerate(self._case.sites):
            wells = slice(well, well := well + len(site.tank.wells))
            tanks.append(
                tank_motion(
                    site,
                    t,
                    levels=[*levels[wells]],
                    well_heads=[*well_heads[wells]],
                    head=heads[n],
                    head_extremes=Extremes.of(t, heads[n]),
                    flows=flows,
                    taken=taken,
                    inflow=inflows[n],
                    spilled=float(columns(places.feet)["spilled"][n]),
                )
            )
            shaft, impedance = columns(places.shafts)[n], columns(places.nodes)["impedance"][n]
            echoes[site.tank.name] = echo(site, shaft["greatest_head"], shaft["inertia"], impedance, self._dt)
        return Elastic(
            **vars(Motion.of(tanks, self._case.site.tank.name, status)),
            dt=self._dt,
            vapour=vapour,
            turbine_heads={g.key: heads[self._node[g.conduit.target]] for g in plant.turbines if g.conduit},
            pressure_lines=self._gauges.pressure_lines,
            missed=missed,
            echoes=echoes,
        )


def _fill(grid: Grid, case: Case) -> dict[str, float]:
    """With the steady flow of the start. Returns the head at each place, and at each penstock's end."""
    plant, start = case.plant, case.start
    heads = dict(start.heads)
    for link in plant.links:
        grid.fill(link.number - 1, heads[link.tunnel.source], link.sense * start.flows[link.number])
    for group, flow in zip(plant.turbines, start.turbine_flows, strict=True):
        if pipe := group.conduit:
            flow = flow if pipe.source == group.source else -flow
            grid.fill(plant.conduits.index(pipe), heads[pipe.source], flow)
            heads[pipe.target] = heads[pipe.source] - pipe.loss(flow)
    return heads
