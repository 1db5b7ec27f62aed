"""Which end a profile counts from, and profiles that contradict the levels at their ends."""

import re

import pytest

import epure
from epure.case.ends import counted_from
from tests.networks import closure, link, network
from tests.plants import plant, tunnel
from tests.written import pdf_pages

VESSEL = {"tank": None, "air": {"level": 0, "volume": 3000}}
BRANCHES = [{"level": 100, **tunnel(), "name": "Arve"}, {"level": 100, **tunnel()}]


def headrace(*rows, **changes):
    return plant(tunnel=tunnel() | {"profile": [*rows]}, **changes)


def penstock(*rows, **changes):
    return plant(penstock=tunnel(1, 300) | {"profile": [*rows]}, **changes)


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        (plant(penstock=tunnel(1, 300)), ["the reservoir", "the tank"]),
        (plant(penstock=tunnel(1, 300), **VESSEL), ["the reservoir", "the air chamber"]),
        (plant(tank={"area": 100, "side": "downstream"}), ["the river"]),
        (plant(reservoir=None, branch=BRANCHES), ["Arve", "the reservoir", "the junction"]),
        (network([link("tank", "Lake")], {"tank": 100}, [closure("tank")]), ["tank"]),
    ],
)
def test_the_end_that_distances_count_from(keys, names):
    case = epure.build_case(keys)
    assert [counted_from(case, each) for each in case.plant.conduits] == names


def test_the_sheet_and_the_warnings_name_it():
    (page,) = pdf_pages(epure.draw(headrace([0, 80], [5000, 40]), view="profile", lang="fr"))
    assert "Distance depuis la retenue" in page.extract_text()
    (short,) = epure.solve(headrace([0, 80], [500, 40])).warnings
    assert "from the reservoir" in short and "depuis la retenue" in short.said_in("fr")


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        (
            headrace([0, 0], [1000, 12], [5000, 8], **VESSEL),
            "8 m at the air chamber, 8 m above the water there; its distances count from the reservoir, so if"
            " it was typed from the other end, write profile = [[0, 8], [4000, 12], [5000, 0]]",
        ),
        (headrace([0, 115], [5000, 40]), "115 m at the reservoir, 15 m above the water"),
        (headrace([0, 80], [5000, 140]), "140 m at the tank"),
        (headrace([0, 580], [500, 570]), "the same datum"),
        (penstock([0, -50], [300, 70]), "write profile = [[0, 70], [300, -50]]"),
        (penstock([0, -50], [300, 70], turbine={"tailwater": -45}), "rises from -50 m to 70 m"),
        (
            network(
                [link("Vessel", "Lake") | {"profile": [[0, 90], [2000, -2]]}],
                {"Vessel": {"air": VESSEL["air"]}},
                [closure("Vessel")],
            ),
            "90 m at Vessel, 90 m above the water there; its distances count from Vessel",
        ),
    ],
)
def test_a_profile_that_contradicts_its_ends_is_refused(keys, told):
    with pytest.raises(epure.InputError, match=re.escape(told)):
        epure.build_case(keys)


@pytest.mark.parametrize(
    "keys",
    [
        pytest.param(headrace([0, 104], [100, 90], [5000, 40]), id="a siphon intake"),
        pytest.param(headrace([0, 20], [5000, 60], tank={"area": 100, "bottom": 70}), id="a rising tunnel"),
        pytest.param(headrace([0, 80], [5000, 70], tank={"area": 100, "bottom": 50}), id="a sump"),
        pytest.param(headrace([0, -5], [5000, 4], **VESSEL), id="a vessel beside its main"),
        pytest.param(headrace([0, 90], [5000, 20], **VESSEL), id="a vessel in a deep cellar"),
        pytest.param(headrace([0, 0], [4980, 20], [5000, 0], **VESSEL), id="a main that comes down to it"),
        pytest.param(headrace([0, 115], [5000, 40], study={"levels": [100, 120]}), id="a higher lake"),
        pytest.param(penstock([0, -80], [300, 0], turbine={"tailwater": 0}), id="a tunnel under the sea"),
        pytest.param(
            penstock([0, 20], [300, 80], tank={"area": 100, "side": "downstream"}), id="a draft tube"
        ),
    ],
)
def test_a_real_plant_opens(keys):
    assert any(each.profile for each in epure.build_case(keys).plant.conduits)


def test_a_tunnel_that_would_enter_an_open_tank_far_above_its_floor_was_typed_backwards():
    keys = plant(tank={"area": 100, "bottom": 55}, tunnel=tunnel() | {"profile": [[0, 50], [5000, 70]]})
    with pytest.raises(epure.InputError, match=r"15 m above its floor.*\[\[0, 70\], \[5000, 50\]\]"):
        epure.build_case(keys)
    for profile in ([[0, 70], [5000, 50]], [[0, 50], [4990, 70], [5000, 55]], [[0, 80], [5000, 70]]):
        assert epure.build_case(keys | {"tunnel": tunnel() | {"profile": profile}}).plant.tunnels[0].profile
