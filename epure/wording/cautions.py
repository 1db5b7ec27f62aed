"""Warnings. Each is a text in English that also knows its kind, and can be said in French."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any, Self

from epure.wording import Wording, Words, entries, verbatim

_LONGEST_NAME = 70


class Caution(str):
    """The text of an `entry` of cautions.toml, filled in. Its `kind` is the entry, up to any "--".

    An entry that only says where another `caution` arose has the kind of that one.

    >>> caution = Caution("at", place="tank", caution=Caution("viscosity", key="viscosity", viscosity=0.5))
    >>> caution.kind, caution[:21], caution.said_in("fr")[:22]
    ('viscosity', 'tank: viscosity = 0.5', 'tank\\xa0: viscosity = 0,5')
    """

    entry: str
    values: dict[str, Any]

    def __new__(cls, entry: str, /, **values: Any) -> Self:
        caution = super().__new__(cls, _filled(entry, values, "en"))
        caution.entry, caution.values = entry, values
        return caution

    @property
    def kind(self) -> str:
        return str(self.values["caution"].kind if "caution" in self.values else self.entry.split("--")[0])

    def said_in(self, lang: str) -> str:
        return _filled(self.entry, self.values, lang)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Caution, self.entry, **self.values), ()


def term(word: str) -> str:
    """A word of ours, such as "riser", to be put into a caution in the language of the rest."""
    entry = f"term--{word.replace(' ', '_')}"
    return Caution(entry) if entry in entries("cautions") else word


def joined(entry: str, cautions: Sequence[Caution]) -> Caution:
    """By an entry that sets the `first` beside the `last`."""
    return reduce(lambda first, last: Caution(entry, first=first, last=last), cautions)


class _WithComma(float):
    def __format__(self, spec: str) -> str:
        return super().__format__(spec).replace(".", ",")


def _filled(entry: str, values: dict[str, Any], lang: str) -> str:
    """A number that the user is told to type is given as a text, and so keeps its point."""

    def written(value: Any) -> Any:
        if isinstance(value, Caution):
            return value.said_in(lang)
        return _WithComma(value) if isinstance(value, float) and lang == "fr" else value

    return entries("cautions")[entry][lang].format_map({name: written(each) for name, each in values.items()})


def said(say: Wording, text: str) -> Words:
    """Ours in the page's language, and the user's as typed. A very long name loses its middle."""
    if isinstance(text, Caution):
        return verbatim(text.said_in(say.lang))
    half = _LONGEST_NAME // 2
    return verbatim(text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[-half:]}")
