"""Small files that are easily misread. Each level is that of an independent integration."""

from pathlib import Path

import pytest

import epure

FOLDER = Path(__file__).parents[1] / "cases" / "misread"


@pytest.mark.parametrize(
    ("name", "highest", "within"),
    [
        ("ods-fraction", 516.99, 0.01),
        ("ods-clock", 517.00, 0.01),
        ("ods-gap", 517.00, 0.01),
        ("xlsx-sheet-number", 517.00, 0.01),
        ("xlsx-other-long", 517.00, 0.01),
        ("xlsx-pad", 500.20, 0.01),
        ("negative-power-of-ten", 1.1035, 0.0005),
        ("slope-in-percent", 518.63, 0.01),
    ],
)
def test_the_highest_level(name, highest, within):
    extremes = epure.construct(FOLDER / f"{name}.toml").extremes
    assert extremes.max == pytest.approx(highest, abs=within)
    assert extremes.max_at < 100


@pytest.mark.parametrize(("name", "cause"), [("xlsx-formula", "formula in A4"), ("mil", "the unit 'mil m³'")])
def test_the_refusal(name, cause):
    with pytest.raises(epure.InputError, match=cause):
        epure.load_case(FOLDER / f"{name}.toml")


@pytest.mark.parametrize("record", sorted(FOLDER.glob("record-*")), ids=lambda path: path.stem)
def test_a_record_is_a_level_in_metres(record):
    found = epure.check_record(FOLDER / "recorded.toml", record, time_shift=0, datum_shift=0)
    assert (found.quantity, list(found.measured[:2]), len(found.t)) == ("level", [99.3, 102.6], 9)
