"""Vessels as they are described: by their air alone, by their top, or by a shape that ends at nothing."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import epure
from epure.summary.surge import summarise
from epure.wording.units import US
from tests.networks import link
from tests.plants import G, plant, tunnel
from tests.written import pdf_pages

BORE = math.pi * 0.09
MAIN = {
    "reservoir": {"level": 45},
    "tunnel": {"length": 9000, "diameter": 0.6, "loss": {"head": 31.5, "at_flow": 0.35}},
    "air": {"level": 0, "volume": 1.3, "exponent": 1.2},
    "throttle": {
        "outflow": {"diameter": 0.3, "loss_coefficient": 2},
        "inflow": {"diameter": 0.3, "loss_coefficient": 12},
    },
    "manoeuvre": {"flow": [[0, -0.35], [0, 0]]},
    "run": {"duration": 120},
}
CAVERN = plant(tank={"area": 400, "bottom": 40, "top": 62}, air={"level": 50})


def integrated(level_under):
    """The air's volume and the vessel's head on the MAIN, with its water's level for each volume of air."""
    charge = (76.5 - level_under(1.3) + 10.33) * 1.3**1.2

    def head(air):
        return level_under(air) + charge / air**1.2 - 10.33

    def rates(_, state):
        flow, air = state
        k = 31.5 / 0.35**2 + (12 if flow > 0 else 2) / (2 * G * (BORE / 4) ** 2)
        return G * BORE / 9000 * (45 - head(air) - k * flow * abs(flow)), -flow

    air = solve_ivp(rates, (0, 120), (-0.35, 1.3), t_eval=np.linspace(0, 120, 6001), rtol=1e-9).y[1]
    return air.min(), air.max(), head(air.max()), head(air.min())


def figures(motion):
    heads = motion.well_heads[-1]
    return motion.least_air_volume, motion.air_volume, heads.min(), heads.max()


def text_of(plate):
    return " ".join(" ".join(page.extract_text(use_text_flow=True) for page in pdf_pages(plate)).split())


@pytest.mark.parametrize("datum", [0, 2000])
def test_a_vessel_with_no_tank_keeps_its_water_at_one_level(datum):
    keys = MAIN | {"reservoir": {"level": 45 + datum}, "air": MAIN["air"] | {"level": datum}}
    expected = integrated(lambda air: 0.0)
    assert not epure.build_case(keys).site.tank.has_section
    for motion, closely in ((epure.solve(keys), 2e-4), (epure.construct(keys), 3e-3)):
        assert np.subtract(figures(motion), (0, 0, datum, datum)) == approx(expected, rel=closely)


def test_a_network_may_have_one():
    vessel = {"name": "Vessel", "air": MAIN["air"], "throttle": MAIN["throttle"]}
    keys = {
        "reservoir": [{"name": "Lake", "level": 45}],
        "tunnel": [link("Lake", "Vessel", 9000, BORE, 31.5, 0.35)],
        "tank": [vessel],
        "turbine": [{"from": "Vessel", "manoeuvre": MAIN["manoeuvre"]}],
    }
    assert figures(epure.solve(keys)) == approx(integrated(lambda air: 0.0), rel=2e-4)


def test_it_reports_its_air_and_no_level():
    line = epure.construct(MAIN)
    least, most, lowest, _ = integrated(lambda air: 0.0)
    data = json.loads(json.dumps(line.to_dict(), allow_nan=False))
    (tank,) = data["tanks"]
    assert data["level"] is tank["level"] is data["points"][0]["level"] is None
    assert (tank["least_air_volume"], tank["air_volume"]) == approx((least, most), rel=2e-3)
    assert data["turns"][0]["level"] == approx(lowest, abs=0.02)
    assert "air_volume" in line.table() and "level" not in line.table()
    assert [each.kind for each in line.warnings] == ["rigid_column"]
    text = summarise(line.shown_in(US))
    assert "level" not in text and f"most air {most / 0.3048**3:.1f} ft³" in " ".join(text.split())


def test_a_short_run_misses_a_head_and_not_a_level():
    missed = [
        each
        for each in epure.construct(MAIN | {"run": {"duration": 40}}).warnings
        if each.kind == "run_too_short"
    ]
    assert [each.values["level"] for each in missed] == approx([integrated(lambda air: 0.0)[3]], abs=0.2)


