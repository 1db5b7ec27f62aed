"""Studies. The reference figures and relations come from an independent rigid-column integration."""

import csv
import json
import math
import pickle
from pathlib import Path

import pandas as pd
import pytest

import epure
from epure.design.conditions import Conditions
from epure.design.programme import operations_of
from tests.plants import G, plant, tunnel
from tests.written import pdf_pages

FILE = Path(__file__).parents[1] / "cases" / "parts" / "study.toml"
SURGE = 30 * math.sqrt(5000 / (G * 12 * 100))
ONE_CONDITION = {"losses": [1], "closing": 0, "opening": 0}
# For a plant with no tailwater.
UNGOVERNED = ONE_CONDITION | {"thoma": 0}


def only(case, *names):
    """With every other manoeuvre skipped."""
    case = epure.with_values(case, {})
    others = {operation.name for operation in operations_of(case)} - {*names}
    return epure.with_values(case, {"study.skip": sorted(others)})


@pytest.fixture(scope="module")
def reference():
    return epure.study(epure.with_values(FILE, {"study.min_head": 1160}))


def test_the_reference_envelope(reference):
    found = reference.to_dict()["envelope"]
    expected = {
        "max": (1263.744, "acceptance then rejection", 262, 1240),
        "min": (1170.879, "rejection then acceptance", 247, 1205),
        "head_max": (1267.697, "acceptance then rejection", 239, 1240),
    }
    for aim, (level, name, instant, reservoir) in expected.items():
        case = found[f"{aim}_case"]
        assert found[aim] == pytest.approx(level, abs=0.001 * 50)
        assert (case["name"], case["reservoir"], case["losses"]) == (name, reservoir, 0.8)
        assert case["instant"] == pytest.approx(instant, abs=3)
        assert reference.gaps[aim].solver == pytest.approx(level, abs=0.01)


def test_the_verdict_has_margins_and_says_what_it_left_out(reference):
    margins = {each.name: each.rigid.margin for each in reference.verdict if each.name != "min_head"}
    area = math.pi * 4.4**2 / 4
    loss = 0.8 * (42 / area) ** 2 * (7800 / 75**2 / 1.1 ** (4 / 3) + 0.8 / (2 * G))
    thoma = 7800 * 42**2 / (2 * G * area * loss * (300 - loss))
    expected = {"freeboard": 1266.5 - 1263.744, "cover": 0.879, "stability": 25 * math.pi / thoma - 1.5}
    assert margins == pytest.approx(expected, abs=0.02)
    assert (reference.passed, reference.not_judged, reference.warnings) == (True, ["head"], [])
    assert len({(case.name, case.reservoir, case.losses) for case in reference.cases}) == 4 * 4 + 1


@pytest.mark.parametrize(("throttle", "lowest"), [(0, -1.7356), (0.75, -0.9417)])
def test_the_worst_instant_to_reload(throttle, lowest):
    keys = plant(
        tunnel=tunnel(0.2 * SURGE), throttle={"head": throttle * SURGE, "at_flow": 30}, study=ONE_CONDITION
    )
    cases = epure.study(only(keys, "rejection then acceptance")).cases
    least = min(case.construction.extremes.min for case in cases if case.start_flow == 30)
    assert (least - 100) / SURGE == pytest.approx(lowest, abs=0.001)


def test_a_study_tells_its_progress():
    shares = []
    epure.study(plant(study=ONE_CONDITION), progress=shares.append)
    assert (len(shares) > 4, shares[-1], shares) == (True, 1, sorted(shares))


def test_a_tank_that_fails_says_by_how_much(command):
    changes = ["--set", "tank.top=1255", "--set", "tank.bottom=1200 m", "--set", "study.max_head=1260"]
    changes += ["--set", "study.min_head=-1000", "--set", "study.losses=0.8"]
    done = command("study", str(FILE), *changes, "--json", "--csv", "cases.csv")
    margins = {
        each["name"]: each["margin"] for each in json.loads(done.stdout)["verdict"] if not each["passed"]
    }
    assert done.exit_code == 1
    assert margins == pytest.approx({"freeboard": -10.244, "cover": -31.121, "head": -7.697}, abs=0.05)
    assert pd.read_csv("cases.csv").level_max.max() == pytest.approx(1263.744, abs=0.05)


@pytest.mark.parametrize("work_out", [epure.construct, epure.solve])
def test_but_a_single_run_cannot_start_outside_it(work_out):
    with pytest.raises(epure.InputError, match=r"starting level.* above tank.top"):
        work_out(epure.with_values(FILE, {"tank.top": 1200}))


