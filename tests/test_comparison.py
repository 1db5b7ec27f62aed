"""With no friction, a sudden closure swings by Q √(L / g f F) each way, so every figure has a closed form."""

import csv
import io
import json
import math
import re
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import epure
from epure.drawing.marks import Stroke
from tests.plants import JOHNSON, G, plant, tunnel
from tests.written import pdf_pages

CASE = plant(tunnel=tunnel(0), tank={"area": 100, "bottom": 70, "top": 125})
FILE = """
reservoir = { level = 100 }
tunnel = { length = 5000, area = 12, loss = 0 }
tank = { area = 100, bottom = 70, top = 125 }
manoeuvre = { flow = [[0, 30], [0, 0]] }
"""


def surge(area, flow=30):
    return flow * math.sqrt(5000 / (G * 12 * area))


@pytest.fixture
def compare(command):
    Path("plain.toml").write_text(FILE)
    Path("wide.toml").write_text(FILE.replace("area = 100", "area = 400"))
    return lambda words, *more: command("compare", *words.split(), *more)


def test_extremes_volumes_and_periods():
    frame = pd.DataFrame(epure.compare(CASE, vary={"tank.area": np.array([100, 400])}).table())
    surges = np.array([surge(100), surge(400)])
    assert [*frame["name"]] == ["tank.area = 100", "tank.area = 400"]
    assert [*frame.level_max] == approx(100 + surges, abs=0.03)
    assert [*frame.submergence] == approx(30 - surges, abs=0.03)
    assert [*frame.swept_volume] == approx(2 * surges * [100, 400], rel=2e-3)
    assert [*frame.built_volume] == approx([5500, 22000])
    assert frame.period[1] == approx(2 * frame.period[0], rel=2e-3)


def test_a_tank_that_overtops_shows_by_how_much_and_its_trough_too():
    found = epure.compare(CASE, vary="tank.area=36,100")
    table = found.table()
    assert (table["status"], found.passed) == (["overtopped", "ok"], False)
    assert (table["freeboard"][0], table["level_min"][0]) == approx(
        (25 - surge(36), 100 - surge(36)), abs=0.05
    )
    assert [each.split(":")[0] for each in found.warnings] == ["tank.area = 36"]


def test_swings_that_grow_are_followed_past_the_floor_that_they_reach():
    table = epure.compare(JOHNSON.parent / "runs" / "swings-grow.toml", CASE).table()
    assert (table["status"][0], table["submergence"][0] < 0) == ("drained", True)


@pytest.mark.parametrize("top", [125, 119.7])
def test_steps_that_are_too_long_do_not_spoil_the_table(top):
    """With the lower top, the long steps overtop a tank that holds."""
    case = CASE | {"tank": {"area": 100, "top": top}, "run": {"steps": [[0, 55]]}}
    found = epure.compare(case, CASE)
    table = found.table()
    assert (table["status"][0], table["freeboard"][0]) == ("ok", approx(top - 100 - surge(100), abs=0.03))
    assert {each.kind for each in found.warnings} == {"step_too_long"} and not found.prolonged


def test_a_riser_is_held_to_the_tanks_top_as_in_a_study():
    case = CASE | {"riser": {"area": 10}, "throttle": {"head": 10, "at_flow": 30}}
    table = epure.compare(case, vary="throttle.head=10,60").table()
    assert table["riser_freeboard"] == approx([125 - each for each in table["riser_level_max"]])
    assert table["riser_freeboard"][1] < 0 < table["freeboard"][1]


def test_stability_by_thomas_formula():
    table = epure.compare(plant(turbine={"tailwater": 0}), vary="tunnel.loss.head=4,8").table()
    assert table["thoma_area"] == approx([5000 * 900 / (2 * G * 12 * h * (100 - h)) for h in (4, 8)])


def test_the_json_is_that_of_each_run(compare, command):
    designs = json.loads(compare("plain.toml wide.toml --json").stdout)["designs"]
    run = json.loads(command("run", "wide.toml", "--json").stdout)
    del run["points"]
    assert (designs[0]["name"], designs[1]) == ("plain", {"name": "wide", **run})


def test_studies_give_their_envelopes_and_the_lesser_of_two_margins():
    """With no friction, reloading at the greatest reverse flow doubles the surge twice over."""
    terms = {"flow": 30, "losses": 1, "thoma": 0, "cover": 50, "combined": {"cover": 1}}
    case = CASE | {
        "manoeuvre": None,
        "tank": {"area": 400, "bottom": 40, "top": 160},
        "study": terms | {"closing": 2, "opening": 2},
    }
    found = epure.compare(case, vary={"study.flow": [20, 40]}, study=True)
    table = found.table()
    assert table["outcome"] == ["passed", "failed"]
    assert table["level_min"] == approx([100 - 2 * surge(400, flow) for flow in (20, 40)], abs=0.1)
    assert table["cover_margin"] == approx([10 - surge(400, flow) for flow in (20, 40)], abs=0.2)
    assert (
        found.to_dict()["designs"][1]
        == {"name": "study.flow = 40"} | epure.study(epure.with_values(case, {"study.flow": 40})).to_dict()
    )
    assert "FAILED" in epure.draw_comparison(found).render("svg").decode()


