"""Reads a table of numbers from wherever people keep one, and says how it was read."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from epure.errors import InputError, suggestion
from epure.reading.columns import Column, called, in_order, positions_chosen, positions_found
from epure.reading.delimited import delimited_grid
from epure.reading.frames import frame_grid, is_frame
from epure.reading.grid import Grid, Row, is_value
from epure.reading.headings import Heading
from epure.reading.outline import outline
from epure.reading.text import read_bytes, read_text
from epure.reading.values import FROM_THE_FIRST, values_of
from epure.wording.cautions import Caution

_SOURCE_KEYS = ("file", "sheet", "columns")
# What TOML and Python make of "data\table.csv" and its like, and what was meant.
_ESCAPED = str.maketrans({"\t": "/t", "\n": "/n", "\r": "/r", "\b": "/b", "\f": "/f", "\a": "/a", "\v": "/v"})


class Table(NamedTuple):
    """Rows in the order and units of the columns asked for, with NaN where an optional cell is empty.

    `account` says in a line how a file or a frame was read, and `doubts` what had to be guessed.
    """

    rows: list[list[float]]
    headings: list[Heading]
    account: str
    doubts: list[Caution]
    file: Path | None = None
    is_reversed: bool = False

    @property
    def has_own_clock(self) -> bool:
        """Whether its times are hours or dates, which do not tell when the manoeuvre began."""
        return FROM_THE_FIRST in self.account


class _OtherTableError(InputError):
    """Its columns are not those that are wanted."""


def table_of(source: object, columns: Sequence[Column], name: str, folder: Path = Path()) -> Table:
    """`source` is a list of rows, a file's name, `{file, sheet, columns}` or a data frame."""
    options: dict[str, Any] = {}
    if isinstance(source, Mapping) and {str(key).lower() for key in source} & set(_SOURCE_KEYS):
        options = {str(key).lower(): value for key, value in source.items() if value is not None}
        if unknown := [key for key in options if key not in _SOURCE_KEYS]:
            raise InputError(f"unknown key '{name}.{unknown[0]}'; {suggestion(unknown[0], _SOURCE_KEYS)}")
        if "file" not in options:
            raise InputError(f"{name}.file is missing")
        source = options.pop("file")
    if isinstance(source, str | os.PathLike):
        path = _path_of(os.fspath(source), name, folder)
        with _at(f"{name}:"):
            table = read_table(path, columns, options.get("sheet"), options.get("columns"))
        return _placed(table._replace(file=path.absolute()), name, ":")
    if is_frame(source):
        return _read(lambda: frame_grid(source), name, columns, options.get("columns"))
    if options:
        raise InputError(f"{name}.file must be the name of a file")
    return _typed(source, columns, name)


def _path_of(typed: str, name: str, folder: Path) -> Path:
    if (meant := typed.translate(_ESCAPED)) != typed and not os.path.lexists(folder / typed):
        raise InputError(
            f"{name}: between double quotes, a backslash and the letter after it make one other character;"
            f' write "{meant[:200]}", or use single quotes'
        )
    return folder / typed.replace("\\", "/")


def read_table(path: Path, columns: Sequence[Column], sheet: object = None, choice: object = None) -> Table:
    """From a CSV file or a workbook. `choice` names the columns, where their headings do not."""
    if path.suffix.lower() in (".xlsx", ".xlsm", ".ods"):
        return _from_workbook(path, columns, sheet, choice)
    if path.suffix.lower() == ".xls":
        raise InputError(f"{path} is in Excel's old format; save it as .xlsx or CSV")
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, so has no sheet '{sheet}'")
    text = read_text(path)
    return _read(lambda: delimited_grid(text), str(path), columns, choice)


