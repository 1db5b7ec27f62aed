"""The construction against elastic water: whether the rigid column, which the solver shares, is enough."""

import dataclasses
from functools import cached_property
from typing import Any, NamedTuple

from epure.case.ends import counted_from
from epure.checking.gaps import Gap, Ruler
from epure.method import Construction
from epure.motion import Extremes
from epure.solver.elastic import Elastic
from epure.wording.cautions import Caution


class Departure(NamedTuple):
    """A gap that is beyond the tolerance. It `is_unsafe` if elastic water goes the further."""

    tank: str
    name: str
    gap: Gap
    is_unsafe: bool


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class ElasticCheck:
    """It is passed unless the elastic `motion` stops early, or goes too far beyond the construction."""

    construction: Construction
    motion: Elastic
    tolerance: float

    @cached_property
    def tanks(self) -> dict[str, dict[str, Gap]]:
        """The gaps of each. There are none if either opinion has stopped, short of its extremes."""
        is_whole = self.construction.status == self.motion.status == "ok"
        return {name: self._gaps(name) if is_whole else {} for name in self.motion.tanks}

    @property
    def gaps(self) -> dict[str, Gap]:
        return self.tanks[self.motion.name]

    @property
    def departures(self) -> list[Departure]:
        """The widest first."""
        found = [
            Departure(tank, name, gap, is_unsafe=(gap.metres < 0) == name.endswith("max"))
            for tank, gaps in self.tanks.items()
            for name, gap in gaps.items()
            if abs(gap.percent) > self.tolerance
        ]
        return sorted(found, key=lambda each: -abs(each.gap.percent))

    @property
    def passed(self) -> bool:
        return bool(self.gaps) and self.is_sure and not any(each.is_unsafe for each in self.departures)

    @property
    def is_sure(self) -> bool:
        """Whether its own figures have settled to within the tolerance."""
        return 100 * self.motion.unsettled <= self.tolerance

    @property
    def warnings(self) -> list[Caution]:
        return self.motion.warnings

    @property
    def turbine_heads(self) -> dict[str, Extremes]:
        return {key: Extremes.of(self.motion.t, heads) for key, heads in self.motion.turbine_heads.items()}

    def to_dict(self) -> dict[str, Any]:
        motion, case = self.motion, self.construction.case

        def figures(tank: str) -> dict[str, Any]:
            own = motion.tanks[tank].figures()
            return {key: own[key] for key in ("level", "head", "riser_level", "spilled_volume")} | {
                **motion.tanks[tank].air_figures(),
                "gaps": {name: gap._asdict() for name, gap in self.tanks[tank].items()},
            }

        return {
            "passed": self.passed,
            "status": motion.status,
            "until": float(motion.t[-1]),
            "vapour": motion.vapour and motion.vapour._asdict(),
            "warnings": [*map(str, self.warnings)],
            "warning_kinds": [each.kind for each in self.warnings],
            **figures(motion.name),
            "tanks": [{"name": tank, **figures(tank)} for tank in motion.tanks],
            "turbines": [{"key": key, "head": head._asdict()} for key, head in self.turbine_heads.items()],
            "crowns": [
                {"key": each.key, **line.least._asdict(), "counted_from": str(counted_from(case, each))}
                for each in case.plant.conduits
                if (line := motion.pressure_lines.get(each.key))
            ],
            "dt": motion.dt,
            "grid_error": motion.grid_error,
        }

    def _gaps(self, tank: str) -> dict[str, Gap]:
        ruler = Ruler(self.construction, self.motion, tank)
        levels = {
            name: gap for name, gap in ruler.of_levels().items() if "riser" in name or not ruler.by_head
        }
        return levels | ruler.of_the_head("head_") | ruler.of_the_air()

    def __repr__(self) -> str:
        gaps = ", ".join(f"{name} {gap.percent:+.2f} %" for name, gap in self.gaps.items())
        return f"<ElasticCheck {'passed' if self.passed else 'failed'}: {gaps or self.motion.status}>"
