"""A run goes on until its extremes are past, and its status is that of the plant and not of its steps.

The figures are those of an independent integration.
"""

import json
import math
import tracemalloc
from pathlib import Path

import pytest
from pytest import approx

import epure
from epure.summary.surge import summarise
from tests.plants import G, plant, tunnel
from tests.written import Svg

RUNS = Path(__file__).parents[1] / "cases" / "runs"
PLAIN = {
    "reservoir": {"level": 500},
    "tunnel": {"length": 4200, "diameter": 3.6, "loss": {"strickler": 75}},
    "tank": {"diameter": 9, "bottom": 460, "top": 530},
    "manoeuvre": {"flow": [[0, 25], [10, 0]]},
}
both_opinions = pytest.mark.parametrize("work_out", [epure.construct, epure.solve])


def chain(count):
    names = ["Lake", *(f"T{n}" for n in range(1, count + 1))]
    reach = {"length": 1000, "diameter": 4, "loss": {"strickler": 75}}
    return {
        "reservoir": [{"name": "Lake", "level": 500}],
        "tank": [{"name": name, "diameter": 8} for name in names[1:]],
        "tunnel": [{"from": names[n], "to": names[n + 1], **reach} for n in range(count)],
        "turbine": [{"from": names[-1], "manoeuvre": {"flow": [[0, 25], [10, 0]]}}],
    }


@both_opinions
def test_a_peak_that_comes_late_by_beats(work_out):
    assert work_out(RUNS / "late-peak.toml").status == "overtopped"
    found = work_out(epure.with_values(RUNS / "late-peak.toml", {"tank[2].top": None}))
    assert (found.status, found.warnings) == ("ok", [])
    assert found.tanks["West"].extremes[:2] == (approx(503.745, abs=0.01), approx(945, abs=2))


@pytest.mark.parametrize("dt", [None, "hand", 5])
def test_with_any_steps_the_top_that_is_needed_is_told(dt):
    (short,) = epure.construct(RUNS / "late-peak.toml", dt=dt).shortfalls
    assert (short.tank, short.level) == ("West", approx(503.745, abs=0.01))


@both_opinions
def test_a_level_that_creeps_is_followed_to_rest(work_out):
    creeping = plant(tunnel=tunnel(60), tank={"area": 600}, manoeuvre={"flow": [[0, 15], [0, 30]]})
    found = work_out(creeping)
    assert (found.warnings, found.extremes.min) == ([], approx(100 - 60, abs=0.05))
    assert work_out(creeping | {"tank": {"area": 600, "bottom": 41}}).status == "drained"


def test_one_that_would_creep_for_ever_needs_a_duration():
    keys = plant(tunnel=tunnel(90), tank={"area": 1e4}, manoeuvre={"flow": [[0, 25], [0, 30]]})
    with pytest.raises(epure.InputError, match=r"has not settled.*run\.duration"):
        epure.construct(keys | {"throttle": {"head": 1e6, "at_flow": 30}})


@both_opinions
def test_a_weir_below_the_lake_runs_for_ever_but_the_run_ends(work_out):
    found = work_out(plant(weir={"crest": 99, "coefficient": 20}))
    assert found.status == "ok" and found.t[-1] < 1000


@both_opinions
def test_so_does_one_that_licks_its_crest_for_ever(work_out):
    found = work_out(plant(tunnel=tunnel(0), weir={"crest": 105, "coefficient": 20}))
    assert (found.status, found.extremes.min) == ("ok", approx(95, abs=0.15))


def test_with_no_loss_a_narrow_weir_has_no_last_spill_to_wait_for():
    keys = plant(tunnel=tunnel(0), tank={"area": 100}, weir={"crest": 110, "coefficient": 3})
    line, period = epure.construct(keys), 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))
    assert max(line.t[-1], epure.solve(keys).t[-1]) < 2.1 * period
    assert "the volume spilled goes on" in line.warnings[-1]


