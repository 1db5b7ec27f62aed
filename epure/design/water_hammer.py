"""The water hammer of one load case."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.elasticity import VAPOUR
from epure.design.extremes import Aim, extremes_of, in_units, least_pressures
from epure.design.rules import bounded_rules, vapour_rules
from epure.motion import STILL
from epure.solver.elastic import Elastic, solve_elastic
from epure.solver.elastic.gauges import end_at_tailwater
from epure.solver.pressure import PressureLine
from epure.wording.cautions import Caution
from epure.wording.units import Units

# In periods. Elastic water swings more slowly, so its extremes may come after the rigid column's.
LONGER = 0.3
# Of the swing: what a shaft's echo may add to the grid's error, where that is too brief to see.
_NEAR = 0.01


class WaterHammer(NamedTuple):
    """A `fault` forbids a pass, and one that stops it leaves only the line of a conduit that has parted.

    Each conduit with a profile has its pressure `lines`. The water in a riser takes a head to hasten, so its
    highest level, "riser_max", is not the highest head. The "swing" of a conduit or of turbines is the widest
    range of their head. If the figures had not settled at the last step, `dt`, each place has its `doubts`.
    """

    extremes: dict[Aim, float]
    lines: dict[str, PressureLine]
    fault: Caution | None
    warnings: list[Caution]
    dt: float
    doubts: dict[str, float]

    def shown_in(self, units: Units) -> "WaterHammer":
        z, length = units.level.factor, units.length.factor
        return self._replace(
            extremes=in_units(self.extremes, units),
            lines={key: each.scaled(z, length) for key, each in self.lines.items()},
            doubts={place: each * z for place, each in self.doubts.items()},
        )


def water_hammer_of(built: Case, rigid_until: float) -> WaterHammer:
    """The case has its real floors, for the water in the shafts; but its walls are prolonged as usual.

    If a head or a crown is so near its limit that a finer grid could turn it, it is run on the finest.
    """
    duration = rigid_until + LONGER * estimates.period(built)
    prolonged = replace(built, event=replace(built.event, duration=duration))
    waves = solve_elastic(prolonged, within_walls=False)
    found, near = _read(waves, built), _NEAR * max(map(waves.by_head().measure_of, waves.tanks))
    if not found.fault and any(
        abs(found.extremes[rule.aim] - rule.bound) < near + waves.grid_errors[rule.aim.place]
        for rule in (*bounded_rules(built), *vapour_rules(built))
        if rule.feels_waves
    ):
        return _read(solve_elastic(prolonged, within_walls=False, finest=True), built)
    return found


def _read(found: Elastic, built: Case) -> WaterHammer:
    if found.status != "ok":
        stop = (
            found.vapour.caution if found.vapour else Caution("collapsed--elastic", time=float(found.t[-1]))
        )
        others = [each for each in found.warnings if each != stop]
        return WaterHammer({}, _parted(found), stop, others, found.dt, {})
    extremes = extremes_of(found, built) | least_pressures(found.pressure_lines)
    for name, own in found.tanks.items():
        extremes |= {Aim(name, "riser_max"): own.riser_extremes.max} if own.riser_extremes else {}
    for key, line in found.pressure_lines.items():
        extremes[Aim(key, "swing")] = line.swing
    for key, heads in found.turbine_heads.items():
        extremes[Aim(key, "swing")] = float(np.ptp(heads))
    for group in (each for each in built.plant.turbines if end_at_tailwater(each)):
        tailwater = built.start.heads[group.target or ""]
        extremes[Aim(group.key, "crown")] = float(found.turbine_heads[group.key].min()) - tailwater
    doubts = found.grid_errors if found.unsettled else {}
    return WaterHammer(extremes, found.pressure_lines, None, found.warnings, found.dt, doubts)


def _parted(found: Elastic) -> dict[str, PressureLine]:
    """The last step takes the line below vapour, where no water would go."""
    if not found.vapour or found.vapour.kind != "conduit":
        return {}
    line = found.pressure_lines[found.vapour.place]
    vapour = line.crown - VAPOUR + STILL * (line.distance != found.vapour.distance)
    return {found.vapour.place: line._replace(lowest=np.maximum(line.lowest, vapour))}
