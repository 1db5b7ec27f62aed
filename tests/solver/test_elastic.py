"""Elastic water, against closed forms, independent figures and its own finer grids."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.optimize import brentq

import epure
from epure.case import as_case, estimates
from epure.solver.elastic import solve_elastic
from epure.solver.elastic.grid import fitting_step
from epure.solver.elastic.waves import Waves
from tests.networks import as_network, random_tree
from tests.plants import COMBINATIONS, LAYOUTS, TANKS, G, fitted_plant, plant, random_plant, tunnel

AIR_VESSEL = plant(
    reservoir={"level": 40},
    tunnel={"length": 6000, "diameter": 0.5, "loss": {"head": 8, "at_flow": 0.25}},
    tank={"area": 3},
    air={"level": 2, "volume": 2, "exponent": 1.2},
    manoeuvre={"flow": [[0, -0.25], [0, 0]]},
)
LONG_SHAFT = plant(
    reservoir={"level": 300},
    tunnel={"length": 2000, "diameter": 3, "loss": {"darcy": 0.02}},
    tank={"diameter": 3, "bottom": 50},
    manoeuvre={"flow": [[0, 0], [5, 20]]},
)


def elastic(keys):
    return solve_elastic(as_case(keys))


def on_grid(keys, dt):
    case = as_case(keys)
    return Waves(case, fitting_step(case.plant.conduits, dt), estimates.duration(case), True).run()


def behind_a_lake(manoeuvre, **changes):
    """600 m of penstock at 1200 m/s, from a tank too wide to move. 6 m³/s is 2 m/s there."""
    penstock = {"length": 600, "area": 3, "loss": 0, "wave_speed": 1200}
    keys = {"reservoir": {"level": 500}, "tunnel": tunnel(0), "tank": {"area": 1e6}, "penstock": penstock}
    return plant(**keys | {"manoeuvre": manoeuvre, "run": {"duration": 10}} | changes)


JOUKOWSKY = 1200 * 2 / G


@pytest.mark.parametrize("tank", [{"area": 1e6}, {"area": 1e6, "bottom": 480}])
def test_a_dead_stop_gives_joukowskys_rise_with_a_period_of_4l_over_a(tank):
    found = elastic(behind_a_lake({"flow": [[0, 6], [0, 0]]}, tank=tank))
    head = found.turbine_heads["turbine"]
    assert (head.max() - 500, 500 - head.min()) == approx((JOUKOWSKY, JOUKOWSKY), rel=1e-3)
    falls = found.t[1:][(head[:-1] > 501) & (head[1:] <= 501)]
    assert len(falls) == 5 and np.diff(falls) == approx(2, abs=1e-6)


def test_a_slow_closure_gives_michauds_rise():
    head = elastic(behind_a_lake({"flow": [[0, 6], [5, 0]]})).turbine_heads["turbine"]
    assert head.max() - 500 == approx(2 * 600 * 2 / (G * 5), rel=1e-3)


def twin_penstocks(rows):
    """No step that is long enough to matter goes into both their travel times."""
    keys = behind_a_lake({"flow": rows}, tank={"area": 1e7}, run={"duration": 200})
    pipe = keys.pop("penstock")
    (group,) = (keys := as_network(keys))["turbine"]
    return keys | {"turbine": [group | {"penstock": pipe | {"length": each}} for each in (600, 887)]}


def test_two_penstocks_stay_in_tune_for_a_hundred_periods():
    """Each change of flow comes back reversed after every round trip: ΔH = −B Σ ±2 ΔQ(t − 2nL/a)."""
    found = on_grid(twin_penstocks([[0, 6], [5, 0]]), 0.025)
    for head, length in zip(found.turbine_heads.values(), (600, 887), strict=True):
        trips = np.arange(300)[:, None]
        closed = np.clip((found.t - trips * 2 * length / 1200) / 5, 0, 1)
        exact = JOUKOWSKY * (np.where(trips, 2, 1) * (-1) ** trips * closed).sum(axis=0)
        assert np.abs(head - 500 - exact).max() < 0.03 * np.ptp(exact)


def test_a_dead_stop_does_not_overshoot_in_a_penstock_that_the_grid_does_not_fit():
    for head in on_grid(twin_penstocks([[0, 6], [0, 0]]), 0.025).turbine_heads.values():
        assert head.max() - 500 == approx(JOUKOWSKY, rel=0.02)


def test_a_gate_follows_allievis_chain():
    """Over each round trip, ζ² + ζ′² − 2 = 2ρ (η′ζ′ − ηζ), where ζ² is the head over that at the start."""
    gate = {"tailwater": 200, "flow": 6, "head": 300}
    found = elastic(behind_a_lake({"opening": [[0, 1], [4, 0]]}, turbine=gate))
    rho, root, opening = JOUKOWSKY / (2 * 300), 1.0, 1.0
    for time in (1, 2, 3, 4):
        known = 2 - root**2 + 2 * rho * opening * root
        opening = 1 - time / 4
        root = math.sqrt((rho * opening) ** 2 + known) - rho * opening
        assert np.interp(time, found.t, found.turbine_heads["turbine"]) == approx(
            200 + 300 * root**2, abs=0.02
        )


def test_a_penstock_to_a_tailrace_tank_first_loses_joukowskys_head():
    keys = behind_a_lake({"flow": [[0, 6], [0, 0]]}, tank={"area": 1e6, "side": "downstream"})
    found = elastic(keys)
    assert np.interp(0.5, found.t, found.turbine_heads["turbine"]) == approx(500 - JOUKOWSKY, abs=0.1)


def test_a_penstock_may_hang_from_a_reservoir():
    keys = as_network(plant(tunnel=tunnel(0), tank={"area": 1e6}, run={"duration": 3}))
    keys["reservoir"].append({"name": "Upper", "level": 500})
    penstock = behind_a_lake({})["penstock"]
    keys["turbine"] = [
        {"from": "Upper", "to": "Tank", "penstock": penstock, "manoeuvre": {"flow": [[0, 6], [0, 0]]}}
    ]
    assert elastic(keys).turbine_heads["turbine[1]"].max() == approx(500 + JOUKOWSKY, abs=0.1)


def test_a_narrower_reach_reflects_its_share_of_a_wave():
    """The stop raises B₂Q. The wider reach sends (B₁ − B₂)/(B₁ + B₂) of it back, which the gate doubles."""
    reaches = [{"length": 1200, "area": 6, "loss": 0}, {"length": 300, "area": 3, "loss": 0}]
    found = elastic(
        behind_a_lake({"flow": [[0, 6], [0, 0]]}, penstock={"reach": reaches, "wave_speed": 1200})
    )
    rises = np.interp([0.25, 0.75], found.t, found.turbine_heads["turbine"]) - 500
    assert rises == approx([JOUKOWSKY, JOUKOWSKY * (1 - 2 / 3)], rel=1e-3)


@pytest.mark.parametrize("speed", [300, 1000])
def test_the_tunnels_own_storage_lengthens_the_period(speed):
    """With no friction, x · tan x = g f L / (a² F), where x = ωL/a."""
    keys = plant(tunnel=tunnel(0) | {"wave_speed": speed}, tank={"area": 10}, run={"duration": 900})
    x = brentq(lambda x: x * math.tan(x) - G * 12 * 5000 / (speed**2 * 10), 0, 1.5)
    keys["manoeuvre"] = {"flow": [[0, 30], [30, 0]]}
    assert elastic(keys).period == approx(2 * math.pi * 5000 / (speed * x), rel=2e-3)


def test_an_air_vessel_has_the_heads_of_an_independent_program():
    head = elastic(AIR_VESSEL).head_extremes
    assert (head.min, head.max) == approx((6.2, 130.9), abs=0.005 * (130.9 - 6.2))


def test_a_throttled_tank_has_the_head_of_an_independent_program():
    changes = {"reservoir.level": 471, "manoeuvre.flow": [[0, 100], [10, 0]]}
    assert elastic(epure.with_values("randens-throttled", changes)).head_extremes.max == approx(
        490.88, abs=0.05
    )


def test_the_water_in_a_long_shaft_lessens_the_fall():
    """An independent rigid column, with the shaft's water, falls to 261.53 m; and without, to 259.27 m."""
    assert elastic(LONG_SHAFT).extremes.min == approx(261.53, abs=0.15)
    stiff = epure.with_values(LONG_SHAFT, {"tunnel.wave_speed": 1e5})
    assert elastic(stiff).extremes.min == approx(261.53, abs=0.02)


