"""From a plant to its load cases: those at the corners of the ranges, and any other that is worse."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from epure.case import Case, estimates
from epure.case.validation import refuse_impossible
from epure.design import cores
from epure.design.conditions import Conditions
from epure.design.extremes import LEVELS
from epure.design.families import (
    Family,
    History,
    Strokes,
    families_of,
    not_skipped,
    steady_family,
)
from epure.design.load_cases import LONGEST, LoadCase, governing, load_case
from epure.design.rules import without_head
from epure.design.search import Lead, leads
from epure.design.shares import turbine_flow
from epure.design.steady import least_stable
from epure.errors import InputError
from epure.progress import Progress, portion
from epure.wording.cautions import Caution

# As a share of the swing: a history that is worse by less adds nothing to the list.
_NOTICEABLE = 2e-4
# And one that falls so far short of the worst cannot govern, so its steps need no check.
_OUT_OF_REACH = 0.003
# About the shares of the work that are done after the search, and after the first lines.
_SEARCHED, _DRAWN = 0.5, 0.8


class Tried(NamedTuple):
    """`refusals` say which histories could not be constructed, and why."""

    cases: list[LoadCase]
    refusals: list[Caution]


def tried(
    case: Case, progress: Progress | None = None, usual: bool = True, slack: float | None = None
) -> Tried:
    """Without the `usual` cases, it has only those that govern. With a `slack`, all their lines are rough."""
    conditions = Conditions(case)
    families, refusals = feasible(conditions)
    found = leads(conditions, families, usual, portion(progress, 0, _SEARCHED)) if families else []
    cases, more = _listed(conditions, found, progress, slack)
    cases = sorted(_without_runners_up(cases), key=_place_in_list)
    return _with_steady_state(conditions, Tried(cases, [*refusals, *more]))


def feasible(conditions: Conditions) -> tuple[list[Family], list[Caution]]:
    """The families that can be tried, and why the others cannot."""
    case = conditions.case
    refusals = {family: _refusal(conditions, family) for family in not_skipped(case, families_of(case))}
    return [each for each in refusals if not refusals[each]], [
        *dict.fromkeys(filter(None, refusals.values()))
    ]


def _listed(
    conditions: Conditions, found: Sequence[Lead], progress: Progress | None, slack: float | None = None
) -> Tried:
    # Single manoeuvres first, since a second one is only listed if it adds to them.
    found = sorted(found, key=lambda lead: (not lead.is_usual, lead.history.family.is_combined))
    # Only the usual ones are mostly far from governing.
    slacks = [slack or (1.0 if lead.is_usual and len(found) > 1 else None) for lead in found]
    drawn = _constructed(conditions, found, slacks, portion(progress, _SEARCHED, _DRAWN))
    again = [n for n, each in enumerate(drawn) if slacks[n] != slack and _may_govern(each, drawn)]
    checked = _constructed(
        conditions, [found[n] for n in again], [None] * len(again), portion(progress, _DRAWN, 1)
    )
    for n, each in zip(again, checked, strict=True):
        drawn[n] = each
    cases: list[LoadCase] = []
    refusals: dict[str, Caution] = {}
    for lead, each in zip(found, drawn, strict=True):
        if isinstance(each, Caution):
            refusals.setdefault(lead.history.family.name, each)
        elif lead.is_usual or each.fault or _adds_to(cases, each):
            cases.append(each)
    return Tried(cases, list(refusals.values()))


def _constructed(
    conditions: Conditions, found: Sequence[Lead], slacks: Sequence[float | None], progress: Progress | None
) -> list[LoadCase | Caution]:
    """For each lead, its case or the reason why it has none."""
    jobs = [(conditions, lead, slack) for lead, slack in zip(found, slacks, strict=True)]
    # Families are told apart by identity, which a copy from another core has lost.
    return [
        replace(each, history=lead.history) if isinstance(each, LoadCase) else each
        for lead, each in zip(found, cores.shared(_construct, jobs, progress), strict=True)
    ]


def _construct(conditions: Conditions, lead: Lead, slack: float | None) -> LoadCase | Caution:
    history, aims, over, is_usual = lead
    try:
        return load_case(
            conditions, history, () if is_usual and history.instant is None else aims, over, slack
        )
    except InputError as error:
        return Caution("not_constructed", place=history.label(), reason=str(error))


def _may_govern(case: LoadCase | Caution, drawn: Sequence[LoadCase | Caution]) -> bool:
    """Among those of one manoeuvre or those of two, if their margins differ. A fault must be sure too."""
    if isinstance(case, Caution) or case.fault:
        return True
    rivals = _judged_alike([each for each in drawn if isinstance(each, LoadCase)], case)
    return any(
        aim.sense * (governing(rivals, aim).extreme(aim) - value) < _OUT_OF_REACH * case.sudden_swings[aim]
        for aim, value in case.extremes.items()
        if aim.name in LEVELS or value
    )


def _judged_alike(cases: Sequence[LoadCase], case: LoadCase) -> list[LoadCase]:
    if case.built.study_terms.combined == case.built.study_terms.margins:
        return list(cases)
    return [each for each in cases if (each.instant is None) == (case.instant is None)]


def _with_steady_state(conditions: Conditions, so_far: Tried) -> Tried:
    """The least stable one is a load case too, with no manoeuvre."""
    case = conditions.case
    if not so_far.cases:
        raise InputError(so_far.refusals[0])
    if without_head(case) or not turbine_flow(case):
        return so_far
    steady = steady_family(case)
    lead = Lead(least_stable(conditions, steady), [], 0.1 * estimates.period(steady.case), is_usual=True)
    cases, refusals = _listed(conditions, [lead], None)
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


def _adds_to(cases: Sequence[LoadCase], case: LoadCase) -> bool:
    """Whether it is worse than all that are judged at least as strictly."""
    rivals = [each for each in _judged_alike(cases, case) if case.instant is not None or each.instant is None]
    return any(
        all(aim.sense * (value - each.extreme(aim)) > _NOTICEABLE * case.swings[aim] for each in rivals)
        for aim, value in case.extremes.items()
    )
