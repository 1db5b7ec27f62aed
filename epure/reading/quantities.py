"""Numbers as people type them, with or without a unit."""

import math
import numbers
import re
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from epure.errors import InputError
from epure.reading.units import factor, pint_magnitude, printed

# Far beyond any waterworks, and far enough from overflow for every formula here.
LARGEST, SMALLEST = 1e15, 1e-12

NUMBER = re.compile(
    r"([+\-−]?(?:\d(?:[\d.,]|[ '’\xa0\u202f\u2009](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][+\-]?\d+)?)\s*(.*)", re.S
)
_SPACERS = re.compile(r"[ '’\xa0\u202f\u2009]")
_GROUPED = {mark: re.compile(rf"[+\-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
STATION = re.compile(r"(?:km|pk|ch|sta)?\.?\s*(\d{1,6})\s*\+\s*(\d{2,3})([.,]\d+)?\s*(m|ft)?", re.I)
_POWER_OF_TEN = re.compile(r"10(\^|\*\*|[⁺⁻⁰¹²³⁴-⁹])")
# A power of ten, in figures or in words.
MULTIPLE = re.compile(
    rf"(?i){_POWER_OF_TEN.pattern}|(?<![^\W_x])(1e[+-]?\d|10-\d(?= ?[a-z]))|(?<=[x×*/(\[]) ?1[ ,.]?000"
    r"|(?<=')000|(?<![a-z])(mil|mio|tsd|mrd|thousands?|milliers|[mb]illion[a-z]*|millones)(?![a-z])"
)
NOMINAL_BORE = re.compile(r"DN\s*(\d{1,5})", re.I)


def quantity(value: object, unit: str, name: str) -> float:
    """A number in `unit`, a text with a unit of its own, or a Pint quantity. Errors call it `name`.

    >>> quantity("16.144 km", "m", "length"), quantity("13,7 m²", "m^2", "area")
    (16144.0, 13.7)
    """
    if isinstance(value, str):
        number = convert(*number_and_unit(value, name), unit, name)
    elif isinstance(value, timedelta):
        number = convert(value.total_seconds(), "s", unit, name)
    elif hasattr(value, "m_as"):
        if (magnitude := pint_magnitude(value, unit)) is None:
            raise InputError(f"{name}: {str(value)[:40]} cannot be turned into {unit or 'a pure number'}")
        number = magnitude
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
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


def angle(value: object, name: str) -> float:
    """In degrees. A share is a rise over a run.

    >>> angle("100 %", "slope"), angle("30°", "slope")
    (45.0, 30.0)
    """
    try:
        return positive(value, "degree", name)
    except InputError:
        with suppress(InputError):
            return math.degrees(math.atan(positive(value, "", name)))
        raise


def is_bare_number(value: object) -> bool:
    match = NUMBER.fullmatch(value[:100].strip()) if isinstance(value, str) else None
    return not match[2] if match else isinstance(value, numbers.Real | Decimal)


def decimal_mark(text: str) -> str:
    """The decimal mark that a number is sure to use, if any: "1,500" alone does not tell."""
    text = _SPACERS.sub("", text).replace("−", "-")
    marks = [character for character in text if character in ".,"]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "," if marks[0] == "." else "."
    return marks[0] if marks and not _GROUPED[marks[0]].fullmatch(text) else ""


def parse_number(text: str, name: str, mark: str) -> float:
    """`mark` is the decimal mark of the rest of the file: ".", ",", "?" if in doubt, or "" if none tells."""
    digits = _SPACERS.sub("", text).replace("−", "-")
    own, usual = decimal_mark(digits), mark or "."
    if not own and any(other in digits for other in ".," if other != usual):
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
    size = factor(given, unit)
    if size is None:
        wanted = printed(unit) or "a pure number"
        advice = f"; write a multiple before its unit, as 1000 {wanted}" if MULTIPLE.search(given) else ""
        raise InputError(f"{name}: the unit '{given}' is unknown or cannot be turned into {wanted}{advice}")
    return number if size == 1 else float(f"{number * size:.15g}")


def number_and_unit(text: str, name: str, mark: str = "") -> tuple[float, str]:
    """A value as typed, with the unit that follows it or that its form implies.

    >>> number_and_unit("1+250.5", "x"), number_and_unit("DN 150", "d")
    ((1250.5, 'm'), (150.0, 'mm'))
    """
    text = text.strip()
    if station := STATION.fullmatch(text):
        # Kilometres and metres; or hundreds and units, of whatever the survey is in.
        digits, fraction = station[1] + station[2], (station[3] or "").replace(",", ".")
        return float(digits + fraction), station[4] or ("m" if len(station[2]) == 3 else "")
    if bore := NOMINAL_BORE.fullmatch(text):
        return float(bore[1]), "mm"
    if _POWER_OF_TEN.match(text):
        return 1.0, text[:100]
    match = NUMBER.fullmatch(text) if len(text) < 100 else None
    if not match:
        raise InputError(f"{name}: '{text[:40]}' is not a number")
    return parse_number(match[1], name, mark), match[2]
