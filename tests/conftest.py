import gc
import os

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

from epure.cli import main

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


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `epure` in an empty folder. An exception that would be a traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
