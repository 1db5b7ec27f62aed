"""Logs as control systems and spreadsheets export them: merged headings, time zones and old code pages."""

import datetime
import re
from pathlib import Path
from zoneinfo import ZoneInfo

import odfdo
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import epure
from epure.reading.columns import Column
from epure.reading.tables import table_of
from tests.plants import plant

COLUMNS = (Column("time", "s"), Column("flow", "m^3/s", prefers=["total"]))
CLOSURE = [[0, 25], [10, 0]]
MERGED = Path(__file__).with_name("saved") / "merged-heading.xlsx"


def read(source, columns=COLUMNS):
    return table_of(source, columns, "flow").rows


@pytest.fixture
def saved(tmp_path):
    def path_of(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return tmp_path / "t.csv"

    return path_of


def test_a_heading_merged_over_the_units_and_their_total(saved):
    text = "Time (s),Flow (m3/s),,\n,Unit 1,Unit 2,Total\n0,12.5,12.5,25\n20,5,5,10\n60,0,0,0\n"
    for source in (MERGED, saved(text), pd.read_excel(MERGED), pd.read_excel(MERGED, header=[0, 1])):
        assert read(source) == [[0, 25], [20, 10], [60, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "Time (s),Flow (m3/s),\n,Unit 1,Unit 2\n0,12,13\n10,0,0\n",
        "Time,Flow,\ns,m3/s,m3/s\n0,12,13\n10,0,0\n",
        "Time,Flow,\n(s),G1 (m3/s),G2 (m3/s)\n0,12,13\n10,0,0\n",
        "Time (s),Flow unit 1 (m3/s),Unit 2 (m3/s)\n0,12,13\n10,0,0\n",
        "Time,Flow,,Level\n0,12,13,500\n10,0,0,501\n",
    ],
)
def test_without_a_total_it_is_refused(saved, text):
    with pytest.raises(epure.InputError, match="more than one column could be the flow"):
        read(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "Time,Flow,\ns,m3/s,MW\n0,25,40\n10,0,0\n",
        "Time (s),Flow (m3/s),Spill (m3/s)\n0,25,1\n10,0,2\n",
        "Time\tFlow\n0\t25.000\n10\t0.000\n",
        "Time,Flow,\n,,Level\n0,25,500\n10,0,501\n",
        "Time,Flow,,Level\n0,25,,500\n10,0,,501\n",
        "Time,Flow,\n,,Remark\n0,25,start\n10,0,end\n",
    ],
)
def test_a_blank_beside_a_heading_need_not_be_a_merger(saved, text):
    assert read(saved(text)) == CLOSURE


def test_a_workbook_tells_a_merger_from_a_column_of_working(tmp_path):
    rows = [["Time", "Flow"], [0, 25, 13], [10, 0, 0]]
    book, calc, sheet = openpyxl.Workbook(), odfdo.Document("spreadsheet"), odfdo.Table("Log")
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == CLOSURE
    book.active.merge_cells("B1:C1")
    book.save(tmp_path / "t.xlsx")
    sheet.set_values(rows)
    sheet.set_span("B1:C1")
    calc.body.clear()
    calc.body.append(sheet)
    calc.save(tmp_path / "t.ods")
    for name in ("t.xlsx", "t.ods"):
        with pytest.raises(epure.InputError, match="more than one column could be the flow"):
            read(tmp_path / name)


@pytest.mark.parametrize(
    "day", ["2024-03-31T{}", "2024-03-31 {}", "31/03/2024 {}", "3/31/2024 {}", "Sun 31 Mar 2024 {}", "{}"]
)
@pytest.mark.parametrize(
    ("winter", "summer"),
    [("+01:00", "+02:00"), (" -0500", " -0400"), (" CET", " CEST"), (" GMT+1", " GMT+2"), (" UTC", " BST")],
)
def test_ten_seconds_across_the_start_of_summer_time(saved, day, winter, summer):
    first, last = day.format(f"01:59:55{winter}"), day.format(f"03:00:05{summer}")
    assert read(saved(f"time,flow\n{first},25\n{last},0\n")) == CLOSURE


def test_zones_beside_a_column_of_dates_and_in_python(saved):
    assert (
        read(saved("date;time;flow\n10.03.2024;01:59:55-05:00;25\n10.03.2024;03:00:05-04:00;0\n")) == CLOSURE
    )
    paris = ZoneInfo("Europe/Paris")
    times = [datetime.datetime(2024, 3, 31, *clock, tzinfo=paris) for clock in ((1, 59, 55), (3, 0, 5))]
    assert read({"time": times, "flow": [25, 0]}) == CLOSURE


