import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import epure
from epure.conduits.pellis import beta
from tests.written import Svg

PRINTED = {1: 0.253, 2: 0.316, 3: 0.352, 4: 0.3725, 5: 0.388, 10: 0.425, 15: 0.441, 30: 0.457, 100: 0.471}
PIERRE = {"head": 560, "flow": 1.4, "length": 2000, "steel_price": 450, "power_price": 200}


def test_pellis_own_example_and_units():
    reading = epure.pellis(diameter=10, loss=10)
    assert reading.flow_m3_per_day == pytest.approx(425)
    assert (reading.flow_l_per_s, reading.flow_onces) == pytest.approx((425 / 86.4, 425 / 6.48))
    assert epure.pellis(flow="1 l/s", loss=1).flow_onces == pytest.approx(40 / 3)


@pytest.mark.parametrize("diameter", PRINTED)
def test_the_nine_printed_betas_are_read_on_the_chart(diameter):
    assert epure.pellis(diameter=diameter, loss=1).flow_m3_per_day / diameter**2.5 == pytest.approx(
        PRINTED[diameter]
    )


@pytest.mark.parametrize("diameter", [1.5, 7, 20, 60])
def test_beta_follows_darcy_between_the_printed_values(diameter):
    radius = diameter / 200
    speed = math.sqrt(radius * 0.004 / (2 * (0.000507 + 0.00000647 / radius)))
    expected = 86_400 * math.pi * radius**2 * speed
    assert epure.pellis(diameter=diameter, loss=4).flow_m3_per_day == pytest.approx(expected, rel=0.002)


@given(st.floats(0, 2), st.floats(math.log10(0.05), 3))
def test_the_chart_agrees_with_the_formula_in_all_three_directions(log_d, log_g):
    d, g = 10**log_d, 10**log_g
    m = float(beta(d)) * math.sqrt(d**5 * g)
    for reading, name, exact in (
        (epure.pellis(diameter=d, loss=g), "flow_m3_per_day", m),
        (epure.pellis(diameter=d, flow=m), "loss_m_per_km", g),
        (epure.pellis(loss=g, flow=m), "diameter_cm", d),
    ):
        assert getattr(reading, name) == pytest.approx(exact, rel=0.001)
        assert (reading.read, reading.formula) == (name, pytest.approx(exact))


@pytest.mark.parametrize(
    "given", [{"diameter": 150, "loss": 1}, {"diameter": 1, "flow": 900}, {"loss": 1, "flow": 1e6}]
)
def test_beyond_the_chart_the_formula_answers_with_a_warning(given):
    found = epure.pellis(**given)
    # Darcy's law for encrusted pipes, which Pellis' β follows within 0.2 %.
    radius, slope = found.diameter_cm / 200, found.loss_m_per_km / 1000
    speed = math.sqrt(radius * slope / (2 * (0.000507 + 0.00000647 / radius)))
    assert found.flow_m3_per_day == pytest.approx(86_400 * math.pi * radius**2 * speed, rel=0.002)
    assert ("1 to 100 cm" in found.warnings[0], found.on_chart) == (True, False)
    assert "Beyond the chart" in epure.draw_chart(found).render("svg").decode()


def test_so_it_does_along_a_profile_but_a_curve_needs_its_diagonal():
    line = epure.piezometric_line([[0, 100, 150], [2000, 98]])
    assert line.flow_m3_per_day == pytest.approx(epure.pellis(diameter=150, loss=1).flow_m3_per_day)
    assert "the stretch of 150 cm, at 1 m/km, is beyond the chart" in line.warnings[0]
    with pytest.raises(epure.InputError, match="no diagonal"):
        epure.loss_curve(1e8)


@pytest.mark.parametrize(
    "slope",
    [
        "1/100",
        "1:100",
        "1 in 100",
        "2,5 / 250",
        "10/1 000",
        "1 %",
        "10 ‰",
        "1 cm/m",
        "10 ft/1000 ft",
        "1 m/100m",
    ],
)
def test_a_loss_may_be_a_slope(slope):
    assert epure.pellis(diameter=10, loss=slope).flow_m3_per_day == pytest.approx(425)


@pytest.mark.parametrize("slope", ["1:1.000", "1/1,000"])
def test_a_slope_with_a_doubtful_mark_is_refused(slope):
    with pytest.raises(epure.InputError, match="ambiguous; write 1000"):
        epure.pellis(diameter=10, loss=slope)


def test_loss_against_diameter():
    curve = epure.loss_curve(425)
    losses = dict(zip(curve.diameter_cm, curve.loss_m_per_km, strict=True))
    assert (losses[10], losses[15]) == pytest.approx((10, (425 / 0.441) ** 2 / 15**5))
    assert (curve.loss_m_per_km[0], curve.loss_m_per_km[-1]) == pytest.approx((1000, 0.05))


