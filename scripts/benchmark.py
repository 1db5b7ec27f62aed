"""Measures speed as ratios within one run, and exits with 1 if a target is missed.

Run it with the project's Python: .venv/bin/python scripts/benchmark.py
"""

import compileall
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROUNDS = {"numpy": 41, "word": 11, "draw": 3, "check": 11}
EPURE = [sys.executable, "-m", "epure"]
ONE_WORD = """
from matplotlib.figure import Figure
figure = Figure(figsize=(420 / 25.4, 297 / 25.4))
figure.text(0.5, 0.5, "word")
figure.savefig("word.pdf")
"""
TANK = """
reservoir = { level = 475 }
tunnel = { length = %s, area = 31.1, loss = { head = 24, at_flow = 100 } }
tank = { area = 400 }
manoeuvre = { flow = [[0, 100], [60, 0]] }
run = { duration = 1500 }
"""
# The same tank in rthym-moc, a compiled solver of water hammer, at a step of 0.1 s.
PEER = """
import rthym_moc as moc
solver, pipe = moc.MOCSolver(), {"diameter_mm": 6293, "roughness": 110, "flow_m3s": 100}
solver.add_node(moc.node_si("lake", "PressureBoundary", head_m=475))
solver.add_node(moc.node_si("tank", "Standpipe", elevation_m=0, head_m=451, tank_area_m2=400))
solver.add_node(moc.node_si("turbine", "OutflowNode", elevation_m=0, head_m=451, demand_m3s=100))
solver.add_pipe(moc.pipe_si("tunnel", "lake", "tank", length_m=16144, **pipe))
solver.add_pipe(moc.pipe_si("penstock", "tank", "turbine", length_m=150, **pipe))
moc.set_demand_schedule_si(solver, "turbine", [(0, 100), (60, 0)])
print(moc.run_si(solver, 1500, 0.1)["node_head_m"]["tank"].max())
"""
CASES = Path(__file__).parents[1] / "tests" / "cases"
STUDIES = CASES / "studies"
# The plants that are studied, and those that are sized with the keys that vary; each with its target.
STUDIED = {path.stem: 3 for path in sorted(STUDIES.glob("*.toml"))} | {"two-units": 6, "both-sides": 6}
SIZED = [
    ("differential", ["tank.diameter"], 6),
    ("two-units", ["tank.diameter"], 20),
    ("both-sides", ["tank[1].diameter"], 20),
    ("both-sides", ["tank[2].area"], 20),
    ("two-units", ["tank.diameter", "throttle.diameter"], 20),
]
# What is timed, and what against, with the ratio aimed at.
RACES = [
    ("run a tank / import numpy", [*EPURE, "run", "tank.toml"], "numpy", math.inf),
    ("the same with a unit", [*EPURE, "run", "units.toml"], "numpy", math.inf),
    ("rthym-moc / import numpy", [sys.executable, "-c", PEER], "numpy", math.inf),
    ("draw it / one word in matplotlib", [*EPURE, "draw", "units.toml"], "word", 1.3),
    ("draw a spilling riser / one word", [*EPURE, "draw", str(CASES / "johnson-spill.toml")], "word", 2.5),
    ("check it / draw", [*EPURE, "check", "tank.toml"], "draw", 1),
    ("check --elastic / check", [*EPURE, "check", "tank.toml", "--elastic"], "check", 2),
    *(
        (f"study {name} / draw", [*EPURE, "study", f"{STUDIES / name}.toml"], "draw", target)
        for name, target in STUDIED.items()
    ),
    *(
        (
            f"size {name}: {', '.join(keys)} / draw",
            [*EPURE, "size", f"{STUDIES / name}.toml", *(f"--vary={key}" for key in keys)],
            "draw",
            target,
        )
        for name, keys, target in SIZED
    ),
]
YARDSTICKS = {
    "numpy": [sys.executable, "-c", "import numpy"],
    "word": [sys.executable, "-c", ONE_WORD],
    "draw": [*EPURE, "draw", "units.toml"],
    "check": [*EPURE, "check", "tank.toml"],
}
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
# Prints the seconds that so many shafts in a row take, at the same Δt.
SHAFTS = """
import sys, time, epure
names = [f"Shaft {n}" for n in range(int(sys.argv[1]))]
tunnel = {"length": 1500, "area": 12, "loss": {"head": 2, "at_flow": 30}}
case = epure.build_case({
    "reservoir": [{"name": "Lake", "level": 100}],
    "tank": [{"name": name, "area": 60} for name in names],
    "tunnel": [{"from": a, "to": b, **tunnel} for a, b in zip(["Lake", *names], names)],
    "turbine": [{"from": names[-1], "manoeuvre": {"flow": [[0, 30], [3001, 0]]}}],
    "run": {"duration": 3000},
})
start = time.perf_counter()
epure.construct(case, dt=2)
print(time.perf_counter() - start)
"""
# Each solver of the waves, at the longest step that has its highest level within 5 mm of its own finest.
# Prints the seconds that each then takes. Both have 150 m of penstock, since rthym-moc needs some.
WAVES = f"""
import time, epure, rthym_moc as moc
from epure.solver.elastic.grid import fitting_step
from epure.solver.elastic.waves import Waves
exec({PEER.rsplit("print", 1)[0]!r})
case = epure.with_values("tank.toml", {{"penstock": {{"length": 150, "area": 31.1, "loss": 0}}}})
def ours(dt):
    return Waves(case, fitting_step(case.plant.conduits, dt), 1500, True).run().extremes.max
def theirs(dt):
    return moc.run_si(solver, 1500, dt, k_bru=0, usf_tau=dt)["node_head_m"]["tank"].max()
for highest in (ours, theirs):
    finest, dt = highest(1 / 32), 8.0
    while not all(abs(highest(each) - finest) < 0.005 for each in (dt, dt / 2)):
        dt /= 2
    start = time.perf_counter()
    for _ in range(5):
        highest(dt)
    print((time.perf_counter() - start) / 5, dt)
"""


