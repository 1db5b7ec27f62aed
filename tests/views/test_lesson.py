import re

import pytest

import epure
from epure.case import HISTORICAL
from tests.plants import JOHNSON, plant
from tests.written import pdf_pages


@pytest.mark.parametrize("name", HISTORICAL)
def test_a_historical_lesson_is_one_file_under_2_mb(name, tmp_path):
    assert epure.write_lesson(name, tmp_path / "lesson.html", lang="fr") == []
    (page,) = tmp_path.iterdir()
    assert page.stat().st_size < 2_000_000
    assert not re.search(r'(src|href)="(?!data:)', page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("case", "settings", "phrase"),
    [
        (JOHNSON, {"dt": 20}, "once the crest is drowned"),
        (plant(throttle={"head": 400, "at_flow": 30}), {"dt": 10}, "so strong"),
        ("passy-diosaz", {"method": "angle"}, "foretell"),
        ("v-tunnel", {"method": "eye"}, "by eye"),
    ],
)
def test_every_kind_of_move_has_its_sentence(case, settings, phrase, tmp_path):
    epure.write_lesson(epure.construct(case, **settings), tmp_path / "lesson.html")
    assert phrase in (tmp_path / "lesson.html").read_text(encoding="utf-8")


def test_the_handout_has_its_five_parts_and_the_readings(tmp_path):
    result = epure.construct("randens-throttled")
    assert epure.write_lesson(result, tmp_path / "lesson.pdf", steps=[4]) == []
    pages = [
        page.extract_text(use_text_flow=True) for page in pdf_pages((tmp_path / "lesson.pdf").read_bytes())
    ]
    parts = [re.search(r"Handout: ([a-z 4]+)", page)[1].strip() for page in pages]
    assert list(dict.fromkeys(parts)) == [
        "the prepared sheet",
        "segment 4",
        "table of readings",
        "the sheet to continue on",
        "the answer key",
    ]
    table = pages[parts.index("table of readings")]
    for column in (result.level, result.flow):
        assert all(f"{value:.2f}" in table for value in column)
    assert f"{300 * (result.level[4] - result.level[3]):.0f}".replace("-", "−") in table


@pytest.mark.parametrize("name", ["randens-differential", "passy-diosaz", "v-tunnel"])
def test_handouts_fit_on_a4(name, tmp_path):
    assert (
        epure.write_lesson(epure.construct(name, paper="A4"), tmp_path / "lesson.pdf", lang="fr", steps=[3])
        == []
    )
