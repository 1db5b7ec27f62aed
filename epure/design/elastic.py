"""What elastic water does in one load case."""

import math
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from epure.case import Case, estimates
from epure.design.extremes import Aim, crowns_of, extremes_of, unit_of
from epure.design.rules import bounded_rules
from epure.wording.cautions import Caution
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.solver.elastic import Elastic

# In periods. Elastic water swings more slowly, so its extremes may come after the construction has ended.
_LONGER = 0.3


class ElasticFigures(NamedTuple):
    """A `fault` forbids a pass, and one that stops it leaves no `extremes`.

    `distances` tell where each crown's is. The water in a riser takes a head to hasten, so its highest level,
    "riser_max", is not the highest head.
    """

    extremes: dict[Aim, float]
    distances: dict[str, float]
    fault: Caution | None
    warnings: list[Caution]

    def shown_in(self, units: Units) -> "ElasticFigures":
        return self._replace(
            extremes={aim: value * unit_of(aim.name, units).factor for aim, value in self.extremes.items()},
            distances={key: distance * units.length.factor for key, distance in self.distances.items()},
        )


def elastic_figures(built: Case, constructed_until: float) -> ElasticFigures:
    """The case has its real floors, for the water in the shafts; but its walls are prolonged as usual."""
    from epure.solver.elastic import solve_elastic

    duration = constructed_until + _LONGER * estimates.period(built)
    found = solve_elastic(
        replace(built, event=replace(built.event, duration=duration)),
        False,
        lambda run: abs(_least_margin(built, run)),
    )
    if found.status != "ok":
        stop = (
            found.vapour.caution if found.vapour else Caution("collapsed--elastic", time=float(found.t[-1]))
        )
        return ElasticFigures({}, {}, stop, [each for each in found.warnings if each != stop])
    risers = {
        Aim(name, "riser_max"): own.riser_extremes.max
        for name, own in found.tanks.items()
        if own.riser_extremes
    }
    margin, fault = _least_margin(built, found), None
    if found.unsettled and 0 <= margin < found.grid_error:
        fault = Caution("grid_not_settled--margin", margin=margin, change=found.grid_error)
    distances = {key: line.least.distance for key, line in found.pressure_lines.items()}
    return ElasticFigures(
        extremes_of(found, built) | crowns_of(found.pressure_lines) | risers, distances, fault, found.warnings
    )


def _least_margin(built: Case, found: "Elastic") -> float:
    """Of those that a pressure wave could take away."""
    reached = extremes_of(found, built) | crowns_of(found.pressure_lines)
    rules = [rule for rule in bounded_rules(built) if rule.feels_waves]
    return min((rule.aim.sense * (rule.bound - reached[rule.aim]) for rule in rules), default=math.inf)
