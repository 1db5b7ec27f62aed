import gc
import os
from collections import defaultdict

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

import epure
from epure.cli import main
from tests.plants import plant

# As the command does: sweeping the recorded moves again and again is a good part of the time.
gc.set_threshold(200_000, 50, 100)

# The tests share the cores among themselves.
os.environ.setdefault("EPURE_CORES", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """The solver is compiled before the tests start, and not by each of their processes."""
    if not hasattr(config, "workerinput"):
        epure.study(plant(tank={"area": 100, "top": 150}, study={"thoma": 0}))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test marked `sample(quick, ci)`, so many cases run at once and in CI, spread over its list."""
    cases = defaultdict(list)
    for item in (each for each in items if each.get_closest_marker("sample")):
        cases[item.function].append(item)
    for own in cases.values():
        quick, ci, *_ = *own[0].get_closest_marker("sample").args, len(own)
        in_ci = [own[n * len(own) // ci] for n in range(ci)]
        at_once = [in_ci[n * ci // quick] for n in range(quick)]
        for item in (each for each in own if each not in at_once):
            item.add_marker("slow" if item in in_ci else "sweep")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `epure` in an empty folder. An exception that would be a traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
