"""The six épures against the article's text: its signs, its examples, and what is ours."""

import re
from functools import cache

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.stats import siegelslopes

import epure
from epure.case import HISTORICAL
from epure.views.figures import draw_figure
from tests.plants import plant
from tests.views.test_fit_for_a_report import drawing, lines_of
from tests.written import Svg, assert_legible


def plate(name):
    return drawing(name, sheet="article")


@cache
def figure(number):
    return assert_legible(draw_figure(number))


def numerals(svg, layer, along):
    """The value that the numerals of the longest row (0) or column (1) give to each mm."""
    found = [each for each in svg.writings(f"{layer}-text") if re.fullmatch(r"−?[\d.]+", each.text)]
    places = np.array([each.ink.centroid.coords[0] for each in found])
    values = np.array([float(each.text.replace("−", "-")) for each in found])
    rows = np.abs(places[:, None, 1 - along] - places[:, 1 - along]) < 2
    best = rows[rows.sum(axis=1).argmax()]
    return np.poly1d([*siegelslopes(values[best], places[best, along])])


def place_of(svg, text, layer="lettered-step"):
    return next(each.ink for each in svg.writings(f"{layer}-text") if each.text == text)


def test_negative_q2_and_q3_go_to_the_left_on_the_articles_sheet_alone():
    for sheet, sign in (("article", -1), ("working", 1)):
        _, svg = drawing("randens-throttled", sheet=sheet)
        (axis, *_) = svg.paths("moving-axis", widths=("0.5",))
        assert numerals(svg, "turbine-axis", 0)(axis[0, 0]) == approx(sign * 100, abs=0.2)
        assert np.sign(numerals(svg, "curve-1", 0)[1]) == -sign
        assert numerals(svg, "axes", 0)[1] < 0, "Q₁ is positive to the left on both"
        assert "from 75 to 100 m³/s" in " ".join(svg.texts())


def test_a_result_that_rests_on_an_assumed_value_has_the_dagger_itself():
    text = " ".join(plate("randens-overflow")[1].texts())
    assert len(re.findall(r"Z max. 472.\d\d† m", text)) == len(re.findall(r"45\s\d00† m³", text)) == 2
    assert "Z min. 451.00 m" in text, "Z₀ less R₁, which are both printed"
    assert "95.00†" in " ".join(plate("v-tunnel")[1].texts()), "its datum is ours"
    against_time = " ".join(Svg(epure.draw("passy", view="time")).texts())
    assert re.search(r"983.4\d† m", against_time) and "top 988†" in against_time
    for assumed, count in (([], 0), (["run.duration"], 0), (["tunnel.length"], 2)):
        text = " ".join(Svg(epure.draw(plant(assumed=assumed), lines="none")).texts())
        assert len(re.findall(r"Z max. [\d.]+†", text)) == count


def test_an_assumed_value_has_it_on_the_drawing_too_and_so_have_steps_that_are_not_printed():
    _, svg = plate("passy-diosaz")
    assert {"F = 400† m²", "static level z0″ = 979†"} <= {*svg.texts("curve-4-text"), *svg.texts("axes-text")}
    assert "Δt = 5† s; 10† s" in " ".join(svg.texts()) and "Δt = 5 s; 10 s" in " ".join(
        plate("passy")[1].texts()
    )


@pytest.mark.parametrize(
    ("name", "ours"),
    [
        ("passy", ""),
        ("randens-overflow", "w5; ΔVd"),
        ("randens-differential", "N; w1"),
        ("v-tunnel", "Mq′; Mq″; a′; a″"),
    ],
)
def test_a_key_gives_the_lettered_steps_times_and_tells_which_letters_are_ours(name, ours):
    result, svg = plate(name)
    key = " ".join(svg.texts("key-text"))
    first, last = (float(each) for each in re.findall(r"\((\d+) s\)", key))
    ends = [path[1, 1] for path in svg.paths("projection", stroked=True) if path[0, 1] == path[1, 1]]
    levels = numerals(svg, "time-axes", 1)([ends[0], ends[-1]])
    assert levels == approx(np.interp([first, last], result.t, result.levels[0]), abs=0.1)
    assert "".join(re.findall(r"text lacks: (.*?)\.", key)) == ours


