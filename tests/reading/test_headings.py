"""A heading is read, refused or warned about; never ignored."""

import re

import pytest

import epure
from tests.plants import plant

CFS, GPM = 0.3048**3, 3.785411784e-3 / 60


@pytest.fixture
def load(tmp_path):
    def case_with(text, key="flow", **more):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        source = {"file": "t.csv", **{k: more.pop(k) for k in ("columns", "sheet") if k in more}}
        table = {"manoeuvre" if key == "flow" else "tank": {key: source, **more}}
        return epure.build_case(plant(**table), folder=tmp_path)

    return case_with


def rows(case):
    return [
        value
        for row in zip(case.site.offtake.manoeuvre.times, case.site.offtake.manoeuvre.values, strict=True)
        for value in row
    ]


@pytest.mark.parametrize(
    ("header", "seconds", "flow"),
    [
        ("t/min,Q/(m3/s)", 60, 1),
        ("t / h,Q / l/s", 3600, 1e-3),
        ("t/s,Q/m³s⁻¹", 1, 1),
        ("elapsed_time_min,turbine_flow_cfs", 60, CFS),
        ("ElapsedTimeMin,FlowLPS", 60, 1e-3),
        ("TIME (MIN),FLOW (M3/H)", 60, 1 / 3600),
        ("Tiempo min,Caudal l/s", 60, 1e-3),
        ("Tiempo (seg),Gasto (LPS)", 1, 1e-3),
        ("Zeit [sek],Turbinendurchfluss in l/s", 1, 1e-3),
        ("Zeitpunkt Std,Abfluss [m³/s]", 3600, 1),
        ("Temps en minutes,Débit turbiné (m³/s)", 60, 1),
        ("Tempo (ore),Portata (mc/s)", 3600, 1),
        ("Tempo (min),Vazão (l/s)", 60, 1e-3),
        ("Tid [min],Vannføring [m3/s]", 60, 1),
        ("Tijd (uur),Debiet (m3/uur)", 3600, 1 / 3600),
        ("time-min,flow-gpm", 60, GPM),
        ("time.min,flow.cms", 60, 1),
        ("time_hr,q_m3_per_s", 3600, 1),
        ("Aika (min),Flow", 60, 1),
        ("min,cfs", 60, CFS),
        ("minutes,discharge (MGD)", 60, 1e6 * GPM / 1440),
        ("Time (min) (measured),Flow (unit 1) (l/s)", 60, 1e-3),
        ("time (s),Gate flow (m3/s)", 1, 1),
        ("time,Power plant discharge", 1, 1),
        ("time (min),Flow (1000 l/s)", 60, 1),
        ('"time\n(min)","flow\n(l/s)"', 60, 1e-3),
        ("time,flow\n(min),", 60, 1),
        ("min,l/s\ntime,flow", 60, 1e-3),
        ("Elapsed,Turbine\ntime,flow\n[min],[l/s]", 60, 1e-3),
        ("# time (min), flow (l/s)", 60, 1e-3),
        ("# t [min]  Q [l/s]", 60, 1e-3),
        ("# time in minutes\n# flow in l/s", 60, 1e-3),
        ("# Units: min, l/s\ntime,flow", 60, 1e-3),
        ("time,flow\n# min,l/s", 60, 1e-3),
        ("Closure test (time in minutes)\ntime,flow", 60, 1),
        ("# closing time 3 min\ntime,flow", 1, 1),
        ('"A title with one quote\ntime,flow', 1, 1),
        ("Station,12\nDate,2024-03-01\ntime (min),flow", 60, 1),
    ],
)
def test_quantity_and_unit_are_found_anywhere(load, header, seconds, flow):
    case = load(f"{header}\n0,4\n3,0\n")
    assert rows(case) == pytest.approx([0, 4 * flow, 3 * seconds, 0])
    assert case.slips == ()


