import json
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import epure
from tests.plants import JOHNSON, plant

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="no Chromium: put it on PATH, or its path in CHROMIUM"
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def lesson(browser, tmp_path):
    """Opens a case's lesson. Any error, and any request but for the file itself, fails the test."""
    page, complaints, path = browser.new_page(has_touch=True), [], tmp_path / "lesson.html"
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on(
        "request", lambda r: r.url == path.as_uri() or r.url.startswith("data:") or complaints.append(r.url)
    )

    def open_lesson(case, width=1400, lang="en"):
        epure.write_lesson(case, path, lang=lang)
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_lesson
    page.close()
    assert complaints == []


def segment(page):
    return int(re.search(r"(\d+) /", page.inner_text("#place"))[1])


def stage(page):
    return page.inner_text("#stages [aria-pressed=true]")


def test_the_tour_shows_the_water_then_each_curve_and_leads_on(lesson):
    page = lesson("randens-throttled")
    still = page.get_attribute(".surface", "style")
    expect(page.locator(".surface")).not_to_have_attribute("style", still)
    titles = []
    while page.get_attribute("body", "data-mode") == "tour":
        titles.append(page.inner_text("#card-title"))
        page.click("#next-card")
    assert re.search(r"surge.*state.*αα′.*parabola.*\(1\).*\(2\).*\(3\).*\(4\)", " ".join(titles))
    assert segment(page) > 1


def test_buttons_and_keys_step_by_stage_and_by_segment(lesson):
    page = lesson("passy")
    page.click("#to-follow")
    first = segment(page)
    for press, expected in (
        (lambda: page.click("#next-stage"), (first, "Ha")),
        (lambda: page.keyboard.press("ArrowRight"), (first, "ΔQ")),
        (lambda: page.keyboard.press("Shift+ArrowRight"), (first + 1, "B′")),
        (lambda: page.keyboard.press("ArrowLeft"), (first + 1, "ΔZ")),
        (lambda: page.click("#previous-segment"), (first, "αα′")),
        (lambda: page.keyboard.press("End"), (142, "B′")),
        (lambda: page.keyboard.press("ArrowRight"), (142, "B′")),
    ):
        press()
        assert (segment(page), stage(page)) == expected


def test_a_stage_opens_into_its_moves_and_can_be_zoomed_on(lesson):
    page = lesson("passy")
    page.click("#to-follow")
    page.click("#next-stage")
    page.click("#moves summary")
    expect(page.locator("#replayed .now").first).to_be_attached()
    page.click("#next-stage")
    expect(page.locator("#move-list [aria-current]")).to_have_text(
        "Open the dividers from a to A: this is Ha."
    )
    whole = page.locator("#replayed path.now").first.bounding_box()["height"]
    page.keyboard.press("z")
    assert page.locator("#replayed path.now").first.bounding_box()["height"] > 1.5 * whole


def test_play_and_pause(lesson):
    page = lesson("passy")
    page.click("#to-follow")
    first = segment(page)
    page.clock.install()
    page.click("#play")
    page.clock.run_for(2000)
    page.click("#play")
    paused = segment(page)
    page.clock.run_for(2000)
    assert segment(page) == paused > first
    page.click("#play")
    page.clock.run_for(60_000)
    assert (segment(page), page.inner_text("#play")) == (142, "Play")


PRACTICE = {
    "reservoir": {"level": 100},
    "tunnel": {"length": 5000, "area": 12, "loss": {"head": 6, "at_flow": 30}},
    "tank": {"area": 100},
    "throttle": {"head": 8, "at_flow": 30},
    "manoeuvre": {"flow": [[0, 30], [0, 0]]},
    "run": {"duration": 300},
}


class Student:
    """Works from the plant's own equations, and knows the sheet only by its scales."""

    L_OVER_GF, LOSS, THROTTLE, AREA, DT, STATIC = 5000 / (9.81 * 12), 6 / 30**2, 8 / 30**2, 100, 10, 100

    def __init__(self, lesson, width):
        self.result = epure.construct(PRACTICE, dt=self.DT)
        self.sheet, self.page, self.touch = (
            self.result.fair_copy.of().line.sheet,
            lesson(self.result, width),
            width < 800,
        )
        self.page.click("#to-practice")

    def after(self, start, reading, throttle=1):
        flow, level = reading
        head = level - self.STATIC + (self.LOSS + throttle * self.THROTTLE) * flow * abs(flow)
        return start[0] - head * self.DT / self.L_OVER_GF, start[1] + flow * self.DT / self.AREA

    def answers(self):
        """The six points of the present segment, and those of some mistakes, as flow and level."""
        number = int(re.search(r"\d+", self.page.inner_text("#task-place"))[0])
        A = self.result.flow[number - 1], self.result.level[number - 1]
        B = self.after(A, A)
        M = (A[0] + B[0]) / 2, (A[1] + B[1]) / 2
        well = self.sheet.wells[0]
        d = A[0], self.sheet.level.read(well.fan.origin.y + well.scale.length(A[0] * self.DT))
        right = [(A[0], self.STATIC - self.LOSS * A[0] * abs(A[0])), (B[0], A[1]), d, B, M, self.after(A, M)]
        return right, {
            "sign": (1, (2 * A[0] - B[0], A[1])),
            "throttle": (1, (self.after(A, A, throttle=0)[0], A[1])),
            "at A": (5, B),
        }

    def point_at(self, flow, level):
        self.point_at_mm(self.sheet.flow.to_mm(flow), 297 - self.sheet.level.to_mm(level))

    def point_at_mm(self, x, y):
        where = self.page.evaluate(
            "([x, y]) => new DOMPoint(x, y).matrixTransform(sheet.getScreenCTM()).toJSON()",
            [x, y],
        )
        (self.page.touchscreen.tap if self.touch else self.page.mouse.click)(where["x"], where["y"])
        self.page.click("#check")


