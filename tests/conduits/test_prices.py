"""Prices and stresses as people have them."""

import re

import pytest
from scipy.optimize import minimize_scalar

import epure

SITE = {"head": 300, "flow": 20, "length": 900}


def least_cost(per_kg, per_kwh, hours):
    def cost(d):
        kilowatts = 9.80665 * 0.75 * 20 * 0.00243 * 20**2 * 900 / d**5
        return 1.3 * 300 * d**2 * 900 * per_kg * 0.1 + kilowatts * hours * per_kwh

    return minimize_scalar(cost, bounds=(0.1, 20)).x


@pytest.mark.parametrize(
    ("steel", "power", "hours"),
    [
        ("3/kg", "0.06/kWh", 5000),
        ("3 a kilogram", "0,06 a kWh", "5000 h"),
        ("€3 per kg", "60 EUR/MWh", 5000),
        ("3 000 CHF/t", "0.06 chf / KWH", 5000),
        ("$1.36078/lb", "300 USD/kW-year", None),
        ("3000/MT", "300/kW/yr", None),
        (3000, "220.65 per horsepower-year", None),
        ("3000", 220.65, None),
    ],
)
def test_any_way_of_quoting_them_gives_the_cheapest_pipe(steel, power, hours):
    design = epure.penstock(**SITE, steel_price=steel, power_price=power, hours=hours)
    assert (design.single_diameter, design.warnings) == (
        pytest.approx(least_cost(3, 0.06, 5000), rel=1e-4),
        [],
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"power_price": "0.06/kWh"}, "needs the hours a year"),
        ({"hours": 5000}, "already by the year"),
        ({"power_price": "0.06/kWh", "hours": 9000}, "a year has 8760 hours"),
        ({"power_price": "6 ct/kWh", "hours": 5000}, "is not a price"),
        ({"power_price": "60 MWH"}, "is not a price"),
        ({"power_price": "300/kW"}, "'kW' is not an energy"),
        ({"steel_price": "3000/ton"}, "'ton' is not one of"),
        ({"steel_price": "3,000/t"}, "is ambiguous"),
        ({"steel_price": "-3/kg"}, "greater than zero"),
        ({"steel_price": "3 $/kg", "power_price": "300 €/kW-year"}, "in USD and in EUR"),
    ],
)
def test_what_cannot_be_converted_is_refused(given, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        epure.penstock(**SITE | {"steel_price": 3000, "power_price": 220} | given)


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"steel_price": 3, "power_price": 0.06}, "3/kg.*0.06/kWh"),
        ({"steel_price": 3}, "3/kg"),
        ({"power_price": 0.06}, "0.06/kWh"),
        ({"stress": "140"}, "write 140MPa"),
        ({"length": 0.9}, "write 0.9km"),
    ],
)
def test_a_bare_number_out_of_all_range_is_refused(given, advice):
    with pytest.raises(epure.InputError, match=advice):
        epure.penstock(**SITE | {"steel_price": 3000, "power_price": 220} | given)


@pytest.mark.parametrize(
    ("steel", "power", "advice"), [(450_000, 12, "check the prices and their units"), (18, 8, "18/t")]
)
def test_prices_that_are_only_odd_are_doubted(steel, power, advice):
    assert advice in epure.penstock(**SITE, steel_price=steel, power_price=power).warnings[0]


def test_a_stress_in_megapascals_gives_the_hoop_formulas_wall():
    design = epure.penstock(**SITE, steel_price=3000, power_price=220, stress="140MPa")
    assert design.thickness_mm == pytest.approx(9806.65 * 300 * design.diameter / (2 * 140e6) * 1000)
