import json
import math
import pickle
import re
from pathlib import Path

import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

import epure
from epure.design.wave_search import WaveSearch
from epure.summary.sizing import summarise_sizing
from epure.wording.units import SI, US
from tests.design.test_study import FILE, SURGE, UNGOVERNED
from tests.plants import G, plant, tunnel
from tests.written import assert_legible


def test_the_sized_tank_passes_and_one_a_hundredth_smaller_fails(command):
    done = command("size", str(FILE), "--vary", "tank.diameter", "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["study"]["passed"]) == (0, True)
    assert not epure.study(epure.with_values(FILE, {"tank.diameter": 0.99 * found["value"]})).passed


def test_with_no_friction_the_area_follows_from_the_closed_form():
    """Reloading at the worst instant doubles a frictionless swing."""
    keys = plant(tunnel=tunnel(0), tank={"diameter": 9, "bottom": 70}, study=UNGOVERNED)
    sizing = epure.size(keys, "tank.area")
    assert sizing.value == approx(5000 / (G * 12) * (2 * 30 / 30) ** 2, rel=0.006)
    assert pickle.loads(pickle.dumps(sizing)).value == sizing.value


def test_stability_may_govern():
    keys = plant(turbine={"tailwater": 0}, study=UNGOVERNED | {"thoma": 2})
    assert epure.size(keys, "tank.area").value == approx(2 * 5000 * 30**2 / (2 * G * 12 * 6 * 94), rel=0.006)


@pytest.mark.parametrize(("friction", "loss"), [(0, 0.7071), (0.2, 0.7719)])
def test_the_throttle_whose_first_head_equals_the_highest_level(friction, loss):
    line = epure.construct(
        plant(tunnel=tunnel(friction * SURGE), throttle={"head": loss * SURGE, "at_flow": 30})
    )
    assert line.head[0] == approx(line.extremes.max, abs=0.001 * SURGE)


def test_the_best_throttle_makes_the_greatest_head_least():
    keys = plant(throttle={"area": 2, "loss_coefficient": 1.5}, study=UNGOVERNED | {"max_head": 200})
    sizing = epure.size(keys, "throttle.diameter")
    for ratio in (0.98, 1.02):
        other = epure.study(
            epure.with_values(keys, {"throttle.area": math.pi * (ratio * sizing.value) ** 2 / 4})
        )
        assert other.envelope["head_max"] > sizing.study.envelope["head_max"]


@pytest.mark.slow
def test_if_no_tank_will_do_the_obstacle_is_named_and_plotted(command):
    changes = ["--set", "study.losses=1", "--set", "study.levels=1205", "--set", "tank.bottom=1196"]
    done = command("size", str(FILE), *changes, "--vary", "tank.area", "-o", "size.svg", "--lang", "fr")
    assert (done.exit_code, done.stderr) == (1, "")
    assert "No tank.area will do" in done.stdout
    assert "submergence fails" in done.stdout
    assert "Aucune valeur" in Path("size.svg").read_text(encoding="utf-8")


def rejection(tank, **terms):
    """With no friction, an instantaneous rejection swings by Q √(L / g f F) each way."""
    study = UNGOVERNED | {"skip": ["acceptance", "acceptance then rejection", "rejection then acceptance"]}
    return plant(
        tunnel=tunnel(0), manoeuvre=None, tank=tank, study=study | {"levels": 100, "flow": 30} | terms
    )


def test_a_floor_is_safe_below_its_limit_and_a_top_above():
    floor = epure.size(rejection({"area": 100}, cover=2), "tank.bottom")
    top = epure.size(rejection({"area": 100}), "tank.top")
    assert (floor.safe, floor.value) == ("below", approx(100 - SURGE - 2, abs=0.05))
    assert (top.safe, top.value) == ("above", approx(100 + SURGE, abs=0.05))
    assert [each[2:] for each in (*floor.ranges, *top.ranges)] == [(False, True), (True, False)]


def test_a_chamber_is_sized_by_the_energy_that_it_must_store():
    """The water above the reservoir takes all the tunnel's energy: ∫ F z dz is that of the plain tank."""
    keys = rejection({"sections": [[0, 100], [105, 150]], "top": 112})
    area = (100 * SURGE**2 - 100 * 5**2) / (12**2 - 5**2)
    assert epure.size(keys, "tank.sections[2].area").value == approx(area, rel=0.005)
    keys["tank"]["sections"][1][1] = area
    found = epure.size(keys, "tank.sections[2].level")
    assert found.ranges[-1].high == approx(105, abs=0.1)


def test_every_range_is_named():
    """A closure of length T leaves |sin x| / x of the swing, with x = π T / period; so it passes in bands."""
    period = 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))
    keys = rejection({"area": 100, "bottom": 100 - 0.15 * SURGE}, part_flow=29.99)
    found = epure.size(keys, f"study.closing=0..{2 * period}")
    limits = [brentq(lambda x: abs(math.sin(x)) / x - 0.15, *ends) for ends in ((2, 3), (3.2, 4.5), (4.5, 6))]
    assert [end for each in found.ranges for end in each[:2]] == approx(
        [*(period * x / math.pi for x in limits), 2 * period], rel=0.005
    )
    assert found.value == found.ranges[0].low


