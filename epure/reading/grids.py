"""The cells of a CSV file, a workbook or a data frame, before anything is made of them."""

import csv
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from epure.errors import InputError
from epure.reading.text import read_bytes, read_text

MAX_ROWS, MAX_COLUMNS = 20_000, 200
WORKBOOKS = (".xlsx", ".xlsm", ".ods")

# "#N/A" and its kin are a spreadsheet's errors, not comments.
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A)")
_STARTS_WITH_NUMBER = re.compile(r'\s*"?[+\-−]?[.,]?\d[\d.,:/ +eE-]*"?\s*([;,|\t]|$)')
_DECIMAL_COMMA = re.compile(r"[+\-−]?\d+(,\d+)?")
_THOUSANDS_SPACE = re.compile(r"[+\-−]?(\d+|[1-9]\d{0,2}( \d{3})+)")
_MOST_UNPACKED = 200_000_000


class Row(NamedTuple):
    """Cells are stripped texts, "" if empty, or the numbers and times that a workbook holds."""

    number: int
    cells: list[Any]
    comment: bool = False


class Grid(NamedTuple):
    """`delimiter` is that of a CSV file; `sheet` is the name of a workbook's."""

    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""


def csv_grid(path: Path) -> Grid:
    lines = read_text(path).split("\n")
    held = [line for line in lines if line.strip(' \t\xa0;,"')]
    if len(held) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    delimiter = _delimiter(path, [line.strip() for line in held if not _COMMENT.match(line)])
    rows, index = [], 0
    while index < len(lines):
        comment = _COMMENT.match(lines[index])
        try:
            cells, used = _record(lines, index, delimiter, comment.end() if comment else None)
        except csv.Error as error:
            raise InputError(f"{path}, line {index + 1}: {error}") from error
        rows.append(Row(index + 1, cells, bool(comment)))
        index += used
    return Grid(_trimmed(rows, str(path)), delimiter)


def workbook_grids(path: Path) -> list[Grid]:
    """One for each sheet that holds something. A cell shown as a percentage comes out as "80 %"."""
    import io
    import zipfile

    data = io.BytesIO(read_bytes(path))
    try:
        with zipfile.ZipFile(data) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
                raise InputError(f"{path} unpacks to more than {_MOST_UNPACKED // 10**6} MB")
        with warnings.catch_warnings(action="ignore"):
            sheets = _ods_sheets(data) if path.suffix.lower() == ".ods" else _xlsx_sheets(data)
            grids = [Grid(_rows(cells, f"{path}, sheet '{name}'"), sheet=name) for name, cells in sheets]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, in the XML parser or anywhere above
        raise InputError(f"{path} is not a workbook that can be read ({error}); save it again") from error
    return [grid for grid in grids if grid.rows]


def is_frame(value: object) -> bool:
    return hasattr(value, "reset_index") or bool(getattr(getattr(value, "dtype", None), "names", None))


def frame_grid(frame: Any) -> Grid:
    """A pandas DataFrame or Series, a numpy array with named fields, or a dictionary of columns."""
    if isinstance(frame, Mapping):
        columns = [(name, _listed(cells)) for name, cells in frame.items()]
    elif not hasattr(frame, "reset_index"):
        columns = [(name, _listed(frame[name])) for name in frame.dtype.names]
    else:
        series = list(frame.items()) if frame.ndim == 2 else [(frame.name, frame)]
        # An index without a name that only numbers the rows is no column.
        if len(series) == 1 or frame.index.name is not None or frame.index.dtype.kind in "fmM":
            series.insert(0, (frame.index.name, frame.index.to_series()))
        columns = [(name, cells.astype(object).where(cells.notna(), "").tolist()) for name, cells in series]
    if len({len(cells) for _, cells in columns}) != 1:
        raise InputError("its columns must be lists of one length")
    names = [
        " ".join(map(str, n)) if isinstance(n, tuple) else n if isinstance(n, str) else "" for n, _ in columns
    ]
    return Grid(_rows([names, *zip(*(cells for _, cells in columns), strict=True)], "it", first=0))


def _listed(cells: Any) -> list[Any]:
    if isinstance(cells, str) or not hasattr(cells, "__iter__"):
        raise InputError("expected { file, sheet, columns }, or columns that are lists")
    # numpy's dates and durations are whole numbers until they are turned into Python's.
    kind = getattr(getattr(cells, "dtype", None), "kind", "")
    return list(cells.astype(f"{kind}8[us]").tolist() if kind in ("M", "m") else cells)


