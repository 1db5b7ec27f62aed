import json
import math

import pytest

import epure
from tests.plants import plant, tunnel


def test_a_value_displaces_its_rivals_and_leaves_the_first_case_alone():
    keys = plant(throttle={"head": 9, "at_flow": 30})
    first = epure.build_case(keys)
    keys["tank"]["top"] = 1
    changed = epure.with_values(first, {"Tank.Diameter": "12 m", "throttle": None, "tunnel.loss.darcy": 0.02})
    assert changed.plant.wells[0].areas == pytest.approx([36 * math.pi])
    assert (changed.plant.throttle, first.plant.wells[0].areas) == (None, [100])
    assert changed.plant.tunnels.all[0].reaches[0].given["darcy"] == 0.02


def test_rows_count_from_one_and_files_are_still_found(tmp_path):
    (tmp_path / "flow.csv").write_text("0,20\n5,0\n")
    keys = plant(tunnel={"reach": [tunnel(), tunnel()]}, manoeuvre={"flow": "flow.csv"})
    changed = epure.with_values(epure.build_case(keys, folder=tmp_path), {"tunnel.reach[2].length": 70})
    assert (changed.plant.tunnels.all[0].length, changed.manoeuvre.values) == (5070, (20, 0))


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
