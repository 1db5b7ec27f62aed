"""Sizing: the values of any number of the case at which its study passes."""

from collections.abc import Sequence

from epure.case import CaseLike
from epure.design import cores
from epure.design.sizing.least_volume import least_volume, smallest
from epure.design.sizing.result import Sizing
from epure.design.sizing.scan import Opinions, ranges_in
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
    with cores.engaged():
        found = _sized(Trying(case, progress), variables)
    if progress:
        progress(1.0)
    return found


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
    is_judged = bool(first.verdict or trying.watch.heeds_waves)
    if len(variables) == 1 and variable.is_orifice:
        # scipy is slow to load.
        from epure.design.sizing.best_throttle import best_throttle

        value, study = best_throttle(trying, variable, first)
        trying.watch = trying.watch.taught_by(study)
        known = {value: trying.watch.opinion_of(study)}
        opinions = trying.scan(variable, {}, known) if is_judged else {}
        return Sizing(variables, {variable.key: value}, study, opinions, trying.watch)
    if not is_judged:
        limits = ", ".join(rule.needs for rule in first.unjudged)
        raise InputError(f"nothing limits {variable.key}, since nothing is judged; give one of {limits}")
    if len(variables) == 1:
        opinions, value, study = trying.limit(variable, {}, _first_limit, {})
        return Sizing(variables, {variable.key: value}, study, opinions, trying.watch)
    best, sure, columns = least_volume(trying, variable, variables[1])
    others = {variables[1].key: best}
    opinions, value, study = trying.limit(variable, others, smallest, sure)
    return Sizing(variables, {variable.key: value, **others}, study, opinions, trying.watch, columns)


def _first_limit(opinions: Opinions) -> float:
    """The lowest. With no limit, the least value that passes; or else that which comes nearest."""
    if not (ranges := ranges_in(opinions)):
        return max(reversed(list(opinions)), key=lambda value: opinions[value].margin)
    first = ranges[0]
    return first.high if first.high_is_limit and not first.low_is_limit else first.low
