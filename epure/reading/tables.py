"""Reads a table of numbers from wherever people keep one, and says how it was read."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from epure.errors import InputError, suggestion
from epure.reading import clock
from epure.reading.columns import Column, called, in_order, listed, positions_chosen, positions_found
from epure.reading.grids import MAX_ROWS, WORKBOOKS, Grid, csv_grid, frame_grid, is_frame, workbook_grids
from epure.reading.headings import Heading
from epure.reading.outline import Outline, is_blank, is_value, outline
from epure.reading.quantities import NUMBER, decimal_mark
from epure.reading.values import Values
from epure.wording.cautions import Caution

_SOURCE_KEYS = ("file", "sheet", "columns")


class Table(NamedTuple):
    """Rows in the order and units of the columns asked for, with NaN where an optional cell is empty.

    `account` says in a line how a file or a frame was read, and `doubts` what had to be guessed.
    """

    rows: list[list[float]]
    account: str
    doubts: list[Caution]
    file: Path | None = None


def table_of(source: object, columns: Sequence[Column], name: str, folder: Path = Path()) -> Table:
    """`source` is a list of rows, a file's name, `{file, sheet, columns}` or a data frame."""
    options: dict[str, Any] = {}
    if isinstance(source, Mapping) and {str(key).lower() for key in source} & set(_SOURCE_KEYS):
        options = {str(key).lower(): value for key, value in source.items() if value is not None}
        for key in options:
            if key not in _SOURCE_KEYS:
                raise InputError(f"unknown key '{name}.{key}'; {suggestion(key, _SOURCE_KEYS)}")
        if "file" not in options:
            raise InputError(f"{name}.file is missing")
        source = options.pop("file")
    if not (isinstance(source, str | os.PathLike | Mapping) or is_frame(source)):
        if options:
            raise InputError(f"{name}.file must be the name of a file")
        return _typed(source, columns, name)
    try:
        if isinstance(source, str | os.PathLike):
            table = read_table(
                folder / os.fspath(source).replace("\\", "/"), columns, *map(options.get, _SOURCE_KEYS[1:])
            )
        else:
            table = _read(frame_grid(source), "the table", columns, options.get("columns"))
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    return table._replace(
        account=f"{name}: {table.account}",
        doubts=[Caution("at", place=name, caution=each) for each in table.doubts],
    )


def read_table(path: Path, columns: Sequence[Column], sheet: object = None, choice: object = None) -> Table:
    """From a CSV file or a workbook. `choice` names the columns, where their headings do not."""
    if path.suffix.lower() == ".xls":
        raise InputError(f"{path} is in Excel's old format; save it as .xlsx or CSV")
    if path.suffix.lower() not in WORKBOOKS:
        if sheet is not None:
            raise InputError(f"{path} is not a workbook, so has no sheet '{sheet}'")
        return _read(csv_grid(path), str(path), columns, choice)._replace(file=path.absolute())
    grids = workbook_grids(path)
    names = ", ".join(f"'{grid.sheet}'" for grid in grids)
    if sheet is not None:
        named = [grid for grid in grids if grid.sheet.strip().lower() == str(sheet).strip().lower()]
        grids = named or [grid for n, grid in enumerate(grids, 1) if n == sheet]
    if not grids:
        raise InputError(
            f"{path} has no sheet '{sheet}' with data; it has {names}" if names else f"{path} is empty"
        )
    tables, errors = [], []
    for grid in grids:
        try:
            tables.append(_read(grid, f"{path}, sheet '{grid.sheet}'", columns, choice))
        except InputError as error:
            errors.append(str(error))
    if len(tables) > 1:
        raise InputError(
            f"{path}: more than one of its sheets ({names}) could be meant; choose with sheet = …"
        )
    if not tables:
        raise InputError("; ".join(errors[:5]))
    # A sheet that failed for one bad cell may be the one that was meant.
    passed = [Caution("sheet_passed_over", reason=error) for error in errors if ", line " in error]
    return tables[0]._replace(file=path.absolute(), doubts=tables[0].doubts + passed)


