"""Each key does what a closed form says that it should."""

import tomllib

import pytest
from pytest import approx

import epure

PLAIN = """
reservoir = { level = 500 }
tunnel = { length = 4000, area = 10, loss = 0 }
tank = { area = 100 }
manoeuvre = { flow = [[0, 20], [0, 0]] }
"""
# With no loss, the level swings by Q √(L / g f F).
SURGE = 12.77
# L Q² / (2 g f h (H₀ − h)), for a loss of 4 m under a gross head of 200 m.
LOSS, THOMA = "tunnel.loss = { head = 4, at_flow = 20 }", 10.40
GATE = "turbine = { tailwater = 300, flow = 20, head = 200 }"
RISER = "riser.diameter = 4\nthrottle = { area = 1, loss_coefficient = 2 }"


def plant(changes=""):
    """The plain plant, with these keys of a case file. A manoeuvre or a tank replaces the plain one."""
    keys, more = tomllib.loads(PLAIN), tomllib.loads(changes)
    return keys | more | {"tunnel": keys["tunnel"] | more.get("tunnel", {})}


@pytest.mark.parametrize(
    ("keys", "surge"),
    [
        ("tank = { areas = [[470, 100], [530, 100]], top = 540 }", SURGE),
        ("tank = { area = 50, slope = 30 }", SURGE),
        ("[[manoeuvre.unit]]\nflow = [[0, 12], [0, 0]]\n[[manoeuvre.unit]]\nflow = [[0, 8], [0, 0]]", SURGE),
        ("manoeuvre = { flow = [[0, '50 %'], [0, '0 pu']], full_flow = 40 }", SURGE),
        (f"{GATE}\nmanoeuvre.opening = [[0, '100 %'], [0, 0]]", SURGE),
        (f"{GATE}\nmanoeuvre.unit = [{{ opening = [[0, 0.5], [0, 0]] }}]", SURGE / 2),
        # P = 1000 g η Q H
        (
            "turbine = { tailwater = 300, efficiency = 0.8 }\nmanoeuvre.power = [[0, '31.4 MW'], [0, 0]]",
            SURGE,
        ),
        ("turbine.tailwater = 300\nmanoeuvre.unit = [{ power = [[0, 35.3e6], [0, 0]] }]", SURGE),
        # The air is 1 + n p₀ F / V₀ = 4 times as stiff as the water alone.
        ("air = { level = 210, volume = 12000, exponent = 1.2, atmosphere = 10 }", SURGE * 2),
        ("reservoir.level = '500 masl'\ntunnel.length = '4+000'\ntank.area = '0,01 ha'", SURGE),
    ],
)
def test_the_keys_that_have_a_closed_form(keys, surge):
    assert epure.construct(plant(keys), dt=4).head_extremes.max - 500 == approx(surge, rel=0.05)


def test_the_other_keys():
    def line(keys):
        return epure.construct(plant(keys), dt=5)

    # A fully rough pipe has 1/√λ = −2 log(ε / 3.7 D), and a laminar one λ = 64 / Re.
    assert 500 - line("tunnel.loss = { roughness = '2 mm' }").level[0] == approx(3.92, rel=0.05)
    for keys in (
        "viscosity = 0.01\ntunnel.loss.roughness = 0",
        "tunnel.loss = { roughness = 0, viscosity = 0.01 }",
    ):
        assert 500 - line(keys).level[0] == approx(20.5, rel=0.05)
    # K v² / 2g, just after the jump.
    both = "inflow = { area = 2, loss_coefficient = 2 }, outflow = { diameter = 2, loss_coefficient = 1 }"
    assert line(f"throttle = {{ {both} }}").head[0] - 500 == approx(10.19, rel=0.02)
    spilled = line("weir = { crest = 505, coefficient = 18.6 }").spilled_volume
    weir = line("weir = { crest = 505, length = 10, discharge_coefficient = 0.42 }")
    assert weir.spilled_volume == approx(spilled, rel=0.01) and spilled > 0
    for rim in ("", "riser.length = 10"):
        assert line(f"{RISER}\nriser.crest = 508\nriser.discharge_coefficient = 0.42\n{rim}").status == "ok"
    tailrace = line(f"{LOSS}\ntank = {{ area = 100, side = 'downstream' }}\nturbine.headwater = 700")
    assert (tailrace.flow[0], tailrace.level[0]) == approx((20, 504)) and tailrace.level[1] < 504
    penstock = line(f"{LOSS}\nturbine = {{ tailwater = 300, loss = {{ head = 10, at_flow = 20 }} }}")
    assert penstock.stability.thoma_area == approx(THOMA * 196 / 166, rel=0.01), "H₀ − h − 3p"
    assert line("air = { level = 480, volume = 3000 }").level[0] == approx(480)
