"""The note, as a reviewer reads it: in a PDF and in Word."""

import datetime
import io
import math
import re
from functools import cache
from itertools import pairwise
from string import Formatter

import docx
import pytest
import shapely
from pytest import approx

import epure
from epure.wording import entries
from tests.design.test_verdict import FILES
from tests.plants import G, plant, tunnel
from tests.written import MM, pdf_pages, pdf_paths

STUDIES = FILES.parent / "studies"
ODD = "<b>A &amp; *B*</b> {x}"
TERMS = {"levels": [95, 100], "losses": 1, "flow": 30, "closing": 8, "opening": 20, "cover": 2}
PLANTS = {
    "throttled": {
        "title": "Throttled",
        "tank": {"area": 100, "bottom": 50, "top": 135},
        "throttle": {"head": 25, "at_flow": 30},
        "turbine": {"tailwater": 0},
        "reservoir": {"level": 97},
        "note": {"project": ODD, "date": datetime.date(2026, 3, 2), "revision": 2},
    },
    "plain": {"tank": {"area": 100}, "weir": {"crest": 108, "coefficient": 20}, "study": {"flow": 30}},
    "air": {"tank": {"area": 400, "bottom": 10, "top": 24}, "air": {"level": 15, "volume": 5000}},
    "riser": {
        "tank": {"area": 100, "bottom": 70, "top": 122},
        "riser": {"area": 30, "bottom": 67},
        "throttle": {"head": 12, "at_flow": 30},
        "study": TERMS | {"levels": 100, "freeboard": 1, "combined": {"freeboard": 0.5}},
    },
}
KEY = re.compile(r"\b(study|tank|tunnel|air|turbine|throttle|weir)[.\[]\w|_[a-z]+|`")


@cache
def studied(name):
    return epure.study(plant(**{"tunnel": tunnel(6), "manoeuvre": None, "study": TERMS} | PLANTS[name]))


@cache
def note_of(name, lang="en", units="si"):
    return epure.draw_study(studied(name), lang=lang, units=units)


@cache
def pages_of(*which):
    return pdf_pages(note_of(*which))


def text_of(*which):
    """Without the épures."""
    pages = [page for page in pages_of(*which) if page.width < page.height]
    return " ".join(" ".join(page.extract_text(use_text_flow=True) for page in pages).split())


def figure_after(words, text):
    return float(re.search(rf"{words} ([\d. ]+\d)", text)[1].replace(" ", ""))


def test_it_has_the_plants_name_and_a_block_to_sign():
    text = text_of("throttled")
    assert "Throttled Surge tank: design note" in text
    assert f"Project {ODD} Author Checked by Date 2026-03-02 Revision 2 Verdict" in text
    assert "≥ 52.00" in text and "≤ 135.00" in text


def test_the_sketch_has_the_range_of_the_reservoir_whatever_level_was_typed():
    text = " ".join(" ".join(page.extract_text() for page in pages_of("throttled")[:2]).split())
    (sketch,) = re.findall(r"The plant (.*) Only the heights of the tank", text)
    assert sorted(map(float, re.findall(r"\d+\.\d\d", sketch))) == [50, 95, 100, 135]


def test_each_row_of_the_verdict_adds_up_and_the_least_margin_is_among_them():
    study = epure.study(epure.with_values(FILES / "air-vessel.toml", {"study.max_head": 200}))
    text = pdf_pages(epure.draw_study(study))[0].extract_text().replace("−", "-")
    rows = re.findall(r"(\S+) ([≤≥]) (\S+) (\S+) (?:yes|NO|–)", text)
    for reached, sign, limit, margin in rows:
        assert (float(limit) - float(reached)) * (1 if sign == "≤" else -1) == approx(
            float(margin), abs=0.016
        )
    for each in study.verdict:
        assert any(float(row[3]) == approx(each.margin, abs=0.016) for row in rows)


def test_what_follows_from_the_data_is_in_the_readers_units():
    text, foot = text_of("throttled", "en", "us"), 0.3048
    assert figure_after("Length", text) == approx(5000 / foot, rel=1e-5)
    assert figure_after("Velocity", text) == approx(30 / 12 / foot, abs=0.006)
    assert figure_after("Loss of head", text) == approx(6 / foot, abs=0.006)
    assert figure_after("Volume from floor to top", text) == approx(8500 / foot**3, rel=1e-3)
    assert figure_after("Period of small swings", text) == approx(
        2 * math.pi * (5000 * 100 / G / 12) ** 0.5, abs=1
    )
    assert not re.search(r"\d m\b|m³|m²", text)


