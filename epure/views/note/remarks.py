"""A study's warnings and guesses, told again for a reader who has not seen the case file."""

import re

from epure.design.study import Study
from epure.views.note.words import PART_KEY, decimals, number_of, part_name
from epure.wording import Wording, Words, entries, verbatim
from epure.wording.cautions import Caution, said

# A blank of remarks.toml has the unit that follows it, and is filled in with a figure in SI units.
_BLANK = re.compile(r"\{(\w+)}(?:[ \xa0](m³/s|m³|\{m}|m\b))?")
_PARTS = ("key", "keys", "name")


def is_of_the_file(caution: Caution) -> bool:
    """Whether it doubts what was typed, and so can only be told by its keys."""
    return not _is_retold(caution) or (
        "caution" in caution.values and is_of_the_file(caution.values["caution"])
    )


def retold(say: Wording, study: Study, text: str) -> Words:
    if not isinstance(text, Caution):
        return said(say, text)
    if text.entry == "history" and (
        case := next((c for c in study.cases if text in (c.label, c.in_si_units.label)), None)
    ):
        return say("remarks.case", number=number_of(study, case))
    if not _is_retold(text):
        return said(say, text)
    template, units = entries("remarks")[text.entry]["en"], study.case.units
    factors = {"m": units.level, "{m}": units.length, "m³": units.volume, "m³/s": units.flow}

    def filled(name: str, unit: str) -> Words:
        value = text.values[name]
        if isinstance(value, int | float):
            value *= factors[unit].factor if unit else 1.0
            return verbatim(
                say.number(value, decimals(study)) if unit == "m" else say.rounded(value, 4 if unit else 3)
            )
        if name in _PARTS and not isinstance(value, Caution):
            keys = value.split(", ") if PART_KEY.match(value) else [value]
            return say.listed([part_name(say, study.case, key) for key in keys])
        return retold(say, study, value)

    blanks = {name: filled(name, unit) for name, unit in _BLANK.findall(template) if name != "m"}
    return say(f"remarks.{text.entry}", **blanks)


def _is_retold(caution: Caution) -> bool:
    return caution.entry in entries("remarks")
