"""The numbers of a case, by their keys. A cell of a table has one too: `tank.sections[3].area`."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from epure.case.editing import put
from epure.case.keys import Number, Reading, spelt
from epure.case.schema import read_case
from epure.errors import InputError, suggestion
from epure.reading.columns import Form
from epure.reading.quantities import positive, quantity

_CELL = re.compile(r"(.+)\[(\d{1,6})]\.(\w+)")


def numbers_in(keys: Mapping[str, object], folder: Path) -> dict[str, Number]:
    """As far as the case can be read."""
    reading = read_roughly(keys, folder)
    return reading.numbers | {
        f"{table}[{n}].{column.measure}": Number(value, column.unit)
        for table, (columns, rows) in reading.tables.items()
        for n, row in enumerate(rows, 1)
        for column, value in zip(columns, row, strict=True)
    }


def put_value(keys: dict[str, Any], folder: Path, path: str, value: object) -> None:
    """For a cell, its table is first written out in SI units, wherever it came from."""
    cell = _CELL.fullmatch(spelt(path))
    if not cell or not (table := read_roughly(keys, folder).tables.get(cell[1])):
        put(keys, path, value)
        return
    (columns, rows), number, name = table, int(cell[2]), cell[3]
    forms = {
        form.measure: (place, form)
        for place, column in enumerate(columns)
        for form in (Form(column.measure, column.unit, float), *column.forms)
    }
    if not 1 <= number <= len(rows):
        raise InputError(f"cannot set {path}: {cell[1]} has {len(rows)} rows, which count from 1")
    if name not in forms:
        raise InputError(f"cannot set {path}: there is no column '{name}'; {suggestion(name, forms)}")
    place, form = forms[name]
    read = quantity if form.measure == columns[place].measure else positive
    rows[number - 1][place] = form.convert(read(value, form.unit, path))
    put(keys, cell[1], rows)


def read_roughly(keys: Mapping[str, object], folder: Path) -> Reading:
    """As far as the first fault."""
    reading = Reading(folder)
    with suppress(InputError):
        read_case(keys, reading)
    return reading
