"""Gates, constant power, air cushions, tailraces, and data as engineers state them.

The reference figures come from an independent rigid-column integration.
"""

import json
import math
import random
import statistics
import tomllib
from pathlib import Path

import numpy as np
import pytest

import epure
from epure.case.validation import doubts
from epure.checking import compare
from tests.plants import COMBINATIONS, LAYOUTS, TANKS, G, fitted_plant, plant, tunnel
from tests.written import lesson_data, pdf_pages

CASES = Path(__file__).parents[1] / "cases" / "parts"
REFERENCES = {
    "gate": (159.757, 159.757, 0, 149.803, 104.8),
    "power-stable": (296.030, 297.910, 219.9, 289.138, 85.5),
    "power-unstable": (296.030, 308.000, 558.1, 280.693, 460.5),
    "air-cushion": (250.000, 250.976, 43.7, 249.374, 118.7),
    "tailrace": (85.894, 91.435, 240.1, 73.834, 83.6),
    "sloping": (693.471, 713.045, 59.7, 689.156, 275.6),
    "rig": (0.6687, 1.0554, 4.2, 0.6687, 0),
}


def keys_of(name, **changes):
    return tomllib.loads((CASES / f"{name}.toml").read_text(encoding="utf-8")) | changes


@pytest.mark.parametrize("work_out", [epure.construct, epure.solve])
@pytest.mark.parametrize("name", REFERENCES)
def test_the_reference_figures(name, work_out):
    start, high, high_at, low, low_at = REFERENCES[name]
    motion = work_out(keys_of(name))
    found = motion.extremes
    assert (motion.level[0], found.max, found.min) == pytest.approx(
        (start, high, low), abs=0.001 * (high - low)
    )
    assert (found.max_at, found.min_at) == pytest.approx((high_at, low_at), abs=motion.t[-1] / 400)


def test_the_first_flows_the_heads_and_thomas_area():
    gate, power, air = (epure.construct(keys_of(name)) for name in ("gate", "power-stable", "air-cushion"))
    assert (gate.flow[0], power.flow[0]) == pytest.approx((14.454, 29.285), abs=0.001)
    assert (air.head[0], *air.head_extremes[::2]) == pytest.approx((613.922, 662.076, 587.589), abs=0.07)
    imposed = epure.construct(keys_of("power-stable", manoeuvre={"flow": [[0, 30], [10, 36]]})).to_dict()
    assert imposed["stability"]["thoma_area"] == pytest.approx(32.19, abs=0.005)
    assert imposed["stability"]["ratio"] == pytest.approx(48 / 32.19, abs=0.001)
    assert air.to_dict()["stability"] is None


def test_the_turbines_keep_their_law_through_a_throttle():
    gate = epure.construct(keys_of("gate"))
    net = gate.head - 100 - 1.2 * (gate.turbine_flow / 55) ** 2
    assert gate.turbine_flow == pytest.approx(
        np.interp(gate.t, [0, 20], [0.25, 1]) * 55 * np.sqrt(net / 54), rel=1e-4
    )
    held = epure.construct(keys_of("power-stable", throttle={"head": 30, "at_flow": 36}))
    power = 900 * G * held.turbine_flow * (held.head - 180)
    assert power == pytest.approx(np.interp(held.t, [0, 10], [30e6, 36e6]), rel=1e-4)


def test_a_growing_spiral_is_a_result_and_its_end_a_collapse(command):
    growing = epure.construct(keys_of("power-unstable"))
    assert growing.status == "unstable"
    assert all(words in " ".join(growing.warnings) for words in ("Thoma's area", "still grow"))
    done = command("check", str(CASES / "power-unstable.toml"), "--json")
    assert json.loads(done.stdout)["passed"]
    Path("long.toml").write_text((CASES / "power-unstable.toml").read_text().replace("= 600", "= 3000"))
    done = command("run", "long.toml", "--json", "--dt", "1")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "collapsed")


