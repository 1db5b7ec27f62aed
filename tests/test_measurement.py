"""Records are made from the closed form of a frictionless swing."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import epure
from epure.drawing.marks import Stroke
from tests.plants import JOHNSON, G, plant, tunnel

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


@pytest.mark.parametrize("start", [60, 137.3, 400])
def test_a_quiet_start_does_not_bias_the_shift(start):
    write("t,level", start, until=230)
    found = epure.check_record(CASE | {"run": {"duration": 230}}, "record.csv")
    assert found.time_shift == pytest.approx(-start, abs=0.1)


def test_a_hole_in_the_log_is_told_and_does_not_lengthen_the_period():
    t = np.r_[0:150:2.0, 560:2000:2.0]
    rows = np.column_stack([t, SURGE * np.sin(OMEGA * t)])
    found = epure.check_record(CASE | {"run": {"duration": 1100}}, rows, time_shift=0)
    assert found.gaps["period"].measured == pytest.approx(2 * math.pi / OMEGA, rel=0.01)
    assert "no reading from 148 to 560 s" in found.warnings[0]


def test_a_wild_reading_is_named():
    t = np.arange(0, 900, 2.0)
    rows = np.column_stack([t, np.where(t == 300, 412, 100 + SURGE * np.sin(OMEGA * t))])
    assert "the reading at 300 s is " in epure.check_record(CASE, rows, time_shift=0).warnings[0]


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
        ("t,H_datum", 1, {}, "level"),
        ("t,level (m above datum)", 1, {}, "level"),
        ("t,p (mbar)", 10 * G, {}, "head"),
        ("t,p (mbar g)", 10 * G, {}, "head"),
        ("t,p (mbara)", 10 * G, {}, "head"),
        ("t,level (mbar)", 10 * G, {}, "level"),
        ("t,level", 10 * G, {"unit": "mbar"}, "level"),
        ("", 10 * G, {"unit": "mbar"}, "head"),
        ("t,pressure (mH2O)", 1, {}, "head"),
        ("t,level (m)", 1, {"unit": "cm"}, "level"),
        ("", 100, {"unit": "cm", "measured": "head"}, "head"),
    ],
)
def test_levels_heads_and_pressures_about_any_zero(heading, factor, options, quantity):
    write(heading, datum=100, factor=factor)
    found = epure.check_record(CASE, "record.csv", **options)
    assert (found.quantity, found.warnings) == (quantity, [])
    assert found.rms_percent < 0.2


def log(times=str, delimiter=",", flow=""):
    """Forty readings, as lines."""
    return [f"{times(t)}{delimiter}{flow}{100 + SURGE * math.sin(OMEGA * t):.3f}" for t in range(0, 800, 20)]


def checked(lines, **source):
    Path("log.csv").write_text("\n".join(lines), encoding="utf-8")
    found = epure.check_record(CASE, {"file": "log.csv", **source}, datum_shift=0)
    assert (found.rms_percent < 0.2, found.quantity) == (True, "level")
    return found


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "#N/A", "-", "ERR", "-9999"])
@pytest.mark.parametrize("times", [str, lambda t: f"10:{t // 60:02}:{t % 60:02}"], ids=["seconds", "clock"])
def test_gaps_and_a_row_of_means_are_passed_over_and_counted(times, gap):
    lines = log(times)
    for n in (0, 7):
        lines[n] = f"{lines[n].split(',')[0]},{gap}"
    found = checked(["time,level", *lines, "mean,100.4", "End of the log"])
    assert len(found.t) >= 37
    assert [each.split(": ", 2)[2] for each in found.warnings] == [
        "rows with no time or no reading were passed over: 4 of 42, from line 2 on"
    ]


def test_a_clock_counts_from_the_first_row_even_if_that_has_no_reading():
    t = np.arange(0, 900, 10)
    readings = np.where(t < 30, np.nan, SURGE * np.sin(OMEGA * t))
    clock = [f"10:{each // 60:02}:{each % 60:02}" for each in t]
    found = epure.check_record(CASE, {"time": clock, "level": readings}, time_shift=0)
    assert (found.t[0], found.rms_percent < 0.2) == (30, True)


@pytest.mark.parametrize("gap", [math.nan, math.inf, 6999, 9.9e37, -3.4028235e38])
def test_so_are_those_of_an_array(gap):
    rows = np.array([line.split(",") for line in log()], dtype=float)
    rows[5, 1] = gap
    found = epure.check_record(CASE, rows, time_shift=0)
    assert (len(found.t), "1 of 40, from row 6 on" in found.warnings[0]) == (39, True)


def test_a_record_of_nothing_but_gaps_is_refused():
    with pytest.raises(epure.InputError, match="no row has both a time and a reading"):
        epure.check_record(CASE, [[0, math.nan], [9, math.nan]])


def test_numbered_columns_need_no_headings():
    assert checked(["Time(s)\tflow level", *log(delimiter="\t", flow="1.5\t")]).warnings == []
    assert checked(log(flow="1.5,"), columns=[1, 3]).warnings == []
    for delimiter in ",; ":
        lines = [f"Logger{delimiter}North", *log(delimiter=delimiter, flow=f"1.5{delimiter}")]
        assert "more values than there are headings: 40" in checked(lines, columns=[1, 3]).warnings[0]
    with pytest.raises(epure.InputError, match="3 values under 2 headings"):
        checked(["time,level", *(line.replace(".", ",") for line in log())], columns=[1, 2])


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


def test_surveyed_levels_are_compared_as_typed_unless_a_fit_is_asked_for():
    write("t,level", start=3, datum=0.6)
    found = epure.check_record(CASE, "record.csv")
    assert (found.fitted, found.as_typed, found.gaps["max"].gap) == ([], None, pytest.approx(0.6, abs=0.02))
    fitted = epure.check_record(CASE, "record.csv", datum_shift="fit", time_shift="Fit")
    assert (fitted.datum_shift, fitted.time_shift) == pytest.approx((0.6, -3), abs=0.1)
    assert fitted.as_typed.gaps == found.gaps


def test_a_record_on_another_datum_has_its_gaps_both_ways():
    write("t,level", datum=100)
    found = epure.check_record(CASE, "record.csv").to_dict()
    gaps = [each["gaps"]["max"]["gap"] for each in (found, found["as_typed"])]
    assert (found["fitted"], gaps) == (["datum"], pytest.approx([0, 100], abs=0.03))


@pytest.mark.parametrize("other", [{"tunnel": tunnel(14)}, {"tank": {"area": 117}}])
def test_another_plant_is_not_taken_for_another_clock(other):
    """With more loss, its first swing is much like the line's second."""
    t, motion = np.arange(30, 330, 10.0), epure.solve(plant(**other))
    found = epure.check_record(plant(), np.column_stack([t, np.interp(t, motion.t, motion.level)]))
    assert found.fitted == []
    assert found.gaps["max"].gap == pytest.approx(
        epure.solve(plant()).extremes.max - motion.extremes.max, abs=0.1
    )


