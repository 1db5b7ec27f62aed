import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from epure.errors import InputError
from epure.geometry import (
    Curve,
    Instruments,
    Line,
    NoIntersectionError,
    Paper,
    Point,
    Scale,
    round_down,
    round_up,
)
from epure.geometry.scales import Graduation


def test_a_move_records_its_inputs_its_result_and_its_name():
    pen, A, B = Instruments(), Point(0, 0), Point(4, 2)
    M = pen.bisect(A, B, "M")
    (move,) = pen.moves
    assert (move.verb, move.inputs, move.result, move.name) == ("bisect", (A, B), M, "M")
    assert (M.x, M.y) == (2, 1)


def test_parallels_have_a_named_error():
    pen = Instruments()
    with pytest.raises(NoIntersectionError, match="parallel"):
        pen.intersect(pen.vertical(Point(0, 0)), pen.vertical(Point(1, 0)))


@pytest.mark.parametrize(("turn", "end"), [(0, (10, 13)), (90, (7, 10)), (180, (10, 7)), (-90, (13, 10))])
def test_dividers_carry_a_length_turned(turn, end):
    pen = Instruments()
    assert pen.carry(pen.segment(Point(1, 1), Point(1, 4)), Point(10, 10), turn=turn) == Point(*end)


def test_copying_the_angle_continues_a_regular_polygon():
    corners = [Point(math.cos(k), math.sin(k)) for k in (0, 0.4, 0.8, 1.2)]
    assert Instruments().copy_angle(*corners[:3]).distance(corners[3]) < 1e-12


@given(st.floats(-2, 2), st.floats(0.1, 3))
def test_a_curve_is_cut_where_shapely_cuts_it(height, fall):
    xs = np.linspace(-30, 30, 301)
    curve, line = Curve(xs, xs * np.abs(xs)), Line(Point(0, height), 1, -fall)
    expected = curve.shape.intersection(shapely.LineString([(p.x, p.y) for p in (line.at(-50), line.at(50))]))
    assert curve.crossing(line).distance(Point(expected.x, expected.y)) < 1e-9


def test_a_curve_is_prolonged_straight():
    assert Curve([0, 1, 2], [0, 1, 3]).crossing(Line(Point(4, 0), 0, 1)) == Point(4, 7)


@given(st.floats(1e-9, 1e9))
def test_round_numbers_bracket_a_value_closely(value):
    assert value / 2.5001 <= round_down(value) <= value * 1.0001
    assert value / 1.0001 <= round_up(value) <= value * 2.0001


def test_scales_read_back_what_they_place():
    scale, logarithmic = Scale(100.0, 976.0, 2.0), Graduation((1, 1000), (10, 100))
    assert (scale.to_mm(980.0), scale.read(120.0)) == (120, 980)
    assert (logarithmic.to_mm(10), logarithmic.read(70)) == pytest.approx((40, 100))


@pytest.mark.parametrize(
    "name, message",
    [
        ("65x50", "65x50cm"),
        ("210x297", "as 297x210"),
        ("2000x1500", "too large"),
        ("650x", "written 650x500"),
    ],
)
def test_a_paper_that_cannot_be_meant_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        Paper.named(name)
