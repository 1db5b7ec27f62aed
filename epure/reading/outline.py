"""Parts the rows of a table into its header, its data and the remarks around them."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from epure.errors import InputError
from epure.reading.clock import is_moment
from epure.reading.columns import Column, count_named, listed
from epure.reading.grids import Grid, Row
from epure.reading.headings import Heading, is_known, parse, split_headings
from epure.reading.quantities import MULTIPLE, NOMINAL_BORE, NUMBER, STATION
from epure.reading.units import factor, kind_of
from epure.reading.vocabulary import MEASURES
from epure.wording.cautions import Caution, term

# How many rows of numbers may stand in a title above the header.
_LOOK_AHEAD = 12
_CLAUSES = re.compile(r"[;|\t]|,\s|\s{2,}|\.\s|:\s|\sand\s|\set\s|\sund\s")


class Outline(NamedTuple):
    """`headings` has one for each position, with no text where there is none."""

    headings: list[Heading]
    data: list[Row]
    remarks: list[str]


def outline(grid: Grid, columns: Sequence[Column]) -> Outline:
    rows = grid.rows
    first = next((i for i in range(len(rows)) if _starts_data(rows, i, columns)), None)
    if first is None:
        raise InputError(f"it has no row of numbers; expected the columns {listed(columns)}")
    data = [row for row in rows[first:] if not row.comment]
    width = max(len(row.cells) for row in data)
    above = [_regrouped(row, width, grid.delimiter) for row in rows[:first]]
    used, header = _header(above, columns, width)
    if grid.delimiter and header:
        _refuse_wider(data, header, grid.delimiter)
    remarks = [
        f"{grid.delimiter or ';'} ".join(str(cell) for cell in row.cells if not is_blank(cell))
        for n, row in enumerate(rows)
        if n not in used and (n < first or row.comment)
    ]
    return Outline([parse(text) for text in header] + [Heading("")] * (width - len(header)), data, remarks)


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not cell


def is_value(cell: Any) -> bool:
    """A number, with or without a unit, or a time."""
    return not isinstance(cell, str) or bool(NUMBER.fullmatch(cell[:100])) or _is_bare(cell)


def unit_in_remarks(remarks: Sequence[str], column: Column, doubts: list[Caution]) -> str:
    """The unit that a title or a comment states for a column, as in "# time in minutes"."""
    si = MEASURES[column.measure].unit
    for remark in remarks[:50]:
        for clause in _CLAUSES.split(remark.replace("(", "; ").replace(")", "; ")) + _CLAUSES.split(remark):
            said = parse(clause)
            named = column.measure in (*said.names, *said.hints)
            unit = said.unit or (clause.split()[-1].rstrip(".") if named and said.stray else "")
            is_unit = said.kind == si or (named and unit and (MULTIPLE.search(unit) or factor(unit, si)))
            # "Closing time 3 min" states a value.
            if not is_unit or re.search(rf"\d\s*{re.escape(unit)}", clause):
                continue
            if (
                said.kind == si
                and all(map(is_known, said.words))
                and (named or (si != "m" and not said.names))
            ):
                return unit
            if named or not said.names:
                measure = term(column.measure)
                doubts.append(Caution("unit_in_remark", unit=unit, remark=remark[:60], measure=measure))
                return ""
    return ""


def _is_unit(cell: Any) -> bool:
    return isinstance(cell, str) and kind_of(cell[:60]) is not None


def _is_bare(cell: Any) -> bool:
    if not isinstance(cell, str):
        return True
    number = NUMBER.fullmatch(cell[:100])
    return bool(
        (number and not number[2])
        or is_moment(cell)
        or STATION.fullmatch(cell)
        or NOMINAL_BORE.fullmatch(cell)
    )


def _starts_data(rows: list[Row], index: int, columns: Sequence[Column]) -> bool:
    """Any bare number makes a row data, so a mistyped first row is reported, not taken for a title."""
    row = rows[index]
    cells = [cell for cell in row.cells if not is_blank(cell)]
    # A row of units may hold "1000 m³", and a title a date.
    is_units = len(cells) > 1 and _is_unit(cells[0])
    numbers = [cell for cell in cells if _is_bare(cell) and not is_moment(cell)]
    numeric = (len(cells) > 1 and all(map(is_value, cells))) or numbers
    required = sum(not column.optional for column in columns)
    later = rows[index + 1 : index + 1 + _LOOK_AHEAD]
    return (
        bool(numeric)
        and not (row.comment or (is_units and not numbers))
        and not any(_naming(each, columns) >= required for each in later if not each.comment)
    )


def _naming(row: Row, columns: Sequence[Column]) -> int:
    if any(map(_is_bare, row.cells)):
        return 0
    return count_named([parse(cell) for cell in row.cells], columns)


def _regrouped(row: Row, width: int, delimiter: str) -> Row:
    """A header between spaces, or in a comment, need not be cut as the data is."""
    if len(row.cells) == width or not (delimiter == " " or (row.comment and len(row.cells) == 1)):
        return row
    text = " ".join(map(str, row.cells))
    for cells in (re.split(r"\s*[,;|\t]\s*|\s{2,}", text), split_headings(text)):
        if len(cells) == width:
            return row._replace(cells=cells)
    return row


def _header(above: list[Row], columns: Sequence[Column], width: int) -> tuple[list[int], list[str]]:
    """The rows that make the header, and their cells joined down each column."""

    def is_units(row: Row) -> bool:
        return any(h.kind is not None and not h.words for h in map(parse, map(str, row.cells)))

    def merit(n: int) -> tuple[int, bool, int]:
        row = above[n]
        # A comment is the header only if it is shaped like one.
        shaped = len(row.cells) > 1 and (not row.comment or len(row.cells) == width)
        named = _naming(row, columns) if shaped else -1
        return named - (row.comment and (named < 2 and not is_units(row))) * 2, not row.comment, n

    best = max(range(len(above)), key=merit, default=None)
    if best is None or merit(best)[0] < 0:
        return [], []
    first = best
    while first and len(above[first - 1].cells) > 1 and above[first - 1].comment == above[best].comment:
        before = above[first - 1]
        if len(before.cells) > len(above[best].cells) or any(map(_is_bare, before.cells)):
            break
        if not (is_units(before) or (first == best and is_units(above[best]) and not merit(best)[0])):
            break
        first -= 1
    used = [n for n in range(first, len(above)) if not above[n].comment or n <= best or is_units(above[n])]
    used = [n for n in used if not above[n].comment or len(above[n].cells) == len(above[best].cells)]
    lines = list(dict.fromkeys(tuple(map(str, above[n].cells)) for n in used))
    for n in (n for n in used if n > best):
        if any(is_value(cell) and not _is_unit(cell) for cell in above[n].cells if not is_blank(cell)):
            raise InputError(f"line {above[n].number}: expected numbers under the header")
    return used, [_joined(cells) for cells in zip_longest(*lines, fillvalue="")]


def _joined(cells: tuple[str, ...]) -> str:
    """A unit on a line of its own goes in brackets, where it cannot be taken for a symbol."""
    held = [cell for cell in cells if cell.strip("-=_ ")]
    return " ".join(
        f"({cell.strip('()[]')})"
        if len(held) > 1 and _is_unit(cell.strip("[]")) and (n or len(cell) > 1)
        else cell
        for n, cell in enumerate(held)
    )


def _refuse_wider(data: list[Row], header: list[str], delimiter: str) -> None:
    for row in data:
        # A remark may stand beside the table; a number there may be the half of another.
        if any(map(_is_bare, row.cells[len(header) :])) or (
            delimiter == " " and len(row.cells) > len(header)
        ):
            raise InputError(
                f"line {row.number}: {len(row.cells)} values under {len(header)} headings;"
                " with decimal commas, separate the columns by semicolons"
            )
