"""A program written against release 1.1, using all that its manual adds. It must never need a change."""

import csv
import json
import math
import pickle
import tomllib
from pathlib import Path

import numpy as np
import odfdo
import openpyxl
import pandas as pd
import pint
import pytest
from pytest import approx

import epure

PLAIN = """
reservoir = { level = 500 }
tunnel = { length = 4000, area = 10, loss = 0 }
tank = { area = 100 }
manoeuvre = { flow = [[0, 20], [0, 0]] }
"""
# With no loss, the level swings by Q √(L / g f F), with a period of 2π √(L F / g f).
SURGE, PERIOD = 12.77, 401.2
# L Q² / (2 g f h (H₀ − h)), for a loss of 4 m under a gross head of 200 m.
LOSS, THOMA = "tunnel.loss = { head = 4, at_flow = 20 }", 10.40
STUDIED = """
tunnel = { length = 4000, area = 10, loss = { head = 4, at_flow = 20 } }
tank = { area = 100, bottom = 440, top = 550 }
turbine = { tailwater = 300 }

[study]
levels = [490, 500]
losses = [0.9, 1.1]
flow = 20
part_flow = 5
closing = 10
opening = 30
freeboard = 1.5
cover = 2
thoma = 1.2
max_head = 560

[[study.case]]
name = "Half a rejection"
flow = [[0, 20], [5, 10]]
"""
# One level and one loss, to be quick.
BRIEF = {"study.levels": 500, "study.losses": 1, "study.case": None}
GATE = "turbine = { tailwater = 300, flow = 20, head = 200 }"
RISER = "riser.diameter = 4\nthrottle = { area = 1, loss_coefficient = 2 }"
# Release 1.1 chooses these on A3. It also chooses a flow of 4 for randens-overflow, but refuses it if asked.
SCALES = {
    "passy": {"flow": 2.5, "level": 1, "volume": 50, "time": 200},
    "randens-throttled": {"flow": 1.5, "level": 0.75, "volume": 200, "time": 250},
    "randens-overflow": {"level": 1, "volume": 500, "time": 1000},
    "randens-differential": {"flow": 7.5, "level": 3, "volume": 400, "time": 250},
    "passy-diosaz": {"flow": 2.5, "level": 1, "volume": 50, "time": 200},
    "v-tunnel": {"flow": 2, "level": 2, "volume": 50, "time": 100},
}
EXTREMES = "max max_at min min_at"
MOTION = "status warnings level head riser_level spilled_volume turns period"
GAP = "metres percent mm at seconds"
STABILITY = "thoma_area ratio flow"
SHORTFALL = "well limit metres level at"
RECORD = "quantity time_shift datum_shift fitted rms rms_percent warnings gaps"
STUDY = "passed warnings cases envelope verdict not_judged stability gaps"
LOAD_CASE = "name reservoir losses instant"
CRITERION = "name well aim value limit margin passed case"
SIZING = "key value passed obstacles study"


def has(thing, names):
    missing = [n for n in names.split() if not (n in thing if isinstance(thing, dict) else hasattr(thing, n))]
    assert missing == []


def plant(changes=""):
    """The plain plant, with these keys of a case file. A manoeuvre or a tank replaces the plain one."""
    keys, more = tomllib.loads(PLAIN), tomllib.loads(changes)
    return keys | more | {"tunnel": keys["tunnel"] | more.get("tunnel", {})}


def travels(result):
    assert type(pickle.loads(pickle.dumps(result))) is type(result)
    assert "<table" in result._repr_html_() and not pd.DataFrame(result.table()).empty


def are_pdfs(*names):
    assert {Path(name).read_bytes()[:4] for name in names} == {b"%PDF"}


def header(text):
    return next(csv.reader(text.splitlines()))


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Trip")
    for row in rows:
        sheet.append(row)
    book.save(path)


@pytest.fixture
def run(command):
    Path("plain.toml").write_text(PLAIN, encoding="utf-8")
    Path("studied.toml").write_text(STUDIED, encoding="utf-8")

    def ends(words, *more, status=0):
        done = command(*words.split(), *more)
        assert done.exit_code == status, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout

    return ends


