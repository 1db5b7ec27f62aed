"""What no real plant can be is refused, with what to type. What is only odd opens, with a warning."""

import re

import pytest
from pytest import approx

import epure
from epure.case.validation import doubts
from tests.plants import plant, tunnel

THROTTLE = {"head": 10, "at_flow": 30}
TURBINE = {"tailwater": 0, "flow": 30, "head": 94}
AIR = {"level": 10, "volume": 5000}
RIG = {
    "reservoir": {"level": 0.85},
    "tunnel": {"length": 8.76, "diameter": 0.05, "loss": {"darcy": 0.025}},
    "tank": {"diameter": 0.11},
    "manoeuvre": {"flow": [[0, 0.0025], [0, 0]]},
}


def lined(length=5000, **loss):
    return {"tunnel": {"length": length, "diameter": 3.6, "loss": loss or {"strickler": 75}}}


def in_reaches(*lengths):
    return {"tunnel": {"reach": [lined(length)["tunnel"] for length in lengths]}}


def bypassed(loss):
    return {
        "reservoir": [{"name": "Lake", "level": 100}, {"name": "River", "level": 0}],
        "tank": [{"name": "Main", "area": 100}],
        "tunnel": [
            {"from": "Lake", "to": "Main", **tunnel()},
            {"from": "Main", "to": "River", "length": 300, "diameter": 3, "loss": loss},
        ],
        "turbine": [{"from": "Main", "to": "River", "manoeuvre": {"flow": [[0, 30], [9, 0]]}}],
        "manoeuvre": None,
    }


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        (lined(4.2), 'write "4.2 km"'),
        (lined(16.144), 'write "16.144 km"'),
        (lined(45), 'write "45 km"'),
        (in_reaches(12.4, 11.6), 'tunnel.reach[1].length, write "12.4 km"'),
        ({"tunnel": tunnel(length=5.000)}, 'write "5 km"'),
        ({"penstock": {"length": 0.6, "diameter": 2.6, "loss": 0}}, 'write "0.6 km"'),
        ({"tunnel": {"length": 4200, "diameter": 3600, "loss": 0}}, '"3600 mm"'),
        ({"tunnel": {"length": 4200, "diameter": 360, "loss": 0}}, '"360 cm"'),
        (lined("16.144 m"), 'write "16.144 km"'),
        ({"gravity": 32.2}, '"32.2 ft/s^2"'),
        ({"weir": {"crest": 105, "length": 10, "discharge_coefficient": 3.33}}, "in feet, write 0.415"),
        (lined(roughness=1), 'write "1 mm"'),
        (lined(strickler=0.013), "write manning = 0.013"),
        (lined(manning=75), "write strickler = 75"),
        (lined(manning=0.13), "check its decimal point"),
        (lined(darcy=1.5), "check its decimal point"),
        (lined(roughness="1 mm", viscosity=0.0013), "write 1.3e-06"),
        (lined(roughness="1 mm") | {"viscosity": 1.3}, "write 1.3e-06"),
        ({"tunnel": tunnel() | {"perimeter": 43}}, '"43 ft"'),
        ({"tunnel": tunnel() | {"wave_speed": 1.2}}, 'write "1.2 km/s"'),
        ({"tank": {"diameter": 9000}}, '"9000 mm"'),
        ({"tank": {"area": 1e9}}, "times the tunnel's section"),
        ({"tank": {"volumes": [[60, 0], [130, "0.007 mm3"]]}}, "a million m³ is Mm³"),
        ({"tank": {"volumes": [[60, 0], [130, 0.007]]}}, "give its unit"),
        ({"tank": {"area": 100, "slope": 0.785}}, '"0.785 rad"'),
        ({"throttle": {"area": 3, "discharge_coefficient": 4}}, "write loss_coefficient = 4"),
        ({"throttle": {"area": 3, "discharge_coefficient": 70}}, "write 0.7"),
        ({"throttle": {"diameter": 1900, "discharge_coefficient": 0.7}}, 'write "1900 mm"'),
        ({"weir": {"crest": 105, "length": 10, "discharge_coefficient": 1.8}}, "write 0.406"),
        ({"weir": {"crest": 105, "length": 10, "discharge_coefficient": 0.62}}, "write 0.413"),
        ({"weir": {"crest": 105, "coefficient": 0.41}}, "not the dimensionless m"),
        (
            {"riser": {"area": 20, "crest": 105, "coefficient": 1.84}, "throttle": THROTTLE},
            "riser.coefficient",
        ),
        ({"air": AIR | {"exponent": 14}}, "that of no gas"),
        ({"air": AIR | {"atmosphere": 101325}}, "write 10.33"),
        ({"air": AIR | {"atmosphere": 1.013}}, "write 10.33"),
        ({"manoeuvre": {"flow": [[0, 1060], [9, 0]]}}, "give the flow its unit"),
        ({"manoeuvre": {"power": [[0, 40], [9, 0]]}, "turbine": {"tailwater": 0}}, 'write "40 MW"'),
        ({"manoeuvre": {"power": [[0, 25_000], [9, 0]]}, "turbine": {"tailwater": 0}}, '"25000 kW"'),
        ({"manoeuvre": {"power": [[0, "11 MW"], [9, 12]]}, "turbine": {"tailwater": 0}}, 'write "12 MW"'),
        ({"manoeuvre": {"opening": [[0, 1], [9, 0]]}, "turbine": TURBINE | {"head": 308}}, 'write "308 ft"'),
        ({"manoeuvre": {"unit": [{"opening": [[0, 1], [9, 0]]}] * 2}, "turbine": TURBINE}, "opens to 0.5"),
        (bypassed({"strickler": 90}), "as turbine[1].penstock"),
        (RIG | {"manoeuvre": {"flow": [[0, 2.5], [0, 0]]}}, '"2.5 l/s"'),
        (RIG | {"tank": {"diameter": 110}}, '"110 mm"'),
        (RIG | {"tank": {"area": 95}}, "give its unit"),
    ],
)
def test_what_no_plant_can_be_is_refused(changes, advice):
    with pytest.raises(epure.InputError, match=re.escape(advice)):
        epure.build_case(plant(**changes))


