"""The form in which words and figures are handed to the page's script."""

import base64
import gzip
import html
import json
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from epure.geometry import Point, Range, Segment
from epure.geometry.scales import Array
from epure.wording import Run, Words

Data = dict[str, Any]
# Millimetres of the sheet, from its bottom left.
Place = list[float]


@lru_cache(maxsize=4096)
def as_html(words: Words) -> str:
    pieces = []
    for ink, runs in groupby(words, key=lambda run: run.ink):
        text = "".join(map(_run_as_html, runs))
        pieces.append(f'<span style="color:{ink}">{text}</span>' if ink else text)
    return "".join(pieces)


def _run_as_html(run: Run) -> str:
    text = f"<i>{html.escape(run.text)}</i>" if run.italic else html.escape(run.text)
    return f"<sub>{text}</sub>" if run.subscript else text


def place(point: Point) -> Place:
    return [round(point.x, 2), round(point.y, 2)]


def path(shape: Segment | Array) -> list[Place]:
    if isinstance(shape, Segment):
        return [place(shape.start), place(shape.end)]
    return list(np.round(shape, 2).tolist())


def extent(points: Iterable[Point]) -> list[Place]:
    """Two corners of the box that holds them all."""
    xs, ys = map(Range.of, zip(*((point.x, point.y) for point in points), strict=True))
    return path(Segment(Point(xs.low, ys.low), Point(xs.high, ys.high)))


def packed(data: Data) -> str:
    """JSON, gzipped, in base 64. A lesson says the same things thousands of times, so each text is kept once.

    It stands in the JSON as its number, between quotes.
    """
    numbers: dict[str, str] = {}

    def numbered(value: Any) -> Any:
        if isinstance(value, str):
            return numbers.setdefault(value, str(len(numbers)))
        if isinstance(value, dict):
            return {key: numbered(each) for key, each in value.items()}
        return [*map(numbered, value)] if isinstance(value, list | tuple) else value

    text = json.dumps(
        {"data": numbered(data), "texts": [*numbers]}, ensure_ascii=False, separators=(",", ":")
    )
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()
