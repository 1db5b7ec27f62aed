"""The words that every view of a case begins with."""

from collections.abc import Sequence

from epure.case import Case, Site
from epure.case.parts.reaches import USUAL_WAVE_SPEED
from epure.case.parts.tunnels import Tunnel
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


def wave_speeds(say: Wording, case: Case, conduits: Sequence[Tunnel]) -> Words:
    reaches = [reach for conduit in conduits for reach in conduit.reaches]
    usual = USUAL_WAVE_SPEED * case.units.length.factor
    speeds = dict.fromkeys(verbatim(say.rounded(reach.typed_wave_speed or usual)) for reach in reaches)
    entry = "wave_speed" if all(reach.typed_wave_speed for reach in reaches) else "wave_speed_assumed"
    return say(f"profile.{entry}", speeds=say.listed(list(speeds)))


def short(name: str) -> str:
    """A user's name for a place, cut to fit a label."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
