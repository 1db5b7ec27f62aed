"""Reads a table of numbers from a CSV file, or says which line stands in the way."""

import csv
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.headings import Column, listed, names_all, places
from epure.reading.quantities import NUMBER, convert, decimal_mark, parse_number, quantity
from epure.reading.text import read_text

MAX_ROWS, MAX_COLUMNS = 20_000, 200

# "#N/A" and its kin are a spreadsheet's errors, not comments.
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A)")


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read_table(path: Path, columns: Sequence[Column]) -> list[list[float]]:
    """Rows in the order and units of `columns`; NaN where an optional cell is empty.

    A header is optional. With one, columns may come in any order and name their units: "time (min)".
    """
    lines, delimiter = _split(path, read_text(path), columns)
    first = next((i for i, line in enumerate(lines) if _starts_data(lines, i, columns)), None)
    if first is None:
        raise InputError(f"{path} has no row of numbers; expected the columns {listed(columns)}")
    data = lines[first:]
    width = max(len(line.cells) for line in data)
    header = _header(path, lines[:first], columns)
    if header and width > len(header):
        wide = next(line for line in data if len(line.cells) > len(header))
        raise InputError(
            f"{path}, line {wide.number}: {len(wide.cells)} values under {len(header)} headings;"
            " with decimal commas, separate the columns by semicolons"
        )
    placed = places(path, header, width, columns)
    marks = {decimal_mark(match[1]) for line in data for match in map(NUMBER.fullmatch, line.cells) if match}
    # Where no number tells, "1,500" is always doubtful, and "1.500" is too between semicolons.
    certain = marks & {".", ","}
    mark = certain.pop() if len(certain) == 1 else "?" if certain or delimiter == ";" else None
    return [
        [_cell(path, line, column, *place, mark) for column, place in zip(columns, placed, strict=True)]
        for line in data
    ]


def _split(path: Path, text: str, columns: Sequence[Column]) -> tuple[list[_Line], str]:
    """The lines that hold something, less the columns that hold nothing; and the delimiter."""
    rows = [(n, row) for n, row in enumerate(text.split("\n"), 1) if row.strip(' \t\xa0;,"')]
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    # The last rows are data, whatever title stands above them.
    sample = [row.strip() for _, row in rows if not _COMMENT.match(row)][-3:]
    counts = {mark: sum(mark in row for row in sample) for mark in ";\t|,"}
    delimiter = next((mark for mark, count in counts.items() if 2 * count > len(sample)), None)
    delimiter = delimiter or next((mark for mark in ";\t|," if counts[mark]), " ")
    lines = []
    for number, row in rows:
        bare = _COMMENT.sub("", row, 1) if (comment := _COMMENT.match(row)) else row
        try:
            cells = next(csv.reader([bare.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{path}, line {number}: {error}") from error
        cells = [cell.strip() for cell in cells]
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise InputError(f"{path}, line {number}: more than the limit of {MAX_COLUMNS} columns")
        while cells and not cells[-1]:
            cells.pop()
        # Some programs write the header as a comment.
        if cells and (not comment or (len(cells) <= len(columns) and names_all(cells, columns))):
            lines.append(_Line(number, cells))
    used = {i for line in lines if len(line.cells) > 1 for i, cell in enumerate(line.cells) if cell}
    kept = [[c for i, c in enumerate(line.cells) if i in used or len(line.cells) == 1] for line in lines]
    return [_Line(line.number, cells) for line, cells in zip(lines, kept, strict=True)], delimiter


def _starts_data(lines: list[_Line], index: int, columns: Sequence[Column]) -> bool:
    """Any bare number makes a row data, so a mistyped first row is reported, not taken for a title."""
    cells = lines[index].cells
    matches = [match for match in map(NUMBER.fullmatch, cells) if match]
    numeric = len(matches) == len(cells) > 1 or any(not match[2] for match in matches)
    return numeric and not any(names_all(line.cells, columns) for line in lines[index + 1 : index + 8])


def _header(path: Path, preamble: list[_Line], columns: Sequence[Column]) -> list[str]:
    """The headings, with the units of a row of units under them folded in."""
    named = [i for i, line in enumerate(preamble) if names_all(line.cells, columns)]
    if not named:
        return preamble[-1].cells if preamble and len(preamble[-1].cells) > 1 else []
    header, *below = (line.cells for line in preamble[named[-1] :])
    if not below or below == [header]:
        return header
    if len(below) > 1 or len(below[0]) != len(header):
        raise InputError(f"{path}, line {preamble[named[-1] + 1].number}: expected numbers under the header")
    return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(header, below[0], strict=True)]


def _cell(path: Path, line: _Line, column: Column, index: int | None, unit: str, mark: str | None) -> float:
    name = f"{path}, line {line.number}, {column.names[0]}"
    text = line.cells[index] if index is not None and index < len(line.cells) else ""
    if not text:
        if column.optional:
            return math.nan
        raise InputError(f"{name}: the value is missing")
    match = NUMBER.fullmatch(text[:100])
    if not match:
        raise InputError(f"{name}: '{text[:40]}' is not a number")
    number = convert(parse_number(match[1], name, mark), match[2] or unit, column.unit, name)
    return quantity(number, column.unit, name)
