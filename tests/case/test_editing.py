import json
import math
from pathlib import Path

import numpy as np
import pytest

import epure
from tests.plants import plant, tunnel


def test_a_value_displaces_its_rivals_and_leaves_the_first_case_alone():
    keys = plant(throttle={"head": 9, "at_flow": 30})
    first = epure.build_case(keys)
    keys["tank"]["top"] = 1
    changed = epure.with_values(first, {"Tank.Diameter": "12 m", "throttle": None, "tunnel.loss.darcy": 0.02})
    assert changed.site.tank.wells[0].areas == pytest.approx([36 * math.pi])
    assert (changed.site.tank.throttle, first.site.tank.wells[0].areas) == (None, [100])
    assert changed.plant.tunnels[0].reaches[0].given["darcy"] == 0.02


def test_rows_count_from_one_and_files_are_still_found(tmp_path):
    (tmp_path / "flow.csv").write_text("0,20\n5,0\n")
    keys = plant(tunnel={"reach": [tunnel(), tunnel()]}, manoeuvre={"flow": "flow.csv"})
    changed = epure.with_values(epure.build_case(keys, folder=tmp_path), {"tunnel.reach[2].length": 70})
    assert (changed.plant.tunnels[0].length, changed.site.offtake.manoeuvre.values) == (5070, (20, 0))


def test_set_is_told_and_a_changed_case_is_historical_no_more(command):
    done = command("run", "passy", "--set", "reservoir.level=976,5 m", "--set", "run.duration=100", "--json")
    assert json.loads(done.stdout)["points"][0]["level"] == pytest.approx(976.5 - 8.3)
    assert "run.duration is set to 100" in command("run", "passy", "--set", "run.duration=100").stdout
    assert epure.with_values("passy", {"run.duration": 100}).historical is None


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("tank.diamter=9", "did you mean 'diameter'"),
        ("tank.diameter", "KEY=VALUE"),
        ("tank.diameter=wide", "tank.diameter"),
        ("title.size=9", "title is not a table"),
        ("branch[1].level=9", "there is no branch[1]"),
        ("tank..top=9", "is not a key"),
    ],
)
def test_a_bad_setting_is_refused(command, setting, words):
    done = command("run", "passy", "--set", setting)
    assert (done.exit_code, words in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("changes", "limits"),
    [
        ({"tank.diameter": 9}, (70, 130)),
        ({"tank.diameter": 9, "tank.top": 140}, (70, 140)),
        ({"tank.diameter": 9, "tank.top": None}, (70, math.inf)),
        ({"tank.sections": [[80, 50]]}, (80, 130)),
        ({"tank.volumes": [[60, 0], [120, 900]]}, (60, 120)),
    ],
)
def test_a_floor_and_a_top_outlast_the_table_that_they_came_with(changes, limits):
    (tank,) = epure.with_values(plant(tank={"volumes": [[70, 0], [130, 6000]]}), changes).site.tank.wells
    assert (tank.bottom, tank.top) == limits


def test_the_last_of_repeated_keys_wins(command):
    def highest(*settings):
        words = [word for each in settings for word in ("--set", each)]
        return json.loads(command("run", "passy", *words, "--json").stdout)["level"]["max"]

    assert highest("tank.diameter=3", "tank.area=90", "tank.diameter=8") == highest("tank.diameter=8")


@pytest.mark.parametrize(
    ("words", "setting", "is_used"),
    [
        (["run"], "study.cover=2", False),
        (["run"], "study.closing=5", True),
        (["run"], "study.levels=[490, 495]", True),
        (["run", "--set", "reservoir.level=500"], "study.levels=[490, 495]", False),
        (["run"], "turbine.efficiency=0.8", False),
        (["run"], "run.steps=[[0, 5]]", True),
        (["run", "--dt", "2"], "run.steps=[[0, 5]]", False),
        (["study"], "run.duration=100", False),
        (["study"], "reservoir.level=500", True),
        (["study"], "study.cover=1", True),
    ],
)
def test_a_key_that_the_command_will_not_use_says_so(command, words, setting, is_used):
    Path("a.toml").write_text(
        """tunnel = { length = 4000, area = 10, loss = { strickler = 75 } }
        tank = { area = 90, bottom = 400 }
        turbine.tailwater = 100
        [study]
        levels = 500
        flow = 20
        skip = ["acceptance then rejection", "rejection then acceptance"]""",
        encoding="utf-8",
    )
    done = command(*words, "a.toml", "--set", setting)
    assert (done.exit_code, f"{setting.partition('=')[0]} is set, but" in done.stderr) == (0, not is_used)


def test_a_table_may_be_set_from_an_array():
    case = epure.with_values(plant(), {"tank.volumes": np.array([[70, 0], [130, 6000]])})
    assert (case.site.tank.wells[0].top, case.accounts[-1].text[:19]) == (130, "tank.volumes is set")


@pytest.mark.parametrize(
    ("cell", "value", "area"),
    [("area", 400, 400), ("area", "1000 ft²", 92.90304), ("diameter", 20, 314.15927)],
)
def test_a_cell_of_a_table_is_set_by_its_row_and_its_column(tmp_path, cell, value, area):
    (tmp_path / "tank.csv").write_text("level (m),diameter (m)\n50,10\n110,12\n", encoding="utf-8")
    case = epure.build_case(plant(tank={"sections": "tank.csv"}), folder=tmp_path)
    well = epure.with_values(case, {f"tank.sections[2].{cell}": value}).plant.main_tank.well
    assert (well.bottom, well.area(109), well.area(111)) == pytest.approx((50, 78.539816, area))


@pytest.mark.parametrize(
    ("cell", "words"), [("[3].area", "has 2 rows"), ("[0].area", "count from 1"), ("[1].arae", "area")]
)
def test_a_cell_that_is_not_there_is_refused(cell, words):
    with pytest.raises(epure.InputError, match=words):
        epure.with_values(plant(tank={"sections": [[50, 80], [110, 90]]}), {f"tank.sections{cell}": 5})
