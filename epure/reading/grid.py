"""The cells of a table, before any is read as a number."""

import re
from collections.abc import Container, Iterable, Sequence
from datetime import date, time, timedelta
from typing import Any, NamedTuple

from epure.errors import InputError
from epure.reading.clock import is_moment
from epure.reading.headings import Heading
from epure.reading.quantities import NOMINAL_BORE, NUMBER, STATION, decimal_mark, is_bare_number
from epure.wording.cautions import Caution, term

MAX_ROWS, MAX_COLUMNS = 20_000, 200
_MOST_REMARKS = 1000
# "#N/A" and its kin are a spreadsheet's errors, not comments.
COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A)")


class Uncalculated(NamedTuple):
    """The place of a formula that no spreadsheet has worked out."""

    place: str


class Row(NamedTuple):
    """`shown` has the text that each cell's format adds to its number, such as a unit.

    `merged` has the positions that a cell on their left covers.
    """

    number: int
    cells: list[Any]
    comment: bool = False
    hidden: bool = False
    hidden_columns: Container[int] = ()
    shown: Sequence[str] = ()
    merged: Container[int] = ()

    def cell(self, position: int) -> Any:
        return self.cells[position] if position < len(self.cells) else ""


class Grid:
    """`noun` is what errors call a row. `outline` moves what is not data to `headings` and `remarks`."""

    def __init__(self, rows: Iterable[Row], noun: str = "line", delimiter: str = "") -> None:
        self.noun, self.delimiter, self.mark, self.rows = noun, delimiter, "", list[Row]()
        self.headings, self.remarks, self.doubts = list[Heading](), list[str](), list[Caution]()
        for row in map(trimmed, rows):
            if len(row.cells) > MAX_COLUMNS:
                raise InputError(f"{noun} {row.number} has more than the limit of {MAX_COLUMNS} columns")
            if row.cells:
                self.rows.append(row)
                self.check_length(spare=_MOST_REMARKS)

    def find_decimal_mark(self) -> None:
        texts = (c for row in self.rows for c in row.cells if isinstance(c, str) and not is_moment(c))
        certain = {decimal_mark(match[1]) for text in texts if (match := NUMBER.fullmatch(text))} - {""}
        # Where no number tells, "1,500" is always doubtful, and "1.500" is too between semicolons.
        self.mark = certain.pop() if len(certain) == 1 else "?" if certain or self.delimiter == ";" else ""

    def check_length(self, spare: int = 0) -> None:
        if len(self.rows) > MAX_ROWS + spare:
            raise InputError(f"it has more than the limit of {MAX_ROWS} rows")

    def doubt(self, entry: str, measure: str = "", **values: object) -> None:
        self.doubts.append(Caution(entry, measure=term(measure), row=term(self.noun), **values))

    def doubt_rows(self, entry: str, rows: list[Row], **values: Any) -> None:
        if rows:
            self.doubt(entry, count=len(rows), first=rows[0].number, **values)


def trimmed(row: Row) -> Row:
    cells = [_plain(cell) for cell in row.cells]
    if cells and isinstance(cells[0], str) and (comment := COMMENT.match(cells[0])):
        row, cells[0] = row._replace(comment=True), cells[0][comment.end() :].strip()
    while cells and is_blank(cells[-1]):
        cells.pop()
    return row._replace(cells=cells)


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell


def is_bare(cell: Any) -> bool:
    """A number with no unit, or a time."""
    if not isinstance(cell, str):
        return True
    return bool(
        is_bare_number(cell) or is_moment(cell) or STATION.fullmatch(cell) or NOMINAL_BORE.fullmatch(cell)
    )


def is_value(cell: Any) -> bool:
    return bool((NUMBER.fullmatch(cell[:100]) or is_bare(cell)) if isinstance(cell, str) else cell == cell)


def _plain(cell: Any) -> Any:
    is_kept = isinstance(cell, date | time | timedelta | Uncalculated) or hasattr(cell, "__float__")
    return "" if cell is None else cell if is_kept and not isinstance(cell, str | bool) else str(cell).strip()
