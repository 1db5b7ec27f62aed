"""The long form of a case file: lists of reservoirs, tanks, tunnels and turbines, which name each other."""

import unicodedata

from msgspec.structs import replace

from epure.case.joints import joint_doubts, refuse_ill_joined
from epure.case.keys import Keys
from epure.case.manoeuvre import MANOEUVRE_KEYS, Manoeuvre, read_manoeuvre
from epure.case.parts.reaches import Water, read_water
from epure.case.parts.reservoirs import Reservoir
from epure.case.parts.tanks import FITTINGS, read_tank
from epure.case.parts.tunnels import TUNNEL_KEYS, read_tunnel
from epure.case.parts.turbines import TURBINE_KEYS, Turbines, read_penstock, read_turbines
from epure.case.parts.wells import WELL_KEYS
from epure.case.plant import Plant
from epure.case.study_terms import StudyTerms
from epure.errors import InputError

LIMITS = {"reservoir": 20, "tank": 20, "tunnel": 60, "turbine": 20}

_ENDS = ("from", "to")
_KEYS = {
    "reservoir": ("name", "level"),
    "tank": ("name", *WELL_KEYS, *FITTINGS, "brook"),
    "tunnel": (*_ENDS, *TUNNEL_KEYS),
    "turbine": (*_ENDS, *TURBINE_KEYS, "pump_flow", "penstock", "manoeuvre"),
}
_PLACES = {
    "manoeuvre": "each [[turbine]]",
    "penstock": "its [[turbine]]",
    **dict.fromkeys(FITTINGS, "its [[tank]]"),
}


def is_network(keys: Keys) -> bool:
    return any(_is_list(keys, key) for key in _KEYS)


def read_network_form(keys: Keys, gravity: float, terms: StudyTerms) -> tuple[Plant, tuple[Manoeuvre, ...]]:
    """Turbines with no manoeuvre borrow one from the `terms` of a study."""
    _refuse_mixed_forms(keys)
    tables, water = {key: _tables(keys, key) for key in _KEYS}, read_water(keys, gravity)
    if not any("manoeuvre" in table for table in tables["turbine"]):
        _supply_manoeuvres(keys, tables["turbine"], terms)
    elif bare := [table for table in tables["turbine"] if "manoeuvre" not in table]:
        raise InputError(
            f"{bare[0].name('manoeuvre')} is missing; if any turbines have one, all must."
            " For a steady flow, write such as { flow = [[0, 20]] }"
        )
    may_hold = len(tables["turbine"]) > 1 or "start" in keys
    machines = [_turbines(table, water, may_hold) for table in tables["turbine"]]
    plant = Plant(
        gravity=gravity,
        reservoirs=tuple(map(_reservoir, tables["reservoir"])),
        tanks=tuple(read_tank(_name(table, "name"), table, table, gravity) for table in tables["tank"]),
        tunnels=tuple(
            read_tunnel(table, water, _name(table, "from"), _name(table, "to")) for table in tables["tunnel"]
        ),
        turbines=tuple(turbines for turbines, _ in machines),
    )
    refuse_ill_joined(plant)
    if (
        len(machines) > 1
        and not any(manoeuvre.span for _, manoeuvre in machines)
        and "study" not in keys
        and "start" not in keys
    ):
        keys.doubt("turbine", "one_row--all")
    keys.warn(joint_doubts(plant))
    return plant, tuple(manoeuvre for _, manoeuvre in machines)


def _is_list(keys: Keys, key: str) -> bool:
    return key in keys and isinstance(keys.value(key), list | tuple)


def _refuse_mixed_forms(keys: Keys) -> None:
    lists = [key for key in _KEYS if _is_list(keys, key)]
    since = f"this case is a network, since {lists[0]} is a list"
    for key in (key for key in _KEYS if key in keys and key not in lists):
        raise InputError(
            f"the two forms are mixed: {since}, but [{key}] is one table;"
            f" write [[{key}]], or else [{lists[0]}]"
        )
    for key, place in _PLACES.items():
        keys.forbid([key], f"goes in {place}: {since}")
    keys.forbid(["branch"], f"is a [[reservoir]] and a [[tunnel]] here: {since}")


def _tables(keys: Keys, key: str) -> list[Keys]:
    listed = keys.value(key)
    if isinstance(listed, list | tuple) and len(listed) > LIMITS[key]:
        raise InputError(f"there are {len(listed)} [[{key}]] tables, more than the limit of {LIMITS[key]}")
    return keys.tables(key, _KEYS[key])


def _name(keys: Keys, key: str) -> str:
    """An accent may be typed as one character or as two, and a space may be any space."""
    keys.value(key)
    if not (name := " ".join(unicodedata.normalize("NFC", keys.text(key)).split())):
        raise InputError(f"{keys.name(key)} is empty")
    return name


def _reservoir(keys: Keys) -> Reservoir:
    name = _name(keys, "name")
    return Reservoir(name, keys.number("level", "m"), keys.name("level"), title=name)


def _turbines(keys: Keys, water: Water, may_hold: bool) -> tuple[Turbines, Manoeuvre]:
    if _is_list(keys, "flow"):
        raise InputError(
            f"{keys.name('flow')} is the flow at full opening; a table goes in manoeuvre = {{ flow = … }}"
        )
    kind, manoeuvre, full_flow = read_manoeuvre(keys.table("manoeuvre", MANOEUVRE_KEYS), may_hold)
    source, target = (_name(keys, end) if end in keys else None for end in _ENDS)
    if not source and not target:
        raise InputError(
            f"{keys.name('from')} is missing (or give to, for turbines that discharge into a tank)"
        )
    for end in (end for end in _ENDS if end not in keys and kind != "flow"):
        raise InputError(
            f"{keys.name(end)} is missing; {keys.path}.manoeuvre.{kind} needs the head on the turbines"
        )
    conduit = read_penstock(keys, water, source or target or "")
    return read_turbines(keys, (source, target), kind, full_flow, water.gravity, conduit), manoeuvre


def _supply_manoeuvres(keys: Keys, turbines: list[Keys], terms: StudyTerms) -> None:
    """A study's flow is shared by the lots' own, which several must then give."""
    if terms.fault:
        raise InputError(terms.fault)
    if "study" not in keys:
        return
    stated = {
        key: [table.zero_or_more(key, "m^3/s") if key in table else 0.0 for table in turbines]
        for key in ("flow", "pump_flow")
    }
    terms = replace(
        terms,
        flow=sum(stated["flow"]) if terms.flow is None else terms.flow,
        pump_flow=terms.pump_flow or sum(stated["pump_flow"]),
    )
    if not (terms.flow or terms.pump_flow):
        raise InputError("study.flow is missing (or give study.pump_flow, or each [[turbine]] a manoeuvre)")
    entry, flow, time = terms.stand_in
    key = "flow" if flow > 0 else "pump_flow"
    for table in (table for table in turbines if len(turbines) > 1 and key not in table):
        raise InputError(
            f"{table.name(key)} is missing; with no manoeuvres, it tells the lot's share of the study's {key}"
            " (0 if it has none)"
        )
    weights = stated[key] if len(turbines) > 1 else [1.0]
    if not any(weights):
        raise InputError(f"the {key} of every [[turbine]] is 0, so none can take study.{key}")
    for table, weight in zip(turbines, weights, strict=True):
        table.supply("manoeuvre", {"flow": [[0, flow * weight / sum(weights)], [time, 0]]})
    keys.doubt("manoeuvre", entry)
