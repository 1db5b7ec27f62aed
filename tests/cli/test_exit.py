"""The command as a process. Status 1 is kept for a tank that failed."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux's devices")

DRAINED = ("passy", "--set", "manoeuvre.flow=[[0, 0], [0, 90]]")


def run(*words, shell="", **streams):
    line = ["sh", "-c", f'exec "$@" {shell}', "sh", sys.executable, *words]
    return subprocess.run(line, text=True, **(streams or {"capture_output": True}))


@pytest.mark.parametrize("closed", [">&-", "2>&-", ">&- 2>&-"])
def test_a_closed_stream_leaves_the_verdict_alone(closed):
    assert run("-m", "epure", "check", "passy", shell=closed).returncode == 0
    assert run("-m", "epure", "run", *DRAINED, shell=closed).returncode == 1
    assert run("-m", "epure", "run", "nowhere.toml", shell=closed).returncode == 2


@pytest.mark.parametrize("words", [("run", "passy"), ("run", "passy", "--json"), ("new",), ("--help",)])
def test_a_full_disk_is_named(words):
    done = run("-m", "epure", *words, shell=">/dev/full")
    assert (done.returncode, done.stderr) == (2, "Error: cannot write the output: No space left on device\n")


def test_a_full_disk_under_the_warnings_is_no_verdict():
    assert run("-m", "epure", "run", *DRAINED, shell="2>/dev/full").returncode == 2


def test_a_reader_that_has_gone_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("-m", "epure", "run", "passy", stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, "")


def test_a_profiler_sees_the_end(tmp_path):
    run("-m", "cProfile", "-o", tmp_path / "profile", "-m", "epure", "run", "passy")
    assert b"construct" in (tmp_path / "profile").read_bytes()


@pytest.mark.parametrize(("error", "status"), [("KeyboardInterrupt", 130), ("ZeroDivisionError", 70)])
def test_neither_ctrl_c_nor_a_fault_of_ours_is_a_verdict(error, status):
    program = (
        "import epure, epure.__main__, unittest.mock\n"
        f"epure.pellis = unittest.mock.Mock(side_effect={error})\n"
        "epure.__main__.start()"
    )
    assert run("-c", program, "pellis", "--diameter", "9", "--loss", "9").returncode == status
