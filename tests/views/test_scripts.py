"""A user's words in other scripts. Chromium, setting the same words as plain HTML, is the judge."""

import base64
import io
import os
import re
from pathlib import Path

import docx
import ezdxf
import matplotlib
import numpy as np
import pytest
from fontTools.ttLib import TTCollection, TTFont
from PIL import Image
from scipy.ndimage import binary_dilation

from epure.drawing import fonts, installed_fonts
from epure.drawing.document import Document
from epure.drawing.marks import Text
from epure.drawing.page import Page
from epure.drawing.plate import Plate
from epure.geometry import Paper, Point
from epure.wording import Run, markup, plain, verbatim
from tests.views.lessons import needs_chromium
from tests.written import pdf_pages

ARABIC = "خزان الموازنة (Aswan 2)، عام 1970."
WORDS = {
    "arabic": ARABIC,
    "persian": "مخزن موج\u200cگیر کارون ۳",
    "hebrew": "מגדל איזון (Gilboa) מס' 2!",
    "latin-first": "Passy(سد) خزان 12!end",
    "chinese": "三峡水电站调压井 2",
    "korean": "소양강댐 조압수조",
    "hindi": "टिहरी सर्ज टंकी क्षेत्र",
    "thai": "ถังลดแรงดันน้ำ ที่ 2",
}
# At the 150 dots to the inch of a PNG, the paper is 1200 by 150, and an em is 50.
PAPER, START, SIZE = Paper("strip", 203.2, 25.4), Point(25.4 / 3, 25.4 / 3), 24


def lettered(*words):
    page = Page(PAPER)
    page.set_text("title", Text(words, START, SIZE))
    return Plate([page], "")


def printable(text):
    plate = lettered(Run(text))
    if plate.warnings and not os.environ.get("CI"):
        pytest.skip("no font for this script: .ci/run names the packages")
    assert plate.warnings == []
    return plate


def ink(image):
    return np.asarray(image.convert("L"))[:150, :1200] < 128


def font_face(piece):
    """The same font, whole, for the same characters. A browser finds a collection's faces only by name."""
    path = fonts.font_file(piece.font)
    name = TTFont(path, fontNumber=fonts.face_index(piece.font), lazy=True)["name"].getDebugName(6)
    source = f"local({name})" if path.endswith(".ttc") else f"url({Path(path).as_uri()})"
    codes = ",".join(f"U+{ord(each):x}" for each in piece.text)
    return f"@font-face{{font-family:f;src:{source};unicode-range:{codes}}}"


@needs_chromium
@pytest.mark.parametrize("text", WORDS.values(), ids=WORDS)
def test_every_format_shows_what_a_browser_does(browser, tmp_path, text):
    plate = printable(text)
    faces = "".join(map(font_face, fonts.typeset(verbatim(text))))
    plate.save(tmp_path / "ours.svg")
    (tmp_path / "both.html").write_text(
        f"<!doctype html><meta charset=utf-8><style>{faces}</style><body style='margin:0'>"
        "<img src=ours.svg width=1200 style='position:absolute;top:150px'>"
        "<div style='margin-left:50px;white-space:pre;font:50px/0 f;text-rendering:geometricPrecision'>"
        f"<img style='height:100px;width:0;display:inline-block'><bdi>{text}</bdi></div>",
        encoding="utf-8",
    )
    tab = browser.new_page(viewport={"width": 1200, "height": 300})
    tab.goto((tmp_path / "both.html").as_uri())
    both = Image.open(io.BytesIO(tab.screenshot()))
    tab.close()
    theirs = ink(both)
    ours = {
        "svg": both.crop((0, 150, 1200, 300)),
        "png": Image.open(io.BytesIO(plate.render("png"))),
        "pdf": pdf_pages(plate)[0].to_image(150, antialias=True).original,
    }
    assert theirs.sum() > 1000
    for format, image in ours.items():
        for one, other in ((ink(image), theirs), (theirs, ink(image))):
            assert (one & ~binary_dilation(other, iterations=3)).sum() < 10, format


@pytest.mark.parametrize("text", [WORDS["chinese"], "ลดแรง"])
def test_a_pdf_can_be_searched_and_holds_only_truetype(text):
    pdf = printable(text).render("pdf")
    (page,) = pdf_pages(pdf)
    assert "".join(char["text"] for char in page.chars) == text
    for font in page.page_obj.resources["Font"].resolve().values():
        about = font.resolve()["DescendantFonts"][0].resolve()["FontDescriptor"].resolve()
        assert "glyf" in TTFont(io.BytesIO(about["FontFile2"].resolve().get_data()))


def lines(text, like):
    """Wrapped to a little more than the width of another text."""
    return [plain(line) for line in fonts.wrap(verbatim(text), 10, fonts.width_of(verbatim(like), 10) + 0.5)]