@pytest.mark.parametrize(("name", "lang", "units"), [("plain", "fr", "si"), ("air", "en", "us")])
def test_no_key_is_named_and_nothing_is_left_in_english_or_in_metres(name, lang, units):
    assert studied(name).warnings and note_of(name, lang, units).warnings == []
    text = text_of(name, lang, units)
    assert KEY.findall(text) == []
    assert not re.search(r"\b(the|is|not|level|tank)\b" if lang == "fr" else r"\d m\b|m³", text)


def test_the_air_has_its_pressure_and_its_true_roof():
    study, text = studied("air"), text_of("air", "en", "us")
    worst = study.governing["head_max"].motion
    pressure = worst.head_extremes.max - worst.extremes.max
    assert figure_after("Greatest air pressure .gauge.", text) == approx(pressure / 0.3048, abs=0.02)
    assert "The pressure of the air" in text
    envelope = next(page for page in pages_of("air", "en", "us") if "every line" in page.extract_text())
    assert f"top {24 / 0.3048:.2f}" in envelope.extract_text()


def test_every_limit_is_named_beside_its_line_and_no_line_runs_through_a_label():
    page = next(page for page in pages_of("riser") if "every line" in page.extract_text())
    text = " ".join(page.extract_text(use_text_flow=True).split())
    for words in ("level, at least 72.00", "riser, at least 69.00", "riser’s floor 67.00", "at most 121.00"):
        assert words in text
    assert "level, at most 121.50, after two manoeuvres" in text
    rules = [shapely.LineString(path) for path, _ in pdf_paths(page) if len(path) == 2]
    rules = shapely.union_all([each for each in rules if each.length > 100])
    inks = [
        shapely.box(
            *(MM * x for x in (w["x0"], page.height - w["bottom"], w["x1"], page.height - w["top"]))
        ).buffer(-0.4)
        for w in page.extract_words()
    ]
    assert len(rules.geoms) >= 14 and not any(shapely.intersects(inks, rules))
    assert all(a == b for a, b in shapely.STRtree(inks).query(inks, "intersects").T)


def test_an_air_chamber_is_called_one_and_its_heads_do_not_repeat_the_instants_of_its_levels():
    text = text_of("air", "en", "us")
    assert "Air chamber: design note" in text
    assert text.count("Start of the second manoeuvre") == 2


def test_an_epure_says_if_it_has_left_out_the_floor_that_the_water_passes():
    keys = plant(tunnel=tunnel(6), manoeuvre=None, tank={"area": 100, "bottom": 85}, study=TERMS)
    highest, lowest = (
        " ".join(page.extract_text(use_text_flow=True).split())
        for page in pdf_pages(epure.draw_study(epure.study(keys)))[-2:]
    )
    assert "The walls are prolonged" in lowest and "Lowest level" in lowest and "Highest level" in highest
    assert "prolonged" not in pages_of("throttled")[-1].extract_text()


def test_an_unstable_tank_that_is_let_pass_is_told_and_each_case_that_grows_is_marked():
    """Thoma's area is L Q² / (2 g f R H), or 130 m² under a net head of 24.5 m."""
    keys = plant(tunnel=tunnel(6), turbine={"tailwater": 69.5}, manoeuvre=None)
    keys["study"] = {"levels": 100, "losses": 1, "flow": 30, "thoma": 0}
    study, ratio = epure.study(keys), 100 / (5000 * 900 / (2 * G * 12 * 6 * 24.5))
    assert study.passed and "unstable" in [each.kind for each in study.warnings]
    text = " ".join(pdf_pages(epure.draw_study(study))[0].extract_text().split())
    assert f"The stability ratio is {ratio:.3g}, so small swings grow" in text
    keys["manoeuvre"] = {"power": [[0, "6.2 MW"], [5, "6.25 MW"]]}
    by_power = [
        f"{name}, by power"
        for name in ("acceptance", "acceptance then rejection", "rejection then acceptance")
    ]
    keys["study"] |= {"levels": [100, 100.1], "skip": [*by_power, "rejection, by power"]}
    study = epure.study(keys)
    text = " ".join(page.extract_text() for page in pdf_pages(epure.draw_study(study)))
    marked = [n for n, case in enumerate(study.cases, 1) if case.fault]
    assert len(marked) == 2 and [int(each) for each in re.findall(r"(\d+) ‡", text)] == marked


def test_a_margin_says_which_it_is_of_two_and_the_sketch_has_the_risers_floor():
    text = text_of("riser")
    assert re.search(r"Freeboard of 0.5 m: highest level .m., after two manoeuvres \S+ ≤ 121.50", text)
    assert "riser’s floor 67.00" in pages_of("riser")[0].extract_text() + pages_of("riser")[1].extract_text()


