import re

import pytest

import epure
from tests.views.lessons import (
    LAPTOP,
    LOSS,
    STATIC,
    THROTTLE,
    THROTTLED,
    after,
    both_screens,
    figures,
    labels,
    needs_chromium,
    on_screen,
)
from tests.written import lesson_data

pytestmark = needs_chromium


class Student:
    """Works from the plant's own equations, and knows the sheet only by its scales."""

    def __init__(self, lesson, size, level=1):
        self.line, self.page = epure.construct(THROTTLED), lesson(THROTTLED, size, part="practice")
        self.sheet, self.touch = self.line.fair_copy.of().line.sheet, size != LAPTOP
        self.page.select_option("#level-choice", str(level - 1))

    def worked(self):
        number, dt, *_ = figures(self.page.inner_text("#task-place"))
        A = self.line.flow[int(number) - 1], self.line.level[int(number) - 1]
        B = after(A, A, dt)
        return A, ((A[0] + B[0]) / 2, (A[1] + B[1]) / 2), dt

    def answer(self):
        """As a flow and a level."""
        A, M, dt = self.worked()
        reading = M if int(self.page.input_value("#level-choice")) >= 4 else A
        (flow, _), B, well = reading, after(A, reading, dt), self.sheet.well
        points = {
            "a": (flow, STATIC - (LOSS + THROTTLE) * flow * abs(flow)),
            "b": (B[0], A[1]),
            "d": (flow, self.sheet.level.read(well.fan.origin.y + well.scale.length(flow * dt))),
            "B": B,
            "M": M,
        }
        return points[re.search(r"(?:[Pp]lace|its end) (\w)1?\b", self.page.inner_text("#ask"))[1]]

    def point_at(self, flow, level, off=0.0):
        """So many mm `off` to the right."""
        where = on_screen(self.page, self.sheet.flow.to_mm(flow) + off, self.sheet.level.to_mm(level))
        (self.page.touchscreen.tap if self.touch else self.page.mouse.click)(*where)

    def says(self, flow, level, off=0.0):
        self.point_at(flow, level, off)
        self.page.click("#check")
        return self.page.inner_text("#verdict"), self.page.text_content("#mistake")


@both_screens
@pytest.mark.sample(1)
def test_six_short_levels_lead_from_one_reading_to_a_segment_by_eye(lesson, size):
    student, lengths = Student(lesson, size), []
    for level in range(6):
        assert student.page.input_value("#level-choice") == str(level)
        count = int(figures(student.page.inner_text("#task-place"))[-1])
        for point in range(count):
            assert student.says(*student.answer())[0].startswith("Right"), (level, point)
            score = figures(student.page.text_content("#score"))
            student.page.click("#check")
        assert score == [count, count, 0]
        lengths.append(count)
    assert lengths == [3, 2, 2, 4, 4, 5]
    assert "by eye" in student.page.inner_text("#ask")
    assert {"B", "M"} & set(labels(student.page)) == set()


@both_screens
def test_a_miss_earns_a_second_try_before_the_answer_is_shown(lesson, size):
    student = Student(lesson, size, level=2)
    A, *_ = student.worked()
    assert student.says(*A)[0].endswith("Try once more.")
    assert "b" not in labels(student.page)
    assert student.says(*student.answer())[0].startswith("Right")
    student.page.click("#check")
    A, *_ = student.worked()
    student.says(*A)
    assert student.says(*A)[0].endswith("shows the answer.")
    assert "b" in labels(student.page)
    assert figures(student.page.inner_text("#score")) == [0, 2, 1]


@pytest.mark.parametrize(
    ("level", "mistaken", "phrase"),
    [
        (2, lambda A, M, dt: after(A, A, -dt), "Wrong sign"),
        (2, lambda A, M, dt: after(A, A, dt / 2), "Wrong Δt line"),
        (5, lambda A, M, dt: after(M, M, dt), "Laid off from M"),
    ],
)
@pytest.mark.sample(1)
def test_a_mistake_is_named_where_it_is_clearly_apart_and_nowhere_else(lesson, level, mistaken, phrase):
    student, named = Student(lesson, LAPTOP, level), 0
    for _ in range(6):
        while "its end b" not in student.page.inner_text("#ask"):
            student.says(*student.answer())
            student.page.click("#check")
        A, M, dt = student.worked()
        flow = mistaken(A, M, dt)[0]
        apart = abs(student.sheet.flow.length(flow - student.answer()[0]))
        _, mistake = student.says(flow, A[1])
        assert apart > 3 or not mistake
        named += phrase in mistake
        while not student.page.is_visible("#again"):
            student.says(*student.answer())
        student.page.click("#again")
    assert named


def test_behind_a_throttle_the_steady_level_counts_its_loss(lesson):
    student = Student(lesson, LAPTOP)
    (flow, _), *_ = student.worked()
    assert "R2 is forgotten" in student.says(flow, STATIC - LOSS * flow * abs(flow))[1]
    assert student.says(flow, STATIC - (LOSS + THROTTLE) * flow * abs(flow))[0].startswith("Right")


@both_screens
def test_a_near_miss_is_never_put_down_to_a_mistake(lesson, size):
    student = Student(lesson, size, level=2)
    for off in (-2.9, -2, 2, 2.9):
        student.page.select_option("#level-choice", "1")
        verdict, mistake = student.says(*student.answer(), off)
        assert (verdict.startswith(("Nearly", "Right")), mistake) == (True, "")


@pytest.mark.parametrize(("case", "level"), [("v-tunnel", 1), ("randens-differential", 3)])
@pytest.mark.sample(1)
def test_no_label_hides_the_place_of_an_answer(lesson, tmp_path, case, level):
    page = lesson(case, (375, 667), part="practice")
    page.select_option("#level-choice", str(level - 1))
    x, y = on_screen(
        page, *lesson_data(tmp_path / "lesson.html")["levels"][level - 1]["rounds"][0][0]["answer"]
    )
    boxes = [label.bounding_box() for label in page.locator(".label").all()]
    assert [
        box for box in boxes if 0 <= x - box["x"] <= box["width"] and 0 <= y - box["y"] <= box["height"]
    ] == []


def test_the_dividers_carry_a_length(lesson):
    student = Student(lesson, LAPTOP, level=2)
    (A, *_), b = student.worked(), student.answer()
    student.page.click("#dividers")
    for point in ((A[0], A[1] + 1), (b[0], A[1] + 1), A):
        student.point_at(*point)
    circle = student.page.locator(".pane .dashed").last.evaluate("(path) => path.getBBox().width")
    assert circle / 2 == pytest.approx(abs(student.sheet.flow.length(b[0] - A[0])), abs=0.4)


def test_the_keyboard_is_enough(lesson):
    student = Student(lesson, LAPTOP, level=2)
    mm = student.sheet.flow.length(student.answer()[0] - student.worked()[0][0])
    student.page.focus("#sheet")
    for key in ["ArrowRight" if mm > 0 else "ArrowLeft"] * round(abs(mm) / 0.5) + ["Enter"]:
        student.page.keyboard.press(key)
    assert figures(student.page.inner_text("#verdict"))[0] <= 0.3
