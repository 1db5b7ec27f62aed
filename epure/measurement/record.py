"""Reads a record, and the shifts that it is to be given."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from epure.errors import InputError, suggestion
from epure.motion import Array
from epure.reading.columns import Column, Form
from epure.reading.quantities import quantity
from epure.reading.tables import Table, table_of
from epure.reading.units import factor, kind_of

QUANTITIES = ("level", "head")

Shift = float | Literal["fit"] | None

_TIME = Column("time", "s", forms=[Form("flow", "m^3/s", float)])
_FLOW = Column("flow", "m^3/s", is_sorted=False)


class Record(NamedTuple):
    """The `values` of a `quantity`. `across` has their times; or their flows, if it `is_in_plane`."""

    table: Table
    quantity: str
    is_in_plane: bool
    across: Array
    values: Array

    @property
    def files(self) -> tuple[Path, ...]:
        return (self.table.file,) if self.table.file else ()


def read_record(record: object, measured: str | None, unit: str | None, gravity: float) -> Record:
    if measured not in (None, *QUANTITIES):
        raise InputError(f"unknown quantity '{measured}'; {suggestion(measured, QUANTITIES)}")
    if unit and kind_of(unit) != "Pa" and not factor(unit, "m"):
        raise InputError(f"the record's unit, '{unit[:20]}', is neither a length nor a pressure")
    forms = [Form("head", "m", float), Form("pressure", "Pa", lambda pascals: pascals / (1000 * gravity))]
    column = Column("level", "m", forms=forms, gaps=True, stated=unit or "")
    table = table_of(record, [_TIME, column], "record")
    if is_in_plane := bool(_TIME.form_in(table.headings[0])):
        table = table_of(record, [_FLOW, column], "record")
    heading = table.headings[1]
    is_head = "level" not in heading.names[:1] and (column.form_in(heading) or "pressure" in heading.names)
    across, values = np.array(table.rows).T
    return Record(table, measured or ("head" if is_head else "level"), is_in_plane, across, values)


def shift_of(given: float | str | None, unit: str, name: str) -> Shift:
    if isinstance(given, str) and given.strip().lower() == "fit":
        return "fit"
    return None if given is None else quantity(given, unit, name)
