"""The handout's table of readings."""

import math
from collections.abc import Iterator

from epure.drawing import pens
from epure.drawing.page import Page
from epure.drawing.title_block import Section, title_block
from epure.geometry import Box, Point, Segment
from epure.views.plate.board import Board
from epure.views.plate.particulars import title_of
from epure.wording import symbol, verbatim

MAX_ROWS = 600

_PITCH, _COLUMN, _GUTTER = 4.1, 15.5, 5.0


def readings_pages(board: Board) -> Iterator[Page]:
    say, paper, w = board.say, board.page.paper, board.weight
    columns, room, count = _columns(board), paper.field.grown(-5 * w), len(board.construction.t)
    rows = min(count, MAX_ROWS)
    depth = int(room.height / w / _PITCH) - 3
    abreast = max(1, int((room.width / w + _GUTTER) / (len(columns) * _COLUMN + _GUTTER)))
    notes = [say("lesson.table_note")] + (
        [say("lesson.table_cut", rows=rows, count=count)] if rows < count else []
    )
    for first in range(0, rows, depth * abreast):
        page = Page(paper)
        here = min(rows - first, depth * abreast)
        each = math.ceil(here / math.ceil(here / depth))
        for block, start in enumerate(range(first, first + here, each)):
            left = room.left + block * (room.width + _GUTTER * w) / abreast
            box = Box(left, room.bottom, left + (room.width + _GUTTER * w) / abreast - _GUTTER * w, room.top)
            _block(page, box, columns, range(start, min(start + each, first + here)))
        title_block(page, say, title_of(board), say("lesson.table"), [Section(say("block.notes"), notes)])
        yield page


def _columns(board: Board) -> list[tuple[str, str, list[str]]]:
    """Name, unit and cells. Readings are one short of the vertices."""
    sheet, result = board.sheet, board.construction
    flow_text, volume_text = board.flow_text, board.volume_text
    passes = [step.final for step in board.line.steps[:MAX_ROWS]]
    wells = [(well.prime, levels) for well, levels in zip(board.case.plant.wells, result.levels, strict=True)]
    heads = [head.name.text for head in passes[0].acceleration.heads]
    columns = [
        ("t", "s", [board.say.rounded(t, 6) for t in result.t[:MAX_ROWS]]),
        ("Q₁", "m³/s", [flow_text(flow) for flow in result.flow[:MAX_ROWS]]),
        ("Q₂", "m³/s", [flow_text(sheet.flow.amount(p.inflow.dx)) for p in passes]),
    ]
    for n, name in enumerate(heads):
        columns.append(
            (name, "m", [board.level_text(sheet.level.amount(p.acceleration.heads[n].dy)) for p in passes])
        )
    columns.append(("ΔQ", "m³/s", [flow_text(sheet.flow.amount(p.acceleration.change.dx)) for p in passes]))
    for n, (prime, _) in enumerate(wells):
        columns.append(
            (f"ΔV{prime}", "m³", [volume_text(sheet.volume.amount(p.filling.volumes[n].dy)) for p in passes])
        )
    return columns + [(f"Z{prime}", "m", [*map(board.level_text, z[:MAX_ROWS])]) for prime, z in wells]


def _block(page: Page, box: Box, columns: list[tuple[str, str, list[str]]], rows: range) -> None:
    pitch = _PITCH * page.weight

    def rule(pen: pens.Pen, row: float) -> None:
        page.stroke(
            "table",
            pen,
            Segment(Point(box.left, box.top - row * pitch), Point(box.right, box.top - row * pitch)),
        )

    rule(pens.WALL, 0)
    rule(pens.RULE, 2.3)
    rule(pens.WALL, len(rows) + 2.7)
    for row in range(5, len(rows), 5):
        rule(pens.HATCH, row + 2.5)
    for index, (name, unit, cells) in enumerate(columns, 1):
        x = box.left + index * box.width / len(columns) - 1
        page.write("table", symbol(name), Point(x, box.top - 0.7 * pitch), size=pens.NORMAL, align="right")
        page.write("table", verbatim(unit), Point(x, box.top - 1.7 * pitch), align="right")
        for place, cell in enumerate(cells[rows.start : rows.stop]):
            page.write(
                "table", verbatim(cell), Point(x, box.top - (place + 3) * pitch), size=8.0, align="right"
            )
