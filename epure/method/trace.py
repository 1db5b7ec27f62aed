"""The record as plain data, in which every move names its inputs. docs/usage.md gives the format."""

from collections import deque
from collections.abc import Iterator
from typing import Any

from epure.geometry import Curve, Element, Line, Move, Point, Segment
from epure.method.march.line import BrokenLine, BrokenLines


def trace_of(lines: BrokenLines, records: list[list[Move]]) -> dict[str, Any]:
    ids: dict[int, str] = {}
    prepared: list[dict[str, Any]] = []

    def reference(given: Element | float, sheet: int) -> str | float:
        if isinstance(given, int | float):
            return given
        if id(given) not in ids:
            name = given.name.text
            assert given.name.called, "whatever no move made must have been prepared on the sheet"
            ids[id(given)] = f"p{len(prepared)}"
            prepared.append({"id": ids[id(given)], "name": name, "sheet": sheet, **_plain(given)})
        return ids[id(given)]

    rows = []
    for index, (number, move) in enumerate(_in_order(records)):
        inputs = [reference(given, number) for given in move.inputs]
        ids[id(move.result)] = f"m{index}"
        described = {
            "verb": move.verb,
            "name": move.name.text,
            "purpose": move.purpose.key,
            "stage": move.purpose.stage,
            "inputs": inputs,
            "sheet": number,
        }
        rows.append({"id": f"m{index}", **described, **_plain(move.result)})
    tanks = [{"name": line.sheet.site.tank.name, **_of_one_tank(line, ids)} for line in lines.each]
    main = tanks[lines.case.sites.index(lines.case.site)]
    return {
        "scales": main["scales"],
        "prepared": prepared,
        "moves": rows,
        "vertices": main["vertices"],
        "tanks": tanks,
    }


def _in_order(records: list[list[Move]]) -> Iterator[tuple[int, Move]]:
    """Each sheet goes on until it needs a length from another that is yet to be made. They count from 1."""
    unmade = {id(move.result) for moves in records for move in moves}
    left = [deque(moves) for moves in records]
    while any(left):
        for number, moves in enumerate(left, 1):
            while moves and not any(id(given) in unmade for given in moves[0].inputs):
                unmade.discard(id(moves[0].result))
                yield number, moves.popleft()


def _of_one_tank(line: BrokenLine, ids: dict[int, str]) -> dict[str, Any]:
    sheet, times = line.sheet, [0.0, *(step.until for step in line.steps)]
    scales = {"flow": sheet.stated_flow, "level": sheet.level, "volume": sheet.volume}
    scales |= {f"{well.well.name}_volume": well.scale for well in sheet.wells[:-1]}
    return {
        "scales": {
            name: {"position": s.position, "value": s.value, "per_cm": s.per_cm} for name, s in scales.items()
        },
        "vertices": [
            {
                "t": t,
                "point": ids[id(state.point)],
                "tank": ids[id(state.tank_point)],
                "branches": [ids[id(point)] for point in state.branches],
            }
            for t, state in zip(times, line.states, strict=True)
        ],
    }


def _plain(element: Element) -> dict[str, Any]:
    match element:
        case Point(x, y):
            return {"point": [x, y]}
        case Line(through, dx, dy):
            return {"line": [[through.x, through.y], [dx, dy]]}
        case Segment(start, end):
            return {"segment": [[start.x, start.y], [end.x, end.y]]}
        case Curve():
            return {"curve": element.points.tolist()}
