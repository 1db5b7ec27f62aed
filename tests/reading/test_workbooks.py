"""Workbooks, as libraries write them and as LibreOffice does."""

import datetime
import json
import zipfile
from pathlib import Path

import odfdo
import openpyxl
import pytest
from openpyxl.chart import BarChart

import epure
from epure.reading.grid import MAX_ROWS
from epure.reading.workbooks import MAX_STORED_ROWS, MAX_UNPACKED
from tests.plants import plant

CLEAN = [["Closure test"], [], ["Time (min)", "Flow (m³/s)"], [0, 42], [3, 0]]
NOON = datetime.datetime(2024, 3, 1, 12)


def case_of(source, **more):
    return epure.build_case(plant(manoeuvre={"flow": source, **more}))


def read(source, **more):
    manoeuvre = case_of(source, **more).site.offtake.manoeuvre
    return [*manoeuvre.times, *manoeuvre.values]


def edited(path, old, new):
    """With a piece of its XML replaced."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old.encode() in member for member in members.values())
    # odfdo refuses a file that packs too well.
    with zipfile.ZipFile(
        path, "w", zipfile.ZIP_DEFLATED if len(new) > 1_900_000 else zipfile.ZIP_STORED
    ) as archive:
        for name, member in members.items():
            archive.writestr(name, member.replace(old.encode(), new.encode()))
    return path


@pytest.fixture(params=["xlsx", "ods"])
def saved(request):
    """One workbook, calculated and saved in each format by LibreOffice 7.4."""
    return Path(__file__).with_name("saved") / f"libreoffice.{request.param}"


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Fraction", [0, 12.75, 25, 0]),
        ("Clock", [0, 9.5, 25, 0]),
        ("Midnight", [0, 10, 25, 0]),
        ("Duration", [5, 90_005.5, 25, 0]),
        ("Stamp", [0, 9.75, 25, 0]),
        ("Percent", [0, 10, 42, 0]),
        ("Padded", [0, 10, 0.25, 0]),
        ("Formulas", [0, 10, 25, 0]),
        ("Merged", [0, 60, 60, 120, 25, 25, 25, 0.002]),
    ],
)
def test_cells_are_read_as_they_are_shown(saved, sheet, expected):
    case = case_of({"file": saved, "sheet": sheet}, **({"full_flow": 84} if sheet == "Percent" else {}))
    assert ([*case.site.offtake.manoeuvre.times, *case.site.offtake.manoeuvre.values], case.slips) == (
        expected,
        (),
    )


def test_a_row_of_errors_is_refused(saved):
    with pytest.raises(epure.InputError, match="line 3, time: '#DIV/0!' is not a number"):
        read({"file": saved, "sheet": "Errors"})


def test_hidden_rows_are_read_and_mentioned(saved):
    case = case_of({"file": saved, "sheet": "Filtered"})
    assert case.site.offtake.manoeuvre.times == (0, 5, 10)
    assert "hidden rows were read with the rest: 1, from line 3" in case.slips[0]


def test_a_unit_that_only_the_format_shows_is_read(saved):
    path = saved.with_stem("formats")
    assert case_of({"file": path, "sheet": "Agreed"}).slips == ()
    assert "time from 'Time' in min" in case_of({"file": path, "sheet": "Minutes"}).accounts[0].text


def test_unless_the_heading_has_another(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Time (s)", "Flow"], [0, 42], [3, 0]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 1).number_format = '0" min"'
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(epure.InputError, match="formatted to show 'min', but its column is in s"):
        read(tmp_path / "t.xlsx")
    book.active["A1"] = "Time"
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == [0, 180, 42, 0]


def test_a_hidden_column_is_mentioned_if_it_is_read(saved):
    source = {"file": saved.with_stem("formats"), "sheet": "Column"}
    assert "the flow was read from 'Old', which is hidden" in case_of(source | {"columns": [1, 2]}).slips[0]
    assert not any("hidden" in slip for slip in case_of(source | {"columns": [1, 3]}).slips)


def test_an_empty_tab_counts_and_a_hidden_one_does_not(saved):
    assert read({"file": saved, "sheet": 2}) == read({"file": saved, "sheet": "2"}) == [0, 12.75, 25, 0]
    assert "hidden sheet 'Old'" in case_of({"file": saved, "sheet": "old"}).accounts[0].text
    with pytest.raises(epure.InputError, match="sheet 'Cover': it has no row of numbers"):
        read({"file": saved, "sheet": 1})


@pytest.fixture(params=["xlsx", "ods"])
def workbook(request, tmp_path):
    """A text such as "0.5 as %" is saved as that number, formatted as a percentage."""
    path = tmp_path / f"book.{request.param}"

    def share(cell):
        return float(cell.split()[0]) if str(cell).endswith("as %") else None

    def xlsx(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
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
        book.body.clear()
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


def test_a_chart_is_a_tab_too(tmp_path):
    book = openpyxl.Workbook()
    for row in CLEAN:
        book.active.append(row)
    book.create_chartsheet("Plot", 0).add_chart(BarChart())
    book.save(path := tmp_path / "book.xlsx")
    assert read(path) == read({"file": path, "sheet": 2}) == [0, 180, 42, 0]


@pytest.mark.parametrize("stored", ["<v></v>", "<v>0</v>"])
@pytest.mark.parametrize("workbook", ["xlsx"], indirect=True)
def test_a_formula_that_was_never_worked_out_is_refused_where_it_is_needed(workbook, stored):
    def book(rows):
        return edited(edited(workbook(data=rows), "<v></v>", "<v/>"), "<v/>", stored)

    for rows, cell in (([["=1+1", "=2"], [3, 0]], "A2"), ([[0, 42], ["=A2+3", "=B2-42"]], "A3")):
        with pytest.raises(epure.InputError, match=f"the formula in {cell} has no stored value"):
            read(book([["time", "flow"], *rows]))
    assert read(book([["time", "flow", "power"], [0, 42, "=3*B2"], [3, 0, "=3*B3"]])) == [0, 3, 42, 0]


def test_so_it_is_in_an_ods(tmp_path):
    book = odfdo.Document("spreadsheet")
    book.body.tables[0].set_values([["time", "flow"], [0, 42]])
    book.body.tables[0].set_cell("B3", odfdo.Cell(formula="of:=[.B2]-42"))
    book.body.tables[0].set_cell("A3", odfdo.Cell(3))
    book.save(tmp_path / "book.ods")
    with pytest.raises(epure.InputError, match="the formula in B3 has no stored value"):
        read(tmp_path / "book.ods")


def with_rows(path, xlsx, ods):
    """More rows at the end of each sheet."""
    end, rows = ("</sheetData>", xlsx) if path.suffix == ".xlsx" else ("</table:table>", ods)
    return edited(path, end, rows + end)


def test_only_the_chosen_sheet_is_read(workbook):
    path = workbook(data=CLEAN, log=[["t", "Q"], [0, 7]])
    row = "<row><c><v>7</v></c></row>" if path.suffix == ".xlsx" else ""
    if row:
        edited(path, "<v>7</v></c></row>", "<v>7</v></c></row>" + row * 2 * MAX_ROWS)
    else:
        seven = '<table:table-cell office:value-type="float" office:value="7"/>'
        long = f'<table:table-row table:number-rows-repeated="{2 * MAX_ROWS}">{seven}</table:table-row>'
        edited(path, '<table:table table:name="log">', f'<table:table table:name="log">{long}')
    assert case_of({"file": path, "sheet": 1}).slips == ()
    assert f"sheet 'log': it has more than the limit of {MAX_ROWS} rows" in case_of(path).slips[0]


def test_a_million_blank_rows_are_passed_over_unless_each_is_stored(workbook):
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    far = with_rows(
        workbook(data=CLEAN),
        '<row r="1000006"><c r="A1000006"><v>5</v></c><c r="B1000006"><v>1</v></c></row>',
        f"<table:table-row>{number.format(5)}{number.format(1)}</table:table-row>",
    )
    assert read(far) == [0, 180, 300, 42, 0, 1]
    padded = with_rows(
        workbook(data=CLEAN), "<row/>" * MAX_STORED_ROWS, "<table:table-row/>" * MAX_STORED_ROWS
    )
    with pytest.raises(epure.InputError, match=f"limit of {MAX_STORED_ROWS} rows, blank ones included"):
        read(padded)


def test_a_workbook_that_unpacks_too_far_is_not_opened(workbook):
    with pytest.raises(epure.InputError, match="unpacks to more than the limit of 100 MB"):
        read(with_rows(workbook(data=CLEAN), " " * MAX_UNPACKED, " " * MAX_UNPACKED))
