"""The keys of a case, as typed: copied, listed, and changed one at a time."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from epure.case.keys import is_within, spelt
from epure.errors import InputError

# Keys that say the same thing in different ways, by the table that they stand in. One displaces the others.
_SHAPES = [("area", "diameter", "sections", "areas", "volumes")]
_ORIFICE = [("area", "diameter", "head at_flow"), ("discharge_coefficient", "loss_coefficient")]
_SECTION = [("area perimeter", "diameter"), ("shape", "perimeter")]
_CREST = [("coefficient", "discharge_coefficient length")]
_RIVALS: dict[str, Sequence[Sequence[str]]] = {
    "tank": _SHAPES,
    **dict.fromkeys(("tunnel", "reach", "branch", "penstock"), _SECTION),
    **dict.fromkeys(("throttle", "inflow", "outflow"), _ORIFICE),
    "riser": _SHAPES + _CREST,
    "weir": _CREST,
    "loss": [("head at_flow", "strickler", "manning", "darcy", "lining", "roughness")],
    "manoeuvre": [("flow full_flow", "opening", "power", "unit")],
}
_STEP = re.compile(r"(\w+)(?:\[(\d{1,6})\])?")


def copied(value: Any) -> Any:
    """Tables and lists are copied, so that the caller may go on to alter their own."""
    if isinstance(value, Mapping):
        return {key: copied(each) for key, each in value.items()}
    return [*map(copied, value)] if isinstance(value, list | tuple) else value


def put(keys: dict[str, Any], path: str, value: object) -> None:
    """Sets a key such as "tunnel.reach[2].length", making its tables if need be. None takes it away."""
    steps = [_STEP.fullmatch(step) for step in spelt(path).split(".")]
    table: Any = keys
    within = ""
    for n, step in enumerate(steps, 1):
        if not step:
            raise InputError(f"'{path[:60]}' is not a key, such as tank.diameter or branch[2].level")
        if not isinstance(table, dict):
            advice = f"; write {within}[1]" if isinstance(table, list) else ""
            raise InputError(f"cannot set {path}: {within} is not a table{advice}")
        slot: str | int = next((key for key in table if spelt(key) == step[1]), step[1])
        if step[2]:
            table, slot = table.get(slot), int(step[2]) - 1
            if not isinstance(table, list) or not 0 <= slot < len(table):
                raise InputError(f"cannot set {path}: there is no {step[0]}")
        elif table.get(slot) is None and n < len(steps):
            if value is None:
                return
            table[slot] = {}
        if n == len(steps):
            if value is not None and not step[2]:
                _displace(table, within, step[1])
            table[slot] = copied(value)
        table, within = table[slot], step[1]


def value_at(keys: Mapping[str, Any], path: str) -> Any:
    """None if it is not there."""
    value: Any = keys
    for name, number in _STEP.findall(path):
        items = value.items() if isinstance(value, Mapping) else ()
        value = next((each for key, each in items if spelt(key) == name), None)
        if number:
            value = (
                value[int(number) - 1] if isinstance(value, list) and 0 < int(number) <= len(value) else None
            )
    return value


def _displace(table: dict[str, Any], within: str, key: str) -> None:
    for ways in ([way.split() for way in rivals] for rivals in _RIVALS.get(within, ())):
        if any(key in way for way in ways):
            others = {other for way in ways if key not in way for other in way}
            others |= {"discharge_coefficient", "loss_coefficient"} if key == "head" else set()
            for written in [written for written in table if spelt(written) in others]:
                del table[written]


def listed(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every value with its key in full."""
    if isinstance(value, Mapping) and "file" not in value:
        for key, each in value.items():
            yield from listed(each, f"{path}.{spelt(key)}" if path else spelt(key))
    elif isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value):
        for number, each in enumerate(value, 1):
            yield from listed(each, f"{path}[{number}]")
    elif value is not None:
        yield path, value


def typed_value(key: str, text: str) -> object:
    """It is written as in a case file, but a text needs no quotes."""
    if key.strip() == "title":
        return text
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()
    # Revision 1.10 is not 1.1.
    return text.strip() if is_within(spelt(key), "note") and not isinstance(value, str | dict) else value
