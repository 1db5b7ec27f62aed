"""The pieces of a study, one at a time: the plant within its ranges, one load case, and what is listed."""

import dataclasses
import math

import numpy as np
import pytest
from pytest import approx

import epure
from epure.design.conditions import Conditions
from epure.design.load_cases import fault_of, load_case
from epure.design.operations import Scenario
from epure.design.programme import operations_of
from epure.solver.solution import solve_within
from epure.summary.design import summarise_study
from tests.design.test_study import SURGE, UNGOVERNED, only
from tests.design.test_verdict import criteria, frictionless
from tests.plants import G, plant, tunnel

PERIOD = 2 * math.pi * math.sqrt(5000 * 100 / (G * 12))


def own_scenario(keys):
    case = epure.build_case(keys)
    operation = operations_of(case)[-1]
    return Conditions(case), Scenario(operation, (100.0, 1.0), operation.starts[0])


def fault_at(keys, duration):
    """That of the file's own manoeuvre, in a run that may end too soon."""
    case = epure.build_case(keys | {"run": {"duration": duration}})
    return fault_of(case, solve_within(case, 1e-7), case)


def test_a_loss_within_the_range_is_that_multiple_of_friction_and_minor_losses_alike():
    keys = plant(tunnel=tunnel() | {"loss": {"strickler": 70, "minor": 9}}, study={"losses": [0.5, 1.5]})
    case = epure.build_case(keys)
    typed = 100 - case.site.steady_level(30)
    assert case.altered(Conditions(case).applied(case.plant, (90, 0.8))).site.steady_level(30) == approx(
        90 - 0.8 * typed
    )


@pytest.mark.parametrize(("manoeuvre", "charged_at"), [({"flow": [[0, 30], [9, 0]]}, 94), (None, 100)])
def test_the_air_is_as_typed_at_the_files_own_start_or_else_at_rest(manoeuvre, charged_at):
    """Boyle's law, from there to rest at 80 m."""
    air = {"level": 10, "volume": 5000, "atmosphere": 10}
    case = epure.build_case(plant(air=air, manoeuvre=manoeuvre, study={"levels": [80, 100], "flow": 30}))
    found = Conditions(case).built(Scenario(operations_of(case)[1], (80, 1), 0)).site.tank.air
    assert found.volume == approx(5000 + 100 * (10 - found.level))
    assert (80 - found.level + 10) * found.volume == approx(charged_at * 5000, rel=1e-4)


@pytest.mark.parametrize(
    ("number", "start", "instant", "rows"),
    [
        (0, 15, None, [(0, 15), (6, 0)]),
        (1, 20, None, [(0, 20), (20, 30)]),
        (2, 10, 10, [(0, 10), (10, 15), (16, 0)]),
        (2, 10, 70, [(0, 10), (40, 30), (70, 30), (82, 0)]),
        (3, 30, 3, [(0, 30), (3, 22.5), (13, 30)]),
        (3, 15, 50, [(0, 15), (6, 0), (50, 0), (90, 30)]),
        (4, -8, None, [(0, -8), (0, 0)]),
        (5, -5, None, [(0, -5), (30, -20)]),
    ],
)
def test_each_stroke_keeps_its_rate(number, start, instant, rows):
    brief = {"flow": 30, "part_flow": 10, "closing": 12, "opening": 40, "pump_flow": 20}
    operation = operations_of(epure.build_case(plant(study=brief)))[number]
    (manoeuvre,) = Scenario(operation, (100, 1), start, (instant,) if instant else ()).manoeuvres
    assert list(zip(manoeuvre.times, manoeuvre.values, strict=True)) == rows


def test_a_second_manoeuvre_follows_the_last_row_of_the_first():
    own = {"flow": [[2, 30], [5, 10], [8, 20]], "then": [[3, 20], [4, 0]]}
    _, scenario = own_scenario(plant(study={"case": [own]}))
    (manoeuvre,) = scenario._replace(instants=(50.0,)).manoeuvres
    assert [manoeuvre.after(t) for t in (0, 2, 5, 30, 53, 53.5, 60)] == approx([30, 30, 10, 20, 20, 10, 0])
    assert scenario.operation.first_ends(np.array([30.0])) == [8]


def test_a_line_goes_on_even_if_the_search_thought_it_over():
    found = load_case(*own_scenario(plant(tunnel=tunnel(0))), over=PERIOD / 8)
    assert (found.fault, found.motion.extremes.min) == (None, approx(100 - SURGE, abs=0.02))


@pytest.mark.parametrize(("periods", "kind"), [(0.25, "cut_short"), (0.5, "cut_short"), (0.9, None)])
def test_it_is_cut_short_until_it_has_turned_twice(periods, kind):
    """First with no flow, far from rest; then at its level of rest, at full speed."""
    fault = fault_at(plant(tunnel=tunnel(0)), round(periods * PERIOD, 2))
    assert (fault and fault.kind) == kind


@pytest.mark.parametrize(("duration", "kind"), [(20_000, "cut_short"), (60_000, None)])
def test_or_has_crept_to_rest(duration, kind):
    """It has a time constant of 2 h F / Q = 6000 s."""
    keys = plant(tunnel=tunnel(60), tank={"area": 1500}, manoeuvre={"flow": [[0, 20], [0, 30]]})
    fault = fault_at(keys, duration)
    assert (fault and fault.kind) == kind


