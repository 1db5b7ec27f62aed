"""A table of a case file, read key by key, with errors that name the key."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, NoReturn

from epure.conduits.sections import circle_area
from epure.errors import InputError, suggestion
from epure.reading.columns import Column
from epure.reading.quantities import is_bare_number, positive, quantity
from epure.reading.tables import table_of
from epure.wording.cautions import Caution


def spelt(key: object) -> str:
    return str(key).strip().lower().replace("maneuver", "manoeuvre").replace("œ", "oe")


class Account(NamedTuple):
    """A line that tells the user how a `key` was read or changed."""

    key: str
    text: str


def is_within(key: str, path: str) -> bool:
    """Whether a key is that of `path`, or stands in its table."""
    return f"{key}.".startswith((f"{path}.", f"{path}["))


class Number(NamedTuple):
    """In the SI `unit` that its key is read in."""

    value: float
    unit: str


@dataclass
class Reading:
    """What is gathered while a case is read. The names of its files count from `folder`.

    `numbers` and `tables` go by their keys in full.
    """

    folder: Path
    files: list[Path] = field(default_factory=list)
    accounts: list[Account] = field(default_factory=list)
    doubts: list[Caution] = field(default_factory=list)
    numbers: dict[str, Number] = field(default_factory=dict)
    tables: dict[str, tuple[Sequence[Column], list[list[float]]]] = field(default_factory=dict)


class Keys:
    """`numbers` gathers the values read, in SI units, for the title block to repeat."""

    def __init__(self, values: object, path: str, known: Iterable[str], reading: Reading) -> None:
        if not isinstance(values, Mapping):
            raise InputError(f"{path or 'a case'} must be a table of keys, not {str(values)[:40]}")
        self.path, self._reading = path, reading
        self._values: dict[str, object] = {}
        self.numbers: dict[str, float] = {}
        allowed = list(known)
        for written, value in values.items():
            key = spelt(written)
            if key not in allowed:
                raise InputError(f"unknown key '{self.name(str(written)[:60])}'; {suggestion(key, allowed)}")
            if key in self._values:
                raise InputError(f"{self.name(key)} is given twice, in different spellings")
            if value is not None:
                self._values[key] = value

    def supply(self, key: str, value: object) -> None:
        """Stands in for a key that is not given."""
        self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def name(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def value(self, key: str) -> object:
        if key not in self:
            raise InputError(f"{self.name(key)} is missing")
        return self._values[key]

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self]
        if len(given) > 1:
            raise InputError(f"{self.name(given[0])} and {self.name(given[1])} are both given; keep one")
        if not given:
            raise InputError(f"{self.name(keys[0])} is missing (or give {' or '.join(keys[1:])})")
        return given[0]

    def forbid(self, keys: Iterable[str], reason: str) -> None:
        for key in keys:
            if key in self:
                raise InputError(f"{self.name(key)} {reason}")

    def number(self, key: str, unit: str, default: float | None = None) -> float:
        if default is not None and key not in self:
            return default
        return self.noted(key, quantity(self.value(key), unit, self.name(key)), unit)

    def positive(self, key: str, unit: str) -> float:
        return self.noted(key, positive(self.value(key), unit, self.name(key)), unit)

    def noted(self, key: str, value: float, unit: str) -> float:
        self._reading.numbers[self.name(key)] = Number(value, unit)
        return self.numbers.setdefault(key, value)

    def zero_or_more(self, key: str, unit: str) -> float:
        number = self.number(key, unit)
        if number < 0:
            raise InputError(f"{self.name(key)} cannot be negative ({number:g})")
        return number and self.positive(key, unit)

    def is_bare(self, key: str) -> bool:
        """Whether it is typed with no unit."""
        return is_bare_number(self.value(key))

    def refuse(self, key: str, reason: str) -> NoReturn:
        raise InputError(f"{self.name(key)} = {str(self.value(key))[:40]} {reason}")

    def section(self) -> float:
        """`area`, or the area of a circle of that `diameter`."""
        if self.one_of("area", "diameter") == "area":
            return self.positive("area", "m^2")
        return circle_area(self.positive("diameter", "m"))

    def resistance(self) -> float:
        """K, from a loss of `head` = K · `at_flow`²."""
        head = self.zero_or_more("head", "m")
        return head / self.positive("at_flow", "m^3/s") ** 2 if head or "at_flow" in self else 0.0

    def text(self, key: str) -> str:
        value = self._values.get(key, "")
        if not isinstance(value, str):
            raise InputError(f"{self.name(key)} must be a text in quotes")
        return value

    def texts(self, key: str, such_as: str = "tank") -> tuple[str, ...]:
        values = self._values.get(key, ())
        if not isinstance(values, list | tuple) or not all(isinstance(value, str) for value in values):
            raise InputError(f'{self.name(key)} must be a list of texts, such as ["{such_as}"]')
        return tuple(values)

    def flag(self, key: str) -> bool:
        value = self._values.get(key, False)
        if not isinstance(value, bool):
            raise InputError(f"{self.name(key)} must be true or false, in lower case and with no quotes")
        return value

    def table(self, key: str, known: Iterable[str]) -> "Keys":
        return Keys(self.value(key), self.name(key), known, self._reading)

    def if_given(self, key: str, known: Iterable[str]) -> list["Keys"]:
        """An optional table, as a list of one or of none."""
        return [self.table(key, known)] if key in self else []

    def tables(self, key: str, known: Sequence[str]) -> list["Keys"]:
        values = self.value(key)
        if not isinstance(values, list | tuple) or not values:
            raise InputError(f"{self.name(key)} must be a list of tables, each headed [[{self.name(key)}]]")
        return [
            Keys(value, f"{self.name(key)}[{n}]", known, self._reading) for n, value in enumerate(values, 1)
        ]

    def rows(self, key: str, *columns: Column) -> list[list[float]]:
        table = table_of(self.value(key), columns, self.name(key), self._reading.folder)
        self._reading.files += [table.file] if table.file else []
        if table.account:
            self._reading.accounts.append(Account(self.name(key), table.account))
        self._reading.doubts += table.doubts
        self._reading.tables[self.name(key)] = columns, [list(row) for row in table.rows]
        return table.rows

    def doubt(self, key: str, entry: str, /, **values: object) -> None:
        """Warns about a value that is taken as typed: it may be meant, or be a slip."""
        self._reading.doubts.append(Caution(entry, key=self.name(key), **values))

    def warn(self, doubts: Iterable[Caution]) -> None:
        self._reading.doubts += doubts

    def increasing(self, key: str, what: str, values: Sequence[float], strictly: bool = True) -> None:
        for n in range(1, len(values)):
            if values[n] < values[n - 1] or (strictly and values[n] == values[n - 1]):
                raise InputError(
                    f"{self.name(key)}, row {n + 1}: the {what} are out of order;"
                    f" {values[n]:g} follows {values[n - 1]:g}, and they must increase"
                )
