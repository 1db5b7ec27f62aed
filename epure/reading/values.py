"""The cells of one column, as numbers in its unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from epure.errors import InputError
from epure.reading import clock
from epure.reading.columns import Column
from epure.reading.headings import Heading
from epure.reading.outline import is_blank, unit_in_remarks
from epure.reading.quantities import STATION, convert, number_and_unit, quantity
from epure.reading.units import factor, kind_of, printed
from epure.wording.cautions import Caution, term

# What loggers write when they have no reading.
_MISSING_CODE = re.compile(r"-99(\.9+)?|-?9{3,}(\.9+|\.25)?|-?3276[78]|65535|-8888?")
# A code is this many times further from the other values than they are from each other.
_OUTLYING = 3


@dataclass
class Values:
    """`rows` are what errors call each row, such as "line 3". `mark` is the table's decimal mark."""

    rows: list[str]
    doubts: list[Caution]
    mark: str | None = None
    remarks: Sequence[str] = ()

    def read(self, cells: list[Any], column: Column, heading: Heading) -> tuple[list[float], str]:
        """The numbers, and how they were read."""
        if form := column.form_in(heading):
            column = column._replace(measure=form.measure, unit=form.unit)
        names = [f"{row}, {column.measure}" for row in self.rows]
        for cell, name in zip(cells, names, strict=True):
            if is_blank(cell) and not column.optional:
                raise InputError(f"{name}: the value is missing")
        if column.measure == "time" and any(
            clock.is_moment(c) and not isinstance(c, timedelta) for c in cells
        ):
            return clock.elapsed(
                cells, names, heading.text, self.doubts
            ), "as clock times, counted from the first"
        unit = heading.unit or unit_in_remarks(self.remarks, column, self.doubts)
        typed = [self._typed(cell, name, column, unit) for cell, name in zip(cells, names, strict=True)]
        numbers, units = [number for number, _ in typed], list(dict.fromkeys(own for _, own in typed))
        self._doubt_codes(numbers, column)
        if column.measure == "time" and len(units) == 1:
            size = factor(units[0], "s") if units[0] else None
            if (seconds := clock.from_epoch(numbers, size, self.doubts)) is not None:
                return seconds, "as dates, counted from the first"
        shown = ", ".join(printed(own or column.unit) for own in units)
        told = any(heading.text == doubt.values.get("heading") for doubt in self.doubts)
        if heading.stray and units == [heading.unit] and not told:
            taken = {"heading": heading.text, "measure": term(column.measure), "unit": shown}
            self.doubts.append(Caution("heading_unknown--word", word=heading.stray, **taken))
        if any(re.match(r"mm\^?[3³]", own) for own in units):
            self.doubts.append(Caution("cubic_millimetres"))
        if column.whole_key and "" in map(kind_of, units):
            shown += f" of {column.whole_key}"
            if 0 < max(map(abs, numbers)) <= 1 and units == [unit] and factor(unit, "") != 1:
                self.doubts.append(Caution("under_one_percent", measure=term(column.measure)))
        values = [_converted(*each, name, column) for each, name in zip(typed, names, strict=True)]
        if form:
            return [
                math.copysign(form.convert(abs(v)), v) for v in values
            ], f"in {shown}, as a {form.measure}"
        return values, f"in {shown}"

    def _typed(self, cell: Any, name: str, column: Column, unit: str) -> tuple[float, str]:
        if is_blank(cell) or (column.optional and cell != cell):
            return math.nan, unit
        if isinstance(cell, str):
            number, own = number_and_unit(cell, name, self.mark)
            if STATION.fullmatch(cell) and not own and not unit:
                raise InputError(f"{name}: '{cell}' counts in hundreds; put (ft) or (m) in the heading")
            return number, own or unit
        if column.whole_key and getattr(cell, "dimensionless", False):
            return quantity(cell, "percent", name), "%"
        has_unit = isinstance(cell, timedelta) or hasattr(cell, "m_as")
        return quantity(cell, column.unit, name), column.unit if has_unit else unit

    def _doubt_codes(self, numbers: list[float], column: Column) -> None:
        codes = {number for number in set(numbers) if _MISSING_CODE.fullmatch(f"{number:.10g}")}
        others = [number for number in numbers if number not in codes and not math.isnan(number)]
        for code in sorted(codes) if others else ():
            size = max(max(others) - min(others), 0 if column.measure == "level" else max(map(abs, others)))
            far = min(abs(code - other) for other in others) > _OUTLYING * size
            if far and (size or code < -900) and (code < 0 or column.measure != "time"):
                noun, number = self.rows[numbers.index(code)].split()
                more = Caution("term--others", count=count) if (count := numbers.count(code) - 1) else ""
                place = {"row": term(noun), "number": number, "measure": term(column.measure)}
                self.doubts.append(Caution("missing_value_code", code=code, others=more, **place))


def _converted(number: float, unit: str, name: str, column: Column) -> float:
    if math.isnan(number):
        return number
    if not column.whole_key or kind_of(unit) != "":
        return quantity(convert(number, unit, column.unit, name), column.unit, name)
    if column.whole is None:
        raise InputError(f"{name}: the unit '{unit}' needs {column.whole_key}, the {column.measure} at 100 %")
    return quantity(convert(number * column.whole, unit, "", name), column.unit, name)
