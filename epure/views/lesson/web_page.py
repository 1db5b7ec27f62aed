"""The lesson as one web page. All that it shows is worked out here; its script only turns the pages."""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

from epure.drawing.page import paths_of
from epure.drawing.plate import Plate
from epure.errors import InputError
from epure.geometry import Curve, Point, Segment
from epure.method import Construction
from epure.views.lesson.narration import Narrator, Told
from epure.views.lesson.plant_section import plant_section
from epure.views.plate.assembly import fill_plate
from epure.views.plate.board import Board
from epure.views.plate.particulars import title_of
from epure.wording import Wording, Words, entries, plain, symbol

MAX_MOVES = 600_000


def web_page(construction: Construction, say: Wording) -> tuple[str, Plate]:
    board = Board(construction, say)
    if len(board.moves) > MAX_MOVES:
        raise InputError(
            f"this line takes {len(board.moves)} moves, more than a lesson's limit of {MAX_MOVES};"
            " take a longer Δt or a shorter run.duration"
        )
    fill_plate(board, lines="none")
    title = plain(title_of(board))
    plate = Plate([board.page], title)
    labels = {
        key: _markup(say(f"lesson.{key}"))
        for key, texts in entries("lesson").items()
        if "{" not in texts["en"]
    }
    # With no "<" left in it, no text can close the script element.
    data = json.dumps(_replay(board), ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    page = Template(_asset("page.html")).substitute(
        labels,
        lang=say.lang,
        title=html.escape(title),
        style=_asset("page.css"),
        script=_asset("page.js"),
        svg=plate.render("svg").decode(),
        data=data,
    )
    return page, plate


def _replay(board: Board) -> dict[str, Any]:
    """A move is a row: indices into `texts` of its action, reason, value and name; its anchor; its stroke."""
    narrator, result, height = Narrator(board), board.construction, board.page.paper.height
    texts: dict[Words, int] = {(): 0}
    field = board.page.paper.field

    def place(point: Point) -> list[float]:
        return [round(point.x, 2), round(height - point.y, 2)]

    def row(told: Told) -> list[float]:
        move, strokes, anchor = told.trace
        phrases = (told.action, told.reason, told.value, symbol(move.name.text))
        indices = [texts.setdefault(words, len(texts)) for words in phrases]
        points = [] if not strokes else points_of(strokes[0])
        kind = 1 if isinstance(move.result, Point) else 2 if isinstance(move.result, Segment) else 0
        return [*indices, kind, *place(anchor), *(mm for point in points for mm in place(point))]

    def points_of(stroke: Segment | Curve) -> list[Point]:
        if isinstance(stroke, Segment):
            return [stroke.start, stroke.end]
        return [Point(*xy) for path in paths_of(stroke, field)[:1] for xy in path.tolist()]

    def figures(n: int) -> list[str]:
        levels = (board.level_text(levels[n]) for levels in result.levels[::-1])
        return [board.say.rounded(result.t[n], 7), board.flow_text(result.flow[n]), *levels]

    segments = [
        [row(told) for told in tale] for tale in (narrator.opening(), *map(narrator.step, board.line.steps))
    ]
    start_name = texts.setdefault(symbol(board.start_name), len(texts))
    return {
        "segments": segments,
        "startName": start_name,
        "texts": [_markup(words) for words in texts],
        "sentence": _markup(board.say("moves.sentence", action="%1", reason="%2")),
        "lines": [
            list(map(place, line)) for line in zip(*(state.wells for state in board.line.states), strict=True)
        ],
        "timeX": board.layout.time.to_mm(result.t).round(2).tolist(),
        "figures": [figures(n) for n in range(len(result.t))],
        "axis": [round(board.sheet.flow.to_mm(step.setting), 2) for step in board.line.steps],
        "dt": [board.say.rounded(step.dt) for step in board.line.steps],
        "foot": height - board.layout.foot,
        "section": plant_section(board),
    }


def _markup(words: Words) -> str:
    pieces = []
    for run in words:
        text = html.escape(run.text)
        text = f"<i>{text}</i>" if run.italic else text
        pieces.append(f"<sub>{text}</sub>" if run.subscript else text)
    return "".join(pieces)


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
