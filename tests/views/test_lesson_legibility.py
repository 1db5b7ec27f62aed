"""Every picture of a lesson can be read on a laptop and on a phone, and its words fit it."""

import re

import pytest

import epure
from epure.case import HISTORICAL
from tests.plants import USERS, plant
from tests.views.lessons import PARTS, PHONE, THROTTLED, both_screens, dot, head_at, labels, needs_chromium

pytestmark = needs_chromium

CASES = [
    "passy",
    *(pytest.param(name, marks=pytest.mark.slow) for name in HISTORICAL if name != "passy"),
    *(
        pytest.param(path, id=name, marks=pytest.mark.slow if name == "air-cushion" else pytest.mark.sweep)
        for name, path in (PARTS | {"weir": USERS["weir"]}).items()
    ),
]

FAULTS = """() => {
    const faults = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const element = walker.currentNode.parentElement, text = walker.currentNode.data.trim();
        if (!text || !element.checkVisibility()) continue;
        const px = parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
        if (px < 11.99) faults.push(`${text} is ${px} px high`);
        if (/undefined|NaN|null/.test(text)) faults.push(text);
    }
    const common = (a, b) => [
        Math.min(a.right, b.right) - Math.max(a.left, b.left),
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
    ];
    const meet = (a, b) => common(a, b).every((px) => px > 0.1);
    const within = (a, b) => common(a, b).every((px, axis) => px > [a.width, a.height][axis] - 0.1);
    const boxes = (selector) => [...document.querySelectorAll(selector)]
        .filter((each) => each.checkVisibility())
        .map((each) => [each.textContent, each.getBoundingClientRect()]);
    const [labels, sheet] = [boxes(".label"), document.getElementById("sheet").getBoundingClientRect()];
    for (const [text, box] of labels) {
        if (!within(box, sheet)) faults.push(`${text} is off the sheet`);
        if (labels.some(([, other]) => other !== box && meet(box, other))) faults.push(`${text} is covered`);
    }
    const screen = new DOMRect(0, 0, innerWidth, innerHeight);
    for (const [text, box] of boxes("footer button, nav button")) {
        if (!within(box, screen) || box.height < 44) faults.push(`${text} is out of reach`);
    }
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is too wide");
    return faults;
}"""


def stages(page):
    """Goes through those of the present segment."""
    for chip in range(page.locator("#stages button").count()):
        page.evaluate("(chip) => document.querySelectorAll('#stages button')[chip].click()", chip)
        yield page.text_content("#stages [aria-pressed=true]")


@both_screens
@pytest.mark.parametrize("case", CASES)
def test_no_text_is_under_12_px_or_overlapped_and_next_stays_in_view(lesson, case, size):
    page = lesson(case, size, "fr" if size == PHONE else "en")
    while page.get_attribute("body", "data-mode") == "tour":
        assert page.evaluate(FAULTS) == [], page.inner_text("#card-title")
        page.click("#next-card")
    for stage in stages(page):
        assert page.evaluate(FAULTS) == [], stage
    for button in ("#whole", "#whole", "#to-drag", "#to-what-if", "#next-question", "#to-practice"):
        page.click(button)
        assert page.evaluate(FAULTS) == [], button
    for level in range(6):
        page.select_option("#level-choice", str(level))
        for key in ("ArrowDown", "Enter", "Enter"):
            page.press("#sheet", key)
            assert page.evaluate(FAULTS) == [], level


@pytest.mark.parametrize("size", [PHONE, PHONE[::-1], (820, 700)])
@pytest.mark.parametrize("spacing", ["0", "0.15em"])
@pytest.mark.sample(2)
def test_the_buttons_stay_in_reach_in_a_wider_font(lesson, size, spacing):
    page = lesson("passy", size, "fr")
    page.add_style_tag(
        content=f"header, footer, button {{ font-family: monospace; letter-spacing: {spacing} }}"
    )
    for part in ("tour", "follow", "drag", "what-if", "practice"):
        page.evaluate("(id) => document.getElementById(id).click()", f"to-{part}")
        assert [each for each in page.evaluate(FAULTS) if re.search("reach|wide", each)] == [], part


