"""The words that every view of a case begins with."""

from epure.case import Case
from epure.wording import Wording, Words, verbatim


def wording_for(case: Case, lang: str) -> Wording:
    """In the case's units, and with the other words that its parts call for."""
    turbines = case.plant.turbines
    has = {"downstream": turbines.sense < 0, "air": case.plant.air, "curve": turbines.kind != "flow"}
    return Wording(lang, [turbines.kind, *(flavour for flavour, holds in has.items() if holds)], case.units)


def title_of(case: Case, say: Wording) -> Words:
    if case.historical:
        return say(f"cases.{case.historical}")
    return verbatim(case.title) if case.title.strip() else say("block.untitled")
