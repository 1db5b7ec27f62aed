"""The words that every view of a case begins with."""

from epure.case import Case, Site
from epure.case.parts.turbines import Turbines
from epure.wording import Wording, Words, verbatim

_LONGEST_NAME = 28


def wording_for(case: Case, lang: str, site: Site | None = None, turbines: Turbines | None = None) -> Wording:
    """In the case's units, and with the other words that a tank and its turbines call for."""
    site = site or case.site
    turbines = turbines or (site.offtake.turbines if site.as_in_the_article else None)
    has = {"downstream": site.is_downstream, "air": site.tank.air, "curve": turbines and turbines.feels_head}
    flavours = [turbines.kind if turbines else "flow", *(flavour for flavour, holds in has.items() if holds)]
    return Wording(lang, flavours, case.units)


def title_of(case: Case, say: Wording) -> Words:
    if case.historical:
        return say(f"cases.{case.historical}")
    return verbatim(case.title) if case.title.strip() else say("block.untitled")


def short(name: str) -> str:
    """A user's name for a place, cut to fit a label."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
