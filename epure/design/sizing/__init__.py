"""Sizing: the values of any number of the case at which its study passes."""

from collections.abc import Sequence
from contextlib import suppress

from epure.case import Case, CaseLike, with_values
from epure.design import cores
from epure.design.gross_head import wanted_head
from epure.design.rules import refuse_what_cannot_be_judged, without_head
from epure.design.sizing.least_volume import least_volume, smallest
from epure.design.sizing.result import Sizing
from epure.design.sizing.scan import first_limit
from epure.design.sizing.trying import Trying
from epure.design.sizing.variables import Variable, variable_of
from epure.design.study import usable
from epure.errors import InputError
from epure.progress import Progress

__all__ = ["Sizing", "size"]


def size(case: CaseLike, vary: str | Sequence[str], *, progress: Progress | None = None) -> Sizing:
    """`vary` is any key that holds a number, such as "tank.diameter" or "tank.sections[3].area=200..900".

    Two of them, such as a tank's and its throttle's, give the least volume that passes.
    """
    case = usable(case)
    variables = _in_order([variable_of(case, each) for each in ([vary] if isinstance(vary, str) else vary)])
    refuse_what_cannot_be_judged(middle := _with_middles(case, variables))
    if without_head(middle) and (wanted := wanted_head(case)):
        raise InputError(f"there can be no size, since {wanted}")
    with cores.engaged():
        found = _sized(Trying(case, progress), variables)
    if progress:
        progress(1.0)
    return found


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


def _sized(trying: Trying, variables: list[Variable]) -> Sizing:
    variable, first = variables[0], trying.begin({each.key: each.middle for each in variables})
    if not (first.verdict or trying.watch.heeds_waves):
        limits = ", ".join(rule.needs for rule in first.unjudged)
        raise InputError(f"nothing limits {variable.key}, since nothing is judged; give one of {limits}")
    if len(variables) == 1 and variable.is_orifice:
        # scipy is slow to load.
        from epure.design.sizing.best_throttle import best_throttle

        opinions, value, study = best_throttle(trying, variable, first)
        return Sizing(variables, {variable.key: value}, study, opinions, trying.watch)
    if len(variables) == 1:
        opinions, value, study = trying.limit(variable, {}, first_limit, {})
        return Sizing(variables, {variable.key: value}, study, opinions, trying.watch)
    best, sure, columns = least_volume(trying, variable, variables[1])
    others = {variables[1].key: best}
    opinions, value, study = trying.limit(variable, others, smallest, sure)
    return Sizing(variables, {variable.key: value, **others}, study, opinions, trying.watch, columns)
