"""Decides which column of a table holds which quantity, and says so when it has to guess."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.grid import Grid, is_value
from epure.reading.headings import NAMES, SI_UNIT, Heading
from epure.reading.units import factor, kind_of, printed

_NAMED, _HINTED, _BY_UNIT = 3, 2, 1
_CHOOSE = "choose with columns = […]"


class Form(NamedTuple):
    """Another measure that gives a column's: a diameter for an area."""

    measure: str
    unit: str
    convert: Callable[[float], float]


class Column(NamedTuple):
    """A column that is wanted. `measure` is one of vocabulary.toml, and `unit` that of a bare number.

    `rivals` are the measures that it is often given by mistake, each with what to do instead. `prefers`
    are words that single it out among several of its measure. `whole` is what 100 % stands for; `whole_key`
    names the key that gives it. A row that has no reading in a column with `gaps` is passed over. `stated`
    is a unit that the user has given apart from the table. If the first column `is_sorted` but only falls,
    the table is upside down.
    """

    measure: str
    unit: str
    optional: bool = False
    forms: Sequence[Form] = ()
    rivals: Mapping[str, str] = {}
    prefers: Sequence[str] = ()
    whole: float | None = None
    whole_key: str = ""
    gaps: bool = False
    stated: str = ""
    of_a_well: bool = False
    is_sorted: bool = True

    def fit(self, heading: Heading, measure: str | None = None) -> int:
        """How surely a heading names this column, or another `measure` in its place: 0 for not at all."""
        measure = measure or self.measure
        if heading.names:
            return _NAMED * (heading.names[0] == measure)
        si = SI_UNIT[measure]
        if measure in heading.hints and (heading.kind in (None, si) or (self.whole_key and not heading.kind)):
            return _HINTED
        # Metres alone could be a level, a distance or a diameter.
        return _BY_UNIT * (heading.kind == si != "m")

    def form_in(self, heading: Heading) -> Form | None:
        """A gauge may give a level in mbar, and a pressure in metres."""
        forms = [form for form in self.forms if self.fit(heading, form.measure) > self.fit(heading)]
        if (kind := heading.kind if heading.unit else kind_of(self.stated)) in ("Pa", self.unit):
            return next((form for form in (self.forms if kind == "Pa" else forms) if form.unit == kind), None)
        return forms[0] if forms else None


def count_named(headings: Sequence[Heading], columns: Sequence[Column]) -> int:
    """How many different headings name a wanted column, or one of its rivals."""
    naming = []
    for column in columns:
        measures = [column.measure, *(form.measure for form in column.forms), *column.rivals]
        naming.append({n for n, h in enumerate(headings) for m in measures if column.fit(h, m) >= _HINTED})
    return min(sum(map(bool, naming)), len(set().union(*naming)))


def positions_found(grid: Grid, columns: Sequence[Column]) -> list[int | None]:
    """Columns that no heading names are taken in order."""
    # A column of remarks is passed over; one that is named or needed is read, and its faults told.
    needed, free = range(2 if len(grid.headings) <= len(columns) else 0), {}
    for n, heading in enumerate(grid.headings):
        if heading.names or any(is_value(row.cell(n)) or (n in needed and row.cell(n)) for row in grid.rows):
            free[n] = heading
    found: list[int | None] = [None] * len(columns)
    # Symbols wait for a second round: "F" is no longer a rival for the flow once the area has taken it.
    for sureness, is_last, n in product((_NAMED, _HINTED, _BY_UNIT), (False, True), range(len(columns))):
        if found[n] is None:
            found[n] = _named(grid, free, columns[n], sureness, may_wait=sureness < _NAMED and not is_last)
            free = {position: heading for position, heading in free.items() if position != found[n]}
    missing = {n: column for n, column in enumerate(columns) if found[n] is None}
    is_headed = any(heading.text for heading in grid.headings)
    if is_headed and all(column.optional for column in missing.values()):
        for position, heading in free.items():
            if missing and not heading.names and not heading.hints:
                grid.doubt("heading_unknown--passed_over", column=called(heading, position))
        return found
    if len(free) > len(missing):
        if not is_headed:
            advice = f"Name them in a header or {_CHOOSE}; with decimal commas, separate them by semicolons"
            raise InputError(f"it has {len(free)} columns; expected {listed(columns)}. {advice}")
        for column, heading in product(missing.values(), free.values()):
            if heading.names and heading.names[0] in column.rivals:
                _refuse_other_quantity(heading, column)
        wanted = missing[min(missing)].measure
        raise InputError(f"none of {_quoted([*free.values()][:12])} names the {wanted}; {_CHOOSE}")
    for (n, column), (position, heading) in zip(missing.items(), free.items(), strict=False):
        if not (column.optional and (heading.names or heading.hints)):
            _refuse_other_quantity(heading, column)
            found[n], unit = position, heading.unit or printed(column.unit)
            if heading.words or (heading.text and not heading.unit):
                grid.doubt("heading_unknown", column.measure, heading=heading.text, unit=unit)
    if lacking := [c.measure for n, c in missing.items() if found[n] is None and not c.optional]:
        raise InputError(f"no column holds the {lacking[0]}; expected {listed(columns)}")
    return found


