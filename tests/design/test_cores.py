"""A study on several cores: the same result, no guard in the script, and nothing left running."""

import json
import os
import subprocess
import sys
import threading

import pytest

import epure
from tests.design.test_study import UNGOVERNED
from tests.plants import plant

KEYS = plant(
    tank={"area": 100, "bottom": 40, "top": 135}, throttle={"head": 9, "at_flow": 30}, study=UNGOVERNED
)


def started(folder, script, cores):
    (folder / "script.py").write_text(f"import json, epure\nKEYS = {KEYS!r}\n{script}", encoding="utf-8")
    return subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=folder,
        env=os.environ | {"EPURE_CORES": str(cores)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_a_script_with_no_guard_has_the_same_study_on_any_number_of_cores(tmp_path):
    output, errors = started(tmp_path, "print(json.dumps(epure.study(KEYS).to_dict()))", 3).communicate()
    assert errors == ""
    assert json.loads(output) == json.loads(json.dumps(epure.study(KEYS).to_dict()))


def test_a_study_runs_within_the_users_own_pool(tmp_path):
    script = """
from multiprocessing import Pool
if __name__ == "__main__":
    with Pool(1) as pool:
        print(pool.apply(epure.study, [KEYS]).passed)
"""
    assert started(tmp_path, script, 2).communicate() == ("True\n", "")


def test_a_study_leaves_no_thread_behind_when_it_is_stopped(monkeypatch):
    def stop(share):
        if share > 0.2:
            raise KeyboardInterrupt

    monkeypatch.setenv("EPURE_CORES", "3")
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        epure.study(KEYS, progress=stop)
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert set(threading.enumerate()) <= before


def test_a_sizing_is_the_same_on_any_number_of_cores(monkeypatch):
    found = []
    for cores in "13":
        monkeypatch.setenv("EPURE_CORES", cores)
        found.append(epure.size(KEYS, "tank.area").to_dict())
    assert found[0] == found[1]


@pytest.mark.parametrize("cores", ["0", "two", "-1", "1000"])
def test_a_wrong_number_of_cores_is_named(monkeypatch, cores):
    monkeypatch.setenv("EPURE_CORES", cores)
    with pytest.raises(epure.InputError, match="EPURE_CORES"):
        epure.study(KEYS)