def test_the_library(run):
    case = epure.load_case("plain.toml", values={"tank.top": 505, "title": "Mine"})
    low = epure.construct(case, dt=10)
    assert (case.title, low.status, low.stability, low.fine) == ("Mine", "overtopped", None, None)
    has(low.shortfalls[0], SHORTFALL)
    case = epure.with_values(case, {"tank.top": None, "tank.diameter": math.sqrt(400 / math.pi)})
    assert isinstance(case, epure.Case)
    line = epure.construct(pickle.loads(pickle.dumps(case)), dt="hand", pencil=0.05, seed=1)
    assert line.shortfalls == [] and isinstance(line.fine, epure.Motion)
    for motion in (line, line.fine, epure.solve(case)):
        assert all(isinstance(array, np.ndarray) for array in (motion.head, motion.turbine_flow))
        assert motion.head.shape == motion.turbine_flow.shape == motion.t.shape
        has(motion.head_extremes, EXTREMES)
        assert (motion.head_extremes.max - 500, motion.period) == approx((SURGE, PERIOD), rel=0.1)
        has(motion.table(), "t flow level head turbine_flow")
        travels(motion)
    check = epure.check(epure.construct(case, dt=10))
    has(check.head_gaps["max"], GAP)
    travels(check)
    assert b"ENTITIES" in epure.draw(line, view="time", units="us").render("dxf")
    assert isinstance(epure.draw_check(check, units="us"), epure.Plate)


@pytest.mark.parametrize("name", SCALES)
def test_scales_that_fitted_are_still_taken(name):
    scales = epure.construct(name, paper="A3", scales=SCALES[name]).scales
    assert {axis: scales[axis] for axis in SCALES[name]} == approx(SCALES[name])


@pytest.mark.parametrize(
    ("keys", "surge"),
    [
        ("tank = { areas = [[470, 100], [530, 100]], top = 540 }", SURGE),
        ("tank = { area = 50, slope = 30 }", SURGE),
        ("[[manoeuvre.unit]]\nflow = [[0, 12], [0, 0]]\n[[manoeuvre.unit]]\nflow = [[0, 8], [0, 0]]", SURGE),
        ("manoeuvre = { flow = [[0, '50 %'], [0, '0 pu']], full_flow = 40 }", SURGE),
        (f"{GATE}\nmanoeuvre.opening = [[0, '100 %'], [0, 0]]", SURGE),
        (f"{GATE}\nmanoeuvre.unit = [{{ opening = [[0, 0.5], [0, 0]] }}]", SURGE / 2),
        # P = 1000 g η Q H
        (
            "turbine = { tailwater = 300, efficiency = 0.8 }\nmanoeuvre.power = [[0, '31.4 MW'], [0, 0]]",
            SURGE,
        ),
        ("turbine.tailwater = 300\nmanoeuvre.unit = [{ power = [[0, 35.3e6], [0, 0]] }]", SURGE),
        # The air is 1 + n p₀ F / V₀ = 4 times as stiff as the water alone.
        ("air = { level = 210, volume = 12000, exponent = 1.2, atmosphere = 10 }", SURGE * 2),
        ("reservoir.level = '500 masl'\ntunnel.length = '4+000'\ntank.area = '0,01 ha'", SURGE),
    ],
)
def test_the_keys_that_have_a_closed_form(keys, surge):
    assert epure.construct(plant(keys), dt=4).head_extremes.max - 500 == approx(surge, rel=0.05)


def test_the_other_keys():
    def line(keys):
        return epure.construct(plant(keys), dt=5)

    # A fully rough pipe has 1/√λ = −2 log(ε / 3.7 D), and a laminar one λ = 64 / Re.
    assert 500 - line("tunnel.loss = { roughness = '2 mm' }").level[0] == approx(3.92, rel=0.05)
    for keys in (
        "viscosity = 0.01\ntunnel.loss.roughness = 0",
        "tunnel.loss = { roughness = 0, viscosity = 0.01 }",
    ):
        assert 500 - line(keys).level[0] == approx(20.5, rel=0.05)
    # K v² / 2g, just after the jump.
    both = "inflow = { area = 2, loss_coefficient = 2 }, outflow = { diameter = 2, loss_coefficient = 1 }"
    assert line(f"throttle = {{ {both} }}").head[0] - 500 == approx(10.19, rel=0.02)
    spilled = line("weir = { crest = 505, coefficient = 18.6 }").spilled_volume
    weir = line("weir = { crest = 505, length = 10, discharge_coefficient = 0.42 }")
    assert weir.spilled_volume == approx(spilled, rel=0.01) and spilled > 0
    for rim in ("", "riser.length = 10"):
        assert line(f"{RISER}\nriser.crest = 508\nriser.discharge_coefficient = 0.42\n{rim}").status == "ok"
    tailrace = line(f"{LOSS}\ntank = {{ area = 100, side = 'downstream' }}\nturbine.headwater = 700")
    assert (tailrace.flow[0], tailrace.level[0]) == approx((20, 504)) and tailrace.level[1] < 504
    has(tailrace.stability, STABILITY)
    penstock = line(f"{LOSS}\nturbine = {{ tailwater = 300, loss = {{ head = 10, at_flow = 20 }} }}")
    assert penstock.stability.thoma_area == approx(THOMA * 196 / 166, rel=0.01), "H₀ − h − 3p"
    assert line("air = { level = 480, volume = 3000 }").level[0] == approx(480)


