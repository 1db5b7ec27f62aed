"""Pellis' plates, measured on the written file against his formula and his printed values."""

from functools import cache

import numpy as np
import pytest
import shapely

import epure
from tests.written import Svg, assert_legible

BETA = {1: 0.253, 2: 0.316, 3: 0.352, 4: 0.3725, 5: 0.388, 10: 0.425, 15: 0.441, 30: 0.457, 100: 0.471}
# In m³ per 24 h, from the end of the article.
UNITS = {"daily": 1, "onces": 6.48, "litres": 86.4}


@cache
def bare():
    return assert_legible(epure.draw_chart("pellis"))


def numerals(svg, layer):
    return [(float(each.text.replace("\xa0", "")), each.ink) for each in svg.writings(f"{layer}-text")]


def end_of_diagonal(svg, flow):
    """At the foot, where g = 0.05, or on the right, where d = 100."""
    left, bottom, right, top = svg.lines("diameters").union(svg.lines("losses")).bounds
    across = np.log(flow / 0.05**0.5 / 0.253) / np.log(0.471e5 / 0.253)
    upward = np.log((flow / 0.471e5) ** 2 / 0.05) / np.log(1000 / 0.05)
    return left + (right - left) * min(across, 1), bottom + (top - bottom) * max(upward, 0)


def cells(svg, layer):
    """A table's texts, row by row, by where they stand."""
    rows = {}
    top = svg.lines(layer).bounds[3]
    for each in sorted(svg.writings(f"{layer}-text"), key=lambda each: each.ink.centroid.x):
        rows.setdefault((top - each.ink.centroid.y) // 5, []).append(each.text)
    return [rows[n] for n in sorted(rows)]


def test_the_diagonals_are_numbered_in_the_margin_and_nothing_hides_the_ruling():
    svg = bare()
    ruled = svg.lines("diagonals").envelope
    assert [each.text for each in svg.writings() if each.ink.intersects(ruled)] == []
    ends = shapely.MultiPoint([point for path in svg.paths("diagonals") for point in path])
    flows = dict(numerals(svg, "daily"))
    assert set(flows) >= {digit * 10**power for digit in (1, 2, 5) for power in range(6)}
    for flow, ink in flows.items():
        end = shapely.Point(end_of_diagonal(svg, flow))
        assert end.distance(ends) < 0.02
        assert end.distance(ink) < 3


@pytest.mark.parametrize("unit", UNITS)
def test_the_parallel_scales_stand_square_to_the_ends_of_the_diagonals(unit):
    svg = bare()
    foot = svg.lines("diagonals").bounds[1]
    assert len(numerals(svg, unit)) > 50
    for value, ink in numerals(svg, unit):
        x, y = end_of_diagonal(svg, value * UNITS[unit])
        assert abs(ink.centroid.x - x if ink.centroid.y < foot else ink.centroid.y - y) < 0.4, value


@pytest.mark.parametrize(("diameter", "axis"), [(10, 0), (100, 1)])
def test_a_reading_runs_down_its_diagonal_and_across_the_scales(diameter, axis):
    svg = Svg(epure.draw_chart(epure.pellis(diameter=diameter, loss=10), paper="A4"))
    end = end_of_diagonal(svg, BETA[diameter] * (diameter**5 * 10) ** 0.5)
    (index,) = (path for path in svg.paths("reading") if len(path) == 3)
    assert index[0] == pytest.approx(end, abs=0.02)
    assert index[:, axis] == pytest.approx(end[axis], abs=0.02)
    assert shapely.Point(index[-1]).distance(svg.lines("litres")) < 0.02
    assert ("Pellis’ example: he finds 425" in svg.texts()) == (diameter == 10)


def test_beta_is_a_table_of_the_nine_printed_values():
    diameters, betas = cells(bare(), "beta")
    assert dict(zip(map(float, diameters[1:]), map(float, betas[1:]), strict=True)) == BETA


@pytest.mark.parametrize(("flow", "paper"), [(425, "A3"), (3, "A4"), (200_000, "A4")])
def test_the_curve_fills_its_axes_and_an_assumed_beta_has_its_dagger(flow, paper):
    svg = assert_legible(epure.draw_chart(epure.loss_curve(flow), paper=paper))
    _, _, right, top = svg.lines("grid").bounds
    assert svg.lines("curve").bounds[2:] == pytest.approx((right, top), abs=10)
    for d, beta, loss in cells(svg, "table")[1:]:
        assert ("†" in beta) == (float(d) not in BETA)
        if float(d) in BETA:
            assert float(loss) == pytest.approx((flow / BETA[float(d)]) ** 2 / float(d) ** 5, rel=0.005)


@pytest.mark.parametrize(
    ("lang", "words"), [("en", ("our example", "invented")), ("fr", ("notre", "inventé"))]
)
def test_our_profile_is_called_ours_and_a_users_is_not(lang, words):
    users = epure.piezometric_line([[0, 100], [1000, 98], [2000, 80]], diameter=10)
    for subject in ("pellis-profile", users):
        text = " ".join(assert_legible(epure.draw_chart(subject, lang=lang, paper="A4")).texts())
        assert [word in text for word in words] == [subject is not users] * 2


def test_the_reaches_are_drawn_over_the_summit_and_reckoned():
    """The falls are those that 425 m³ needs in 15 cm and then in 5 cm."""
    gentle, steep = ((425 / BETA[d]) ** 2 / d**5 for d in (15, 5))
    profile = [[0, 100], [1000, 90], [2000, 100 - 2 * gentle], [2100, 100 - 2 * gentle - steep / 10]]
    svg = assert_legible(epure.draw_chart(epure.piezometric_line(profile, diameter=8, flow=425)))
    pipe = svg.paths("pipe")[0]
    np.testing.assert_allclose(svg.paths("reaches"), [pipe[[0, 2]], pipe[[2, 3]]], atol=0.02)
    assert cells(svg, "table")[2:] == [
        ["Reach 1", "0", "2000", f"{2 * gentle:.2f}", f"{gentle:.2f}", "15.0", "0.441"],
        ["Reach 2", "2000", "2100", f"{steep / 10:.2f}", f"{steep:.0f}", "5.00", "0.388"],
    ]


def test_a_surveyed_hill_takes_few_reaches_and_a_pipe_so_built_has_no_high_point():
    xs = np.linspace(0, 5000, 401)
    ground = 500 - 40 * (xs / 5000) ** 2 + np.sin(xs / 200)
    line = epure.piezometric_line(np.column_stack([xs, ground]), diameter=20, level=503)
    assert len(line.reaches) == 4
    starts, bores = zip(*((reach.start, reach.diameter_cm) for reach in line.reaches), strict=True)
    at = np.union1d(xs, starts)
    built = np.column_stack([at, np.interp(at, xs, ground), np.take(bores, np.digitize(at, starts) - 1)])
    again = epure.piezometric_line(built, level=503)
    assert (again.flow_m3_per_day, again.high_points) == (pytest.approx(line.flow_m3_per_day, rel=1e-5), [])


def test_no_diameter_cures_a_summit_above_the_inlet():
    line = epure.piezometric_line([[0, 100], [500, 110], [2000, 80]], diameter=10)
    assert line.reaches == []
    assert "no diameter will cure" in " ".join(Svg(epure.draw_chart(line)).texts())
