"""A sheet for each tank, with the plan, all the levels, and the lengths that pass between them."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx

import epure
from epure.geometry import Point
from epure.method.construction import for_drawing
from tests.networks import FOLDER, REFERENCES, closure, in_a_row, link, network, random_tree, reference
from tests.written import Svg, assert_legible, pdf_pages


@cache
def drawn(name, paper="A3"):
    return for_drawing(reference(name), paper=paper)


@pytest.mark.parametrize(("paper", "lang"), [("A3", "en"), ("A4", "fr")])
@pytest.mark.parametrize("name", REFERENCES)
@pytest.mark.sample(2)
def test_each_sheet_is_legible_and_has_its_own_line_at_true_scale(name, paper, lang):
    line = drawn(name, paper)
    for tank, sheet in zip(line.tanks.values(), line.trace()["tanks"], strict=True):
        svg = assert_legible(epure.draw(line, tank=tank.name, lang=lang))
        size = np.ptp(np.vstack(svg.paths("broken-line", stroked=True)), axis=0)
        assert size == approx(
            [10 * np.ptp(getattr(tank, key)) / line.scales[key] for key in ("flow", "level")], abs=0.05
        )
        assert all(abs(sheet["scales"][key]["per_cm"]) == line.scales[key] for key in ("flow", "level"))
        assert set(line.tanks) <= set(svg.texts("plan-text"))
        assert sum(len(path) > 50 for path in svg.paths("all-levels")) == len(line.tanks)


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("in-series", {"δH": (1, 2), "δq2": (2, 1)}),
        ("fork", {"h3": (2, 1), "δq3": (2, 1), "Δq3": (1, 2)}),
        ("both-sides", {"δH": (2, 1), "δT1": (1, 2)}),
    ],
)
@pytest.mark.sample(1)
def test_a_carried_length_is_lettered_at_both_ends_and_is_as_long_on_both_sheets(name, lengths):
    sheets = {n: Svg(epure.draw(drawn(name), tank=str(n))) for n in (1, 2)}
    for length, (source, target) in lengths.items():
        assert f"{length} to sheet {target}" in sheets[source].texts()
        assert f"{length} from sheet {source}" in sheets[target].texts()
    arrows = [
        sorted(shapely.LineString(path).length for path in svg.paths("lettered-step", True, {"0.42"}))
        for svg in sheets.values()
    ]
    assert len(arrows[0]) == len(lengths)
    assert arrows[0] == approx(arrows[1], abs=0.01)


@pytest.mark.parametrize("seed", [2, 3, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 4, 6, 9))])
def test_every_point_of_a_random_tree_is_on_its_paper(seed):
    line = for_drawing(random_tree(seed) | {"run": {"duration": 300}})
    for layout, moves in zip(line.fair_copy.layouts, line.fair_copy.records, strict=True):
        points = [move.result for move in moves if isinstance(move.result, Point)]
        assert [point.name.text for point in points if not layout.paper.field.holds(point)] == []
    assert len(pdf_pages(epure.draw(line))) == len(line.tanks)


def test_a_file_that_holds_one_page_gets_a_neighbour_for_each_further_sheet(command):
    done = command("draw", FOLDER / "fork.toml", "--dt", 5, "-o", "fork.svg")
    assert (done.exit_code, sorted(path.name for path in Path().iterdir())) == (0, ["fork-2.svg", "fork.svg"])
    assert any("Sheet 2 of 2: Right" in text for text in Svg(Path("fork-2.svg").read_bytes()).texts())
    assert command("draw", FOLDER / "fork.toml", "--dt", 5, "--tank", "right", "-o", "one.svg").exit_code == 0
    assert Path("one.svg").read_bytes() == Path("fork-2.svg").read_bytes()
    assert "Left" in command("draw", FOLDER / "fork.toml", "--dt", 5, "--tank", "Middle").stderr


@pytest.mark.parametrize(
    "options",
    [
        {"blank": True},
        {"solver": True, "colour": True},
        {"units": "us"},
        {"lines": [3, 4]},
        {"sheet": "working"},
    ],
)
def test_the_options_of_a_plate_serve_every_sheet(options):
    plate = epure.draw(drawn("fork"), **options)
    assert (plate.page_count, plate.warnings) == (2, [])


def test_the_view_against_time_and_the_check_have_every_tank():
    line = epure.construct(reference("in-series"))
    texts = " ".join(assert_legible(epure.draw(line, view="time"), shapely.box(0, 0, 160, 297)).texts())
    assert all(words in texts for words in ("Level in Brook shaft", "631.1", "Level in Main tank", "628.5"))
    pages = pdf_pages(epure.draw_check(epure.check(drawn("fork"))))
    assert ["Left" in page.extract_text() for page in pages] == [True, True]


def test_a_name_stays_text():
    name = "<b>*A*_1 & {x}</b>"
    keys = network(
        [link("Lake", name), link(name, "B")], {name: 40, "B": 90}, [closure("B")], run={"duration": 200}
    )
    assert name in Svg(epure.draw(keys, tank="B")).texts("plan-text")


@pytest.mark.slow
def test_twelve_tanks_are_drawn():
    plate = epure.draw(in_a_row(12, run={"duration": 600}))
    assert (plate.page_count, plate.warnings) == (12, [])
