"""Decides which column of a table holds which quantity, and says so when it has to guess."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.headings import Heading
from epure.reading.units import factor, printed
from epure.reading.vocabulary import MEASURES
from epure.wording.cautions import Caution, term

_NAMED, _HINTED, _BY_UNIT = 3, 2, 1
_CHOOSE = "choose with columns = […]"


class Form(NamedTuple):
    """Another measure that gives a column's: a diameter for an area."""

    measure: str
    unit: str
    convert: Callable[[float], float]


class Column(NamedTuple):
    """A column that is wanted. `measure` is a key of `MEASURES`, and `unit` that of a bare number.

    `rivals` are the measures that it is often given by mistake, each with what to do instead. `prefers`
    are words that single it out among several of its measure. `whole` is what 100 % stands for; `whole_key`
    names the key that gives it.
    """

    measure: str
    unit: str
    optional: bool = False
    forms: Sequence[Form] = ()
    rivals: Mapping[str, str] = {}
    prefers: Sequence[str] = ()
    whole: float | None = None
    whole_key: str = ""

    def fit(self, heading: Heading, measure: str | None = None) -> int:
        """How surely a heading names this column, or another `measure` in its place: 0 for not at all."""
        measure = measure or self.measure
        if heading.names:
            return _NAMED * (heading.names[0] == measure)
        si = MEASURES[measure].unit
        if measure in heading.hints and (heading.kind in (None, si) or (self.whole_key and not heading.kind)):
            return _HINTED
        # Metres alone could be a level, a distance or a diameter.
        return _BY_UNIT * (heading.kind == si != "m")

    def form_in(self, heading: Heading) -> Form | None:
        return next((f for f in self.forms if self.fit(heading, f.measure) > self.fit(heading)), None)


def count_named(headings: Sequence[Heading], columns: Sequence[Column]) -> int:
    """How many different headings name a wanted column, or one of its rivals."""
    naming = []
    for column in columns:
        measures = [column.measure, *(form.measure for form in column.forms), *column.rivals]
        naming.append({n for n, h in enumerate(headings) for m in measures if column.fit(h, m) >= _HINTED})
    return min(sum(map(bool, naming)), len(set().union(*naming)))


def positions_found(
    headings: Mapping[int, Heading], columns: Sequence[Column], doubts: list[Caution]
) -> list[int | None]:
    """`headings` are those over numbers, by position. Columns that none names are taken in order."""
    free, found = dict(headings), dict[int, int]()
    # Symbols wait for a second round: "F" is no longer a rival for the flow once the area has taken it.
    for sureness, is_last, n in product((_NAMED, _HINTED, _BY_UNIT), (False, True), range(len(columns))):
        may_wait = sureness < _NAMED and not is_last
        if n not in found and (position := _named(free, columns[n], sureness, may_wait, doubts)) is not None:
            found[n] = position
            del free[position]
    missing = {n: column for n, column in enumerate(columns) if n not in found}
    is_headed = any(heading.text for heading in headings.values())
    if is_headed and all(column.optional for column in missing.values()):
        for position, heading in free.items():
            if missing and not heading.names and not heading.hints:
                doubts.append(Caution("heading_unknown--passed_over", column=called(heading, position)))
    elif len(free) <= len(missing):
        for (n, column), (position, heading) in zip(missing.items(), free.items(), strict=False):
            if not (column.optional and (heading.names or heading.hints)):
                _refuse_other_quantity(heading, column)
                found[n] = position
                if heading.words or (heading.text and not heading.unit):
                    taken = {"measure": term(column.measure), "unit": heading.unit or printed(column.unit)}
                    doubts.append(Caution("heading_unknown", heading=heading.text, **taken))
    elif is_headed:
        for column, heading in product(missing.values(), free.values()):
            if heading.names and heading.names[0] in column.rivals:
                _refuse_other_quantity(heading, column)
        wanted = missing[min(missing)].measure
        raise InputError(f"none of {_quoted([*free.values()][:12])} names the {wanted}; {_CHOOSE}")
    else:
        raise InputError(
            f"it has {len(headings)} columns; expected {listed(columns)}. Name them in a header or {_CHOOSE};"
            " with decimal commas, separate the columns by semicolons"
        )
    return [found.get(n) for n in range(len(columns))]


