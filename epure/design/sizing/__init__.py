"""Sizing: the values of any number of the case at which its study passes."""

from collections.abc import Sequence
from contextlib import suppress

from epure.case import Case, CaseLike, with_values
from epure.design.gross_head import wanted_head
from epure.design.rules import bounded_rules, refuse_what_cannot_be_judged, without_head
from epure.design.shares import turbine_flow
from epure.design.sizing.best_throttle import best_throttle
from epure.design.sizing.least_volume import Columns, least_volume
from epure.design.sizing.outcomes import Sizes
from epure.design.sizing.result import Sizing
from epure.design.sizing.scan import Outcomes, explored, first_limit, ranges_in
from epure.design.sizing.variables import Variable, variable_of
from epure.design.study import usable, with_constructions
from epure.design.verdict import not_judged
from epure.errors import InputError
from epure.progress import Progress, portion

__all__ = ["Sizing", "size"]

# About the share of the work that comes before the constructions of the answer.
_SCANNED = 0.95


def size(case: CaseLike, vary: str | Sequence[str], *, progress: Progress | None = None) -> Sizing:
    """`vary` is any key that holds a number, such as "tank.diameter" or "tank.sections[3].area=200..900".

    Two of them, such as a tank's and its throttle's, give the least volume that passes.
    """
    case = usable(case)
    variables = _in_order([variable_of(case, each) for each in ([vary] if isinstance(vary, str) else vary)])
    refuse_what_cannot_be_judged(middle := _with_middles(case, variables))
    if without_head(middle) and (wanted := wanted_head(case)):
        raise InputError(f"there can be no size, since {wanted}")
    variable, sizes = variables[0], Sizes(case, portion(progress, 0, _SCANNED))
    if not bounded_rules(middle) and (without_head(middle) or not turbine_flow(middle)):
        limits = ", ".join(rule.needs for rule in not_judged(middle, []))
        raise InputError(f"nothing limits {variable.key}, since nothing is judged; give one of {limits}")
    while True:
        reached, outcomes, columns = _answer(sizes, variables)
        # The scan searches less than a study does, so each value that is to be named as passing gets one.
        ends = [{**reached, variable.key: end} for each in ranges_in(outcomes) for end in each[:2]]
        if not any(map(sizes.is_overruled, [reached, *ends])):
            found = with_constructions(sizes.whole_study(reached), portion(progress, _SCANNED, 1))
            return Sizing(variables, reached, found, case, outcomes, columns)


def _answer(sizes: Sizes, variables: list[Variable]) -> tuple[dict[str, float], Outcomes, Columns]:
    """Its values by key, the scan of the first variable there, and any columns of the second."""
    variable, *others = variables
    if others:
        best, value, columns = least_volume(sizes, variable, others[0])
        return {variable.key: value, others[0].key: best}, columns[best], columns
    if variable.is_orifice:
        value, outcomes = best_throttle(variable, sizes.along(variable.key))
    else:
        value = first_limit(outcomes := explored(variable, sizes.along(variable.key)))
    return {variable.key: value}, outcomes, {}


def _with_middles(case: Case, variables: list[Variable]) -> Case:
    """A floor, a top or a tailwater that is to vary need not be in the file."""
    for each in variables:
        with suppress(InputError):
            case = with_values(case, {each.key: each.middle})
    return case


def _in_order(variables: list[Variable]) -> list[Variable]:
    """Of two, first that which makes room."""
    keys = [each.key for each in variables]
    if len(variables) not in (1, 2):
        raise InputError(f"vary one key or two, not {len(variables)}")
    if len({key.replace("diameter", "area") for key in keys}) < len(keys):
        raise InputError(f"{' and '.join(keys)} are one thing; vary two different ones")
    if len(variables) == 2 and not any(each.makes_room for each in variables):
        raise InputError(
            f"two keys give the least volume, but neither {' nor '.join(keys)} changes it; vary each alone"
        )
    return sorted(variables, key=lambda each: not each.makes_room)
