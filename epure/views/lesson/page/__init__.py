"""The lesson as one web page. Each of its parts has a Python file, which works it out, and a script.

The scripts know no hydraulics: they frame, letter, measure, and make recorded moves again.
"""

import html
from importlib.resources import files
from string import Template

from epure.errors import InputError
from epure.geometry import Scale
from epure.method import Construction
from epure.views.lesson.page import follow, practice, tour
from epure.views.lesson.page.backdrop import Backdrop
from epure.views.lesson.page.drag import DraggedPass
from epure.views.lesson.page.plant import plant_in_motion
from epure.views.lesson.page.script import Data, as_html, packed, place
from epure.views.lesson.page.what_if import WhatIf
from epure.views.plate.drawing_board import DrawingBoard
from epure.views.plate.plainest import plainest_index
from epure.wording import Wording, entries, plain

MAX_MOVES, _FEWEST_IN_A_PASS = 600_000, 16

_SCRIPTS = (
    *("lesson", "frame", "lettering", "screen", "graph", "plant", "instruments"),
    *("tour", "follow", "drag", "what_if", "practice", "page"),
)


def web_page(construction: Construction, say: Wording) -> str:
    passes = 2 if construction.settings.method == "second" else 1
    _refuse_too_many(_FEWEST_IN_A_PASS * passes * (len(construction.t) - 1))
    board = DrawingBoard(construction, say, grid=False)
    _refuse_too_many(len(board.moves))
    words = {
        key: as_html(board.say(f"lesson.{key}"))
        for key, texts in entries("lesson").items()
        if "{" not in texts["en"] and "--" not in key
    }
    words |= {key: as_html(board.say(f"plate.{key}")) for key in ("flow_axis", "level_axis", "time_axis")}
    words["separator"] = as_html(board.say("block.separator"))
    sketch, plant = plant_in_motion(board)
    return Template(_asset("page.html")).substitute(
        words,
        lang=say.lang,
        title=html.escape(plain(board.title)),
        style=_asset("page.css"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
        sketch=sketch,
        data=packed(_lesson(board) | {"plant": plant, "words": words}),
    )


def _refuse_too_many(moves: int) -> None:
    if moves > MAX_MOVES:
        raise InputError(
            f"this line takes at least {moves} moves, more than a lesson's limit of {MAX_MOVES};"
            " take a longer Δt or a shorter run.duration"
        )


def _lesson(board: DrawingBoard) -> Data:
    backdrop, clear, sheet = Backdrop(board), plainest_index([board], is_a_first_one=True) + 1, board.sheet
    segments = follow.segments(board, backdrop)
    return {
        "sheet": backdrop.data(),
        "scales": [_scale(sheet.stated_flow, board.flow_text(0)), _scale(sheet.level, board.level_text(0))],
        "origin": place(sheet.origin),
        "lines": [
            [*map(place, line)] for line in zip(*(state.wells for state in board.line.states), strict=True)
        ],
        "segments": segments,
        "tour": list(tour.cards(board, backdrop, clear, segments[clear])),
        "chapters": follow.chapters(board, clear),
        "drag": DraggedPass(board, board.line.steps[clear - 1]).data()
        | {"standing": [each for each in segments[clear]["start"] if each["kind"] == "axis"]},
        "whatIf": WhatIf(board).data(),
        "levels": list(practice.levels(board, segments)),
    }


def _scale(scale: Scale, nought: str) -> Data:
    """A `nought` shows how many decimals its figures have."""
    return {"atZero": scale.read(0.0), "perMm": scale.amount(1.0), "decimals": len(nought) - 2}


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
