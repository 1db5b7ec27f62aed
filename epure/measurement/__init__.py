"""The construction against a record: a gauge's log, or readings taken off an old épure."""

from epure.case import CaseLike
from epure.errors import InputError
from epure.measurement.in_plane import in_the_plane
from epure.measurement.in_time import against_time
from epure.measurement.record import read_record, shift_of
from epure.measurement.result import RecordCheck
from epure.method import Construction, construct

__all__ = ["RecordCheck", "check_record", "read_record"]


def check_record(
    source: Construction | CaseLike,
    record: object,
    *,
    measured: str | None = None,
    unit: str | None = None,
    time_shift: float | str | None = None,
    datum_shift: float | str | None = None,
) -> RecordCheck:
    """`record` is any table of a level, a head or a pressure, against time or against the tunnel's flow.

    `unit` is that of its bare numbers, and `measured` is "level" or "head", if the heading does not tell.
    A shift may be "fit". One that is not given is fitted only if the record is plainly on another clock, or
    on another datum.
    """
    line = source if isinstance(source, Construction) else construct(source)
    readings = read_record(record, measured, unit, line.case.plant.gravity)
    if measured is None and line.case.site.tank.riser and "riser" in readings.table.headings[1].words:
        readings = readings._replace(quantity="head")
    delay, datum = shift_of(time_shift, "s", "time shift"), shift_of(datum_shift, "m", "datum shift")
    if readings.quantity == "level" and not line.has_level:
        raise InputError(
            "a vessel with no section has no level to set against a record; give --measured head, or"
            " the tank's section"
        )
    if not readings.is_in_plane:
        return against_time(line, readings, delay, datum)
    if delay is not None:
        raise InputError("a record of flow and level has no times to shift; leave the time shift out")
    return in_the_plane(line, readings, datum)
