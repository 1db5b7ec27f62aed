"""A program written against release 1.0, using all that its manual describes. It must never need a change."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import epure

KEYS = {
    "title": "Mine",
    "reservoir": {"level": 500},
    "tunnel": {"length": "4.2 km", "diameter": 3.6, "loss": {"strickler": 75}},
    "tank": {"diameter": 9},
    "manoeuvre": {"flow": "flow.csv"},
}
EXTREMES = "max max_at min min_at"
MOTION = "status warnings level riser_level spilled_volume turns period"
GAP = "metres percent mm at seconds"
CONSTRUCTED = (
    "--method eye --dt 10 --eye-error 0.2 --seed 1 --paper A2 --level-scale 1 --flow-scale 4"
    " --volume-scale 500 --time-scale 200"
)
CHARTED = "--json -o chart.pdf --paper A2 --lang fr --colour --tile A3"
READING = "diameter_cm loss_m_per_km flow_m3_per_day flow_l_per_s flow_onces read formula"
CURVE = "flow_m3_per_day diameter_cm loss_m_per_km"
LINE = "flow_m3_per_day high_points points"
STATION = "distance elevation diameter_cm loss_m_per_km piezometric_level pressure_head above_line"
TUNNEL = "length area diameter flow velocity k head_loss"
PENSTOCK = (
    "single_diameter pipes diameter thickness_mm weight_t annual_charge head_loss power_loss_hp annual_loss"
    " head flow length steel_price power_price rate warnings"
)


def has(thing, names):
    missing = [n for n in names.split() if not (n in thing if isinstance(thing, dict) else hasattr(thing, n))]
    assert missing == []


@pytest.fixture
def run(command):
    def succeeds(words):
        done = command(*words.split())
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout

    return succeeds


def test_the_library(tmp_path):
    (tmp_path / "flow.csv").write_text("time,flow\n0,25\n10,0\n")
    case, shares = epure.build_case(KEYS, folder=tmp_path), []
    assert isinstance(case, epure.Case) and case.title == "Mine"
    scales = {"level": 4, "flow": 5, "volume": 1000, "time": 100}
    line = epure.construct(
        case, method="angle", dt=5, paper="A3", scales=scales, eye_error=0.5, seed=0, progress=shares.append
    )
    assert isinstance(line, epure.Construction) and (line.case, line.scales, shares[-1]) == (case, scales, 1)
    for motion in (line, epure.solve(case)):
        assert isinstance(motion, epure.Motion)
        assert all(isinstance(array, np.ndarray) for array in (motion.t, motion.flow, motion.level))
        assert (motion.riser_level, motion.branch_flows, motion.riser_extremes) == (None, None, None)
        assert (motion.status, motion.warnings, motion.spilled_volume) == ("ok", [], 0)
        assert motion.period == pytest.approx(325, rel=0.02), "2π √(L F / g f)"
        has(motion.extremes, EXTREMES)
        has(motion.turns[0], "kind t level")
        has(motion.to_dict(), f"{MOTION} points")
        assert motion.swing == pytest.approx(motion.extremes.max - motion.extremes.min)
    has(line.trace(), "scales prepared moves vertices")

    check = epure.check(line, tolerance=1, line_tolerance=5, progress=shares.append)
    assert isinstance(check, epure.Check) and check.passed and set(check.gaps) == {"max", "min", "line"}
    has(check, "errors spill_gap suggested_dt tolerance line_tolerance construction solver to_dict")
    has(check.gaps["max"], GAP)

    plate = epure.draw(
        line, paper="A3", lang="fr", blank=False, lines=[2], solver=True, grid=False, colour=True
    )
    assert isinstance(plate, epure.Plate) and plate.warnings == []
    assert [plate.render(kind)[:4] for kind in ("pdf", "svg", "png")] == [b"%PDF", b"<svg", b"\x89PNG"]
    plate.figure.axes[0].text(20, 190, "Checked")
    plate.figure.savefig(tmp_path / "annotated.pdf")
    epure.draw("passy", paper="A2", tile="A4", lines="none").save(tmp_path / "tiles.pdf")
    epure.draw_check(check, lang="en", grid=True, colour=False).save(str(tmp_path / "check.svg"))
    assert epure.write_lesson(line, tmp_path / "lesson.pdf", lang="fr", steps=[1]) == []
    assert epure.write_lesson(epure.load_case("passy"), tmp_path / "lesson.html") == []
    with pytest.raises(ValueError) as refusal:
        epure.load_case(tmp_path / "absent.toml")
    assert isinstance(refusal.value, epure.InputError)


def test_the_conduits_in_python():
    design = epure.penstock(
        head=560, flow=1.4, length=2000, steel_price=450, power_price=200, rate=0.1, max_thickness=20,
        stress=7, weight_factor=1.3, loss_factor=0.00243, efficiency=0.75, rounding=0.01,
    )  # fmt: skip
    line = epure.piezometric_line([[0, 520], [750, 516], [3000, 455]], flow=300, diameter=10, level=522)
    results = {
        READING: epure.pellis(flow="5 l/s", loss=8),
        CURVE: epure.loss_curve(425),
        LINE: line,
        TUNNEL: epure.strickler(length=14843, area=31.4, flow=60, lining="smooth-render"),
        PENSTOCK: design,
    }
    for names, result in results.items():
        has(result, names)
    has(line.points[0], STATION)
    has(epure.measured_tunnels()[0], "table name lining k k_low k_high measured_by")
    assert epure.strickler(length=14843, diameter=6.3, flow=60, head_loss=2.43).k == pytest.approx(111, abs=1)
    for subject in (*results.values(), "pellis", "pellis-plain", "mathys"):
        assert isinstance(
            epure.draw_chart(subject, paper="A4", lang="fr", colour=True, tile=None), epure.Plate
        )


def test_the_commands_for_surge_tanks(run):
    Path("mine.toml").write_text(run("new"), encoding="utf-8")
    assert "Passy" in run("new passy")
    data = run(f"run passy {CONSTRUCTED} --json --csv a.csv --trace a.json")
    has(data, f"{MOTION} points")
    has(data["level"], EXTREMES)
    has(data["turns"][0], "kind t level")
    has(data["points"][0], "t flow level riser_level branch_flows")
    trace = json.loads(Path("a.json").read_text())
    for name in ("flow", "level", "volume"):
        has(trace["scales"][name], "value position per_cm")
    has(trace["prepared"][0], "id name")
    has(trace["moves"][0], "id verb name purpose inputs")
    has(trace["vertices"][0], "t point tank branches")
    assert all({"point", "line", "segment", "curve"} & set(row) for row in trace["prepared"] + trace["moves"])
    for case, more in (
        ("mine.toml", ""),
        ("randens-differential", ",riser_level"),
        ("v-tunnel", ",branch_flow_1,branch_flow_2"),
    ):
        run(f"run {case} --dt auto --csv a.csv")
        assert ",".join(next(csv.reader(Path("a.csv").read_text().splitlines()))) == f"t,flow,level{more}"

    check = run(
        "check randens-differential --json -o c.png --tolerance 1 --line-tolerance 5 --lang fr --no-grid"
    )
    has(check, "passed tolerance line_tolerance swing gaps spill_gap suggested_dt construction solver")
    assert set(check["gaps"]) == {"max", "min", "line", "riser_max", "riser_min"}
    has(check["gaps"]["riser_max"], GAP)
    has(check["construction"], MOTION)
    has(check["solver"]["riser_level"], EXTREMES)

    run(f"draw passy {CONSTRUCTED} -o a.pdf --lang fr --lines 1,4-6 --solver --no-grid --colour --tile A4")
    run("draw mine.toml --blank --method first --paper Letter")
    run("draw mine.toml --lines 150 --paper Tabloid")
    run("draw mine.toml --lines all -o a.svg")
    run("lesson mine.toml --lang fr")
    run("lesson mine.toml -o handout.pdf --steps 150")
    assert {"mine-blank.pdf", "mine.pdf", "mine-lesson.html", "handout.pdf"} <= {
        p.name for p in Path().iterdir()
    }
    assert "--lang" in run("plates --help") and "-o" in run("plates --help")


def test_the_commands_for_conduits(run):
    Path("main.csv").write_text("distance,elevation,diameter\n0,520,12\n750,516,\n1600,481,10\n3000,455,\n")
    has(run(f"pellis --diameter 10 --loss 10 {CHARTED}"), READING)
    has(run("pellis --flow 425 --curve --json"), CURVE)
    has(run("pellis --plain --json"), "diameter_range_cm loss_range_m_per_km flow_range_m3_per_day")
    has(line := run("pellis --profile main.csv --level 522 --json"), LINE)
    has(line["points"][0], STATION)
    for law in ("--area 31.4 --k 83.9", "--diameter 6.3 --head-loss 2.43", "--area 9 --lining concrete"):
        has(run(f"strickler --length 14843 --flow 60 {law} --json"), TUNNEL)
    has(run("strickler --list --json"), "tunnels linings")
    constants = (
        "--rate 0.1 --stress 7 --weight-factor 1.3 --loss-factor 0.00243 --efficiency 0.75 --rounding 0"
    )
    design = "--head 560 --flow 1.4 --length 2000 --steel-price 450 --power-price 200 --max-thickness 20"
    has(run(f"penstock {design} {constants} --json"), PENSTOCK)
