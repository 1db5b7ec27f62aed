"""The `[study]` table: the conditions that a tank is to be tried in, and what is asked of it."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from msgspec import Struct

from epure.case.keys import Keys, spelt
from epure.case.manoeuvre import MANOEUVRE_KEYS, Manoeuvre, read_manoeuvre, read_second_manoeuvre
from epure.case.parts.reservoirs import Reservoir
from epure.case.parts.tanks import Tank
from epure.errors import InputError
from epure.reading.quantities import quantity
from epure.wording.cautions import Caution
from epure.wording.units import Flow, Level, Volume

_RANGES = ("levels", "losses", "flow", "part_flow", "pump_flow")
_MANOEUVRES = ("closing", "opening", "trip", "pump_reversals", "skip", "case")
_MARGINS = ("freeboard", "cover", "combined", "thoma", "max_swing")
STUDY_KEYS = (*_RANGES, *_MANOEUVRES, *_MARGINS, "max_head", "min_head", "max_spill", "min_pressure")
MOST_CASES, EVERY_TANK = 200, ""
_USUAL_THOMA = 1.5
# Beyond these multiples, the least and the greatest loss were probably typed in % or in metres.
_GREATEST_MULTIPLES = 2, 10

_Value = TypeVar("_Value")


class Margins(NamedTuple):
    """Metres to keep below a top, and above a floor."""

    freeboard: Level = 0.0
    cover: Level = 0.0


class OwnCase(NamedTuple):
    """The `keys` of a [manoeuvre], which set a `kind` of thing `first`; and `then`, at an instant to find."""

    name: str
    keys: dict[str, object]
    kind: str
    first: Manoeuvre
    then: Manoeuvre | None


class StudyTerms(Struct, frozen=True, kw_only=True):
    """What is None or empty was not given. `combined` has the margins for two manoeuvres.

    Limits of head and of spill go by the tank's name, or by `EVERY_TANK`. The `levels` are those of the
    plant's lake, unless they are given `by_reservoir`.

    Only a study is refused for the table's `fault`, or warned of its `slips`.
    """

    levels: tuple[Level, ...] = ()
    by_reservoir: Mapping[str, tuple[Level, ...]] = {}
    losses: tuple[float, ...] = ()
    flow: Flow | None = None
    part_flow: Flow = 0.0
    closing: float | None = None
    opening: float | None = None
    pump_flow: Flow | None = None
    trip: float | None = None
    pump_reversals: bool = True
    margins: Margins = Margins()
    combined: Margins = Margins()
    thoma: float = _USUAL_THOMA
    max_swing: Level | None = None
    max_head: Mapping[str, Level] = {}
    min_head: Mapping[str, Level] = {}
    max_spill: Mapping[str, Volume] = {}
    min_pressure: Level = 0.0
    skip: tuple[str, ...] = ()
    own: tuple[OwnCase, ...] = ()
    slips: tuple[Caution, ...] = ()
    fault: str = ""

    def levels_of(self, reservoir: Reservoir) -> tuple[float, ...]:
        """Those that are given by its name, if any."""
        return self.by_reservoir.get(spelt(reservoir.name)) or self.by_reservoir.get(
            spelt(reservoir.title), ()
        )

    @property
    def stand_in(self) -> tuple[str, float, float]:
        """For a file with no manoeuvre: the warning that says so, and a flow that stops in a time."""
        if self.flow:
            return "stood_in--rejection", self.flow, self.closing or 0.0
        if self.pump_flow:
            return "stood_in--pump_trip", -self.pump_flow, self.trip or 0.0
        raise InputError("study.flow is missing (or give study.pump_flow, or [manoeuvre])")


def read_study_terms(top: Keys) -> StudyTerms:
    keys = top.table("study", STUDY_KEYS)

    def given(key: str, unit: str) -> float | None:
        return keys.zero_or_more(key, unit) if key in keys else None

    losses = _ends(keys, "losses", "")
    if losses and not (0 <= losses[0] <= _GREATEST_MULTIPLES[0] and losses[-1] <= _GREATEST_MULTIPLES[1]):
        raise InputError(
            "study.losses are multiples of the tunnel's loss, such as [0.8, 1.2], and not metres"
        )
    margins = combined = _margins(keys, Margins())
    for table in keys.if_given("combined", Margins._fields):
        combined = _margins(table, margins)
    levels = _by_name(keys, "levels", lambda keys, key: _ends(keys, key, "m"))
    return StudyTerms(
        levels=levels.pop(EVERY_TANK, ()),
        by_reservoir=levels,
        losses=losses,
        flow=given("flow", "m^3/s"),
        part_flow=given("part_flow", "m^3/s") or 0.0,
        closing=given("closing", "s"),
        opening=given("opening", "s"),
        pump_flow=keys.positive("pump_flow", "m^3/s") if "pump_flow" in keys else None,
        trip=given("trip", "s"),
        pump_reversals="pump_reversals" not in keys or keys.flag("pump_reversals"),
        margins=margins,
        combined=combined,
        thoma=keys.zero_or_more("thoma", "") if "thoma" in keys else _USUAL_THOMA,
        max_swing=given("max_swing", "m"),
        max_head=_by_name(keys, "max_head", lambda keys, key: keys.number(key, "m")),
        min_head=_by_name(keys, "min_head", lambda keys, key: keys.number(key, "m")),
        max_spill=_by_name(keys, "max_spill", lambda keys, key: keys.zero_or_more(key, "m^3")),
        min_pressure=keys.number("min_pressure", "m", 0.0),
        skip=_skipped(keys),
        own=_own_cases(keys) if "case" in keys else (),
    )


def limit_for(tank: str, limits: Mapping[str, float], default: float) -> float:
    return limits.get(spelt(tank), limits.get(EVERY_TANK, default))


def least_head(terms: StudyTerms, tank: Tank) -> float:
    """Unless it is given, the floor; where the head is not just a level, which the cover sees to."""
    return limit_for(
        tank.name, terms.min_head, -math.inf if tank.head_has_a_level else tank.well.water.bottom
    )


def _by_name(keys: Keys, key: str, read: Callable[[Keys, str], _Value]) -> dict[str, _Value]:
    if key not in keys:
        return {}
    if not isinstance(by_name := keys.value(key), Mapping):
        return {EVERY_TANK: read(keys, key)}
    table = keys.table(key, map(spelt, by_name))
    return {name: read(table, name) for name in map(spelt, by_name) if name in table}


def _ends(keys: Keys, key: str, unit: str) -> tuple[float, ...]:
    """The least and the greatest, or one value."""
    if key not in keys:
        return ()
    values = keys.value(key)
    if not isinstance(values, list | tuple):
        return (keys.number(key, unit),)
    if not 1 <= len(values) <= 2:
        raise InputError(f"{keys.name(key)} takes the least and the greatest, not {len(values)} values")
    read = [quantity(value, unit, keys.name(key)) for value in values]
    return tuple(sorted({keys.noted(f"{key}[{n}]", value, unit) for n, value in enumerate(read, 1)}))


def _margins(keys: Keys, otherwise: Margins) -> Margins:
    return otherwise._replace(**{key: keys.zero_or_more(key, "m") for key in Margins._fields if key in keys})


def _skipped(keys: Keys) -> tuple[str, ...]:
    if "skip" in keys and isinstance(keys.value("skip"), str):
        return (keys.text("skip"),)
    return keys.texts("skip", such_as="rejection then acceptance")


def _own_cases(keys: Keys) -> tuple[OwnCase, ...]:
    if isinstance(tables := keys.value("case"), list | tuple) and len(tables) > MOST_CASES:
        raise InputError(f"{keys.name('case')} has {len(tables)} cases, more than the limit of {MOST_CASES}")
    cases = []
    for number, table in enumerate(keys.tables("case", ("name", "then", *MANOEUVRE_KEYS)), 1):
        kind, first, full_flow = read_manoeuvre(table)
        then = read_second_manoeuvre(table, kind, first, full_flow) if "then" in table else None
        manoeuvre = {key: table.value(key) for key in MANOEUVRE_KEYS if key in table}
        cases.append(OwnCase(table.text("name").strip() or f"case {number}", manoeuvre, kind, first, then))
    return tuple(cases)
