"""“Drag A”: one pass, recorded as moves that the page can make again from another point.

The moves differ from one part of the plane to another: above a weir's crest, say. So the pass is recorded
from every node of a grid, and each node tells which `replay` is its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from epure.geometry import Box, Curve, Element, Instruments, Line, Move, Point, Segment
from epure.method.constructions import letters, purposes
from epure.method.constructions.approximations import sheets_for
from epure.method.constructions.state import Pass, State, Step
from epure.views.lesson.narration import INKS
from epure.views.lesson.page.pictures import lettered, name_as_laid, stage_of
from epure.views.lesson.page.script import Data, as_html, extent, place
from epure.views.lesson.sense import ACROSS, UPRIGHT
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import decimals_for

_NODES = 41
# A may go this many mm beyond the line. An odd figure keeps the nodes off αα′, where two verticals are one.
_BEYOND = 9.87654
# Curves are given to a thousandth of a millimetre, and this far beyond the paper.
_FINE, _FAR = 0.001, 2000.0
_ARROWS = ("H_a", "h_a", "R₂", "ΔQ", "ΔV")
_LETTERED = ("a", "b", "c", "d", "K", "T", "N", "P", "B", "B″")


class DraggedPass:
    """The first pass of a `step`, with its Δt and its αα′, from any point."""

    def __init__(self, board: DrawingBoard, step: Step) -> None:
        self._board, self._step = board, step
        # A sheet of its own, since a pass from elsewhere may rule directions that the line never needs.
        self._sheets = sheets_for(board.case, [board.sheet.placing])
        self._prepared: dict[Element | float, int] = {}
        self._replays: dict[tuple[tuple[str, tuple[int, ...]], ...], Data] = {}
        # Everywhere that each point of the pass may fall, for the frame must stand still.
        self._reached: dict[tuple[str, str], list[Point]] = defaultdict(list)

    def made_from(self, A: Point) -> tuple[Pass, list[Move]] | None:
        """None where it takes trial and error, or where no flow would give the power."""
        pen, settings = Instruments(), self._step.settings
        start = self._state_at(pen.to(purposes.start), A)
        if self._sheets.collapses(settings, [start]):
            return None
        (made,) = self._sheets.next_states([pen], [start], [start], settings, self._step.dt, letters.B)
        return None if any(move.purpose.trial for move in pen.moves) else (made, pen.moves)

    def data(self) -> Data:
        board, region = self._board, self._region()
        xs, ys = (
            np.linspace(region.left, region.right, _NODES),
            np.linspace(region.bottom, region.top, _NODES),
        )
        grid = [[self._replay_from(Point(x, y, letters.A)) for y in ys.tolist()] for x in xs.tolist()]
        corners = [[region.left, region.bottom], [region.right, region.top]]
        return {
            "start": place(self._step.start.point),
            "region": corners,
            "grid": grid,
            "limits": [
                mark.y
                for part in board.sheet.parts
                for mark in part.marks()
                if mark.well == 0 and math.isfinite(mark.y)
            ],
            "replays": list(self._replays.values()),
            "prepared": [*map(self._as_data, self._prepared)],
            "near": [
                corners,
                *(extent(points) for (_, name), points in self._reached.items() if name in _LETTERED),
            ],
            "far": [corners, *map(extent, self._reached.values())],
            "name": lettered(board.start_name, purposes.POINT),
            "end": lettered(letters.B.text, purposes.POINT),
            "note": " ".join(
                as_html(board.say(key, dt=board.say.rounded(self._step.dt))) for key in self._notes()
            ),
        }

    def _replay_from(self, A: Point) -> int | None:
        """The number of its replay."""
        if not (found := self.made_from(A)):
            return None
        made, moves = found
        numbers = {id(A): 0} | {id(move.result): n for n, move in enumerate(moves, 1)}
        recipe = tuple((move.verb, self._inputs(move, numbers)) for move in moves)
        if recipe not in self._replays:
            self._replays[recipe] = {"moves": recipe, **self._shown(made, moves, numbers)}
        for move in moves:
            if isinstance(point := move.result, Point) and self._board.page.paper.field.holds(point):
                self._reached[move.purpose.key, point.name.text].append(point)
        return list(self._replays).index(recipe)

    def _notes(self) -> list[str]:
        holds = {"note": True, "riser": self._board.tank.riser, "intakes": self._step.start.branches}
        return [f"lesson.drag_{key}" for key in holds if holds[key]]

    def _region(self) -> Box:
        board, well = self._board, self._board.tank.wells[0]
        low, high = extent(state.point for state in board.line.states)
        around, plane = Box(*low, *high).grown(_BEYOND), board.plane.grown(-0.123)
        floor, top = (board.sheet.level.to_mm(z) for z in (well.bottom, well.top))
        return Box(
            max(around.left, plane.left),
            max(around.bottom, plane.bottom, floor),
            min(around.right, plane.right),
            min(around.top, plane.top, top),
        )

    def _state_at(self, pen: Instruments, A: Point) -> State:
        """A main well behind a riser keeps its level, and two intakes share the change of flow equally."""
        like, (sheet,) = self._step.start, self._sheets.each
        wells = (A, *(pen.intersect(pen.vertical(A), Line(other, 1.0, 0.0)) for other in like.wells[1:]))
        branches = [
            pen.intersect(
                pen.vertical(pen.carry(pen.segment(like.point, pen.bisect(like.point, A)), other)),
                pen.horizontal(A),
            )
            for other in like.branches
        ]
        stores = (well.at_level(pen, point) for well, point in zip(sheet.wells, wells, strict=True))
        return State(wells, tuple(branches), tuple(stores))

    def _inputs(self, move: Move, numbers: dict[int, int]) -> tuple[int, ...]:
        """0 is A, and n the result of the nth move. What is prepared counts down from −1."""
        return tuple(
            numbers[id(each)]
            if id(each) in numbers
            else self._prepared.setdefault(each, -1 - len(self._prepared))
            for each in move.inputs
        )

    def _as_data(self, thing: Element | float) -> Any:
        match thing:
            case Point(x, y):
                return [x, y]
            case Segment(start, end):
                return {"start": [start.x, start.y], "end": [end.x, end.y]}
            case Line(through, dx, dy):
                return {"through": [through.x, through.y], "along": [dx, dy]}
            case Curve():
                paper = self._board.page.paper.frame.grown(_FAR)
                near = np.flatnonzero(shapely.contains_xy(paper.shape, *thing.points.T))
                points = thing.points[max(near[0] - 1, 0) : near[-1] + 2] if len(near) else thing.points
                fewer = shapely.simplify(shapely.LineString(points), _FINE, preserve_topology=False)
                return {"points": shapely.get_coordinates(fewer).round(4).tolist()}
        return thing

    def _shown(self, made: Pass, moves: list[Move], numbers: dict[int, int]) -> Data:
        board, sheet, acceleration = self._board, self._board.sheet, made.acceleration
        lengths = [
            *((head, purposes.HEAD, sheet.level, "m") for head in acceleration.heads),
            (acceleration.change, purposes.FLOW, sheet.stated_flow, "m³/s"),
            *(
                (cd, purposes.VOLUME, well.scale, "m³")
                for cd, well in zip(made.filling.volumes, sheet.wells, strict=True)
            ),
        ]
        readings = [
            {
                "name": lettered("cd = " * (length.start.name is letters.c) + length.name.text, stage),
                "of": numbers[id(length)],
                "axis": int(stage != purposes.FLOW),
                "perMm": scale.amount(1.0),
                "decimals": decimals_for(scale.amount(0.1), 1),
                "unit": unit,
            }
            for length, stage, scale, unit in lengths
        ]
        senses = [("flow", acceleration.change, 0, ACROSS)]
        senses += [] if board.tank.riser else [("level", made.filling.volumes[0], 1, UPRIGHT)]
        return {
            "marks": list(_marks(moves)),
            "readings": readings,
            "senses": [
                {
                    "of": numbers[id(length)],
                    "axis": axis,
                    "texts": [as_html(board.say(f"sense.{topic}_{way}")) for way in ways],
                }
                for topic, length, axis, ways in senses
            ],
            "end": numbers[id(made.end.point)],
        }


def _marks(moves: list[Move]) -> Iterator[Data]:
    """How each move is drawn: as what `kind` of mark, if any, with what label and in what ink."""
    for move in moves:
        length = move.inputs[0] if move.verb == "carry" else move.result
        stage, kind, name = move.purpose.stage, "", move.name.text
        if isinstance(length, Segment) and length.name.text.rstrip("′″") in _ARROWS:
            stage, kind, name = stage_of(length, stage), "arrow", name_as_laid(length, move)
        elif isinstance(move.result, Point) and move.purpose is not purposes.start:
            kind, name = "dot", name if name in _LETTERED else ""
        yield {
            "kind": kind,
            "ink": INKS[stage],
            "label": lettered(name, stage) if kind else "",
        }
