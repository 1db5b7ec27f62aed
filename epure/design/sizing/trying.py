"""One plant at many sizes: quick opinions, and the searches and studies that bear them out or not."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce

from epure.case import Case, estimates, with_values
from epure.design import cores
from epure.design.families import families_of
from epure.design.sizing.scan import Opinions, explored, landmarks, ranges_in
from epure.design.sizing.variables import Variable
from epure.design.sizing.watch import (
    ROUGH,
    Opinion,
    Values,
    Watch,
    exact_where_near,
    judges_a_penstock,
    with_elastic_water,
)
from epure.design.study import Study, usable
from epure.design.study import study as whole_study
from epure.design.trials import tried
from epure.errors import InputError
from epure.progress import Progress, portion

# If so many corrections have not taught the watch, whole studies do all that is left.
MOST_LESSONS = 6
# As a share of the surge. A narrower failure, though true, has a margin that would mislead the scan.
_PLAIN = 0.3
# Of the work that is left, a stage is shown as this share, since their number is not known.
_STAGE = 0.28
# The watch also learns from a pass, if its error is greater than the margin and this share of the surge.
_TOO_KIND = 0.02

_Place = frozenset[tuple[str, float]]


class Trying:
    """`lessons` counts the times that whole studies have corrected the `watch`."""

    watch: Watch

    def __init__(self, case: Case, progress: Progress | None) -> None:
        self.case, self._progress, self._done = case, progress, 0.0
        self._searched: dict[_Place, Opinion] = {}
        self._studied: set[_Place] = set()
        self.lessons = 0

    def stage(self, weight: float = 1.0) -> Progress:
        start, self._done = self._done, 1 - (1 - self._done) * (1 - _STAGE) ** weight
        return portion(self._progress, start, self._done)

    def begin(self, values: Values) -> Study:
        """With what governs at these values; or, if they make no plant, as it was typed."""
        try:
            first = searched(self.case, values, self.stage(), ROUGH)
        except InputError:
            first = searched(self.case, {}, self.stage(), ROUGH)
        surge = estimates.level_size(families_of(first.case)[0].case)
        self.watch = Watch(self.case, surge, heeds_waves=judges_a_penstock(first.case)).taught_by(first)
        return first

    def whole(self, values: Values) -> Study:
        study = whole_study(with_values(self.case, values), progress=self.stage(2))
        self._searched[_place(values)] = self.watch.opinion_of(study)
        self._studied.add(_place(values))
        return study

    def limit(
        self, variable: Variable, others: Values, choose: Callable[[Opinions], float], known: Opinions
    ) -> tuple[Opinions, float, Study]:
        """A scan, the value that is chosen from it, and the whole study there."""
        while True:
            known = self.scan(variable, others, known, choose)
            study = self.whole({variable.key: (value := choose(known)), **others})
            if study.passed == known[value].passes:
                return known, value, study
            self._learn([] if study.passed else [study])
            known = self._asked_again(variable, others, {**known, value: self.watch.opinion_of(study)})

    def scan(
        self,
        variable: Variable,
        others: Values,
        known: Opinions,
        choose: Callable[[Opinions], float] | None = None,
    ) -> Opinions:
        """Each limit has passed a whole study, but for the one that is chosen, which is left to the caller.

        The `others` keep their values.
        """
        while True:
            known, watch = explored(variable, known, partial(self._ask, variable, others)), self.watch
            limits = [end for each in ranges_in(known) for end in each.limits]
            # Until the watch has been corrected, a limit is likely to be wrong; a search shows it sooner.
            values = [*([] if self.lessons else limits), *landmarks(variable, known)]
            found = self._verified(variable, others, known, values, in_full=False)
            if self.watch is watch and all(each.passes for each in found.values()):
                limits = [each for each in limits if not choose or each != choose(known)]
                found |= self._verified(variable, others, known, limits, in_full=True)
                if all(each.passes for each in found.values()):
                    return known
            known = self._asked_again(variable, others, known | found)

    def _verified(
        self, variable: Variable, others: Values, known: Opinions, values: Sequence[float], in_full: bool
    ) -> dict[float, Opinion]:
        done = self._studied if in_full else self._searched
        wanted = {value: {variable.key: value, **others} for value in values}
        wanted = {value: each for value, each in wanted.items() if _place(each) not in done}
        studies = self._studies([*wanted.values()], in_full)
        found = {value: self._searched[_place(each)] for value, each in wanted.items()}
        for value, study in zip(wanted, studies, strict=True):
            is_overrated = 0 <= found[value].margin < (known[value].margin - _TOO_KIND) / 2
            if study and is_overrated and not in_full:
                self.watch = self.watch.warned_by(study)
        return found

    def tested(self, values: Values) -> Opinion:
        """By a search. If that fails, the watch's guesses are corrected too."""
        (study,) = self._studies([values], in_full=False)
        if study and not study.passed:
            self.watch = self.watch.corrected_by(study)
        return self._searched[_place(values)]

    def _studies(self, wanted: Sequence[Values], in_full: bool) -> list[Study | None]:
        """The watch learns from those that fail."""
        jobs = [(self.case, values, in_full) for values in wanted]
        studies = cores.shared(_judged, jobs, self.stage(0.5 * len(wanted)))
        for values, study in zip(wanted, studies, strict=True):
            self._searched[_place(values)] = self.watch.opinion_of(study) if study else Opinion(-math.inf)
        self._studied.update(map(_place, wanted if in_full else ()))
        self._learn([each for each in studies if each and not each.passed])
        return studies

    def _learn(self, failed: Sequence[Study]) -> None:
        self.watch = reduce(Watch.taught_by, failed, self.watch)
        self.lessons += bool(failed)

    def _asked_again(self, variable: Variable, others: Values, known: Opinions) -> Opinions:
        """After a lesson, only plain failures stand. The best of each range is tried again at once."""
        doubtful = [
            v
            for v, each in known.items()
            if each.margin > -_PLAIN and _place({variable.key: v, **others}) not in self._searched
        ]
        runs = (
            [v for v in doubtful if low <= v <= high]
            for low, high, *_ in ranges_in(dict(sorted(known.items())))
        )
        again = [max(run, key=lambda value: known[value].margin) for run in runs if run]
        kept = {value: each for value, each in known.items() if value not in doubtful}
        return kept | dict(zip(again, self._ask(variable, others, again), strict=True))

    def _ask(self, variable: Variable, others: Values, values: Sequence[float]) -> list[Opinion]:
        wanted = [{variable.key: value, **others} for value in values]
        if self.lessons >= MOST_LESSONS:
            self._studies([each for each in wanted if _place(each) not in self._studied], in_full=True)
            return [self._searched[_place(each)] for each in wanted]
        found = cores.shared(self.watch.opinion, [*zip(wanted)], self.stage(0.03 * len(wanted)))
        return [self._searched.get(_place(each), own) for each, own in zip(wanted, found, strict=True)]


def _place(values: Values) -> _Place:
    return frozenset(values.items())


def searched(
    case: Case, values: Values, progress: Progress | None = None, slack: float | None = None
) -> Study:
    """With rigid water, and only the cases that govern."""
    changed = usable(with_values(case, values))
    return Study(changed, *tried(changed, progress, usual=False, slack=slack), changed, is_rigid=True)


def _judged(case: Case, values: Values, in_full: bool) -> Study | None:
    """Unless it is made `in_full`, it is only a search: spared the cases and the care that seldom matter."""
    try:
        if in_full:
            return whole_study(with_values(case, values))
        return with_elastic_water(exact_where_near(searched(case, values, slack=ROUGH)))
    except InputError:
        return None
