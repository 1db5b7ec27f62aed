"""Studies. The reference figures and relations come from an independent rigid-column integration."""

import csv
import json
import math
import pickle
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace

import epure
from epure.case import estimates
from epure.design.conditions import trials_of
from epure.design.load_cases import load_cases
from epure.design.search import AIMS, extremes_of
from tests.plants import COMBINATIONS, LAYOUTS, TANKS, G, fitted_plant, plant, tunnel
from tests.written import pdf_pages

FILE = Path(__file__).parents[1] / "cases" / "parts" / "study.toml"
SURGE = 30 * math.sqrt(5000 / (G * 12 * 100))
ONE_CONDITION = {"losses": [1], "closing": 0, "opening": 0}


@pytest.fixture(scope="module")
def reference():
    return epure.study(FILE)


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
    margins = {each.name: each.margin for each in reference.verdict}
    area = math.pi * 4.4**2 / 4
    loss = 0.8 * (42 / area) ** 2 * (7800 / 75**2 / 1.1 ** (4 / 3) + 0.8 / (2 * G))
    thoma = 7800 * 42**2 / (2 * G * area * loss * (300 - loss))
    expected = {"freeboard": 1266.5 - 1263.744, "cover": 0.879, "stability": 25 * math.pi / thoma - 1.5}
    assert margins == pytest.approx(expected, abs=0.02)
    assert (reference.passed, reference.not_judged, reference.warnings) == (True, ["head"], [])
    assert len({case.trial.key for case in reference.cases}) == 16


@pytest.mark.parametrize(("throttle", "lowest"), [(0, -1.7356), (0.75, -0.9417)])
def test_the_worst_instant_to_reload(throttle, lowest):
    keys = plant(
        tunnel=tunnel(0.2 * SURGE), throttle={"head": throttle * SURGE, "at_flow": 30}, study=ONE_CONDITION
    )
    assert (epure.study(keys).envelope["min"] - 100) / SURGE == pytest.approx(lowest, abs=0.001)


def assert_no_instant_is_worse(keys, count):
    """Returns how many local worsts the solver's sweeps have, at most."""
    most = 0
    for trial in (trial for trial in trials_of(epure.build_case(keys)) if trial.second):
        cases, plant = load_cases(trial), trial.built.prolonged()
        start, period = plant.manoeuvre.times[-1], estimates.period(plant)
        instants = start + np.linspace(0, 1.6 * period, count)
        solved = [
            epure.solve(replace(plant, event=trial.event(t, t + trial.second[0] + 1.5 * period)))
            for t in instants
        ]
        for aim in extremes_of(solved[0]):
            swept = AIMS[aim] * np.array([extremes_of(each)[aim] for each in solved])
            swing = max((each.by_head() if aim == "head_max" else each).swing for each in solved)
            assert max(AIMS[aim] * case.extreme(aim) for case in cases) > swept.max() - 0.001 * swing, (
                aim,
                keys,
            )
            most = max(most, np.sum(np.diff(np.sign(np.diff(swept.round(4)))) < 0))
    return most


@pytest.mark.slow
def test_the_worse_of_two_local_worsts_is_found():
    keys = plant(
        tunnel=tunnel(1), throttle={"head": 60, "at_flow": 30}, riser={"area": 15}, study=ONE_CONDITION
    )
    assert assert_no_instant_is_worse(keys, 25) > 1


@pytest.mark.slow
@pytest.mark.parametrize(("number", "tank"), list(enumerate(TANKS)))
def test_no_instant_of_a_fine_sweep_is_worse_on_random_plants(number, tank):
    rng = random.Random(number)
    keys = fitted_plant(rng, LAYOUTS[number % 3], tank, COMBINATIONS[number] if tank in TANKS[:4] else ())
    period = estimates.period(epure.build_case(keys))
    keys["study"] = {
        "losses": [1],
        "closing": rng.uniform(0, 0.1) * period,
        "opening": rng.uniform(0, 0.3) * period,
    }
    assert_no_instant_is_worse(keys, 40)


def test_a_study_tells_its_progress():
    shares = []
    epure.study(plant(study=ONE_CONDITION), progress=shares.append)
    assert (len(shares), shares[-1], shares) == (4, 1, sorted(shares))


