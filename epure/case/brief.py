"""The `[study]` table: the conditions that a tank is to be tried in, and what is asked of it."""

from msgspec import Struct

from epure.case.keys import Keys
from epure.case.manoeuvre import MANOEUVRE_KEYS, read_manoeuvre
from epure.errors import InputError
from epure.reading.quantities import quantity

_KEYS = (
    "levels",
    "losses",
    "flow",
    "part_flow",
    "closing",
    "opening",
    "freeboard",
    "cover",
    "thoma",
    "max_head",
    "case",
)
_USUAL_THOMA = 1.5
# Beyond this multiple, a loss was probably typed in % or in metres.
_GREATEST_MULTIPLE = 10


class Brief(Struct, frozen=True, kw_only=True):
    """What is None or empty was not given. `own` has the user's cases: a name, and a manoeuvre's keys."""

    levels: tuple[float, ...] = ()
    losses: tuple[float, ...] = ()
    flow: float | None = None
    part_flow: float = 0.0
    closing: float | None = None
    opening: float | None = None
    freeboard: float = 0.0
    cover: float = 0.0
    thoma: float = _USUAL_THOMA
    max_head: float | None = None
    own: tuple[tuple[str, dict[str, object]], ...] = ()


def read_brief(top: Keys) -> Brief:
    if "study" not in top:
        return Brief()
    keys = top.table("study", _KEYS)

    def given(key: str, unit: str) -> float | None:
        return keys.zero_or_more(key, unit) if key in keys else None

    losses = _ends(keys, "losses", "")
    if losses and not 0 <= losses[0] <= losses[-1] <= _GREATEST_MULTIPLE:
        raise InputError("study.losses are multiples of the tunnel's loss, such as [0.8, 1.2]")
    return Brief(
        levels=_ends(keys, "levels", "m"),
        losses=losses,
        flow=keys.positive("flow", "m^3/s") if "flow" in keys else None,
        part_flow=given("part_flow", "m^3/s") or 0.0,
        closing=given("closing", "s"),
        opening=given("opening", "s"),
        freeboard=given("freeboard", "m") or 0.0,
        cover=given("cover", "m") or 0.0,
        thoma=keys.zero_or_more("thoma", "") if "thoma" in keys else _USUAL_THOMA,
        max_head=keys.number("max_head", "m") if "max_head" in keys else None,
        own=_own_cases(keys) if "case" in keys else (),
    )


def _ends(keys: Keys, key: str, unit: str) -> tuple[float, ...]:
    """The least and the greatest, or one value."""
    if key not in keys:
        return ()
    values = keys.value(key)
    values = values if isinstance(values, list | tuple) else [values]
    if not 1 <= len(values) <= 2:
        raise InputError(f"{keys.name(key)} takes the least and the greatest, not {len(values)} values")
    return tuple(sorted({quantity(value, unit, keys.name(key)) for value in values}))


def _own_cases(keys: Keys) -> tuple[tuple[str, dict[str, object]], ...]:
    cases = []
    for number, table in enumerate(keys.tables("case", ("name", *MANOEUVRE_KEYS)), 1):
        read_manoeuvre(table)
        manoeuvre = {key: table.value(key) for key in MANOEUVRE_KEYS if key in table}
        cases.append((table.text("name") or f"case {number}", manoeuvre))
    return tuple(cases)
