"""The cells of a pandas DataFrame or Series, a numpy array with named fields, or a dictionary of columns."""

import re
from collections.abc import Mapping, Set
from typing import Any

from epure.errors import InputError
from epure.reading.grid import Grid, Row

# What pandas calls a column whose heading is blank, or lies under a merged one.
_UNNAMED = re.compile(r"Unnamed: \S+")


def is_frame(value: Any) -> bool:
    has_fields = bool(getattr(getattr(value, "dtype", None), "names", None))
    return isinstance(value, Mapping) or hasattr(value, "reset_index") or has_fields


def frame_grid(frame: Any) -> Grid:
    if not hasattr(frame, "reset_index"):
        names = frame if isinstance(frame, Mapping) else frame.dtype.names
        return _grid([(name, frame[name]) for name in names])
    columns, index = list(frame.items()) if frame.ndim == 2 else [(frame.name, frame)], frame.index
    may_number_rows = index.name is None and index.dtype.kind not in "fmM"
    if may_number_rows and len(columns) > 1:
        return _grid(columns)
    # A filter leaves gaps in the row numbers, but most still follow each other.
    if (
        may_number_rows
        and index.dtype.kind == "i"
        and 2 * sum(index[1:] - index[:-1] == 1) >= max(len(index), 2)
    ):
        raise InputError(
            "its index looks like the numbers of its rows; give both columns, or name the index if it is one"
            " of them"
        )
    return _grid([(index.name, index.to_series()), *columns])


def _grid(columns: list[tuple[Any, Any]]) -> Grid:
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name, _ in columns]
    lists = [_listed(cells) for _, cells in columns]
    if len(set(map(len, lists))) != 1:
        raise InputError("its columns must be lists of one length")
    rows = [
        [_UNNAMED.sub("", name) if isinstance(name, str) else "" for name in names],
        *zip(*lists, strict=True),
    ]
    return Grid((Row(number, list(cells)) for number, cells in enumerate(rows)), "row")


def _listed(cells: Any) -> list[Any]:
    if isinstance(cells, str | Mapping | Set) or not hasattr(cells, "__iter__"):
        raise InputError('expected { file, sheet, columns }, or lists of values, as from to_dict("list")')
    if hasattr(cells, "notna") and hasattr(cells, "where"):
        return list(cells.astype(object).where(cells.notna(), ""))
    # numpy's dates and durations are whole numbers until they are turned into Python's.
    kind = getattr(getattr(cells, "dtype", None), "kind", "")
    return list(cells.astype(f"{kind}8[us]").tolist() if kind in ("M", "m") else cells)
