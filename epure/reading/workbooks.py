"""The sheets of an .xlsx or .ods file, as their user sees them. Each is read only when it is asked for."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple
from xml.etree.ElementTree import iterparse
from zipfile import ZipFile

from epure.errors import InputError
from epure.reading.grid import MAX_COLUMNS, Grid, Row, Uncalculated, trimmed

MAX_UNPACKED, MAX_STORED_ROWS = 100_000_000, 100_000

_TRUE, _UNSEEN = ("1", "true"), ("collapse", "filter")
_TOO_LONG = f"it stores more than the limit of {MAX_STORED_ROWS} rows, blank ones included"
# In a number format, what is quoted or follows \, _ or * is only shown.
_ONLY_SHOWN = re.compile(r'".*?"|[\\_*].|\[.*?\]')
_ODS_TIME = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class Tab(NamedTuple):
    name: str
    hidden: bool
    unread: Iterator[Row]

    def grid(self) -> Grid:
        with _undamaged():
            return Grid(self.unread)


def tabs_of(data: bytes, is_ods: bool) -> list[Tab]:
    with _undamaged(), ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB")
        if is_ods:
            return _ods_tabs(data, has_styles="styles.xml" in archive.namelist())
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        # A program that cannot work out formulas may store 0 for each, and leave this request.
        is_stale = any(b'OnLoad="1"' in archive.read(n) for n in archive.namelist() if n.endswith("book.xml"))
        sheets = [book[name] for name in book.sheetnames]
        return [Tab(s.title, s.sheet_state != "visible", _xlsx_rows(s, is_stale)) for s in sheets]


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, in the XML parser or anywhere above
        raise InputError(f"it is not a workbook that can be read ({error}); save it again") from error


def _xlsx_rows(sheet: Any, is_stale: bool) -> Iterator[Row]:
    if not hasattr(sheet, "iter_rows"):  # a chart
        return
    from openpyxl.worksheet.cell_range import CellRange

    # To read one sheet alone, openpyxl gives up formulas and what is hidden or merged; so look for them.
    number, last, counter = 0, 1, count()
    hidden, unseen, stored = dict[int, bool](), set[int](), dict[str, str | None]()
    merged = defaultdict[int, set[int]](set)
    for _, part in iterparse(sheet._get_source()):
        if part.tag.endswith("}col") and part.get("hidden") in _TRUE:
            unseen.update(range(int(part.attrib["min"]) - 1, min(int(part.attrib["max"]), MAX_COLUMNS)))
        elif part.tag.endswith("}mergeCell"):
            cells = CellRange(part.attrib["ref"])
            merged[cells.min_row].update(range(cells.min_col, min(cells.max_col, MAX_COLUMNS)))
        elif part.tag.endswith("}row"):
            if next(counter) == MAX_STORED_ROWS or (number := int(float(part.get("r", number + 1)))) > 2**20:
                raise InputError(_TOO_LONG)
            last = max(last, number) if any(map(len, part)) else last
            hidden[number] = part.get("hidden") in _TRUE
            formulas = (cell for cell in part.iterfind("{*}c[{*}f]") if cell.get("t") != "str")
            stored |= {cell.get("r", ""): cell.findtext("{*}v") for cell in formulas}
            part.clear()
    is_stale = is_stale and set(stored.values()) <= {"0", "", None}
    uncalculated = {place for place, value in stored.items() if is_stale or not value}
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(max_row=last), 1):
        if cells:
            values = [_xlsx_value(cell, uncalculated) for cell in cells[: MAX_COLUMNS + 1]]
            shown = [_xlsx_shown(cell.number_format or "") for cell in cells[:MAX_COLUMNS]]
            yield Row(
                number,
                values,
                hidden=hidden[number],
                hidden_columns=unseen,
                shown=shown,
                merged=merged[number],
            )


@lru_cache
def _xlsx_shown(number_format: str) -> str:
    return "".join(map("".join, re.findall(r'"(.*?)"|\\(.)', number_format.split(";")[0])))


def _xlsx_value(cell: Any, uncalculated: set[str]) -> Any:
    if uncalculated and getattr(cell, "coordinate", None) in uncalculated:
        return Uncalculated(cell.coordinate)
    if type(cell.value) in (int, float) and "%" in _ONLY_SHOWN.sub("", cell.number_format):
        return f"{100 * cell.value:.15e} %"
    # A clock that has passed midnight comes as a date in the workbook's first year: 1900, or a Mac's 1904.
    return cell.value.time() if isinstance(cell.value, datetime) and cell.value.year <= 1904 else cell.value


def _ods_tabs(data: bytes, has_styles: bool) -> list[Tab]:
    import odfdo

    book = odfdo.Document(io.BytesIO(data))
    parts = (book.styles, book.content) if has_styles else (book.content,)
    styles = {e.get_attribute("style:name"): e for p in parts for e in p.get_elements("/*/*/*[@style:name]")}
    formats = {name: styles.get(each.get_attribute("style:data-style-name")) for name, each in styles.items()}
    hidden = book.body.xpath("/*/*/style:style[*/@table:display = 'false']/@style:name")
    return [Tab(t.name or "", t.style in hidden, _ods_rows(t, formats)) for t in book.body.tables]


def _ods_rows(table: Any, formats: dict[Any, Any]) -> Iterator[Row]:
    """Repeats are counted here, since odfdo would spell out the million blank rows that pad a sheet."""
    if table.xpath(f"(descendant::table:table-row)[{MAX_STORED_ROWS + 1}]"):
        raise InputError(_TOO_LONG)
    number, columns = 1, _spelt_out(table, "descendant::table:table-column")
    styles = {position: column.default_cell_style for position, column in enumerate(columns)}
    unseen = {n for n, column in enumerate(columns) if column.get_attribute("table:visibility") in _UNSEEN}
    texts = {name: "".join(own.xpath("number:text/text()")) for name, own in formats.items() if own}
    durations = {name for name in texts if formats[name].xpath("@number:truncate-on-overflow[. = 'false']")}
    last_filled = "*[* | @office:value-type | @table:formula][last()]"
    for row in table.get_elements("descendant::table:table-row"):
        cells = _spelt_out(row, f"{last_filled}/preceding-sibling::* | {last_filled}")
        names = [cell.style or styles.get(n) for n, cell in enumerate(cells)]
        values = [_ods_value(cell, names[n] in durations, n, number) for n, cell in enumerate(cells)]
        hidden, shown = row.get_attribute("table:visibility") in _UNSEEN, [texts.get(n, "") for n in names]
        spans = (int(cell.get_attribute("table:number-columns-spanned") or 1) for cell in cells)
        merged = {k for n, span in enumerate(spans) for k in range(n + 1, min(n + span, MAX_COLUMNS))}
        if (first := trimmed(Row(number, values, False, hidden, unseen, shown, merged))).cells:
            yield from (first._replace(number=number + n) for n in range(row.repeated or 1))
        number += row.repeated or 1


def _spelt_out(parent: Any, path: str) -> list[Any]:
    return [each for each in parent.get_elements(path) for _ in range(min(each.repeated or 1, MAX_COLUMNS))]


def _ods_value(cell: Any, is_duration: bool, position: int, row: int) -> Any:
    """odfdo reads 12.75 s as 1275 s, and an error as an empty text."""
    if cell.type == "time" and (found := _ODS_TIME.fullmatch(cell.get_attribute("office:time-value"))):
        days, hours, minutes, seconds = (float(found[1] + (each or "0")) for each in found.groups()[1:])
        span = timedelta(days, seconds, minutes=minutes, hours=hours)
        return span if is_duration or span.days else (datetime.min + span).time()
    if (value := cell.value) not in (None, ""):
        return f"{100 * float(value):.15e} %" if cell.type == "percentage" else value
    texts = cell.xpath("text:p//text()")
    if cell.formula and not cell.type and not cell.children:
        from odfdo.utils import digit_to_alpha

        return Uncalculated(f"{digit_to_alpha(position)}{row}")
    return "".join(texts)
