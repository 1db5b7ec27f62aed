"""The size of a unit as typed. It is spelt as in spellings.toml, or Pint knows it, or it is refused."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any

_SPELLINGS = tomllib.loads(Path(__file__).with_name("spellings.toml").read_text(encoding="utf-8"))
_UNITS = _SPELLINGS["units"]
_BREAK = re.compile(r"(?:[\s_,.()]|-(?!\d))+")
_MEGA_OR_MILLI = re.compile(r"(?<![a-zA-Z])(M[Ll]|M ?[Mm](?= ?\^?3)|(?:Mm|Ms|Mbar|mW|mPa)(?![a-zA-Z]))")
# Names with small powers only, since Pint evaluates any arithmetic and drops any comma. Its Mft³ is 10¹⁸ ft³.
_POWER = r"(?!M[a-z]+\^)[^\W\d]+(\^(-?\d(\.\d+)?|\(-?\d/[1-9]\)))?"
_FOR_PINT = re.compile(rf"{_POWER}(\s*[/* ]\s*{_POWER}){{0,4}}")


@lru_cache(maxsize=1024)
def factor(given: str, unit: str) -> float | None:
    """How many of `unit` the unit as typed is worth; None if it is unknown or measures something else.

    >>> factor("10⁻³ m³", "m^3"), factor("m ü. M.", "m"), factor("LPS", "m^3/s"), factor("s", "m")
    (0.001, 1.0, 0.001, None)
    """
    if given.strip() in ("", unit):
        return 1.0
    kind = unit if unit in _UNITS else kind_of(unit)
    for multiple, text in _readings(given):
        if kind is not None and (size := _size(_spelt(text), kind)):
            return multiple * size / (_size(_spelt(unit), kind) or 1.0)
    for multiple, text in _readings(given):
        if _FOR_PINT.fullmatch(text) and (size := pint_magnitude(text, unit)):
            return multiple * size
    return None


@lru_cache(maxsize=4096)
def kind_of(given: str) -> str | None:
    """The SI unit of a spelling in the table. Pint is not asked: it knows a unit in every letter."""
    for multiple, text in _readings(given):
        spelling = _spelt(text)
        # In "level at 1000 m", the number is no multiple.
        for kind in _UNITS if multiple == 1 else ("m^2", "m^3", "m^3/s"):
            if _size(spelling, kind):
                return kind
    return None


def pint_magnitude(value: Any, unit: str) -> float | None:
    """Of a Pint quantity, from whichever registry, or of a unit's name."""
    # Pint reports a bad unit through half a dozen unrelated exceptions.
    with suppress(Exception):
        value = _registry().Quantity(1.0, value) if isinstance(value, str) else value
        # To Pint an angle is a pure number, so 100 % would be a radian.
        if ("radian" in dict(value.to_root_units().unit_items())) == (unit == "degree"):
            return float(value.m_as(unit))
    return None


def printed(unit: str) -> str:
    return unit.replace("^2", "²").replace("^3", "³")


def _readings(given: str) -> Iterator[tuple[float, str]]:
    """As it stands; then as a multiple and a unit, in each way that it can be parted so."""
    yield 1.0, _in_line(given)
    text = _in_line(re.sub(r"^\s*[x×*·]", "", given))
    for cut in range(1, min(len(text), 20)):
        if multiple := _multiples().get(_spelt(text[:cut])):
            yield multiple, re.sub(r"^[\s_*×]*((of|de)[\s_])?", "", text[cut:])


def _in_line(text: str) -> str:
    """With its powers and products as Pint writes them.

    >>> _in_line("10⁻³ m3·s-1")
    '10^-3 m^3*s^-1'
    """
    text = unicodedata.normalize("NFKC", re.sub("[⁺⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.strip()))
    text = text.replace("**", "^").translate(str.maketrans("−·⋅’", "-**'"))
    return re.sub(r"(?<=[a-zA-Z])-?\d(?![\doO])", r"^\g<0>", text)


def _spelt(text: str) -> str:
    """As the table has it: each break is one space, and letters are small unless their case matters."""
    pieces = _MEGA_OR_MILLI.split(re.sub(" ?([/*]) ?", r"\1", _BREAK.sub(" ", _in_line(text)).strip()))
    return "".join(piece if n % 2 else piece.lower() for n, piece in enumerate(pieces))


def _variants(spellings: str) -> Iterator[str]:
    for spelling in spellings.split():
        for breaks in product(("", " "), repeat=spelling.count(".")):
            yield spelling.replace(".", "%s") % breaks if breaks else spelling


def _listed(table: Mapping[str, str]) -> dict[str, float]:
    return {_spelt(each): float(size) for size, spellings in table.items() for each in _variants(spellings)}


def _size(spelling: str, kind: str) -> float | None:
    """In SI. A level is listed in two halves, a length and a datum; and so is a flow."""
    wholes, firsts, lasts = _tables(kind)
    cuts = ((spelling[:n], spelling[n:]) for n in range(min(len(spelling), 20), 0, -1))
    return wholes.get(spelling) or next(
        (firsts[a] / lasts[b] for a, b in cuts if a in firsts and b in lasts), None
    )


@cache
def _tables(kind: str) -> tuple[dict[str, float], dict[str, float], dict[str, float]]:
    wholes = _listed(_UNITS[kind])
    if kind == "m":
        datums = product(("", " "), _listed({"1": _SPELLINGS["datums"]}))
        return wholes, _listed(_SPELLINGS["levels"]), dict.fromkeys(map("".join, datums), 1.0)
    if kind == "m^3/s":
        times = product(_variants(_SPELLINGS["per_time"]), _listed(_UNITS["s"]).items())
        return wholes, _listed(_UNITS["m^3"]), {per.format(time): seconds for per, (time, seconds) in times}
    return wholes, {}, {}


@cache
def _multiples() -> dict[str, float]:
    powers = {f"1e{n}": _SPELLINGS["powers_of_ten"].format(n) for n in range(-15, 16)}
    return _listed(powers | _SPELLINGS["multiples"])


@cache
def _registry() -> Any:
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in ("cfs = foot ** 3 / second", "cumec = meter ** 3 / second", "once = 4.5 * l / min"):
        registry.define(definition)
    return registry
