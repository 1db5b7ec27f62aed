"""Measures speed as ratios within one run, and exits with 1 if a target is missed.

Run it with the project's Python: .venv/bin/python scripts/benchmark.py
"""

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 9
EPURE = [sys.executable, "-m", "epure"]
ONE_WORD = """
from matplotlib.figure import Figure
figure = Figure(figsize=(420 / 25.4, 297 / 25.4))
figure.text(0.5, 0.5, "word")
figure.savefig("word.pdf")
"""
# Prints the seconds that the work took, then the peak memory in MB where the system tells it.
SCALING = """
import sys, time, epure
draw = epure.draw
start = time.perf_counter()
construction = epure.construct("passy", dt=900 / int(sys.argv[1]))
if sys.argv[2] == "draw":
    draw(construction).render("pdf")
print(time.perf_counter() - start)
try:
    import resource
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
except ImportError:
    print("nan")
"""


def run(command: list[str], folder: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, check=True, capture_output=True, encoding="utf-8")
    return time.perf_counter() - start, done.stdout


def medians(commands: list[list[str]], folder: str) -> list[float]:
    """The commands take turns, so that a busy moment slows them alike. The first round only warms up."""
    rounds = [[run(command, folder)[0] for command in commands] for _ in range(ROUNDS + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def scaling(segments: int, work: str, folder: str) -> tuple[float, float]:
    rows = [run([sys.executable, "-c", SCALING, str(segments), work], folder)[1].split() for _ in range(5)]
    return statistics.median(float(row[0]) for row in rows), max(float(row[1]) for row in rows)


def main() -> int:
    # As pip leaves an installed package, and as the yardsticks are.
    compileall.compile_dir(Path(__file__).parents[1] / "epure", quiet=1)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, command, yardstick, target in (
            ("draw passy / one word in matplotlib", "draw", ONE_WORD, 2.0),
            ("run passy / import scipy.integrate", "run", "import scipy.integrate", 0.6),
        ):
            own, other = medians([[*EPURE, command, "passy"], [sys.executable, "-c", yardstick]], folder)
            rows.append((f"{name} ({own:.2f} s / {other:.2f} s)", own / other, target))
        for work in ("construct", "draw"):
            (short, _), (long, memory) = scaling(1000, work, folder), scaling(10_000, work, folder)
            rows.append((f"{work}: 10,000 / 1,000 segments ({long:.2f} s / {short:.2f} s)", long / short, 12))
            rows.append((f"{work}: MB at 10,000 segments", memory, 300))
    for name, value, target in rows:
        print(f"{name:<62}{value:7.2f}  target {target:g}{'  MISSED' * (value > target)}")
    return int(any(value > target for _, value, target in rows))


if __name__ == "__main__":
    sys.exit(main())