@both_screens
@pytest.mark.parametrize("case", CASES)
def test_all_that_a_move_names_is_in_view_and_lettered(lesson, case, size):
    page = lesson(case, size, part="follow")
    page.click("#moves summary")
    opening, told = page.inner_text("#place").split(",")[0], 0
    while page.inner_text("#place").startswith(opening):
        for move in page.locator("#move-list [aria-current]").all():
            names = [name.text_content() for name in move.locator("span").all()]
            letters = {name for name in names if " " not in name}
            assert letters - set(labels(page)) == set(), move.inner_text()
            told += len(letters)
        page.keyboard.press("ArrowRight")
    assert told > 50


@both_screens
def test_each_stage_shows_its_own_points_and_lengths(lesson, size):
    page = lesson("passy", size, part="follow")
    used = {"αα′": "αα′ Q2", "Ha": "a Ha", "ΔQ": "Ha u2 w2 ΔQ b", "ΔV": "K δδ′ c d ΔV", "ΔZ": "ΔV e u4 w4 ΔZ"}
    for stage in stages(page):
        assert {"A", *used.get(stage, stage).split()} - set(labels(page)) == set(), stage


@both_screens
@pytest.mark.parametrize("case", ["passy", "randens-throttled"])
@pytest.mark.sample(1)
def test_the_tour_shows_what_it_speaks_of(lesson, case, size):
    page, spoken = lesson(case, size), set()
    while page.click("#next-card") or page.get_attribute("body", "data-mode") == "tour":
        names = set(re.findall(r"δδ′|\bK\b|Ha|ΔQ|ΔV|R2|B′|\bM\b", page.inner_text("#card-text")))
        assert names - set(labels(page)) == set()
        spoken |= names
    assert {"δδ′", "K"} <= spoken


@both_screens
@pytest.mark.parametrize(
    "case", ["passy", plant(tank={"area": 100, "side": "downstream"})], ids=["passy", "tailrace"]
)
@pytest.mark.sample(1)
def test_the_sentence_fits_the_picture(lesson, case, size):
    page, met = lesson(case, size, part="follow"), set()
    # What must lie which way from what on the screen, for a stage to say so.
    claims = {
        "Ha": ("a", "A", 1, "is above the parabola", "is below the parabola"),
        "ΔQ": ("A", "b", 0, "goes to the left", "goes to the right"),
        "ΔV": ("c", "d", 1, "gains water", "loses water"),
        "ΔZ": ("e", "w4", 1, "goes up", "goes down"),
    }
    for segment in range(3, 100, 12):
        page.locator("#time").fill(str(segment))
        for stage, _ in zip(stages(page), range(5), strict=False):
            if stage in claims:
                start, end, axis, *phrases = claims[stage]
                if abs(travel := dot(page, end)[axis] - dot(page, start)[axis]) > 1:
                    assert phrases[travel > 0] in page.inner_text("#sense"), (segment, stage)
                    met.add(phrases[travel > 0])
    assert len(met) == 8


def test_behind_a_throttle_the_sentence_fits_the_equations(lesson):
    page, line, met = lesson(THROTTLED, part="follow"), epure.construct(THROTTLED), set()
    for segment in range(1, len(line.t), 2):
        page.locator("#time").fill(str(segment))
        flow, level = line.flow[segment - 1], line.level[segment - 1]
        is_high = head_at(flow, level) > 0
        said = [page.inner_text("#sense") for _, _ in zip(stages(page), range(3), strict=False)]
        assert ("water enters" if flow > 0 else "water leaves") in said[0]
        assert ("too high" if is_high else "too low") in said[1]
        assert ("toward the reservoir" if is_high else "toward the tank") in said[2]
        met |= set(said)
    assert len(met) == 6
