"""Format 1 of the case file: from its tables to a plant and an event. Each part reads its own keys."""

from collections.abc import Mapping

from epure.case.keys import Keys, Reading
from epure.case.model import Case, Event, Plant
from epure.case.parts.crests import CREST_KEYS, Rim, Weir, read_crest
from epure.case.parts.throttle import read_throttle
from epure.case.parts.tunnels import read_tunnels
from epure.case.parts.turbines import TIME, Manoeuvre, Turbines, read_manoeuvre
from epure.case.parts.wells import WELL_KEYS, read_well
from epure.errors import InputError
from epure.reading.columns import Column
from epure.reading.quantities import positive

FORMAT = 1

_TOP = ("format", "title", "gravity", "assumed", "reservoir", "tunnel", "branch")
_TOP_TABLES = ("tank", "throttle", "weir", "riser", "manoeuvre", "run")
_STEP = Column("step", "s")


def read_case(values: Mapping[str, object], reading: Reading) -> Case:
    _check_format(values)
    keys = Keys(values, "", _TOP + _TOP_TABLES, reading)
    turbines, manoeuvre = read_manoeuvre(keys.table("manoeuvre", ("flow", "full_flow")))
    return Case(
        title=keys.text("title"),
        assumed=keys.texts("assumed"),
        plant=_plant(keys, turbines),
        event=_event(keys, manoeuvre),
        files=tuple(reading.files),
        accounts=tuple(reading.accounts),
        slips=tuple(reading.doubts),
    )


def _check_format(values: object) -> None:
    """Comes first, because a later format's keys would only be called unknown."""
    for key, number in values.items() if isinstance(values, Mapping) else ():
        if str(key).lower() == "format" and (isinstance(number, bool) or number not in (FORMAT, str(FORMAT))):
            later = isinstance(number, int) and number > FORMAT
            advice = "upgrade épure to open it" if later else f"write format = {FORMAT}"
            raise InputError(f"format = {number!r}: this épure reads format {FORMAT}; {advice}")


def _plant(keys: Keys, turbines: Turbines) -> Plant:
    gravity = keys.positive("gravity", "m/s^2") if "gravity" in keys else 9.81
    tunnels = read_tunnels(keys, gravity)
    tank = read_well(keys.table("tank", WELL_KEYS), "″" * ("riser" in keys))
    wells, throttle = [tank], read_throttle(keys, gravity, tank)
    crests = [read_crest(Weir, table, tank) for table in keys.if_given("weir", CREST_KEYS)]
    for table in keys.if_given("riser", WELL_KEYS + CREST_KEYS):
        wells.insert(0, read_well(table, "′"))
        if any(key in table for key in CREST_KEYS):
            crests.append(read_crest(Rim, table, wells[0]))
        if not (throttle and throttle.inflow and throttle.outflow):
            raise InputError("riser needs a [throttle] with a loss both ways, between it and the tank")
    return Plant(
        gravity=gravity,
        tunnels=tunnels,
        wells=tuple(wells),
        throttle=throttle,
        crests=tuple(crests),
        turbines=turbines,
    )


def _event(keys: Keys, manoeuvre: Manoeuvre) -> Event:
    for run in keys.if_given("run", ("duration", "steps")):
        duration = run.positive("duration", "s") if "duration" in run else None
        return Event(manoeuvre, duration, _steps(run) if "steps" in run else ())
    return Event(manoeuvre)


def _steps(keys: Keys) -> tuple[tuple[float, float], ...]:
    rows = keys.rows("steps", TIME, _STEP)
    keys.increasing("steps", "times", [time for time, _ in rows])
    if rows[0][0] != 0:
        raise InputError(f"{keys.name('steps')} must start at time 0, not {rows[0][0]:g}")
    return tuple(
        (time, positive(dt, "s", f"{keys.name('steps')}, row {n}, Δt"))
        for n, (time, dt) in enumerate(rows, 1)
    )
