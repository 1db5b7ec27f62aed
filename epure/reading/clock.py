"""Dates and clock times, turned into seconds from the first row."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import pairwise
from typing import Any

from epure.errors import InputError
from epure.wording.cautions import Caution

DAY = 86_400.0

_CLOCK = re.compile(r"(\d{1,4})[:h](\d\d)(?:[:m](\d\d))?([.,]\d+)?s?\s*([ap])?\.?(?(5)m\.?)", re.I)
_DATE = re.compile(r"\d{1,4}([-/.])(\d{1,2}|[a-z]{3,9})\1\d{1,4}\b.*|.*\d.*[ T]\d{1,2}:\d\d.*", re.I)
_ZONED_CLOCK = re.compile(r"\d\d?:\d\d[\d:.,]* ?([AP]M )?([A-Z]{1,4}|(UTC|GMT)?[+-][\d:]{1,5})")
_OFFSET = re.compile(r"(UTC|GMT)[+-][\d:]{1,5}|[+-][01]\d:?[034][05]")
# dateutil reads GMT+1 as POSIX does, an hour behind; a person means an hour ahead.
_BEFORE_OFFSET = re.compile(r"(?i)(UTC|GMT) ?(?=[+-]\d)")
# Zones that have a summer time, in hours ahead of Greenwich. Only the change from one row to another counts.
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
_ZONES |= {"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6}
_ZONES |= {"PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
# Spreadsheets count days from 1900, and computers seconds from 1970: these cover 1954 to 2119, and 2001 on.
_SERIAL_DAYS, _UNIX_SECONDS = (20_000, 80_000), 1e9


def is_moment(cell: object) -> bool:
    if isinstance(cell, str):
        return len(cell) < 80 and any(form.fullmatch(cell) for form in (_CLOCK, _ZONED_CLOCK, _DATE))
    return isinstance(cell, date | time | timedelta)


def is_zone(cell: object) -> bool:
    return isinstance(cell, str) and (cell in _ZONES or bool(_OFFSET.fullmatch(cell)))


def elapsed(cells: Sequence[Any], names: Sequence[str], heading: str, doubts: list[Caution]) -> list[float]:
    """Seconds from the earliest row. `names` are what errors call each cell."""
    for cell, name in zip(cells, names, strict=True):
        if not is_moment(cell):
            raise InputError(f"{name}: '{str(cell)[:40]}' is not a date or a clock time, as the others are")
    dated = [isinstance(c, date) or (isinstance(c, str) and not _CLOCK.fullmatch(c)) for c in cells]
    if any(dated) != all(dated):
        raise InputError(f"{names[dated.index(not dated[0])]}: some times have a date and some have none")
    seconds = _dates(cells, names, doubts) if dated[0] else _clock_times(cells, names, heading, doubts)
    start = min(seconds[0], seconds[-1])
    return [round(second - start, 6) for second in seconds]


def from_epoch(numbers: list[float], unit: float | None, doubts: list[Caution]) -> list[float] | None:
    """Seconds from the earliest row, if the numbers are dates as programs keep them. `unit` is in seconds."""
    first, span = min(numbers), max(numbers) - min(numbers)
    if _SERIAL_DAYS[0] < first < _SERIAL_DAYS[1] and (unit == DAY or (unit is None and 0 < span < 1)):
        size, kind = DAY, "days"
    elif first * (unit or 1) > _UNIX_SECONDS:
        size = unit or (1e-3 if first > 1000 * _UNIX_SECONDS else 1)
        kind = "seconds" if size == 1 else "milliseconds"
    else:
        whole_seconds = all(abs(number * DAY - round(number * DAY)) < 0.1 for number in numbers)
        is_close = any(
            0 < abs(b - a) < 0.01 and round(b - a, 4) != round(b - a, 9) for a, b in pairwise(numbers)
        )
        if unit is None and max(numbers) < 1 and whole_seconds and is_close:
            raise InputError(
                "the times look like a spreadsheet's fractions of a day; give their unit, as in 'time (days)'"
                " or 'time (s)'"
            )
        return None
    doubts.append(Caution(f"times_guessed--{kind}"))
    seconds = [(number - first) * size for number in numbers]
    # Six decimals of a day are good to a tenth of a second.
    snap = size == DAY and all(abs(second - round(second)) < 0.1 for second in seconds)
    return [float(round(second, 0 if snap else 4)) for second in seconds]


def _clock_times(
    cells: Sequence[Any], names: Sequence[str], heading: str, doubts: list[Caution]
) -> list[float]:
    clocks = [match for cell in cells if isinstance(cell, str) and (match := _CLOCK.fullmatch(cell))]
    short = [clock for clock in clocks if not clock[3]]
    in_minutes = bool(re.search(r"(?i)(?<![:a-z])m+(in)?:s", heading)) or any(clock[4] for clock in short)
    in_hours = re.search(r"(?i)h+:m", heading) or any(each[3] or each[5] or "h" in each[0] for each in clocks)
    if short and not in_minutes and not in_hours:
        # A clock seldom starts at midnight, and a stopwatch always starts at nought.
        in_minutes = int(short[0][1]) == 0 or max(int(clock[1]) for clock in short) > 24
        taken = "minutes" if in_minutes else "hours"
        doubts.append(Caution(f"times_guessed--{taken}", time=short[-1][0]))
    seconds = [_of_day(cell, name, in_minutes) for cell, name in zip(cells, names, strict=True)]
    # A dial comes round in a day; in an hour if it has no hours; or in twelve, if one o'clock follows twelve.
    dial, hours = DAY, {int(second // 3600) for second in seconds}
    if in_minutes and len(short) == len(cells) and hours == {0}:
        dial = 3600.0
    elif {1, 12} <= hours <= {*range(1, 13)} and not any(clock[5] for clock in clocks):
        dial = DAY / 2
    unwound = [seconds[0]]
    for before, after in pairwise(seconds):
        change = after - before
        comes_round = abs(change) > dial / 2 and max(before, after) < DAY and (change < 0 or len(cells) > 2)
        unwound.append(unwound[-1] + change - (dial * round(change / dial) if comes_round else 0))
    return unwound if any(after < before for before, after in pairwise(seconds)) else seconds


def _of_day(cell: Any, name: str, in_minutes: bool) -> float:
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    clock = _CLOCK.fullmatch(cell)
    assert clock
    first, second, third = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if second > 59 or third > 60:
        raise InputError(f"{name}: '{cell}' is not a clock time")
    fraction = float(f"0.{clock[4][1:]}") if clock[4] else 0.0
    if clock[5]:
        first = first % 12 + 12 * (clock[5].lower() == "p")
    if in_minutes and not clock[3]:
        return 60 * first + second + fraction
    return 3600 * first + 60 * second + third + fraction


def _dates(cells: Sequence[Any], names: Sequence[str], doubts: list[Caution]) -> list[float]:
    """01/03 and 02/03 are a day apart, or a month: a surge takes the shorter."""
    readings = []
    for day_first in (True, False):
        moments = [_moment(cell, name, day_first) for cell, name in zip(cells, names, strict=True)]
        zones = {moment.tzname() for moment in moments}
        if len({moment.tzinfo is None for moment in moments}) > 1:
            raise InputError(f"{names[0]}: some times have a time zone and some have none")
        if len(zones) > 1 and (unknown := sorted(z for z in zones if z and z.startswith("?"))):
            raise InputError(
                f"{names[0]}: the time zone changes, and '{unknown[0][1:]}' is not known; write it as +0100"
            )
        # Within one zone, Python would subtract what the clocks show.
        moments = [moment.astimezone(UTC) if moment.tzinfo else moment for moment in moments]
        readings.append([(moment - moments[0]).total_seconds() for moment in moments])
    shorter = min(readings, key=lambda seconds: max(map(abs, seconds)))
    if readings[0] != readings[1]:
        order = "day_first" if shorter is readings[0] else "month_first"
        doubts.append(Caution(f"times_guessed--{order}", date=str(cells[-1])))
    return shorter


def _moment(cell: Any, name: str, day_first: bool) -> datetime:
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    from dateutil import parser

    day_first = day_first and not cell[:4].isdigit()
    with suppress(ValueError, OverflowError):
        text = _BEFORE_OFFSET.sub("", cell)
        return parser.parse(text, default=datetime(2000, 1, 1), dayfirst=day_first, tzinfos=_zone)
    raise InputError(f"{name}: '{cell}' is not a date that can be read; write 2024-03-01 10:00:00")


def _zone(name: str | None, offset: int | None) -> timezone | None:
    if offset is not None:
        return timezone(timedelta(seconds=offset))
    if name:
        return timezone(timedelta(hours=_ZONES.get(name, 0)), name if name in _ZONES else f"?{name}")
    return None
