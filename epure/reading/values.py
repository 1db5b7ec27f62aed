"""The cells of one column, as numbers in its unit."""

import math
import re
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from epure.errors import InputError
from epure.reading import clock
from epure.reading.columns import Column, called
from epure.reading.grid import Grid, Uncalculated, is_blank, is_value
from epure.reading.headings import SI_UNIT, is_known, parse
from epure.reading.quantities import (
    MULTIPLE,
    NUMBER,
    STATION,
    convert,
    decimal_mark,
    number_and_unit,
    quantity,
)
from epure.reading.units import factor, kind_of, printed

FROM_THE_FIRST = "counted from the first"

_CLAUSES = re.compile(r"[;|\t]|,\s|\s{2,}|\.\s|:\s|\sand\s|\set\s|\sund\s")
# What loggers write when they have no reading.
_MISSING_CODE = re.compile(
    r"-99(\.9+)?|-?9{3,}(\.9+|\.25)?|-?3276[78]|65535|-8888?|-?[67]999|.*(e\+[3-9]\d|inf)"
)
# A code is this many times further from the other values than they are from each other.
_OUTLYING = 3
_COUNTED_IN_THOUSANDS = ("area", "volume", "flow", "power")


def values_of(grid: Grid, position: int, column: Column) -> tuple[list[float], str]:
    """The numbers, and how they were read."""
    heading, cells = grid.headings[position], [row.cell(position) for row in grid.rows]
    if form := column.form_in(heading):
        column = column._replace(measure=form.measure, unit=form.unit)
    if column.gaps:
        cells = [cell if is_value(cell) else math.nan for cell in cells]
    names = [f"{grid.noun} {row.number}, {column.measure}" for row in grid.rows]
    for cell, name in zip(cells, names, strict=True):
        if is_blank(cell) and not column.optional:
            raise InputError(f"{name}: the value is missing")
        if isinstance(cell, Uncalculated):
            raise InputError(f"{name}: the formula in {cell.place} has no stored value; recalculate it")
    if position in grid.rows[0].hidden_columns:
        grid.doubt("hidden_column", column.measure, column=called(heading, position))
    if column.measure == "time" and any(clock.is_moment(c) and not isinstance(c, timedelta) for c in cells):
        seconds = clock.elapsed(_zoned(grid, _dated(grid, position, cells)), names, heading.text, grid.doubts)
        return seconds, f"as clock times, {FROM_THE_FIRST}"
    unit = heading.unit or _unit_in_remarks(grid, column) or column.stated
    cells = _without_thousands(_with_formats(grid, position, cells, names, column, unit))
    mark = grid.mark or ("?" if grid.delimiter == "\t" and _may_have_thousands(cells) else "")
    typed = [_typed(cell, name, column, mark, unit) for cell, name in zip(cells, names, strict=True)]
    numbers, units = _without_codes(grid, [n for n, _ in typed], column), [own or unit for _, own in typed]
    if column.measure == "time" and len(set(units)) == 1:
        size = factor(units[0], "s") if units[0] else None
        if (dates := clock.from_epoch(numbers, size, grid.doubts)) is not None:
            return dates, f"as dates, {FROM_THE_FIRST}"
    shown = ", ".join(printed(each or column.unit) for each in dict.fromkeys(units))
    is_told = any(heading.text == doubt.values.get("heading") for doubt in grid.doubts)
    if heading.multiple and column.measure in _COUNTED_IN_THOUSANDS:
        raise InputError(
            f"'{heading.multiple}' in the heading '{heading.text}' may multiply the unit; write a multiple"
            f" before its unit, as 1000 {printed(column.unit)}, or leave it out"
        )
    if (word := heading.stray) and set(units) == {heading.unit} and not is_told:
        grid.doubt("heading_unknown--word", column.measure, word=word, heading=heading.text, unit=shown)
    if re.search(r"\bmm[3³]", shown):
        grid.doubt("cubic_millimetres")
    if column.whole_key and "" in map(kind_of, units):
        shown += f" of {column.whole_key}"
    _refuse_slips_of_unit(typed, unit, column)
    values = [_converted(*each, column) for each in zip(numbers, units, names, strict=True)]
    if form:
        return [math.copysign(form.convert(abs(v)), v) for v in values], f"in {shown}, as a {form.measure}"
    return values, f"in {shown}"


