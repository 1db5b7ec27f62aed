"""Records are made from the closed form of a frictionless swing."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import epure
from tests.plants import G, plant, tunnel

CASE = plant(tunnel=tunnel(0), run={"duration": 900})
OMEGA = math.sqrt(G * 12 / (5000 * 100))
SURGE = 30 / (100 * OMEGA)


def write(heading, start=0.0, datum=0.0, slower=1.0, taller=1.0, factor=1.0, noise=0.0, until=900):
    t = np.arange(0, start + until, 2.0)
    level = 100 + taller * SURGE * np.sin(OMEGA * np.maximum(t - start, 0) / slower) - datum
    level += np.random.default_rng(1).normal(0, noise, len(t))
    np.savetxt("record.csv", np.column_stack([t, level * factor]), "%.5f", ",", header=heading, comments="")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("start", "until"), [(0, 900), (137.3, 900), (5000, 500)])
def test_both_shifts_are_found_through_noise(start, until):
    write("time (s),level (m)", start, datum=112.5, noise=0.2, until=until)
    found = epure.check_record(CASE, "record.csv")
    assert (found.time_shift, found.datum_shift) == (
        pytest.approx(-start, abs=0.3),
        pytest.approx(112.5, abs=0.04),
    )
    assert (found.rms, found.quantity, found.warnings) == (pytest.approx(0.2, rel=0.1), "level", [])


def test_the_gaps_in_extremes_and_period():
    write("t,level", slower=1.02, taller=0.9)
    gaps = epure.check_record(CASE, "record.csv", time_shift=0, datum_shift=0).gaps
    assert (gaps["max"].gap, gaps["min"].gap) == pytest.approx((0.1 * SURGE, -0.1 * SURGE), abs=0.02)
    assert gaps["period"].gap == pytest.approx(-0.02 * 2 * math.pi / OMEGA, abs=0.3)


def test_a_drifting_gauge_does_not_spoil_the_period():
    t = np.arange(0, 4000, 4.0)
    rows = np.column_stack([t, SURGE * (np.sin(OMEGA * t) * np.exp(-t / 2500) + 0.7 * np.exp(-t / 1500))])
    found = epure.check_record(CASE | {"run": {"duration": 4000}}, rows, time_shift=0)
    assert found.gaps["period"].measured == pytest.approx(2 * math.pi / OMEGA, rel=0.002)


@pytest.mark.parametrize(
    ("heading", "factor", "options", "quantity"),
    [
        ("t,level (mm)", 1000, {}, "level"),
        ("t,head (ft)", 1 / 0.3048, {}, "head"),
        ("t,pressure (kPa)", G, {}, "head"),
        ("t,pressure", G / 100, {"unit": "bar"}, "head"),
        ("", 100, {"unit": "cm", "measured": "head"}, "head"),
    ],
)
def test_levels_heads_and_pressures_about_any_zero(heading, factor, options, quantity):
    write(heading, datum=100, factor=factor)
    found = epure.check_record(CASE, "record.csv", **options)
    assert (found.quantity, found.warnings) == (quantity, [])
    assert found.rms_percent < 0.2


def test_a_wrong_unit_is_told_and_a_record_that_misses_the_run_refused():
    write("t,level", factor=1000)
    assert "hardly resembles" in epure.check_record(CASE, "record.csv").warnings[0]
    with pytest.raises(epure.InputError, match="only 0 readings"):
        epure.check_record(CASE, "record.csv", time_shift="1 h")


def test_the_command(command):
    Path("case.toml").write_text(
        """
        reservoir = { level = 100 }
        tunnel = { length = 5000, area = 12, loss = 0 }
        tank = { area = 100 }
        manoeuvre = { flow = [[0, 30], [0, 0]] }
        """
    )
    write("clock,gauge", start=60, datum=100, factor=100)
    options = "--record-columns 1,gauge --record-unit cm --measured level --time-shift -60 --datum-shift 100"
    done = command(
        "check", "case.toml", "--record", "record.csv", *options.split(), "--json", "-o", "record.svg"
    )
    record = json.loads(done.stdout)["record"]
    assert (done.exit_code, record["fitted"], record["rms_percent"] < 0.2) == (0, [], True)
    assert "Measured" in Path("record.svg").read_text(encoding="utf-8")
    text = command("check", "case.toml", "--record", "record.csv", "--record-unit", "cm").stdout
    assert float(re.search(r"time shift +(\S+) s  fitted", text)[1]) == pytest.approx(-60, abs=0.3)
    assert command("check", "case.toml", "--time-shift", "3").exit_code == 2
