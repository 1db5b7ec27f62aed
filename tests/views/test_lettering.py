import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import epure
from epure.case import HISTORICAL
from epure.drawing.page import Page
from epure.geometry import Paper, Point
from epure.wording import verbatim
from tests.plants import UNUSUAL, plant, plants
from tests.written import Svg, assert_legible


def assert_well_laid_out(case, paper, lang="en", sheet=None):
    svg = assert_legible(epure.draw(case, paper=paper, lang=lang, sheet=sheet))
    line = shapely.union_all(
        [svg.lines(layer) for layer in ("start", "broken-line", "tank-line") if layer in svg.layers]
    )
    # For two wells, the article's sheet has curve (1) in the plane.
    hung = {"curve-1"} if "tank-line" in svg.layers and "article" in " ".join(svg.texts()) else set()
    for inset in {"curve-1", "line-2", "curve-4", "section", "key-plan", "frame"} & set(svg.layers) - hung:
        assert line.distance(svg.lines(inset)) > 1, inset
    return svg


@pytest.mark.parametrize(("paper", "lang"), [("A4", "fr"), ("A3", "en"), ("Letter", "fr"), ("A0", "en")])
@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(5)
def test_historical_plates(name, paper, lang):
    svg = assert_well_laid_out(name, paper, lang)
    if name == "randens-throttled" and paper in ("A4", "Letter"):
        # Beside curve (1), its line is too short there to carry ten times.
        svg = assert_well_laid_out(name, paper, lang, sheet="working")
    assert len(svg.texts("times-text")) >= 10


@pytest.mark.parametrize("paper", ["A4", "A3"])
@pytest.mark.parametrize("name", UNUSUAL)
@pytest.mark.sample(7)
def test_unusual_plants(name, paper):
    assert_well_laid_out(UNUSUAL[name], paper)


def test_a_caption_that_has_no_room_is_cut_down_to_its_number():
    page = Page(Paper("slip", 30, 30))
    curve = [Point(10, 15), Point(20, 15)]
    page.label_along("curve", verbatim("(5) A very long caption of a weir"), curve, short=verbatim("(5)"))
    assert assert_legible(epure.Plate([page], ""), page.paper.frame.shape).texts() == ["(5)"]


@pytest.mark.slow
@pytest.mark.parametrize("paper", ["A4", "A3"])
@settings(max_examples=12)
@given(plants(), st.sampled_from(["en", "fr"]))
def test_random_plants(paper, keys, lang):
    assert_well_laid_out(keys, paper, lang)


@pytest.mark.parametrize("paper", ["A4", "A3"])
def test_charts_and_checks(paper):
    design = epure.penstock(head=80, flow=40, length=300, steel_price=3000, power_price=400)
    tunnel = epure.strickler(length=4000, diameter=3, flow=20, k=80)
    for subject in (
        "pellis",
        "pellis-plain",
        epure.pellis(diameter=1, loss=1000),
        epure.loss_curve(3),
        tunnel,
        design,
    ):
        assert_legible(epure.draw_chart(subject, paper=paper, lang="fr"))
    assert_legible(epure.draw_check(epure.check(epure.construct("randens-differential", paper=paper))))


def test_what_cannot_be_printed_is_reported():
    endless = epure.draw(plant(title="and so on " * 400))
    assert endless.warnings == ["the title is too long for the title block and was cut"]
    assert "[…]" in Svg(endless).texts()
    # Unicode has given this code to no character.
    assert "\u0378" in epure.draw(plant(title="\u0378")).warnings[0]
