"""The atlas, read back from the PDF that the command writes."""

import io
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from pypdf import PdfReader

import epure
from epure.case import HISTORICAL
from epure.drawing.plate import Plate
from epure.views.atlas import draw_atlas
from epure.wording import LANGUAGES
from tests.written import MM, Svg, pdf_pages, pdf_paths

KEPT = Path(__file__).parents[2] / "plates" / "atlas.pdf"
atlas = cache(draw_atlas)


@cache
def written(lang):
    return atlas(lang).render("pdf")


def texts_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@cache
def texts(lang):
    return texts_of(written(lang))


def entries(reader):
    return [item for group in reader.outline if isinstance(group, list) for item in group]


def index_of(title):
    reader = PdfReader(io.BytesIO(written("en")))
    (item,) = (each for each in entries(reader) if " ".join(each.title.split()).startswith(title))
    return reader.get_destination_page_number(item)


def row(title, name, count):
    """The figures that follow a name on the page of that title."""
    after = texts("en")[index_of(title)].rpartition(name)[2]
    figures = re.findall(r"\d{2,3} \d{3}\b(?!\.)|\d+(?:\.\d+)?", after)[:count]
    return [float(each.replace(" ", "")) for each in figures]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_it_is_one_small_vector_book_on_a3(lang):
    pages = PdfReader(io.BytesIO(written(lang))).pages
    assert len(written(lang)) < 10e6 and atlas(lang).warnings == []
    assert {(round(page.mediabox.width * MM), round(page.mediabox.height * MM)) for page in pages} == {
        (420, 297)
    }
    assert b"/Subtype /Image" not in written(lang)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_bookmarks_and_the_contents_lead_to_their_titles(lang):
    reader, contents = PdfReader(io.BytesIO(written(lang))), texts(lang)[1]
    links = {link.get_object()["/Dest"][0].idnum for link in reader.pages[1]["/Annots"]}
    for item in entries(reader):
        title, index = " ".join(item.title.split()), reader.get_destination_page_number(item)
        assert re.search(rf"{re.escape(title)} ?{index + 1}(?!\d)", contents)
        assert title.startswith("Pla") or title in texts(lang)[index]
    assert links == {page.indirect_reference.idnum for page in reader.pages[2:]}


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", "Printed|Assumed|Not in the text|is ours"),
        ("fr", "Dans la source|Suppos|Absent du texte|est de nous"),
    ],
)
def test_every_page_tells_where_its_matter_comes_from(lang, words):
    assert [n for n, text in enumerate(texts(lang)[1:], 2) if not re.search(words, text)] == []


def test_french_has_decimal_commas_and_no_english():
    assert re.findall(r"\d\.\d|\b(?:the|and|of|with)\b", " ".join(texts("fr")[1:])) == []


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.slow
def test_no_text_touches_another_or_leaves_the_paper(lang):
    for number, page in enumerate(atlas(lang).pages, 1):
        writings = Svg(Plate([page], "")).writings()
        inks = [each.ink for each in writings]
        pairs = shapely.STRtree(inks).query(inks, "intersects").T
        assert [(writings[a].text, writings[b].text) for a, b in pairs if a < b] == [], number
        assert shapely.box(4, 4, 416, 293).contains(shapely.union_all(inks)), number


@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(2)
def test_an_epure_is_at_true_scale_and_its_moves_are_those_of_its_trace(name):
    number, drawn = HISTORICAL.index(name) + 1, epure.construct(name, method="angle")
    page = pdf_pages(written("en"))[index_of(f"Plate: épure {number}")]
    text = texts("en")[index_of(f"Plate: épure {number}")]
    per_cm = float(re.search(r"Z ?: 1 cm = ([\d.]+) m", text)[1])
    paths = pdf_paths(page)
    heights = [np.ptp(path[:, 1]) * per_cm / 10 for path, width in paths if width > 0.39 and len(path) > 30]
    assert min(abs(height - epure.solve(name).swing) for height in heights) < 0.3
    assert "by the angle" in text and "(1950)" in text and "Schoklitsch" in text
    pencil = [path for path, width in paths if width < 0.09]
    assert len(pencil) > 5 * len(drawn.t)
    moves = drawn.trace()["moves"]
    assert row("Two or three hours", "Moves in all", 6)[number - 1] == len(moves)


def test_goutkin_misses_the_trough_as_an_integration_says():
    title = "Goutkin’s tunnel over"
    assert row(title, "Second trough (m) The one tunnel", 2) == pytest.approx([121.163, 87.774], abs=0.05)
    assert row(title, "† The two branches", 2) == pytest.approx([121.430, 86.614], abs=0.05)
    assert "a miss of 1.2 m" in texts("en")[index_of(title)]


def test_pierres_examples_follow_his_corrected_formula():
    title, plants = "His first two examples", ((120, 0.03, 500), (560, 1.4, 450))
    diameters = [2.4 * (200 * flow**3 / (head * price)) ** (1 / 7) for head, flow, price in plants]
    assert row(title, "By the corrected formula (m)", 2) == pytest.approx(diameters, abs=0.006)
    one, five = row(title, "Total (francs a year)", 2)
    assert five == pytest.approx(5 * (16_380 + 6826), rel=2e-4)
    assert five / one == pytest.approx(5 ** (1 / 7), rel=1e-3)


def test_pellis_trials_and_his_chart_end_where_his_formula_holds():
    text = texts("en")[index_of("Trial and error")]
    by_trial, read = (
        float(re.search(rf"{words} ([\d.]+) cm", text)[1]) for words in ("settles on", "diameters:")
    )
    # β lies between its printed values at 15 and 30 cm.
    assert by_trial == read and 0.441 < 2000 / (read**5 * 5) ** 0.5 < 0.457


def test_the_words_of_the_coloured_step_wear_the_colours_of_its_lines():
    page = pdf_pages(written("en"))[index_of("One step")]
    of_lines = {
        shape["stroking_color"] for shape in page.lines + page.curves if shape["linewidth"] * MM > 0.7
    }
    of_words = {char["non_stroking_color"] for char in page.chars if round(char["size"]) == 12}
    assert len(of_words) == 6 and of_words - {(0.0,)} == of_lines - {0.0}


def test_the_gallerys_atlas_is_up_to_date():
    assert texts_of(KEPT.read_bytes()) == texts("en")


@pytest.mark.slow
def test_the_command_writes_the_atlas_alone_under_each_name(command):
    Path("old.pdf").write_text("named, and so replaced")
    done = command("plates", "-o", "old.pdf", "-o", "Atlas.PDF", "--lang", "fr")
    assert done.exit_code == 0 and sorted(path.name for path in Path().iterdir()) == ["Atlas.PDF", "old.pdf"]
    assert Path("old.pdf").read_bytes() == Path("Atlas.PDF").read_bytes() == written("fr")


@pytest.mark.parametrize("name", ["atlas.svg", "atlas.docx", "nowhere/atlas.pdf"])
def test_a_name_that_cannot_be_the_atlas_is_refused_and_nothing_is_made(command, name):
    done = command("plates", "-o", "gallery", "-o", name)
    assert done.exit_code == 2 and name in done.stderr and list(Path().iterdir()) == []