def _delimiter(path: Path, lines: list[str]) -> str:
    # The last rows are data, whatever title stands above them.
    sample = lines[-3:]
    counts = {mark: sum(mark in line for line in sample) for mark in ";\t|,"}
    delimiter = next((mark for mark, count in counts.items() if 2 * count > len(sample)), None)
    delimiter = delimiter or next((mark for mark in ";\t|," if counts[mark]), " ")
    data = [line for line in lines if not re.search(r"[^\W\d]", line)]
    by_spaces = [line.split() for line in data]
    if delimiter != "," or not data or not _is_table(by_spaces, _DECIMAL_COMMA):
        return delimiter
    if not _is_table([line.split(",") for line in data], _THOUSANDS_SPACE):
        return " "
    if not any("," in line for line in lines if line not in data):
        raise InputError(
            f"{path}: in '{data[0][:40]}', the comma could be a decimal comma or a separator;"
            " separate the columns by semicolons"
        )
    return delimiter


def _is_table(rows: list[list[str]], number: re.Pattern[str]) -> bool:
    return all(len(row) > 1 and all(map(number.fullmatch, row)) for row in rows)


def _record(lines: list[str], index: int, delimiter: str, comment: int | None) -> tuple[list[str], int]:
    """The cells that start on a line, and how many lines they take: a quoted heading may take several."""

    def read(stream: Iterable[str]) -> tuple[list[str], int]:
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
        return next(reader, []), max(1, reader.line_num)

    if comment is None and '"' in lines[index]:
        cells, used = read(f"{line.strip(' ')}\n" for line in lines[index : index + 50])
        # A quote left open must not swallow the rows after it.
        if not any(
            _STARTS_WITH_NUMBER.match(line) and delimiter in line for line in lines[index + 1 : index + used]
        ):
            return cells, used
    return read([lines[index][comment or 0 :].strip(" ")])


def _xlsx_sheets(data: Any) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import openpyxl

    def shown(cell: Any) -> Any:
        return (
            _percent(cell.value) if "%" in re.sub(r'".*?"|\\.', "", cell.number_format or "") else cell.value
        )

    for sheet in openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets:
        # The size that a sheet declares is often wrong.
        sheet.reset_dimensions()
        yield sheet.title, (map(shown, row) for row in sheet.iter_rows())


def _ods_sheets(data: Any) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import odfdo

    def shown(cell: Any) -> Any:
        return _percent(cell.value) if cell.type == "percentage" else cell.value

    for table in odfdo.Document(data).body.tables:
        table.rstrip(aggressive=True)
        yield table.name or "", (map(shown, row.iter_cells(end=MAX_COLUMNS)) for row in table.iter_rows())


def _percent(value: Any) -> Any:
    return f"{100 * float(value):.15e} %" if isinstance(value, int | float | Decimal) else value


def _rows(table: Iterable[Iterable[Any]], name: str, first: int = 1) -> list[Row]:
    def kept(cell: Any) -> Any:
        is_text = isinstance(cell, str | bool) or not (
            isinstance(cell, date | time | timedelta) or hasattr(cell, "__float__")
        )
        return "" if cell is None else str(cell) if is_text else cell

    rows = (Row(n, list(map(kept, cells))) for n, cells in enumerate(table, first))
    held = _trimmed(rows, name)
    for n, row in enumerate(held):
        if isinstance(row.cells[0], str) and (comment := _COMMENT.match(row.cells[0])):
            held[n] = Row(row.number, [row.cells[0][comment.end() :].strip(), *row.cells[1:]], True)
    return held


def _trimmed(rows: Iterable[Row], name: str) -> list[Row]:
    """Less the empty rows, and the empty cells at the end of each."""

    def held() -> Iterator[Row]:
        for row in rows:
            cells = [cell.strip() if isinstance(cell, str) else cell for cell in row.cells]
            while cells and isinstance(cells[-1], str) and not cells[-1]:
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                raise InputError(f"{name}, line {row.number}: more than the limit of {MAX_COLUMNS} columns")
            if cells:
                yield row._replace(cells=cells)

    kept = list(islice(held(), MAX_ROWS + 1))
    if len(kept) > MAX_ROWS:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS} rows")
    return kept
