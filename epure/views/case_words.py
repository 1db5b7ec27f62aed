"""The words that every view of a case begins with."""

import re
from collections.abc import Sequence

from epure.case import Case, Site
from epure.case.parts.reaches import USUAL_WAVE_SPEED, Reach
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Turbines
from epure.wording import Wording, Words, verbatim

_LONGEST_NAME = 28
_OF_THE_TANK = ("tank.", "throttle.", "riser.", "weir.", "air.")
_LAWS = ("strickler", "manning", "darcy", "minor")


class Data:
    """Writes a datum, with a dagger if an entry of `assumed` covers its key. That entry is then `marked`."""

    def __init__(self, case: Case, say: Wording) -> None:
        self._assumed, self._say, self.marked = case.assumed, say, set[str]()
        self._has_results = False

    def __call__(self, value: float, key: str, digits: int = 6) -> str:
        return self._say.rounded(value, digits) + self.dagger(key)

    def dagger(self, key: str) -> str:
        names = f"{key}.", re.sub(r"\[\d+]", "", key) + "."
        covering = [
            entry for entry in self._assumed if any(each.startswith(_key_of(entry)) for each in names)
        ]
        self.marked.update(covering)
        return "†" if covering else ""

    def rests_on(self, is_start: bool = False) -> str:
        """The dagger of a result. None rests on [run], nor does the level at the start on the tank."""
        spared = (*_OF_THE_TANK, "run.") if is_start else ("run.",)
        found = any(not _key_of(entry).startswith(spared) for entry in self._assumed)
        self._has_results |= found
        return "†" if found else ""

    def remarks(self) -> list[Words]:
        """Comes last, to list whatever no dagger has covered."""
        rest = [entry for entry in self._assumed if entry not in self.marked or " " in entry.strip()]
        entry = "block.assumed_results" if self._has_results else "block.assumed"
        notes = [self._say(entry)] if self.marked or self._has_results else []
        return [*notes, self._say("block.also_assumed", entries="; ".join(rest))] if rest else notes


def _key_of(entry: str) -> str:
    """The key that an entry of `assumed` starts with. A section is the same datum however it is given."""
    key = (entry.split() or [""])[0].lower()
    return re.sub(r"\.(diameter|sections|areas|volumes)$", ".area", key) + "."


def friction_words(say: Wording, value: Data, reach: Reach, table: str) -> list[Words]:
    """Its law, if it has one, and its minor losses."""
    given = reach.given
    laws = [say(f"block.{law}", value=value(given[law], f"{table}.loss")) for law in _LAWS if law in given]
    if "roughness" in given:
        laws.insert(0, say("block.roughness", value=value(1000 * given["roughness"], f"{table}.loss")))
    if each := reach.lining:
        name = say(f"linings.{each.name}")
        laws.insert(0, say("block.lining", name=name, k=each.k, low=each.k_low, high=each.k_high))
    return laws


def shape_words(say: Wording, value: Data, reach: Reach, table: str) -> list[Words]:
    """Unless it is known to be round."""
    section = reach.section
    if section.shape in ("horseshoe", "D"):
        width = value(section.width, f"{table}.area", 4)
        return [say(f"block.shape_{section.shape}", width=width, radius=say.rounded(section.radius))]
    if "perimeter" in reach.given:
        perimeter = value(section.perimeter, f"{table}.perimeter")
        return [say("block.perimeter", perimeter=perimeter, radius=say.rounded(section.radius))]
    return [say("block.taken_as_round")] if reach.is_taken_as_round else []


def wording_for(
    case: Case, lang: str, site: Site | None = None, turbines: Turbines | None = None, sheet: str = ""
) -> Wording:
    """In the case's units, and with the other words that a tank, its turbines and its sheet call for."""
    site = site or case.site
    turbines = turbines or (site.offtake.turbines if site.as_in_the_article else None)
    has = {
        "off_rest": site.off_rest,
        "downstream": site.is_downstream,
        "vessel": not site.tank.has_section,
        "air": site.tank.air,
        "curve": turbines and turbines.feels_head,
        "article": sheet == "article" and not site.is_downstream,
    }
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