def test_the_answer_is_the_same_from_any_start_and_the_scan_stops_where_a_tank_is_ample():
    found = [epure.size(rejection({"area": area, "top": 110}), "tank.area") for area in (3, 90, 1e5)]
    assert found[0].value == found[1].value == found[2].value == approx(100 * (SURGE / 10) ** 2, rel=0.005)
    assert all(each.scanned["tank.area"][1] < 5 * each.value for each in found)


def test_a_range_may_be_given_in_any_unit_and_one_that_all_passes_has_no_limit():
    found = epure.size(rejection({"diameter": 9, "top": 110}), "tank.diameter=100 ft..40")
    assert (found.passed, found.safe, found.ranges) == (True, None, [(approx(30.48), 40, False, False)])
    assert "no limit was found" in summarise_sizing(found, SI)


@pytest.mark.slow
def test_a_tank_and_its_throttle_have_the_least_volume_that_keeps_the_head():
    """The best throttle takes the whole head allowed; the tank must then stop the flow at its top."""
    keys = rejection({"area": 100, "top": 110}, max_head=115) | {"throttle": {"head": 5, "at_flow": 30}}
    found = epure.size(keys, ["throttle.head", "tank.area"])

    def flow_at_the_top(area):
        """Q² against z obeys a linear equation: d(Q²)/dz = −2 α F (z + K Q²)."""
        k, rate = 15 / 30**2, 2 * G * 12 / 5000 * area * 15 / 30**2
        return (1 / rate - 10) / k + (30**2 - 1 / (rate * k)) * math.exp(-rate * 10)

    assert found.key == "tank.area" and found.passed
    assert found.values == approx(
        {"tank.area": brentq(flow_at_the_top, 50, 400), "throttle.head": 15}, rel=0.015
    )
    # Under a very large tank, the wave of 15 m stops a part of the flow before the throttle has it.
    most = 15 * (30 / (30 - 15 * G * 12 / 1000)) ** 2
    assert all(
        bool(ranges) == (head < most) for head, ranges in found.region.items() if abs(head - most) > 0.2
    )
    assert_legible(epure.draw_sizing(found, units="us"), shapely.box(0, 0, 210, 297))


@pytest.mark.sweep
def test_a_narrow_range_between_two_criteria_is_found():
    """More air lowers the head, but lets the water fall further with the reservoir."""
    case = epure.with_values(FILE.parents[1] / "studies" / "air-cushion.toml", {"tank.bottom": 494.9})
    (found,) = epure.size(case, "air.volume").ranges
    volumes = (0.99 * found.low, (found.low + found.high) / 2, 1.01 * found.high)
    assert [epure.study(epure.with_values(case, {"air.volume": v})).passed for v in volumes] == [
        False,
        True,
        False,
    ]
    hopeless = epure.size(epure.with_values(case, {"tank.bottom": 498}), "air.volume")
    assert hopeless.value is None and all(
        name in " ".join(hopeless.obstacles) for name in ("cover", "greatest head")
    )


@pytest.mark.slow
def test_a_crest_is_found_between_too_much_spill_and_too_little_freeboard():
    file = FILE.parents[1] / "studies" / "two-intakes.toml"
    case = epure.with_values(file, {"tank.bottom": 540, "study.max_spill": 2960})
    assert epure.study(epure.with_values(case, {"weir.crest": 606.58})).passed
    found = epure.size(case, "weir.crest")
    assert [each.low < 606.58 < each.high for each in found.ranges] == [True]
    assert found.scanned["weir.crest"][1] < 609


@pytest.mark.slow
def test_a_gap_is_found_where_another_instant_than_those_of_the_ends_is_the_worst():
    """Under a throttle, a reloading draws the head lowest after a closure of about a minute."""
    keys = {
        "tunnel": {"length": 3100, "diameter": 4.2, "loss": {"strickler": 80}},
        "tank": {"diameter": 11},
        "throttle": {"diameter": 2.0, "discharge_coefficient": 0.7},
        "study": {"levels": 795, "losses": 0.8, "flow": 42, "closing": 8, "opening": 25, "min_head": 767.7},
    }
    keys["study"] |= {"thoma": 0, "skip": ["rejection", "acceptance", "acceptance then rejection"]}
    ranges = epure.size(keys, "study.closing").ranges
    for closing, passes in ((10, True), (40, False), (75, False), (130, True)):
        assert epure.study(epure.with_values(keys, {"study.closing": closing})).passed == passes
        assert any(each.low <= closing <= each.high for each in ranges) == passes