def run(command: list[str], folder: str, **variables: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, check=False, capture_output=True, encoding="utf-8"
    )
    # A study of a tank that fails has done its work.
    if done.returncode and "Failed." not in done.stdout:
        raise RuntimeError(done.stderr)
    return time.perf_counter() - start, done.stdout


def medians(commands: list[list[str]], folder: str, count: int) -> list[float]:
    """The commands take turns, so that a busy moment slows them alike. The first round only warms up."""
    rounds = [[run(command, folder)[0] for command in commands] for _ in range(count + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def scaling(segments: int, work: str, folder: str) -> tuple[float, float]:
    rows = [run([sys.executable, "-c", SCALING, str(segments), work], folder)[1].split() for _ in range(5)]
    return statistics.median(float(row[0]) for row in rows), max(float(row[1]) for row in rows)


def measured(folder: str) -> Iterator[tuple[str, float, float]]:
    """The name of each figure, its value and its target."""
    for name, command, yardstick, target in RACES:
        own, other = medians([command, YARDSTICKS[yardstick]], folder, ROUNDS[yardstick])
        yield f"{name} ({own:.2f} s / {other:.2f} s)", own / other, target
    for work in ("construct", "draw"):
        (short, _), (long, memory) = scaling(1000, work, folder), scaling(10_000, work, folder)
        yield f"{work}: 10,000 / 1,000 segments ({long:.2f} s / {short:.2f} s)", long / short, 12
        yield f"{work}: MB at 10,000 segments", memory, 300
    few, many = (float(run([sys.executable, "-c", SHAFTS, count], folder)[1]) for count in ("5", "20"))
    yield f"construct: 20 / 5 tanks ({many:.2f} s / {few:.2f} s)", many / few, 5
    ours, step, theirs, their_step = map(float, run([sys.executable, "-c", WAVES], folder)[1].split())
    times = f"{ours:.4f} s at {step:g} s / {theirs:.4f} s at {their_step:g} s"
    yield f"waves / rthym-moc ({times})", ours / theirs, 1
    with tempfile.TemporaryDirectory() as empty:
        study = [*EPURE, "study", f"{STUDIES / 'two-units'}.toml"]
        first, later = (run(study, folder, NUMBA_CACHE_DIR=empty)[0] for _ in range(2))
    yield "seconds to compile the solver", first - later, 30


def main() -> int:
    # As pip leaves an installed package, and as the yardsticks are.
    compileall.compile_dir(Path(__file__).parents[1] / "epure", quiet=1)
    misses = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, length in (("tank", "16144"), ("units", '"16.144 km"')):
            Path(folder, f"{name}.toml").write_text(TANK % length, encoding="utf-8")
        for name, value, target in measured(folder):
            print(f"{name:<76}{value:7.2f}  target {target:g}{'  MISSED' * (value > target)}", flush=True)
            misses += value > target
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
