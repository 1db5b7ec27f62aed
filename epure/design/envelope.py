"""One tank's worst, over all the load cases of a study."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from epure.case.parts.tanks import Tank
from epure.design.extremes import Aim, extremes_of
from epure.design.load_cases import LoadCase, governing

_LEVEL_OVER = {"head_max": "max", "head_min": "min"}
# As a share of the swing.
_SAME = 1e-4


class SecondOpinion(NamedTuple):
    """An extreme by the solver; and that constructed less this, in its own unit and in % of the swing.

    There is no gap if the épure cannot be constructed.
    """

    solver: float
    metres: float | None
    percent: float | None


@dataclass(frozen=True, eq=False, repr=False)
class TankStudy:
    """Its extremes go by their names, such as "max"."""

    tank: Tank
    cases: list[LoadCase]

    def aim(self, name: str) -> Aim:
        return Aim(self.tank.name, name)

    def extreme(self, case: LoadCase, name: str) -> float:
        return case.extreme(self.aim(name))

    @cached_property
    def governing(self) -> dict[str, LoadCase]:
        """For each extreme of the envelope."""
        found = {
            aim.name: governing(self.cases, aim)
            for aim in self.cases[0].extremes
            if aim.place == self.tank.name
        }
        # Where nothing spills, the case that comes nearest to it.
        dry = [
            name
            for name in ("spilled_volume", "spill_flow")
            if name in found and not self.extreme(found[name], name)
        ]
        return found | dict.fromkeys(dry, found["max"])

    @property
    def envelope(self) -> dict[str, float]:
        return {name: self.extreme(case, name) for name, case in self.governing.items()}

    @property
    def listed_aims(self) -> list[str]:
        """The extremes of the envelope, less those that only repeat another, or a level that is given."""
        repeats = ["head_max", "head_min"] if self.tank.head_is_level else []
        repeats += ["head_min"] if self.tank.riser else []
        repeats += [] if self.tank.has_section else ["max", "min"]
        return [name for name in self.governing if name not in repeats]

    @property
    def distinct_aims(self) -> list[str]:
        """Less a head that is only the extreme level again: a throttle loses nothing as the water turns."""
        envelope = self.envelope
        return [name for name in self.listed_aims if not self._repeats(envelope, name, self.governing[name])]

    def repeats_a_level(self, case: LoadCase, name: str) -> bool:
        """The same, in one case."""
        return self._repeats({each: self.extreme(case, each) for each in self.governing}, name, case)

    def _repeats(self, extremes: dict[str, float], name: str, case: LoadCase) -> bool:
        if not (level := _LEVEL_OVER.get(name)) or self.tank.air:
            return False
        return abs(extremes[name] - extremes[level]) <= _SAME * case.swings[self.aim(name)]

    @cached_property
    def gaps(self) -> dict[str, SecondOpinion]:
        gaps = {}
        for name, case in self.governing.items():
            aim, line = self.aim(name), case.construction_if_any
            gap = None if line is None else extremes_of(line, line.case)[aim] - case.extreme(aim)
            gaps[name] = SecondOpinion(case.extreme(aim), gap, gap and 100 * gap / case.swings[aim])
        return gaps

    @cached_property
    def elastic(self) -> dict[str, float | None]:
        """Each extreme with elastic water, in the case that governs it; or None if that has stopped."""
        return {
            name: None if case.fault else case.elastic.extremes.get(self.aim(name))
            for name, case in self.governing.items()
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "envelope": self.envelope
            | {f"{name}_case": case.to_dict() for name, case in self.governing.items()},
            "gaps": {
                name: gap._asdict() | {"elastic": self.elastic[name]} for name, gap in self.gaps.items()
            },
        }

    def __repr__(self) -> str:
        return (
            f"<TankStudy {self.tank.name!r}: from {self.envelope['min']:.3f} to {self.envelope['max']:.3f} m>"
        )
