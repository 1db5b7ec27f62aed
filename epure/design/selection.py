"""From a plant to its load cases: those at the corners of the ranges, and any other that is worse."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from epure.case import Case, estimates
from epure.case.validation import refuse_impossible
from epure.design.conditions import Conditions
from epure.design.least_stable import least_stable
from epure.design.load_cases import LoadCase, governing, load_case
from epure.design.operations import (
    Operation,
    Scenario,
    Strokes,
    not_skipped,
    operations_of,
    steady_operation,
)
from epure.design.rules import without_head
from epure.design.search import candidates
from epure.design.shares import turbine_flow
from epure.errors import InputError
from epure.progress import Progress, portion
from epure.solver.extremes import LONGEST
from epure.wording.cautions import Caution

# As a share of the swing: a scenario that is worse by less adds nothing to the list.
_NOTICEABLE = 2e-4
# About the share of the work that the search takes.
_SEARCHED = 0.7


def tried(case: Case, progress: Progress | None = None) -> tuple[list[LoadCase], list[Caution]]:
    """The load cases; and the manoeuvres that cannot be tried, each with the reason."""
    conditions = Conditions(case)
    refusals = _refusals(conditions, not_skipped(case, operations_of(case)))
    reasons = [*dict.fromkeys(filter(None, refusals.values()))]
    if not (operations := [each for each in refusals if not refusals[each]]):
        raise InputError(reasons[0])
    found = candidates(conditions, operations, portion(progress, 0, _SEARCHED))
    cases: list[LoadCase] = []
    # Single manoeuvres first, since a second one is only listed if it adds to them.
    found.sort(key=lambda each: (not each.is_usual, each.scenario.operation.is_combined))
    for done, (scenario, aims, over, is_usual) in enumerate(found):
        portion(progress, _SEARCHED, 1)(done / len(found))
        each = load_case(conditions, scenario, () if is_usual and scenario.instant is None else aims, over)
        if is_usual or each.fault or _adds_to(cases, each):
            cases.append(each)
    cases = sorted(_without_runners_up(cases), key=_place_in_list)
    if turbine_flow(case) and not without_head(case):
        # The least stable steady state is a load case too, with no manoeuvre.
        steady = steady_operation(case)
        cases.append(
            load_case(conditions, least_stable(conditions, steady), (), 0.1 * estimates.period(steady.case))
        )
    return cases, reasons


def _judged_alike(cases: Sequence[LoadCase], case: LoadCase) -> list[LoadCase]:
    if case.built.study_terms.combined == case.built.study_terms.margins:
        return list(cases)
    return [each for each in cases if (each.instant is None) == (case.instant is None)]


def _refusals(conditions: Conditions, operations: list[Operation]) -> dict[Operation, Caution | None]:
    """If the turbines' own manoeuvres cannot start, it is the file that is wrong, and not the tank."""
    possible = set()

    def refusal(operation: Operation) -> Caution | None:
        for (level, losses), start in product(conditions.corners, operation.starts):
            scenario = Scenario(operation.alone(), level, losses, start)
            # Strokes start from the same few steady states.
            state = level, losses, *(each.values[0] for each in scenario.manoeuvres)
            if isinstance(operation, Strokes) and state in possible:
                continue
            try:
                refuse_impossible(conditions.built(scenario).prolonged())
            except InputError as error:
                found = Caution("not_constructed--start", name=operation.term, level=level, reason=str(error))
                if isinstance(operation, Strokes) and max(operation.starts) > 0:
                    raise InputError(found) from error
                return found
            possible.add(state)
        periods = operation.first_ends(np.array(operation.starts)).max() / estimates.period(operation.case)
        if periods > LONGEST:
            return Caution("not_constructed--too_long", name=operation.term, periods=periods, limit=LONGEST)
        return None

    return {operation: refusal(operation) for operation in operations}


def _without_runners_up(cases: list[LoadCase]) -> Iterator[LoadCase]:
    """Where the search could not choose between two instants, the load cases do."""
    for case in cases:
        rivals = [each for each in cases if each.scenario[:4] == case.scenario[:4]]
        won = [
            aim
            for aim in case.worst_for
            if governing([each for each in rivals if aim in each.worst_for], aim) is case
        ]
        is_best_at_something = any(governing(rivals, aim) is case for aim in case.extremes)
        if won or case.fault or is_best_at_something:
            yield replace(case, worst_for=won)


def _place_in_list(case: LoadCase) -> tuple[float, ...]:
    operation, level, losses, _, instant = case.scenario
    return operation.number, case.scenario.is_unusual, level, losses, instant or 0.0


def _adds_to(cases: Sequence[LoadCase], case: LoadCase) -> bool:
    """Whether it is worse than all that are judged at least as strictly."""
    rivals = [each for each in _judged_alike(cases, case) if case.instant is not None or each.instant is None]
    return any(
        all(aim.sense * (value - each.extreme(aim)) > _NOTICEABLE * case.swings[aim] for each in rivals)
        for aim, value in case.extremes.items()
    )