def _with_formats(
    grid: Grid, position: int, cells: list[Any], names: list[str], column: Column, unit: str
) -> list[Any]:
    """A number that is formatted to show a unit is in that unit, as its user sees it."""
    found = []
    for row, cell, name in zip(grid.rows, cells, names, strict=True):
        text = "".join(row.shown[position : position + 1]).strip()
        if text and kind_of(text) is not None and isinstance(cell, int | float | Decimal) and cell == cell:
            if unit and factor(text, column.unit) != factor(unit, column.unit):
                raise InputError(
                    f"{name}: the cell is formatted to show '{text}', but its column is in {unit}"
                )
            cell = cell if unit else f"{cell:.15e} {text}"
        found.append(cell)
    return found


def _without_thousands(cells: list[Any]) -> list[Any]:
    """1,272 has no decimals in a column that also holds 1,006,362."""
    numbers = [found[1] for cell in cells if isinstance(cell, str) and (found := NUMBER.fullmatch(cell))]
    decimal = {decimal_mark(number) for number in numbers}
    for mark in ",.":
        if mark not in decimal and any(mark in number and decimal_mark(number) for number in numbers):
            grouping = re.compile(rf"(?<=\d)\{mark}(?=\d{{3}}(?!\d))")
            return [grouping.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
    return cells


def _may_have_thousands(cells: list[Any]) -> bool:
    """No spreadsheet that writes 63 with no decimals writes 1.2 as 1.200."""
    has_whole = any(cell.isdecimal() for cell in cells if isinstance(cell, str))
    return has_whole and any(re.fullmatch(r"-?[1-9]\d{0,2}\.\d\d0", str(cell)) for cell in cells)


def _refuse_slips_of_unit(typed: list[tuple[float, str]], unit: str, column: Column) -> None:
    """`unit` is that of the numbers that have none of their own."""
    bare = [abs(number) for number, own in typed if number and not own]
    if not bare:
        return
    most, is_uniform = max(bare), not any(own for _, own in typed)
    if column.measure in ("flow", "opening") and is_uniform and most <= 1 and factor(unit, "") == 0.01:
        raise InputError(f"the {column.measure} never passes 1 %; if 1 is meant as 100 %, head it (pu)")
    full = column.whole
    if full and is_uniform and not unit and ((most == 100 and full < 80) or (most == 1 and full > 5)):
        raise InputError(
            f"the flow reaches just {most:g}, where full_flow is {full:g}; give its unit, as"
            f" {'%' if most == 100 else 'pu'} of that or as m³/s"
        )
    if column.measure == "power" and not unit:
        for number, own in typed:
            if own and 500 * most < number * (factor(own, "W") or 0.0):
                raise InputError(
                    f'{most:g} would be in watts, beside {number:g} {own}; write "{most:g} {own}"'
                )


def _dated(grid: Grid, position: int, hours: list[Any]) -> list[Any]:
    """Clock times take their dates from the column that has them."""
    for dates in (n for n, heading in enumerate(grid.headings) if heading.is_date and n != position):
        days = [f"{day:%Y-%m-%d}" if isinstance(day := row.cell(dates), date) else day for row in grid.rows]
        if all(map(clock.is_moment, days)) and all(re.match(r"\d\d?:\d\d", str(h)) for h in hours):
            return [f"{day} {hour}" for day, hour in zip(days, hours, strict=True)]
    return hours


def _zoned(grid: Grid, times: list[Any]) -> list[Any]:
    """They take their zone from a column that has one, if it changes."""
    for position in range(len(grid.headings)):
        zones = [row.cell(position) for row in grid.rows]
        if all(map(clock.is_zone, zones)) and len(set(zones)) > 1:
            return [f"{time} {zone}" for time, zone in zip(times, zones, strict=True)]
    return times


def _unit_in_remarks(grid: Grid, column: Column) -> str:
    """As in "# time in minutes"."""
    measure, si = column.measure, SI_UNIT[column.measure]
    for remark in grid.remarks[:50]:
        for clause in _CLAUSES.split(remark.replace("(", "; ").replace(")", "; ")) + _CLAUSES.split(remark):
            said = parse(clause)
            is_named, is_plain = measure in (*said.names, *said.hints), all(map(is_known, said.words))
            unit = said.unit or (clause.split()[-1].rstrip(".") if is_named and said.stray else "")
            is_unit = said.kind == si or (is_named and unit and (MULTIPLE.search(unit) or factor(unit, si)))
            # "Closing time 3 min" states a value.
            if is_unit and (is_named or not said.names) and not re.search(rf"\d\s*{re.escape(unit)}", clause):
                if said.kind == si and is_plain and (is_named or si != "m"):
                    return unit
                if is_named and factor(unit, column.unit) != 1 and not column.stated:
                    raise InputError(
                        f"a remark speaks of the {measure} in {unit} ('{remark[:60]}'); put its unit in its"
                        " heading"
                    )
                grid.doubt("unit_in_remark", measure, unit=unit, remark=remark[:60])
                return ""
    return ""


def _typed(cell: Any, name: str, column: Column, mark: str, usual: str) -> tuple[float, str]:
    """A cell's number, and its own unit if it has one."""
    if is_blank(cell) or (column.optional and cell != cell):
        return math.nan, ""
    if column.gaps and isinstance(cell, float):
        return cell, ""
    if isinstance(cell, str):
        number, own = number_and_unit(cell, name, mark)
        if STATION.fullmatch(cell) and not own and not usual:
            raise InputError(f"{name}: '{cell}' counts in hundreds; put (ft) or (m) in the heading")
        return number, own
    if column.whole_key and getattr(cell, "dimensionless", False):
        return quantity(cell, "percent", name), "%"
    has_unit = isinstance(cell, timedelta) or hasattr(cell, "m_as")
    return quantity(cell, column.unit, name), (column.unit or "pu") if has_unit else ""


def _without_codes(grid: Grid, numbers: list[float], column: Column) -> list[float]:
    """Where gaps are allowed, a code for a missing value is one. Elsewhere it is refused, or doubted."""
    codes = {number for number in set(numbers) if _MISSING_CODE.fullmatch(f"{number:.10g}")}
    others = [number for number in numbers if number not in codes and not math.isnan(number)]
    for code in sorted(codes) if others else ():
        size = max(max(others) - min(others), 0 if column.measure == "level" else max(map(abs, others)))
        is_far = min(abs(code - other) for other in others) > _OUTLYING * size
        if is_far and (size or code < -900) and (code < 0 or column.measure != "time"):
            if column.gaps:
                numbers = [math.nan if number == code else number for number in numbers]
            rows = [row for row, number in zip(grid.rows, numbers, strict=True) if number == code]
            # A well's table may well end in a vast chamber, or start from a floor that is out of reach.
            if rows and not column.of_a_well and (code < 0 or code > 10 * max(map(abs, others))):
                raise InputError(
                    f"{grid.noun} {rows[0].number}, {column.measure}: {code:g} is a code for a missing"
                    f" value; delete the rows that hold it ({len(rows)})"
                )
            grid.doubt_rows("missing_value_code", rows, measure=column.measure, code=code)
    return numbers


def _converted(number: float, unit: str, name: str, column: Column) -> float:
    if math.isnan(number):
        return number
    if not column.whole_key or kind_of(unit) != "":
        return quantity(convert(number, unit, column.unit, name), column.unit, name)
    if column.whole is None:
        raise InputError(f"{name}: the unit '{unit}' needs {column.whole_key}, the {column.measure} at 100 %")
    return quantity(convert(number * column.whole, unit, "", name), column.unit, name)