def positions_chosen(
    names: Sequence[object], headings: Sequence[Heading], columns: Sequence[Column]
) -> list[int | None]:
    found: list[int | None] = []
    for column, name in zip(columns, names, strict=True):
        if name is None and not column.optional:
            raise InputError(f"columns does not say which is the {column.measure}")
        position = None if name is None else _position(name, headings)
        if position is not None:
            heading = headings[position]
            if position in found:
                raise InputError(f"columns names column {called(heading, position)} twice")
            if not column.fit(heading) and not column.form_in(heading):
                _refuse_other_quantity(heading, column)
        found.append(position)
    return found


def in_order(choice: object, columns: Sequence[Column]) -> list[object]:
    """The user's own choice: headings, numbers from 1 or a spreadsheet's letters, in order or by measure."""
    if isinstance(choice, list | tuple) and len(choice) <= len(columns):
        return [*choice, *[None] * (len(columns) - len(choice))]
    if not isinstance(choice, Mapping):
        raise InputError(f"columns must list the headings or numbers of: {listed(columns)}")
    words = {word: n for n, column in enumerate(columns) for word in MEASURES[column.measure].names}
    if unwanted := [key for key in choice if str(key).lower() not in words]:
        raise InputError(f"columns: '{unwanted[0]}' is not wanted here; expected {listed(columns)}")
    names = {words[str(key).lower()]: name for key, name in choice.items()}
    return [names.get(n) for n in range(len(columns))]


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.measure + (" (optional)" if column.optional else "") for column in columns)


def called(heading: Heading, position: int) -> str:
    return f"'{heading.text}'" if heading.text else str(position + 1)


def _quoted(headings: Sequence[Heading]) -> str:
    return ", ".join(f"'{heading.text}'" for heading in headings if heading.text)


def _refuse_other_quantity(heading: Heading, column: Column) -> None:
    by_unit = [name for name in column.rivals if heading.kind and MEASURES[name].unit == heading.kind]
    for other in (*heading.names[:1], *by_unit, *(name for name in heading.hints if name in column.rivals)):
        # With a unit of the right kind, "load (m³/s)" is a flow; and loggers call the time a "time step".
        is_right = heading.kind == MEASURES[column.measure].unit != MEASURES[other].unit
        if not is_right and (other, column.measure) != ("step", "time"):
            advice = column.rivals.get(other, _CHOOSE)
            raise InputError(
                f"the column '{heading.text}' holds the {other}, not the {column.measure}; {advice}"
            )


def _named(
    free: Mapping[int, Heading], column: Column, sureness: int, may_wait: bool, doubts: list[Caution]
) -> int | None:
    # A form gives way to the column's own measure, however faintly that is named.
    for measure in (
        each.measure for each in ([column] if any(map(column.fit, free.values())) else column.forms)
    ):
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
        if len(rivals) == 1:
            return rivals[0]
        preferred = [i for i in free if fits[i] and set(free[i].words) & set(column.prefers)]
        others = _quoted([free[i] for i in rivals if [i] != preferred])
        if len(preferred) != 1:
            raise InputError(f"more than one column could be the {measure} ({others}); {_CHOOSE}")
        taken = free[preferred[0]].text
        doubts.append(Caution("column_preferred", heading=taken, measure=term(measure), others=others))
        return preferred[0]
    return None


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
    known = _quoted(headings)
    raise InputError(
        f"columns: no column is headed '{name}'; {'there are ' + known if known else 'give numbers'}"
    )