def positions_chosen(grid: Grid, columns: Sequence[Column], names: Sequence[object]) -> list[int | None]:
    found = [None if name is None else _position(name, grid.headings) for name in names]
    for column, position in zip(columns, found, strict=True):
        if position is None and not column.optional:
            raise InputError(f"columns does not say which is the {column.measure}")
        if position is not None:
            heading = grid.headings[position]
            if found.count(position) > 1:
                raise InputError(f"columns names {called(heading, position)} twice")
            if not column.fit(heading) and not any(column.fit(heading, f.measure) for f in column.forms):
                _refuse_other_quantity(heading, column)
    return found


def in_order(choice: object, columns: Sequence[Column]) -> list[object]:
    """The user's own choice: headings, numbers from 1 or a spreadsheet's letters, in order or by measure."""
    if isinstance(choice, list | tuple) and len(choice) <= len(columns):
        return [*choice, *[None] * (len(columns) - len(choice))]
    if not isinstance(choice, Mapping):
        raise InputError(f"columns must list the headings or numbers of: {listed(columns)}")
    measures = [column.measure for column in columns]
    if unwanted := [key for key in choice if NAMES.get(str(key).lower()) not in measures]:
        raise InputError(f"columns: '{unwanted[0]}' is not wanted here; expected {listed(columns)}")
    names = {NAMES[str(key).lower()]: name for key, name in choice.items()}
    return [names.get(measure) for measure in measures]


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.measure + (" (optional)" if column.optional else "") for column in columns)


def called(heading: Heading, position: int) -> str:
    return f"'{heading.text}'" if heading.text else f"column {position + 1}"


def _quoted(headings: Sequence[Heading]) -> str:
    return ", ".join(f"'{heading.text}'" for heading in headings if heading.text)


def _refuse_other_quantity(heading: Heading, column: Column) -> None:
    by_unit = [name for name in column.rivals if heading.kind and SI_UNIT[name] == heading.kind]
    for other in (*heading.names[:1], *by_unit, *(name for name in heading.hints if name in column.rivals)):
        # With a unit of the right kind, "load (m³/s)" is a flow; and loggers call the time a "time step".
        is_right = heading.kind == SI_UNIT[column.measure] != SI_UNIT[other]
        if not is_right and (other, column.measure) != ("step", "time"):
            advice = column.rivals.get(other, _CHOOSE)
            raise InputError(f"'{heading.text}' holds the {other}, not the {column.measure}; {advice}")


def _named(grid: Grid, free: dict[int, Heading], column: Column, sureness: int, may_wait: bool) -> int | None:
    # A form gives way to the column's own measure, however faintly that is named.
    is_own = any(map(column.fit, free.values()))
    for measure in [column.measure] if is_own else [form.measure for form in column.forms]:
        fits = {i: column.fit(heading, measure) for i, heading in free.items()}
        rivals = [i for i in free if fits[i] == sureness]
        if not rivals:
            continue
        if len(rivals) > 1 and may_wait:
            return None
        if measure == "time":
            # A logger's elapsed time serves before its timestamp, and the hour before the date.
            with_unit = [i for i in rivals if free[i].unit and factor(free[i].unit, "s")]
            rivals = with_unit or [i for i in rivals if not free[i].is_date] or rivals
        else:
            # A symbol beside a name is still a second candidate: "flow" and "Q".
            rivals = [i for i in free if i in rivals or (fits[i] == _HINTED and len(free[i].hints) == 1)]
            rivals += [
                i for i in free if fits[i] == _BY_UNIT < sureness and _is_twin(free[i], free[rivals[0]])
            ]
        if len(rivals) == 1:
            return rivals[0]
        preferred = [i for i in free if fits[i] and set(free[i].words) & set(column.prefers)]
        others = _quoted([free[i] for i in rivals if [i] != preferred])
        if len(preferred) != 1:
            raise InputError(f"more than one column could be the {measure} ({others}); {_CHOOSE}")
        grid.doubt("column_preferred", measure, heading=free[preferred[0]].text, others=others)
        return preferred[0]
    return None


def _is_twin(heading: Heading, other: Heading) -> bool:
    """As "Unit 2" is of "Flow unit 1"."""
    own, its = ({word.rstrip("0123456789") for word in each.words} for each in (heading, other))
    return bool(own - {""}) and own <= its


def _position(name: object, headings: Sequence[Heading]) -> int:
    if isinstance(name, int) and not isinstance(name, bool):
        if not 1 <= name <= len(headings):
            raise InputError(f"columns: there is no column {name}; they count from 1 to {len(headings)}")
        return name - 1
    text = " ".join(str(name).lower().split())
    for spell in (str.lower, lambda heading: re.split(r"\s*[(\[]", heading.lower())[0]):
        matches = [n for n, heading in enumerate(headings) if spell(heading.text) == text]
        if len(matches) > 1:
            raise InputError(f"columns: more than one column is headed '{name}'; give its number")
        if matches:
            return matches[0]
    if re.fullmatch("[A-Z]{1,2}", letters := str(name)):
        number = sum(26**n * (ord(letter) - 64) for n, letter in enumerate(letters[::-1]))
        if number <= len(headings):
            return number - 1
    advice = f"there are {_quoted(headings)}" if _quoted(headings) else "give numbers"
    raise InputError(f"columns: no column is headed '{name}'; {advice}")
