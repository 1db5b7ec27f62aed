"""The same case in other units. A plate in feet is constructed in feet, so that its scales are round."""

from collections.abc import Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from msgspec import Struct
from msgspec.structs import replace

from epure.case.model import Case
from epure.wording.units import LABORATORY, SI, Units, system

# A plant that stays within these, in m³/s and in metres, stands on a bench.
_BENCH_FLOW, _BENCH_LEVEL = 0.1, 10.0


def units_for(case: Case, name: str) -> Units:
    units = system(name)
    is_small = 0 < case.full_flow < _BENCH_FLOW and all(abs(s.start_head) < _BENCH_LEVEL for s in case.sites)
    return LABORATORY if units is SI and is_small else units


def restated(case: Case, units: Units) -> Case:
    manoeuvres = tuple(
        replace(manoeuvre, values=tuple(each * turbines.setting.factor(units) for each in manoeuvre.values))
        for turbines, manoeuvre in zip(case.plant.turbines, case.event.manoeuvres, strict=True)
    )
    return replace(
        case,
        plant=_converted(case.plant, None, units),
        event=replace(case.event, manoeuvres=manoeuvres, start=_converted(case.event.start, None, units)),
        study_terms=_converted(case.study_terms, None, units),
        units=units,
    )


def _converted(value: Any, hint: Any, units: Units) -> Any:
    """By the dimension that its type is annotated with; a mapping may have one for each key."""
    if value is None:
        return None
    if isinstance(value, Struct) or hasattr(value, "_fields"):
        kind: type = type(value)
        fields = {name: _converted(getattr(value, name), own, units) for name, own in _hints(kind)}
        return replace(value, **fields) if isinstance(value, Struct) else value._replace(**fields)
    origin, within = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _converted(value, within[0], units)
    if origin is tuple:
        return tuple(_converted(each, within[0], units) for each in value)
    if origin is Mapping:
        return {key: _converted(each, within[1], units) for key, each in value.items()}
    if origin is not Annotated:
        return value
    if isinstance(value, Mapping):
        factors = {key: dimension.factor(units) for key, dimension in within[1]}
        return {key: each * factors.get(key, 1.0) for key, each in value.items()}
    return value * within[1].factor(units)


@cache
def _hints(kind: Any) -> list[tuple[str, Any]]:
    hints = get_type_hints(kind, include_extras=True)
    return [(name, hints[name]) for name in getattr(kind, "__struct_fields__", None) or kind._fields]
