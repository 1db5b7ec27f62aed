"""The pressure lines of one run, by a rigid column and by elastic water."""

from typing import NamedTuple

from epure.case import Case
from epure.case.other_units import restated
from epure.errors import InputError
from epure.motion import Status
from epure.solver import solve
from epure.solver.elastic import Elastic, solve_elastic
from epure.solver.pressure import PressureLine
from epure.wording.units import Units


class Pressures(NamedTuple):
    """By each conduit's key. The `rigid` column has no penstock, and ends with a `status`, `until` a time."""

    case: Case
    rigid: dict[str, PressureLine]
    status: Status
    until: float
    elastic: Elastic

    def lines(self, key: str) -> dict[str, PressureLine]:
        """By opinion. Waves that have parted the column leave no lines that can be trusted."""
        found = {"rigid": self.rigid[key]} if key in self.rigid else {}
        return found if self.elastic.vapour else found | {"elastic": self.elastic.pressure_lines[key]}

    def shown_in(self, units: Units) -> "Pressures":
        rigid = {
            key: line.scaled(units.level.factor, units.length.factor) for key, line in self.rigid.items()
        }
        return self._replace(
            case=restated(self.case, units), rigid=rigid, elastic=self.elastic.shown_in(units)
        )


def pressures_of(case: Case) -> Pressures:
    if not any(each.profile for each in case.plant.conduits):
        raise InputError(
            f"{case.plant.tunnels[-1].key}.profile is missing; the pressure lines need the rows"
            " [distance, level of the crown] of at least one tunnel"
        )
    rigid = solve(case)
    return Pressures(case, rigid.pressure_lines, rigid.status, float(rigid.t[-1]), solve_elastic(case))