@pytest.mark.parametrize(
    "text",
    [
        "Caudal;Tiempo\n42;0\n0;180\n",
        "time (min) flow rate (m3/s)\n0 42\n3 0\n",
        "time flow\n0 42,0\n180 0\n",
        "Timestamp,P (MW),Flow (m3/s),Level (m)\n2024-03-01 10:00:00,120,42,1\n2024-03-01 10:03:00,0,0,2\n",
        "Timestamp,t (min),Flow\n2024-03-01 10:00:00,0,42\n2024-03-01 10:03:00,3,0\n",
        "Time,Flow\n10:00:00,42\n10:03:00,0\n",
        "10:00:00,42\n10:03:00,0\n",
        "Time,Flow\n23:58:30,42\n00:01:30,0\n",
        "Time,Flow\n11:58:00 AM,42\n12:01:00 PM,0\n",
        "Time (hh:mm),Flow\n00:00,42\n00:03,0\n",
        "Time (mm:ss),Flow\n10:00,42\n13:00,0\n",
        "Zeit;Durchfluss\n01.03.2024 10:00:00,5;42\n01.03.2024 10:03:00,5;0\n",
        "Date,Time,Flow\n2024-02-29,23:59:00,42\n2024-03-01,00:02:00,0\n",
        "Time,Flow\n2024-03-31T01:59:00+01:00,42\n2024-03-31T03:02:00+02:00,0\n",
        "Time,Flow\n10:03:00,0\n10:00:00,42\n",
        "time,flow\n180,0\n0,42\n",
        ",time,flow,remark\n0,0,42,start\n1,180,0,end\n",
        'time,flow,remark\n0,42,"5 pipe\n180,0,"end\n',
        "time,flow (%)\n0,50\n180,0\n",
        "time,Q (p.u.)\n0,0.5\n180,0\n",
        "time,flow\n0,50 %\n180,0 %\n",
    ],
)
def test_tables_as_people_keep_them(load, text):
    case = load(text, full_flow=84)
    assert (rows(case), case.slips) == ([0, 42, 180, 0], ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Aika,Virtaama\n0,42\n180,0\n", "'Aika' is not understood; its column was taken for the time, in s"),
        ("time,Virtaama,Quality\n0,42,good\n180,0,good\n", "taken for the flow, in m³/s"),
        ("Zeitschritt,Output\n0,42\n180,0\n", "'Output' is not understood"),
        ("time xyz,flow\n0,42\n180,0\n", "'xyz' in the heading 'time xyz' is not understood"),
        ("# sampled in minutes\n0,42\n180,0\n", "a remark speaks of minutes"),
        (
            "Calibration\n0,9\n5,0\n\ntime,flow\n0,42\n180,0\n",
            "above the header were passed over: 2, from line 2",
        ),
        ("Time,Flow\n45352.416667,42\n45352.418750,0\n", "a spreadsheet's dates"),
        ("Time,Flow\n1709287200,42\n1709287380,0\n", "Unix times, in seconds"),
        ("Time,Flow\n1709287200000,42\n1709287380000,0\n", "Unix times, in milliseconds"),
        ("Time,Flow\n10:00,42\n10:03,0\n", "taken for hours and minutes"),
        ("Time,Flow\n0:00,42\n3:00,0\n", "taken for minutes and seconds"),
        ("Time,Flow\n01/03/2024 23:59,42\n02/03/2024 00:02,0\n", "day, then month"),
        ("Time,Flow\n03/01/2024 23:59,42\n03/02/2024 00:02,0\n", "month, then day"),
        ("time,spillway flow,turbine flow\n0,1,42\n180,1,0\n", "'turbine flow' was taken for the flow"),
    ],
)
def test_what_is_guessed_is_said(load, text, warning):
    case = load(text)
    assert rows(case) == [0, 42, 180, 0]
    assert warning in " ".join(epure.solve(case).warnings)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("flow", "time,power\n0,120\n180,0\n", "holds the power, not the flow"),
        ("flow", "Zeit,Turbinenleistung\n0,120\n180,0\n", "holds the power"),
        ("flow", "t,P\n0,120\n180,0\n", "holds the power"),
        ("flow", "t,MW\n0,120\n180,0\n", "holds the power"),
        ("flow", "time,load (%)\n0,100\n180,0\n", "holds the power"),
        ("flow", "time,power,level\n0,120,3\n180,0,4\n", "holds the power"),
        ("flow", "time,gate (%)\n0,100\n180,0\n", "holds the opening"),
        ("flow", "# time, opening\n0,100\n180,0\n", "holds the opening"),
        ("flow", "time,level\n0,100\n180,0\n", "holds the level"),
        ("flow", "time,flow (%)\n0,100\n180,0\n", "needs manoeuvre.full_flow"),
        ("flow", "time,flow (m)\n0,100\n180,0\n", "the unit 'm'"),
        ("flow", "time (blinks),flow\n0,100\n180,0\n", "the unit 'blinks'"),
        ("flow", "time,a,b\n0,1,2\n180,0,0\n", "choose with columns"),
        ("flow", "10 420,5\n180 100,0\n", "could be a decimal comma or a separator"),
        ("flow", "time,flow\n10:00:00,42\n180,0\n", "line 3, time: '180' is not a date"),
        ("sections", "level,volume\n50,100\n120,5900\n", "give this table as volumes"),
        ("sections", "Kote,Speicherinhalt\n50,100\n120,5900\n", "give this table as volumes"),
        ("sections", "z,m3\n50,100\n120,5900\n", "give this table as volumes"),
        ("volumes", "level,area\n50,78\n120,200\n", "give this table as sections"),
        ("volumes", "level,storage area\n50,78\n120,200\n", "give this table as sections"),
        ("volumes", "cote,surface\n50,78\n120,200\n", "give this table as sections"),
        ("volumes", "depth,volume\n0,0\n120,200\n", "holds the depth"),
        ("volumes", "level,volume (MM3)\n50,0\n120,2\n", "the unit 'MM3'"),
    ],
)
def test_another_quantity_is_refused_with_the_key_that_was_meant(load, key, text, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        load(text, key)


@pytest.mark.parametrize(
    ("key", "text", "area"),
    [
        ("sections", "level,diameter\n50,2\n", 3.14159265),
        ("sections", "Kote (m ü. M.);Durchmesser (mm)\n50;2000\n", 3.14159265),
        ("sections", "level,radius\n50,1\n", 3.14159265),
        ("sections", "Elevation,Diameter,Area\n50,2,70\n", 70),
        ("sections", "H,S\n50,70\n", 70),
        ("sections", "Water surface (m),Surface (m2)\n50,70\n", 70),
        ("volumes", "Elevation (masl),Area,Capacity (Mm3)\n50,78,0\n150,200,0.007\n", 70),
        ("volumes", "Cota (msnm),Volumen (hm³)\n50,0\n150,0.007\n", 70),
        ("volumes", "level,volume\nm,1000 m³\n50,0\n150,7\n", 70),
        ("volumes", "level,V (10^3 m3)\n50,0\n150,7\n", 70),
        ("volumes", "stage_m,storage_acre_ft\n50,0\n150,10\n", 123.3489),
        ("volumes", "level,volume\n150,7000\n100,3500\n50,0\n", 70),
    ],
)
def test_tables_of_a_tank(load, key, text, area):
    case = load(text, key)
    assert (case.site.tank.wells[0].bottom, case.site.tank.wells[0].areas[0], case.slips) == (
        50,
        pytest.approx(area),
        (),
    )


@pytest.mark.parametrize(
    "columns", [["When", "Unit 2"], [1, 3], ["A", "C"], {"flow": "unit 2", "time": 1}], ids=str
)
def test_columns_can_be_chosen(load, columns):
    assert rows(load("When (min),Unit 1,Unit 2\n0,1,42\n3,1,0\n", columns=columns)) == [0, 42, 180, 0]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"columns": ["t", "R"]}, "no column is headed 'R'; there are 't', 'Q', 'Power'"),
        ({"columns": [1, 4]}, "no column 4"),
        ({"columns": [1, 1]}, "twice"),
        ({"columns": [1]}, "which is the flow"),
        ({"columns": [1, 3]}, "holds the power"),
        ({"sheet": "a"}, "not a workbook"),
    ],
)
def test_a_bad_choice_is_refused(load, choice, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        load("t,Q,Power\n0,42,1\n3,0,1\n", **choice)


def test_the_summary_says_how_each_table_was_read(command, tmp_path):
    (tmp_path / "q.csv").write_text("t/min,Q\n0,25\n3,0\n")
    (tmp_path / "c.toml").write_text(
        command("new").stdout.replace("[[0, 25.0], [10, 0.0]]", '"q.csv"'), "utf-8"
    )
    line = "manoeuvre.flow: q.csv, 2 rows: time from 't/min' in min; flow from 'Q' in m³/s\n"
    assert line in command("run", "c.toml").stdout


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Chainage,Ground,Invert\n0,52,50.5\n750,48,46.2\n1600,41,39.5\n", "'Invert' was taken"),
        ("0 50,5\n750 46,2\n1600 39,5\n", ""),
        ("Station,Elevation,DN\n0+000,50.5,150\n0+750,46.2,\n1+600.0,39.5,\n", ""),
        ("PK (km);Cote;Diamètre\n0+000;50,5;DN 150\n0+750;46,2;\n1+600;39,5;\n", ""),
        ("distance,elevation,Halkaisija\n0,50.5,9\n750,46.2,9\n1600,39.5,9\n", "passed over"),
        ("distance,elevation\n1600,39.5\n750,46.2\n0,50.5\n", "the inlet was taken"),
    ],
)
def test_profiles(tmp_path, text, warning):
    (tmp_path / "p.csv").write_text(text, encoding="utf-8")
    line = epure.piezometric_line(tmp_path / "p.csv", diameter=30 if "DN" in text else "DN150")
    points = [(point.distance, point.elevation, point.diameter_cm) for point in line.points]
    assert points == [(0, 50.5, 15), (750, 46.2, 15), (1600, 39.5, 15)]
    assert [warning in each for each in line.warnings] == [True] * bool(warning)