def test_lines_break_where_the_script_allows():
    printable("三峡ลดक्षे")
    # Three Gorges, hydropower, surge shaft. No line starts with a comma.
    assert lines("三峡水电，调压井", like="三峡水电") == ["三峡", "水电，", "调压井"]
    # Tank, reduce, force: the break is between words, though no space marks them.
    assert lines("ถังลดแรง", like="ถังลดแร") == ["ถังลด", "แรง"]
    assert lines("टंकीटंकी", like="टंकीटं") == ["टंकीटं", "की"]


def test_a_second_line_keeps_the_direction_of_the_first():
    assert lines("خزان الموازنة Aswan عام", like="خزان الموازنة") == ["خزان الموازنة", "\u200fAswan عام"]
    assert lines("Passy tank خزان end", like="Passy tank") == ["Passy tank", "\u200eخزان end"]


def test_dxf_and_word_hold_the_words_as_typed(tmp_path):
    drawing = ezdxf.readfile(lettered(Run(ARABIC)).save(tmp_path / "a.dxf"))
    assert [each.dxf.text for each in drawing.modelspace()] == [ARABIC]
    note = Document(Paper("A4", 210, 297), verbatim("note"))
    note.paragraph(verbatim(ARABIC), bold=True)
    file = Plate(note.pages, "", contents=note.contents("en", [])).render("docx")
    (paragraph,) = docx.Document(io.BytesIO(file)).paragraphs
    assert paragraph.text == ARABIC
    assert paragraph.paragraph_format.element.xpath("w:pPr/w:bidi")
    assert [run.text for run in paragraph.runs if not run.font.rtl] == ["Aswan 2"]
    assert all(run.font.cs_bold for run in paragraph.runs)


@pytest.fixture
def install(monkeypatch):
    """Makes these files the system's only fonts."""

    def forget():
        for module in (fonts, installed_fonts):
            for each in vars(module).values():
                getattr(each, "cache_clear", lambda: None)()

    def only(*paths):
        monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: list(map(str, paths)))
        forget()

    yield only
    forget()


def font_with(letters, name, licence=0):
    """A small font that draws an A for each letter."""
    font = TTFont(Path(matplotlib.get_data_path(), "fonts", "ttf", "cmr10.ttf"))
    font["cmap"].tables = [table := font["cmap"].getcmap(3, 1)]
    table.cmap = dict.fromkeys(map(ord, letters + " "), table.cmap[ord("A")])
    font["OS/2"].fsType = licence
    for record in font["name"].names:
        record.string = name
    return font


@pytest.mark.parametrize(
    ("text", "has", "licence", "warning"),
    [
        ("黒", "部", 0, "no installed font has these characters: 黒; install .*fonts-noto-cjk"),
        ("黒", "黒", 0x2, "licence .* forbids embedding it: 黒; install"),
        ("黒", "黒", 0x100, "licence .* forbids embedding it: 黒; install"),
        ("سد 黒", "黒", 0, "no one font has both .*: 黒; .*install"),
        ("क्ष", "क्ष", 0, "cannot join these letters: क ष; install"),
    ],
)
def test_a_warning_names_the_cause(install, tmp_path, text, has, licence, warning):
    font_with(has, "Trial", licence).save(tmp_path / "trial.ttf")
    install(tmp_path / "trial.ttf")
    plate = lettered(Run(text))
    (given,) = plate.warnings
    assert re.search(warning, given)
    assert not licence or b"Trial" not in plate.render("pdf") + plate.render("svg")


def test_the_choice_skips_what_it_may_not_use_and_heeds_no_order(install, tmp_path):
    paths = [tmp_path / name for name in ("a.ttf", "b.ttf", "c.ttc")]
    paths[0].write_bytes(b"damaged")
    font_with("黒", "Third").save(paths[1])
    collection = TTCollection()
    collection.fonts = [font_with("黒", "First", licence=2), font_with("黒", "Second", licence=8)]
    collection.save(paths[2])
    for order in (paths, paths[::-1]):
        install(*order)
        plate = lettered(Run("黒"))
        assert [char["fontname"][7:] for char in pdf_pages(plate)[0].chars] == ["Second"]
        embedded = base64.b64decode(re.search(rb"base64,(.*?)\)", plate.render("svg"))[1])
        assert TTFont(io.BytesIO(embedded))["name"].getDebugName(6) == "Second"


def test_latin_greek_and_arabic_need_no_look_at_the_systems_fonts(install, monkeypatch):
    install()
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", pytest.fail)
    for text in ("Cheminée, Δα′, Плотина", ARABIC, WORDS["persian"], WORDS["hebrew"]):
        assert lettered(*fonts.wrap(verbatim(text), SIZE, 200)[0]).warnings == []


def test_a_name_does_not_turn_our_sentence_round():
    words = markup("{start} → {end}: 12 m", start="אגם", end="خزان 1")
    (line,) = fonts.wrap(words, 10, 200)
    assert [piece.text for piece in fonts.typeset(line)] == ["אגם", " → ", "خزان 1", ": 12 m"]
