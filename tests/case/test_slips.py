"""What is only doubtful opens, with a warning that says what was probably meant."""

import pytest

import epure
from epure.case.validation import doubts
from tests.plants import plant, tunnel

THROTTLE = {"head": 10, "at_flow": 30}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"tunnel": tunnel(length=5.000)}, "Strickler k"),
        ({"tunnel": tunnel(length=16.144) | {"loss": {"strickler": 75}}}, "times its diameter"),
        ({"tank": {"area": 2}}, "rigid column is doubtful"),
        ({"throttle": {"area": 3, "discharge_coefficient": 4}}, "write loss_coefficient = 4"),
        ({"throttle": {"area": 3, "discharge_coefficient": 70}}, "write 0.7"),
        ({"throttle": {"diameter": 1900, "discharge_coefficient": 0.7}}, 'write "1900 mm"'),
        ({"throttle": {"area": 101, "discharge_coefficient": 0.7}}, "wider than its tank"),
        ({"weir": {"crest": 105, "coefficient": 0.41}}, "not the dimensionless m"),
        (
            {"riser": {"area": 20, "crest": 105, "coefficient": 1.84}, "throttle": THROTTLE},
            "riser.coefficient",
        ),
        ({"manoeuvre": {"flow": [[0, 30]]}}, "[[0, 0], [10, 30]]"),
        ({"manoeuvre": {"flow": [[0, 1], [9, 0]], "full_flow": 30}}, "give its unit as pu"),
        ({"tank": {"sections": [[z, z] for z in range(60, 130, 5)]}}, "read as a staircase"),
        ({"tank": {"volumes": [[60, 0], [130, "7e12 mm3"]]}}, "a million m³ is Mm³"),
        ({"riser": {"area": 1e-9}, "throttle": THROTTLE}, "the riser's section, 1e-09 m²"),
        ({"tank": {"area": 1e9}}, "the tank's section"),
        # √(1 + (94 + 60) / 5 / (5000 / 12)) = 1.036
        ({"tank": {"sections": [[-60, 5], [94, 100]]}}, "lengthen the period by about 4 %"),
        (
            {"tunnel": tunnel() | {"loss": {"strickler": 0.013}}, "manoeuvre": {"flow": [[0, 0.1], [0, 0]]}},
            "write manning = 0.013",
        ),
    ],
)
def test_a_slip_is_warned_about(changes, warning):
    assert warning in " ".join(doubts(epure.build_case(plant(**changes))))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"throttle": {"area": 3, "discharge_coefficient": 1}},
        {"weir": {"crest": 110, "coefficient": 20}},
        {"tank": {"sections": [[60, 300], [80, 30], [105, 300], [120, 30]]}},
        {"tank": {"volumes": [[130, 7000], [60, 0]]}},
    ],
)
def test_a_sound_plant_has_no_warning(changes):
    assert epure.construct(plant(**changes)).warnings == []


def test_slips_reach_both_opinions_and_are_told_before_the_work(command, monkeypatch, tmp_path):
    case = plant(manoeuvre={"flow": [[0, 30]]})
    assert "one row" in epure.construct(case).warnings[0] and "one row" in epure.solve(case).warnings[0]
    (tmp_path / "c.toml").write_text(command("new").stdout.replace(", [10, 0.0]]", "]"), "utf-8")
    assert command("run", "c.toml").stderr.count("one row") == 1

    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(epure, "construct", interrupted)
    assert "one row" in command("run", "c.toml").stderr