def test_the_tables(tmp_path):
    rows = [["Time (min)", "Unit 1", "Unit 2"], [0, 5, 20], [0.5, 5, 0]]
    workbook(tmp_path / "log.xlsx", rows)
    book, sheet = odfdo.Document("spreadsheet"), odfdo.Table("Trip")
    sheet.set_values(rows)
    book.body.clear()
    book.body.append(sheet)
    book.save(tmp_path / "log.ods")
    (tmp_path / "log.csv").write_text(
        "Heure;Puissance (MW);Débit (%)\n10:00:00;35;100\n10:00:30;0;0\n", "utf-8"
    )
    columns = {"time": [0, 30], "flow": [20, 0]}
    for table in (
        "log.csv",
        {"file": "log.xlsx", "sheet": "Trip", "columns": ["Time (min)", "Unit 2"]},
        {"file": "log.xlsx", "sheet": 2, "columns": {"time": "A", "flow": "C"}},
        {"file": "log.ods", "columns": [1, 3]},
        columns,
        pd.DataFrame(columns),
        pd.Series([20, 0], index=[0, 30]),
        np.array([[0, 20], [30, 0]]),
        [[0, "20 cms"], [pint.Quantity(0.5, "min"), 0]],
    ):
        case = epure.build_case(plant() | {"manoeuvre": {"flow": table, "full_flow": 20}}, folder=tmp_path)
        line = epure.construct(case, dt=15)
        assert np.interp([0, 15, 30], line.t, line.turbine_flow) == approx([20, 10, 0]), table


def test_running_and_drawing(run):
    lined = "--set tunnel.loss={lining='concrete'} --set turbine.tailwater=300"
    data = run(f"run plain.toml {lined} --dt hand --pencil 0.1 --seed 2 --units us --json")
    has(data, f"{MOTION} stability fine shortfalls lining_range points")
    has(data["head"], EXTREMES)
    has(data["stability"], STABILITY)
    has(data["fine"], MOTION)
    has(data["lining_range"], "linings smoothest roughest")
    has(data["points"][0], "head turbine_flow")
    assert data["points"][0]["flow"] == approx(20, rel=0.05), "JSON stays in SI"
    table = run("run plain.toml --dt 10 --csv - --all-columns")
    assert header(table) == ["t", "flow", "level", "head", "turbine_flow"]
    trace = json.loads(run("run randens-differential --trace -"))
    has(trace["scales"]["riser_volume"], "value position per_cm")
    has(trace["moves"][0], "stage")
    trace = json.loads(run("run plain.toml --dt 10 --trace - --level-scale", "5 ft"))
    assert abs(trace["scales"]["level"]["per_cm"]) == approx(1.524)

    for key, level, status in (("top", 505, "overtopped"), ("bottom", 495, "drained")):
        data = run(f"run plain.toml --set tank.{key}={level} --json", status=1)
        has(short := data["shortfalls"][0], SHORTFALL)
        assert (data["status"], short["limit"], short["metres"]) == (status, key, approx(SURGE - 5, rel=0.02))
    greedy = "--set turbine.tailwater=480 --set manoeuvre.power=[[0,1e5],[0,6e6]]"
    assert run(f"run plain.toml {greedy} --json", status=1)["status"] == "collapsed"
    run("run plain.toml --set tank.colour=1 --csv refused.csv", status=2)
    assert not Path("refused.csv").exists()
    reaches = "tunnel.reach = [{ length = 2000, area = 10, loss = 0 }, { length = 9, area = 10, loss = 0 }]"
    Path("reaches.toml").write_text(PLAIN.replace(PLAIN.splitlines()[2], reaches), encoding="utf-8")
    data = run("run reaches.toml --json --set", "tunnel.reach[2].length=2 km")
    assert data["period"] == approx(PERIOD, rel=0.02)

    check = run("check plain.toml --set tank.diameter=12 --pencil 0 --units us --json")
    has(check, "head_gaps not_judged")
    has(check["head_gaps"]["min"], GAP)
    has(check["solver"], MOTION)
    run("draw passy --flow-scale 2.5 --level-scale 1 --volume-scale 50 --time-scale 200 -o a.dxf")
    assert b"AC1024" in Path("a.dxf").read_bytes(), "R2010"
    run("draw plain.toml --set tank.area=120 --dt hand --pencil 0.1 --units us -o a.pdf")
    run("draw plain.toml --view time -o time.pdf")
    are_pdfs("a.pdf", "time.pdf")


