import json
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import epure
from tests.plants import plant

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
    page, complaints, path = browser.new_page(), [], tmp_path / "lesson.html"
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


def place(page):
    return tuple(int(n) for n in re.findall(r"(\d+) /", page.inner_text("#place")))


def test_buttons_and_keys_step_by_move_and_by_segment(lesson):
    page = lesson("passy")
    page.click("#next-segment")
    _, last = place(page)
    for press, expected in (
        (lambda: page.click("#next-move"), (2, 1)),
        (lambda: page.keyboard.press("ArrowRight"), (2, 2)),
        (lambda: page.keyboard.press("Shift+ArrowRight"), (2, last)),
        (lambda: page.keyboard.press("ArrowLeft"), (2, last - 1)),
        (lambda: page.click("#previous-segment"), (1, last)),
        (lambda: page.click("#previous-move"), (1, last - 1)),
        (lambda: page.keyboard.press("End"), (142, last)),
        (lambda: page.keyboard.press("ArrowRight"), (142, last)),
        (lambda: page.keyboard.press("Home"), (1,)),
    ):
        press()
        assert place(page) == expected


def test_a_move_is_highlighted_told_and_zoomed_on(lesson):
    page = lesson("passy")
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    expect(page.locator("#sentence")).to_contain_text("Take Q2 with the dividers")
    expect(page.locator("#value")).to_have_text("Q2 = 30.00 m³/s")
    whole = page.locator("#replayed path.now").first.bounding_box()["width"]
    page.keyboard.press("z")
    assert page.locator("#replayed path.now").first.bounding_box()["width"] > 1.5 * whole


def test_play_and_pause(lesson):
    page = lesson("passy")
    page.clock.install()
    page.keyboard.press("Space")
    page.clock.run_for(10_000)
    page.click("#play")
    paused = place(page)
    page.clock.run_for(10_000)
    assert place(page) == paused > (1, 3)
    page.check("#by-segment")
    page.click("#play")
    page.clock.run_for(60_000)
    assert (place(page)[0], page.inner_text("#play")) == (142, "Play")


@pytest.mark.parametrize("name", ["passy", "randens-differential", "passy-diosaz"])
def test_the_slider_shows_the_figures_of_epure_run_and_moves_the_water(lesson, command, name):
    points = json.loads(command("run", name, "--json").stdout)["points"]
    page, surfaces = lesson(name), {}
    for n in (0, 9, 40, len(points) - 1):
        page.locator("#time").fill(str(n))
        for key in (key for key in ("t", "flow", "level", "riser_level") if points[n][key] is not None):
            shown = page.inner_text(f"#{key.replace('_', '-')}").replace("−", "-")
            assert float(shown) == pytest.approx(points[n][key], abs=0.0051)
        surfaces[points[n]["level"]] = float(re.search(r"[\d.]+", page.get_attribute(".surface", "style"))[0])
    depths = [surfaces[level] for level in sorted(surfaces)]
    assert depths == sorted(set(depths), reverse=True)


def test_a_title_stays_text(lesson):
    title = "</script><script>document.body.remove()</script> & $data"
    page = lesson(plant(title=title))
    assert (page.inner_text("h1"), page.title()) == (title, title)


def test_in_french_on_a_phone_with_a_keyboard_alone(lesson):
    page = lesson("v-tunnel", width=360, lang="fr")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#place").startswith("Point de départ, tracé 2 /")
    assert all(button.bounding_box()["height"] >= 44 for button in page.locator("button").all())
