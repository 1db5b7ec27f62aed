"""One plant at many sizes: quick opinions, and the whole studies that bear them out or correct them."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce

from epure.case import Case, estimates, with_values
from epure.design import cores
from epure.design.families import families_of
from epure.design.sizing.scan import Opinions, explored, ranges_in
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


class Trying:
    """`lessons` counts the times that whole studies have corrected the `watch`."""

    watch: Watch

    def __init__(self, case: Case, progress: Progress | None) -> None:
        self.case, self._progress, self._done = case, progress, 0.0
        self._sure: list[Values] = []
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
        return whole_study(with_values(self.case, values), progress=self.stage(2))

    def limit(
        self, variable: Variable, others: Values, choose: Callable[[Opinions], float], known: Opinions
    ) -> tuple[Opinions, float, Study]:
        """A scan, the value that is chosen from it, and the whole study there."""
        while True:
            known = self.scan(variable, others, known, choose)
            study = self.whole(values := {variable.key: (value := choose(known)), **others})
            if study.passed == known[value].passes:
                return known, value, study
            self._sure.append(values)
            self._learn([] if study.passed else [study])
            known = self._asked_again(variable, others, {**known, value: self.watch.opinion_of(study)})

    def scan(
        self,
        variable: Variable,
        others: Values,
        known: Opinions,
        choose: Callable[[Opinions], float] | None = None,
    ) -> Opinions:
        """The ends of each range have passed a whole study. The `others` keep their values.

        Once the watch has been corrected, it is likely to be right, so the chosen end is left to the caller.
        """
        while True:
            known = explored(variable, known, partial(self._ask, variable, others))
            ends = {end: {variable.key: end, **others} for each in ranges_in(known) for end in each[:2]}
            left = choose(known) if choose and self.lessons else None
            ends = {end: values for end, values in ends.items() if values not in self._sure and end != left}
            found = dict(zip(ends, self.tested([*ends.values()]), strict=True))
            if all(each.passes for each in found.values()):
                return known
            known = self._asked_again(variable, others, known | found)

    def tested(self, wanted: Sequence[Values], corrects_guesses: bool = False) -> list[Opinion]:
        """By whole studies. The watch learns from those that fail."""
        jobs = [(self.case, values, self.lessons >= MOST_LESSONS) for values in wanted]
        studies = cores.shared(_judged, jobs, self.stage(bool(wanted)))
        self._sure += wanted
        self._learn(failed := [each for each in studies if each and not each.passed])
        if corrects_guesses:
            self.watch = reduce(Watch.corrected_by, failed, self.watch)
        return [self.watch.opinion_of(study) if study else Opinion(-math.inf) for study in studies]

    def _learn(self, failed: Sequence[Study]) -> None:
        self.watch = reduce(Watch.taught_by, failed, self.watch)
        self.lessons += bool(failed)

    def _asked_again(self, variable: Variable, others: Values, known: Opinions) -> Opinions:
        """After a lesson, only plain failures stand. The best of each range is tried again at once."""
        doubtful = [
            v
            for v, each in known.items()
            if each.margin > -_PLAIN and {variable.key: v, **others} not in self._sure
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
            return self.tested(wanted)
        return cores.shared(self.watch.opinion, [*zip(wanted)], self.stage(0.03 * len(wanted)))


def searched(
    case: Case, values: Values, progress: Progress | None = None, slack: float | None = None
) -> Study:
    """With rigid water, and only the cases that govern."""
    changed = usable(with_values(case, values))
    return Study(changed, *tried(changed, progress, usual=False, slack=slack), changed, is_rigid=True)


def _judged(case: Case, values: Values, in_full: bool) -> Study | None:
    """Unless it is made `in_full`, a whole study is spared the cases and the care that seldom matter."""
    try:
        if in_full:
            return whole_study(with_values(case, values))
        return with_elastic_water(exact_where_near(searched(case, values, slack=ROUGH)))
    except InputError:
        return None
