import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import epure
from epure.case import template
from tests.written import Svg

PENSTOCK = "penstock --head 560 --flow 1.4 --length 2000 --steel-price 450 --power-price 200"


def own_case(old="", new=""):
    assert old in template()
    Path("plant.toml").write_text(template().replace(old, new), encoding="utf-8")
    return "plant.toml"


def test_new_run_check_and_draw(command):
    Path("plant.toml").write_text(command("new").stdout, encoding="utf-8")
    for name in ("run", "check", "draw"):
        done = command(name, "plant.toml")
        assert (done.exit_code, done.stderr) == (0, "")
    assert all(word in done.stdout for word in ("peak 1", "trough 1", "peak 2", "period", "Wrote plant.pdf"))
    assert Path("plant.pdf").read_bytes().startswith(b"%PDF")


def test_the_json_of_run_and_check(command):
    data = json.loads(command("run", "passy-diosaz", "--json", "--csv", "a.csv", "--trace", "a.json").stdout)
    assert (data["status"], data["warnings"], data["riser_level"], data["spilled_volume"]) == (
        "ok",
        [],
        None,
        0,
    )
    assert list(data["level"]) == ["max", "max_at", "min", "min_at"]
    first = data["points"][0]
    assert first.pop("branch_flows") == pytest.approx([25, 5])
    assert first == pytest.approx(
        {"t": 0, "flow": 30, "level": 968.4, "riser_level": None, "head": 968.4, "turbine_flow": 0}
    )
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [float(row["level"]) for row in rows] == pytest.approx(
        [point["level"] for point in data["points"]]
    )
    assert len(json.loads(Path("a.json").read_text())["vertices"]) == len(rows)

    check = json.loads(command("check", "randens-differential", "--json", "-o", "check.svg").stdout)
    assert check["passed"] is True
    assert (
        set(check["construction"])
        == set(check["solver"])
        == set(data) - {"points", "stability", "fine", "shortfalls", "lining_range"}
    )
    assert {"solver", "errors", "broken-line"} <= set(Svg(Path("check.svg").read_bytes()).layers)


