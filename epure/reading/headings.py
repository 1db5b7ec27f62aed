"""Tells from a table's headings which column is which, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from epure.errors import InputError
from epure.reading.quantities import is_unit_of

_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|\s(?:in|en)\s+(\S+))?\s*", re.S)
_QUALIFIERS = {"per", "rate", "turbine", "turbines", "turbined", "elapsed", "ecoule", "stored", "stocke"}


class Column(NamedTuple):
    """`names` are the headings it answers to, without accents; messages use the first."""

    names: tuple[str, ...]
    unit: str
    optional: bool = False


class Place(NamedTuple):
    """Where a column stands in the file, if at all, and the unit that its heading names."""

    position: int | None
    unit: str


def places(path: Path, header: list[str], width: int, columns: Sequence[Column]) -> list[Place]:
    """Columns that no heading names are taken in order from those left."""
    found = [[i for i, text in enumerate(header) if _unit_under(text, c) is not None] for c in columns]
    for column, indices in zip(columns, found, strict=True):
        if len(indices) > 1:
            raise InputError(f"{path}: more than one column could be the {column.names[0]}; keep one")
    spare = [i for i in range(width) if [i] not in found]
    if names_all(header, columns):
        if spare and not all(found):
            raise InputError(
                f"{path}: the column '{header[spare[0]]}' is unknown; expected {listed(columns)}"
            )
    elif width > len(columns):
        raise InputError(
            f"{path} has {width} columns; expected {listed(columns)}. Name them in a header;"
            " with decimal commas, separate the columns by semicolons"
        )
    placed = []
    for column, indices in zip(columns, found, strict=True):
        index = indices[0] if indices else spare.pop(0) if spare else None
        heading = header[index] if index is not None and index < len(header) else ""
        unit = _unit_under(heading, column)
        if unit is None:
            # "Zeitpunkt (min)", or just "minutes".
            name, unit = _name_and_unit(heading.lower() if heading.isalpha() else heading)
            unit = unit or (name if len(name) > 1 and is_unit_of(name, column.unit) else "")
        placed.append(Place(index, unit))
    return placed


def names_all(cells: list[str], columns: Sequence[Column]) -> bool:
    return all(c.optional or any(_unit_under(cell, c) is not None for cell in cells) for c in columns)


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.names[0] + (" (optional)" if column.optional else "") for column in columns)


def _unit_under(heading: str, column: Column) -> str | None:
    """The unit in a heading that names this column ("" for none); None if it names something else."""
    name, unit = _name_and_unit(heading)
    words = re.split(r"[\s_,]+", name)
    bare = [unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode().lower() for word in words]
    if bare[-1] in column.names:
        return unit
    if bare[0] in column.names:
        # "flow_l_s" or "time min": what follows the name must prove to be a unit.
        return unit or "/".join(
            w for w, plain in zip(words[1:], bare[1:], strict=True) if plain not in _QUALIFIERS
        )
    return None


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(heading[:200])
    assert match is not None
    return match[1], (match[2] or match[3] or "").strip("-")
