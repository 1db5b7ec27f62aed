"""Format 1 of the case file: from its tables to a plant and an event. Each part reads its own keys."""

import dataclasses
from collections.abc import Mapping
from datetime import date

from msgspec.structs import replace

from epure.case.editing import copied
from epure.case.keys import Keys, Reading, spelt
from epure.case.manoeuvre import TIME, Manoeuvre
from epure.case.model import SHEETS, Case, Event
from epure.case.network_form import is_network, read_network_form
from epure.case.short_form import SHORT_KEYS, read_short_form
from epure.case.start import read_start
from epure.case.study_terms import StudyTerms, read_study_terms
from epure.errors import InputError, suggestion
from epure.reading.columns import Column
from epure.reading.quantities import positive

FORMAT = 1

_TOP = ("format", "title", "gravity", "viscosity", "assumed", *SHORT_KEYS, "start", "run", "study", "note")
_NOTE = ("project", "author", "checked_by", "date", "revision")
_HEAVIEST = 12.0
_STEP = Column("step", "s")


def read_case(values: Mapping[str, object], reading: Reading) -> Case:
    """As typed: it is yet to be `altered`, which charges its air."""
    _check_format(values)
    keys = Keys(values, "", _TOP, reading)
    terms = _study_terms(keys, reading) if "study" in keys else StudyTerms()
    gravity = keys.positive("gravity", "m/s^2") if "gravity" in keys else 9.81
    if gravity > _HEAVIEST and keys.is_bare("gravity"):
        keys.refuse(
            "gravity", f'is not the Earth\'s in m/s²; leave it out, or give its unit: "{gravity:g} ft/s^2"'
        )
    plant, manoeuvres = (
        read_network_form(keys, gravity, terms) if is_network(keys) else read_short_form(keys, gravity)
    )
    return Case(
        title=keys.text("title"),
        assumed=keys.texts("assumed"),
        plant=plant,
        event=replace(_event(keys, manoeuvres), start=read_start(keys, plant)),
        study_terms=terms,
        note=_note(keys),
        keys=copied(values),
        folder=reading.folder.absolute(),
        files=tuple(reading.files),
        accounts=tuple(reading.accounts),
        slips=tuple(reading.doubts),
    )


def _study_terms(keys: Keys, reading: Reading) -> StudyTerms:
    """A fault in it is kept for a study to refuse, unless a single case has to borrow from it too."""
    apart, table = dataclasses.replace(reading, doubts=[]), keys.value("study")

    def read(values: object) -> StudyTerms:
        return read_study_terms(Keys({"study": values}, "", ["study"], apart))

    try:
        terms = replace(read(table), slips=tuple(apart.doubts))
    except InputError as fault:
        needed: tuple[str, ...] = () if "manoeuvre" in keys else ("flow", "closing", "pump_flow", "trip")
        needed += () if "reservoir" in keys or "branch" in keys else ("levels",)
        items = table.items() if isinstance(table, Mapping) else ()
        try:
            _supply_from(read({key: value for key, value in items if spelt(key) in needed}), keys)
        except InputError:
            raise fault from None
        return StudyTerms(fault=str(fault))
    _supply_from(terms, keys)
    return terms


def _supply_from(terms: StudyTerms, keys: Keys) -> None:
    """A study's file may lack a reservoir and a manoeuvre. As a single case, it is then its own rejection."""
    if is_network(keys):
        return
    if "reservoir" not in keys and "branch" not in keys:
        if not (levels := terms.levels or terms.by_reservoir.get("reservoir")):
            key = "study.levels.reservoir" if terms.by_reservoir else "study.levels"
            raise InputError(f"{key} is missing (or give [reservoir])")
        keys.supply("reservoir", {"level": levels[-1]})
        keys.doubt("reservoir", "stood_in--reservoir", level=levels[-1])
    if "manoeuvre" not in keys:
        entry, flow, time = terms.stand_in
        keys.supply("manoeuvre", {"flow": [[0, flow], [time, 0]]})
        keys.doubt("manoeuvre", entry)


def _note(top: Keys) -> dict[str, str]:
    """A date or a number needs no quotes."""
    note = {}
    for keys in top.if_given("note", _NOTE):
        for key in (key for key in _NOTE if key in keys):
            is_bare = type(value := keys.value(key)) in (int, float) or isinstance(value, date)
            note[key] = str(value) if is_bare else keys.text(key)
    return note


def _check_format(values: object) -> None:
    """Comes first, because a later format's keys would only be called unknown."""
    for key, number in values.items() if isinstance(values, Mapping) else ():
        if str(key).lower() == "format" and (isinstance(number, bool) or number not in (FORMAT, str(FORMAT))):
            later = isinstance(number, int) and number > FORMAT
            advice = "upgrade épure to open it" if later else f"write format = {FORMAT}"
            raise InputError(f"format = {number!r}: this épure reads format {FORMAT}; {advice}")


def _event(keys: Keys, manoeuvres: tuple[Manoeuvre, ...]) -> Event:
    for run in keys.if_given("run", ("duration", "steps", "sheet")):
        duration = run.positive("duration", "s") if "duration" in run else None
        sheet = run.text("sheet").strip().lower() if "sheet" in run else None
        if sheet is not None and sheet not in SHEETS:
            raise InputError(f"run.sheet = '{sheet[:40]}' is unknown; {suggestion(sheet, SHEETS)}")
        return Event(manoeuvres, duration, _steps(run) if "steps" in run else (), sheet)
    return Event(manoeuvres)


def _steps(keys: Keys) -> tuple[tuple[float, float], ...]:
    rows = keys.rows("steps", TIME, _STEP)
    keys.increasing("steps", "times", [time for time, _ in rows])
    if rows[0][0] != 0:
        raise InputError(f"{keys.name('steps')} must start at time 0, not {rows[0][0]:g}")
    return tuple(
        (time, positive(dt, "s", f"{keys.name('steps')}, row {n}, Δt"))
        for n, (time, dt) in enumerate(rows, 1)
    )
