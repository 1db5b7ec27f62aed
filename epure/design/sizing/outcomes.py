"""One plant at many sizes. Each is studied afresh, and learns nothing from the others."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from epure.case import Case, estimates, with_values
from epure.design.envelope import TankStudy
from epure.design.operations import operations_of
from epure.design.study import Study, rigid_study, study, with_constructions, with_water_hammer
from epure.design.verdict import Criterion
from epure.errors import InputError, SolverError
from epure.progress import Progress
from epure.solver.threads import on_all_cores

Values = Mapping[str, float]

# Of the work that is left, a study is shown as this share, since their number is not known.
_SHARE = 0.06


class Outcome(NamedTuple):
    """The `margin` is a share of the surge, and negative if it fails; −∞ if there can be no such plant.

    The `volume` is that of all the tanks, and `failing` names the criteria that are not met. Each tank has
    its greatest head in `heads`.
    """

    margin: float
    volume: float = math.inf
    failing: tuple[str, ...] = ()
    heads: Mapping[str, float] = {}

    @property
    def passes(self) -> bool:
        return self.margin >= 0


# It gives the outcome at each of some values of one key.
Judge = Callable[[Sequence[float]], list[Outcome]]


class Sizes:
    """Margins are shares of one surge, whatever the size."""

    def __init__(self, case: Case, progress: Progress | None = None) -> None:
        self._case, self._progress, self._count = case, progress, 0
        # The answer is mostly among the last few, and a study takes too much memory to keep them all.
        self._recent: deque[tuple[Values, Study]] = deque(maxlen=4)
        self._surge = estimates.level_size(operations_of(case)[0].case)

    def along(self, key: str, others: Values | None = None) -> Judge:
        def judge(values: Sequence[float]) -> list[Outcome]:
            found = on_all_cores([partial(self._outcome, {key: value, **(others or {})}) for value in values])
            self._count += len(values)
            if self._progress:
                self._progress(1 - (1 - _SHARE) ** self._count)
            return found

        return judge

    def whole_study(self, values: Values, progress: Progress) -> Study:
        for known, found in self._recent:
            if known == values:
                return with_constructions(found, progress)
        return study(with_values(self._case, values), progress=progress)

    def _outcome(self, values: Values) -> Outcome:
        """What fails adds up, so that a margin which nothing can mend does not hide the others."""
        if not (found := study_with(self._case, values)):
            return Outcome(-math.inf)
        # Water hammer can only take from a margin.
        if not found.faults and all(each.passed for each in found.verdict):
            found = with_water_hammer(found)
            self._recent.append((values, found))
        shares = [_in_metres(each, found, self._surge) / self._surge for each in found.verdict]
        shares += [-1.0] if found.faults or not shares else []
        return Outcome(
            margin=sum(each for each in shares if each < 0) or min(shares),
            volume=sum(_volume(tank, found) for tank in found.tanks.values()),
            failing=tuple(each.rule.term for each in found.verdict if not each.passed),
            heads={name: tank.envelope["head_max"] for name, tank in found.tanks.items()},
        )


def study_with(case: Case, values: Values) -> Study | None:
    """Of the rigid column; or None if there can be no such plant."""
    try:
        return rigid_study(with_values(case, values))
    except SolverError as error:
        at = " and ".join(f"{key} = {value:g}" for key, value in values.items())
        raise SolverError(
            f"with {at}, {error}. To leave that out, give a range, as in KEY=LOW..HIGH"
        ) from error
    except InputError:
        return None


def _in_metres(criterion: Criterion, found: Study, surge: float) -> float:
    if criterion.name == "stability":
        return surge * criterion.margin / max(found.case.study_terms.thoma, 1.0)
    own = found.tanks[criterion.tank]
    if criterion.name == "spill" and (weir := own.tank.weir):
        # No spill is the same figure for every tank that is large enough; the height below the crest is not.
        dry = max(weir.level - own.envelope["max"], 0.0) if criterion.passed else 0.0
        return dry + criterion.least_margin / own.tank.well.area(weir.level)
    return criterion.least_margin


def _volume(own: TankStudy, found: Study) -> float:
    """Between its floor and its top; or for want of one, as far as the envelope and its margin."""
    tank, well, (freeboard, cover) = own.tank, own.tank.well.water, found.case.study_terms.margins
    floor = well.bottom if math.isfinite(well.bottom) else own.envelope["min"] - cover
    if tank.air:
        return well.volume(tank.air.level) - well.volume(floor) + tank.air.volume
    top = well.top if math.isfinite(well.top) else own.envelope["max"] + freeboard
    return sum(
        each.volume(each.top if math.isfinite(each.top) else top)
        - each.volume(each.bottom if math.isfinite(each.bottom) else floor)
        for each in tank.wells
    )