@pytest.mark.parametrize(
    ("times_thoma", "periods", "kind"), [(1.1, 1.6, None), (1.1, 0.9, "cut_short"), (0.9, 1.6, "swings_grow")]
)
def test_under_a_governor_a_third_turn_must_fall_short_of_the_first(times_thoma, periods, kind):
    area, power = times_thoma * 5000 * 30**2 / (2 * G * 12 * 6 * 94), 0.9 * 1000 * G * 30 * 94
    keys = plant(
        tank={"area": area}, turbine={"tailwater": 0}, manoeuvre={"power": [[0, 0.99 * power], [0, power]]}
    )
    fault = fault_at(keys, round(periods * PERIOD * math.sqrt(area / 100)))
    assert (fault and fault.kind) == kind


def test_the_worst_single_manoeuvre_is_kept_although_two_are_worse():
    """From half the flow, a closure that would last a whole period."""
    margins = {"closing": PERIOD, "cover": 30, "combined": {"cover": 0}}
    keys = frictionless(
        "rejection", "rejection then acceptance", tank={"area": 100, "bottom": 60}, study=margins
    )
    study = epure.study(keys)
    assert criteria(study)["cover"].margin == approx(10 - SURGE / math.pi, abs=0.02)
    assert str(criteria(study)["cover"].case).startswith("rejection from 15")
    assert (study.governing["min"].instant > 0, study.cases[0].worst_for, str(study.cases[0])) == (
        True,
        [],
        "rejection, reservoir 100 m, losses × 1",
    )


def test_each_worst_instant_has_its_row_and_says_what_it_is_worst_for():
    keys = plant(throttle={"head": 30, "at_flow": 30}, study=UNGOVERNED)
    study = epure.study(only(keys, "acceptance then rejection"))
    assert study.main.listed_aims == ["max", "min", "head_max", "head_min"]
    for aim in ("max", "head_max"):
        assert [case for case in study.cases if ("tank", aim) in case.worst_for] == [study.governing[aim]]
    assert study.governing["head_max"].instant < study.governing["max"].instant


def test_each_failure_has_its_figure_and_its_unit():
    """Thoma's area is 33.9 m²."""
    limits = {"thoma": 4, "min_head": 95, "max_spill": 0}
    keys = plant(turbine={"tailwater": 0}, weir={"crest": 100, "coefficient": 50}, study=UNGOVERNED | limits)
    study = epure.study(only(keys, "rejection"))
    head, spill, stability = study.failures
    assert spill == f"spill fails by {study.verdict[1].value:.3f} m³"
    assert head == f"least head fails by {95 - study.verdict[0].value:.3f} m"
    assert stability.startswith(f"stability fails by {4 - 100 * 2 * G * 12 * 6 * 94 / (5000 * 30**2):.3f}")
    assert str(study.verdict[-1].case).startswith("steady flow of 30 m³/s")


@pytest.mark.parametrize(("side", "water"), [("upstream", "tailwater"), ("downstream", "headwater")])
def test_what_stability_lacks_is_named_for_the_tanks_side(side, water):
    study = epure.study(frictionless("rejection", tank={"area": 100, "side": side}))
    assert f"not judged: no turbine.{water}" in summarise_study(study)


def test_a_tailrace_tank_is_least_stable_with_the_river_high():
    tank, study = {"area": 100, "side": "downstream"}, UNGOVERNED | {"levels": [90, 100]}
    found = epure.study(only(plant(tank=tank, turbine={"headwater": 200}, study=study), "rejection"))
    assert found.stability.thoma_area == approx(5000 * 30**2 / (2 * G * 12 * 6 * 94))


def test_stability_may_be_least_at_part_load():
    """Only a small flow leaves the level in the narrow shaft. Thoma's area is then that of the gross head."""
    tank = {"sections": [[0, 500], [99.9, 40]]}
    study = epure.study(only(plant(tank=tank, turbine={"tailwater": 0}, study=UNGOVERNED), "rejection"))
    assert study.stability.ratio == approx(40 / (5000 * 30**2 / (2 * G * 12 * 6 * 99.9)), rel=1e-3)
    assert study.stability.flow == approx(30 * math.sqrt(0.1 / 6), rel=0.01)


def test_a_riser_beside_a_closed_tank_is_not_judged_by_its_walls():
    keys = frictionless(
        "rejection",
        "acceptance",
        tank={"area": 100, "bottom": 0, "top": 60},
        air={"level": 10, "volume": 5000},
        riser={"area": 60},
        throttle={"head": 5, "at_flow": 30},
    )
    study = epure.study(keys)
    assert study.not_judged == ["riser_freeboard", "riser_cover", "head", "stability"]
    assert (criteria(study)["min_head"].limit, study.governing["riser_min"].name) == (0, "acceptance")
    assert f"{study.envelope['air_volume']:.3f} m³" in summarise_study(study)


def test_a_construction_that_the_solver_does_not_bear_out_is_warned_of():
    study = epure.study(frictionless("rejection"))
    (case,) = study.cases
    tank = dataclasses.replace(
        case.construction.tanks["tank"], levels=(case.construction.level + 0.02 * SURGE,)
    )
    wrong = dataclasses.replace(case)
    vars(wrong)["construction"] = dataclasses.replace(case.construction, tanks={"tank": tank})
    study = dataclasses.replace(study, cases=[wrong])
    assert study.gaps["max"].percent == approx(1, abs=0.05)
    assert [each.kind for each in study.doubts] == ["solver_disagrees"] * 2
    assert repr(study).startswith("<Study with no verdict")


def test_no_size_passes_while_a_case_cannot_be_constructed():
    keys = frictionless(
        "rejection", "own manoeuvre", tank={"area": 100, "top": 130}, manoeuvre={"flow": [[0, 30], [9e6, 0]]}
    )
    sizing = epure.size(keys, "tank.area")
    assert (sizing.passed, sizing.value) == (False, None)
    assert "own manoeuvre lasts" in sizing.obstacles[0]
