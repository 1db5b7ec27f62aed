"""Workbooks and data frames."""

import datetime
import json
import re

import numpy as np
import odfdo
import openpyxl
import pandas as pd
import pint
import pytest

import epure
from tests.plants import plant

UNITS = pint.UnitRegistry()
CLEAN = [["Closure test"], [], ["Time (min)", "Flow (m³/s)"], [0, 42], [3, 0]]
NOON = datetime.datetime(2024, 3, 1, 12)


def read(source, **more):
    manoeuvre = epure.build_case(plant(manoeuvre={"flow": source, **more})).manoeuvre
    return [*manoeuvre.times, *manoeuvre.values]


@pytest.fixture(params=["xlsx", "ods"])
def workbook(request, tmp_path):
    """A text such as "0.5 as %" is saved as that number, formatted as a percentage."""
    path = tmp_path / f"book.{request.param}"

    def share(cell):
        return float(cell.split()[0]) if str(cell).endswith("as %") else None

    def xlsx(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cell in (cell for row in sheet for cell in row if share(cell.value) is not None):
                cell.value, cell.number_format = share(cell.value), "0%"
        book.save(path)
        return path

    def ods(**sheets):
        book = odfdo.Document("spreadsheet")
        for name, rows in sheets.items():
            book.body.append(table := odfdo.Table(name))
            for y, row in enumerate(rows):
                for x, cell in enumerate(row):
                    kind = None if share(cell) is None else "percentage"
                    table.set_cell((x, y), odfdo.Cell(share(cell) if kind else cell, cell_type=kind))
            # As LibreOffice pads a sheet.
            table.append_row(odfdo.Row(width=1, repeated=1_000_000))
        book.save(path)
        return path

    return xlsx if request.param == "xlsx" else ods


@pytest.mark.parametrize(
    "rows",
    [
        CLEAN,
        [[None, "Flow", "Time"], [None, 42, NOON], [None, 0, NOON + datetime.timedelta(minutes=3)]],
        [["Time", "Flow"], [datetime.timedelta(0), "42,0"], [datetime.timedelta(minutes=3), "0"]],
        [["Time", "Flow (%)"], [0, "0.5 as %"], [180, "0 as %"]],
    ],
)
def test_a_workbook(workbook, rows):
    assert read(workbook(notes=[["Read me first"]], data=rows), full_flow=84) == [0, 180, 42, 0]


def test_one_of_several_sheets_must_be_chosen(workbook):
    path = workbook(slow=CLEAN, fast=[["t", "Q"], [0, 42], [8, 0]])
    assert read({"file": path, "sheet": "Fast"}) == read({"file": path, "sheet": 2}) == [0, 8, 42, 0]
    for source, message in (
        (path, "choose with sheet"),
        ({"file": path, "sheet": "x"}, "it has 'slow', 'fast'"),
    ):
        with pytest.raises(epure.InputError, match=message):
            read(source)


def test_a_damaged_workbook_is_named(workbook):
    path = workbook(data=CLEAN)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(epure.InputError, match="not a workbook that can be read"):
        read(path)


def test_a_profile_in_a_workbook(workbook, command):
    path = workbook(a=[["x", "z"], [0, 9], [5, 1]], b=[["x", "Road", "Main"], [0, 1, 100], [2000, 1, 80]])
    done = command(
        "pellis", "--profile", path, "--sheet", "b", "--columns", "1,Main", "--diameter", 10, "--json"
    )
    assert json.loads(done.stdout)["flow_m3_per_day"] == pytest.approx(425)


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame({"flow (l/s)": [42_000, 0], "time (min)": [0, 3], "note": ["a", None]}),
        pd.DataFrame([[0, 42], [180, 0]]),
        pd.DataFrame({"time": [0, 180], "flow": [42, 0]}, index=[7, 9]),
        pd.DataFrame({"time_min": [0, 3], "flow": [42, 0]}).set_index("time_min"),
        pd.Series([42, 0], index=[0, 180]),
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
        ({"sheet": "a"}, "manoeuvre.flow.file is missing"),
        ({"file": "a.csv", "colums": []}, "did you mean 'columns'?"),
        ("old.xls", "save it as .xlsx"),
    ],
)
def test_bad_tables_from_python(source, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        read(source)


def test_a_no_break_space_in_toml_is_named(tmp_path):
    (tmp_path / "c.toml").write_text("[tank]\narea\xa0= 100\n", encoding="utf-8")
    with pytest.raises(epure.InputError, match="no-break space"):
        epure.load_case(tmp_path / "c.toml")
