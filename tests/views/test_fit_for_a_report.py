"""Each kind of fault that would keep a plate out of a report, measured on the written file."""

import io
import re
from functools import cache

import numpy as np
import pytest
import shapely
from matplotlib.image import imread

import epure
from epure.case import HISTORICAL
from epure.drawing.page import Page
from epure.geometry import Paper, Point
from epure.method.construction import for_drawing
from epure.wording import markup
from tests.plants import USERS, plant
from tests.written import SVG, Svg, assert_legible

READ = ("0.16", "0.24", "0.32", "0.4")
INKED = ("axes", "parabolas", "curve-1", "line-2", "line-3", "curve-4", "curve-5", "moving-axis")


@cache
def drawing(name, paper="A3", sheet="working"):
    result = for_drawing(USERS.get(name, name), paper=paper, sheet=sheet)
    return result, assert_legible(epure.draw(result))


def lines_of(svg, *layers, widths=None):
    groups = [layer for layer in layers if layer in svg.layers]
    return shapely.MultiLineString(
        [path for layer in groups for path in svg.paths(layer, stroked=True, widths=widths)]
    )


def on_the_paper_and_on_ink(result, svg):
    trace, ink = result.trace(), lines_of(svg, *INKED)
    points = np.array([move["point"] for move in trace["moves"] if "point" in move])
    assert shapely.contains_xy(shapely.box(*result.fair_copy.of().layout.paper.field.bounds), *points.T).all()
    curves = {given["id"] for given in trace["prepared"] if re.match(r"\(|.*parabola", given["name"])}
    found = [
        move["point"]
        for move in trace["moves"]
        if move["verb"] == "intersect" and move["inputs"][1] in curves
    ]
    assert shapely.distance(shapely.points(found), ink).max() < 0.05


def the_plane_has_the_paper(result, svg):
    layout = result.fair_copy.of().layout
    line, field = lines_of(svg, "broken-line", "tank-line").bounds, layout.paper.field
    assert line[3] - line[1] > 0.4 * field.height
    if result.status == "ok" and result.branch_flows is None:
        assert line[2] - line[0] > 0.6 * layout.plane.width
    for well in result.case.site.tank.wells:
        if result.extremes.min - well.bottom < 0.1 * result.swing:
            floor = result.fair_copy.of().line.sheet.level.to_mm(well.bottom)
            assert any(np.allclose(path[:, 1], floor, atol=0.01) for path in svg.paths("time-axes"))


def curve_1_stands_apart(result, svg):
    if "curve-1" in svg.layers:
        assert (
            lines_of(svg, "curve-1").distance(
                lines_of(svg, "axes", "parabolas", "broken-line", "turbine-axis")
            )
            > 3
        )


def labels_spare_the_lines(result, svg):
    order = list(svg.layers)
    assert order.index("label-grounds") == order.index("grid") + 1
    read = lines_of(svg, "parabolas", "curve-1", "line-2", "line-3", "curve-4", "curve-5", widths=READ)
    assert [each.text for each in svg.writings() if each.ink.intersects(read)] == []


def a_fans_labels_are_by_their_own_lines(result, svg):
    well, leaders = result.fair_copy.of().line.sheet.wells[-1], lines_of(svg, "leaders")
    fan = [shapely.LineString(path) for path in svg.paths("line-3", widths=("0.24", "0.12"))]
    for label in svg.writings("line-3-text"):
        slope = well.line(float(label.text.split()[1]))
        own = min(
            fan, key=lambda line: abs(np.divide(*np.diff(line.coords, axis=0)[0][::-1]) - slope.dy / slope.dx)
        )
        assert min(fan, key=label.ink.distance) is own or label.ink.distance(leaders) < 1.2


def captions_keep_to_their_panels(result, svg):
    layout = result.fair_copy.of().layout
    panels = {
        "line-2": layout.heads,
        "line-3": layout.plane,
        "times": layout.plane,
        "turbine-axis": layout.plane,
    }
    for layer, box in (panels | {"extremes": layout.time_graph.grown(8)}).items():
        for each in svg.writings(f"{layer}-text"):
            assert box.left - 4.5 < each.ink.bounds[0] and each.ink.bounds[2] < box.right + 4.5, each.text


def time_can_be_followed(result, svg):
    assert all(text.endswith(" s") for text in svg.texts("times-text"))
    assert len(svg.paths("arrows")) >= 2
    assert "Ital" in svg.layers["times-text"].find(f"{SVG}text/{SVG}tspan").get("class")