def test_its_stability_is_that_of_its_airs_volume():
    """Thoma's area, against the V/(n p) that the air stores for each metre of head."""
    keys = plant(
        tank=None,
        air={"level": 50, "volume": 1000},
        turbine={"tailwater": 0},
        manoeuvre={"flow": [[0, 30], [9, 25]]},
    )
    line = epure.construct(keys)
    ratio = 1000 / (1.4 * (94 - 50 + 10.33)) / (5000 * 30**2 / (2 * G * 12 * 6 * 94))
    assert line.to_dict()["stability"] == {"thoma_area": None, "ratio": approx(ratio, rel=1e-3), "flow": 30}
    said = " ".join([summarise(line), *line.warnings])
    assert "m²" not in said and said.count(f"the air has {ratio:.3g} times the volume") == 2
    assert "Svee" not in text_of(epure.draw(line))


def test_its_sheets_have_no_section_and_no_level():
    plate, against_time = (text_of(epure.draw(MAIN, view=view)) for view in ("plate", "time"))
    assert plate.count("m²") == 1, "the tunnel's"
    assert "Air from 0.65" in plate and "Water z" not in plate
    assert "6.02 m³" in against_time and "Level" not in against_time


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"air": None}, "tank is missing .or give air"),
        ({"air": {"level": 0}}, "air.volume is missing"),
        ({"air": {"level": 0}, "tank": {"area": 3}}, "air.volume is missing .or give tank.top"),
        ({"tank": {"top": 3}}, "tank.area is missing"),
        ({"riser": {"area": 1}}, "riser needs a tank with a section"),
        ({"throttle": {"diameter": 300, "loss_coefficient": 2}}, "orifice 300 m wide"),
    ],
)
def test_what_a_vessel_cannot_do_without(changes, message):
    with pytest.raises(epure.InputError, match=message):
        epure.build_case(MAIN | changes)


def test_a_record_of_its_level_is_refused():
    with pytest.raises(epure.InputError, match="--measured head"):
        epure.check_record(MAIN, [[t, 0.0] for t in range(20)], measured="level")


@pytest.mark.parametrize(
    ("values", "volume"),
    [
        ({}, 4800),
        ({"tank.top": 70}, 8000),
        ({"tank.area": 100}, 1200),
        ({"air.level": 60}, 800),
        ({"tank": {"areas": [[40, 400], [50, 400], [56, 0]]}}, 1200),
        ({"tank": {"volumes": [[40, 0], [60, 5000]]}}, 2500),
    ],
)
def test_the_air_fills_the_room_under_the_top(values, volume):
    assert epure.with_values(CAVERN, values).site.tank.air.volume == approx(volume, rel=1e-4)


def test_a_top_makes_room_for_the_air_that_is_set_but_a_dome_cannot():
    assert epure.with_values(CAVERN, {"air.volume": 8000}).site.tank.well.water.top == approx(70)
    domed = CAVERN | {"tank": {"areas": [[40, 400], [50, 400], [56, 0]]}}
    tank = epure.with_values(domed, {"air.volume": 2000}).site.tank
    assert (tank.air.level, tank.well.water.top) == approx((48, 56), abs=1e-3)


def test_a_sphere_swings_as_its_closed_form_does():
    levels = 1.5 - 1.5 * np.cos(np.linspace(0, math.pi, 81))
    areas = [[z, math.pi * z * (3 - z)] for z in levels.tolist()]

    def level_under(air):
        return 3 - brentq(lambda cap: math.pi * cap**2 * (1.5 - cap / 3) - air, 0, 3)

    keys = MAIN | {"tank": {"areas": areas}, "air": {"level": level_under(1.3), "exponent": 1.2}}
    assert areas[0][1] == areas[-1][1] == 0
    for motion in (epure.solve(keys), epure.construct(keys)):
        assert figures(motion) == approx(integrated(np.vectorize(level_under)), rel=4e-3)