def test_a_tank_that_fails_says_by_how_much(command):
    changes = ["--set", "tank.top=1255", "--set", "tank.bottom=1200 m", "--set", "study.max_head=1260"]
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


@pytest.mark.slow
def test_a_riser_that_falls_below_the_floor_is_not_passed_over_in_silence():
    keys = plant(
        tank={"area": 100, "bottom": 70},
        throttle={"head": 60, "at_flow": 30},
        riser={"area": 10},
        study=ONE_CONDITION,
    )
    assert any("give riser.bottom" in warning for warning in epure.study(keys).warnings)


def test_defaults_are_told_and_a_case_of_ones_own_stays_text(command):
    own = '[{name = "=cmd()", flow = [[0, -40], [0, 60]]}]'
    done = command(
        "study", "passy", "--set", f"study.case={own}", "--set", "study.losses=[1]", "-o", "cases.csv"
    )
    assert all(f"study.{key} is not given" in done.stderr for key in ("levels", "flow", "closing", "opening"))
    *others, last = csv.DictReader(Path("cases.csv").read_text(encoding="utf-8").splitlines())
    assert last["name"] == "'=cmd()"
    assert float(last["level_min"]) < min(float(row["level_min"]) for row in others)


def test_a_lining_gives_the_range_of_losses_and_intakes_keep_their_distance():
    branches = [{"level": level, **tunnel(), "loss": {"lining": "concrete"}} for level in (100, 98)]
    case = epure.build_case(plant(reservoir=None, tunnel=None, branch=branches, study={"levels": [80, 100]}))
    (lining,), trials = case.plant.tunnels.linings, trials_of(case)
    assert [t.losses for t in trials[:2]] == pytest.approx(
        [(lining.k / k) ** 2 for k in (lining.k_high, lining.k_low)], abs=1e-3
    )
    assert [branch.level for branch in trials[0].built.plant.tunnels.branches] == [80, 78]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"study.levels": None}, "study.levels is missing"),
        ({"study.flow": None}, "study.flow is missing"),
        ({"study.losses": [80, 120]}, "study.losses are multiples"),
        ({"study.part_flow": 50}, "study.part_flow"),
        ({"study.cover": -1}, "study.cover cannot be negative"),
        ({"study.levels": [800, 1240]}, "reservoir at 800 m: turbine.tailwater"),
        ({"study.case": [{"name": "a"}]}, r"study.case\[1\].flow is missing"),
    ],
)
def test_a_bad_brief_is_refused_by_name(changes, words):
    with pytest.raises(epure.InputError, match=words):
        epure.study(epure.with_values(FILE, changes))


@pytest.mark.parametrize(
    ("lang", "order"),
    [
        (
            "en",
            [
                "meets every criterion",
                "1170.88",
                "length = 7800",
                "no standard",
                "Load cases",
                "every line",
                "The worst instant",
                "Check against the solver",
                "Lowest level. Case",
            ],
        ),
        ("fr", ["satisfait à tous les critères", "1170,88", "Cas de charge", "Cote minimale. Cas"]),
    ],
)
def test_the_note_has_its_parts_in_order(reference, lang, order):
    note = epure.draw_study(reference, lang=lang)
    pages = [page.extract_text(use_text_flow=True) for page in pdf_pages(note.render("pdf"))]
    text, at = " ".join(" ".join(pages).split()), 0
    for words in order:
        at = text.index(words, at)
    assert (note.warnings, len(pages)) == ([], 7)


@pytest.mark.parametrize(
    "name", ["air-cushion", "tailrace", pytest.param("../johnson-spill", marks=pytest.mark.slow)]
)
def test_other_plants_get_a_note(command, name):
    done = command(
        "study",
        str(FILE.parent / f"{name}.toml"),
        "--set",
        "study.losses=1",
        "-o",
        "note.pdf",
        "--paper",
        "A4",
    )
    assert (done.exit_code in (0, 1), "no room" in done.stderr, "solver's" in done.stderr) == (
        True,
        False,
        False,
    )
    assert len(pdf_pages(Path("note.pdf").read_bytes())) > 4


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
