import math

import pytest

import epure
from tests.plants import plant, tunnel
from tests.views.lessons import PARTS, THROTTLED, both_screens, figures, needs_chromium

pytestmark = needs_chromium


def rows(page):
    """The highest and lowest levels of the line, then those of its ghost."""
    cells = page.locator("#extremes tr:not(.heads) td").all_inner_texts()
    return [figures(cell)[0] for cell in cells]


@both_screens
def test_a_question_comes_first_and_twice_the_section_leaves_the_root_of_a_half(lesson, size):
    page = lesson(plant(tunnel=tunnel(0)), size, part="what-if")
    assert page.inner_text("#question") == "Twice the section: half the rise?"
    assert not page.is_visible("#slider")
    page.click("text=About half")
    assert page.inner_text("#guess").startswith("Not so. More than half")
    assert figures(page.inner_text("#guess"))[-1] == round(100 / math.sqrt(2))
    high, _, ghost_high, _ = rows(page)
    assert (high - 100) * math.sqrt(2) == pytest.approx(ghost_high - 100, abs=0.03)


CHANGES = {
    "The tank’s section": lambda times: {"tank": {"area": 100 * times}},
    "The manoeuvre’s length": lambda seconds: {"manoeuvre": {"flow": [[0, 30], [seconds, 0]]}},
    "The tunnel’s friction": lambda times: {
        "tunnel": THROTTLED["tunnel"] | {"loss": {"head": 6 * times, "at_flow": 30}}
    },
    "The throttle’s loss": lambda times: {"throttle": {"head": 8 * times, "at_flow": 30}},
}


@pytest.mark.parametrize("topic", CHANGES)
@pytest.mark.sample(1)
def test_each_position_is_what_the_solver_finds_over_a_ghost_of_the_last(lesson, topic):
    page = lesson(THROTTLED, part="what-if")
    page.select_option("#topic", label=topic)
    page.click("#next-question")
    positions = int(page.get_attribute("#slider", "max")) + 1
    assert positions >= 5
    for position in range(positions):
        before = rows(page)[:2], page.get_attribute("#plane .first:not(.ghost)", "d")
        page.locator("#slider").fill(str(position))
        (value,) = figures(page.inner_text("#slider-value"))
        solved = epure.solve(THROTTLED | CHANGES[topic](value) | {"run": {"duration": 3000}})
        assert rows(page)[:2] == pytest.approx([solved.extremes.max, solved.extremes.min], abs=0.03)
        highest_head = figures(page.inner_text("#extremes .now.heads td"))[0]
        assert highest_head == pytest.approx(solved.head_extremes.max, abs=0.05)
        assert (rows(page)[2:], page.get_attribute("#plane .ghost", "d")) == before


def test_the_first_approximation_swells_the_swing_as_eulers_rule_does(lesson):
    """With no friction, each of its steps widens the ellipse by √(1 + ω²Δt²)."""
    keys = THROTTLED | {"tunnel": {"length": 5000, "area": 12, "loss": 0}, "run": {"duration": 420}}
    del keys["throttle"]
    omega = math.sqrt(9.81 * 12 / (5000 * 100))
    page = lesson(keys, part="what-if")
    page.select_option("#topic", label="The step")
    page.click("text=It is higher")
    assert page.inner_text("#guess").startswith("Well guessed")
    (dt,) = figures(page.inner_text("#slider-value"))
    turn = 1 + 1j * omega * dt
    rises = [(30 / (100 * omega) * turn**n).imag for n in range(int(420 / dt))]
    assert rows(page)[:2] == pytest.approx([100 + max(rises), 100 + min(rises)], abs=0.011)
    page.uncheck("#first-only")
    assert rows(page)[0] == pytest.approx(100 + 30 / (100 * omega), abs=0.15)


def test_only_the_parts_that_a_plant_has_get_a_slider_and_an_opening_asks_of_the_fall(lesson):
    page = lesson(plant(tunnel=tunnel(0), manoeuvre={"flow": [[0, 0], [20, 30]]}), part="what-if")
    assert page.locator("#topic option").all_inner_texts() == [
        "The tank’s section",
        "The manoeuvre’s length",
        "The step",
    ]
    assert "half the fall" in page.inner_text("#question")


def test_a_small_effect_that_was_guessed_the_right_way_is_not_called_wrong(lesson):
    page = lesson("passy", part="what-if")
    for choice, verdict in (
        ("It is lower", "The right way"),
        ("It is higher", "Not so"),
        ("about the same", "Well"),
    ):
        page.select_option("#topic", label="The manoeuvre’s length")
        page.click(f"#choices >> text={choice}")
        assert page.inner_text("#guess").startswith(verdict)


def test_a_differential_tank_is_asked_about_by_its_main_well_and_shows_its_riser_too(lesson):
    page, solved = lesson("randens-differential", part="what-if"), epure.solve("randens-differential")
    page.select_option("#topic", label="The throttle’s loss")
    page.click("#next-question")
    assert "main well’s highest level" in page.inner_text("#question")
    assert rows(page)[2] == pytest.approx(solved.extremes.max, abs=0.05)
    name, highest, _ = page.locator("#extremes .ghost.heads > *").all_inner_texts()
    assert ("riser" in name, figures(highest)[0]) == (True, pytest.approx(solved.riser_extremes.max, abs=0.1))


def test_a_weir_that_holds_the_level_is_given_as_the_reason(lesson):
    page = lesson("randens-overflow", part="what-if")
    page.click("#next-question")
    assert "weir" in page.inner_text("#answer")


def test_a_tank_that_would_overflow_is_said_to(lesson):
    page = lesson(THROTTLED | {"tank": {"area": 100, "top": 115}}, part="what-if")
    page.click("#next-question")
    assert "top" not in page.inner_text("#line-note")
    page.locator("#slider").fill("0")
    assert (rows(page)[0] > 115, "passes the tank’s top" in page.inner_text("#line-note")) == (True, True)


@pytest.mark.slow
def test_a_closed_tank_is_asked_about_by_its_head(lesson):
    case = PARTS["air-cushion"]
    page = lesson(case, part="what-if")
    page.click("#next-question")
    assert "the head rises" in page.inner_text("#guess")
    assert rows(page)[2] == pytest.approx(epure.solve(case).head_extremes.max, abs=0.05)
