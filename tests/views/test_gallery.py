"""plates/ holds what the code draws today. `scripts/update-plates` brings it up to date."""

import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import epure
from epure.views.gallery import gallery
from tests.written import Svg, assert_legible, lesson_data, pdf_pages, pdf_paths

PLATES = Path(__file__).parents[2] / "plates"
CLOSE = 0.05  # mm


def test_the_folder_holds_only_drawings_that_the_manual_shows():
    drawn = {f"{name}.{ending}" for name in gallery() for ending in ("svg", "pdf")} | {"passy-lesson.html"}
    pages = [PLATES / "README.md", PLATES.parent / "README.md", *(PLATES.parent / "docs").glob("*.md")]
    links = (re.findall(r"[(/]([\w-]+\.\w+)\)", page.read_text(encoding="utf-8")) for page in pages)
    shown = {name for each in links for name in each if name in drawn}
    assert {path.name for path in PLATES.iterdir()} == shown | {"README.md"}


def test_the_lesson_is_up_to_date(tmp_path):
    """Its figures, and so its seal, may round otherwise on another machine. The rest is compared."""

    def settled(path):
        data = lesson_data(path)
        words = [(card["title"], card["text"]) for card in data["tour"]], data["words"], data["chapters"]
        stages = [stage["why"] + stage["sense"] for stage in data["segments"][9]["stages"]]
        questions = [question["question"] + question["why"] for question in data["whatIf"]["questions"]]
        asked = [task["ask"] for level in data["levels"] for task in level["rounds"][0]]
        page = re.sub(
            r'<script id="lesson".*|<svg viewBox.*|<!-- epure \w+', "", path.read_text(encoding="utf-8")
        )
        return page, words, stages, questions, asked

    epure.write_lesson("passy", tmp_path / "fresh.html")
    assert settled(tmp_path / "fresh.html") == settled(PLATES / "passy-lesson.html")


def test_the_note_is_up_to_date():
    fresh, kept = (
        pdf_pages(pdf) for pdf in (gallery()["note"]().render("pdf"), (PLATES / "note.pdf").read_bytes())
    )
    assert [page.extract_text() for page in fresh[:4]] == [page.extract_text() for page in kept[:4]]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name == "sizing"))
        for name in gallery()
        if name not in ("note", "atlas")
    ],
)
def test_a_drawing_is_legible_and_up_to_date(name):
    plate = gallery()[name]()
    fresh = assert_legible(plate, shapely.box(0, 0, 210, 297))
    if (svg := PLATES / f"{name}.svg").exists():
        kept = Svg(svg.read_bytes())
        assert list(fresh.layers) == list(kept.layers)
        assert fresh.texts() == kept.texts()
        for layer in fresh.layers:
            for new, old in zip(fresh.paths(layer), kept.paths(layer), strict=True):
                if new.shape != old.shape or np.abs(new - old).max() > CLOSE:
                    assert shapely.LineString(new).hausdorff_distance(shapely.LineString(old)) < CLOSE, layer

    pdf = PLATES / f"{name}.pdf"
    (page,) = pdf_pages(pdf.read_bytes() if pdf.exists() else plate)
    in_pdf = KDTree(np.vstack([path for path, _ in pdf_paths(page)]))
    in_svg = np.vstack([path for layer in fresh.layers for path in fresh.paths(layer, stroked=True)])
    assert in_pdf.query(in_svg)[0].max() < CLOSE
    printed = "".join(char["text"] for char in page.chars)
    assert [c for c in printed if c.isdigit()] == [c for c in "".join(fresh.texts()) if c.isdigit()]
