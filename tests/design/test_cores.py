"""A study on several cores: the same result, no guard in the script, and nothing left running."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import epure
from tests.design.test_study import UNGOVERNED
from tests.plants import plant

KEYS = plant(
    tank={"area": 100, "bottom": 40, "top": 135}, throttle={"head": 9, "at_flow": 30}, study=UNGOVERNED
)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")


def started(folder, script, cores):
    (folder / "script.py").write_text(
        f"import json, time, epure\nKEYS = {KEYS!r}\n{script}", encoding="utf-8"
    )
    return subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=folder,
        env=os.environ | {"EPURE_CORES": str(cores)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def running_in(group):
    found = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, own_group = file.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [file.parent.name] if int(own_group) == group and state != "Z" else []
    return found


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


@on_linux
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_no_helper_outlives_a_study_that_is_stopped(tmp_path, ending):
    script = """
def wait(share):
    if share > 0.5:
        print("under way", flush=True)
        time.sleep(600)
try:
    epure.study(KEYS, progress=wait)
except KeyboardInterrupt:
    print("stopped")
"""
    process = started(tmp_path, script, 2)
    assert process.stdout.readline() == "under way\n" and len(running_in(process.pid)) > 2
    if ending == "kill":
        process.kill()
        process.communicate(timeout=120)
    else:
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=120) == ("stopped\n", "")
    patience = time.monotonic() + 120
    while running_in(process.pid) and time.monotonic() < patience:
        time.sleep(0.1)
    assert running_in(process.pid) == []


@on_linux
def test_a_study_goes_on_if_its_helpers_are_killed(tmp_path):
    script = """
import multiprocessing
def kill(share):
    for helper in multiprocessing.active_children() if 0.4 < share < 0.5 else ():
        helper.terminate()
print(json.dumps(epure.study(KEYS, progress=kill).envelope))
"""
    output, _ = started(tmp_path, script, 2).communicate()
    assert json.loads(output) == epure.study(KEYS).envelope


@pytest.mark.parametrize("cores", ["0", "two", "-1", "1000"])
def test_a_wrong_number_of_cores_is_named(monkeypatch, cores):
    monkeypatch.setenv("EPURE_CORES", cores)
    with pytest.raises(epure.InputError, match="EPURE_CORES"):
        epure.study(KEYS)
