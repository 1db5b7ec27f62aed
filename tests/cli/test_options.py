"""Every option does something: it gives what the same argument gives in Python, and not the default."""

import json
from pathlib import Path

import pytest

import epure
from epure.cli import main
from tests.written import pdf_pages

CASE = "v-tunnel"
PIERRE = "penstock --head 560 --flow 1.4 --length 2000 --steel-price 450 --power-price 200"


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--method first", {"method": "first"}),
        ("--dt 4", {"dt": 4}),
        ("--method eye --seed 3", {"method": "eye", "seed": 3}),
        ("--method eye --eye-error 2", {"method": "eye", "eye_error": 2}),
        ("--pencil 0.1", {"pencil": 0.1}),
        ("--pencil 0.1 --seed 3", {"pencil": 0.1, "seed": 3}),
        ("--paper A2", {"paper": "A2"}),
        ("--level-scale 5", {"scales": {"level": 5}}),
        ("--flow-scale 10", {"scales": {"flow": 10}}),
        ("--volume-scale 500", {"scales": {"volume": 500}}),
    ],
)
def test_construction_options(command, flags, arguments):
    command("run", CASE, "--trace", "t.json", *flags.split())
    less_one = dict(list(arguments.items())[:-1])
    traces = [epure.construct(CASE, **given).trace() for given in (arguments, less_one)]
    assert json.loads(Path("t.json").read_text()) == traces[0] != traces[1]


def test_hand_steps_come_with_the_figures_of_fine_ones(command):
    figures = json.loads(command("run", CASE, "--dt", "hand", "--json").stdout)
    assert figures["fine"]["level"] == epure.construct(CASE, dt="auto").extremes._asdict()


@pytest.fixture(scope="module")
def usual_plate():
    return epure.draw(CASE).render("svg")


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--lang fr", {"lang": "fr"}),
        ("--blank", {"blank": True}),
        ("--lines 2,4-5", {"lines": [2, 4, 5]}),
        ("--solver", {"solver": True}),
        ("--no-grid", {"grid": False}),
        ("--colour", {"colour": True}),
    ],
)
def test_drawing_options(command, usual_plate, flags, arguments):
    command("draw", CASE, "-o", "a.svg", *flags.split())
    assert Path("a.svg").read_bytes() == epure.draw(CASE, **arguments).render("svg") != usual_plate


def test_the_time_scale_and_tiles(command):
    command("draw", CASE, "--time-scale", 200, "--tile", "A4", "-o", "a.pdf")
    pages = pdf_pages(Path("a.pdf").read_bytes())
    assert len(pages) > 1
    assert any("1cm=200s" in "".join(char["text"] for char in page.chars).replace(" ", "") for page in pages)


@pytest.mark.parametrize("words", [f"check {CASE}", "pellis --flow 425 --curve"])
def test_the_style_of_other_drawings(command, words):
    drawings = set()
    styles = ["", "--lang fr", "--colour", "--paper A4", *["--no-grid"] * ("check" in words)]
    for style in styles:
        command(*words.split(), "-o", "a.svg", *style.split())
        drawings.add(Path("a.svg").read_bytes())
    assert len(drawings) == len(styles)


def test_each_tolerance_decides(command):
    statuses = [
        command("check", CASE, *flags.split()).exit_code
        for flags in ("", "--tolerance 0.1 --line-tolerance 5", "--line-tolerance 0.5")
    ]
    assert statuses == [0, 1, 1]


@pytest.mark.parametrize(
    ("flags", "key", "ratio"),
    [
        ("--rate 0.2", "single_diameter", 2 ** (-1 / 7)),
        ("--efficiency 0.375", "single_diameter", 2 ** (-1 / 7)),
        ("--weight-factor 2.6", "single_diameter", 2 ** (-1 / 7)),
        ("--loss-factor 0.00486", "single_diameter", 2 ** (1 / 7)),
        ("--stress 14kg/mm²", "thickness_mm", 0.5),
        ("--stress 14", "weight_t", 1),
        ("--rounding 0.3", "diameter", 0.9),
    ],
)
def test_pierres_constants(command, flags, key, ratio):
    usual, changed = (json.loads(command(*f"{PIERRE} --json {each}".split()).stdout) for each in ("", flags))
    assert changed[key] / usual[key] == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (f"{PIERRE} --stress 14", "not the weight or the diameter; for those, give a weight factor of 0.65"),
        (f"{PIERRE} --length 200", "cannot fall 560 m"),
        (f"{PIERRE} --power-price 0.01/hp-year", "the pipes would lose"),
        ("strickler --length 900 --diameter 3 --flow 9 --k 0.013", "Manning's n"),
    ],
)
def test_conduit_warnings(command, words, warning):
    assert warning in command(*words.split()).stderr


def test_no_option_goes_untested():
    tests = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("test_*.py"))
    commands = [main.get_command(None, name) for name in main.list_commands(None)]
    options = {option.opts[-1] for each in commands for option in each.params} - {
        "--output",
        "--color",
    }
    assert [
        name for name in options if name.startswith("--") and name.replace("--grid", "--no-grid") not in tests
    ] == []