@pytest.mark.parametrize(("flows", "limit", "sense"), [((30, 0), "top", 1), ((0, 30), "bottom", -1)])
def test_past_a_tip_the_walls_are_as_wide_as_the_widest(flows, limit, sense):
    """With no friction, the tunnel's energy L Q² / 2 g f goes in lifting the water: ∫ F z dz."""
    keys = plant(
        tunnel=tunnel(0),
        tank={"areas": [[90, 0], [100, 200], [110, 0]]},
        manoeuvre={"flow": [[0, flows[0]], [0, flows[1]]]},
    )
    left = 5000 * 30**2 / (2 * G * 12) - 200 * 10**2 / 6
    reach = 100 + sense * math.sqrt(10**2 + 2 * left / 200)
    line = epure.construct(keys)
    assert {each.limit: each.level for each in line.shortfalls}[limit] == approx(reach, abs=0.02)
    solved = epure.solve(epure.build_case(keys).prolonged())
    assert solved.extremes[1 - sense] == approx(reach, abs=1e-3)
    assert epure.check(line).passed and "0 m² at 110 m" in text_of(epure.draw(line))


@pytest.mark.parametrize(
    ("tank", "message"),
    [
        ({"areas": [[80, 50], [90, 0], [120, 50]]}, "row 2, area"),
        ({"areas": [[80, 0], [120, 0]]}, "row 1, area"),
        ({"sections": [[80, 0], [90, 50]]}, "row 1, area"),
        ({"areas": [[80, 50], [120, 0]], "top": 125}, "ends at nothing"),
    ],
)
def test_only_the_ends_of_a_table_of_areas_may_be_nothing(tank, message):
    with pytest.raises(epure.InputError, match=message):
        epure.build_case(plant(tank=tank))


@pytest.mark.parametrize("tank", [None, {"area": 50}, {"area": 1000}, {"area": 1e6}])
def test_a_level_that_hardly_moves_is_not_judged_but_the_air_is(tank):
    """By an independent program, elastic water draws the air out to 5.65 m³."""
    check = epure.check(MAIN | {"tank": tank}, elastic=True)
    assert check.passed and check.main.by_head
    assert set(check.elastic.gaps) == {"head_max", "head_min", "air_max", "air_min"}
    assert check.elastic.to_dict()["air_volume"] == approx(5.65, abs=0.06)
    assert not epure.check(epure.construct(MAIN | {"tank": tank}, dt=2)).passed


def test_a_level_that_moves_is_judged():
    check = epure.check(MAIN | {"tank": {"area": 3}}, elastic=True)
    assert not check.main.by_head
    assert check.elastic.gaps["min"].percent == approx(-check.elastic.gaps["air_max"].percent)


@pytest.mark.slow
def test_millimetres_in_a_pond_decide_nothing():
    keys = plant(tank={"area": 1e6}, throttle={"head": 5, "at_flow": 30}, run={"duration": 60})
    check = epure.check(keys, elastic=True)
    assert check.main.swing < 30 * 60 / 1e6 and check.main.measure == 0.2
    assert all(abs(gap.percent) < 1 for gap in (*check.head_gaps.values(), check.elastic.gaps["max"]))


def test_millimetres_in_a_rig_do():
    rig = plant(
        reservoir={"level": 0.5},
        tunnel={"length": 3, "diameter": 0.02, "loss": 0},
        tank={"diameter": 0.1},
        manoeuvre={"flow": [[0, 4e-5], [0, 0]]},
    )
    swing = 2 * 4e-5 * math.sqrt(3 / (G * math.pi**2 * 1e-4 * 0.0025))
    check = epure.check(epure.construct(rig, method="first", dt=0.05))
    assert check.main.measure == approx(swing, rel=1e-3) and swing < 0.03
    assert not check.passed and abs(check.gaps["max"].metres) < 0.003


def test_the_check_prints_the_air(command):
    Path("main.toml").write_text(
        """reservoir = { level = 45 }
air = { level = 0, volume = 1.3, exponent = 1.2 }
manoeuvre = { flow = [[0, -0.35], [0, 0]] }
[tunnel]
length = 9000
diameter = 0.6
loss = { head = 31.5, at_flow = 0.35 }
profile = [[0, 8], [3600, 12], [5400, 3], [9000, 0]]
""",
        encoding="utf-8",
    )
    text = command("check", "main.toml", "--elastic").stdout
    assert "air, solved: most" in text and "least air (m³)" in text and "level" not in text
    assert "3600 m from the reservoir" in text
