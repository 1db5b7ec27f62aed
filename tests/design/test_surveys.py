"""The search's long steps, against the adversary's own integration; and what becomes of their failures."""

import numpy as np
import pytest

import epure
from epure.design import search
from epure.design.conditions import Conditions
from epure.design.extremes import Aim
from epure.design.programme import operations_of
from epure.errors import InputError, SolverError
from epure.solver import course
from tests.design.adversary import History, Promise, rough_run
from tests.design.studied_plants import studied_plant
from tests.design.test_study import UNGOVERNED, only
from tests.plants import plant, tunnel
from tests.written import pdf_pages

KEYS = only(plant(tank={"area": 100, "top": 130}, study=UNGOVERNED), "rejection")


@pytest.mark.parametrize("seed", [100, 105, 107, 116, 132, 152, 168])
def test_no_step_leaps_a_shaft_or_misses_a_riser_that_leaves_its_tank(seed):
    """Chambers, and differential tanks with sudden manoeuvres, where a step's own error may be blind."""
    keys = studied_plant(seed)
    case, promise = epure.build_case(keys), Promise(keys)
    grids, surveyor = search.prepared(Conditions(case), operations_of(case)[2:4])
    for grid in grids:
        points = grid.points.reshape(-1, 4)
        batch = grid.batch(points[np.sort(np.random.default_rng(0).permutation(len(points))[:12])])
        (found,) = surveyor.solved([batch])
        histories = [History(grid.operation.name, *row) for row in np.column_stack(batch[1:4]).tolist()]
        runs = [rough_run(promise.case(each), t)[0] for each, t in zip(histories, batch.since, strict=True)]
        for aim in ("max", "min", "head_max", "head_min"):
            values, swings = np.transpose([run[aim] for run in runs])
            assert found.worst[Aim("tank", aim)] == pytest.approx(values, abs=0.004 * swings.max()), aim


def test_a_solver_that_stalls_is_an_error_and_not_a_size_that_fails(monkeypatch):
    monkeypatch.setattr(course, "_FIRST_ROOM", 0)
    monkeypatch.setattr(course, "_MOST_STEPS", 1)
    keys = epure.with_values(KEYS, {"riser.area": 5, "throttle": {"head": 9, "at_flow": 30}})
    with pytest.raises(SolverError, match="stalls"):
        epure.study(keys)
    with pytest.raises(InputError, match=r"with tank.area = [\d.]+, the solver stalls"):
        epure.size(keys, "tank.area")


def test_a_scenario_that_is_not_finished_is_a_candidate_and_forbids_a_pass():
    """A crest below the reservoir spills for ever after a rejection."""
    terms = UNGOVERNED | {"part_flow": 15}
    case = only(
        plant(weir={"crest": 99.5, "coefficient": 50}, tank={"area": 100, "top": 130}, study=terms),
        "rejection",
    )
    conditions, rejection = Conditions(case), operations_of(case)[:1]
    (grid,), surveyor = search.prepared(conditions, rejection)
    assert not surveyor.solved([grid.batch(grid.points.reshape(-1, 3))])[0].is_finished.any()
    assert any(not each.aims for each in search.candidates([grid], surveyor, lambda share: None))
    study = epure.study(case)
    assert not study.passed and {each.fault.kind for each in study.cases} == {"cut_short"}


def test_only_the_governing_cases_are_constructed_until_another_is_asked_for():
    study = epure.study(plant(tunnel=tunnel(6), tank={"area": 100, "top": 150}, study=UNGOVERNED))
    assert {case for case in study.cases if "construction" in vars(case)} == {*study.governing.values()}
    for case in study.cases:
        assert case.construction.extremes[::2] == pytest.approx(case.motion.extremes[::2], abs=0.03)


def test_a_case_that_cannot_be_constructed_keeps_the_solvers_figures(monkeypatch):
    whole = epure.study(KEYS)
    monkeypatch.setattr("epure.method.march.pace.MAX_PERIODS", 0.1)
    study = epure.study(KEYS)
    assert (study.envelope, study.passed) == (whole.envelope, True)
    assert study.to_dict()["gaps"]["max"]["metres"] is None
    assert "no_second_opinion" in [each.kind for each in study.warnings]
    with pytest.raises(InputError, match="periods"):
        epure.draw_study(study)


def test_its_note_goes_without_that_sheet():
    study = epure.study(plant(tank={"area": 100, "top": 150}, study=UNGOVERNED))
    vars(study.governing["min"])["construction_if_any"] = None
    pages = pdf_pages(epure.draw_study(study).render("pdf"))
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert ("has no épure" in text, "Épure 1." in text, "Épure 2." in text) == (True, True, False)
