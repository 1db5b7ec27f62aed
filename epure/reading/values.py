"""The cells of one column, as numbers in its unit."""

import math
import re
from datetime import timedelta
from typing import Any

from epure.errors import InputError
from epure.reading import clock
from epure.reading.columns import Column, Place, printed
from epure.reading.headers import is_blank, unit_in_remarks
from epure.reading.quantities import STATION, convert, number_and_unit, quantity
from epure.reading.units import factor, squashed, usual_factor
from epure.wording.cautions import Caution, term

# What loggers write when they have no reading.
_MISSING_CODE = re.compile(r"-99(\.9+)?|-?9{3,}(\.9+|\.25)?|-?3276[78]|65535|-8888?")
# A code is this many times further from the other values than they are from each other.
_OUTLYING = 3


class Values:
    """`names` are what errors call each row. Once the cells are read, `account` says how."""

    def __init__(
        self,
        column: Column,
        cells: list[Any],
        names: list[str],
        doubts: list[Caution],
        mark: str | None = None,
    ) -> None:
        self._column, self._cells, self._doubts, self._mark = column, cells, doubts, mark
        self._rows = names
        self._names = [f"{name}, {column.measure}" for name in names]
        self.account = ""

    def under(self, place: Place, remarks: list[str]) -> list[float]:
        heading, form = place.heading, place.form
        if form:
            self._column = self._column._replace(measure=form.measure, unit=form.unit)
        unit = heading.unit or unit_in_remarks(remarks, self._column, self._doubts)
        values = self.read(unit, heading.text)
        told = any(heading.text == doubt.values.get("heading") for doubt in self._doubts)
        if heading.strays and not unit and not told and self.account == f"in {printed(self._column.unit)}":
            self._doubts.append(
                Caution(
                    "heading_unknown--word",
                    word=heading.strays[0],
                    heading=heading.text,
                    measure=term(self._column.measure),
                    unit=printed(self._column.unit),
                )
            )
        if form:
            self.account += f", as a {form.measure}"
            return [math.copysign(form.convert(abs(value)), value) for value in values]
        return values

    def read(self, unit: str = "", heading: str = "") -> list[float]:
        column = self._column
        for cell, name in zip(self._cells, self._names, strict=True):
            if is_blank(cell) and not column.optional:
                raise InputError(f"{name}: the value is missing")
        if column.measure == "time" and any(
            clock.is_moment(c) and not isinstance(c, timedelta) for c in self._cells
        ):
            self.account = "as clock times, counted from the first"
            return clock.elapsed(self._cells, self._names, heading, self._doubts)
        typed = [self._typed(cell, name, unit) for cell, name in zip(self._cells, self._names, strict=True)]
        numbers, units = [number for number, _ in typed], dict.fromkeys(own for _, own in typed)
        self.account = f"in {', '.join(printed(own or column.unit) for own in units)}"
        self._doubt_codes(numbers)
        if column.measure == "time" and len(units) == 1:
            size = factor(typed[0][1], "s") if typed[0][1] else None
            if (seconds := clock.from_epoch(numbers, size, self._doubts)) is not None:
                self.account = "as dates, counted from the first"
                return seconds
        if "mm3" in map(squashed, units):
            self._doubts.append(Caution("cubic_millimetres"))
        if any(map(self._share, units)):
            self.account += f" of {column.whole_key}"
            if 0 < max(map(abs, numbers)) <= 1 and list(units) == [unit] and self._share(unit) != 1:
                self._doubts.append(Caution("under_one_percent", measure=term(column.measure)))
        return [
            self._converted(number, own, name) for (number, own), name in zip(typed, self._names, strict=True)
        ]

    def _typed(self, cell: Any, name: str, unit: str) -> tuple[float, str]:
        if is_blank(cell) or (self._column.optional and cell != cell):
            return math.nan, unit
        if isinstance(cell, str):
            number, own = number_and_unit(cell, name, self._mark)
            if STATION.fullmatch(cell) and not own and not unit:
                raise InputError(
                    f"{name}: '{cell}' counts in hundreds; put its unit, (ft) or (m), in the heading"
                )
            return number, own or unit
        if self._column.whole_key and getattr(cell, "dimensionless", False):
            return quantity(cell, "percent", name), "%"
        has_unit = isinstance(cell, timedelta) or hasattr(cell, "m_as")
        return quantity(cell, self._column.unit, name), self._column.unit if has_unit else unit

    def _share(self, unit: str) -> float | None:
        return usual_factor(unit, "") if self._column.whole_key else None

    def _converted(self, number: float, unit: str, name: str) -> float:
        column = self._column
        if math.isnan(number):
            return number
        if not (share := self._share(unit)):
            return quantity(convert(number, unit, column.unit, name), column.unit, name)
        if column.whole is None:
            raise InputError(
                f"{name}: the unit '{unit}' needs {column.whole_key}, the {column.measure} at 100 %"
            )
        return quantity(float(f"{number * share * column.whole:.15g}"), column.unit, name)

    def _doubt_codes(self, numbers: list[float]) -> None:
        codes = {number for number in set(numbers) if _MISSING_CODE.fullmatch(f"{number:.10g}")}
        others = [number for number in numbers if number not in codes and not math.isnan(number)]
        for code in sorted(codes) if others else ():
            size = max(
                max(others) - min(others), 0 if self._column.measure == "level" else max(map(abs, others))
            )
            far = min(abs(code - other) for other in others) > _OUTLYING * size
            if far and (size or code < -900) and (code < 0 or self._column.measure != "time"):
                count = numbers.count(code) - 1
                row, _, number = self._rows[numbers.index(code)].partition(" ")
                self._doubts.append(
                    Caution(
                        "missing_value_code",
                        row=term(row),
                        number=number,
                        measure=term(self._column.measure),
                        code=code,
                        others=Caution("term--others", count=count) if count else "",
                    )
                )