def test_few_readings_within_the_run_keep_their_clock_and_say_what_they_miss():
    t = np.arange(0, 1800, 205.0)
    found = epure.check_record(CASE, np.column_stack([t, 100 + SURGE * np.sin(OMEGA * t)]), datum_shift=0)
    assert (found.fitted, len(found.t), found.rms < 0.05, found.reaches("max")) == ([], 5, True, False)


@pytest.mark.parametrize("sign, delay, advice", [(-1, 0, "if they are depths"), (1, 50, "--time-shift fit")])
def test_depths_or_a_log_begun_late_are_told_and_not_fitted(sign, delay, advice):
    t = np.arange(0, 800, 10.0)
    found = epure.check_record(CASE, np.column_stack([t, 100 + sign * SURGE * np.sin(OMEGA * (t + delay))]))
    assert (found.fitted, advice in found.warnings[-1]) == ([], True)


def test_hours_are_another_clock():
    clock = [f"10:{t // 60:02}:{t % 60:02}" for t in range(0, 900, 10)]
    found = epure.check_record(CASE, {"time": clock, "level": 100 + SURGE * np.sin(OMEGA * np.r_[-5:895:10])})
    assert (found.fitted, found.time_shift) == (["time"], pytest.approx(-5, abs=0.3))


def test_sparse_readings_are_set_against_the_one_maximum_of_the_line():
    t = np.arange(0, 900, 70.0)
    found = epure.check_record(CASE, np.column_stack([t, 100 + SURGE * np.sin(OMEGA * t)]))
    assert found.gaps["max"].constructed == found.construction.extremes.max


def ellipse(t, wider=1.0, datum=0.0):
    return {"Q": 30 * wider * np.cos(OMEGA * t), "Z": 100 - datum + wider * SURGE * np.sin(OMEGA * t)}


@pytest.mark.parametrize("t", [np.r_[20:380:30.0], np.r_[380:20:-30.0], np.r_[20:180:30.0]])
def test_readings_in_the_plane_find_their_places_on_the_line(t):
    """Scaled by its ranges, the line is a circle of radius 1/2, and the readings lie on one 4 % wider."""
    found = epure.check_record(CASE | {"run": {"duration": 400}}, ellipse(t, 1.04))
    assert found.t == pytest.approx(t, abs=0.5)
    assert np.hypot(found.errors / SURGE, found.flow_errors / 30) == pytest.approx(0.04, abs=0.001)
    assert (found.fitted, bool(found.warnings), "last row" in found.account) == ([], t[0] > t[-1], False)