def test_a_study_in_python(run):
    shares, case = [], epure.with_values("studied.toml", BRIEF)
    study = epure.study(case, progress=shares.append)
    assert isinstance(study, epure.Study) and study.passed and shares[-1] == approx(1)
    has(study, f"{STUDY} governing")
    has(study.to_dict(), STUDY)
    has(study.verdict[0], CRITERION)
    assert study.stability.thoma_area == approx(THOMA, rel=0.02)
    for aim in ("max", "min", "head_max"):
        has(study.governing[aim], LOAD_CASE)
        assert study.gaps[aim].solver == approx(study.envelope[aim], abs=0.2)
    assert all(isinstance(each.construction, epure.Construction) for each in study.cases)
    assert isinstance(epure.draw_study(study, paper="A3", lang="fr", units="us"), epure.Plate)

    sizing = epure.size(epure.with_values(case, {"tank.top": 514}), "tank.area", progress=shares.append)
    assert isinstance(sizing, epure.Sizing) and isinstance(sizing.study, epure.Study)
    assert (sizing.key, sizing.passed, sizing.obstacles) == ("tank.area", True, [])
    assert sizing.value > THOMA and sizing.study.envelope["max"] == approx(512.5, abs=1)
    has(sizing.to_dict(), SIZING)
    assert isinstance(epure.draw_sizing(sizing, lang="fr", units="us"), epure.Plate)
    travels(study)
    travels(sizing)


def test_the_command_for_a_study(run):
    study = run("study studied.toml --json -o cases.csv")
    has(study, STUDY)
    assert study["passed"] is True and "Half a rejection" in {each["name"] for each in study["cases"]}
    assert {490, 500} <= {each["reservoir"] for each in study["cases"]}
    assert {0.9, 1.1} <= {each["losses"] for each in study["cases"]}
    has(study["cases"][0], f"{LOAD_CASE} worst_for status level head riser_level spilled_volume")
    has(study["envelope"], "max min head_max max_case min_case head_max_case")
    has(study["verdict"][0], CRITERION)
    limits = {(each["name"], each["limit"]) for each in study["verdict"]}
    assert {("freeboard", 548.5), ("cover", 442), ("head", 560), ("stability", 1.2)} <= limits
    has(study["stability"], STABILITY)
    has(study["gaps"]["max"], "solver metres percent")
    columns = header(Path("cases.csv").read_text(encoding="utf-8"))
    extremes = " ".join(f"{key}_{name}" for key in ("level", "head") for name in EXTREMES.split())
    has(dict.fromkeys(columns), f"{LOAD_CASE} worst_for status spilled_volume {extremes}")

    note = "-o note.pdf --csv - --paper A3 --lang fr --units us"
    assert (
        header(run(f"study plain.toml --set study.losses=1 --set tank.top=502 {note}", status=1)) == columns
    )
    are_pdfs("note.pdf")
    Path("riser.toml").write_text(f"{PLAIN}{RISER}\nriser.top = 502\nstudy.losses = 1", encoding="utf-8")
    study = run("study riser.toml --json", status=1)
    has(study["envelope"], "riser_min riser_min_case")
    assert study["passed"] is False and {"cover", "head", "stability"} <= set(study["not_judged"])
    assert run("run studied.toml --json")["warnings"], "no reservoir and no manoeuvre, and it says so"