@pytest.mark.slow
def test_both_limits_pass_a_whole_study_though_a_search_has_fewer_cases_for_elastic_water():
    keys = {
        "tunnel": {"length": 5000, "diameter": 4, "loss": {"strickler": 75}},
        "tank": {"diameter": 14, "bottom": 270, "top": 308},
        "riser": {"diameter": 3.5, "crest": 310, "discharge_coefficient": 0.42, "top": 311, "bottom": 255},
        "throttle": {"diameter": 1.6, "discharge_coefficient": 0.7},
        "study": {"levels": 300, "flow": 35, "losses": 0.9, "closing": 10, "opening": 60},
    }
    keys["study"] |= {"thoma": 0, "skip": ["rejection", "acceptance", "rejection then acceptance"]}
    (found,) = epure.size(keys, "riser.crest=310..310.4").ranges
    assert [epure.study(epure.with_values(keys, {"riser.crest": z})).passed for z in found.limits] == [
        True
    ] * 2


def test_what_stands_in_the_way_is_told_in_the_readers_units():
    found = epure.size(rejection({"diameter": 9, "top": 110}), "tank.diameter=10 ft..20 ft")
    rise = 30 * math.sqrt(5000 / (G * 12 * math.pi * 3.048**2))
    (by,) = re.findall(r"freeboard fails by (\S+) ft at tank.diameter = 20 ft", summarise_sizing(found, US))
    # The tunnel's own storage, g f L / a², adds a third of itself to the tank's.
    rise /= math.sqrt(1 + G * 12 * 5000 / 3e6 / (math.pi * 3.048**2))
    assert float(by) == approx((rise - 10) / 0.3048, rel=0.002)


def test_the_highest_reservoir_stays_above_the_lowest():
    found = epure.size(rejection({"area": 100, "top": 130}, levels=[95, 100]), "study.levels[2]")
    assert (found.safe, found.value, found.ranges[0].low) == ("below", approx(130 - SURGE, abs=0.05), 95)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({}, "title", "cannot vary"),
        ({}, "tank.diamter", "cannot vary 'tank.diamter'"),
        ({}, "weir.length", "has no weir"),
        ({}, "run.duration", "does not heed"),
        ({"study": UNGOVERNED}, "tank.area", "nothing limits"),
        ({"throttle": {"head": 9, "at_flow": 30}}, "throttle.area", "throttle.head"),
        ({"tank": {"sections": [[0, 90]]}}, "tank.area", r"tank.sections\[1\].area"),
        ({}, "tank.area=5", "LOW..HIGH"),
        ({}, "tank.area=5..5", "no width"),
        ({}, "tank.area=-9..-5", "makes a possible plant"),
        ({}, "tank.area=5 s..9", "the range of tank.area"),
        ({}, ["tank.area", "tank.diameter"], "one thing"),
        ({}, ["study.closing", "study.opening"], "neither"),
        ({}, [], "one key or two"),
    ],
)
def test_what_cannot_be_sized_is_refused(changes, key, words):
    with pytest.raises(epure.InputError, match=words):
        epure.size(plant(**changes), key)


def test_an_answer_whose_whole_study_fails_is_not_given(monkeypatch):
    """The scan is made to take every margin for 10 cm more than it is."""
    margin = WaveSearch.margin
    monkeypatch.setattr(WaveSearch, "margin", lambda *given: margin(*given) + 0.1)
    found = epure.size(rejection({"area": 100, "top": 120}), "tank.area=80..120")
    assert found.passed and found.value == approx(30**2 * 5000 / (G * 12 * 20**2), rel=0.005)


def test_nor_is_any_other_limit_of_a_range(monkeypatch):
    """The same. A wider throttle than the answer lets the level rise, until it has no freeboard."""
    keys = rejection({"area": 100, "top": 115}) | {"throttle": {"area": 1.5, "discharge_coefficient": 1}}
    margin = WaveSearch.margin
    monkeypatch.setattr(WaveSearch, "margin", lambda *given: margin(*given) + 0.1)
    found = epure.size(keys, "throttle.area=1..4")
    ((widest,),) = (each.limits for each in found.ranges)
    assert found.value < widest
    studies = (epure.study(epure.with_values(keys, {"throttle.area": f})) for f in (widest, 1.01 * widest))
    assert [each.passed for each in studies] == [True, False]
