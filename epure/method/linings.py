"""The extremes at both ends of a lining's measured range.

A smooth tunnel governs the upsurge, and a rough one the downsurge on opening.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from msgspec import to_builtins

from epure.case import Case
from epure.case.validation import refuse_impossible
from epure.conduits.mathys import Lining
from epure.errors import InputError
from epure.motion import Motion
from epure.wording.cautions import Caution, term


class LiningRange(NamedTuple):
    """`ends` has the motion, or the reason why there is none, for the "smoothest" and the "roughest" k."""

    linings: list[Lining]
    ends: dict[str, Motion | str]

    @property
    def warnings(self) -> list[Caution]:
        return [
            Caution("lining", end=term(name), words=words)
            for name, end in self.ends.items()
            for words in ([end] if isinstance(end, str) else end.warnings)
        ]

    def to_dict(self) -> dict[str, Any]:
        ends = {
            name: None if isinstance(end, str) else end.to_dict(points=False)
            for name, end in self.ends.items()
        }
        return {"linings": to_builtins(self.linings), **ends}


def lining_range(case: Case, work_out: Callable[[Case], Motion]) -> LiningRange | None:
    linings = case.plant.linings
    if not linings:
        return None
    ends: dict[str, Motion | str] = {}
    for name, smooth in (("smoothest", True), ("roughest", False)):
        try:
            relined = case.altered(case.plant.relined(smooth))
            refuse_impossible(relined)
            ends[name] = work_out(relined)
        except InputError as error:
            ends[name] = str(error)
    return LiningRange(linings, ends)