@pytest.mark.parametrize("name", ["passy", "passy-diosaz"])
def test_the_steps_lengthen_as_the_motion_dies(name):
    steps = np.diff(plate(name)[0].t)
    assert (steps[0], steps[-1]) == (5, 10) and (np.diff(steps) >= 0).all()


def test_plate_2_rules_the_three_places_of_the_moving_axis():
    """Part III.D: each is the middle of a third of the way from 75 to 100 m³/s."""
    _, svg = plate("randens-throttled")
    flow = numerals(svg, "axes", 0)
    ruled = [path for path in svg.paths("moving-axis", widths=("0.18",)) if np.ptp(path[:, 1]) > 20]
    assert sorted({flow(path[0, 0]) for path in ruled}) == approx(75 + 25 * np.array([1, 3, 5]) / 6, abs=0.1)
    assert {"αα′, 0–20 s", "αα′, 20–40 s", "αα′, 40–60 s"} <= {*svg.texts()}
    assert "20 s" not in svg.texts("times-text"), "it would stand on the start"


def test_plate_3_letters_a_step_over_the_weir_and_enlarges_its_curve():
    _, svg = plate("randens-overflow")
    assert {"w5", "ΔVd"} <= {*svg.texts("lettered-step-text")}
    (curve,) = svg.paths("weir-detail", widths=("0.32",))
    flows, levels = (numerals(svg, "weir-detail", n)(curve[:, n]) for n in (0, 1))
    assert np.ptp(curve[:, 1]) > 15 and levels == approx(471 + (flows.clip(0) / 40) ** (2 / 3), abs=0.05)


def test_plate_4_reads_curve_1_as_figure_8_does():
    _, svg = plate("randens-differential")
    (curve,), (axis, *_) = svg.paths("curve-1", widths=("0.32",)), svg.paths("moving-axis", widths=("0.5",))
    flows = numerals(svg, "axes", 0)(curve[:, 0])
    top = np.interp(axis[0, 0], *curve[curve[:, 0].argsort()].T)
    assert (top - curve[:, 1]) * 2.5 / 10 == approx(90 * flows * abs(flows) / 100**2, abs=0.3)
    letters = {"N", "w1", "Q2′", "Q2″", "ΔV′", "ΔV″", "A′", "A″", "R2"}
    assert letters <= {*svg.texts("lettered-step-text")} and letters <= {*figure(8).texts()}
    assert "S" not in svg.texts("lettered-step-text") and "B" not in svg.texts("lettered-step-text")
    assert place_of(svg, "N").distance(place_of(svg, "A′")) > 15


def test_plate_5_shows_the_triple_point_through_the_motion():
    """P starts 1.5 m below the Arve, and swings less than the tank."""
    result, svg = plate("passy-diosaz")
    flow = numerals(svg, "axes", 0)
    for width, flows in zip(("0.18", "0.28"), result.branch_flows.T, strict=True):
        drawn = flow(np.vstack(svg.paths("branch-lines", widths=(width,)))[:, 0])
        assert (drawn.min(), drawn.max()) == approx((flows.min(), flows.max()), abs=0.3)
    pressures = numerals(svg, "time-axes", 1)(np.vstack(svg.paths("triple-point"))[:, 1])
    assert result.extremes.min < pressures.min() < 976 - 1.5 < 976 < pressures.max() < result.extremes.max
    assert place_of(svg, "P").distance(lines_of(svg, "broken-line")) > 5


def test_plate_6_names_its_branches_points_and_numbers_its_whole_axis():
    _, svg = plate("v-tunnel")
    assert {"Mq′", "Mq″"} <= {*svg.texts("lettered-step-text")}
    assert {"−5", "−10"} <= {*svg.texts("axes-text")}


