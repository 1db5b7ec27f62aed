"""All that is written on a drawing or in a lesson, in English and French.

Each TOML file beside this one is a topic, and each of its entries has an `en` and an `fr` text.
In a text, `*Q*` is italic, `_a` and `₁` are subscripts, and `{name}` is filled in. What is filled
in is never read as markup, so a user's words come out as typed.
"""

import math
import re
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from epure.errors import InputError
from epure.wording.units import SI, Units

LANGUAGES = ("en", "fr")

_TOKENS = re.compile(r"(\{\w+\}|\*|_\w|[₀-₉]+)")
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_")
_SUBSCRIPTS = str.maketrans("0123456789a", "₀₁₂₃₄₅₆₇₈₉ₐ")
_CONTRACTIONS = {("de", "le"): "du", ("à", "le"): "au"}
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Run(NamedTuple):
    """A stretch of text in one style."""

    text: str
    italic: bool = False
    subscript: bool = False
    ink: str = ""


Words = tuple[Run, ...]


def verbatim(text: str) -> Words:
    """Text with no markup. Control characters, which no page can show, become spaces."""
    return (Run(_UNPRINTABLE.sub(" ", text)),)


def markup(template: str, **values: str | Words) -> Words:
    """
    >>> [run.text for run in markup("*H*_a = {value}", value="*2*")]
    ['H', 'a', ' = *2*']
    """
    runs: list[Run] = []
    italic = False
    for index, token in enumerate(_TOKENS.split(template)):
        if index % 2 == 0:
            runs.append(Run(token, italic))
        elif token == "*":
            italic = not italic
        elif token.startswith("{"):
            value = values[token[1:-1]]
            runs.extend([Run(verbatim(value)[0].text, italic)] if isinstance(value, str) else value)
        else:
            text = token.translate(_DIGITS)
            runs.append(Run(text, text.isalpha(), subscript=True))
    return merged(runs)


def merged(runs: list[Run]) -> Words:
    """Joins neighbours of one style, so that a phrase stays one searchable string.

    A right-to-left name stays apart, or it would draw the words and numbers beside it into its own order.
    """
    joined: list[Run] = []
    for run in runs:
        if joined and joined[-1][1:] == run[1:] and not _RIGHT_TO_LEFT.search(joined[-1].text + run.text):
            joined[-1] = run._replace(text=joined[-1].text + run.text)
        elif run.text:
            joined.append(run)
    return tuple(joined)


def symbol(name: str) -> Words:
    """The name of a point or a length, with its letters in italic."""
    return markup(re.sub(r"(?<!_)([A-Za-zα-ω]+)", r"*\1*", name))


def inked(words: Words, ink: str) -> Words:
    return tuple(run._replace(ink=ink) for run in words)


def contracted(words: Words) -> Words:
    """French joins an article to the preposition before it, though they come from different texts.

    >>> plain(contracted(markup("autour de {it}", it=inked(verbatim("le point"), "#f00"))))
    'autour du point'
    """
    runs = list(words)
    for n, run in enumerate(runs):
        for (first, second), joined in _CONTRACTIONS.items():
            text = re.sub(rf"\b{first} {second} ", f"{joined} ", runs[n].text)
            if (
                n + 1 < len(runs)
                and re.search(rf"\b{first} $", text)
                and runs[n + 1].text.startswith(f"{second} ")
            ):
                text = f"{text[: -len(first) - 1]}{joined} "
                runs[n + 1] = runs[n + 1]._replace(text=runs[n + 1].text[len(second) + 1 :])
            runs[n] = run._replace(text=text)
    return tuple(runs)


def parted(words: Words, separator: str) -> list[Words]:
    """A text of several paragraphs, or a row of several cells.

    >>> [plain(part) for part in parted(markup("*Q*₁|flow"), "|")]
    ['Q₁', 'flow']
    """
    parts: list[list[Run]] = [[]]
    for run in words:
        first, *others = (run._replace(text=text) for text in run.text.split(separator))
        parts[-1].append(first)
        parts += [[each] for each in others]
    return [*map(merged, parts)]


def plain(words: Words) -> str:
    return "".join(run.text.translate(_SUBSCRIPTS) if run.subscript else run.text for run in words)


class Wording:
    """The texts and the number format of one language.

    >>> french = Wording("fr")
    >>> french.number(16144.0), french.number(-8.3, 2)
    ('16\\xa0144', '−8,30')
    """

    def __init__(self, lang: str, flavours: Sequence[str] = (), units: Units = SI) -> None:
        if lang not in LANGUAGES:
            raise InputError(f"unknown language '{lang}'; expected {' or '.join(LANGUAGES)}")
        self.lang, self.flavours, self.units = lang, flavours, units

    def __call__(self, key: str, /, **values: str | float | Words) -> Words:
        """The text "topic.entry", filled in; or "topic.entry--flavour", if there is one for this plant."""
        topic, entry = key.split(".", 1)
        entry = next((own for each in self.flavours if (own := f"{entry}--{each}") in entries(topic)), entry)
        filled = {k: self.number(v) if isinstance(v, int | float) else v for k, v in values.items()}
        return markup(self.units.relabelled(entries(topic)[entry][self.lang]), **filled)

    def number(self, value: float, decimals: int | None = None, digits: int = 8) -> str:
        """With so many decimals, or else with up to so many significant digits."""
        if decimals is None:
            text = f"{float(f'{value:.{digits}g}'):,.{decimals_for(value, digits)}f}"
            text = text.rstrip("0").rstrip(".") if "." in text else text
        else:
            text = f"{value:,.{decimals}f}"
        text = text.replace(",", "\xa0" if abs(value) >= 10_000 else "")
        text = text.replace("-", "−" if text.strip("-0.") else "")
        return text.replace(".", ",") if self.lang == "fr" else text

    def rounded(self, value: float, digits: int = 4) -> str:
        """With up to so many significant digits."""
        return self.number(value, digits=digits)

    def listed(self, items: Sequence[Words]) -> Words:
        separator = self("block.separator")
        return merged([run for n, item in enumerate(items) for run in (separator if n else ()) + item])


def decimals_for(size: float, digits: int) -> int:
    """The decimals that show a quantity of this size with so many significant digits."""
    return min(12, max(0, digits - 1 - math.floor(math.log10(abs(size))))) if size else 0


@cache
def entries(topic: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name(f"{topic}.toml").read_text(encoding="utf-8"))
