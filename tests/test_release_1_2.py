"""A program written against release 1.2, using what its manual adds. It must never need a change."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx

import epure

# With no loss, the level swings by Q √(L / g f F).
SURGE = 12.77
SHORT = """
reservoir = { level = 500 }
tank = { area = 100, bottom = 470, top = 530 }
manoeuvre = { flow = [[0, 20], [8, 0]] }
run = { duration = 150, sheet = "article" }
note = { project = "A project", date = 2026-03-02, revision = "A", author = "Us", checked_by = "Them" }
penstock = { length = 200, diameter = 3, loss = 0, wave_speed = 1100 }

[tunnel]
length = 4000
area = 10
shape = "horseshoe"
loss = 0
wave_speed = 1200
profile = [[0, 470], [4000, 460]]
"""
NETWORK = """
reservoir = [{ name = "Lake", level = 500 }]
tank = [
  { name = "Shaft", diameter = 6, brook = 2 },
  { name = "Main", diameter = 11, throttle = { head = 6, at_flow = 30 } },
]
tunnel = [
  { from = "Lake", to = "Shaft", length = 3000, area = 12, perimeter = 13, loss = { strickler = 75 } },
  { from = "Shaft", to = "Main", length = 1500, diameter = 4, loss = { strickler = 75 } },
]
turbine = [{ from = "Main", manoeuvre = { flow = [[0, 30], [10, 0]] } }]
run = { duration = 200 }
"""
STUDIED = """
tunnel = { length = 4000, area = 10, loss = { head = 4, at_flow = 20 } }
tank = { area = 100, top = 525 }

[study]
levels = 500
losses = 1
flow = 20
pump_flow = 10
pump_reversals = false
closing = 10
opening = 30
skip = ["rejection then acceptance", "acceptance then rejection"]
combined = { freeboard = 0.5, cover = 1 }
min_head = 450
min_pressure = 0

[[study.case]]
name = "One unit, then the other"
flow = [[0, 20], [5, 10]]
then = [[0, 10], [5, 0]]
"""
MOTION = "level head riser_level spilled_volume"


def has(thing, names):
    missing = [n for n in names.split() if not (n in thing if isinstance(thing, dict) else hasattr(thing, n))]
    assert missing == []


@pytest.fixture
def run(command):
    for name, text in (("short", SHORT), ("network", NETWORK), ("studied", STUDIED)):
        Path(f"{name}.toml").write_text(text, encoding="utf-8")

    def ends(words):
        done = command(*words.split())
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout

    return ends


def test_sheets_and_lessons(run):
    line = epure.construct("short.toml", sheet="working", dt=10)
    assert line.extremes.max - 500 == approx(SURGE, abs=0.05)
    assert epure.draw(line, sheet="article").render("pdf")[:4] == b"%PDF"
    run("lesson short.toml --sheet working --dt 10")
    assert Path("short-lesson.html").stat().st_size < 2_000_000


def test_elastic_water(run):
    found = run("check short.toml --elastic --json")["elastic"]
    has(
        found,
        f"passed warnings warning_kinds status until vapour {MOTION} air_volume gaps tanks dt grid_error",
    )
    has(found["gaps"], "max min head_max head_min")
    has(found["turbines"][0], "key head")
    has(found["crowns"][0], "key pressure distance crown at")
    waves = epure.check("short.toml", elastic=True).elastic
    assert (waves.passed, waves.motion.extremes.max - 500) == (True, approx(SURGE, abs=0.1))
    assert waves.motion.turbine_heads["turbine"].max() > 500 + SURGE
    run("draw short.toml --view profile -o profile.svg")
    assert "<svg" in Path("profile.svg").read_text(encoding="utf-8")


def test_several_tanks(run):
    found = run("run network.toml --json")
    assert [tank["name"] for tank in found["tanks"]] == ["Shaft", "Main"]
    has(found, "warning_kinds")
    has(found["tanks"][0], f"{MOTION} turns period air_volume")
    has(run("check network.toml --json")["tanks"][0], "name swing gaps head_gaps spill_gap")
    checked = epure.check("network.toml")
    has(checked.tanks["Shaft"], "gaps head_gaps errors spill_gap")
    shaft = checked.construction.tanks["Shaft"]
    assert shaft.extremes.max == approx(checked.solver.tanks["Shaft"].extremes.max, abs=0.03)
    has(checked.construction.trace()["tanks"][0], "name scales vertices")
    run("draw network.toml --tank Shaft --set tank[2].throttle.head=8 -o shaft.svg")
    assert "Shaft" in Path("shaft.svg").read_text(encoding="utf-8")


def test_a_study_and_a_sizing(run):
    found = run("study studied.toml --json -o note.docx")
    has(found, "failures warning_kinds skipped tanks")
    has(found["cases"][0], "start_flow worst_for tanks")
    has(found["verdict"][0], "tank elastic elastic_margin allowance is_elastic")
    assert Path("note.docx").read_bytes()[:2] == b"PK"
    study = epure.study("studied.toml")
    has(study, "failures skipped")
    has(study.tanks["tank"], "envelope governing gaps")
    sizing = run("size studied.toml --vary tank.top=505..530 --json")
    has(sizing, "values safe ranges scanned volume")
    has(sizing["ranges"][0], "low high low_is_limit high_is_limit")
    assert (sizing["safe"], sizing["value"]) == ("above", approx(found["envelope"]["max"], abs=0.6))


def test_conduits(run):
    tunnel = run("strickler --length 1000 --diameter 4 --shape D --flow 20 --manning 0.02 --minor 1.5 --json")
    has(tunnel, "shape perimeter hydraulic_radius manning minor minor_loss")
    assert (tunnel["area"], tunnel["k"]) == approx((8 + 2 * math.pi, 50))
    prices = "--steel-price 3/kg --power-price 0.06/kWh --hours 5000"
    pipe = run(f"penstock --head 300 --flow 20 --length 900 {prices} --json")
    assert (pipe["steel_price"], pipe["power_price"]) == approx((3000, 0.06 * 5000 * 0.7355), rel=1e-3)