def _typed(source: object, columns: Sequence[Column], name: str) -> Table:
    form = f"[{', '.join(column.measure for column in columns)}]"
    rows = list(source) if _is_list(source) else []  # type: ignore[call-overload]
    if not rows:
        raise InputError(f"{name} must be a list of rows, [{form}, …], or the name of a file")
    if len(rows) > MAX_ROWS:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS} rows")
    least = sum(not column.optional for column in columns)
    for n, row in enumerate(rows, 1):
        if not _is_list(row) or not least <= len(row) <= len(columns):
            raise InputError(f"{name}, row {n}: expected {form}, not {str(row)[:40]}")
    doubts: list[Caution] = []
    values = []
    for index, column in enumerate(columns):
        cells = [list(row)[index] if index < len(row) else "" for row in rows]
        names = [f"row {n}" for n in range(1, len(rows) + 1)]
        try:
            values.append(Values(names, doubts).read(cells, column, Heading(""))[0])
        except InputError as error:
            raise InputError(f"{name}, {error}") from error
    return Table(
        [list(row) for row in zip(*values, strict=True)],
        "",
        [Caution("at--row", place=name, caution=each) for each in doubts],
    )


def _is_list(value: object) -> bool:
    # Pint's single quantities claim to be iterable.
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | Mapping)
        and getattr(value, "ndim", 1) > 0
    )


def _read(grid: Grid, where: str, columns: Sequence[Column], choice: object) -> Table:
    doubts: list[Caution] = []
    try:
        parts = outline(grid, columns)
        numeric = {i: h for i, h in enumerate(parts.headings) if _holds_values(parts, i, len(columns))}
        if choice is None:
            positions = positions_found(numeric, columns, doubts)
        else:
            positions = positions_chosen(in_order(choice, columns), parts.headings, columns)
        names = [f"{'line' if grid.delimiter or grid.sheet else 'row'} {row.number}" for row in parts.data]
        reader = Values(names, doubts, _decimal_mark(parts, grid.delimiter), parts.remarks)
        values, accounts = [], []
        for column, position in zip(columns, positions, strict=True):
            if position is None and not column.optional:
                raise InputError(f"no column holds the {column.measure}; expected {listed(columns)}")
            if position is None:
                values.append([math.nan] * len(names))
                continue
            heading = parts.headings[position]
            numbers, how = reader.read(_cells(parts, position, column), column, heading)
            values.append(numbers)
            accounts.append(
                f"{column.measure} from {'' if heading.text else 'column '}{called(heading, position)} {how}"
            )
    except InputError as error:
        raise InputError(f"{where}{',' if re.match('line|row', str(error)) else ':'} {error}") from error
    rows = [list(row) for row in zip(*values, strict=True)]
    if len(rows) > 1 and rows[0][0] > rows[-1][0] and all(a >= b for a, b in pairwise(values[0])):
        rows.reverse()
        accounts.append("last row first")
    account = f"{where}, {len(rows)} row{'s' * (len(rows) > 1)}: {'; '.join(accounts)}"
    return Table(rows, account, [Caution("at", place=where, caution=each) for each in dict.fromkeys(doubts)])


def _cell(cells: list[Any], position: int) -> Any:
    return cells[position] if position < len(cells) else ""


def _holds_values(parts: Outline, position: int, wanted: int) -> bool:
    """A column of remarks is passed over; one that is named or needed is read, and its faults told."""
    cells = [cell for row in parts.data if not is_blank(cell := _cell(row.cells, position))]
    heading = parts.headings[position]
    return (
        any(map(is_value, cells))
        or bool(heading.names)
        or (bool(cells) and len(parts.headings) <= wanted and position < 2)
    )


def _cells(parts: Outline, position: int, column: Column) -> list[Any]:
    """Clock times take their dates from the column that has them."""
    cells = [_cell(row.cells, position) for row in parts.data]
    dates = [i for i, heading in enumerate(parts.headings) if heading.is_date and i != position]
    if (
        column.measure != "time"
        or not dates
        or not all(re.fullmatch(r"\d\d?:\d\d[^/-]*", str(c)) for c in cells)
    ):
        return cells
    days = [_cell(row.cells, dates[0]) for row in parts.data]
    if not all(map(clock.is_moment, days)):
        return cells
    return [
        f"{f'{day:%Y-%m-%d}' if isinstance(day, date) else day} {hour}"
        for day, hour in zip(days, cells, strict=True)
    ]


def _decimal_mark(parts: Outline, delimiter: str) -> str | None:
    cells = (
        cell
        for row in parts.data
        for cell in row.cells
        if isinstance(cell, str) and not clock.is_moment(cell)
    )
    certain = {decimal_mark(match[1]) for cell in cells if (match := NUMBER.fullmatch(cell))} & {".", ","}
    # Where no number tells, "1,500" is always doubtful, and "1.500" is too between semicolons.
    return certain.pop() if len(certain) == 1 else "?" if certain or delimiter == ";" else None
