"""The handout's table of readings: empty for the student, filled in for the key."""

from epure.drawing.document import Document
from epure.geometry import Line
from epure.method.constructions import letters
from epure.method.constructions.state import Step
from epure.views.parts.turbines import setting_unit
from epure.views.plate.board import Board
from epure.wording import markup, symbol, verbatim

_TO_WRITE_IN = 6.2


def table_of_readings(text: Document, board: Board, count: int, filled: bool) -> None:
    """A row for each segment: what is given, the readings that lead to its end, and the state there."""
    sheet, result, say, steps = board.sheet, board.construction, board.say, board.line.steps[:count]
    passes, wells = [step.final for step in steps], sheet.wells
    given = [
        ("t", "s", [say.rounded(step.until, 6) for step in steps]),
        ("Δt", "s", [say.rounded(step.dt, 3) for step in steps]),
    ]
    taken = "Q₃", "m³/s", [board.flow_text(sheet.stated_flow.read(each.axis.through.x)) for each in passes]
    unit = {"flow": "", "opening": "%", "power": "MW"}[sheet.plant.turbines.kind]
    given.append(
        ("αα′", unit, [say.rounded(step.setting * setting_unit(board.case)) for step in steps])
        if unit
        else taken
    )
    if any(directions := [_directions(board, step) for step in steps]):
        given.append(("S", "s", directions))
    found = [taken] * bool(unit)
    found += [
        (
            head.name.text,
            "m",
            [board.level_text(sheet.level.amount(p.acceleration.heads[n].dy)) for p in passes],
        )
        for n, head in enumerate(passes[0].acceleration.heads)
    ]
    found.append(
        ("ΔQ", "m³/s", [board.flow_text(sheet.stated_flow.amount(p.acceleration.change.dx)) for p in passes])
    )
    found += [
        (
            f"ΔV{w.well.prime}",
            "m³",
            [board.volume_text(w.scale.amount(p.filling.volumes[w.index].dy)) for p in passes],
        )
        for w in wells
    ]
    found.append(("Q₁", "m³/s", [board.flow_text(flow) for flow in result.flow[1 : count + 1]]))
    found += [
        (f"Z{w.well.prime}", "m", [*map(board.level_text, result.levels[w.index][1 : count + 1])])
        for w in wells
    ]
    heading = [
        say("handout.number"),
        *(markup("{name} ({unit})", name=symbol(name), unit=unit) for name, unit, _ in given + found),
    ]
    columns = [[str(n + 1) for n in range(count)], *(cells for *_, cells in given)]
    columns += [cells if filled else [""] * count for *_, cells in found]
    text.table(
        heading,
        [list(map(verbatim, row)) for row in zip(*columns, strict=True)],
        depth=0 if filled else _TO_WRITE_IN,
    )


def _directions(board: Board, step: Step) -> str:
    """The times of the storage lines that a segment takes."""
    times = {
        id(line): time
        for part in board.sheet.parts
        for fan in part.directions.values()
        for line, time, _ in fan.rays
    }
    models = (
        move.inputs[0] for move in board.moves[step.moves.start : step.moves.stop] if move.name is letters.S
    )
    return " / ".join(
        dict.fromkeys(board.say.rounded(times[id(line)], 3) for line in models if isinstance(line, Line))
    )
