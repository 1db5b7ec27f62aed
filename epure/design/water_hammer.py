"""The water hammer of one load case."""

import math
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, estimates
from epure.case.elasticity import VAPOUR
from epure.design.allowances import allowances
from epure.design.extremes import Aim, Allowance, extremes_with_crowns, unit_of
from epure.design.operations import Scenario
from epure.design.rules import Rule, bounded_rules
from epure.motion import STILL
from epure.solver.elastic import Elastic, solve_elastic
from epure.solver.pressure import PressureLine
from epure.wording.cautions import Caution
from epure.wording.units import Units

# In periods. Elastic water swings more slowly, so its extremes may come after the rigid column's.
_LONGER = 0.3


class WaterHammer(NamedTuple):
    """A `fault` forbids a pass, and one that stops it leaves only the line of a conduit that has parted.

    `allowances` are how much worse each head or crown that is judged may be, and each conduit with a
    profile has its pressure `lines`. The water in a riser takes a head to hasten, so its highest level,
    "riser_max", is not the highest head.
    """

    extremes: dict[Aim, float]
    allowances: dict[Aim, Allowance]
    lines: dict[str, PressureLine]
    fault: Caution | None
    warnings: list[Caution]

    def shown_in(self, units: Units) -> "WaterHammer":
        return self._replace(
            extremes={aim: value * unit_of(aim.name, units).factor for aim, value in self.extremes.items()},
            allowances={aim: each.shown_in(units) for aim, each in self.allowances.items()},
            lines={
                key: each.scaled(units.level.factor, units.length.factor) for key, each in self.lines.items()
            },
        )


def water_hammer_of(built: Case, scenario: Scenario, rigid_until: float) -> WaterHammer:
    """The case has its real floors, for the water in the shafts; but its walls are prolonged as usual."""
    duration = rigid_until + _LONGER * estimates.period(built)
    rules = [rule for rule in bounded_rules(built) if rule.feels_waves]
    found = solve_elastic(
        replace(built, event=replace(built.event, duration=duration)),
        False,
        lambda run: abs(_least_margin(rules, extremes_with_crowns(run, built))),
    )
    if found.status != "ok":
        stop = (
            found.vapour.caution if found.vapour else Caution("collapsed--elastic", time=float(found.t[-1]))
        )
        return WaterHammer({}, {}, _parted(found), stop, [each for each in found.warnings if each != stop])
    risers = {
        Aim(name, "riser_max"): own.riser_extremes.max
        for name, own in found.tanks.items()
        if own.riser_extremes
    }
    extremes = extremes_with_crowns(found, built) | risers
    aims = [rule.aim for rule in rules]
    return WaterHammer(
        extremes, allowances(built, scenario, found, aims), found.pressure_lines, None, found.warnings
    )


def _parted(found: Elastic) -> dict[str, PressureLine]:
    """The last step takes the line below vapour, where no water would go."""
    if not found.vapour or found.vapour.kind != "conduit":
        return {}
    line = found.pressure_lines[found.vapour.place]
    vapour = line.crown - VAPOUR + STILL * (line.distance != found.vapour.distance)
    return {found.vapour.place: line._replace(lowest=np.maximum(line.lowest, vapour))}


def _least_margin(rules: list[Rule], reached: dict[Aim, float]) -> float:
    return min((rule.aim.sense * (rule.bound - reached[rule.aim]) for rule in rules), default=math.inf)