@pytest.mark.parametrize(("loss", "crest", "goes_on"), [(0, 110, True), (6, 99, True), (6, 110, False)])
def test_a_volume_that_is_not_the_whole_spill_is_marked_where_it_stands(loss, crest, goes_on):
    weir = {"crest": crest, "length": 1.6, "discharge_coefficient": 0.42}
    line = epure.construct(plant(tunnel=tunnel(loss), tank={"area": 100}, weir=weir), dt="hand")
    assert ("so far" in summarise(line)) == ("so far" in epure.draw(line).render("svg").decode()) == goes_on


@both_opinions
def test_swings_that_grow_are_followed_to_the_floor(work_out):
    found = work_out(RUNS / "swings-grow.toml")
    assert (found.status, found.t[-1]) == ("drained", approx(527, abs=1))


@both_opinions
@pytest.mark.parametrize("values", [{"tank.bottom": None}, {"run.duration": 450}, {"run.duration": 50}])
def test_or_else_the_plant_is_unstable(work_out, values):
    assert work_out(epure.with_values(RUNS / "swings-grow.toml", values)).status == "unstable"


@pytest.mark.parametrize(("times", "status"), [(0.99, "unstable"), (1.03, "ok")])
def test_however_slowly_they_grow(times, status):
    # L Q² / (2 g f h (H₀ − h)), at the 30 m³/s that 24.9 MW takes.
    thoma, power = 5000 * 30**2 / (2 * G * 12 * 6 * 94), 900 * G * 30 * 94
    keys = plant(
        tank={"area": times * thoma},
        turbine={"tailwater": 0},
        manoeuvre={"power": [[0, 0.99 * power], [10, power]]},
    )
    assert epure.construct(keys).status == epure.solve(keys).status == status


def test_a_gate_at_its_stop_feeds_no_swing():
    keys = plant(
        tank={"area": 20},
        turbine={"tailwater": 0, "flow": 30, "head": 94},
        manoeuvre={"power": [[0, "30 MW"], [10, "40 MW"]]},
    )
    assert epure.construct(keys).status == "ok"


def test_an_unstable_plant_exits_with_1_and_says_so_on_its_plate(command):
    done = command("run", RUNS / "swings-grow.toml", "--set", "tank.bottom=400", "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["status"], found["shortfalls"]) == (1, "unstable", [])
    line = epure.construct(epure.with_values(RUNS / "swings-grow.toml", {"tank.bottom": None}), dt="hand")
    assert "Unstable" in " ".join(Svg(epure.draw(line)).texts())


def test_a_long_step_is_never_called_an_overtopping():
    line = epure.construct(PLAIN, dt=500)
    assert (line.status, line.shortfalls, line.fine.extremes.max) == ("ok", [], approx(517.01, abs=0.02))
    assert {each.kind for each in line.warnings} == {"step_too_long"} and "Δt = 500 s" in line.warnings[0]
    for view in ("plate", "time"):
        words = " ".join(Svg(epure.draw(line, view=view)).texts())
        assert "517.0" in words and "Overtopped" not in words
    assert not epure.check(line).passed


def test_nor_does_it_hide_one():
    # Vertices at 70 and 140 s miss the peak, which comes at 101 s.
    peak = 100 + 30 * math.sqrt(5000 / (G * 1200))
    keys = plant(tunnel=tunnel(0), tank={"area": 100, "top": peak - 0.05}, run={"duration": 150})
    line = epure.construct(keys, dt=30)
    assert line.extremes.max < peak - 0.05
    assert (line.status, line.shortfalls[0].metres) == ("overtopped", approx(0.05, abs=0.01))


def test_a_period_needs_a_whole_swing():
    assert epure.construct(RUNS / "old-epure.toml").period is None
    longer = epure.with_values(RUNS / "old-epure.toml", {"run.duration": 700})
    assert epure.construct(longer).period == approx(416.5, rel=0.005)


@pytest.mark.sweep
def test_twenty_tanks_fit_in_memory_and_keep_their_accuracy():
    tracemalloc.start()
    try:
        line = epure.construct(chain(20))
        most = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert most < 400e6 and "accuracy_not_confirmed" not in [each.kind for each in line.warnings]
    solved = epure.solve(epure.with_values(chain(20), {"run.duration": line.t[-1]}))
    for name, tank in solved.tanks.items():
        assert line.tanks[name].extremes[::2] == approx(tank.extremes[::2], abs=0.001 * tank.swing)
