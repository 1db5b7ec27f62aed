"""Tables from Python."""

import re

import numpy as np
import pandas as pd
import pint
import pytest

import epure
from tests.plants import plant

UNITS = pint.UnitRegistry()


def read(source, **more):
    manoeuvre = epure.build_case(plant(manoeuvre={"flow": source, **more})).site.offtake.manoeuvre
    return [*manoeuvre.times, *manoeuvre.values]


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame({"flow (l/s)": [42_000, 0], "time (min)": [0, 3], "note": ["a", None]}),
        pd.DataFrame([[0, 42], [180, 0]]),
        pd.DataFrame({"time": [0, 180], "flow": [42, 0]}, index=[7, 9]),
        pd.DataFrame({"time_min": [0, 3], "flow": [42, 0]}).set_index("time_min"),
        pd.Series([42, 0], index=[0, 180]),
        pd.Series([42, 0], index=range(0, 181, 180)),
        pd.DataFrame({"time": [0, 180], "flow": [42, 0]}).to_dict("list"),
        pd.DataFrame({"time": [0, 180], "flow": [42, 0]}).to_dict("series"),
        pd.Series([42, 0], index=pd.date_range("2024-03-01", periods=2, freq="3min"), name="flow"),
        pd.Series([42, 0], index=pd.to_timedelta([0, 3], "min")),
        {"file": pd.DataFrame({"t": [0, 180], "a": [1, 1], "b": [42, 0]}), "columns": ["t", "b"]},
        {"time (min)": np.array([0, 3]), "flow": [42, 0]},
        np.array([(0, 42), (3, 0)], dtype=[("time_min", "f8"), ("flow", "f4")]),
        [np.array([0, 42]), np.array([180, 0], dtype=np.float32)],
        [[0 * UNITS.s, 42_000 * UNITS("l/s")], [3 * UNITS.min, 0]],
        list(zip([0, 3] * UNITS.min, [50, 0] * UNITS.percent, strict=True)),
        [[0, "50 %"], ["3 min", "0 %"]],
    ],
    ids=lambda source: type(source).__name__,
)
def test_tables_from_python(source):
    assert read(source, full_flow=84) == pytest.approx([0, 180, 42, 0])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (pd.DataFrame({"time": [0, 9], "flow": [42, None]}), "row 2, flow: the value is missing"),
        (pd.DataFrame({"time": [0, 9], "power": [42, 0]}), "holds the power"),
        ([[0, 3 * UNITS.m]], "cannot be turned into m^3/s"),
        (pd.DataFrame({"time": [0, 9], "flow": [42, 0]}).to_dict(), 'as from to_dict("list")'),
        (pd.Series([42, 0], name="flow"), "its index looks like the numbers of its rows"),
        (pd.DataFrame({"flow": [9, 42, 0]})[1:], "its index looks like the numbers of its rows"),
        ({"sheet": "a"}, "manoeuvre.flow.file is missing"),
        ({"file": "a.csv", "colums": []}, "did you mean 'columns'?"),
        ("old.xls", "save it as .xlsx"),
    ],
)
def test_bad_tables_from_python(source, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        read(source)


def test_an_index_of_filtered_rows_is_refused_and_a_named_one_is_not():
    flows = pd.Series([42, 30, 99, 20, 0], name="flow")
    with pytest.raises(epure.InputError, match="name the index"):
        read(flows[flows < 50])
    assert read(flows[:2].rename_axis("time (min)")) == [0, 60, 42, 30]


def test_a_no_break_space_in_toml_is_named(tmp_path):
    (tmp_path / "c.toml").write_text("[tank]\narea\xa0= 100\n", encoding="utf-8")
    with pytest.raises(epure.InputError, match="no-break space"):
        epure.load_case(tmp_path / "c.toml")