def test_the_name_of_a_tank_keeps_its_small_letter():
    keys = {
        "reservoir": [{"name": "t", "level": 100}],
        "tank": [{"name": "iTank", "area": 100, "top": 150, "slope": 90}],
        "tunnel": [{"from": "t", "to": "iTank", **tunnel(6)}],
        "turbine": [{"from": "iTank"}],
        "study": {"flow": 30, "losses": 1},
    }
    text = " ".join(page.extract_text() for page in pdf_pages(epure.draw_study(epure.study(keys)))[:3])
    assert "iTank Section" in text and "ITank" not in text and "?" not in text
    assert "Tunnel 1" in text, "which only begins like the lake's name"
    assert "inclined" not in text


def test_a_spill_has_its_figure_and_a_plain_tank_no_head():
    text = text_of("plain", "fr", "si")
    assert "Le débit déversé" in text and "Charge max." not in text


def test_the_greatest_head_is_on_its_plate_and_no_two_plates_look_alike():
    study = studied("throttled")
    assert study.envelope["head_max"] > study.envelope["max"] + 3
    plates = [
        page.extract_text(use_text_flow=True) for page in pages_of("throttled") if page.width > page.height
    ]
    heads = [float(each) for text in plates for each in re.findall(r"head (\d+\.\d+) m", text)]
    assert max(heads) == approx(study.envelope["head_max"], abs=1)
    cases = [study.cases[int(re.search(r"Case\s(\d+)", text)[1]) - 1] for text in plates]
    instants = sorted((case.name, case.reservoir, case.instant or 0) for case in cases)
    assert all(a[:2] != b[:2] or b[2] - a[2] > 5 for a, b in pairwise(instants))


def test_the_word_file_has_the_words_and_the_figures_of_the_pdf():
    note = note_of("throttled")
    document = docx.Document(io.BytesIO(note.render("docx")))
    assert (document.paragraphs[0].style.name, document.paragraphs[0].text) == ("Title", "Throttled")
    assert document.tables[0].cell(0, 1).text == ODD
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    in_pdf = set(text_of("throttled").replace("*", " ").split())
    figures = {each for cell in cells for each in re.findall(r"(?<!\S)\d+\.\d\d(?!\S)", cell)}
    assert len(figures) > 30 and figures <= in_pdf
    plates = [page for page in pages_of("throttled") if page.width > page.height]
    sheets = [shape for shape in document.inline_shapes if shape.width.mm > 400]
    assert len(sheets) == len(plates) and document.sections[-1].page_width.mm == approx(420, abs=0.1)
    assert len(document.inline_shapes) >= len(sheets) + 3


def test_the_command_writes_word_and_a_plate_does_not(command, tmp_path):
    (tmp_path / "a.toml").write_text(
        "reservoir = { level = 100 }\ntunnel = { length = 5000, area = 12, loss = 0 }\n"
        "tank = { area = 100, top = 150 }\nstudy = { flow = 30, losses = 1, thoma = 0 }",
        encoding="utf-8",
    )
    assert command("study", "a.toml", "--set", "note.revision=1.10", "-o", "a.DOCX").exit_code == 0
    assert docx.Document("a.DOCX").tables[0].cell(4, 1).text == "1.10"
    with pytest.raises(epure.InputError, match="must end in"):
        epure.draw("passy").render("docx")


@pytest.mark.parametrize("entry", sorted(entries("remarks").keys() - {"case"}))
def test_a_warning_is_retold_with_its_own_blanks_in_both_languages(entry):
    def blanks(text):
        return {blank[1] for blank in Formatter().parse(text) if blank[1]} - {"m"}

    english, french = (blanks(entries("remarks")[entry][lang]) for lang in ("en", "fr"))
    assert english == french <= blanks(entries("cautions")[entry]["en"])


@cache
def two_units():
    study = epure.study(STUDIES / "two-units.toml")
    pages = pdf_pages(epure.draw_study(study))
    return study, [" ".join(page.extract_text(use_text_flow=True).split()) for page in pages]


def test_one_manoeuvre_and_two_each_have_their_margins():
    _, (first, *_) = two_units()
    rows = re.findall(r"(Freeboard|Submergence) of (\S+) m: .*? after (one|two) \S+ \S+ [≤≥] (\S+)", first)
    assert rows == [
        ("Freeboard", "2", "one", "1243.00"),
        ("Freeboard", "0.5", "two", "1244.50"),
        ("Submergence", "3", "one", "1141.00"),
        ("Submergence", "1", "two", "1139.00"),
    ]


