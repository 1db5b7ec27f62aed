import subprocess
import sys
from pathlib import Path

import epure

ROOT = Path(__file__).parents[1]


def test_imports_point_one_way():
    """The contracts are in pyproject.toml."""
    lint = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", lint], cwd=ROOT, capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, "5 kept" in done.stdout) == (0, True), done.stdout


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "usage.md").read_text(encoding="utf-8")
    for name in epure.__all__:
        assert getattr(epure, name).__doc__
        assert f"`{name}" in manual
