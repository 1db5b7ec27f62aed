"""The article's sheet takes no liberty, and the working sheet explains those that it takes."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

import epure
from epure.case import HISTORICAL
from tests.plants import LAYOUTS, TANKS, UNUSUAL, USERS, plant, random_plant
from tests.views.test_fit_for_a_report import (
    drawing,
    labels_spare_the_lines,
    lines_of,
    on_the_paper_and_on_ink,
)
from tests.written import Svg, assert_legible

WITH_O = [name for name in HISTORICAL if name != "randens-throttled"]
RISER_AND_AIR = plant(
    reservoir={"level": 500},
    tunnel={"length": 4200, "diameter": 3.6, "loss": {"strickler": 75}},
    tank={"area": 300},
    air={"level": 450, "volume": 4000},
    riser={"diameter": 3},
    throttle={"head": 10, "at_flow": 25},
    manoeuvre={"flow": [[0, 25], [10, 0]]},
)


def sheet_of(plate):
    return re.search("(The article’s|Working) sheet", " ".join(Svg(plate).texts()))[1]


def origin_of(svg):
    """Where the two long axes cross."""
    axes = [path for path in svg.paths("axes", widths=("0.2",)) if np.ptp(path, axis=0).max() > 50]
    across, upright = sorted(axes, key=lambda path: np.ptp(path[:, 1]))
    return shapely.Point(upright[0, 0], across[0, 1])


def distance_to_line(point, path):
    along, to_point = path[-1] - path[0], (point.x, point.y) - path[0]
    return abs(along[0] * to_point[1] - along[1] * to_point[0]) / np.hypot(*along)


def assert_no_liberty(result, svg):
    origin, text = origin_of(svg), " ".join(svg.texts())
    assert all(f"{size:e}"[:4] in ("1.00", "2.00", "2.50", "4.00", "5.00") for size in result.scales.values())
    assert "O" in svg.texts("axes-text")
    assert origin.distance(lines_of(svg, "parabolas")) < 0.05
    assert max(distance_to_line(origin, path) for path in svg.paths("line-3")) < 0.05
    assert len(svg.paths("curve-4", widths=("0.32",))) == len(result.levels)
    assert [words for words in ("folded", "1/n", "moved", "(3′)") if words in text] == []
    if len(result.case.plant.tunnels) < 3:
        ends = [{tuple(end) for end in path.round(1)} for path in svg.paths("line-2", widths=("0.24",))]
        assert len(set.intersection(*ends)) >= 1, "all the lines (2) start from one point"
        assert svg.texts("line-2-text").count("0") == 1
    on_the_paper_and_on_ink(result, svg)


@pytest.mark.parametrize("paper", ["A3", "A4"])
@pytest.mark.parametrize("name", [*WITH_O, "chambers", "johnson", "pump", "throttle", "y"])
@pytest.mark.sample(6)
def test_the_articles_sheet_takes_no_liberty(name, paper):
    assert_no_liberty(*drawing(name, paper, "article"))
    labels_spare_the_lines(*drawing(name, paper, "article"))


@pytest.mark.parametrize("tank", TANKS)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.sample(0, 9)
def test_any_plant_may_ask_for_it(layout, tank):
    keys = random_plant(random.Random(f"article {layout} {tank}"), layout, tank)
    result = epure.construct(keys, dt="hand", sheet="article")
    on_the_paper_and_on_ink(result, assert_legible(epure.draw(result)))


@pytest.mark.parametrize(("name", "is_off"), [("tiny load change", True), ("at rest", False)])
def test_o_is_given_up_only_for_a_motion_that_would_be_small(name, is_off):
    svg = assert_legible(epure.draw(UNUSUAL[name], sheet="article"))
    assert ("O is off the sheet" in " ".join(svg.texts())) == is_off
    assert len(svg.paths("curve-4", widths=("0.32",))) == 1


def test_a_change_of_a_quarter_of_the_load_fills_the_plane_and_its_readings_stand_clear():
    result, svg = drawing("randens-throttled", sheet="article")
    line = lines_of(svg, "broken-line")
    assert (np.ptp(shapely.get_coordinates(line), axis=0) > (140, 110)).all()
    assert line.distance(lines_of(svg, "curve-1", "line-3", "key-plan")) > 10
    on_the_paper_and_on_ink(result, svg)


@pytest.mark.parametrize("name", ["passy", "randens-differential", "passy-diosaz", "v-tunnel"])
def test_o_is_in_the_middle_of_a_swing_that_goes_both_ways(name):
    _, svg = drawing(name, sheet="article")
    left, _, right, _ = lines_of(svg, "axes").bounds
    assert origin_of(svg).x == pytest.approx((left + right) / 2, abs=2)
    assert 420 / 3 < origin_of(svg).x < 2 * 420 / 3


def test_curve_4_shows_passys_three_sections():
    result, svg = drawing("passy", sheet="article")
    (curve,) = svg.paths("curve-4", widths=("0.32",))
    volumes, levels = (np.diff(curve, axis=0) * (result.scales["volume"], result.scales["level"])).T
    assert volumes / levels == pytest.approx([250, 30, 400], rel=0.005)


@pytest.mark.parametrize("name", ["randens-throttled", "reload"])
def test_curve_1_is_at_the_top_clear_of_the_line(name):
    _, svg = drawing(name, sheet="article")
    curve = lines_of(svg, "curve-1", widths=("0.32",))
    assert curve.bounds[3] > 270
    assert curve.distance(lines_of(svg, "broken-line", "curve-4", "parabolas")) > 3


def test_which_sheet_is_taken(command):
    assert {sheet_of(epure.draw(name, lines="none")) for name in HISTORICAL} == {"The article’s"}
    assert sheet_of(epure.draw(plant())) == "The article’s"
    for_a_pencil = [epure.draw(plant(), blank=True), epure.draw(epure.construct(plant()), blank=True)]
    for_a_pencil.append(epure.draw(epure.construct(plant(), dt="hand", pencil=0.1)))
    assert {*map(sheet_of, for_a_pencil), sheet_of(epure.draw(UNUSUAL["strong throttle"]))} == {"Working"}
    asking = plant(run={"sheet": "Article"})
    assert sheet_of(epure.draw(asking, blank=True)) == "The article’s"
    assert sheet_of(epure.draw(plant(run={"sheet": "working"}))) == "Working"
    assert sheet_of(epure.draw(epure.construct(asking), sheet="working")) == "Working"
    assert command("draw", "passy", "--blank", "--method", "eye", "-o", "b.svg").exit_code == 0
    assert "Working sheet" in " ".join(Svg(Path("b.svg").read_bytes()).texts())
    assert command("draw", USERS["lab"], "-o", "a.svg").exit_code == 0
    assert "The article’s sheet" in " ".join(Svg(Path("a.svg").read_bytes()).texts())
    for words in (("--sheet", "artical"), ("--set", "run.sheet=artical")):
        done = command("run", "passy", *words)
        assert (done.exit_code, "article" in done.stderr) == (2, True)


def test_the_figures_do_not_depend_on_the_sheet():
    for name in HISTORICAL:
        article, working = (
            epure.construct(name, sheet=sheet).fair_copy.motion for sheet in ("article", "working")
        )
        np.testing.assert_allclose(article.level, working.level, atol=1e-4, rtol=0)


def test_a_scale_too_fine_for_the_articles_sheet_takes_the_other_unless_it_was_asked_for():
    fine = {"volume": 50}
    assert sheet_of(epure.draw(epure.construct("passy", scales=fine))) == "Working"
    with pytest.raises(epure.InputError, match=r"the article's sheet on A3 has room .* take \d+ per cm"):
        epure.construct("passy", scales=fine, sheet="article")
    with pytest.raises(epure.InputError, match="no room for these scales; take a flow scale of"):
        epure.construct("passy", scales={"flow": 2, "volume": 100}, sheet="article")
    mine = epure.with_values("passy", {"run.sheet": "article"})
    assert "the working sheet is taken" in epure.construct(mine, scales=fine).warnings[0]


def test_plate_5_says_that_it_reverses_the_printed_difference():
    assert "3 m is reversed" in " ".join(drawing("passy-diosaz", sheet="article")[1].texts())


@pytest.mark.parametrize("paper", ["A3", "A4"])
@pytest.mark.parametrize("name", [*HISTORICAL, *USERS])
@pytest.mark.sample(8)
def test_strips_are_numbered_apart_and_shown_whole(name, paper):
    result, svg = drawing(name, paper)
    strips = [shapely.LineString(path) for path in svg.paths("curve-4", widths=("0.16",))]
    numbers = [
        each
        for each in svg.writings("curve-4-text")
        if each.ink.bounds[1] > result.fair_copy.of().layout.foot + 3
    ]
    numbers = [each for each in numbers if each.text.isdigit()]
    assert len(numbers) == len(strips)
    assert bool(strips) == ("whole-curve-4" in svg.layers)
    gaps = [a.distance(b) for n, a in enumerate(strips) for b in strips[:n]]
    assert min(gaps, default=5) > 4


@pytest.mark.parametrize("name", [*HISTORICAL, *USERS])
@pytest.mark.sample(5)
def test_every_origin_is_marked_and_no_two_scales_overlap(name):
    result, svg = drawing(name)
    origins = {(half.origin.x, half.origin.y) for half in result.fair_copy.of().layout.halves}
    if len(result.case.plant.tunnels) < 3:
        zeros = [each.ink for each in svg.writings("line-2-text") if each.text == "0"]
        assert all(min(shapely.distance(zeros, shapely.Point(origin))) < 5 for origin in origins)
        assert len(origins) == 1 or np.ptp([x for x, _ in origins]) > 8
    assert "curve-1" not in svg.layers or "0" in svg.texts("curve-1-text")


@pytest.mark.parametrize("name", ["reload", "throttle", "us", "multi", "johnson"])
def test_curve_1_leaves_the_plane_two_thirds_of_an_a4_sheet(name):
    layout = drawing(name, "A4")[0].fair_copy.of().layout
    assert layout.plane.top - layout.foot > 2 / 3 * layout.paper.field.height


def test_no_label_is_cut_or_doubled():
    svg = assert_legible(epure.draw(RISER_AND_AIR))
    ink = lines_of(svg, *(set(svg.layers) - {"grid", "leaders"}))
    assert [each.text for each in svg.writings() if each.ink.buffer(-0.1).intersects(ink)] == []
    for layer in ("directions-text", "extremes-text", "line-3-text"):
        assert len(set(svg.texts(layer))) == len(svg.texts(layer))
    assert svg.texts("lettered-step-text").count("R2") == 1


def test_a_blank_sheet_letters_k_and_the_lines_of_a_shortened_step():
    svg = assert_legible(epure.draw("randens-overflow", sheet="working", blank=True))
    assert svg.texts("delta-text") == ["K", "δδ′ if Q3 = 0"]
    for dt in {f"{dt:.3g}" for dt in np.diff(epure.construct("randens-overflow").t)}:
        assert (f"(2) {dt} s" in svg.texts(), f"(3) {dt} s" in svg.texts()) == (True, True)


@pytest.mark.parametrize(
    ("name", "sheet"), [("randens-overflow", None), ("passy", "article"), ("randens-throttled", "article")]
)
def test_a_checks_error_curve_keeps_off_the_plane(name, sheet):
    svg = assert_legible(epure.draw_check(epure.check(epure.construct(name, sheet=sheet))))
    plane, errors = lines_of(svg, "axes", "parabolas", "broken-line"), lines_of(svg, "errors")
    assert plane.bounds[2] + 10 < errors.bounds[0] < errors.bounds[2] - 18