def line_2_and_the_moving_axis_can_be_read(result, svg):
    if len(result.case.plant.tunnels) < 3:
        origins = [fan.origin for fan in result.fair_copy.of().line.sheet.tunnels.fans]
        beside = [
            w for w in svg.writings("line-2-text") for o in origins if 1 < abs(w.ink.centroid.y - o.y) < 4.5
        ]
        assert any(re.fullmatch(r"−?[\d.]+", each.text) for each in beside)
    assert svg.paths("moving-axis", widths=("0.5",))
    if "construction" in svg.layers:
        teeth = np.vstack(svg.paths("construction"))
        assert shapely.contains_xy(
            shapely.box(*result.fair_copy.of().layout.plane.grown(-1).bounds), *teeth.T
        ).all()


@pytest.mark.parametrize("paper", ["A3", "A4"])
@pytest.mark.parametrize("name", [*HISTORICAL, *USERS])
@pytest.mark.sample(9)
def test_a_plate(name, paper):
    for check in (
        on_the_paper_and_on_ink,
        the_plane_has_the_paper,
        curve_1_stands_apart,
        labels_spare_the_lines,
        a_fans_labels_are_by_their_own_lines,
        captions_keep_to_their_panels,
        time_can_be_followed,
        line_2_and_the_moving_axis_can_be_read,
    ):
        check(*drawing(name, paper))


def test_turns_that_would_merge_are_drawn_fine():
    svg = Svg(
        epure.draw(
            plant(tunnel=plant()["tunnel"] | {"loss": {"head": 0.03, "at_flow": 30}}, run={"duration": 6000})
        )
    )
    bold, fine = (lines_of(svg, "broken-line", widths=(width,)).length for width in ("0.55", "0.16"))
    assert fine > bold > 0


@pytest.mark.parametrize(
    ("name", "present", "absent"),
    [
        ("us", ["Ø 6.096 m", "Manning n = 0.013", "Ø 16.76 m", "Cd = 0.8", "from 99.109 to 0"], ["99.1089"]),
        ("reload", ["Strickler k = 68; minor losses 0.8", "Ø 1.9 m"], []),
        ("multi", ["as plotted", "Turbines (+) and pumps (−)"], ["rows", "eir"]),
        ("throttle", ["are our addition"], ["eir", "(5)"]),
        ("pump", ["Pumps:", "Darcy λ = 0.018"], ["Turbines", "−100 %"]),
    ],
)
def test_the_title_block_says_what_was_typed_and_no_more(name, present, absent):
    text = " ".join(drawing(name)[1].texts())
    assert [phrase for phrase in present if phrase not in text] + [
        phrase for phrase in absent if phrase in text
    ] == []


def test_a_long_manoeuvre_is_plotted():
    result, svg = drawing("multi")
    curve = max(svg.paths("manoeuvre"), key=len)
    times = (curve[:, 0] - curve[0, 0]) * result.scales["time"] / 10
    assert times[1:-1] == pytest.approx(result.case.site.offtake.manoeuvre.times, abs=0.1)


def test_a_blank_sheet_has_a_table_in_place_of_z_against_time():
    svg = assert_legible(epure.draw("passy", blank=True))
    assert ("time-axes" in svg.layers, svg.texts("table-text")[:3]) == (False, ["t", "Q1", "Z"])
    assert svg.texts("table-text")[3:9] == ["5", "10", "15", "20", "25", "30"]


def test_a_png_keeps_the_spaces_around_symbols():
    page = Page(Paper("slip", 60, 30))
    page.write("words", markup("at *D* is"), Point(15, 15), size=7)
    ink = (imread(io.BytesIO(epure.Plate([page], "").render("png")))[..., 0] < 0.7).any(axis=0)
    gaps = np.diff(np.flatnonzero(ink)) - 1
    assert sorted(gaps)[-2] >= 3, "a space is 0.6 mm, or 3.6 pixels"


@pytest.mark.parametrize(
    ("name", "scales"),
    [
        ("randens-differential", {"level": 2.5, "flow": 10, "volume": 4000, "time": 250}),
        ("v-tunnel", {"level": 2, "time": 40}),
        ("us", {"level": 1.25, "flow": 7, "volume": 600}),
    ],
)
def test_scales_that_fitted_in_release_1_0_still_fit(name, scales):
    result = for_drawing(USERS.get(name, name), scales=scales)
    line = Svg(epure.draw(result)).lines("broken-line")
    assert {key: result.scales[key] for key in scales} == scales
    assert line.bounds[3] - line.bounds[1] == pytest.approx(10 * result.swing / scales["level"], abs=0.01)


@pytest.mark.parametrize("scales", [{"flow": 1.2, "time": 20}, {"flow": 1.2}, {"flow": 1, "volume": 20}])
def test_scales_that_leave_the_others_no_room_are_drawn_or_refused(scales):
    """Two intakes keep the plane wide, though their total flow hardly changes."""
    case = epure.with_values("v-tunnel", {"manoeuvre.flow": [[0, 25], [10, 23]], "run.sheet": "working"})
    try:
        assert scales.items() <= epure.construct(case, scales=scales, paper="A4").scales.items()
    except epure.InputError as error:
        assert "room" in str(error)
