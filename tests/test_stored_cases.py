"""A case file that a release read opens whole in every later one. None of these files may be changed."""

import math
from pathlib import Path

import pytest
from pytest import approx

import epure
from epure.case.editing import listed

CASES = Path(__file__).parent / "cases"
FOLDERS = ("stored", "plants", "parts", "networks", "studies", "verdicts")
STORED = [
    CASES / "format-1.toml",
    *(path for name in FOLDERS for path in sorted(CASES.glob(f"{name}/*.toml"))),
]


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_it_opens_whole(path):
    case = epure.load_case(path)
    assert case.study_terms.fault == "" and len([*listed(case.keys)]) >= 3


def test_its_values_mean_what_they_did():
    line = epure.construct(CASES / "stored" / "elastic-1.2.toml")
    # With no loss, the level swings by Q √(L / g f F).
    assert line.extremes.max - 500 == approx(20 * math.sqrt(4000 / (9.81 * 10 * 100)), rel=0.002)
    assert line.case.note["date"] == "2026-03-02"
    study = epure.study(epure.with_values(CASES / "stored" / "study-1.1.toml", {"study.losses": 1}))
    limits = {(each.name, each.limit) for each in study.verdict}
    assert (
        study.passed and {("freeboard", 548.5), ("cover", 442), ("head", 560), ("stability", 1.2)} <= limits
    )
    # L Q² / (2 g f h (H₀ − h)), for a loss of 4 m under the least gross head.
    assert study.stability.thoma_area == approx(4000 * 20**2 / (2 * 9.81 * 10 * 4 * 186), rel=0.001)
