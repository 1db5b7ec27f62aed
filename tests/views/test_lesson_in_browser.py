import json
import re

import pytest
from playwright.sync_api import expect

import epure
from tests.plants import plant
from tests.views.lessons import PHONE, labels, needs_chromium

pytestmark = needs_chromium


def segment(page):
    return int(re.search(r"(\d+) /", page.inner_text("#place"))[1])


def stage(page):
    return page.text_content("#stages [aria-pressed=true]")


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
        (lambda: page.keyboard.press("End"), (140, "B′")),
        (lambda: page.keyboard.press("ArrowRight"), (140, "B′")),
    ):
        press()
        assert (segment(page), stage(page)) == expected


def test_a_stage_opens_into_its_moves_and_can_be_seen_on_the_whole_sheet(lesson):
    page = lesson("passy", part="follow")
    page.click("#next-stage")
    page.click("#moves summary")
    expect(page.locator("#move-list [aria-current]")).to_contain_text("Mark a")
    page.click("#next-stage")
    expect(page.locator("#move-list [aria-current]")).to_have_text(
        "Open the dividers from a to A: this is Ha."
    )
    framed = page.locator(".pane .bold").first.bounding_box()["height"]
    page.keyboard.press("z")
    assert page.locator(".pane .bold").first.bounding_box()["height"] < framed / 1.5
    assert any("(4)" in label for label in labels(page))


@pytest.mark.slow
def test_curve_4_is_taught_in_one_piece_before_any_folding(lesson):
    def tour_of(case):
        page, cards = lesson(case), {}
        while page.get_attribute("body", "data-mode") == "tour":
            cards[page.inner_text("#card-title")] = page.locator('[data-layer="curve-4"]').count() > 0
            page.click("#next-card")
        return [(title, has_strips) for title, has_strips in cards.items() if "(4)" in title]

    assert any(epure.construct(plant(), dt="hand", sheet="working").fair_copy.of().layout.placing.folds)
    assert [title for title, _ in tour_of(plant())] == ["Curve (4), the tank’s shape"]
    assert tour_of(epure.construct(plant(), dt="hand", sheet="working")) == [
        ("Curve (4), the tank’s shape", False),
        ("Curve (4), folded", True),
    ]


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
    assert (segment(page), page.inner_text("#play")) == (140, "Play")


@pytest.mark.parametrize("name", ["passy", "randens-differential", "passy-diosaz"])
@pytest.mark.sample(1)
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


def test_a_plant_at_rest_has_a_lesson_too(lesson):
    page = lesson(plant(manoeuvre={"flow": [[0, 30]]}))
    for part in ("follow", "drag", "practice"):
        page.click(f"#to-{part}")
        assert "A" in labels(page)
    assert not page.is_visible("#to-what-if")


def test_a_title_stays_text(lesson):
    title = "</script><script>document.body.remove()</script> & $data"
    page = lesson(plant(title=title))
    assert (page.inner_text("h1"), page.title()) == (title, title)


def test_in_french_on_a_phone_with_a_keyboard_alone(lesson):
    page = lesson("v-tunnel", PHONE, "fr")
    for key in ("Tab", "Tab", "Enter", "Home"):
        page.keyboard.press(key)
    assert page.inner_text("#place").startswith("Point de départ")
