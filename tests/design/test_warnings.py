"""What a study guesses or doubts, it says."""

import pytest

import epure
from tests.design.test_study import ONE_CONDITION, only
from tests.plants import plant

PUMPS = {"flow": [[0, -30], [0, 0]]}
AIR = {"level": 10, "volume": 5000, "regulated": False}


def warnings_of(name="rejection", study=(), **changes):
    given = ONE_CONDITION | {"levels": 100, "flow": 30} | dict(study)
    keys = plant(study={key: value for key, value in given.items() if value is not None}, **changes)
    return epure.study(only(keys, name)).warnings


def own(name, **keys):
    return {"case": [{"name": name, "flow": [[0, 30], [5, 0]], **keys}]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"study": {"levels": None}}, "only 100 m is tried"),
        ({"study": {"losses": None}}, "0.8 to 1.2 times"),
        ({"study": {"flow": None}}, "full flow is taken, 30 m³/s"),
        ({"study": {"closing": None}}, "the rejection is instantaneous"),
        ({"study": {"opening": None}}, "the acceptance is instantaneous"),
        ({"study": {"pump_flow": 9}}, "the pumps stop at once"),
        ({"study": {"levels": [80, 90]}}, "100 m, is outside study.levels"),
        ({"study": {"levels": [110, 120]}}, "100 m, is outside study.levels"),
        ({"study": {"pump_reversals": True}}, "no study.pump_flow"),
        ({"study": {"min_head": 0}}, "not as a pressure"),
        ({"study": own("rejection")}, "several cases are named 'rejection'"),
        ({"study": own("mine", then=[[0, 5], [9, 30]])}, "starts at 5, where the first manoeuvre ends at 0"),
        ({"tank": {"area": 1000, "top": 14}, "air": AIR}, "air.volume is 1000 m³ more"),
    ],
)
def test_each_is_told_once_and_alone(changes, words):
    (warning,) = warnings_of(**changes)
    assert words in warning
    assert warning.said_in("fr") != warning


def test_a_deep_shaft_is_told_once_with_what_its_water_does():
    kinds = [each.kind for each in warnings_of(study={"closing": 0}, tank={"area": 30, "bottom": -900})]
    assert kinds.count("water_in_shaft") == kinds.count("jump_eased") == 1 and "elastic_goes_further" in kinds


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"study": own("mine", then=[[0, 0], [9, 30]]) | {"min_head": 40}},
        {"study": {"min_head": 0}, "tank": {"area": 1000, "top": 15}, "air": AIR},
        {"study": {"pump_flow": 9, "trip": 0}, "manoeuvre": None},
    ],
)
def test_a_sound_file_has_none(changes):
    assert warnings_of(**changes) == []


def test_a_plant_is_not_quietly_taken_to_have_no_turbines():
    found = warnings_of("pump trip", dict.fromkeys(("flow", "closing", "opening")), manoeuvre=PUMPS)
    for words in ("no turbines", "the manoeuvre's is taken, 30 m³/s", "the pumps start at once"):
        assert any(words in warning for warning in found)
    stated = {"flow": 0, "closing": None, "pump_flow": 30, "trip": 0}
    assert warnings_of("pump trip", stated, manoeuvre=PUMPS) == []


def test_nor_at_all_if_the_file_has_them():
    keys = plant(manoeuvre=None, turbine={"tailwater": 0, "flow": 25}, study={"losses": 1, "pump_flow": 18})
    study = epure.study(only(keys, "rejection"))
    assert (study.cases[0].start_flow, study.stability.flow) == (25, 25)


def test_a_second_power_with_no_unit_is_refused():
    case = {"name": "mine", "power": [[0, "13 MW"], [10, 0]], "then": [[0, 0], [10, 13]]}
    for own in (case, {"name": "mine", "power": [[0, 13], [10, 0]]}):
        with pytest.raises(epure.InputError, match='write "13 MW"'):
            warnings_of(study={"case": [own]}, turbine={"tailwater": 0})


def test_a_whole_tank_that_is_set_without_its_floor_is_doubted():
    case = epure.with_values(plant(tank={"area": 100, "bottom": 50}), {"tank": {"diameter": 7}})
    for each in (case, epure.with_values(case, {"tank.diameter": 8})):
        assert [warning.kind for warning in epure.construct(each).warnings] == ["limit_dropped"]