def test_exit_status_1_still_writes_the_files(command):
    overtopped = command("draw", own_case("top = 530.0", "top = 510.0"))
    assert (overtopped.exit_code, "overtopped" in overtopped.stderr, Path("plant.pdf").exists()) == (
        1,
        True,
        True,
    )
    failed = command("check", "passy", "--tolerance", "0.01", "-o", "check.pdf")
    assert (failed.exit_code, "--dt" in failed.stdout, Path("check.pdf").exists()) == (1, True, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("draw pasy", "did you mean 'passy'?"),
        ("draw .", "cannot read"),
        ("draw passy -o plate.jpg", "must end in .pdf"),
        ("draw passy -o absent/plate.pdf", "no folder absent"),
        ("draw passy --tile A4 -o plate.svg", "only a .pdf"),
        ("draw passy --lines 3-", "step numbers"),
        ("draw passy --dt nan", "dt"),
        ("draw passy --dt -1", "dt must be greater than zero"),
        ("draw passy --dt 1e-9", "limit"),
        ("run v-tunnel --dt 100", "diverges"),
        ("run passy --csv a.csv --trace absent/a.json", "no folder absent"),
        ("check passy --tolerance 0", "tolerance"),
        ("lesson passy -o lesson.pdf --steps 999", "no step 999"),
        ("new mine", "not a historical case"),
        ("pellis --diameter 10", "exactly two"),
        ("pellis --flow 1e9 --curve -o chart.pdf", "1 to 100 cm"),
        ("pellis --diameter 10 --loss 1/0", "greater than zero"),
        ("pellis --curve", "--flow"),
        ("strickler --length 10 --area 1 --flow 1", "exactly one of k"),
        (f"{PENSTOCK} --rate 10", "rate is a share"),
        (f"{PENSTOCK} --max-thickness 0.1", "max thickness"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(command, words, message):
    done = command(*words.split())
    assert (done.exit_code, done.stdout, done.stderr.count("\n"), list(Path().iterdir())) == (2, "", 1, [])
    assert message in done.stderr


def test_a_slip_in_the_toml_shows_its_line_and_the_cure(command):
    done = command("run", own_case("diameter = 3.6", "diameter = 3,6"))
    assert (done.exit_code, "diameter = 3,6" in done.stderr, "goes in quotes" in done.stderr) == (
        2,
        True,
        True,
    )


def test_inputs_and_old_files_survive(command, monkeypatch):
    Path("flow.csv").write_text("0,25\n10,0\n")
    case = own_case("[[0, 25.0], [10, 0.0]]", '"flow.csv"')
    Path("old.pdf").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for target in (case, "flow.csv"):
        assert "will not be overwritten" in command("run", case, "--csv", target).stderr

    def disk_fills(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_fills)
    assert "No space left" in command("draw", case, "-o", "old.pdf").stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_lining_brings_its_measured_range_into_the_summary(command):
    summary = command("run", own_case("{ strickler = 75 }", '{ lining = "smooth-render" }')).stdout
    assert "measured from 69.2 to 114.5" in summary
    smooth = epure.solve(own_case("strickler = 75", "strickler = 114.5")).extremes.max
    assert float(summary.partition("smoothest: highest")[2].split()[0]) == pytest.approx(smooth, abs=0.03)


@pytest.mark.parametrize(
    ("words", "key", "expected", "phrase"),
    [
        ("pellis --diameter 10 --loss 10", "flow_m3_per_day", 425, "the formula gives 425.0"),
        ("pellis --flow 65.586onces --loss 10", "diameter_cm", 10, "read off the chart"),
        ("pellis --flow 425 --curve", "flow_m3_per_day", 425, "loss (m/km)"),
        ("pellis --profile pipe.csv --diameter 10", "high_points", [500], "  from 0 to 500 m: "),
        ("pellis", "diameter_range_cm", [1, 100], "1 to 100 cm"),
        ("strickler --length 14843 --area 31.4 --flow 60 --k 83.9", "head_loss", 4.18, "4.181 m"),
        ("pellis --plain", "diameter_range_cm", [1, 100], "Wrote pellis-plain.pdf"),
        ("strickler --length 14843 --area 31.4 --flow 60 --lining concrete", "k", 74.8, "73.6 to 78.1"),
        ("strickler --length 14843 --area 31.4 --flow 60 --head-loss 2.43", "k", 110, "110.1"),
        (
            "strickler --length 3000 --area 14.28 --perimeter 14.28 --flow 20 --k 50",
            "head_loss",
            2.354,
            "2.354",
        ),
        (
            "strickler --length 3000 --diameter 4 --shape D --flow 20 --k 50 --minor 1",
            "minor_loss",
            0.1,
            "2.453",
        ),
        (f"{PENSTOCK} --power-price 0.1/kWh --hours 2000", "power_price", 147.1, "147.1 a horsepower-year"),
        ("pellis --diameter 300 --loss 1/1000", "loss_m_per_km", 1, "by the formula alone"),
        (f"{PENSTOCK} --max-thickness 20", "annual_charge", 16_380, "5 pipes"),
    ],
)
def test_conduit_commands(command, words, key, expected, phrase):
    Path("pipe.csv").write_text("0,100\n500,99\n2000,80\n")
    assert phrase in command(*words.split()).stdout
    data = json.loads(command(*words.split(), "--json", "-o", "chart.svg").stdout)
    assert data[key] == pytest.approx(expected, rel=0.001)
    assert Svg(Path("chart.svg").read_bytes()).width == 420


def test_the_measured_tunnels_are_listed_with_credit(command):
    assert all(word in command("strickler", "--list").stdout for word in ("Mathys", "Cardano", "Scimemi"))


def test_help_has_examples_and_there_is_a_version(command):
    for name in ("", "draw", "run", "check", "new", "plates", "lesson", "pellis", "strickler", "penstock"):
        assert "Example" in command(*name.split(), "--help").stdout
    assert epure.__version__ in command("--version").stdout


def python(*words, **environment):
    return subprocess.run(
        [sys.executable, *words], capture_output=True, check=True, env=os.environ | environment
    )


def test_run_loads_no_heavy_library():
    imports = python("-X", "importtime", "-m", "epure", "run", "passy").stderr.decode()
    assert "numpy" in imports
    assert [name for name in ("matplotlib", "scipy", "pint", "openpyxl", "odfdo") if name in imports] == []


@pytest.mark.parametrize("ending", ["pdf", "svg"])
def test_the_same_bytes_in_another_process_and_an_ascii_locale(tmp_path, ending):
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONHASHSEED": "7"}
    python(
        "-m",
        "epure",
        "draw",
        "randens-overflow",
        "--lang",
        "fr",
        "-o",
        tmp_path / f"a.{ending}",
        **ascii_only,
    )
    assert (tmp_path / f"a.{ending}").read_bytes() == epure.draw("randens-overflow", lang="fr").render(ending)


def test_long_work_shows_progress_on_a_terminal_only(monkeypatch, capsys):
    from epure.cli import terminal

    with terminal.progress("Constructing") as advance:
        assert advance is None
    monkeypatch.setattr(terminal, "_PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with terminal.progress("Constructing") as advance:
        epure.construct("passy", progress=advance)
    assert "\rConstructing [" in capsys.readouterr().err
