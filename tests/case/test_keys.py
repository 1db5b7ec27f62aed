"""Every key of format 1 means what the manual says."""

import math
from pathlib import Path

import numpy as np
import pytest

import epure
from tests.plants import G, plant, tunnel

AREA = math.pi * 4


def starting_loss(keys):
    return 100 - epure.construct(plant(tunnel=keys, run={"duration": 10})).level[0]


@pytest.mark.parametrize(
    ("loss", "expected"),
    [
        ({"head": 4, "at_flow": 20}, 9),
        ({"strickler": 80}, 5000 * (30 / AREA / 80) ** 2),
        ({"manning": 0.0125}, 5000 * (30 / AREA / 80) ** 2),
        ({"darcy": 0.02}, 0.02 * 5000 / 4 * (30 / AREA) ** 2 / (2 * G)),
        ({"darcy": 0, "minor": 1.5}, 1.5 * (30 / AREA) ** 2 / (2 * G)),
        # The mean of Monte Piottino, Rempen and Siebnen.
        ({"lining": "Concrete"}, 5000 * (30 / AREA / 74.8) ** 2),
        ({"head": 0, "at_flow": 30}, 0),
        (0, 0),
    ],
)
def test_loss_laws(loss, expected):
    assert starting_loss({"length": 5000, "diameter": 4, "loss": loss}) == pytest.approx(expected, abs=1e-9)


def assert_same_motion(first, second):
    one, other = (epure.construct(plant(run={"duration": 400}, **keys), dt=5) for keys in (first, second))
    np.testing.assert_allclose(one.level, other.level, atol=1e-6)


def test_reaches_add_their_inertia_and_their_losses():
    assert_same_motion({"tunnel": {"reach": [tunnel(2, 1000, 6), tunnel(4, 6000, 24)]}}, {})


def test_every_way_to_give_a_tank_agrees():
    assert_same_motion({"tank": {"diameter": math.sqrt(400 / math.pi)}}, {})
    assert_same_motion(
        {"tank": {"sections": [[50, 40], [100, 200]]}},
        {"tank": {"volumes": [[50, 7], [100, 2007], [150, 12007]]}},
    )


def test_an_orifice_loses_its_velocity_head():
    head = (30 / (0.6 * 3)) ** 2 / (2 * G)
    assert_same_motion(
        {"throttle": {"area": 3, "discharge_coefficient": 0.6}}, {"throttle": {"head": head, "at_flow": 30}}
    )


def test_an_outflow_throttle_leaves_the_upsurge_and_damps_the_downsurge():
    free = epure.construct(plant(), dt=2).extremes
    throttle = {"inflow": {"head": 0, "at_flow": 30}, "outflow": {"head": 40, "at_flow": 30}}
    checked = epure.construct(plant(throttle=throttle), dt=2)
    assert checked.extremes.max == pytest.approx(free.max, abs=1e-3)
    assert checked.turns[1].level > free.min + 4


def test_values_may_carry_units():
    written = {
        "tunnel": {"length": "5 km", "area": "12,0 m²", "loss": {"head": "600 cm", "at_flow": "30 000 l/s"}},
        "manoeuvre": {"flow": [["0 min", f"{30 / 0.3048**3} cfs"], ["1 min", 0]]},
    }
    assert_same_motion(written, {"manoeuvre": {"flow": [[0, 30], [60, 0]]}})


def test_gravity_acts_as_the_tunnels_section_does():
    assert_same_motion({"gravity": f"{2 * G} m/s^2"}, {"tunnel": tunnel(area=24)})


def test_keys_may_be_in_any_letter_case():
    assert_same_motion({"tank": None, "TANK": {"Area": 100}}, {})


def test_csv_paths_count_from_the_case_file(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "flow.csv").write_text("time,flow\n0,25\n10,0\n")
    template = (Path(epure.__file__).parent / "case" / "template.toml").read_text(encoding="utf-8")
    (tmp_path / "case.toml").write_text(template.replace("[[0, 25.0], [10, 0.0]]", '"tables/flow.csv"'))
    manoeuvre = epure.load_case(tmp_path / "case.toml").site.offtake.manoeuvre
    assert (manoeuvre.times, manoeuvre.values) == ((0, 10), (25, 0))


def test_a_format_1_file_with_every_table_opens_whole():
    """The file is frozen: later releases must open it as it is."""
    case = epure.load_case(Path(__file__).parents[1] / "cases" / "format-1.toml")
    plant, (_, tank), ((weir, _), (rim, _)) = case.plant, case.site.tank.wells, case.site.tank.crests
    assert (case.title, plant.gravity, case.assumed) == ("Every table of format 1", 9.8, ("tank",))
    assert [(b.reservoir.title, b.level) for b in case.site.branches] == [("north", 200), ("south", 199)]
    assert [tunnel.length for tunnel in plant.tunnels] == [3000, 2000, 1500]
    assert (tank.areas, tank.bottom, tank.top) == ([200, 60], 155, 240)
    assert (case.site.tank.throttle.inflow, weir.level, rim.coefficient) == (20 / 400, 210, 12)
    assert (case.site.offtake.manoeuvre.values, case.full_flow) == ((20, 0), 25)
    assert (case.event.duration, case.event.steps) == (300, ((0, 1), (40, 2)))
    assert epure.check(case).passed
