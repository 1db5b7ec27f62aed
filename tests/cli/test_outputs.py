"""Each output that is asked for is written, or refused before the work; and no file of the user's is lost."""

from pathlib import Path

import pytest

import epure
from epure.method.march import fine
from tests.written import pdf_pages

CASES = Path(__file__).parents[1] / "cases"
PLANT, NETWORK = CASES / "runs" / "perimeter.toml", CASES / "stored" / "network-1.2.toml"
STUDIED = CASES / "stored" / "study-1.1.toml"


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(fine.FineLine, "of", lambda *_: pytest.fail("the work was begun"))


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["draw", PLANT], "perimeter.pdf"),
        (["draw", PLANT, "--view", "time"], "perimeter-time.pdf"),
        (["draw", NETWORK, "-o", "scheme.svg"], "scheme-2.svg"),
        (["check", NETWORK, "-o", "scheme.png"], "scheme-2.png"),
        (["lesson", PLANT], "perimeter-lesson.html"),
        (["lesson", PLANT, "-o", "class.pdf", "--variants", 2], "class-2.pdf"),
        (["lesson", PLANT, "-o", "class.pdf", "--variants", 2], "class-key.pdf"),
        (["pellis"], "pellis.pdf"),
        (["plates", "-o", "."], "mathys.svg"),
    ],
)
def test_a_file_that_was_not_named_is_kept(command, no_work, words, name):
    Path(name).write_text("Drawn with épure, by me", encoding="utf-8")
    done = command(*words)
    assert done.exit_code == 2 and name in done.stderr and "-o" in done.stderr
    assert [path.read_text(encoding="utf-8") for path in Path().iterdir()] == ["Drawn with épure, by me"]


@pytest.mark.parametrize("ending", ["svg", "png", "dxf"])
@pytest.mark.sample(1)
def test_our_own_is_replaced_until_somebody_changes_it(tmp_path, ending):
    plate, first, second = epure.draw(NETWORK), tmp_path / f"a.{ending}", tmp_path / f"a-2.{ending}"
    first.write_text("named, and so replaced")
    plate.save(first)
    plate.save(first)
    second.write_bytes(edited := second.read_bytes().replace(b"1", b"2", 1))
    with pytest.raises(epure.InputError, match="not as épure wrote it"):
        plate.save(first)
    assert second.read_bytes() == edited


@pytest.mark.parametrize(("word", "name"), [("draw", "perimeter.pdf"), ("lesson", "perimeter-lesson.html")])
def test_so_is_one_under_the_default_name(command, word, name):
    assert [command(word, PLANT, *more).exit_code for more in (["-o", name], [])] == [0, 0]
    with Path(name).open("ab") as file:
        file.write(b"% a reviewer's note\n")
    assert [command(word, PLANT, *more).exit_code for more in ([], ["-o", name])] == [2, 0]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        (["draw", PLANT], ["a.pdf", "a.svg", "b.pdf"]),
        (["check", PLANT], ["a.pdf", "a.png"]),
        (["lesson", PLANT], ["a.html", "a.pdf"]),
        (["study", STUDIED, "--set", "study.losses=1"], ["a.pdf", "a.docx", "a.csv"]),
        (["size", STUDIED, "--set", "study.losses=1", "--vary", "tank.top=510..540"], ["a.pdf", "a.svg"]),
        (["strickler", "--list"], ["a.pdf", "a.dxf"]),
    ],
)
@pytest.mark.sample(3)
def test_each_o_is_written(command, words, names):
    done = command(*words, *(word for name in names for word in ("-o", name)))
    assert done.exit_code == 0 and sorted(path.name for path in Path().iterdir()) == sorted(names)
    starts = {".pdf": b"%PDF", ".svg": b"<svg", ".png": b"\x89PNG", ".docx": b"PK", ".csv": b"name,"}
    assert all(Path(name).read_bytes().startswith(starts.get(Path(name).suffix, b"")) for name in names)


def test_a_table_that_is_set_aside_is_still_an_input(command):
    Path("log.csv").write_text("time,flow\n0,25\n10,0\n")
    Path("a.toml").write_text(PLANT.read_text().replace("[[0, 25], [10, 0]]", '"log.csv"'))
    assert (
        "is an input"
        in command("run", "a.toml", "--set", "manoeuvre.flow=[[0,9],[5,0]]", "--csv", "log.csv").stderr
    )


def test_and_each_csv(command):
    command("run", PLANT, "--csv", "a.csv", "--csv", "b.txt")
    assert Path("a.csv").read_text() == Path("b.txt").read_text() != ""


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["draw", PLANT, "-o", "a.pdf", "-o", "absent/a.pdf"], "no folder"),
        (["draw", PLANT, "-o", "a.svg", "--tile", "A4"], "only a .pdf"),
        (["draw", NETWORK, "-o", "a.svg", "-o", "a-2.svg"], "both go to a-2.svg"),
        (["draw", NETWORK, "--tank", "Absent"], "no tank"),
        (["run", PLANT, "--csv", "t.xlsx"], "name it t.csv"),
        (["run", PLANT, "--trace", "t.pdf"], "name it t.json"),
        (["run", PLANT, "--csv", PLANT], "is an input"),
        (["run", PLANT, "--csv", "x" * 300], "too long"),
        (["run", PLANT, "--dt", "0.001"], "limit of 100000"),
        (["check", PLANT, "-o", "absent/a.pdf"], "no folder"),
        (["check", PLANT, "--tolerance", "-1"], "tolerance"),
        (["check", PLANT, "--record", "absent.csv"], "cannot read"),
        (["check", PLANT, "--set", "run.duration=2e6", "--dt", 21], "solver's limit"),
        (["study", STUDIED, "-o", "absent/note.pdf"], "no folder"),
        (["study", STUDIED, "--csv", "t.ODS"], "plain text"),
        (["size", STUDIED, "--vary", "tank.area", "-o", "absent/a.pdf"], "no folder"),
        (["lesson", PLANT, "-o", "a.pdf", "--variants", 201], "from 1 to 200"),
        (["lesson", PLANT, "-o", "a.pdf", "--steps", "1-11"], "at most 10"),
        (["lesson", PLANT, "-o", "a.pdf", "--key", "absent/key.pdf"], "no folder"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_work(command, no_work, words, cause):
    done = command(*words)
    assert (done.exit_code, cause in done.stderr, list(Path().iterdir())) == (2, True, [])


@pytest.mark.slow
def test_what_is_added_to_the_figure_is_saved_or_refused(tmp_path):
    plate = epure.draw(NETWORK)
    plain = plate.render("pdf")
    assert plate.figure and plate.render("pdf") == plain and plate.save(tmp_path / "a.svg")
    plate.figure.axes[0].text(20, 190, "Checked")
    pages = pdf_pages(plate.save(tmp_path / "a.pdf").read_bytes())
    assert ["Checked" in page.extract_text() for page in pages] == [True, False]
    for ending in ("svg", "dxf"):
        with pytest.raises(epure.InputError, match=r"changed in plate\.figure"):
            plate.save(tmp_path / f"b.{ending}")
    assert plate._repr_svg_() is None and plate._repr_png_().startswith(b"\x89PNG")
