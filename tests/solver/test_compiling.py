"""What is kept of a compilation is never stale, and a run never fails for want of it."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from epure.solver import compiling

LAW = "from .compiling import compiled\n@compiled\ndef law(x):\n    return {factor} * x\n"
ENTRY = """
from .compiling import compiled_entry
from .law import law
@compiled_entry
def entry(x):
    return law(x) + 1
"""


@pytest.fixture
def package(tmp_path):
    """A small one that is compiled as the solver is."""
    folder = tmp_path / "small"
    folder.mkdir()
    shutil.copy(compiling.__file__, folder)
    for name, text in {"__init__": "", "entry": ENTRY, "law": LAW.format(factor=2)}.items():
        (folder / f"{name}.py").write_text(text, encoding="utf-8")
    return folder


def run(package, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, "-B", "-c", "from small.entry import entry; print(entry(10.0))"],
        cwd=package.parent,
        env=environment | variables,
        capture_output=True,
        encoding="utf-8",
    )
    return done.stdout.strip(), done.stderr


def test_it_says_so_once_and_compiles_again_after_a_change_in_another_file(package):
    found, said = run(package)
    assert (found, said.count("Compiling the solver")) == ("21.0", 1)
    assert run(package) == ("21.0", "")
    (package / "law.py").write_text(LAW.format(factor=3), encoding="utf-8")
    assert run(package) == ("31.0", said)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep the user's caches elsewhere")
def test_it_runs_with_no_folder_to_write_in(package):
    (in_the_way := package / "__pycache__").touch()
    found, said = run(package, XDG_CACHE_HOME=str(in_the_way), HOME=str(in_the_way))
    assert (found, "NUMBA_CACHE_DIR" in said) == ("21.0", True)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_what_was_kept_is_replaced_if_it_is_damaged(package, ending):
    run(package)
    (kept,) = package.glob(f"__pycache__/*.{ending}")
    kept.write_bytes(kept.read_bytes()[:40])
    assert run(package)[0] == "21.0"
    assert run(package) == ("21.0", "")


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_ends_the_command_before_the_compiler_has_finished(tmp_path):
    case = Path(__file__).parents[1] / "cases" / "studies" / "low-head.toml"
    with subprocess.Popen(
        [sys.executable, "-m", "epure", "study", case],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "EPURE_CORES": "2"},
        stderr=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert process.stderr.readline().startswith("Compiling")
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("Interrupted.", 130)
    assert list(tmp_path.rglob("*.nbc")) == []


def test_a_drawing_a_run_and_a_lesson_do_without_numba(tmp_path):
    script = """
import sys
from epure.cli import main
for words in (["run"], ["draw"], ["draw", "--view", "time"], ["lesson"], ["lesson", "-o", "a.pdf"]):
    try:
        main([*words, "randens-overflow"])
    except SystemExit as end:
        assert not end.code, words
print("numba" in sys.modules, file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.stderr.splitlines()[-1] == "False", done.stderr
    assert len(list(Path(tmp_path).iterdir())) > 2