@pytest.mark.parametrize("throttle", [None, {"head": 3, "at_flow": 36}])
def test_the_power_collapses_where_the_penstock_takes_a_third_of_the_head(throttle):
    keys = keys_of(
        "power-unstable", turbine={"tailwater": 180, "loss": {"head": 10, "at_flow": 36}}, throttle=throttle
    )
    result, solved = epure.construct(keys), epure.solve(keys)
    assert result.status == solved.status == "collapsed"
    assert result.t[-1] == pytest.approx(solved.t[-1], rel=0.002)
    if not throttle:
        assert 10 * (result.turbine_flow[-1] / 36) ** 2 == pytest.approx(
            (result.head[-1] - 180) / 3, rel=0.01
        )


def test_a_power_beyond_reach_collapses_at_once_and_is_still_drawn():
    keys = keys_of(
        "power-stable", throttle={"head": 100, "at_flow": 36}, manoeuvre={"power": [[0, 1e6], [0, 36e6]]}
    )
    for motion in (epure.construct(keys), epure.solve(keys)):
        assert (motion.status, motion.t[-1]) == ("collapsed", pytest.approx(0, abs=1e-3))
    assert b"Power lost" in epure.draw(keys).render("svg")


def test_full_opening_limits_the_flow():
    result = epure.construct(keys_of("power-unstable", turbine={"tailwater": 180, "flow": 37, "head": 113}))
    opening = result.turbine_flow / (37 * np.sqrt((result.head - 180) / 113))
    assert opening.max() == pytest.approx(1, abs=1e-4)


def growth(keys):
    swings = np.abs(np.diff([turn.level for turn in epure.construct(keys, dt=1).turns]))
    return swings[2:4].sum() / swings[:2].sum()


def small_swing(area, **changes):
    """At about 50 m³/s."""
    power = 900 * G * 50 * (100 - 4.712 - changes.pop("penstock", 0))
    keys = {"tunnel": tunnel(4.712, 3000, 16, 50), "turbine": {"tailwater": 0}, "run": {"duration": 800}}
    return plant(
        **keys | {"tank": {"area": area}, "manoeuvre": {"power": [[0, 0.995 * power], [0, power]]}} | changes
    )


THOMA = 3000 * 50**2 / (2 * G * 16 * 4.712 * (100 - 4.712))


@pytest.mark.parametrize(
    ("area", "changes"),
    [
        (THOMA, {}),
        (
            THOMA * (100 - 4.712) / (100 - 4.712 - 3 * 5),
            {"penstock": 5, "turbine": {"tailwater": 0, "loss": {"head": 5, "at_flow": 50}}},
        ),
        # Svee: F = Thoma's (1 + n p₀ F / V₀), with p₀ = 95.288 − 20 + 10.33.
        (THOMA / (1 - THOMA * 1.4 * 85.618 / 9000), {"air": {"level": 20, "volume": 9000}}),
    ],
)
def test_swings_begin_to_grow_within_one_percent_of_the_critical_area(area, changes):
    # An air cushion stiffens more than it widens, so 1 % of Svee's area is more than 1 % of the section.
    step = 0.01 * area / THOMA if "air" in changes else 0.01
    assert (
        growth(small_swing((1 - step) * area, **changes))
        > 1
        > growth(small_swing((1 + step) * area, **changes))
    )
    assert epure.construct(small_swing(area, **changes), dt=10).stability.ratio == pytest.approx(1, abs=0.001)


def test_and_so_they_do_with_two_intakes():
    branches = [{"level": 100, **tunnel(4, 3000, 10, 30)}, {"level": 99.5, **tunnel(3, 1200, 4, 20)}]
    two = {"reservoir": None, "tunnel": None, "branch": branches}
    area = epure.construct(small_swing(100, **two), dt=10).stability.thoma_area
    assert growth(small_swing(0.98 * area, **two)) > 1 > growth(small_swing(1.02 * area, **two))


