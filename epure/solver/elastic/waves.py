"""One run of the waves, on one grid."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from epure.case import Case
from epure.errors import SolverError
from epure.motion import Array, Extremes, Motion, Status
from epure.solver.compiling import columns
from epure.solver.elastic.corners import Corners
from epure.solver.elastic.gauges import Gauges, Vapour
from epure.solver.elastic.machines import corner_times, quickest_stroke
from epure.solver.elastic.shafts import Echo, echo
from epure.solver.elastic.steps import OUTCOMES, Log, Reached, Watch, run_steps
from epure.solver.elastic.waterway import nodes_of, waterway_of
from epure.solver.pressure import PressureLine
from epure.solver.results import tank_motion
from epure.solver.scenarios import scenario_of
from epure.wording.units import Units


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Elastic(Motion):
    """The motion of elastic water, in steps of `dt`. It ends where the pressure falls to `vapour`.

    `turbine_heads` go by the key of each lot that has a penstock, and `pressure_lines` by that of each
    profile's conduit. `echoes` are those of each tank's shaft, and `missed` the points of waves that have
    entered each conduit between two steps. So much of a least pressure is `unresolved`, beside an end.
    `grid_errors` have about the most that the figures are out at each place; `unsettled` is the worst share
    of a swing, if it is too much.
    """

    dt: float
    vapour: Vapour | None
    turbine_heads: dict[str, Array]
    pressure_lines: dict[str, PressureLine]
    echoes: dict[str, Echo]
    missed: dict[str, float]
    unresolved: dict[str, float]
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
        self._case, self._dt, self._duration, self._node = case, float(dt), duration, nodes_of(case.plant)
        self._t: Array = dt * np.arange(math.ceil(duration / dt) + 1, dtype=np.float64)
        stroke = quickest_stroke(case, case.event.manoeuvres)
        self._waterway, grid = waterway_of(case, dt, stroke, within_walls)
        self._gauges = Gauges(case, grid)

    def run(self) -> Elastic:
        log, reached = Log.of(self._waterway, len(self._t)), Reached.of(self._waterway, 1)
        watch, span = Watch(log, self._gauges.table, self._gauges.marks), np.array([[0.0, self._duration]])
        run_steps(self._waterway, scenario_of(self._case), span, watch, reached)
        steps, outcome = int(reached.last[0]) + 1, int(reached.outcomes[0])
        return self._found(Log(*(each[:, :steps] for each in log)), OUTCOMES[outcome])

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
            unresolved=self._gauges.unresolved,
            echoes=echoes,
        )