def test_what_is_advised_gives_the_right_level():
    """That of an independent integration."""
    keys = plant(reservoir={"level": 500}, tank={"diameter": 9}, manoeuvre={"flow": [[0, 25], [10, 0]]})
    assert epure.construct(keys | lined("4.2 km")).extremes.max == approx(517.01, abs=0.02)
    assert epure.construct(keys | lined(4200, roughness="1 mm")).extremes.max == approx(516.9, abs=0.05)


def test_a_head_that_no_water_hammer_could_give_is_left_to_the_elastic_check():
    # a·v/g is 255 m.
    keys = plant(throttle={"head": 900, "at_flow": 30}, run={"duration": 30})
    with pytest.raises(epure.InputError, match=r"a·v/g = 255 m.*check --elastic"):
        epure.construct(keys)
    assert epure.check(keys, elastic=True).elastic.motion.head_extremes.max < 100 + 255


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"tunnel": tunnel(head=0.01)}, "Strickler k"),
        (in_reaches(5.4, 600), "tunnel.reach[1].length = 5.4 m is only 1.5 times"),
        ({"tunnel": {"length": 70, "diameter": 8, "loss": 0}}, "8.8 times the diameter"),
        (in_reaches(12.4, 600), "tunnel.reach[1].length = 12.4 m"),
        ({"penstock": {"length": 15, "diameter": 6, "loss": 0}}, "2.5 times the diameter"),
        (lined("4.2 m"), "1.2 times the diameter"),
        (lined(roughness=0.3), 'write "0.3 mm" or "0.3 m"'),
        ({"tank": {"area": 2}}, "rigid column is doubtful"),
        ({"tank": {"area": 2e5}}, "the tank's section"),
        ({"riser": {"area": 1e-4}, "throttle": THROTTLE}, "the riser's section, 0.0001 m²"),
        ({"tunnel": tunnel() | {"wave_speed": 4000}}, "no speed of a pressure wave"),
        ({"throttle": {"area": 101, "discharge_coefficient": 0.7}}, "wider than its tank"),
        ({"weir": {"crest": 105, "coefficient": 3}}, "not the dimensionless m"),
        ({"manoeuvre": {"flow": [[0, 30]]}}, "[[0, 0], [10, 30]]"),
        ({"manoeuvre": {"opening": [[0, 1.1], [9, 0]]}, "turbine": TURBINE}, "an opening of 110 %"),
        ({"tank": {"sections": [[z, z] for z in range(60, 130, 5)]}}, "read as a staircase"),
        ({"tank": {"sections": [[60, 30], [105, 9999]]}}, "9999 looks like a code"),
        # √(1 + (94 + 60) / 5 / (5000 / 12)) = 1.036
        ({"tank": {"sections": [[-60, 5], [94, 100]]}}, "lengthen the period by about 4 %"),
        (bypassed({"head": 94, "at_flow": 1}), "water runs past"),
        (RIG | {"tunnel": RIG["tunnel"] | {"loss": {"roughness": 0, "viscosity": 1e-3}}}, "far from water's"),
    ],
)
def test_what_may_be_meant_opens_with_a_warning(changes, warning):
    assert warning in " ".join(doubts(epure.build_case(plant(**changes))))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        RIG,
        in_reaches("5.4 m", 5000),
        {"gravity": "32.2 ft/s^2"},
        lined(roughness="0.3 m"),
        {"throttle": {"area": 3, "discharge_coefficient": 1}},
        {"weir": {"crest": 110, "coefficient": 20}},
        {"weir": {"crest": 110, "length": 0.5, "discharge_coefficient": 0.4}},
        {"tank": {"area": 5, "slope": "1.5°"}},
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
