"""The record as plain data, in which every move names its inputs. docs/usage.md gives the format."""

from typing import Any

from epure.geometry import Curve, Element, Line, Move, Point, Segment
from epure.method.march.line import BrokenLine


def trace_of(line: BrokenLine, moves: list[Move]) -> dict[str, Any]:
    sheet = line.sheet
    ids: dict[int, str] = {}
    prepared: list[dict[str, Any]] = []

    def reference(given: Element | float) -> str | float:
        if isinstance(given, int | float):
            return given
        if id(given) not in ids:
            name = given.name.text
            assert given.name.called, "whatever no move made must have been prepared on the sheet"
            ids[id(given)] = f"p{len(prepared)}"
            prepared.append({"id": ids[id(given)], "name": name, **_plain(given)})
        return ids[id(given)]

    rows = []
    for index, move in enumerate(moves):
        inputs = [reference(given) for given in move.inputs]
        ids[id(move.result)] = f"m{index}"
        described = {
            "verb": move.verb,
            "name": move.name.text,
            "purpose": move.purpose.key,
            "stage": move.purpose.stage,
            "inputs": inputs,
        }
        rows.append({"id": f"m{index}", **described, **_plain(move.result)})
    times = [0.0, *(step.until for step in line.steps)]
    scales = {"flow": sheet.stated_flow, "level": sheet.level, "volume": sheet.volume}
    scales |= {f"{well.well.name}_volume": well.scale for well in sheet.wells[:-1]}
    return {
        "scales": {
            name: {"position": s.position, "value": s.value, "per_cm": s.per_cm} for name, s in scales.items()
        },
        "prepared": prepared,
        "moves": rows,
        "vertices": [
            {
                "t": t,
                "point": ids[id(state.point)],
                "tank": ids[id(state.wells[-1])],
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