@pytest.mark.parametrize(("ratio", "factor"), [(1.5, 0.653), (0.65, 1.573)])
def test_what_one_period_does_to_a_small_swing(ratio, factor):
    assert growth(small_swing(ratio * THOMA)) == pytest.approx(factor, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "sign"),
    [
        ({"air": {"level": 90, "volume": 1e11}}, 1),
        (
            {
                "turbine": {"tailwater": -1e5, "flow": 30, "head": 100_094},
                "manoeuvre": {"opening": [[0, 1], [20, 0.2]]},
            },
            1,
        ),
        ({"tank": {"area": 100, "side": "downstream"}}, -1),
        ({"tank": {"area": 50, "slope": 30}}, 1),
        ({"tank": {"areas": [[0, 100], [200, 100]]}}, 1),
        ({"manoeuvre": {"unit": [{"flow": [[0, 15], [20, 3]]}] * 2}}, 1),
    ],
)
def test_limiting_cases_come_back_to_a_plain_tank(changes, sign):
    """Much air is an open tank; a very high head imposes the flow; a tailrace mirrors a headrace."""
    keys = plant(manoeuvre={"flow": [[0, 30], [20, 6]]}, run={"duration": 500})
    plain, other = (epure.construct(each, dt=5) for each in (keys, keys | changes))
    assert other.flow == pytest.approx(plain.flow, abs=0.005)
    assert sign * (other.head - 100) == pytest.approx(plain.level - 100, abs=0.005)


def test_units_add_up_with_their_jumps():
    units = [{"opening": [[0, "50 %"], [10, "50 %"], [10, 0]]}, {"opening": [[5, 0.4], [25, 0]]}]
    manoeuvre = epure.build_case(keys_of("gate", manoeuvre={"unit": units})).site.offtake.manoeuvre
    assert (manoeuvre.times, manoeuvre.values) == ((0, 5, 10, 10, 25), pytest.approx((0.9, 0.9, 0.8, 0.3, 0)))


def test_laminar_flow_decays_as_poiseuille_has_it():
    pipe = {"length": 2, "diameter": 0.01, "loss": {"roughness": 0}}
    keys = plant(
        tunnel=pipe, tank={"diameter": 0.01}, viscosity=2e-6, manoeuvre={"flow": [[0, 1e-5], [0, 0]]}
    )
    first, _, second, *_ = (result := epure.construct(keys, dt=0.01)).turns
    expected = math.exp(-16 * 2e-6 / 0.01**2 * result.period)
    assert (second.level - 100) / (first.level - 100) == pytest.approx(expected, rel=0.002)


def test_a_throttle_and_a_weir_as_engineers_state_them():
    riser = {"diameter": 2, "crest": 108, "discharge_coefficient": 0.4}
    weir = {"crest": 110, "length": 9, "discharge_coefficient": 0.42}
    built = epure.build_case(
        plant(throttle={"area": 3, "loss_coefficient": 2}, weir=weir, riser=riser)
    ).site.tank
    assert built.throttle.inflow == pytest.approx(2 / (2 * G * 9))
    root = math.sqrt(2 * G)
    assert [crest.coefficient for crest, _ in built.crests] == pytest.approx(
        [0.42 * 9 * root, 0.4 * 2 * math.pi * root]
    )


GATE = {"manoeuvre": {"opening": [[0, 1], [9, 0]]}}
POWER = {"manoeuvre": {"power": [[0, "10 MW"], [9, 0]]}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (GATE, "turbine.tailwater is missing"),
        (GATE | {"turbine": {"tailwater": 0, "head": 90}}, "turbine.flow is missing"),
        (POWER | {"turbine": {"tailwater": 0, "flow": 30}}, "turbine.head is missing"),
        (POWER | {"turbine": {"tailwater": 0, "efficiency": 90}}, "turbine.efficiency"),
        (POWER | {"turbine": {"tailwater": 95}}, "manoeuvre.power starts at 10 MW"),
        ({"turbine": {"tailwater": 120}}, "turbine.tailwater .* must be below"),
        ({"turbine": {"headwater": 120}}, "turbine.headwater does not go"),
        ({"turbine": {"tailwater": 0}, "tank": {"area": 99, "side": "downstream"}}, "give headwater"),
        ({"manoeuvre": {"opening": [[0, 80]]}}, 'manoeuvre.opening .* "80 %"'),
        ({"manoeuvre": {"power": [[0, -1]]}}, "manoeuvre.power cannot be negative"),
        ({"manoeuvre": {"flow": [[0, 8]], "power": [[0, 1]]}}, "both given"),
        ({"manoeuvre": {"unit": [{"flow": [[0, 8]]}, {"power": [[0, 1]]}]}}, r"unit\[2\].power"),
        ({"air": {"level": 50}}, "air.volume is missing"),
        ({"air": {"level": 150, "volume": 900}}, "air.level .* vacuum"),
        ({"air": {"level": 50, "volume": 900}, "weir": {"crest": 60, "coefficient": 9}}, "weir.crest"),
        ({"tank": {"area": 99, "side": "downsteam"}}, "tank.side .*downstream"),
        ({"tank": {"area": 99, "slope": 120}}, "tank.slope"),
        ({"tank": {"areas": [[0, 99], [200, -1]]}}, "tank.areas, row 2"),
        ({"throttle": {"area": 2, "loss_coefficient": 2, "discharge_coefficient": 0.7}}, "both given"),
        ({"weir": {"crest": 110, "discharge_coefficient": 0.4}}, "weir.length is missing"),
        ({"weir": {"crest": 110, "coefficient": 9, "length": 4}}, "weir.length goes with"),
        ({"tunnel": tunnel() | {"loss": {"roughness": 3}}}, 'roughness .* "3 mm"'),
    ],
)
def test_a_missing_or_contradictory_key_is_refused_by_name(changes, words):
    with pytest.raises(epure.InputError, match=words):
        epure.build_case(plant(**changes))