def test_thomas_area_is_given_once_and_follows_from_the_figures_beside_it():
    text = " ".join(two_units()[1])
    worked = re.search(r"least stable state, L/f = (.*?) m²", text)[0]
    inertia, flow, loss, gross, penstock, area = map(float, re.findall(r"= ([\d.]+)", worked))
    assert (inertia, flow, gross) == approx((8200 / (0.8293 * 5.2**2), 64, 1180 - 930), rel=1e-3)
    assert inertia * flow**2 / (2 * G * loss * (gross - loss - 3 * penstock)) == approx(area, rel=2e-3)
    assert {*re.findall(r"Thoma’s area ([\d.]+) m²", text)} == {f"{area:.2f}"}


@pytest.mark.parametrize(
    "name, has, lacks", [("air", "The air then has", "Crest"), ("plain", "Crest", "Svee")]
)
def test_the_equations_are_those_of_the_plant(name, has, lacks):
    keys = plant(
        **{"tunnel": tunnel(6), "manoeuvre": None, "study": TERMS} | PLANTS[name], turbine={"tailwater": 0}
    )
    pages = pdf_pages(epure.draw_study(epure.study(keys)))
    (text,) = (each for page in pages if "Equations" in (each := page.extract_text(use_text_flow=True)))
    assert has in text and lacks not in text.partition("Equations")[2]


def test_the_highest_pressure_line_reaches_the_greatest_head():
    study, pages = two_units()
    (page,) = (each for each in pages if "envelope of the pressure lines" in each)
    assert max(map(float, re.findall(r"(1\d\d\d\.\d\d) m\b(?!;)", page))) >= study.envelope["head_max"] - 0.05
    assert figure_after("Greatest pressure over the crown:", page) == approx(
        study.envelope["head_max"] - 1138, abs=0.5
    )


def test_a_first_manoeuvre_alone_has_its_own_name_and_no_head_repeats_a_level():
    study, pages = two_units()
    names = {(case.name, case.instant is None) for case in study.cases if "unit" in case.name}
    assert names == {
        ("one unit trips, then the other", False),
        ("first part of “one unit trips, then the other”", True),
    }
    (table,) = (each for each in pages if "Each manoeuvre is listed" in each)
    assert "head" not in table and "Highest level and head" in pages[0]


def test_each_line_of_the_envelope_is_in_its_legend():
    study = studied("throttled")
    for aim, what in (("max", "Level"), ("min", "Level"), ("head_max", "Head under the tank")):
        assert f"{what}, case {study.cases.index(study.governing[aim]) + 1} " in text_of("throttled")


@pytest.mark.slow
def test_a_tank_lists_no_case_twice_and_a_jump_is_blamed_on_its_own_key():
    """The tailrace tank does not feel the upper lake."""
    study = epure.study(STUDIES / "both-sides.toml")
    (warning,) = (each for each in study.warnings if each.kind == "jump_eased")
    assert "study.trip" in warning and "manoeuvre" not in warning
    document = docx.Document(io.BytesIO(epure.draw_study(study).render("docx")))
    head, tail = (
        [[c.text for c in row.cells] for row in t.rows[1:]]
        for t in document.tables
        if t.cell(0, 0).text == "No."
    )
    assert len(tail) < 0.7 * len(head)
    for name, rows in (("Head", head), ("Tail", tail)):
        numbers = {str(study.cases.index(case) + 1) for case in study.tanks[name].governing.values()}
        assert numbers <= {number for row in rows for number in row[0].split("; ")}


def test_two_worst_instants_that_nearly_agree_share_a_row():
    """That of the rigid column, and that of elastic water."""
    study = epure.study(STUDIES / "air-cushion.toml")
    numbers = {
        study.cases.index(case) + 1
        for case in (study.governing["min"], *(c.case for c in study.verdict if c.name == "cover"))
    }
    assert len(numbers) == 2
    text = " ".join(page.extract_text() for page in pdf_pages(epure.draw_study(study))[:5])
    assert "\n{}; {} ".format(*sorted(numbers)) in text


def test_a_penstock_has_no_highest_line_since_none_is_searched_for():
    case = epure.with_values(STUDIES / "two-units.toml", {"penstock.profile": [[0, 1138], [520, 925]]})
    pages = pdf_pages(epure.draw_study(epure.study(case)))
    text = " ".join(page.extract_text(use_text_flow=True) for page in pages)
    counts = [
        text.count(words)
        for words in ("Least pressure over the crown:", "Greatest pressure over", "Highest: elastic")
    ]
    assert (counts, "No highest line is drawn" in text) == ([2, 1, 1], True)