def test_a_sloping_shaft_holds_more_water_to_hasten():
    """Small swings have the period of tunnel and shaft in series."""
    keys = plant(tunnel=tunnel(0, 1000) | {"wave_speed": 1e5}, tank={"area": 12, "bottom": 0, "slope": 30})
    found = elastic(keys | {"manoeuvre": {"flow": [[0, 0.1], [5, 0]]}, "run": {"duration": 600}})
    assert found.period == approx(2 * math.pi * math.sqrt((1000 + 200) / 12 * 24 / G), rel=2e-3)


def stiffened(keys, speed):
    tunnels = keys.get("tunnel", [])
    for each in (*(tunnels if isinstance(tunnels, list) else [tunnels]), *keys.get("branch", [])):
        each["wave_speed"] = speed
    return keys


def worst_gap(found, other):
    """In % of each tank's swing."""
    gaps = [
        100 * abs(a - b) / other.measure_of(name)
        for name, tank in other.tanks.items()
        for own, theirs in zip(found.tanks[name].well_extremes, tank.well_extremes, strict=True)
        for a, b in zip(own[::2], theirs[::2], strict=True)
    ]
    return max(gaps)


def test_it_nears_the_rigid_column_as_the_square_of_the_wave_speed():
    rigid = epure.solve(AIR_VESSEL).head_extremes.max
    speeds = ({"tunnel.wave_speed": speed} for speed in (4000, 8000, 16_000))
    gaps = [rigid - elastic(epure.with_values(AIR_VESSEL, each)).head_extremes.max for each in speeds]
    assert [gaps[0] / gaps[1], gaps[1] / gaps[2]] == approx([4, 4], rel=0.25)


