"""The handout's table of readings: empty for the student, filled in for the key."""

from epure.drawing.document import Document
from epure.views.lesson.task import Row
from epure.views.parts.turbines import setting_unit
from epure.views.parts.view import marking_of
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, markup, plain, symbol, verbatim

_TO_WRITE_IN = 7.0


def table_of_readings(text: Document, board: DrawingBoard, rows: list[Row], filled: bool) -> None:
    """A row for each pass: what is given, the readings that lead to B, and the state there."""
    given, found = [_given(board, row, rows) for row in rows], [_found(board, row) for row in rows]
    cells = [
        [*known.values(), *(read.values() if filled else [""] * len(read))]
        for known, read in zip(given, found, strict=True)
    ]
    text.table(
        [*given[0], *found[0]],
        [list(map(verbatim, row)) for row in cells],
        depth=0 if filled else _TO_WRITE_IN,
    )


def _given(board: DrawingBoard, row: Row, rows: list[Row]) -> dict[Words, str]:
    say, step, kind = board.say, row.step, board.site.offtake.turbines.kind
    cells = {
        say("handout.row"): row.name,
        _heading("t", "s"): say.rounded(step.until, 5),
        _heading("Δt", "s"): say.rounded(step.dt, 3),
    }
    if kind == "flow":
        cells[_heading("Q₃", "m³/s")] = board.flow_text(board.turbine_sign * step.setting)
    else:
        unit = "%" if kind == "opening" else "MW"
        cells[_heading("αα′", unit)] = say.rounded(step.setting * setting_unit(board.site.offtake.turbines))
    for name in dict.fromkeys(name for each in rows for name in each.directions if name.startswith("S")):
        cells[symbol(name)] = (
            plain(marking_of(board, row.directions[name])) if name in row.directions else "–"
        )
    return cells


def _found(board: DrawingBoard, row: Row) -> dict[Words, str]:
    sheet, made = board.sheet, row.made
    cells = {
        _heading(head.name.text, "m"): board.level_text(sheet.level.amount(head.dy))
        for head in made.acceleration.heads
    }
    cells[_heading("ΔQ", "m³/s")] = board.flow_text(sheet.stated_flow.amount(made.acceleration.change.dx))
    for well, arrow in zip(sheet.wells, made.filling.volumes, strict=True):
        cells[_heading(f"ΔV{well.well.prime}", "m³")] = board.volume_text(well.scale.amount(arrow.dy))
    cells[_heading("Q₁", "m³/s")] = board.flow_text(sheet.stated_flow.read(made.end.point.x))
    for well, point in zip(sheet.wells, made.end.wells, strict=True):
        cells[_heading(f"Z{well.well.prime}", "m")] = board.level_text(sheet.level.read(point.y))
    return cells


def _heading(name: str, unit: str) -> Words:
    return markup("{name} ({unit})", name=symbol(name), unit=unit)
