"""Finds the quantity and the unit that a heading names, wherever in it they stand."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from epure.reading.units import USUAL, unaccented, usual_factor
from epure.reading.vocabulary import LINKS, MEASURES, QUALIFIERS

_BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^}]*)\}")
_WORD = re.compile(r"[^\W_]+|%")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
CLOCK = re.compile(r"(?i)\b(?:(?:d+|y+|a+|j+)[-/.][a-z/.-]+[ T]?)?(?:h+:m+(?::s+)?|m+:s+)(?:[.,][sf0]+)?\b")
_LONGEST_UNIT = 5
# German and its neighbours run words together: Turbinendurchfluss, Zeitpunkt.
_LEAST_STEM = 5
_SHORT_STEMS = ("zeit", "kote", "tijd", "flow", "time", "area")


class Heading(NamedTuple):
    """`names` are the measures that it states, the chief one first; `hints` those that it may mean.

    `unit` is as typed, and `kinds` are the SI units that it is known to turn into. `strays` are the
    words that were not understood.
    """

    text: str
    names: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    unit: str = ""
    kinds: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    strays: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def parse(text: str) -> Heading:
    """
    >>> heading = parse("turbine_flow_cfs")
    >>> heading.names, heading.unit
    (('flow',), 'cfs')
    """
    text = " ".join(text[:200].split())
    rest, unit, odd = _without_brackets(CLOCK.sub(" clock ", text))
    if not unit:
        rest, unit = _without_unit(rest)
    words = [unaccented(word).lower() for word in _WORD.findall(_HUMP.sub(" ", rest))]
    if not unit and "dn" in words:
        unit = "mm"
    # Whatever stands in brackets and is not a remark is a unit, known or not.
    unit = unit or odd
    kinds = kinds_of(unit)
    hints = [name for word in words for name, measure in MEASURES.items() if word in measure.hints]
    strays = [word for word in words if not _is_known(word)]
    names = _possible(_names(words), kinds)
    return Heading(text, names, _possible(hints, kinds), unit, kinds, tuple(words), tuple(strays))


def kinds_of(unit: str) -> tuple[str, ...]:
    return tuple(base for base in USUAL if unit and usual_factor(unit, base))


def split_headings(text: str) -> list[str]:
    """Parts a line whose headings hold spaces and are parted by spaces: "time (min) flow rate (l/s)"."""
    parts: list[str] = []
    for word in re.findall(r"\[[^\]]*\]|\([^)]*\)|[^\s,;|]+", text):
        own, last = parse(word), parse(parts[-1] if parts else "")
        begins = (own.names or own.hints) and not own.kinds and word[0] not in "(["
        if not parts or ((begins or (own.names and own.unit)) and (last.names or last.hints)):
            parts.append(word)
        else:
            parts[-1] += f" {word}"
    return parts


def _without_brackets(text: str) -> tuple[str, str, str]:
    """The text outside the brackets that hold a unit; that unit; and what other brackets hold."""
    unit = odd = ""
    for match in reversed(list(_BRACKETS.finditer(text))):
        inside = re.sub(r"^(in|en|em) ", "", next(group for group in match.groups() if group is not None))
        inside = inside.strip(" -")
        found = inside if kinds_of(inside) else _without_unit(inside, alone=False)[1]
        is_remark = all(_is_known(unaccented(word).lower()) for word in _WORD.findall(inside))
        if found or not is_remark:
            text = f"{text[: match.start()]} {text[match.end() :]}"
            unit, odd = found or unit, inside
    return text, unit, odd


def _without_unit(text: str, alone: bool = True) -> tuple[str, str]:
    """Takes the longest run of words that is a unit. Unless `alone`, the rest must be mere remarks."""
    for spelling in (text, _HUMP.sub(" ", text)):
        for start, end in _runs(spelling):
            unit, rest = spelling[start:end], f"{spelling[:start]} {spelling[end:]}"
            words = [unaccented(word).lower() for word in _WORD.findall(_HUMP.sub(" ", rest))]
            # "m3/fortnight" is not m³.
            cut_short = re.match(r"\s*/", spelling[end:]) or (
                re.search(r"\d\s*$", spelling[:start]) and not alone
            )
            if not cut_short and _is_unit_among(unit, words) and (alone or all(map(_is_known, words))):
                return rest, unit
    return text, ""


def _runs(text: str) -> Iterator[tuple[int, int]]:
    words = list(_WORD.finditer(text))
    for count in range(min(_LONGEST_UNIT, len(words)), 0, -1):
        for first in reversed(range(len(words) - count + 1)):
            yield words[first].start(), words[first + count - 1].end()


def _is_unit_among(unit: str, words: list[str]) -> bool:
    """H, S, d and "in" are units, but also symbols and words; the rest of the heading decides."""
    kinds, plain = kinds_of(unit), unaccented(unit).lower()
    named = _names(words) or [name for word in words for name, m in MEASURES.items() if word in m.hints]
    fits = any(MEASURES[name].unit in kinds for name in named)
    if plain == "in":
        return bool({"diameter", "radius"} & set(named)) and not any(map(kinds_of, words))
    if _is_known(plain) or (len(plain) == 1 and plain != "%"):
        return fits
    # "min level" is not in minutes.
    return bool(kinds) and (fits or not named or kinds[0] not in ("s", "m"))


def _names(words: list[str]) -> list[str]:
    """The chief one first: the last before any link, as in "storage area" and "area at level"."""
    link = next((n for n, word in enumerate(words) if n and word in LINKS), len(words))
    found = [name for word in (*words[:link][::-1], *words[link:]) if (name := _name_in(word))]
    return sorted(dict.fromkeys(found), key=lambda name: name != "step")


def _name_in(word: str) -> str | None:
    word = word.rstrip("0123456789")
    if word in QUALIFIERS:
        return None
    for holds in (str.__eq__, str.endswith, str.startswith):
        for name, measure in MEASURES.items():
            stems = (
                stem
                for stem in measure.names
                if holds is str.__eq__ or len(stem) >= _LEAST_STEM or stem in _SHORT_STEMS
            )
            if any(holds(word, stem) for stem in stems):
                return name
    return None


def _is_known(word: str) -> bool:
    """A compound may hide a unit, as "timemin" does, so it counts only if its other part is no unit."""
    word = word.rstrip("0123456789")
    if not word or word in QUALIFIERS or any(word in m.hints or word in m.names for m in MEASURES.values()):
        return True
    name = _name_in(word)
    parts = [word.replace(stem, "", 1) for stem in MEASURES[name].names if stem in word] if name else []
    return bool(parts) and not any(len(part) > 1 and kinds_of(part) for part in parts)


def _possible(measures: list[str], kinds: tuple[str, ...]) -> tuple[str, ...]:
    """A unit settles which of several measures is meant."""
    fitting = [name for name in measures if MEASURES[name].unit in kinds]
    return tuple(dict.fromkeys(fitting or measures))
