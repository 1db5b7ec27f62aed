"""The rows of a CSV file, whatever parts its columns."""

import csv
import re
from collections.abc import Iterable, Iterator

from epure.errors import InputError
from epure.reading.grid import COMMENT, Grid, Row

_STARTS_WITH_NUMBER = re.compile(r'\s*"?[+\-−]?[.,]?\d[\d.,:/ +eE-]*"?\s*([;,|\t]|$)')
_DECIMAL_COMMA = re.compile(r"[+\-−]?\d+(,\d+)?")
_THOUSANDS_SPACE = re.compile(r"[+\-−]?(\d+|[1-9]\d{0,2}( \d{3})+)")


def delimited_grid(text: str) -> Grid:
    delimiter = _delimiter(lines := text.split("\n"))
    return Grid(_rows(lines, delimiter), delimiter=delimiter)


def _delimiter(lines: list[str]) -> str:
    lines = [line.strip() for line in lines if line.strip(' \t\xa0;,"') and not COMMENT.match(line)]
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
            f"in '{data[0][:40]}', the comma could be a decimal comma or a separator;"
            " separate the columns by semicolons"
        )
    return delimiter


def _is_table(rows: list[list[str]], number: re.Pattern[str]) -> bool:
    return all(len(row) > 1 and all(map(number.fullmatch, row)) for row in rows)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    def read(stream: Iterable[str]) -> tuple[list[str], int]:
        reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
        try:
            return next(reader, []), reader.line_num
        except csv.Error as error:
            raise InputError(f"line {index + 1}: {error}") from error

    end = 0
    for index, line in enumerate(lines):
        if line.strip(" \t;,") and index >= end:
            comment = COMMENT.match(line)
            cells, used = read([line[comment.end() if comment else 0 :].strip(" ")])
            # A quoted heading may take several lines; but a quote left open must not swallow the data.
            if '"' in line and not comment:
                quoted, used = read(f"{each.strip(' ')}\n" for each in lines[index : index + 50])
                swallowed = lines[index + 1 : index + used]
                if not any(_STARTS_WITH_NUMBER.match(each) and delimiter in each for each in swallowed):
                    cells, end = quoted, index + used
            yield Row(index + 1, cells, bool(comment))
