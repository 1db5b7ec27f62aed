"""From a plant to its load cases: those at the corners of the ranges, and any other that is worse."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.case.validation import refuse_impossible
from epure.design.conditions import Conditions
from epure.design.extremes import swings_of
from epure.design.families import (
    Family,
    History,
    Strokes,
    families_of,
    not_skipped,
    steady_family,
)
from epure.design.load_cases import LONGEST, LoadCase, governing, load_case
from epure.design.search import Lead, leads
from epure.design.shares import turbine_flow
from epure.design.steady import least_stable
from epure.errors import InputError
from epure.wording.cautions import Caution

Progress = Callable[[float], None]

# As a share of the swing: a history that is worse by less adds nothing to the list.
_NOTICEABLE = 2e-4
# About the share of the work that the search takes.
_SEARCHED = 0.5


class Tried(NamedTuple):
    """`refusals` say which histories could not be constructed, and why."""

    cases: list[LoadCase]
    refusals: list[Caution]


def tried(case: Case, progress: Progress | None = None, usual: bool = True) -> Tried:
    """Without the `usual` cases, it has only those that govern."""
    conditions, families, refusals = Conditions(case), not_skipped(case, families_of(case)), []
    for family in list(families):
        if refusal := _refusal(conditions, family):
            families.remove(family)
            refusals.append(refusal)
    found = leads(conditions, families, usual) if families else []
    cases, more = _constructed(conditions, found, progress)
    cases = sorted(_without_runners_up(cases), key=_place_in_list)
    return _with_steady_state(conditions, Tried(cases, [*dict.fromkeys(refusals), *more]))


def tried_again(case: Case, histories: Sequence[History]) -> Tried:
    """Some histories of a plant of another size, with no search. A wait is as long a share of the period."""
    conditions, families, found = Conditions(case), families_of(case), []
    for history in histories:
        family, instant = families[history.family.number], history.instant
        if instant is not None:
            end = float(family.first_ends(np.array([history.start]))[0])
            slower = estimates.period(family.case) / estimates.period(history.family.case)
            instant = min(instant, end) + max(instant - end, 0.0) * slower
        found.append(Lead(history._replace(family=family, instant=instant), [], 0.0, is_usual=True))
    return _with_steady_state(conditions, _constructed(conditions, found, None))


def _constructed(conditions: Conditions, found: Sequence[Lead], progress: Progress | None) -> Tried:
    cases: list[LoadCase] = []
    refusals: dict[str, Caution] = {}
    # Single manoeuvres first, since a second one is only listed if it adds to them.
    in_order = sorted(found, key=lambda lead: (not lead.is_usual, lead.history.family.is_combined))
    for number, (history, aims, over, is_usual) in enumerate(in_order, 1):
        try:
            case = load_case(conditions, history, () if is_usual and history.instant is None else aims, over)
        except InputError as error:
            refusal = Caution("not_constructed", place=history.label(), reason=str(error))
            refusals.setdefault(history.family.name, refusal)
        else:
            if is_usual or case.fault or _adds_to(cases, case, conditions.case):
                cases.append(case)
        if progress:
            progress(_SEARCHED + (1 - _SEARCHED) * number / len(found))
    return Tried(cases, list(refusals.values()))


def _with_steady_state(conditions: Conditions, so_far: Tried) -> Tried:
    """The least stable one is a load case too, with no manoeuvre."""
    case = conditions.case
    if not so_far.cases:
        raise InputError(so_far.refusals[0])
    if not any(each.has_known_head for each in case.plant.turbines) or not turbine_flow(case):
        return so_far
    steady = steady_family(case)
    lead = Lead(least_stable(conditions, steady), [], 0.1 * estimates.period(steady.case), is_usual=True)
    cases, refusals = _constructed(conditions, [lead], None)
    return Tried([*so_far.cases, *cases], [*so_far.refusals, *refusals])


def _refusal(conditions: Conditions, family: Family) -> Caution | None:
    """If the turbines' own manoeuvres cannot start, it is the file that is wrong, and not the tank."""
    for (level, losses), start in product(conditions.corners, family.starts):
        try:
            case = conditions.built(History(family.alone(), level, losses, start)).prolonged()
            refuse_impossible(case)
        except InputError as error:
            refusal = Caution("not_constructed--start", name=family.term, level=level, reason=str(error))
            if isinstance(family, Strokes) and max(family.starts) > 0:
                raise InputError(refusal) from error
            return refusal
        if (
            periods := max(each.times[-1] for each in case.event.manoeuvres) / estimates.period(case)
        ) > LONGEST:
            return Caution("not_constructed--too_long", name=family.term, periods=periods, limit=LONGEST)
    return None


def _without_runners_up(cases: list[LoadCase]) -> Iterator[LoadCase]:
    """Where the search could not choose between two instants, the constructions do."""
    for case in cases:
        rivals = [each for each in cases if each.history[:4] == case.history[:4]]
        won = [
            aim
            for aim in case.worst_for
            if governing([each for each in rivals if aim in each.worst_for], aim) is case
        ]
        is_best_at_something = any(governing(rivals, aim) is case for aim in case.extremes)
        if won or case.fault or is_best_at_something:
            yield replace(case, worst_for=won)


def _place_in_list(case: LoadCase) -> tuple[float, ...]:
    family, level, losses, _, instant = case.history
    return family.number, case.history.is_unusual, level, losses, instant or 0.0


def _adds_to(cases: Sequence[LoadCase], case: LoadCase, plant: Case) -> bool:
    """Whether it is worse than all that are judged at least as strictly."""
    rivals = list(cases)
    if case.instant is None or plant.study_terms.combined != plant.study_terms.margins:
        rivals = [each for each in cases if (each.instant is None) == (case.instant is None)]
    swings = swings_of(case.construction, case.construction.case)
    return any(
        all(aim.sense * (value - each.extreme(aim)) > _NOTICEABLE * swings[aim] for each in rivals)
        for aim, value in case.extremes.items()
    )
