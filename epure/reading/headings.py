"""Finds the quantity and the unit that a heading names, wherever in it they stand."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from epure.reading.quantities import MULTIPLE
from epure.reading.units import kind_of

_VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
_DATES, _STARTS, _LINKS = (set(_VOCABULARY[key].split()) for key in ("dates", "starts", "links"))
_QUALIFIERS = {*_VOCABULARY["qualifiers"].split(), *_DATES, *_STARTS, *_LINKS}
_MEASURES = _VOCABULARY["measures"]
SI_UNIT: dict[str, str] = {measure: row["unit"] for measure, row in _MEASURES.items()}
NAMES: dict[str, str] = {n: measure for measure, row in _MEASURES.items() for n in row["names"].split()}
_HINTS = [(h, measure) for measure, row in _MEASURES.items() for h in row.get("hints", "").split()]

_BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^}]*)\}")
_WORD = re.compile(r"[^\W_]+|[%‰]|(?<!\S)['\"′″]+(?!\S)")
_HUMP = re.compile(r"(?<=[a-z]{2})(?<!(?<![a-zA-Z])da)(?=[A-Z])")
_CLOCK = re.compile(r"(?i)\b(?:(?:d+|y+|a+|j+)[-/.][a-z/.-]+[ T]?)?(?:h+:m+(?::s+)?|m+:s+)(?:[.,][sf0]+)?\b")
_MAY_MULTIPLY = re.compile(r"(?i)(?<![^\W_])(?:x?10+|10[369]|0[.,]0*1|000|k|lakh|crore|hundreds)(?![^\W_])")
_LONGEST_UNIT = 6
# German and its neighbours run words together: Turbinendurchfluss, Zeitpunkt.
_STEMS = [*(name for name in NAMES if len(name) > 4), "zeit", "kote", "tijd", "flow", "time", "area"]


class Heading(NamedTuple):
    """`names` are the measures that it states, the chief one first; `hints` those that it may mean.

    `unit` is as typed, and `kind` is the SI unit that it is known to turn into. `stray` is a word that
    was not understood, and might be a unit or a part of one.
    """

    text: str
    names: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    unit: str = ""
    kind: str | None = None
    words: tuple[str, ...] = ()
    stray: str = ""

    @property
    def multiple(self) -> str:
        """A stray word that looks like one. A bare 10 is more likely the number of a machine."""
        return self.stray if _MAY_MULTIPLY.fullmatch(self.stray) and self.stray != "10" else ""

    @property
    def is_date(self) -> bool:
        return not self.names and "time" in self.hints and not _DATES.isdisjoint(self.words)


@lru_cache(maxsize=1024)
def parse(text: str) -> Heading:
    """
    >>> heading = parse("turbine_flow_cfs")
    >>> heading.names, heading.unit
    (('flow',), 'cfs')
    """
    text = " ".join(text[:200].split())
    before, unit, odd = _without_brackets(_CLOCK.sub(" clock ", text))
    before, unit, after = (before, unit, "") if unit else _around_unit(before)
    words = _words(f"{before} {after}")
    names, hints, strays = _names(words), _hints(words), [word for word in words if not is_known(word)]
    if unit:
        # "dozen m3" is not m³.
        beside = _words(before)[-1:] + _words(after)[:1] if odd is None and (names or hints) else []
        strays = [word for word in beside if word in strays]
    # Whatever stands in brackets and is not a remark is a unit, known or not; and so is a power of ten.
    unit = unit or ("mm" if "dn" in words else odd or "")
    if (multiple := MULTIPLE.search(text)) and multiple[0].strip() not in unit:
        unit = f"{unit} ×{text[multiple.start() :].split()[0].rstrip(')]')}".strip()
    kind = kind_of(unit)
    stray = next(iter(_MAY_MULTIPLY.findall(f"{before} {after}") + strays), "")
    return Heading(text, _possible(names, kind), _possible(hints, kind), unit, kind, tuple(words), stray)


def split_headings(text: str) -> list[str]:
    """Parts a line whose headings hold spaces and are parted by spaces: "time (min) flow rate (l/s)"."""
    parts: list[str] = []
    for word in re.findall(r"\[[^\]]*\]|\([^)]*\)|[^\s,;|]+", text):
        own, last = parse(word), parse(parts[-1] if parts else "")
        begins = (own.names or own.hints) and own.kind is None and word[0] not in "(["
        if not parts or ((begins or (own.names and own.unit)) and (last.names or last.hints)):
            parts.append(word)
        else:
            parts[-1] += f" {word}"
    return parts


def is_known(word: str) -> bool:
    """A compound may hide a unit, as "timemin" does, so it counts only if its other part is no unit."""
    word = re.sub(r"(?<![m\d])\d+$", "", word)
    if not word or word in _QUALIFIERS or word in NAMES or _hints([word]):
        return True
    measure = _name_in(word)
    parts = [word.replace(stem, "", 1) for stem in NAMES if stem in word and NAMES[stem] == measure]
    return bool(parts) and not any(len(part) > 1 and kind_of(part) is not None for part in parts)


def _words(text: str) -> list[str]:
    """In lower case and without accents, as the vocabulary has them."""
    words = " ".join(_WORD.findall(_HUMP.sub(" ", text))).lower().translate(str.maketrans("øł", "ol"))
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", words)).split()


def _without_brackets(text: str) -> tuple[str, str, str | None]:
    """The text outside the brackets that hold a unit; that unit; and what such brackets hold, if any do."""
    unit, odd = "", None
    for match in reversed(list(_BRACKETS.finditer(text))):
        inside = re.sub(r"^(in|en|em) ", "", match[match.lastindex or 0]).strip(" -")
        found = inside if kind_of(inside) is not None else _around_unit(inside, alone=False)[1]
        if found or not all(map(is_known, _words(inside))):
            text = f"{text[: match.start()]} {text[match.end() :]}"
            unit, odd = found or unit, inside
    return text, unit, odd


def _around_unit(text: str, alone: bool = True) -> tuple[str, str, str]:
    """Parts it about the longest run of words that is a unit. Unless `alone`, the rest must be remarks."""
    for spelling in (text, _HUMP.sub(" ", text)):
        for before, unit, after in _runs(spelling):
            words = _words(f"{before} {after}")
            # Neither "m3/fortnight" nor "m⁻³" is a shorter unit.
            is_cut = re.match(r"\s*[/*·]\s*\w|[\^⁻]", after) or (re.search(r"\d\s*$", before) and not alone)
            is_symbol = unit in ("H", "h") and not before and not _DATES.isdisjoint(words)
            if (
                not (is_cut or is_symbol)
                and _is_unit_among(unit, words)
                and (alone or all(map(is_known, words)))
            ):
                return before, unit, after
    return text, "", ""


def _runs(text: str) -> Iterator[tuple[str, str, str]]:
    words = list(_WORD.finditer(text))
    for count in range(min(_LONGEST_UNIT, len(words)), 0, -1):
        for first in reversed(range(len(words) - count + 1)):
            start, end = words[first].start(), words[first + count - 1].end()
            yield text[:start], text[start:end], text[end:]


def _is_unit_among(unit: str, words: list[str]) -> bool:
    """H, S, d and "in" are units, but also symbols and words; the rest of the heading decides."""
    if (kind := kind_of(unit)) is None:
        return False
    named, plain = _names(words) or _hints(words), unit.lower()
    fits = any(SI_UNIT[measure] == kind for measure in named)
    if plain == "in":
        return bool({"diameter", "radius"} & set(named)) and all(kind_of(word) is None for word in words)
    if is_known(plain) or (len(plain) == 1 and plain.isalpha()):
        return fits
    # "min level" is not in minutes.
    return fits or not named or kind not in ("s", "m")


def _hints(words: list[str]) -> list[str]:
    hints = [measure for word in words for hint, measure in _HINTS if word == hint]
    return hints or ["time" for word in words if word in _DATES | _STARTS]


def _names(words: list[str]) -> list[str]:
    """The chief one first: the last before any link, as in "storage area" and "area at level"."""
    link = next((n for n, word in enumerate(words) if n and word in _LINKS), len(words))
    found = [name for word in (*words[:link][::-1], *words[link:]) if (name := _name_in(word))]
    return sorted(dict.fromkeys(found), key=lambda name: name != "step")


def _name_in(word: str) -> str | None:
    word = word.rstrip("0123456789")
    stems = [word, *filter(word.endswith, _STEMS), *filter(word.startswith, _STEMS)]
    return next((NAMES[stem] for stem in stems if stem in NAMES and word not in _QUALIFIERS), None)


def _possible(measures: list[str], kind: str | None) -> tuple[str, ...]:
    """A unit settles which of several measures is meant."""
    return tuple(dict.fromkeys([name for name in measures if SI_UNIT[name] == kind] or measures))
