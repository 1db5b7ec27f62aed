"""A quick opinion of a plant of other sizes, from the few histories that governed it at some size.

A failure stands, since the histories are real ones. A pass may be too kind, until a whole study bears it out.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates, with_values
from epure.case.parts.tanks import Tank
from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.families import Family, History, Steady, families_of, steady_family
from epure.design.load_cases import LoadCase, load_case
from epure.design.rules import bounded_rules
from epure.design.shares import Shares
from epure.design.steady import least_stable
from epure.design.study import Study, with_second_opinions
from epure.design.trials import feasible
from epure.design.verdict import Criterion, criteria
from epure.errors import InputError

Values = Mapping[str, float]

# Rough lines have this slack, and are drawn again with care if a margin is within this share of the swing.
ROUGH, _NEAR = 12.0, 0.02
# As a share of the swing: a guess must pass by this much, so that a study is likely to pass too.
_RESERVE = 0.001


class Opinion(NamedTuple):
    """The `margin` is a share of the surge, and negative if it fails; −∞ if there can be no such plant.

    The `volume` is that of all the tanks, and `failing` names the criteria that are not met.
    """

    margin: float
    volume: float = math.inf
    failing: tuple[str, ...] = ()

    @property
    def passes(self) -> bool:
        return self.margin >= 0


class Sighting(NamedTuple):
    """A history, told so that it fits another plant.

    The level, the losses and the first flow are shares of their ranges. An instant is a share of the first
    `stroke`, and a `wait` in periods. A steady state has no `family`, but the `shares` of its lots.
    """

    family: int | None
    shares: Shares
    level: float
    losses: float
    start: float
    stroke: float
    wait: float

    @staticmethod
    def of(history: History, conditions: Conditions) -> "Sighting":
        family, instant = history.family, history.instant or 0.0
        end = float(family.first_ends(np.array([history.start]))[0])
        return Sighting(
            None if isinstance(family, Steady) else family.number,
            family.shares,
            _share(history.reservoir, conditions.levels),
            _share(history.losses, conditions.losses),
            _share(history.start, family.starts),
            min(instant / end, 1.0) if end else 1.0,
            max(instant - end, 0.0) / estimates.period(family.case),
        )

    def history(self, conditions: Conditions, families: list[Family]) -> History:
        if self.family is None:
            family = replace(steady_family(conditions.case), shares=self.shares)
        else:
            family = families[self.family]
        start = _at(self.start, family.starts)
        end = float(family.first_ends(np.array([start]))[0])
        instant = (
            self.stroke * end + self.wait * estimates.period(family.case) if family.is_combined else None
        )
        return History(
            family, _at(self.level, conditions.levels), _at(self.losses, conditions.losses), start, instant
        )


class Watch(NamedTuple):
    """Margins are shares of one `surge`, whatever the size.

    Elastic water, the least stable state and manoeuvres that cannot be tried wait until they have mattered.
    `too_kind` has by how much rough lines were last wrong about each margin, by the rule's key and place.
    """

    case: Case
    surge: float
    sightings: tuple[Sighting, ...] = ()
    heeds_waves: bool = False
    seeks_least_stable: bool = False
    heeds_refusals: bool = False
    too_kind: Mapping[tuple[str, str], float] = {}

    def taught_by(self, study: Study) -> "Watch":
        """At first by all that governs, and afterwards by what fails."""
        failed = [each for each in study.verdict if not each.passed]
        cases = [each.case for each in (failed if self.sightings else study.verdict)]
        cases += [case for case in study.cases if case.fault][:1]
        stopped = [case for case in study.elastic_cases if case.elastic.fault][:1]
        if not self.sightings:
            cases += [tank.governing[aim] for tank in study.tanks.values() for aim in ("max", "min")]
        is_of_waves = bool(failed or stopped) and all(each.is_elastic for each in failed)
        return self.watching(study, [*cases, *stopped])._replace(
            heeds_waves=self.heeds_waves or is_of_waves,
            heeds_refusals=self.heeds_refusals or bool(study.refusals),
            seeks_least_stable=self.seeks_least_stable
            or bool(self.sightings and any(each.name == "stability" for each in failed)),
        )

    def warned_by(self, passed: Study) -> "Watch":
        """Of the case that comes nearest to failing."""
        nearest = min(passed.verdict, key=lambda each: _in_metres(each, passed, self.surge))
        return self.watching(passed, [nearest.case])

    def corrected_by(self, failed: Study) -> "Watch":
        rough = {each.rule: each.margin for each in self._rough(failed.case).verdict}
        errors = {
            (each.key, each.rule.aim.place): max(rough.get(each.rule, -math.inf) - each.margin, 0.0)
            for each in failed.verdict
            if not each.passed
        }
        return self._replace(too_kind={**self.too_kind, **errors})

    def watching(self, study: Study, cases: Iterable[LoadCase]) -> "Watch":
        seen = (Sighting.of(case.history, Conditions(study.case)) for case in cases)
        return self._replace(sightings=tuple(dict.fromkeys((*self.sightings, *seen))))

    def histories(self, conditions: Conditions) -> list[History]:
        families = families_of(conditions.case)
        return [each.history(conditions, families) for each in self.sightings]

    def opinion(self, values: Values) -> Opinion:
        try:
            study = exact_where_near(self._rough(with_values(self.case, values)))
            return self.opinion_of(with_elastic_water(study) if self.heeds_waves else study)
        except InputError:
            return Opinion(-math.inf)

    def guess(self, values: Values) -> Opinion:
        """Quicker still: rough lines and rigid water, which are taken to be as wrong as they were before."""

        def cautious(each: Criterion) -> Criterion:
            reserve = _RESERVE * _swing_of(each) + self.too_kind.get((each.key, each.rule.aim.place), 0.0)
            return each._replace(margin=each.margin - reserve)

        try:
            study = self._rough(with_values(self.case, values))
            if judges_a_penstock(study.case):
                return self.opinion_of(with_elastic_water(study))
            return self.opinion_of(study, [*map(cautious, study.verdict)])
        except InputError:
            return Opinion(-math.inf)

    def _rough(self, case: Case) -> Study:
        """Of these histories alone, and with rigid water."""
        histories = self.histories(conditions := Conditions(case))
        if self.seeks_least_stable:
            histories.append(least_stable(conditions, steady_family(case)))
        cases = [load_case(conditions, each, slack=ROUGH) for each in histories]
        return Study(case, cases, feasible(conditions)[1] if self.heeds_refusals else [], case, is_rigid=True)

    def opinion_of(self, study: Study, verdict: Sequence[Criterion] = ()) -> Opinion:
        """What fails adds up, so that a margin which nothing can mend does not hide the others."""
        shares = [_in_metres(each, study, self.surge) / self.surge for each in verdict or study.verdict]
        shares += [-1.0] if study.faults or not shares else []
        margin = sum(each for each in shares if each < 0) or min(shares)
        volume = sum(_volume(each.tank, each.envelope, study) for each in study.tanks.values())
        return Opinion(margin, volume, tuple(each.rule.term for each in study.verdict if not each.passed))


def judges_a_penstock(case: Case) -> bool:
    """Which only elastic water can."""
    return any(rule.well == "penstock" for rule in bounded_rules(case))


def exact_where_near(rough: Study) -> Study:
    """Lines are drawn again with care, where their roughness could turn the verdict."""
    case, conditions = rough.case, Conditions(rough.case)

    def is_within(line: LoadCase, share: float) -> bool:
        return any(each.margin < share * _swing_of(each) for each in criteria(case, [line], []))

    if any(is_within(each, -_NEAR) for each in rough.cases):
        return rough
    cases = [
        load_case(conditions, each.history) if each.fault or is_within(each, _NEAR) else each
        for each in rough.cases
    ]
    return replace(rough, cases=cases)


def with_elastic_water(rigid: Study) -> Study:
    """Unless it has failed already."""
    if rigid.faults or not all(each.passed for each in rigid.verdict):
        return rigid
    return with_second_opinions(replace(rigid, is_rigid=False), None, [])


def _share(value: float, ends: tuple[float, float]) -> float:
    return (value - ends[0]) / (ends[1] - ends[0] or 1.0)


def _at(share: float, ends: tuple[float, float]) -> float:
    return ends[0] * (1 - share) + ends[1] * share


def _swing_of(criterion: Criterion) -> float:
    """In its own unit. A crown goes by the head under the tank; and stability is not read off a line."""
    if criterion.name == "stability":
        return 0.0
    swings = criterion.case.sudden_swings
    return swings.get(criterion.rule.aim, swings[Aim(criterion.tank, "head_min")])


def _in_metres(criterion: Criterion, study: Study, surge: float) -> float:
    if criterion.name == "stability":
        return surge * criterion.margin / max(study.case.study_terms.thoma, 1.0)
    own = study.tanks[criterion.tank]
    if criterion.name == "spill" and (weir := own.tank.weir):
        # No spill is the same figure for every tank that is large enough; the height below the crest is not.
        dry = max(weir.level - own.envelope["max"], 0.0) if criterion.passed else 0.0
        return dry + criterion.least_margin / own.tank.well.area(weir.level)
    return criterion.least_margin


def _volume(tank: Tank, envelope: Mapping[str, float], study: Study) -> float:
    """Between its floor and its top; or for want of one, as far as the envelope and its margin."""
    well, (freeboard, cover) = tank.well.water, study.case.study_terms.margins
    floor = well.bottom if math.isfinite(well.bottom) else envelope["min"] - cover
    if tank.air:
        return well.volume(tank.air.level) - well.volume(floor) + tank.air.volume
    top = well.top if math.isfinite(well.top) else envelope["max"] + freeboard
    return sum(
        each.volume(each.top if math.isfinite(each.top) else top)
        - each.volume(each.bottom if math.isfinite(each.bottom) else floor)
        for each in tank.wells
    )
