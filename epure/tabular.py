"""Tables of results: a dictionary of columns, as pandas takes them."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

Columns = Mapping[str, Any]

# A spreadsheet would run a text that starts so.
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def as_csv(table: Columns) -> str:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip(" ").startswith(_FORMULA) else value
        return f"{value:.12g}" if isinstance(value, float) else value

    text = io.StringIO()
    rows = zip(*(map(cell, column) for column in table.values()), strict=True)
    csv.writer(text, lineterminator="\n").writerows([list(table), *rows])
    return text.getvalue()


def as_html(caption: str, table: Columns) -> str:
    import html

    def row(tag: str, cells: Sequence[object]) -> str:
        texts = (
            f"{cell:.7g}" if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells
        )
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"

    rows = [row("th", list(table)), *(row("td", cells) for cells in zip(*table.values(), strict=True))]
    return f"<table><caption>{html.escape(caption)}</caption>{''.join(rows)}</table>"