def any_plant(seed):
    rng, layout, tank = random.Random(seed), LAYOUTS[seed % 3], TANKS[seed // 3 % len(TANKS)]
    if seed % 4 == 0:
        return random_tree(seed)
    if seed % 4 == 1:
        return fitted_plant(rng, layout, tank, COMBINATIONS[seed // 4 % len(COMBINATIONS)])
    return random_plant(rng, layout, tank)


@pytest.mark.parametrize(
    "seed", [*range(7), *(pytest.param(n, marks=pytest.mark.slow) for n in range(7, 40))]
)
def test_every_kind_of_plant_becomes_the_rigid_column(seed):
    case = as_case(stiffened(any_plant(seed), 1e7))
    # With no floors, there is no water in the shafts.
    rigid = epure.solve(case.prolonged())
    found = solve_elastic(replace(case.prolonged(), event=replace(case.event, duration=float(rigid.t[-1]))))
    assert found.status == rigid.status and worst_gap(found, rigid) < 0.3
    assert found.spilled_volume == approx(rigid.spilled_volume, rel=0.02, abs=1e-6)


@pytest.mark.parametrize("opening", [0.7, 0.83, 1.37])
def test_a_head_that_comes_to_a_point_between_two_steps_is_not_cut_off(opening):
    """So long and stiff a tunnel gives nothing. The throttle takes 40 m, and the shaft L/(g f) · dQ/dt."""
    keys = plant(
        tunnel=tunnel(0, 2e6, 1) | {"wave_speed": 1e6},
        tank={"area": 100, "bottom": 0},
        throttle={"head": 40, "at_flow": 30},
    )
    found = elastic(keys | {"manoeuvre": {"flow": [[0, 0], [opening, 30]]}, "run": {"duration": 3}})
    assert found.head_extremes.min == approx(60 - 15 * opening / 100 - 30 / opening / G, abs=0.1)
    assert found.head_extremes.min_at == approx(opening)


def test_a_penstock_rings_on_under_a_shaft_until_the_surge_is_at_its_height():
    """An independent program gives 547.4 m at the gate, and 518.85 m under the tank."""
    keys = {
        "reservoir": {"level": 500},
        "tunnel": {"length": 3000, "diameter": 3.6, "loss": {"head": 4, "at_flow": 30}},
        "tank": {"diameter": 9, "bottom": 460},
        "penstock": {"length": 300, "diameter": 2.8, "loss": {"head": 1, "at_flow": 30}},
        "turbine": {"tailwater": 380, "flow": 30, "head": 115},
        "manoeuvre": {"opening": [[0, 1], [5, 0], [110, 0], [122, 1]]},
        "run": {"duration": 200},
    }
    found = elastic(keys)
    assert found.turbine_heads["turbine"].max() == approx(547.4, abs=0.5)
    assert found.head_extremes.max == approx(518.85, abs=0.15)


def test_a_steady_plant_stays_so():
    keys = random_tree(7)
    for lot in keys["turbine"]:
        ((kind, rows),) = lot["manoeuvre"].items()
        lot["manoeuvre"] = {kind: [[0, max(value for _, value in rows)]]}
        lot["penstock"] = {"length": 300, "diameter": 3, "loss": {"roughness": "1 mm"}}
    checked = epure.check(keys | {"run": {"duration": 30}}, elastic=True)
    found = checked.elastic.motion
    heads = [*(tank.head for tank in found.tanks.values()), *found.turbine_heads.values()]
    assert max(map(np.ptp, heads)) < 1e-5 and checked.passed and not found.warnings


def in_reaches(*reaches):
    return {"reach": [tunnel(length / 1000, length, area) for length, area in reaches]}


def with_a_stub(length):
    branches = [{"level": 100, **tunnel(3, 4000, 8, 20)}, {"level": 100, **tunnel(3, 2500, 4, 10)}]
    return plant(reservoir=None, branch=branches, tunnel=tunnel(0, length, 12))


@pytest.mark.parametrize(
    "keys",
    [
        plant(),
        plant(tunnel=in_reaches((3000, 12), (4, 3), (1993, 12), (15, 6))),
        plant(tunnel=in_reaches((2500, 12), (30, 400), (2500, 12))),
        with_a_stub(12),
        with_a_stub(0.05),
        plant(penstock={"length": 25, "area": 8, "loss": 0}),
    ],
    ids=["uniform", "short reaches", "a cavern", "a short trunk", "no trunk to speak of", "a short penstock"],
)
def test_it_converges_with_the_grid(keys):
    keys = keys | {"throttle": {"head": 45, "at_flow": 30}, "manoeuvre": {"flow": [[0, 30], [6, 0]]}}
    keys["run"] = {"duration": 40}
    coarse, middling, finest = (on_grid(keys, dt).head_extremes for dt in (0.6, 0.012, 0.002))
    swing = finest.max - finest.min
    assert abs(middling.max - finest.max) < max(abs(coarse.max - finest.max) / 3, 0.001 * swing)
    assert elastic(keys).head_extremes.max == approx(finest.max, abs=0.006 * swing)


def test_it_stops_where_the_pressure_falls_to_vapour():
    """The first wave lowers the head by a·v/g, 122 m, and so boils where the crown is above −12 m."""
    main = tunnel(0, 1000, 1) | {"profile": [[0, 90], [1000, -110]]}
    keys = plant(
        tunnel=main, tank={"area": 1e-5}, manoeuvre={"flow": [[0, -1.2], [0, 0]]}, run={"duration": 5}
    )
    found = elastic(keys)
    crown = 100 - 1000 * 1.2 / G + 10
    assert found.status == "vapour" and found.t[-1] == found.vapour.at
    assert found.vapour.distance == approx((90 - crown) * 5, abs=70)
    assert found.vapour.at == approx(1 - found.vapour.distance / 1000, abs=0.15)
    assert "vapour" in [each.kind for each in found.warnings]


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"turbine": {"tailwater": 300}}, "turbines"),
        ({"turbine": {"tailwater": 250}}, None),
        (
            {"throttle": {"head": 200, "at_flow": 6}, "tank": {"area": 1e6, "bottom": 499}, "penstock": None},
            "tank",
        ),
    ],
)
def test_vapour_is_seen_wherever_a_level_is_known(changes, kind):
    """Joukowsky's fall ends at 255 m."""
    flows = [[0, 0], [0, 6]] if kind == "tank" else [[0, 6], [0, 0]]
    found = elastic(behind_a_lake({"flow": flows}, **changes))
    assert (found.vapour and found.vapour.kind) == kind


