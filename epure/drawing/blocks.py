"""What a document holds, apart from where it falls on the page. A word processor lays it out again."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from epure.drawing.page import Page
from epure.geometry import Box, Paper
from epure.wording import Words

Role = Literal["title", "heading", "item", "caption", "text"]


class Paragraph(NamedTuple):
    words: Words
    role: Role
    size: float
    bold: bool


class Table(NamedTuple):
    """The first so many columns are `texts`, and the rest figures. The `ruled` rows count from 1."""

    heading: Sequence[Words]
    rows: Sequence[Sequence[Words]]
    widths: Sequence[float]
    texts: int
    ruled: Collection[int]
    size: float


class Figure(NamedTuple):
    page: Page
    box: Box


class Sheet(NamedTuple):
    """A whole page of its own."""

    page: Page


Block = Paragraph | Table | Figure | Sheet


class Contents(NamedTuple):
    """Every page carries the `running` title, and has the same `margin`."""

    paper: Paper
    margin: float
    running: Words
    lang: str
    blocks: Sequence[Block]