@pytest.mark.parametrize(
    "vary, names",
    [
        (["tank.diameter=11,5 m;13 m"], ["tank.diameter = 11,5 m", "tank.diameter = 13 m"]),
        (["manoeuvre.flow=[[0,30],[9,0]], [[0,20],[9,0]]"], ["[[0,30],[9,0]]", "[[0,20],[9,0]]"]),
        (
            ["tank.area=100,200", "tunnel.area=12,13"],
            ["100, tunnel.area = 12", "13", "200, tunnel.area = 12", "13"],
        ),
    ],
)
def test_values_as_they_are_typed(vary, names):
    found = epure.compare(CASE, vary=vary).designs
    assert all(name.endswith(end) for name, end in zip(found, names, strict=True))


@pytest.mark.parametrize(
    "words, message",
    [
        ("plain.toml", "give several cases, or one with --vary"),
        ("plain.toml --vary tank.area", "write a key and its values"),
        ("plain.toml --vary tank.area=80..120", "write a key and its values"),
        ("plain.toml --vary tank.diameter=30,35,40ft", "give each value its own unit"),
        ("plain.toml --vary study.closing=5,10", "add --study"),
        (
            "plain.toml --study --set study.flow=30 --set turbine.tailwater=0 --vary turbine.flow=30,40",
            "vary study.flow",
        ),
        ("plain.toml --vary tank.area=80,,90", "write a key and its values"),
        ("plain.toml --vary tank.area=80,5,90,5", "decimal commas"),
        ("plain.toml --vary tank.area=80,-90", "tank.area = -90: plain.toml"),
        ("plain.toml --vary tank.area=80,90 --vary tank.area=100", "varied twice"),
        ("plain.toml --vary tank.area=80,90 --set tank.area=100", "both set and varied"),
        ("plain.toml --vary tank.area=91,92,93,94,95,96,97,98,99 -o a.pdf", "8 designs apart"),
        ("plain.toml wide.toml --csv wide.toml", "input"),
    ],
)
def test_what_cannot_be_meant_is_refused(compare, words, message):
    done = compare(words)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr
    assert sorted(each.name for each in Path().iterdir()) == ["plain.toml", "wide.toml"]


def test_unequal_terms_and_warnings_stand_on_the_sheet():
    """The tank has under half of Thoma's area."""
    case = plant(tank={"area": 20, "top": 250}, turbine={"tailwater": 30}, study={"flow": 30, "losses": 1})
    found = epure.compare(case, vary="study.thoma=0,1.5", study=True)
    text = " ".join(" ".join(page.extract_text() for page in pdf_pages(epure.draw_comparison(found))).split())
    assert "whose limit is 0.00 1.50" in text and "small swings grow" in text


def test_a_study_that_fails_gives_status_1_and_its_reason(compare):
    done = compare("plain.toml wide.toml --study --set study.thoma=0")
    assert (done.exit_code, "plain: freeboard fails by" in done.stdout, "wide: free" in done.stdout) == (
        1,
        True,
        False,
    )


def test_files_of_one_name_stay_apart(compare):
    Path("old").mkdir()
    Path("wide.toml").rename("old/plain.toml")
    rows = list(csv.DictReader(io.StringIO(compare("plain.toml old/plain.toml plain.toml --csv -").stdout)))
    assert [row["name"] for row in rows] == ["plain.toml 1", "old/plain.toml", "plain.toml 3"]


def test_the_terminal_in_feet_and_its_exit_status(compare):
    done = compare("plain.toml wide.toml --units us")
    figures = re.search(r"Highest level \(ft\) +(\S+) +(\S+)", done.stdout).groups()
    assert [*map(float, figures)] == approx([(100 + surge(F)) / 0.3048 for F in (100, 400)], abs=0.1)
    assert (done.exit_code, "head" in done.stdout) == (0, False)
    assert compare("plain.toml --vary tank.area=36,100").exit_code == 1


def test_the_lines_have_common_scales_and_differ_in_black_and_white():
    plate = epure.draw_comparison(
        epure.compare(CASE, vary={"tank.area": [100, 200, 400, 800, 900, 950, 1000, 1600]})
    )
    strokes = [mark for mark in plate.pages[0].layers["lines"] if isinstance(mark, Stroke)]
    for graph in (strokes[:8], strokes[8:]):
        heights = [np.ptp(np.vstack(each.paths)[:, 1]) for each in graph]
        assert heights[0] / heights[-1] == approx(4, rel=0.01)
        assert (len({(each.width, each.dashes) for each in graph}), {each.ink for each in graph}) == (
            8,
            {"#000000"},
        )
    assert not plate.warnings


def test_a_lone_tank_goes_with_the_main_one_of_several():
    network = epure.load_case(JOHNSON.parent / "networks" / "fork.toml")
    found = epure.compare([CASE, network])
    main, other = sorted(network.plant.tank_named, key=lambda name: name != network.plant.main_tank.name)
    assert None not in found.table()[f"level_max of {main}"]
    assert found.table()[f"level_max of {other}"][0] is None
    assert epure.draw_comparison(found, lang="fr").page_count > 1


def test_a_users_words_stay_text():
    odd = "=<b>*B*</b> {x}"
    found = epure.compare(CASE | {"title": odd}, CASE)
    assert (
        "<b>" not in found._repr_html_() and "<b>" not in epure.draw_comparison(found).render("svg").decode()
    )
    assert list(found.designs) == [odd, "design"]


def test_word_has_the_table_as_a_table(compare):
    assert compare("plain.toml wide.toml -o both.docx -o both.csv").exit_code == 0
    (table,) = docx.Document("both.docx").tables
    name, *cells = (cell.text for cell in table.rows[2].cells)
    assert (name, [*map(float, cells)]) == (
        "Highest level (m)",
        approx([100 + surge(100), 100 + surge(400)], abs=0.03),
    )
    assert Path("both.csv").read_text().startswith("name,status,level_max")