def test_the_piezometric_line_flags_a_high_point(tmp_path):
    (tmp_path / "p.csv").write_text(
        "Main\ndistance (km);elevation;diameter\n0;98;10\n1;93,5;\n2;70;15\n3;60;\n"
    )
    line = epure.piezometric_line(tmp_path / "p.csv", flow=425, level=100)
    expected = [100, 90, 80, 80 - (425 / 0.441) ** 2 / 15**5]
    assert [point.piezometric_level for point in line.points] == pytest.approx(expected)
    assert line.high_points == [1000]


def test_a_pipe_left_to_run_freely_spends_its_whole_fall():
    line = epure.piezometric_line([[0, 100], [500, 90], [2000, 80]], diameter=10)
    assert (line.flow_m3_per_day, line.high_points) == (pytest.approx(425), [])


@pytest.mark.parametrize(("k", "printed"), [(83.9, (0.73, 4.18, 9.33)), (110, (0.43, 2.43, 5.45))])
def test_cardano(k, printed):
    """Mathys' own rounding strays by up to 0.08 m."""
    losses = [epure.strickler(length=14_843, area=31.4, flow=flow, k=k).head_loss for flow in (25, 60, 90)]
    assert losses == pytest.approx(printed, rel=0.009, abs=0.01)
    assert epure.strickler(length=14_843, area=31.4, flow=60, head_loss=printed[1]).k == pytest.approx(
        k, rel=0.001
    )


def test_table_ii_is_whole():
    rows = [tunnel for tunnel in epure.measured_tunnels() if tunnel.table == "II"]
    assert [row.k for row in rows] == [109.1, 105.6, 97.3, 93.9, 93.9, 86.0, 83.9, 76.8, 72.0, 71.6, 43.1]
    assert all(row.k_low < row.k < row.k_high for row in rows)


def test_the_flows_of_table_i_are_its_sections_times_its_speeds():
    rows = [tunnel for tunnel in epure.measured_tunnels() if tunnel.flow_low]
    assert len(rows) > 20
    for row in (row for row in rows if row.name != "Mühleberg"):
        assert row.flow_low == pytest.approx((row.area or row.area_low) * row.velocity_low, rel=0.015)
        assert row.flow_high == pytest.approx((row.area or row.area_high) * row.velocity_high, rel=0.015)


def test_table_i_has_several_measurements_only_of_the_three_tunnels_that_he_names():
    rows = [tunnel for tunnel in epure.measured_tunnels() if tunnel.table == "I"]
    several = [row.name for row in rows if row.measurements or row.flow_low != row.flow_high]
    assert several == ["Kubel (?)", "Mühleberg", "Finge-Chippis"]


def test_pierres_five_pipes():
    design = epure.penstock(**PIERRE, max_thickness=20)
    assert (design.pipes, design.diameter, design.thickness_mm) == (5, 0.5, 20)
    found = (
        design.weight_t,
        design.annual_charge,
        design.head_loss,
        design.power_loss_hp,
        design.annual_loss,
    )
    assert found == pytest.approx((364, 16_380, 12.19, 34.13, 6826), rel=0.001)
    single = epure.penstock(**PIERRE)
    assert (single.pipes, single.diameter, single.thickness_mm) == (1, 1.0, 40)


@pytest.mark.parametrize(("rate", "flow"), [(0.1, 1.4), (0.06, 25)])
def test_pierres_diameter_is_the_numerical_minimum(rate, flow):
    def cost(d):
        return 1.3e-3 * 560 * d**2 * 2000 * 450 * rate + 10 * flow * 0.00243 * flow**2 * 2000 / d**5 * 200

    design = epure.penstock(**PIERRE | {"flow": flow}, rate=rate, rounding=0)
    assert design.single_diameter == pytest.approx(minimize_scalar(cost, bounds=(0.1, 20)).x, rel=1e-4)
    assert design.annual_loss / design.annual_charge == pytest.approx(2 / 5)
    assert np.isclose(design.annual_loss + design.annual_charge, cost(design.diameter))


def test_free_flow_takes_each_stretch_at_its_own_diameter():
    line = epure.piezometric_line([[0, 100, 10], [1000, 95, 15], [4000, 80, 30]])
    resistance = 1 / (0.425**2 * 10**5) + 3 / (0.441**2 * 15**5)
    assert line.flow_m3_per_day == pytest.approx(math.sqrt(20 / resistance))


def test_table_i_has_albula_and_a_linings_k_stays_as_released():
    assert [(t.k, t.length) for t in epure.measured_tunnels() if t.name == "Albula"] == [(72, 7314)]
    released = {"smooth-render": 87.5, "concrete": 74.8, "mortared-rock": 51.2, "bare-rock": 40.8}
    assert {name: epure.strickler(length=9, area=1, flow=1, lining=name).k for name in released} == released


def test_the_chart_of_a_tunnel_plots_its_own_losses():
    svg = Svg(epure.draw_chart(epure.strickler(length=5000, diameter=4, flow=30, k=80)))
    assert f"{5000 * (30 / (4 * math.pi) / 80) ** 2:.3f} m" in svg.texts()
    assert "cardano" not in svg.layers and len(svg.paths("own-losses")) == 3
