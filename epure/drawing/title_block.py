"""The frame, and the title block along its foot: title, data in columns, and the 100 mm bar."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from epure.drawing import pens
from epure.drawing.fonts import MM_PER_POINT, wrap
from epure.drawing.page import Page
from epure.geometry import Box, Point, Segment
from epure.wording import Wording, Words, plain, verbatim

_LAYER = "title-block"
_PADDING = 2.2
_BAR = 100.0
_LEADING = 1.24
_LEAST_COLUMN = 52.0


class Section(NamedTuple):
    heading: Words
    rows: Sequence[Words]


class _Row(NamedTuple):
    words: Words
    bold: bool = False
    indented: bool = False


def title_block(page: Page, say: Wording, title: Words, subtitle: Words, sections: Sequence[Section]) -> None:
    """Type shrinks to fit, down to 6 pt. Text that still has no room is cut, marked and reported."""
    block = page.paper.title_block
    page.stroke("frame", pens.FRAME, page.paper.frame)
    page.stroke("frame", pens.RULE, Segment(Point(block.left, block.top), Point(block.right, block.top)))
    page.reserve(block)
    divide = block.left + (_BAR + 2 * _PADDING + 2) * page.weight
    bar_top = block.bottom + 8.5 * page.weight
    _heading(page, Box(block.left, bar_top, divide, block.top), title, subtitle)
    _check_bar(page, say, Point((block.left + divide - _BAR) / 2, block.bottom + 2 * page.weight))
    _columns(page, say, Box(divide, block.bottom, block.right, block.top), sections)


def _heading(page: Page, box: Box, title: Words, subtitle: Words) -> None:
    width, room = box.width / page.weight - 2 * _PADDING, box.height / page.weight - _PADDING
    for size in (pens.HEADING, 12.0, 11.0, pens.LARGE, 9.0, 8.0, pens.SMALL, pens.SMALLEST):
        small = max(pens.SMALLEST, min(8.0, size * 0.7))
        below = [(line, small, False) for line in wrap(subtitle, small, width)]
        above = [(line, size, True) for line in _balanced(title, size, width)]
        lines_allowed = int((room - len(below) * _pitch(small)) / _pitch(size))
        if len(above) <= lines_allowed:
            break
    else:
        above[lines_allowed - 1 :] = [(verbatim("[…]"), size, True)]
        page.warnings.append("the title is too long for the title block and was cut")
    y = (
        box.top
        - (_PADDING / 2 + (room - sum(_pitch(size) for _, size, _ in above + below)) / 2) * page.weight
    )
    for line, size, bold in above + below:
        half = _pitch(size) * page.weight / 2
        page.write(_LAYER, line, Point(box.centre.x, y - half), size=size, bold=bold, align="centre")
        y -= 2 * half


def _balanced(title: Words, size: float, width: float) -> list[Words]:
    """As few lines as will do. Two lines part at a colon or a comma if they can, or else evenly."""
    lines = wrap(title, size, width, bold=True)
    if len(lines) != 2:
        return lines
    options = [wrap(title, size, share / 20 * width, bold=True) for share in range(10, 21)]
    pairs = [option for option in options if len(option) == 2]
    return next((pair for pair in pairs if plain(pair[0]).endswith((":", ",", ";"))), pairs[0])


def _check_bar(page: Page, say: Wording, start: Point) -> None:
    top = start.y + 1.2 * page.weight
    page.stroke("check-bar", pens.THIN, Box(start.x, start.y, start.x + _BAR, top))
    blocks = (Box(start.x + x, start.y, start.x + x + 10, top) for x in range(0, int(_BAR), 20))
    page.fill("check-bar", pens.BLACK, *blocks)
    caption = Point(start.x + _BAR / 2, top + 2 * page.weight)
    page.write("check-bar", say("sheet.check_bar"), caption, size=pens.SMALLEST, align="centre")


def _columns(page: Page, say: Wording, box: Box, sections: Sequence[Section]) -> None:
    sections = [section for section in sections if section.rows]
    # As a last resort, each section's rows run on as one paragraph.
    run_on = [Section(section.heading, [say.listed(section.rows)]) for section in sections]
    width, height = box.width / page.weight, box.height / page.weight
    for text, (size, count, depth, whole) in product(
        (sections, run_on), _arrangements(width, height, len(sections))
    ):
        columns = _flow(say, text, size, width / count - 2 * _PADDING, depth, whole, count)
        if len(columns) <= count:
            break
    else:
        columns[count - 1][-1] = _Row(say("sheet.cut"))
        page.warnings.append("the title block has no room for all its data; try a larger paper")
    for index, column in enumerate(columns[:count]):
        x = box.left + index * box.width / count
        page.stroke("frame", pens.RULE, Segment(Point(x, box.bottom), Point(x, box.top)))
        for place, row in enumerate(column):
            at = Point(x, box.top).shifted(
                (_PADDING + 2 * row.indented) * page.weight,
                -(1.2 + (place + 0.5) * _pitch(size)) * page.weight,
            )
            page.write(_LAYER, row.words, at, size=size, bold=row.bold)


def _arrangements(width: float, height: float, sections: int) -> Iterator[tuple[float, int, int, bool]]:
    """Type size, columns, rows in a column, and whether sections stay whole; handsomest first."""
    most = max(1, int(width // _LEAST_COLUMN))
    for whole, sizes in ((True, (8.0, 7.5, 7.0, 6.5)), (False, (7.0, 6.5, pens.SMALLEST))):
        for size in sizes:
            for count in sorted(range(1, most + 1), key=lambda count: abs(count - min(sections, most - 1))):
                yield size, count, int((height - 2.2) / _pitch(size)), whole


def _flow(
    say: Wording, sections: Sequence[Section], size: float, width: float, depth: int, whole: bool, count: int
) -> list[list[_Row]]:
    columns: list[list[_Row]] = [[]]
    for section in sections:
        rows = [_Row(line, bold=True) for line in wrap(section.heading, size, width, bold=True)]
        for words in section.rows:
            rows += [_Row(line, indented=n > 0) for n, line in enumerate(wrap(words, size, width - 2))]
        a_column_each = whole and count >= len(sections)
        if columns[-1] and (a_column_each or len(columns[-1]) + (len(rows) if whole else 2) > depth):
            columns.append([])
        for row in rows:
            if len(columns[-1]) == depth:
                (heading, *_) = wrap(say("sheet.continued", heading=section.heading), size, width, bold=True)
                columns.append([_Row(heading, bold=True)])
            columns[-1].append(row)
    return columns


def _pitch(size: float) -> float:
    return max(size * MM_PER_POINT * _LEADING, size * MM_PER_POINT * 1.01 + 0.46)
