"""DXF, the figure against time, and other units."""

import io
import json
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely

import epure
from epure.case.other_units import restated
from epure.wording.units import LABORATORY, US
from tests.plants import JOHNSON, plant
from tests.written import Svg, assert_legible, pdf_pages

PARTS = JOHNSON.parent / "parts"
FOOT = 0.3048


def drawing(plate):
    document = ezdxf.read(io.StringIO(plate.render("dxf").decode()))
    audit = document.audit()
    assert (audit.errors, audit.fixes) == ([], [])
    return document


def text_of(plate):
    pages = pdf_pages(plate.render("pdf"))
    return " ".join(" ".join(page.extract_text(use_text_flow=True) for page in pages).split())


def test_a_dxf_is_true_to_scale_with_layers_line_types_and_weights():
    result = epure.construct("randens-overflow")
    plate = epure.draw(result)
    document, svg = drawing(plate), Svg(plate.render("svg"))
    space = document.modelspace()
    assert (document.units, {*svg.layers} - {entity.dxf.layer for entity in space}) == (4, {"label-grounds"})
    line = np.vstack([each.get_points("xy") for each in space.query('LWPOLYLINE[layer=="broken-line"]')])
    assert np.ptp(line[:, 1]) * result.scales["level"] / 10 == pytest.approx(result.swing, abs=1e-3)
    assert space.query('LWPOLYLINE[layer=="broken-line"]')[0].dxf.lineweight == 53
    patterns = [
        document.linetypes.get(each.dxf.linetype).simplified_line_pattern()
        for each in space.query('LWPOLYLINE[layer=="moving-axis"]')
    ]
    assert (7, 1.6, 0.4, 1.6) in patterns


def test_a_users_text_stays_text_in_a_dxf():
    title = r"50%%d %<x>% \U+0041 a^Jb é Ж"
    texts = drawing(epure.draw(plant(title=title), paper="A2")).modelspace().query("TEXT")
    assert title.replace(" ", "") in "".join(each.plain_text() for each in texts).replace(" ", "")
    assert not any(re.search(r"%%|%<|\\.|\^\S", each.dxf.text) for each in texts)


@pytest.mark.parametrize("words", ["draw passy", "pellis --diameter 10 --loss 10", "draw passy --view time"])
def test_plates_and_charts_go_to_dxf(command, words):
    assert command(*words.split(), "-o", "out.dxf").exit_code == 0
    assert len(ezdxf.readfile("out.dxf").modelspace().query("TEXT")) > 20


@pytest.mark.parametrize(
    "case", ["passy-diosaz", "randens-differential", PARTS / "air-cushion.toml", JOHNSON]
)
def test_the_figure_against_time_is_legible_in_a_text_column(case):
    plate = epure.draw(case, view="time", lang="fr")
    assert_legible(plate, shapely.box(0, 0, 160, 240))
    (page,) = pdf_pages(plate.render("pdf"))
    assert page.width * 25.4 / 72 == pytest.approx(160, abs=0.1)


def test_it_letters_the_extremes_the_floor_and_the_top():
    text = text_of(
        epure.draw(
            epure.with_values(PARTS / "tailrace.toml", {"tank.top": 93, "tank.bottom": 20}), view="time"
        )
    )
    assert all(
        words in text
        for words in ("91.43 m at 240 s", "73.8", "top 93", "Off the scale: floor 20", "Turbines")
    )


@pytest.mark.parametrize("units", [US, LABORATORY])
@pytest.mark.parametrize(
    "case",
    ["passy-diosaz", JOHNSON, *sorted({*PARTS.glob("*.toml")} - {PARTS / "study.toml"})],
    ids=lambda case: Path(case).stem,
)
def test_a_plant_moves_alike_in_any_units(case, units):
    case = epure.load_case(case)
    own, other = epure.solve(case), epure.solve(restated(case, units))
    assert other.extremes.max / units.level.factor == pytest.approx(own.extremes.max, abs=1e-4 * own.swing)
    assert other.head_extremes.min / units.level.factor == pytest.approx(
        own.head_extremes.min, abs=1e-3 * own.swing
    )
    assert other.flow.max() / units.flow.factor == pytest.approx(own.flow.max(), rel=1e-4)


def test_feet_come_back_as_typed_at_round_scales_while_json_stays_si(command):
    Path("us.toml").write_text(
        """
        reservoir = { level = "1500 ft" }
        tunnel = { length = "12000 ft", diameter = "14 ft", loss = { head = "20 ft", at_flow = "1200 cfs" } }
        tank = { diameter = "40 ft", top = "1600 ft" }
        manoeuvre = { flow = [[0, "1200 cfs"], [8, 0]] }
        """
    )
    done = command("draw", "us.toml", "--units", "us", "-o", "us.pdf")
    text = " ".join(pdf_pages(Path("us.pdf").read_bytes())[0].extract_text(use_text_flow=True).split())
    assert all(
        words in text for words in ("12 000 ft", "Ø 14 ft", "20 ft at 1200 cfs", "top 1600", "= 1480.00")
    )
    assert {*re.findall(r"1 cm = ([\d.]+?)0* (?:ft|cfs)", text)} <= {
        "1",
        "2",
        "25",
        "4",
        "5",
        "15",
        "3",
        "75",
        "7.5",
    }
    assert not re.search(r"\d m\b|m³|m²|\(m\)", text + done.stdout)
    figures = json.loads(command("run", "us.toml", "--units", "us", "--json").stdout)
    assert figures["points"][0]["level"] == pytest.approx(1480 * FOOT)
    assert f"{figures['level']['max'] / FOOT:.3f} ft" in done.stdout


def test_a_rig_is_shown_in_millimetres_and_litres(command):
    text = text_of(epure.draw(PARTS / "rig.toml"))
    assert all(words in text for words in ("= 900 mm", "L = 6 m,", "from 0.7 to 0 l/s"))
    assert "668.7 mm" in command("run", str(PARTS / "rig.toml")).stdout


def test_a_note_and_a_check_in_feet(command):
    study = epure.study(epure.with_values(PARTS / "study.toml", {"study.losses": 0.8, "study.levels": 1205}))
    assert re.search(r"Lowest level 3841\.[45]\d ft", text_of(epure.draw_study(study, units="us")))
    assert (
        f"swing is {epure.solve('passy').swing / FOOT:.4g} ft"
        in command("check", "passy", "--units", "us").stdout
    )