def _from_workbook(path: Path, columns: Sequence[Column], sheet: object, choice: object) -> Table:
    from epure.reading.workbooks import tabs_of

    data = read_bytes(path)
    with _at(f"{path}:"):
        tabs = tabs_of(data, path.suffix.lower() == ".ods")
    names = ", ".join(f"'{tab.name}'{' (hidden)' if tab.hidden else ''}" for tab in tabs)
    if sheet is not None:
        named = [tab for tab in tabs if tab.name.strip().lower() == str(sheet).strip().lower()]
        seen = [tab for tab in tabs if not tab.hidden]
        tabs = named or [tab for n, tab in enumerate(seen, 1) if sheet in (n, str(n))]
    tables, faults, others = [], [], []
    for tab in tabs:
        where = f"{path}, {'hidden ' if tab.hidden else ''}sheet '{tab.name}'"
        try:
            tables.append(_read(tab.grid, where, columns, choice))
        except _OtherTableError as error:
            others.append(str(error))
        except InputError as error:
            faults.append(str(error))
    if len(tables) > 1:
        raise InputError(f"{path}: more than one sheet of {names} could be meant; choose with sheet = …")
    if not tables:
        reasons = "; ".join((faults or others)[:5])
        raise InputError(reasons or f"{path} has no sheet '{sheet}'; it has {names}")
    # A sheet that failed for one bad cell may be the one that was meant.
    tables[0].doubts.extend(Caution("sheet_passed_over", reason=fault) for fault in faults)
    return tables[0]


def _typed(source: Any, columns: Sequence[Column], name: str) -> Table:
    form, least = f"[{', '.join(c.measure for c in columns)}]", sum(not c.optional for c in columns)
    if not (rows := list(source) if _is_list(source) else []):
        raise InputError(f"{name} must be a list of rows, [{form}, …], or the name of a file")
    for n, row in enumerate(rows, 1):
        if not _is_list(row) or not least <= len(row) <= len(columns):
            raise InputError(f"{name}, row {n}: expected {form}, not {str(row)[:40]}")
    grid = Grid([], "row")
    grid.rows = [Row(n, list(row)) for n, row in enumerate(rows, 1)]
    grid.headings = [Heading("")] * len(columns)
    with _at(f"{name},"):
        table = _numbers(grid, range(len(columns)), columns)
    return _placed(table, name, ",")._replace(account="")


def _is_list(value: object) -> bool:
    # Pint's single quantities claim to be iterable.
    is_one = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_one


def _read(load: Callable[[], Grid], where: str, columns: Sequence[Column], choice: object) -> Table:
    with _at(f"{where}:"):
        grid, names = load(), [] if choice is None else in_order(choice, columns)
    with _at(f"{where}:", _OtherTableError):
        outline(grid, columns, names)
        positions = positions_chosen(grid, columns, names) if names else positions_found(grid, columns)
    with _at(f"{where},"):
        table = _numbers(grid, positions, columns)
    firsts = [row[0] for row in table.rows]
    if columns[0].is_sorted and firsts[0] > firsts[-1] and all(a >= b for a, b in pairwise(firsts)):
        table.rows.reverse()
        table = table._replace(account=f"{table.account}; last row first", is_reversed=True)
    return _placed(table, where, ",")


def _numbers(grid: Grid, positions: Sequence[int | None], columns: Sequence[Column]) -> Table:
    grid.check_length()
    every, has_gaps = grid.rows, any(column.gaps for column in columns)
    if has_gaps:
        grid.rows = [row for row in every if is_value(row.cell(positions[0] or 0))] or every
    values, headings, accounts = [], [], []
    for column, position in zip(columns, positions, strict=True):
        if position is None:
            values.append([math.nan] * len(grid.rows))
            continue
        numbers, how = values_of(grid, position, column)
        values.append(numbers)
        headings.append(heading := grid.headings[position])
        accounts.append(f"{column.measure} from {called(heading, position)} {how}")
    rows = {row.number: numbers for row, *numbers in zip(grid.rows, *values, strict=True)}
    rows = {number: row for number, row in rows.items() if not (has_gaps and math.isnan(sum(row)))}
    if not rows:
        raise InputError(f"no row has both a {columns[0].measure} and a reading")
    grid.doubt_rows("gaps", [row for row in every if row.number not in rows], total=len(every))
    account = f"{len(rows)} {'row' if len(rows) == 1 else 'rows'}: {'; '.join(accounts)}"
    return Table(list(rows.values()), headings, account, list(dict.fromkeys(grid.doubts)))


@contextmanager
def _at(place: str, kind: type[InputError] = InputError) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise kind(f"{place} {error}") from error


def _placed(table: Table, place: str, stop: str) -> Table:
    doubts = [Caution("at", place=place, caution=each) for each in table.doubts]
    return table._replace(account=f"{place}{stop} {table.account}", doubts=doubts)