def test_the_command_for_a_size(run):
    throttled = "throttle = { area = 2, loss_coefficient = 2 }\nstudy = { losses = 1, max_head = 560 }"
    Path("throttled.toml").write_text(PLAIN + throttled, encoding="utf-8")
    size = run("size throttled.toml --vary throttle.area --json")
    has(size, f"{SIZING} {STUDY}")
    has(size["study"], STUDY)
    assert size["key"] == "throttle.area" and 0 < size["value"] < 10
    hopeless = "--set study.losses=1 --set study.max_head=499 --vary tank.diameter"
    size = run(f"size plain.toml {hopeless} --json -o size.pdf --lang fr --units us", status=1)
    assert (size["value"], size["passed"]) == (None, False) and size["obstacles"]
    are_pdfs("size.pdf")
    run("size studied.toml --vary title", status=2)


def test_a_record(run):
    t = np.arange(0, 700, 10.0)
    rise = SURGE * np.sin(2 * np.pi * t / PERIOD)
    line = epure.construct("plain.toml", dt=5)
    record = epure.check_record(
        line, np.c_[t, 1000 * rise], measured="level", unit="mm", time_shift=0, datum_shift=500
    )
    assert isinstance(record, epure.RecordCheck) and not record.fitted and record.rms < 0.3
    has(record, RECORD)
    has(record.to_dict(), f"{RECORD} readings")
    assert all(isinstance(array, np.ndarray) for array in (record.t, record.measured, record.errors))
    travels(record)
    assert isinstance(epure.draw_record(record, lang="fr", colour=True, units="us"), epure.Plate)

    pd.DataFrame({"time": t + 30, "other": 1, "gauge": rise / 0.3048}).to_csv("gauge.csv", index=False)
    given = "check plain.toml --record gauge.csv --record-columns time,3 --record-unit ft --json"
    found = run(f"{given} --measured head -o record.pdf")["record"]
    has(found, f"{RECORD} readings")
    assert (found["quantity"], len(found["fitted"])) == ("head", 2)
    assert (found["time_shift"], found["datum_shift"]) == approx((-30, 500), abs=2)
    for name in ("max", "min", "period"):
        has(found["gaps"][name], "constructed measured gap")
    are_pdfs("record.pdf")
    found = run(f"{given} --measured level --time-shift 100 --datum-shift 0")["record"]
    assert found["rms"] > 400 and not found["fitted"], "a record is reported, not judged"


def test_the_handouts(run):
    warnings = epure.write_lesson("plain.toml", "one.pdf", steps=[2], key="answers.pdf")
    assert isinstance(warnings, list)
    epure.write_lesson("plain.toml", Path("set.pdf"), variants=2)
    run("lesson plain.toml --set tank.area=120 --dt hand --steps 1 --key key.pdf -o two.pdf")
    run("lesson plain.toml --variants 2 --seed 3 -o class.pdf")
    are_pdfs("one.pdf", "answers.pdf", "two.pdf", "key.pdf")
    are_pdfs(*(f"{name}-{part}.pdf" for name in ("set", "class") for part in (1, 2, "key")))


def test_the_conduits(run):
    workbook("main.xlsx", [["Peg", "Along", "Pipe"], [1, 0, 520], [2, 750, 516], [3, 3000, 455]])
    line = run("pellis --profile main.xlsx --sheet Trip --columns Along,3 --diameter 10 --json")
    has(line, "read_as warnings")
    assert [point["elevation"] for point in line["points"]] == [520, 516, 455]
    profile = pd.DataFrame({"distance": [0, 3000], "elevation": [520, 455]})
    has(epure.piezometric_line(profile, diameter=10), "read_as warnings")
    has(run("strickler --length 14843 --area 31.4 --flow 60 --k 83.9 --json -o loss.dxf"), "warnings")
    assert b"ENTITIES" in Path("loss.dxf").read_bytes()
    has(epure.strickler(length=14843, area=31.4, flow=60, k=83.9), "warnings")
    has(run("strickler --list --json")["tunnels"][0], "in_mean")
    has(epure.measured_tunnels()[0], "in_mean")