def test_defaults_are_told_and_a_case_of_ones_own_stays_text(command):
    own = '[{name = "=cmd()", flow = [[0, -40], [0, 60]]}]'
    done = command(
        "study", "passy", "--set", f"study.case={own}", "--set", "study.losses=[1]", "-o", "cases.csv"
    )
    assert all(f"study.{key} is not given" in done.stderr for key in ("levels", "flow", "closing", "opening"))
    *others, last = csv.DictReader(Path("cases.csv").read_text(encoding="utf-8").splitlines())
    assert last["name"] == "'=cmd()"
    assert float(last["level_min"]) < min(float(row["level_min"]) for row in others)


def test_a_lining_takes_the_usual_range_of_losses_and_intakes_keep_their_distance():
    branches = [{"level": level, **tunnel(), "loss": {"lining": "concrete"}} for level in (100, 98)]
    case = epure.build_case(plant(reservoir=None, tunnel=None, branch=branches, study={"levels": [80, 100]}))
    conditions = Conditions(case)
    assert conditions.losses == (0.8, 1.2)
    assert [each.level for each in conditions.applied(case.plant, (80, 1)).reservoirs] == [80, 78]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"study.levels": None}, "study.levels is missing"),
        ({"study.flow": None}, "study.flow is missing"),
        ({"study.losses": [80, 120]}, "study.losses are multiples"),
        ({"study.part_flow": 50}, "study.part_flow"),
        ({"study.cover": -1}, "study.cover cannot be negative"),
        ({"study.levels": [800, 1240]}, "reservoir 800 m: turbine.tailwater"),
        ({"study.case": [{"name": "a"}]}, r"study.case\[1\].flow is missing"),
        ({"study.skip": ["rejecton"]}, "no case 'rejecton'.*rejection"),
        ({"study.skip": [1]}, "study.skip must be a list of texts"),
        ({"study.pump_flow": -5}, "study.pump_flow must be"),
        ({"study.pump_reversals": "yes"}, "true or false"),
        ({"study.combined": {"freebord": 1}}, "freeboard"),
        ({"study.case": [{"flow": [[0, 9], [5, 0]], "then": {"opening": [[0, 0], [5, 1]]}}]}, "set alike"),
    ],
)
def test_a_bad_brief_is_refused_by_name(changes, words):
    with pytest.raises(epure.InputError, match=words):
        epure.study(epure.with_values(FILE, changes))


def test_but_a_run_is_only_warned_of_it():
    line = epure.construct(plant(study={"levels": [90, 100], "cover": -1, "unheard_of": 2}))
    assert [each.kind for each in line.warnings] == ["study_unread"]


@pytest.mark.parametrize(
    ("lang", "order"),
    [
        (
            "en",
            [
                "meets every criterion",
                "1170.88",
                "Length 7800 m",
                "no standard",
                "Load cases",
                "every line",
                "The worst instant",
                "Check by the graphical method",
                "Annex",
                "Lowest level. Case",
            ],
        ),
        ("fr", ["satisfait à tous les critères", "1170,88", "Cas de charge", "Cote minimale. Cas"]),
    ],
)
@pytest.mark.sample(1)
def test_the_note_has_its_parts_in_order(reference, lang, order):
    note = epure.draw_study(reference, lang=lang)
    pages = [page.extract_text(use_text_flow=True) for page in pdf_pages(note.render("pdf"))]
    text, at = " ".join(" ".join(pages).split()), 0
    for words in order:
        at = text.index(words, at)
    assert note.warnings == []


@pytest.mark.parametrize(
    ("name", "floor", "status", "words"),
    [
        ("air-cushion", 0, 0, "Volume d’air maximal"),
        ("tailrace", 119, 1, "rivière à"),
        pytest.param("../johnson-spill", 0, 0, "puits", marks=pytest.mark.slow),
    ],
)
def test_other_plants_get_a_note(command, name, floor, status, words):
    """A floor that is far below passes, and one that is just under the river does not."""
    changes = ["--set", "study.losses=1", "--set", f"tank.bottom={floor}", "--set", "study.thoma=0"]
    done = command(
        "study", FILE.parent / f"{name}.toml", *changes, "-o", "note.pdf", "--paper", "A4", "--lang", "fr"
    )
    assert (done.exit_code, "no room" in done.stderr, "solver's" in done.stderr) == (status, False, False)
    text = " ".join(
        " ".join(page.extract_text() for page in pdf_pages(Path("note.pdf").read_bytes())).split()
    )
    assert (words in text, "la fermeture est instantanée" in text, "is not given" in text) == (
        True,
        True,
        False,
    )


def test_results_pickle_show_as_a_table_and_go_into_pandas(reference):
    line = epure.construct(FILE.with_name("gate.toml"), dt=10)
    verdict = epure.check(line)
    for result, column in (
        (reference, "level_min"),
        (line, "turbine_flow"),
        (verdict, "percent"),
        (verdict.solver, "head"),
    ):
        again = pickle.loads(pickle.dumps(result))
        assert list(pd.DataFrame(again.table())[column]) == list(result.table()[column])
        assert again._repr_html_().startswith("<table>")