@pytest.mark.parametrize("zones", [("CET", "CEST"), ("+01:00", "+02:00"), ("UTC+1", "UTC+2")])
def test_zones_in_a_column_of_their_own(saved, zones):
    text = "Time,Zone,Flow\n2024-03-31 01:59:55,{},25\n2024-03-31 03:00:05,{},0\n".format(*zones)
    assert read(saved(text)) == CLOSURE


@pytest.mark.parametrize(
    "times", [("59:55.0", "00:05.0"), ("12:59:55", "01:00:05"), ("23:59:55", "00:00:05")]
)
def test_a_dial_that_comes_round_is_no_table_typed_backwards(saved, times):
    assert read(saved("Time,Flow\n{},25\n{},0\n".format(*times))) == CLOSURE


def test_an_unknown_zone_matters_only_if_it_changes(saved):
    assert read(saved("time,flow\n31/03/2024 01:59:45 XYT,25\n31/03/2024 01:59:55 XYT,0\n")) == CLOSURE
    with pytest.raises(epure.InputError, match="'XYST' is not known"):
        read(saved("time,flow\n31/03/2024 01:59:55 XYT,25\n31/03/2024 03:00:05 XYST,0\n"))


def test_a_clock_passes_midnight_in_a_workbook_of_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in (["Time", "Flow"], [1 - 5 / 86400, 25], [1 + 5 / 86400, 0]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 1).number_format = "hh:mm:ss"
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == CLOSURE


@pytest.mark.parametrize("name", ["data\table.csv", "data\new.csv", "data\run.csv", "data\flow.csv"])
def test_a_backslash_between_double_quotes_gets_a_hint(name):
    with pytest.raises(epure.InputError, match=r'backslash.*write "data/[a-z]+\.csv"'):
        epure.build_case(plant(manoeuvre={"flow": name}))


@pytest.mark.parametrize(
    "text", ['level,volume\n1,0\n2,"1,272"\n3,"1,006,362"\n', "level;volume\n1;0\n2;1.272\n3;1.006.362\n"]
)
def test_a_million_tells_what_a_thousand_is(saved, text):
    rows = read(saved(text), (Column("level", "m"), Column("volume", "m^3")))
    assert rows == [[1, 0], [2, 1272], [3, 1_006_362]]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1250", "Čas (s);Průtok, rýchlosť (m3/s)"),
        ("cp1250", "Czas (s);Przepływ źródła (m3/s)"),
        ("cp850", "Zeit (s);Durchfluss über Düse (m3/s)"),
        ("cp850", "Temps (s);Débit (m³/s)"),
        ("shift_jis", "時間 (s);流量 (m3/s)"),
        ("shift_jis", "time;flow;備考"),
        ("cp1252", "t;Q m³/s"),
    ],
)
def test_no_letter_of_a_heading_has_a_file_refused(saved, encoding, header):
    assert read(saved(f"{header}\r\n0;25\r\n10;0\r\n", encoding)) == CLOSURE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time,Flow\n0,42\n4,-9999\n8,0\n", "line 3, flow: -9999 is a code for a missing value"),
        ("Time,Flow\n0,42\n4,999.9\n5,999.9\n8,0\n", "delete the rows that hold it (2)"),
        (
            "time,flow\n0,42\n5,20\n\ntime,flow\n6,18\n9,0\n",
            "two tables, one from line 2 and one from line 6",
        ),
        ("Zeit\tAbfluss (l/s)\n0\t25.000\n10\t800\n", "'25.000' is ambiguous"),
        ("Time,Flow\n0.416667,42\n0.41875,0\n", "fractions of a day"),
        ("Time,Flow (%)\n0,1\n9,0\n", "never passes 1 %"),
        ("Time,Flow\n0,100\n9,0\n", "give its unit, as %"),
        ("Time,Flow\n0,1\n9,0\n", "give its unit, as pu"),
        ("Time,Flow 1000 (l/s)\n0,42\n9,0\n", "'1000' in the heading"),
        ("# the logger wrote its time in minutes\n0,42\n3,0\n", "a remark speaks of the time in minutes"),
        ("# flow in hl/s\n0,420\n180,0\n", "a remark speaks of the flow in hl/s"),
    ],
)
def test_numbers_that_cannot_be_meant_as_they_stand_are_refused(saved, text, words):
    with pytest.raises(epure.InputError, match=re.escape(words)):
        epure.build_case(plant(manoeuvre={"flow": saved(text), "full_flow": 42}))


@pytest.mark.parametrize("flow", [[[0, "1 m3/s"], [9, 0]], [[0, 1.5], [1 / 3, 0]], [[0, 30], [0.005, 0]]])
def test_those_that_can_are_not(flow):
    assert epure.build_case(plant(manoeuvre={"flow": flow, "full_flow": 42})).slips == ()
