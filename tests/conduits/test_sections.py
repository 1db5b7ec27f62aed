"""Tunnels that are not round."""

import json
import math
import re

import numpy as np
import pytest
import shapely

import epure
from tests.plants import G, plant

D_SHAPED = {"length": 3000, "area": 14.28, "perimeter": 14.28}


def disc(x, y, radius):
    return shapely.Point(x, y).buffer(radius, quad_segs=2000)


def drawn(shape, w):
    """With compasses, about the centre of its crown."""
    below = shapely.box(-w / 2, -w / 2, w / 2, 0)
    if shape == "horseshoe":
        below = shapely.intersection_all([below, disc(-w / 2, 0, w), disc(w / 2, 0, w), disc(0, w / 2, w)])
    return disc(0, 0, w / 2) if shape == "circle" else shapely.union(disc(0, 0, w / 2), below)


def loss(**tunnel):
    return 100 - epure.solve(plant(tunnel=tunnel, manoeuvre={"flow": [[0, 20], [0, 0]]})).level[0]


@pytest.mark.parametrize("shape", ["circle", "horseshoe", "D"])
def test_each_shape_has_the_area_and_perimeter_of_its_outline(shape):
    outline = drawn(shape, 4)
    exact = 3000 * (0.02 * 20 / outline.area) ** 2 / (outline.area / outline.length) ** (4 / 3)
    for size in ({"diameter": 4}, {"area": outline.area}):
        found = epure.strickler(length=3000, flow=20, manning=0.02, shape=shape.upper(), **size)
        assert (found.area, found.perimeter, found.diameter, found.head_loss) == pytest.approx(
            (outline.area, outline.length, 4, exact), rel=1e-5
        )
        assert loss(length=3000, shape=shape, loss={"manning": 0.02}, **size) == pytest.approx(
            exact, rel=1e-5
        )


def test_every_law_takes_the_hydraulic_radius():
    from fluids import Churchill_1977

    v = 20 / 14.28
    for law, exact in (
        ({"manning": 0.02}, 2.354),
        ({"strickler": 50}, 2.354),
        ({"lining": "concrete"}, 3000 * v**2 / 74.8**2),
        ({"darcy": 0.03}, 0.03 * 3000 / 4 * v**2 / (2 * G)),
        ({"roughness": "20 mm"}, Churchill_1977(v * 4 / 1e-6, 0.02 / 4) * 3000 / 4 * v**2 / (2 * G)),
        ({"head": 3, "at_flow": 20}, 3),
    ):
        assert loss(**D_SHAPED, loss=law) == pytest.approx(exact, rel=2e-4), law


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (
            {"area": 14.28, "perimeter": 4},
            "tunnel.perimeter (4 m) cannot enclose 14.28 m²; even a circle takes 13.4 m",
        ),
        ({"diameter": 4, "perimeter": 14}, "not with tunnel.diameter"),
        ({"area": 14, "shape": "D", "perimeter": 14}, "not with tunnel.shape"),
        ({"area": 14, "shape": "horsehoe"}, "did you mean 'horseshoe'?"),
        ({"area": 14, "shape": 4}, "expected one of: circle, horseshoe, D"),
    ],
)
def test_an_impossible_section_is_refused(section, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        loss(length=3000, loss=0, **section)


def test_a_perimeter_in_feet_is_refused():
    case = plant(tunnel=D_SHAPED | {"perimeter": 46.85, "loss": {"manning": 0.02}})
    with pytest.raises(epure.InputError, match=r"3\.5 times that of a circle.*46\.85 ft"):
        epure.build_case(case)
    case["tunnel"]["perimeter"] = 30
    assert epure.solve(case).warnings[0].kind == "long_perimeter"


def test_what_is_taken_as_round_is_said_until_it_is_told(command, tmp_path):
    (tmp_path / "c.toml").write_text(
        """
        reservoir = { level = 100 }
        tunnel = { length = 3000, area = 14.28, loss = { manning = 0.02 } }
        tank = { diameter = 10 }
        manoeuvre = { flow = [[0, 20], [0, 0]] }
        """
    )

    def said(*words):
        return command("draw", "c.toml", "-o", "c.svg", *words).stdout, (tmp_path / "c.svg").read_text(
            "utf-8"
        )

    assert all("taken as round" in text for text in said())
    summary, plate = said("--set", "tunnel.perimeter=15", "--set", "tunnel.shape=D", "--units", "us")
    assert "taken as round" not in summary + plate
    assert "D-shaped, 13.12 ft wide; hydraulic radius 3.28 ft" in plate


def test_minor_losses_are_added_and_taken_off_again():
    tunnel = D_SHAPED | {"flow": 20, "minor": 1.5}
    minor = 1.5 * (20 / 14.28) ** 2 / (2 * G)
    assert epure.strickler(**tunnel, k=50).head_loss == pytest.approx(2.354 + minor, abs=1e-3)
    assert epure.strickler(**tunnel, head_loss=2.354 + minor).manning == pytest.approx(0.02, rel=1e-4)
    with pytest.raises(epure.InputError, match="the minor losses alone take"):
        epure.strickler(**tunnel, head_loss=0.1)


def test_in_feet_it_agrees_with_mannings_own_constant(command, tmp_path):
    words = ["strickler", "--length", "10000ft", "--diameter", "12ft", "--flow", "900cfs", "--units", "us"]
    words += ["--manning", 0.013]
    feet = 10_000 * (0.013 * 900 / (math.pi * 36) / 1.486) ** 2 / 3 ** (4 / 3)
    done = command(*words, "-o", "loss.svg")
    assert (float(re.match(r"head loss +(\S+) ft", done.stdout)[1]), done.stderr) == (
        pytest.approx(feet, rel=1e-3),
        "",
    )
    assert "Flow (cfs)" in (tmp_path / "loss.svg").read_text("utf-8")
    assert np.isclose(json.loads(command(*words, "--json").stdout)["head_loss"], 0.3048 * feet, rtol=1e-3)
    assert "SI was taken for --length" in command(*words, "--length", 10_000).stderr
    assert "looks like Strickler's k" in command(*words, "--manning", 75).stderr