def test_a_power_beyond_the_gate_is_warned_about():
    keys = plant(**POWER | {"turbine": {"tailwater": 0, "flow": 5, "head": 95}})
    assert "full opening gives only" in " ".join(doubts(epure.build_case(keys)))


def gaps(result, solution):
    found = compare(result, solution).gaps
    return max(abs(gap.percent) for name, gap in found.items() if name != "line"), abs(found["line"].percent)


def random_plants(fittings, tanks):
    for n, tank in enumerate(tanks):
        yield fitted_plant(random.Random(f"{fittings}{tank}"), LAYOUTS[n % 3], tank, fittings)


@pytest.mark.parametrize(
    "tanks", [("throttled",), pytest.param(TANKS, marks=pytest.mark.sweep)], ids=["throttled", "every tank"]
)
@pytest.mark.parametrize("fittings", COMBINATIONS, ids="+".join)
def test_automatic_and_hand_steps_keep_their_promises(fittings, tanks):
    for keys in random_plants(fittings, tanks):
        solution = epure.solve(keys)
        assert np.all(np.less(gaps(epure.construct(keys), solution), (0.1, 1))), keys
        assert np.all(np.less(gaps(epure.construct(keys, dt="hand"), solution), (0.5, 5))), keys


@pytest.mark.parametrize("name", [name for name in REFERENCES if name != "power-unstable"])
@pytest.mark.sample(1)
def test_a_pencil_draws_them_within_one_percent_and_on_the_paper(name):
    """A growing spiral magnifies every slip, and is left out."""
    solution = epure.solve(keys := keys_of(name))
    lines = [epure.construct(keys, dt="hand", pencil=0.1, seed=seed) for seed in range(15)]
    assert statistics.median(gaps(line, solution)[0] for line in lines) < 1
    work = lines[0].fair_copy.of()
    assert all(work.layout.paper.field.holds(move.result) for move in work.moves if hasattr(move.result, "x"))


@pytest.mark.parametrize(
    ("name", "on_the_plate", "in_the_lesson"),
    [
        ("gate", "is our addition", "turned by half a turn"),
        ("power-stable", "Thoma’s area 32.17", "hyperbola"),
        ("air-cushion", "Head Z (m)", "squeezes the air"),
        ("tailrace", "toward the river", "counted to the right"),
        ("sloping", "Crest 9 m long, m = 0.42", "weir"),
    ],
)
@pytest.mark.sample(1)
def test_each_is_drawn_and_taught(name, on_the_plate, in_the_lesson, tmp_path):
    result = epure.construct(keys_of(name), dt="hand")
    plate = epure.draw(result)
    text = " ".join(pdf_pages(plate.render("pdf"))[0].extract_text(use_text_flow=True).split())
    assert (plate.warnings, on_the_plate in text, "−100 %" in text) == ([], True, False)
    assert epure.write_lesson(result, tmp_path / "lesson.html") == []
    assert in_the_lesson in str(lesson_data(tmp_path / "lesson.html"))
    assert epure.write_lesson(result, tmp_path / "lesson.pdf", lang="fr") == []
    assert len(result.trace()["moves"]) == len(result.fair_copy.of().moves)
