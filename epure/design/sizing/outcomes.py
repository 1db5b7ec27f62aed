"""One plant at many sizes. Each is studied afresh, and learns nothing from the others."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from epure.case import Case, estimates, with_values
from epure.design.envelope import TankStudy
from epure.design.programme import operations_of
from epure.design.rules import Rule
from epure.design.study import Study, rigid_study, with_water_hammer
from epure.design.wave_search import WaveSearch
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
        self._recent: deque[tuple[Values, tuple[Study, WaveSearch | None]]] = deque(maxlen=4)
        self._known, self._whole = dict[object, Outcome](), dict[object, Study]()
        # Once a whole study has overruled a pass, every pass needs one.
        self._is_wary = False
        self._surge = estimates.level_size(operations_of(case)[0].case)

    def along(self, key: str, others: Values | None = None, roughly: bool = False) -> Judge:
        """`roughly`, only the rigid column's worst cases are run with elastic water."""

        def judge(values: Sequence[float]) -> list[Outcome]:
            jobs = [partial(self._outcome, {key: value, **(others or {})}, roughly) for value in values]
            found = on_all_cores(jobs)
            self._count_as_done(len(values))
            return found

        return judge

    def whole_study(self, values: Values) -> Study:
        """As `study` gives it, but for its constructions."""
        if (key := frozenset(values.items())) not in self._whole:
            begun = next((studied for known, studied in [*self._recent] if known == values), None)
            self._whole[key] = with_water_hammer(*(begun or rigid_study(with_values(self._case, values))))
        return self._whole[key]

    def is_overruled(self, values: Values) -> bool:
        """Whether they were taken to pass, but their whole study fails. From now on they fail."""
        if not self._outcome(values, False).passes:
            return False
        outcome = self._known[frozenset(values.items()), False] = self._judged_whole(values)
        self._count_as_done(1)
        self._is_wary |= not outcome.passes
        return not outcome.passes

    def _judged_whole(self, values: Values) -> Outcome:
        whole = self.whole_study(values)
        return self._summed(whole, {each.rule: each.margin - each.doubt for each in whole.margins})

    def _count_as_done(self, studies: int) -> None:
        self._count += studies
        if self._progress:
            self._progress(1 - (1 - _SHARE) ** self._count)

    def _outcome(self, values: Values, roughly: bool) -> Outcome:
        if (key := (frozenset(values.items()), roughly)) not in self._known:
            self._known[key] = self._studied(values, roughly)
        return self._known[key]

    def _studied(self, values: Values, roughly: bool) -> Outcome:
        if not (studied := study_with(self._case, values, roughly)):
            return Outcome(-math.inf)
        found, waves = studied
        margins = {each.rule: each.margin for each in found.criteria}
        if waves and not found.faults:
            judged = margins.keys() - waves.rules
            for rule in sorted(waves.rules, key=waves.rough_margin):
                # The search is only worth its time while nothing fails.
                has_failed = any(margins[each] < 0 for each in judged)
                margins[rule] = waves.rough_margin(rule) if roughly or has_failed else waves.margin(rule)
                judged.add(rule)
        if (outcome := self._summed(found, margins)).passes and not roughly:
            self._recent.append((values, studied))
            return self._judged_whole(values) if self._is_wary else outcome
        return outcome

    def _summed(self, found: Study, margins: Mapping[Rule, float]) -> Outcome:
        """What fails adds up, so that a margin which nothing can mend does not hide the others."""
        shares = [_in_metres(*each, found, self._surge) / self._surge for each in margins.items()]
        shares += [-1.0] if found.faults or not shares else []
        return Outcome(
            margin=sum(each for each in shares if each < 0) or min(shares),
            volume=sum(_volume(tank, found) for tank in found.tanks.values()),
            failing=tuple(rule.term for rule, margin in margins.items() if margin < 0),
            heads={name: tank.envelope["head_max"] for name, tank in found.tanks.items()},
        )


def study_with(case: Case, values: Values, roughly: bool = False) -> tuple[Study, WaveSearch | None] | None:
    """Of the rigid column; or None if there can be no such plant."""
    try:
        return rigid_study(with_values(case, values), lists_corners=not roughly)
    except SolverError as error:
        at = " and ".join(f"{key} = {value:g}" for key, value in values.items())
        raise SolverError(
            f"with {at}, {error}. To leave that out, give a range, as in KEY=LOW..HIGH"
        ) from error
    except InputError:
        return None


def _in_metres(rule: Rule, margin: float, found: Study, surge: float) -> float:
    """A case that stops has no margin, and counts as a surge short."""
    if margin == -math.inf:
        return -surge
    if rule.name == "stability":
        return surge * margin / max(found.case.study_terms.thoma, 1.0)
    if rule.name == "spill" and (weir := (own := found.tanks[rule.aim.place]).tank.weir):
        # No spill is the same figure for every tank that is large enough; the height below the crest is not.
        dry = max(weir.level - own.envelope["max"], 0.0) if margin >= 0 else 0.0
        return dry + margin / own.tank.well.area(weir.level)
    return margin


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
