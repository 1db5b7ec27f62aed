import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epure
from epure.case import template
from epure.reading.columns import Column
from epure.reading.grid import MAX_ROWS
from epure.reading.quantities import quantity
from epure.reading.tables import read_table
from epure.reading.text import MAX_BYTES

COLUMNS = (Column("time", "s"), Column("flow", "m^3/s"))
ROWS = [[0, 30.5], [90, 12.25], [1500, 0]]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@pytest.fixture
def table(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "t.csv", COLUMNS).rows

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_endings(table, tmp_path, encoding, ending):
    assert table("Temps;Débit (m³/s)\n0;30,5\n90;12,25\n1500;0\n".replace("\n", ending), encoding) == ROWS
    text = template("passy").replace("Passy:", "Cheminée n° 1:").replace("13.70", '"13,7 m²"')
    (tmp_path / "c.toml").write_bytes(text.replace("\n", ending).encode(encoding))
    case = epure.load_case(tmp_path / "c.toml")
    assert case.title.startswith("Cheminée n° 1:")
    assert case.plant == epure.load_case("passy").plant


@pytest.mark.parametrize(
    "text",
    [
        "0,30.5\n90,12.25\n1500,0",
        "TIME\tFLOW\n0\t30,5\n90\t12,25\n1500\t0\n",
        "0 30.5\n90   12.25\n1500 0\n",
        'time,flow\n0,"30,5"\n90,"12,25"\n1500,0\n',
        "Closure test, unit 2, 1987\n\ntime,flow,,\n0,30.5,,\n,,,\n90,12.25,,\n\n1500,0,,\n",
        "sep=;\nflow;time\n30.5;0\n12.25;90\n0;1 500\n",
        "time (min),flow [l/s]\n0,30500\n1.5,12250\n25,0\n",
        "time_min,flow_l_s\n0,30500\n1.5,12250\n25,0\n",
        "time,flow\nmin,l/s\n0,30500\n1.5,12250\n25,0\n",
        "minutes,flow rate\n0,30.5\n1.5,12.25\n25,0\n",
        "# a note\n# t_min,q_m3s\n0,30.5\n1.5,12.25\n# another\n25,0\n",
        ";0;;30,5\n;90;;12,25\n;1500;;0\n",
        "note,t,Q\nstart,0,30.5\n,1.5 min,12.25\nend,1500,0\n",
    ],
)
def test_layouts_give_the_clean_table(table, text):
    assert table(text) == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,flow\n0,30,5\n90,12,25\n", "line 2: 3 values under 2 headings"),
        ("0,30,5\n90,12,25\n", "3 columns"),
        ("0;30\n1,500;0\n", "line 2, time: '1,500' is ambiguous"),
        ("0;30,5\n1.500;0\n", "line 2, time: '1.500' is ambiguous"),
        ("0;30\n1.500;0\n", "line 2, time: '1.500' is ambiguous"),
        ("0,30\n#N/A,9\n20,0\n", "line 2, time: '#N/A' is not a number"),
        ("O,30\n10,0\n", "line 1, time: 'O' is not a number"),
        ("time,flow\n0,30\n10,\n", "line 3, flow: the value is missing"),
        ("time,flow\n0,30\n10,nan\n", "line 3, flow: 'nan' is not a number"),
        ("time,flow (%)\n0,100\n", "the unit '%'"),
        ("time,flow,Q\n0,1,2\n", "more than one column could be the flow"),
        ("time,flow\n", "no row of numbers"),
        ("PK\x03\x04\0\0" + "x" * 50, "not text"),
        pytest.param("0,1\n" * (MAX_ROWS + 1), f"limit of {MAX_ROWS} rows", id="too long"),
        pytest.param("#" * (MAX_BYTES + 1), "limit of 2 MB", id="too large"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_cause(table, text, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        table(text)


def test_the_limit_of_rows_leaves_out_the_header(table):
    assert len(table("Trip\n# unit 2\ntime,flow\ns,l/s\n" + "0,1\n" * MAX_ROWS)) == MAX_ROWS


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("16.144 km", "m", 16144),
        ("16 144 m", "m", 16144),
        ("16'144", "m", 16144),
        ("1.234,5", "m", 1234.5),
        ("1,234.5", "m", 1234.5),
        ("0,125", "m", 0.125),
        ("−2e3", "m", -2000),
        ("3500 cfs", "m^3/s", 3500 * 0.3048**3),
        ("30 m3/s", "m^3/s", 30),
        ("1 min", "s", 60),
        ("40 onces", "m^3/day", 40 * 6.48),
        ("425 m³/24h", "m^3/day", 425),
    ],
)
def test_quantities(text, unit, expected):
    assert quantity(text, unit, "value") == pytest.approx(expected, rel=1e-12)


CELLS = st.lists(
    st.tuples(*[st.integers(-(10**6), 10**6).map(lambda n: n / 100)] * 2), min_size=1, max_size=6
).map(sorted)


@given(CELLS, st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ",")]), st.sampled_from(ENCODINGS))
def test_any_table_survives_any_way_of_saving_it(tmp_path_factory, rows, marks, encoding):
    path = tmp_path_factory.mktemp("table") / "t.csv"
    lines = [marks[0].join(f"{cell:.2f}".replace(".", marks[1]) for cell in row) for row in rows]
    path.write_bytes("\r\n".join([marks[0].join(("time", "flow")), *lines]).encode(encoding))
    assert read_table(path, COLUMNS).rows == [list(row) for row in rows]


@settings(max_examples=300)
@given(
    st.one_of(
        st.binary(max_size=60), st.text('0123456789.,;\t\n "e-timeflow()[]=', max_size=60).map(str.encode)
    )
)
def test_any_bytes_are_read_or_refused(tmp_path_factory, data):
    path = tmp_path_factory.mktemp("bytes") / "file"
    path.write_bytes(data)
    with pytest.raises(epure.InputError):
        epure.load_case(path)
    try:
        assert all(len(row) == 2 and abs(sum(row)) < 1e16 for row in read_table(path, COLUMNS).rows)
    except epure.InputError as error:
        assert str(path) in str(error)
