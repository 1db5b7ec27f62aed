"""Numbers as people type them, with or without a unit."""

import math
import numbers
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from epure.errors import InputError

if TYPE_CHECKING:
    import pint

# Far beyond any waterworks, and far enough from overflow for every formula here.
LARGEST, SMALLEST = 1e15, 1e-12

NUMBER = re.compile(
    r"([+\-−]?(?:\d(?:[\d.,]|[ '’\xa0\u202f\u2009](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][+\-]?\d+)?)\s*(.*)", re.S
)
_SPACERS = re.compile(r"[ '’\xa0\u202f\u2009]")
_GROUPED = {mark: re.compile(rf"[+\-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
# Names with small powers only: pint would evaluate any arithmetic it was given.
_FACTOR = r"[^\W\d]+(\^-?\d(\.\d+)?)?"
_UNIT = re.compile(rf"{_FACTOR}(\s*[/* ]\s*{_FACTOR}){{0,4}}")
_OWN_UNITS = ("cfs = foot ** 3 / second", "cumec = meter ** 3 / second", "once = 4.5 * liter / minute")


def quantity(value: object, unit: str, name: str) -> float:
    """A number in `unit`, or a text with a unit of its own. `name` is what errors call it.

    >>> quantity("16.144 km", "m", "length"), quantity("13,7 m²", "m^2", "area")
    (16144.0, 13.7)
    """
    if isinstance(value, str):
        match = NUMBER.fullmatch(value.strip()) if len(value) < 100 else None
        if not match:
            raise InputError(f"{name}: '{value[:40]}' is not a number")
        number = convert(parse_number(match[1], name), match[2], unit, name)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and abs(value) > LARGEST else float(value)
    else:
        raise InputError(f"{name} must be a number, not {str(value)[:40]}")
    if not abs(number) <= LARGEST:
        raise InputError(f"{name} must be a finite number below {LARGEST:g}, not {str(value)[:40]}")
    return number


def positive(value: object, unit: str, name: str) -> float:
    number = quantity(value, unit, name)
    if number < SMALLEST:
        least = "zero" if number <= 0 else f"{SMALLEST:g}"
        raise InputError(f"{name} must be greater than {least}, not {number:g}")
    return number


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a number is sure to use, if any: "1,500" alone does not tell."""
    text = _SPACERS.sub("", text).replace("−", "-")
    marks = [character for character in text if character in ".,"]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "," if marks[0] == "." else "."
    return marks[0] if marks and not _GROUPED[marks[0]].fullmatch(text) else None


def parse_number(text: str, name: str, mark: str | None = None) -> float:
    """`mark` is the decimal mark of the rest of the file: ".", ",", "?" if in doubt, or None for no file."""
    digits = _SPACERS.sub("", text).replace("−", "-")
    own, usual = decimal_mark(digits), mark or "."
    if own is None and any(other in digits for other in ".," if other != usual):
        thousands, decimals = re.sub("[.,]", "", digits), re.sub("[.,]", "," if usual == "," else ".", digits)
        raise InputError(f"{name}: '{text}' is ambiguous; write {thousands} or {decimals}0")
    decimal = own or ("," if usual == "," else ".")
    grouping = "," if decimal == "." else "."
    whole, _, fraction = digits.partition(decimal)
    try:
        if grouping in whole and not _GROUPED[grouping].fullmatch(whole):
            raise ValueError(whole)
        return float(whole.replace(grouping, "") + (f".{fraction}" if fraction else ""))
    except ValueError:
        raise InputError(f"{name}: '{text}' is not a number") from None


def convert(number: float, given: str, unit: str, name: str) -> float:
    """From the unit as typed, which may be empty, to `unit`."""
    return float(f"{number * factor:.15g}") if (factor := _factor(given, unit, name)) != 1 else number


def is_unit_of(given: str, unit: str) -> bool:
    spelt = _respell(given)
    return bool(_UNIT.fullmatch(spelt)) and _pint_factor(spelt, unit) is not None


def _factor(given: str, unit: str, name: str) -> float:
    spelt = _respell(given)
    if spelt in ("", unit):
        return 1.0
    factor = _pint_factor(spelt, unit) if _UNIT.fullmatch(spelt) else None
    if factor is None:
        raise InputError(
            f"{name}: the unit '{given}' is unknown or cannot be turned into {unit or 'a pure number'}"
        )
    return factor


def _respell(given: str) -> str:
    text = given.strip().replace("**", "^").replace("·", "*").replace("%", "percent")
    text = text.replace("⁻¹", "^-1").replace("²", "2").replace("³", "3")
    text = re.sub(r"\b(m3|l)p?s$", r"\1/s", text)
    text = re.sub(r"/\s*(24\s*h|j|jour)$", "/day", text)
    return re.sub(r"(?<=[a-zA-Z])([23])\b", r"^\1", text)


@cache
def _pint_factor(given: str, unit: str) -> float | None:
    try:
        return float(_registry().Quantity(1.0, given).to(unit).magnitude)
    except Exception:  # pint reports a bad unit through half a dozen unrelated exceptions
        return None


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _OWN_UNITS:
        registry.define(definition)
    return registry