def test_a_governor_stays_steady_behind_a_penstock():
    """An ideal one would run away with the first wave."""
    turbine = {"tailwater": -100, "flow": 35, "head": 190}
    keys = plant(turbine=turbine, throttle={"head": 10, "at_flow": 30}, penstock=tunnel(2, 400, 6))
    keys |= {"manoeuvre": {"power": [[0, 30e6], [20, 45e6]]}, "run": {"duration": 400}}
    assert worst_gap(elastic(keys), epure.solve(keys)) < 1


def test_it_says_what_it_had_to_assume_or_could_not_settle():
    assert [each.kind for each in elastic(plant(tank={"area": 100, "bottom": 70})).warnings] == ["jump_eased"]
    assert elastic(plant()).warnings == []
    cavern = plant(tunnel=in_reaches((2500, 12), (3, 4000), (2500, 12)))
    assert "grid_not_settled--reach" in [each.entry for each in elastic(cavern).warnings]


def test_the_grid_is_made_fine_enough_to_see_a_shaft_answer_a_penstock():
    """The closure is five of the penstock's periods, so that coarse grids agree on no ringing at all.

    An independent program finds 321.54 m at a step of 0.0005 s, and 320.46 m at 0.1 s.
    """
    found = elastic(
        plant(
            reservoir={"level": 300},
            tunnel={"length": 3000, "diameter": 5, "loss": {"strickler": 75}},
            tank={"diameter": 10, "bottom": 250},
            penstock={"length": 300, "diameter": 4, "loss": {"strickler": 90}},
            manoeuvre={"flow": [[0, 50], [6, 0]]},
            run={"duration": 80},
        )
    )
    assert found.head_extremes.max == approx(321.54, abs=0.2)


def test_a_riser_doubles_the_front_that_comes_back():
    """An independent program finds 317.23 m at a step of 0.002 s."""
    keys = plant(
        reservoir={"level": 300},
        tunnel={"length": 5000, "diameter": 4, "loss": {"strickler": 75}},
        tank={"diameter": 14, "bottom": 265},
        riser={"diameter": 3, "crest": 314, "coefficient": 18, "bottom": 250},
        throttle={"diameter": 1.5, "discharge_coefficient": 0.7},
        manoeuvre={"flow": [[0, 35], [6, 0]]},
        run={"duration": 40},
    )
    assert elastic(keys).head_extremes.max == approx(317.23, abs=0.2)