@pytest.mark.parametrize("loss", [12, 15, 18])
@pytest.mark.parametrize("t", [np.r_[0:800:20.0], np.r_[50:400:45.0]])
def test_a_reading_is_not_matched_to_another_turn_of_the_spiral(loss, t):
    """A draughtsman who loses too much comes to lie on the second turn."""
    line, lossier = epure.construct(plant()), epure.solve(plant(tunnel=tunnel(loss)))
    readings = {"Q": np.interp(t, lossier.t, lossier.flow), "Z": np.interp(t, lossier.t, lossier.level)}
    found = epure.check_record(line, readings)
    assert found.gaps["max"].gap == pytest.approx(line.extremes.max - readings["Z"].max())


def test_peaks_and_troughs_alone_and_readings_past_the_end():
    line = epure.construct(plant(run={"duration": 500}))
    whole = epure.solve(plant(run={"duration": 900}))
    found = epure.check_record(line, {"Q": [30, 0, 0], "Z": [94, *(turn.level for turn in whole.turns[:2])]})
    assert (found.rms_percent < 0.5, found.warnings) == (True, [])
    t = np.arange(0, 600, 20.0)
    found = epure.check_record(
        line, {"Q": np.interp(t, whole.t, whole.flow), "Z": np.interp(t, whole.t, whole.level)}
    )
    assert (found.rms < 0.05, "lengthen run.duration" in found.warnings[0]) == (True, True)


def test_an_old_sheet_that_counts_from_the_static_level():
    found = epure.check_record(CASE, ellipse(np.r_[20:380:30.0], datum=100))
    assert (found.fitted, found.datum_shift) == (["datum"], pytest.approx(100, abs=0.05))


def test_flows_with_the_wrong_sign_are_told():
    line = epure.construct(plant())
    readings = {"Q": -line.flow[:60:4], "Z": line.level[:60:4]}
    assert "sign of their flows" in epure.check_record(line, readings).warnings[0]


def test_the_readings_are_ringed_where_the_scales_put_them():
    runs = JOHNSON.parent / "runs"
    line = epure.construct(runs / "old-epure.toml", paper="650x500", scales={"level": "1:100", "flow": 2})
    found = epure.check_record(line, runs / "old-epure-plane.csv")
    dots = [mark for mark in epure.draw_record(found).pages[0].layers["record"] if isinstance(mark, Stroke)]
    centres = np.array([(each.paths[0].min(axis=0) + each.paths[0].max(axis=0)) / 2 for each in dots])
    assert centres[-1] - centres[0] == pytest.approx([(24 - 9.9) * 5, (719.7 - 734.6) * 10], abs=0.01)
    assert found.gaps["max"].gap == pytest.approx(line.extremes.max - 752.7)


def test_a_reading_off_the_sheet_is_shown_at_its_edge():
    readings = ellipse(np.r_[20:380:30.0])
    readings["Z"][3] = 187.5
    assert "187.5 m" in epure.draw_record(epure.check_record(CASE, readings)).render("svg").decode()


def solved_at(keys, t):
    motion = epure.solve(keys | {"run": {"duration": float(t[-1])}})
    return {"Q": np.interp(t, motion.t, motion.flow), "Z": np.interp(t, motion.t, motion.level)}


@pytest.mark.parametrize("loss", [12, 15, 18])
def test_times_of_day_do_not_set_the_first_peak_against_the_second(loss):
    t = np.arange(60, 440, 15)
    levels = solved_at(plant(tunnel=tunnel(loss)), t)["Z"]
    found = epure.check_record(
        plant(), {"time": [f"10:{s // 60:02}:{s % 60:02}" for s in t], "level": levels}
    )
    assert found.fitted == ["time"]
    assert found.gaps["max"].gap == pytest.approx(found.construction.extremes.max - levels.max())


@pytest.mark.parametrize("until", [1300, 2400])
def test_exact_readings_that_outlast_the_line_show_no_gap(until):
    found = epure.check_record(plant(), solved_at(plant(), np.arange(0, until, 25.0)))
    assert (found.rms < 0.05, "past the end" in found.warnings[0]) == (True, True)


def test_later_readings_that_go_further_are_told():
    t = np.arange(0, 1400, 20.0)
    levels = solved_at(plant(manoeuvre={"flow": [[0, 30], [0, 0], [1100, 0], [1100, 45]]}), t)["Z"]
    assert f"from {levels.min():.6g} to" in epure.check_record(plant(), np.c_[t, levels]).warnings[0]


def test_a_risers_level_is_the_head():
    motion, t = epure.solve(JOHNSON), np.arange(0, 300, 5.0)
    found = epure.check_record(
        JOHNSON, {"t": t, "riser level (m)": np.interp(t, motion.t, motion.riser_level)}
    )
    assert (found.quantity, found.rms_percent < 1) == ("head", True)
