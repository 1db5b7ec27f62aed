"""Reads a table of numbers from a CSV file, or says which line stands in the way."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.quantities import NUMBER, convert, decimal_mark, parse_number, quantity
from epure.reading.text import read_text

MAX_ROWS = 20_000

_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|\s(?:in|en)\s+(\S+))?\s*", re.S)


class Column(NamedTuple):
    """`names` are the headings it answers to, without accents; messages use the first."""

    names: tuple[str, ...]
    unit: str
    optional: bool = False


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read_table(path: Path, columns: Sequence[Column]) -> list[list[float]]:
    """Rows in the order and units of `columns`; NaN where an optional cell is empty.

    A header is optional. With one, columns may come in any order and name their units: "time (min)".
    """
    lines = _split(path, read_text(path))
    first = next((i for i, line in enumerate(lines) if _starts_data(lines, i, columns)), None)
    if first is None:
        raise InputError(f"{path} has no row of numbers; expected the columns {_listed(columns)}")
    data = lines[first:]
    width = max(len(line.cells) for line in data)
    header = _header(path, lines[:first], columns)
    if header and width > len(header):
        wide = next(line for line in data if len(line.cells) > len(header))
        raise InputError(
            f"{path}, line {wide.number}: {len(wide.cells)} values under {len(header)} headings;"
            " with decimal commas, separate the columns by semicolons"
        )
    places = _places(path, header, width, columns)
    marks = {decimal_mark(match[1]) for line in data for match in map(NUMBER.fullmatch, line.cells) if match}
    mark = "," if "," in marks and "." not in marks else None
    return [
        [_cell(path, line, column, *place, mark) for column, place in zip(columns, places, strict=True)]
        for line in data
    ]


def _split(path: Path, text: str) -> list[_Line]:
    rows = [
        (n, row)
        for n, row in enumerate(text.split("\n"), 1)
        if row.strip(' \t;,"') and row.lstrip()[0] != "#"
    ]
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS} rows")
    # The last rows are data, whatever title stands above them.
    sample = [row.strip() for _, row in rows[-3:]]
    counts = {mark: sum(mark in row for row in sample) for mark in ";\t|,"}
    delimiter = next((mark for mark, count in counts.items() if 2 * count > len(sample)), None)
    delimiter = delimiter or next((mark for mark in ";\t|," if counts[mark]), " ")
    lines = []
    for number, row in rows:
        try:
            cells = next(csv.reader([row.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{path}, line {number}: {error}") from error
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        lines.append(_Line(number, cells))
    return [line for line in lines if line.cells]


def _starts_data(lines: list[_Line], index: int, columns: Sequence[Column]) -> bool:
    """Any bare number makes a row data, so a mistyped first row is reported, not taken for a title."""
    cells = lines[index].cells
    matches = [match for match in map(NUMBER.fullmatch, cells) if match]
    numeric = len(matches) == len(cells) > 1 or any(not match[2] for match in matches)
    return numeric and not any(_names_all(line.cells, columns) for line in lines[index + 1 : index + 8])


def _header(path: Path, preamble: list[_Line], columns: Sequence[Column]) -> list[str]:
    """The headings, with the units of a row of units under them folded in."""
    named = [i for i, line in enumerate(preamble) if _names_all(line.cells, columns)]
    if not named:
        return preamble[-1].cells if preamble and len(preamble[-1].cells) > 1 else []
    header, *below = (line.cells for line in preamble[named[-1] :])
    if not below or below == [header]:
        return header
    if len(below) > 1 or len(below[0]) != len(header):
        raise InputError(f"{path}, line {preamble[named[-1] + 1].number}: expected numbers under the header")
    return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(header, below[0], strict=True)]


def _places(
    path: Path, header: list[str], width: int, columns: Sequence[Column]
) -> list[tuple[int | None, str]]:
    """For each column, its index in the file and the unit that its heading names."""
    found = [
        [i for i, heading in enumerate(header) if _unit_under(heading, column) is not None]
        for column in columns
    ]
    for column, indices in zip(columns, found, strict=True):
        if len(indices) > 1:
            raise InputError(f"{path}: more than one column could be the {column.names[0]}; keep one")
    spare = [i for i in range(width) if [i] not in found]
    if _names_all(header, columns):
        if spare and not all(found):
            raise InputError(
                f"{path}: the column '{header[spare[0]]}' is unknown; expected {_listed(columns)}"
            )
    elif width > len(columns):
        raise InputError(
            f"{path} has {width} columns; expected {_listed(columns)}. Name them in a header;"
            " with decimal commas, separate the columns by semicolons"
        )
    places: list[tuple[int | None, str]] = []
    for column, indices in zip(columns, found, strict=True):
        index = indices[0] if indices else spare.pop(0) if spare else None
        heading = header[index] if index is not None and index < len(header) else ""
        places.append((index, _unit_under(heading, column) or _name_and_unit(heading)[1]))
    return places


def _names_all(cells: list[str], columns: Sequence[Column]) -> bool:
    return all(c.optional or any(_unit_under(cell, c) is not None for cell in cells) for c in columns)


def _unit_under(heading: str, column: Column) -> str | None:
    """The unit in a heading that names this column ("" for none); None if it names something else."""
    name, unit = _name_and_unit(heading)
    words = re.split(r"[\s_,]+", name)
    bare = [unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode().lower() for word in words]
    if bare[-1] in column.names:
        return unit
    if bare[0] not in column.names:
        return None
    # "flow_l_s" or "time min": what follows the name must prove to be a unit.
    return unit or "/".join(word for word in words[1:] if word != "per")


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(heading[:200])
    assert match is not None
    return match[1], match[2] or match[3] or ""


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


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.names[0] + (" (optional)" if column.optional else "") for column in columns)
