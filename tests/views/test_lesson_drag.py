import random

import pytest

import epure
from epure.case import HISTORICAL
from epure.geometry import Point
from epure.method.constructions import letters
from epure.views.lesson.page.drag import DraggedPass
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Wording
from tests.plants import USERS
from tests.views.lessons import (
    L_OVER_GF,
    PARTS,
    THROTTLED,
    after,
    both_screens,
    dot,
    figures,
    head_at,
    needs_chromium,
    on_screen,
)
from tests.written import lesson_data

pytestmark = needs_chromium


ON_SHEET = """([x, y]) => [...document.querySelectorAll(".pane")].flatMap((pane) => {
    const at = new DOMPoint(x, y).matrixTransform(pane.getScreenCTM().inverse());
    const box = pane.parentNode.viewBox.baseVal;
    const isIn = box.x <= at.x && at.x <= box.x + box.width && box.y <= -at.y && -at.y <= box.y + box.height;
    return isIn ? [at.x, at.y] : [];
})"""


def on_sheet(page, name):
    """In mm, from the pixel of its dot, which is finer than the figures."""
    (x, y), corner = dot(page, name), page.locator("#panes").bounding_box()
    return page.evaluate(ON_SHEET, [x + corner["x"], y + corner["y"]])


def readings(page):
    return [figures(text) for text in page.locator("#readings dd").all_inner_texts()]


@both_screens
@pytest.mark.sample(1)
def test_the_readings_follow_the_pointer_as_the_equations_do(lesson, size):
    page, sheet = lesson(THROTTLED, size, part="drag"), epure.construct(THROTTLED).fair_copy.of().line.sheet
    (dt,) = figures(page.inner_text("#drag-note"))
    page.mouse.move(*on_screen(page, sheet.flow.to_mm(0), sheet.level.to_mm(100)))
    page.mouse.down()
    for flow, level in ((25, 96), (12, 107), (-6, 104), (-7, 97), (5, 98)):
        page.mouse.move(*on_screen(page, sheet.flow.to_mm(flow), sheet.level.to_mm(level)))
        (head,), (change,), (volume,), A, B = readings(page)
        assert pytest.approx([flow, level], abs=0.6) == A
        assert head == pytest.approx(head_at(*A), abs=0.02)
        assert change == pytest.approx(-head_at(*A) * dt / L_OVER_GF, abs=0.02)
        assert volume == pytest.approx(A[0] * dt, abs=0.6)
        assert pytest.approx(after(A, A, dt), abs=0.02) == B
        said = page.inner_text("#drag-sense")
        assert ("to the left" in said, "goes up" in said) == (head < 0, flow > 0)
    assert page.evaluate("parseFloat(getComputedStyle(document.querySelector('#readings dd')).fontSize)") > 20


def test_at_a_weir_the_volume_kept_is_not_called_cd_and_a_step_across_the_crest_is_pointed_out(lesson):
    page = lesson("randens-overflow", part="drag")
    sheet = epure.construct("randens-overflow").fair_copy.of().line.sheet
    crest = sheet.site.tank.weir.level
    for level, says_cd, crosses in (
        (crest - 8, True, False),
        (crest - 1, None, True),
        (crest + 3, False, False),
    ):
        page.mouse.click(*on_screen(page, sheet.flow.to_mm(80), sheet.level.to_mm(level)))
        assert says_cd in (None, "cd" in page.inner_text("#readings"))
        assert ("crosses a crest" in page.inner_text("#drag-sense")) == crosses


def test_the_keyboard_moves_a_too(lesson):
    page = lesson("passy", part="drag")
    flow, level = readings(page)[3]
    for key in ("Shift+ArrowLeft", "Shift+ArrowUp"):
        page.keyboard.press(key)
    scales = epure.construct("passy").scales
    assert readings(page)[3] == pytest.approx([flow + scales["flow"], level + scales["level"]], abs=0.011)


OTHERS = PARTS | {name: USERS[name] for name in ("weir", "throttle", "johnson")}


@pytest.mark.parametrize(
    ("case", "sheet"),
    [
        ("randens-overflow", None),
        pytest.param("passy", "working", marks=pytest.mark.slow),
        *(
            pytest.param(name, None, marks=pytest.mark.slow)
            for name in HISTORICAL
            if name != "randens-overflow"
        ),
        *(pytest.param(path, None, id=name, marks=pytest.mark.slow) for name, path in OTHERS.items()),
    ],
)
def test_the_page_finds_the_b_that_python_constructs_from_any_point(lesson, tmp_path, case, sheet):
    line = epure.construct(case, sheet=sheet, dt="hand")
    page, data = lesson(line, part="drag"), lesson_data(tmp_path / "lesson.html")
    board = DrawingBoard(line, Wording("en"))
    python = DraggedPass(board, board.line.steps[data["chapters"][0]["segment"] - 1])
    (left, bottom), (right, top) = data["drag"]["region"]
    chance, compared = random.Random(1), 0
    for _ in range(40):
        page.mouse.click(*on_screen(page, chance.uniform(left, right), chance.uniform(bottom, top)))
        if len(readings(page)) == 1:
            continue
        made, _ = python.made_from(Point(*on_sheet(page, board.start_name), letters.A))
        B = made.end.point
        assert readings(page)[-1] == pytest.approx(
            [board.sheet.stated_flow.read(B.x), board.sheet.level.read(B.y)], abs=0.02
        )
        # A narrow riser can throw B off the paper.
        if board.page.paper.field.holds(B):
            assert on_sheet(page, "B") == pytest.approx([B.x, B.y], abs=0.05)
            compared += 1
    assert compared >= 20
