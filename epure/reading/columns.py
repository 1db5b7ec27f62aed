"""Decides which column of a table holds which quantity, and says so when it has to guess."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.headings import Heading
from epure.reading.units import factor
from epure.reading.vocabulary import MEASURES
from epure.wording.cautions import Caution, term

_NAMED, _HINTED, _BY_UNIT = 3, 2, 1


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


class Place(NamedTuple):
    """Where a column stands in the table, the unit that its heading names, and the form that it is in."""

    position: int
    heading: Heading
    form: Form | None = None


def fit(heading: Heading, column: Column, measure: str | None = None) -> int:
    """How surely a heading names a column: 0 for not at all."""
    measure = measure or column.measure
    if heading.names:
        return _NAMED * (heading.names[0] == measure)
    si = MEASURES[measure].unit
    suits = not heading.kinds or si in heading.kinds or (bool(column.whole_key) and "" in heading.kinds)
    if measure in heading.hints and suits:
        return _HINTED
    # Metres alone could be a level, a distance or a diameter.
    return _BY_UNIT * (si in heading.kinds and si != "m")


def count_named(headings: Sequence[Heading], columns: Sequence[Column]) -> int:
    """How many different headings name a wanted column, or one of its rivals."""
    naming = [
        {n for n, h in enumerate(headings) for m in _measures(column) if fit(h, column, m) >= _HINTED}
        for column in columns
    ]
    return min(sum(map(bool, naming)), len(set().union(*naming)))


def places(
    headings: Sequence[Heading], numeric: Sequence[int], columns: Sequence[Column], doubts: list[Caution]
) -> list[Place | None]:
    """`numeric` are the positions that hold numbers. Columns that no heading names are taken in order."""
    found: dict[int, Place] = {}
    for level in (_NAMED, _HINTED, _BY_UNIT):
        # A second round, because "F" is no longer a rival for the flow once the area has taken it.
        for last_round in (False, True):
            for n, column in enumerate(columns):
                free = [i for i in numeric if i not in {place.position for place in found.values()}]
                if n not in found and (place := _named(headings, free, column, level, last_round, doubts)):
                    found[n] = place
    spare = [i for i in numeric if i not in {place.position for place in found.values()}]
    missing = [n for n in range(len(columns)) if n not in found]
    if all(columns[n].optional for n in missing) and any(heading.text for heading in headings):
        for i in spare if missing else ():
            if not headings[i].names and not headings[i].hints:
                column_called = f"'{headings[i].text}'" if headings[i].text else str(i + 1)
                doubts.append(Caution("heading_unknown--passed_over", column=column_called))
        return [found.get(n) for n in range(len(columns))]
    if len(spare) > len(missing):
        _refuse_too_wide(headings, spare, [columns[n] for n in missing], columns, len(numeric))
    for n, position in zip(missing, spare, strict=False):
        heading, column = headings[position], columns[n]
        if not (column.optional and (heading.names or heading.hints)):
            refuse_other_quantity(heading, column)
            found[n] = Place(position, heading)
            if heading.text and not (heading.unit and not heading.words):
                doubts.append(
                    Caution(
                        "heading_unknown",
                        heading=heading.text,
                        measure=term(column.measure),
                        unit=heading.unit or printed(column.unit),
                    )
                )
    return [found.get(n) for n in range(len(columns))]


def chosen(choice: object, headings: Sequence[Heading], columns: Sequence[Column]) -> list[Place | None]:
    """The user's own choice: headings, numbers from 1 or a spreadsheet's letters, in order or by measure."""
    measures = [column.measure for column in columns]
    if isinstance(choice, Mapping):
        choice = {_measure_called(str(key), columns): value for key, value in choice.items()}
        wanted = [choice.get(measure) for measure in measures]
    elif isinstance(choice, list | tuple) and len(choice) <= len(columns):
        wanted = [*choice, *[None] * (len(columns) - len(choice))]
    else:
        raise InputError(f"columns must list the headings or numbers of: {listed(columns)}")
    found: list[Place | None] = []
    for column, name in zip(columns, wanted, strict=True):
        if name is None and not column.optional:
            raise InputError(f"columns does not say which is the {column.measure}")
        if name is None:
            found.append(None)
            continue
        position = _position(name, headings)
        if position in [place.position for place in found if place]:
            raise InputError(f"columns names {_called(headings, position)} twice")
        heading = headings[position]
        form = next((f for f in column.forms if fit(heading, column, f.measure) > fit(heading, column)), None)
        if not form and not fit(heading, column):
            refuse_other_quantity(heading, column)
        found.append(Place(position, heading, form))
    return found


def refuse_other_quantity(heading: Heading, column: Column) -> None:
    by_unit = [name for name in column.rivals if MEASURES[name].unit in heading.kinds and MEASURES[name].unit]
    hinted = [name for name in heading.hints if name in column.rivals]
    # With a unit of the right kind, "load (m³/s)" is a flow.
    suits = MEASURES[column.measure].unit in heading.kinds
    for other in (*heading.names[:1], *by_unit, *hinted):
        # Loggers call each row's time its "time step".
        if (other, column.measure) == ("step", "time"):
            continue
        if not suits or MEASURES[other].unit in heading.kinds:
            advice = column.rivals.get(other) or "choose another with columns = […]"
            raise InputError(
                f"the column '{heading.text}' holds the {other}, not the {column.measure}; {advice}"
            )


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.measure + (" (optional)" if column.optional else "") for column in columns)


def printed(unit: str) -> str:
    return unit.replace("^2", "²").replace("^3", "³")


def _measures(column: Column) -> list[str]:
    return [column.measure, *(form.measure for form in column.forms), *column.rivals]


def _measure_called(key: str, columns: Sequence[Column]) -> str:
    for column in columns:
        if key.lower() in MEASURES[column.measure].names:
            return column.measure
    raise InputError(f"columns: '{key}' is not wanted here; expected {listed(columns)}")


def _named(
    headings: Sequence[Heading],
    free: list[int],
    column: Column,
    level: int,
    last: bool,
    doubts: list[Caution],
) -> Place | None:
    # A form gives way to the column's own measure, however faintly that is named.
    own = any(fit(headings[i], column) for i in free)
    for form in (None,) if own else column.forms:
        measure = form.measure if form else column.measure
        rivals = [i for i in free if fit(headings[i], column, measure) == level]
        preferred = [
            i
            for i in free
            if fit(headings[i], column, measure) and set(headings[i].words) & {*column.prefers}
        ]
        if len(rivals) > 1 and level < _NAMED and not last:
            return None
        if rivals and measure != "time":
            # A symbol beside a name is still a second candidate: "flow" and "Q".
            rivals = [
                i
                for i in free
                if (h := headings[i])
                and (i in rivals or (fit(h, column, measure) == _HINTED and len(h.hints) == 1))
            ]
        if len(rivals) > 1 and len(preferred) == 1:
            others = ", ".join(f"'{headings[i].text}'" for i in rivals if i != preferred[0])
            doubts.append(
                Caution(
                    "column_preferred",
                    heading=headings[preferred[0]].text,
                    measure=term(measure),
                    others=others,
                )
            )
            rivals = preferred
        if len(rivals) > 1 and measure == "time":
            rivals = _one_clock(headings, rivals)
        if len(rivals) > 1:
            names = ", ".join(f"'{headings[i].text}'" for i in rivals)
            raise InputError(
                f"more than one column could be the {measure} ({names}); choose with columns = […]"
            )
        if rivals:
            return Place(rivals[0], headings[rivals[0]], form)
    return None


def _one_clock(headings: Sequence[Heading], rivals: list[int]) -> list[int]:
    """A logger's elapsed time serves before its timestamp, and the hour before the date."""
    with_unit = [i for i in rivals if headings[i].unit and factor(headings[i].unit, "s")]
    return with_unit or [i for i in rivals if not is_date(headings[i])] or rivals


def is_date(heading: Heading) -> bool:
    return not heading.names and bool({"date", "datum", "fecha", "data", "dato"} & set(heading.words))


def _refuse_too_wide(
    headings: Sequence[Heading],
    spare: list[int],
    missing: list[Column],
    columns: Sequence[Column],
    width: int,
) -> None:
    if not any(heading.text for heading in headings):
        raise InputError(
            f"it has {width} columns; expected {listed(columns)}. Name them in a header or choose with"
            " columns = […]; with decimal commas, separate the columns by semicolons"
        )
    for column in missing:
        for heading in (headings[i] for i in spare):
            if set(heading.names[:1]) & set(column.rivals):
                refuse_other_quantity(heading, column)
    names = ", ".join(f"'{headings[i].text}'" for i in spare[:12])
    raise InputError(f"none of {names} names the {missing[0].measure}; choose with columns = […]")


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
    known = ", ".join(f"'{heading.text}'" for heading in headings if heading.text)
    raise InputError(
        f"columns: no column is headed '{name}'; " + (f"there are {known}" if known else "give numbers")
    )


def _called(headings: Sequence[Heading], position: int) -> str:
    return f"the column '{headings[position].text}'" if headings[position].text else f"column {position + 1}"
