"""From a plant to its load cases: those at the corners of the ranges, and any other that is worse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from epure.case import Case, estimates
from epure.case.validation import refuse_impossible
from epure.design.conditions import Conditions
from epure.design.extremes import LEVELS
from epure.design.labels import waters_of
from epure.design.least_stable import judged_states
from epure.design.load_cases import LoadCase, governing, load_case
from epure.design.operations import Operation, Scenario, Steady, Strokes
from epure.design.programme import distinct, not_skipped, operations_of, steady_operation
from epure.design.rules import without_head
from epure.design.scenario_grid import ScenarioGrid
from epure.design.search import candidates, prepared
from epure.design.shares import turbine_flow
from epure.design.still_tunnels import settled_swings
from epure.design.surveys import Surveyor
from epure.ending import spills_at_rest
from epure.errors import InputError
from epure.progress import Progress, portion
from epure.solver.extremes import LONGEST
from epure.wording.cautions import Caution, term

# As a share of the swing: a scenario that is worse by less adds nothing to the list.
_NOTICEABLE = 2e-4
# About the share of the work that the search takes.
_SEARCHED = 0.7


class Tried(NamedTuple):
    """The load `cases`, and the `refusals` of manoeuvres that cannot be tried; and what was searched."""

    cases: list[LoadCase]
    refusals: list[Caution]
    grids: list[ScenarioGrid]
    surveyor: Surveyor


def tried(case: Case, progress: Progress | None = None, lists_corners: bool = True) -> Tried:
    conditions = Conditions(case)
    refusals = _refusals(conditions, distinct(not_skipped(case, operations_of(case))))
    reasons = [*dict.fromkeys(filter(None, refusals.values()))]
    if not (operations := [each for each in refusals if not refusals[each]]):
        raise InputError(reasons[0])
    grids, surveyor = prepared(conditions, operations)
    found = candidates(grids, surveyor, portion(progress, 0, _SEARCHED), lists_corners)
    cases: list[LoadCase] = []
    # Single manoeuvres first, since a second one is only listed if it adds to them; and staggered ones last.
    found.sort(key=lambda each: (not each.is_usual, each.scenario.operation.instants))
    for done, (scenario, aims, over, is_usual) in enumerate(found):
        portion(progress, _SEARCHED, 1)(done / len(found))
        each = load_case(conditions, scenario, () if is_usual and not scenario.instants else aims, over)
        if is_usual or each.fault or _adds_to(cases, each):
            cases.append(each)
    cases = in_order(_without_runners_up([each for each in cases if not _is_a_mere_ripple(each, cases)]))
    if turbine_flow(case) and not without_head(case):
        cases += _steady_cases(conditions)
    return Tried(cases, reasons, grids, surveyor)


def _steady_cases(conditions: Conditions) -> Iterator[LoadCase]:
    """The least stable state is a load case too, with no manoeuvre; as is that with the widest swings."""
    steady = steady_operation(conditions.case)
    over, (scenario, widest) = 0.1 * estimates.period(steady.case), judged_states(conditions, steady)
    yield load_case(conditions, scenario, (), over)
    if widest:
        case = load_case(conditions, widest.scenario, (), over)
        yield replace(case, settled=settled_swings(case.built, widest.flow, widest.growth))


def in_order(cases: Iterable[LoadCase]) -> list[LoadCase]:
    """As they are listed."""

    def place(case: LoadCase) -> tuple[object, ...]:
        operation, state, _, instants = case.scenario
        return isinstance(operation, Steady), operation.number, case.scenario.is_unusual, state, instants

    return sorted(cases, key=place)


def _judged_alike(cases: Sequence[LoadCase], case: LoadCase) -> list[LoadCase]:
    if case.built.study_terms.combined == case.built.study_terms.margins:
        return list(cases)
    return [each for each in cases if each.is_combined == case.is_combined]


def _refusals(conditions: Conditions, operations: list[Operation]) -> dict[Operation, Caution | None]:
    """If the turbines' own manoeuvres cannot start, it is the file that is wrong, and not the tank."""
    possible = set()

    def refusal(operation: Operation) -> Caution | None:
        for state, start in product(conditions.corners, operation.starts):
            scenario = Scenario(operation.alone(), state, start)
            # Strokes start from the same few steady states.
            steady = operation.law, state, *(each.values[0] for each in scenario.manoeuvres)
            if isinstance(operation, Strokes) and steady in possible:
                continue
            try:
                refuse_impossible(conditions.built(scenario).prolonged())
            except InputError as error:
                name = term("own law") if operation.law else operation.term
                found = Caution(
                    "not_constructed--start",
                    name=name,
                    waters=waters_of(conditions, state),
                    reason=str(error),
                )
                if isinstance(operation, Strokes) and max(operation.starts) > 0 and not operation.law:
                    raise InputError(found) from error
                return found
            possible.add(steady)
        periods = operation.first_ends(np.array(operation.starts)).max() / estimates.period(operation.case)
        if periods > LONGEST:
            return Caution("not_constructed--too_long", name=operation.term, periods=periods, limit=LONGEST)
        return None

    return {operation: refusal(operation) for operation in operations}


def _is_a_mere_ripple(case: LoadCase, cases: Sequence[LoadCase]) -> bool:
    """With no flow to damp them, slight swings pass among several tanks for ever.

    All their modes together reach no further than so many times the swing, which may be next to nothing.
    """
    sites = case.solved.sites
    if not (case.fault and case.fault.kind == "cut_short" and sites[1:]) or any(map(spills_at_rest, sites)):
        return False
    return all(
        aim.sense * (governing(cases, aim).extreme(aim) - value) > len(sites) * case.swings[aim]
        for aim, value in case.extremes.items()
        if aim.name in LEVELS
    )


def _without_runners_up(cases: list[LoadCase]) -> Iterator[LoadCase]:
    """Where the search could not choose between two instants, the load cases do."""
    for case in cases:
        rivals = [each for each in cases if each.scenario[:3] == case.scenario[:3]]
        won = [
            aim
            for aim in case.worst_for
            if governing([each for each in rivals if aim in each.worst_for], aim) is case
        ]
        is_best_at_something = any(governing(rivals, aim) is case for aim in case.extremes)
        if won or case.fault or is_best_at_something:
            yield replace(case, worst_for=won)


def _adds_to(cases: Sequence[LoadCase], case: LoadCase) -> bool:
    """Whether it is worse than all that are judged at least as strictly."""
    rivals = [each for each in _judged_alike(cases, case) if case.is_combined or not each.is_combined]
    return any(
        all(aim.sense * (value - each.extreme(aim)) > _NOTICEABLE * case.swings[aim] for each in rivals)
        for aim, value in case.extremes.items()
    )