@pytest.mark.parametrize("width", [1400, 375])
def test_a_student_who_gets_it_right_is_told_so_and_summed_up(lesson, width):
    student = Student(lesson, width)
    for turn in range(18):
        if turn:
            student.page.click("#check")
        student.point_at(*student.answers()[0][turn % 6])
        assert student.page.inner_text("#verdict").startswith("Right"), turn
    assert "18" in student.page.inner_text("#score")


@pytest.mark.parametrize("width", [1400, 375])
@pytest.mark.parametrize(
    ("mistake", "phrase"), [("sign", "Wrong sign"), ("throttle", "R2"), ("at A", "instead of M")]
)
def test_a_classic_mistake_is_named(lesson, width, mistake, phrase):
    student = Student(lesson, width)
    right, wrong = student.answers()
    task, point = wrong[mistake]
    for answer in right[:task]:
        student.point_at(*answer)
        student.page.click("#check")
    student.point_at(*point)
    assert phrase in student.page.inner_text("#mistake")


def test_the_wrong_line_is_named_and_the_keyboard_is_enough(lesson):
    """The lines (2) of this sheet are for 10 s and its doubles."""
    page = lesson("randens-overflow")
    page.click("#to-practice")
    for key in ("ArrowDown", "Enter", "Enter"):
        page.keyboard.press(key)
    result = epure.construct("randens-overflow")
    step = result.fair_copy.of().line.steps[int(re.search(r"\d+", page.inner_text("#task-place"))[0]) - 1]
    twice = 2 * step.first.acceleration.change.dx
    page.keyboard.press("ArrowUp")
    for _ in range(round(abs(twice) / 0.5)):
        page.keyboard.press("ArrowRight" if twice > 0 else "ArrowLeft")
    page.keyboard.press("Enter")
    assert "Δt" in page.inner_text("#mistake")
    miss = float(re.search(r"([\d.]+) mm", page.inner_text("#verdict"))[1])
    assert miss == pytest.approx(abs(twice) / 2, abs=0.3)


@pytest.mark.parametrize("name", ["passy", "randens-differential", "passy-diosaz"])
def test_the_slider_shows_the_figures_of_epure_run_and_moves_the_water(lesson, command, name):
    points = json.loads(command("run", name, "--json").stdout)["points"]
    page, surfaces = lesson(name), {}
    page.click("#to-follow")
    for n in (0, 9, 40, len(points) - 1):
        page.locator("#time").fill(str(n))
        for key in (key for key in ("t", "flow", "level", "riser_level") if points[n][key] is not None):
            shown = page.inner_text(f"#{key.replace('_', '-')}").replace("−", "-")
            assert float(shown) == pytest.approx(points[n][key], abs=0.0051)
        surfaces[points[n]["level"]] = float(re.search(r"[\d.]+", page.get_attribute(".surface", "style"))[0])
    depths = [surfaces[level] for level in sorted(surfaces)]
    assert depths == sorted(set(depths), reverse=True)


@pytest.mark.parametrize("name", ["gate", "power-stable", "air-cushion", "tailrace"])
@pytest.mark.slow
def test_the_parts_that_the_article_lacks_can_be_followed_and_practised(lesson, name):
    page = lesson(JOHNSON.parent / "parts" / f"{name}.toml")
    while page.get_attribute("body", "data-mode") == "tour":
        page.keyboard.press("ArrowRight")
    page.keyboard.press("Home")
    for _ in range(16):
        page.keyboard.press("ArrowRight")
    assert segment(page) == 2
    page.click("#to-practice")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert " mm" in page.inner_text("#verdict")


def test_a_title_stays_text(lesson):
    title = "</script><script>document.body.remove()</script> & $data"
    page = lesson(plant(title=title))
    assert (page.inner_text("h1"), page.title()) == (title, title)


def test_in_french_on_a_phone_with_a_keyboard_alone(lesson):
    page = lesson("v-tunnel", width=360, lang="fr")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for key in ("Tab", "Tab", "Enter", "Home"):
        page.keyboard.press(key)
    assert page.inner_text("#place").startswith("Point de départ")
    assert all(button.bounding_box()["height"] >= 44 for button in page.locator("button:visible").all())