@pytest.mark.parametrize("name", HISTORICAL)
def test_each_column_of_data_has_a_title(name):
    rows = [each for each in plate(name)[1].writings("title-block-text") if each.ink.bounds[0] > 115]
    top = max(each.ink.centroid.y for each in rows)
    titles = "Tunnel|Manoeuvre|Tank|The article’s sheet|Results|Notes"
    assert all(re.match(titles, each.text) for each in rows if each.ink.centroid.y > top - 1)


@pytest.mark.parametrize("name", HISTORICAL)
def test_z_against_time_has_room_and_the_lettered_step_is_projected_onto_it(name):
    _, svg = plate(name)
    curve, line = lines_of(svg, "chronicle"), lines_of(svg, "broken-line")
    assert curve.bounds[2] - curve.bounds[0] > 59
    dots = [
        shapely.Polygon(path).centroid for path in svg.paths("projection", stroked=False) if len(path) > 8
    ]
    across = [path for path in svg.paths("projection", stroked=True) if path[0, 1] == path[1, 1]]
    assert len(dots) == 2 and max(map(curve.distance, dots)) < 0.01
    assert all(min(abs(dot.y - path[0, 1]) for path in across) < 0.01 for dot in dots)
    assert min(line.distance(shapely.Point(path[0])) for path in across) < 1


@pytest.mark.parametrize(("name", "has_a_neck"), [("v-tunnel", False), ("randens-throttled", True)])
def test_only_a_throttle_gives_the_section_a_neck(name, has_a_neck):
    result, svg = plate(name)
    walls, foot = lines_of(svg, "section", widths=("0.32",)), result.fair_copy.of().layout.foot
    low, high = (
        np.ptp(walls.intersection(shapely.LineString([(0, y), (420, y)])).bounds[::2])
        for y in (foot + 3, 150)
    )
    assert (low < 0.5 * high) == has_a_neck


@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(2)
def test_all_the_hairlines_lie_under_the_ink_and_stop_at_the_labels(name):
    svg = assert_legible(epure.draw(plate(name)[0], lines="all"))
    hairlines = shapely.STRtree([*map(shapely.LineString, svg.paths("construction"))])
    assert len(hairlines) > 500
    assert [each.text for each in svg.writings() if len(hairlines.query(each.ink, "intersects"))] == []
    assert [*svg.layers].index("construction") < [*svg.layers].index("axes")


def test_where_m_is_estimated_a_single_pass_is_lettered_and_the_double_ones_are_pencilled():
    result = epure.construct("v-tunnel", method="angle")
    svg = Svg(epure.draw(result, lines="all"))
    assert {"B", "B′"} & set(svg.texts("lettered-step-text")) == {"B"}
    trials = [step.first.end.point for step in result.fair_copy.of().line.steps[:2]]
    ends = shapely.MultiPoint(np.vstack(svg.paths("construction")))
    assert all(ends.distance(shapely.Point(B.x, B.y)) < 0.02 for B in trials)


@pytest.mark.parametrize(
    ("number", "present"),
    [
        (1, {"Diaphragm, R1", "Q1 + Q2 + Q3 = 0, each positive along its arrow"}),
        (3, {"R2", "R2′", "a1", "a1′", "Q2 < 0", "Q3 < 0"}),
        (9, {"Q2 (M)", "Ha (M)"}),
        (14, {"z0′", "z0″"}),
        (15, {"B", "B′"}),
        (17, {"B", "B′"}),
    ],
)
def test_a_figure_has_what_the_text_names(number, present):
    assert present <= {*figure(number).texts()}


def test_a_figure_says_what_is_ours():
    assert "our guess" in " ".join(figure(8).texts()) and "tracing" not in " ".join(figure(14).texts())


def test_r2_points_down_for_an_inflow_and_up_for_an_outflow():
    """In figure 3, A is left of αα′ and A′ right of it; curve (1) is further right still."""
    arrows = sorted(figure(3).paths("construction", widths=("0.42",)), key=lambda path: path[0, 0])
    at_a, at_a_prime, *on_the_curve = (path[-1, 1] - path[0, 1] for path in arrows)
    assert at_a < -5 and at_a_prime > 5 and [at_a, at_a_prime] == approx(on_the_curve, abs=0.01)
