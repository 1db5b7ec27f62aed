"""Parts a grid into its header, its data and the remarks around them."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from epure.errors import InputError
from epure.reading.clock import is_moment
from epure.reading.columns import Column, count_named, listed
from epure.reading.grid import Grid, Row, is_bare, is_blank, is_value
from epure.reading.headings import SI_UNIT, Heading, parse, split_headings
from epure.reading.units import kind_of

# How many rows of numbers may stand in a title above the header.
_LOOK_AHEAD = 12


def outline(grid: Grid, columns: Sequence[Column], choice: Sequence[object]) -> None:
    """Leaves the data in `rows`, and a heading for each position, with no text where there is none."""
    rows = grid.rows
    first = next((n for n in range(len(rows)) if _starts_data(rows, n, columns)), None)
    if first is None:
        raise InputError(f"it has no row of numbers; expected the columns {listed(columns)}")
    width = max(len(row.cells) for row in rows[first:] if not row.comment and any(map(is_value, row.cells)))
    above = [_regrouped(row, width, grid.delimiter, rows[first]) for row in rows[:first]]
    used = _header(above, columns, width)
    # Under the header, a row with a time is data, even if it has no reading.
    first = next((n for n in used[1:] if any(map(is_moment, above[n].cells))), first)
    lines = dict.fromkeys(_spread([above[n] for n in used if n < first], rows[first], bool(grid.delimiter)))
    header = [parse(_joined(cells)) for cells in zip_longest(*lines, fillvalue="")]
    remarks = [row for n, row in enumerate(rows) if n not in used and (n < first or row.comment)]
    grid.remarks = [f"{grid.delimiter or ';'} ".join(map(str, row.cells)) for row in remarks]
    grid.headings = header + [Heading("")] * (width - len(header))
    grid.rows = [row for row in rows[first:] if not row.comment]
    grid.find_decimal_mark()
    numeric = [row for row in remarks if row.cells[1:] and not row.comment and all(map(is_bare, row.cells))]
    earlier = [row for row in remarks if numeric and row.number < numeric[0].number and not row.comment]
    if any(_naming(row, columns) >= sum(not column.optional for column in columns) for row in earlier):
        raise InputError(
            f"it holds two tables, one from line {numeric[0].number} and one from line {grid.rows[0].number};"
            " delete one of them, or the header between them"
        )
    grid.doubt_rows("above_header", numeric)
    grid.doubt_rows("hidden_rows", [row for row in grid.rows if row.hidden])
    if grid.delimiter and header:
        _check_width(grid, len(header), [name for name in choice if isinstance(name, int)])


def _is_unit(cell: Any) -> bool:
    return isinstance(cell, str) and kind_of(cell[:60].strip("[]")) is not None


def _starts_data(rows: list[Row], index: int, columns: Sequence[Column]) -> bool:
    """Any bare number makes a row data, so a mistyped first row is reported, not taken for a title."""
    cells = [cell for cell in rows[index].cells if not is_blank(cell)]
    # A title may hold a date, and a row of units "1000 m³".
    has_number = any(is_bare(cell) and not is_moment(cell) for cell in cells)
    has_values = len(cells) > 1 and all(map(is_value, cells)) and not _is_unit(cells[0])
    later = (_naming(row, columns) for row in rows[index + 1 : index + 1 + _LOOK_AHEAD] if not row.comment)
    required = sum(not column.optional for column in columns)
    return (has_number or has_values) and not rows[index].comment and max(later, default=0) < required


def _naming(row: Row, columns: Sequence[Column]) -> int:
    return 0 if any(map(is_bare, row.cells)) else count_named([parse(cell) for cell in row.cells], columns)


def _regrouped(row: Row, width: int, delimiter: str, data: Row) -> Row:
    """A header between spaces or in a comment, or one too short for its numbers, is not cut as they are."""
    count = len(row.cells)
    is_short = delimiter in (";", "\t", "|") and count > 1 and any(map(is_bare, data.cells[count:]))
    if count != width and (delimiter == " " or is_short or (row.comment and count == 1)):
        text = " ".join(map(str, row.cells))
        for cells in (re.split(r"\s*[,;|\t]\s*|\s{2,}", text), split_headings(text)):
            if len(cells) == width:
                return row._replace(cells=cells)
    return row


def _header(above: list[Row], columns: Sequence[Column], width: int) -> list[int]:
    """The rows that make it: the one that names most, any units above it, and what follows."""

    def is_units(row: Row) -> bool:
        return any(h.kind is not None and not h.words for h in map(parse, map(str, row.cells)))

    def merit(row: Row) -> int:
        # A comment is the header only if it is shaped like one.
        is_shaped = len(row.cells) > 1 and (not row.comment or len(row.cells) == width)
        named = _naming(row, columns) if is_shaped else -1
        return -1 if row.comment and named < 2 and not is_units(row) else named

    merits = [(merit(row), not row.comment, n) for n, row in enumerate(above) if merit(row) >= 0]
    if not merits:
        return []
    first = best = max(merits)[-1]
    chief = above[best]
    while first and 1 < len((before := above[first - 1]).cells) <= len(chief.cells):
        belongs = is_units(before) or (first == best and is_units(chief) and not merit(chief))
        if not belongs or before.comment != chief.comment or any(map(is_bare, before.cells)):
            break
        first -= 1
    used = [n for n in range(first, len(above)) if not above[n].comment or n <= best or is_units(above[n])]
    for n in used:
        if n > best and any(is_value(c) and not (_is_unit(c) or is_moment(c)) for c in above[n].cells):
            raise InputError(f"line {above[n].number}: expected numbers under the header")
    return [n for n in used if not above[n].comment or len(above[n].cells) == len(chief.cells)]


def _spread(header: list[Row], data: Row, is_text: bool) -> Iterator[tuple[str, ...]]:
    """The header's lines, with a heading that is merged over several columns of numbers repeated over each.

    A CSV file keeps no trace of the merger but blanks, over subheadings or between other headings.
    """
    for n, row in enumerate(header):
        cells = [*map(str, row.cells)]
        for position in range(1, len(data.cells)):
            left = "".join(cells[position - 1 : position])
            if not (left and is_blank(row.cell(position)) and is_value(data.cell(position))):
                continue
            column = [str(each.cell(position)) for each in header]
            is_between = is_text and not any(column) and position < len(row.cells)
            if position in row.merged or is_between or _is_subheading(" ".join(column[n:]).strip(), left):
                cells[position : position + 1] = [left]
        yield tuple(cells)


def _is_subheading(text: str, heading: str) -> bool:
    """Such as "Unit 2" under "Flow". One that has a quantity of its own is not."""
    own, chief = parse(text), parse(heading)
    measures = chief.names or chief.hints
    if own.kind is not None:
        return not own.names and any(SI_UNIT[measure] == own.kind for measure in measures)
    return bool(text and measures) and not (own.names or own.hints or "time" in measures)


def _joined(cells: tuple[str, ...]) -> str:
    """A unit on a line of its own goes in brackets, where it cannot be taken for a symbol."""
    texts = [cell for cell in cells if cell.strip("-=_ ")]
    for n, text in enumerate(texts):
        if len(texts) > 1 and _is_unit(text) and (n or len(text) > 1):
            texts[n] = f"({text.strip('()[]')})"
    return " ".join(texts)


def _check_width(grid: Grid, headings: int, chosen: list[int]) -> None:
    """A remark may stand beside the table; a number there may be the half of another."""
    wider = [row for row in grid.rows if any(map(is_bare, row.cells[headings:]))]
    if grid.delimiter == " ":
        wider = [row for row in grid.rows if row.cells[headings:] and any(map(is_value, row.cells[:2]))]
    if chosen and (grid.delimiter != "," or max(chosen) > headings):
        grid.doubt_rows("few_headings", wider)
    elif wider:
        raise InputError(
            f"line {wider[0].number}: {len(wider[0].cells)} values under {headings} headings; choose the"
            " columns by number, or with decimal commas, separate them by semicolons"
        )
