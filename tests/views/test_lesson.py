import re

import numpy as np
import pytest

import epure
from epure.case import HISTORICAL
from epure.method.construction import for_handout
from epure.views.lesson.task import task_length
from tests.plants import JOHNSON, USERS, plant, tunnel
from tests.written import lesson_data, pdf_pages


def replay_of(case, tmp_path, lang="en"):
    assert epure.write_lesson(case, tmp_path / "lesson.html", lang=lang) == []
    return lesson_data(tmp_path / "lesson.html")


def words_in(data):
    if isinstance(data, dict | list):
        return " ".join(filter(None, map(words_in, data.values() if isinstance(data, dict) else data)))
    return data if isinstance(data, str) else ""


def bare(text):
    return re.sub("<[^>]*>", "", text)


def texts_of(path):
    return [" ".join(page.extract_text(use_text_flow=True).split()) for page in pdf_pages(path.read_bytes())]


@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(1)
def test_a_historical_lesson_is_one_small_file_in_good_french(name, tmp_path):
    words = bare(words_in(replay_of(name, tmp_path, "fr")))
    (page,) = tmp_path.iterdir()
    assert page.stat().st_size < 2_000_000
    assert not re.search(r'(src|href)="(?!data:)', page.read_text(encoding="utf-8"))
    assert not re.findall(r"\b(?:de les?|à les?) |\d\.\d", words)


@pytest.mark.slow
@pytest.mark.parametrize("name", USERS)
def test_a_users_lesson_is_under_2_mb(name, tmp_path):
    epure.write_lesson(USERS[name], tmp_path / "lesson.html")
    assert (tmp_path / "lesson.html").stat().st_size < 2_000_000


def test_a_larger_page_is_written_with_a_warning(monkeypatch, tmp_path):
    monkeypatch.setattr("epure.views.lesson._LARGE_PAGE", 100_000)
    (warning,) = epure.write_lesson(plant(), tmp_path / "lesson.html")
    assert f"{(tmp_path / 'lesson.html').stat().st_size / 1e6:.1f} MB" in warning


@pytest.mark.parametrize("name", HISTORICAL)
@pytest.mark.sample(1)
def test_a_pass_has_six_stages_and_no_letter_names_two_points(name, tmp_path):
    replay = replay_of(name, tmp_path)
    for segment in replay["segments"][1:]:
        for is_second in (False, True):
            stages = [stage for stage in segment["stages"] if stage["isSecond"] == is_second]
            marks = [mark for stage in stages for move in stage["moves"] for mark in move["marks"]]
            points = [bare(mark["label"]) for mark in marks if mark["kind"] == "dot"]
            assert len(stages) <= 7
            assert len(set(points)) == len(points)
            assert "f" not in points


@pytest.mark.parametrize(
    ("case", "phrase"),
    [("randens-overflow", "weir"), ("randens-throttled", "αα′"), ("passy", "section")],
)
@pytest.mark.sample(1)
def test_chapters_lead_to_what_is_new(case, phrase, tmp_path):
    replay = replay_of(case, tmp_path)
    assert any(phrase in bare(chapter["title"]) for chapter in replay["chapters"])


@pytest.mark.parametrize("case", ["passy", "randens-overflow", USERS["weir"]])
@pytest.mark.sample(1)
def test_where_a_chapter_says_that_nothing_enters_the_tank_its_inflow_changes_sign(case, tmp_path):
    line = epure.construct(case, dt="hand")
    found = [
        each["segment"] for each in replay_of(line, tmp_path)["chapters"] if "nothing enters" in each["note"]
    ]
    inflow = line.flow - line.turbine_flow
    assert all(inflow[n - 1] * inflow[n] < 0 for n in found)
    assert found or not any(inflow < 0)


@pytest.mark.parametrize(
    ("case", "settings", "phrase"),
    [
        (JOHNSON, {"dt": 20}, "drowned"),
        (plant(throttle={"head": 400, "at_flow": 30}), {"dt": 10}, "strong"),
        ("passy-diosaz", {"method": "angle"}, "angle"),
        ("v-tunnel", {"method": "eye"}, "by eye"),
    ],
)
@pytest.mark.sample(1)
def test_every_kind_of_move_has_its_sentence(case, settings, phrase, tmp_path):
    assert phrase in words_in(replay_of(epure.construct(case, **settings), tmp_path)["segments"])


def test_the_handout_sets_a_task_and_keeps_the_answers_for_the_end(tmp_path):
    assert epure.write_lesson("randens-throttled", tmp_path / "lesson.pdf") == []
    task, recipe, sheet, table, key, _ = texts_of(tmp_path / "lesson.pdf")
    count, end = map(int, re.search(r"draw (\d+) segments, to t = (\d+) s", task).groups())
    assert ("The recipe" in recipe, end) == (True, 20 * count)
    solution = epure.solve("randens-throttled")
    level = re.search(rf"At t = {end} s: .*?Z = ([\d.]+) m", key)[1]
    assert float(level) == pytest.approx(np.interp(end, solution.t, solution.level), abs=0.05)
    assert level not in task + recipe + sheet + table


@pytest.mark.parametrize(
    ("options", "method", "sheet"),
    [
        ((), "M by the angle", "Working sheet"),
        (("--method", "eye", "--sheet", "article"), "M by a simulated eye", "The article’s sheet"),
        (("--method", "second"), "Second approximation Δt", "Working sheet"),
    ],
)
@pytest.mark.sample(1)
def test_a_handout_takes_the_authors_way_on_the_working_sheet(command, tmp_path, options, method, sheet):
    assert command("lesson", "passy", "-o", "class.pdf", *options).exit_code == 0
    prepared = texts_of(tmp_path / "class.pdf")[2]
    assert (method in prepared, sheet in prepared) == (True, True)


@pytest.mark.parametrize("name", [*HISTORICAL, *USERS])
@pytest.mark.sample(6)
def test_a_task_is_short(name):
    result = for_handout(USERS.get(name, name))
    steps = result.fair_copy.of().line.steps[: task_length(result)]
    assert 4 <= len(steps) <= 12
    assert sum(len(step.moves) for step in steps) <= 410 * len(result.levels)


def test_the_key_may_have_a_file_of_its_own(command, tmp_path):
    assert command("lesson", "passy", "-o", "class.pdf", "--key", "key.pdf", "--steps", "4").exit_code == 0
    handout = " ".join(texts_of(tmp_path / "class.pdf"))
    assert ("Segment 4" in handout, "Answer key" in handout) == (True, False)
    assert "Answer key" in texts_of(tmp_path / "key.pdf")[0]


@pytest.mark.slow
def test_each_student_has_a_plant_and_the_teacher_one_key(command, tmp_path):
    def sheets(seed):
        done = command("lesson", "randens-throttled", "-o", "class.pdf", "--variants", "2", "--seed", seed)
        assert done.exit_code == 0
        return [texts_of(tmp_path / f"class-{number}.pdf")[2] for number in (1, 2)]

    first = sheets("1")
    plants = [re.search(r"L = .*? m", sheet)[0] for sheet in first]
    key = " ".join(texts_of(tmp_path / "class-key.pdf"))
    assert len(set(plants)) == 2
    assert all(each in key for each in plants)
    assert sheets("1") == first != sheets("2")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["-o", "a.html", "--variants", "2"], "go with a .pdf"),
        (["-o", "a.pdf", "--key", "a.pdf"], "file of its own"),
    ],
)
def test_keys_and_variants_are_refused_where_they_make_no_sense(command, tmp_path, options, complaint):
    done = command("lesson", "passy", *options)
    assert (done.exit_code, complaint in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("name", ["randens-differential", "passy-diosaz", "v-tunnel"])
@pytest.mark.sample(1)
def test_handouts_fit_on_a4(name, tmp_path):
    result = epure.construct(name, paper="A4")
    assert epure.write_lesson(result, tmp_path / "lesson.pdf", lang="fr", steps=[3]) == []


@pytest.mark.slow
def test_a_riser_that_spills_from_the_start_gets_a_worked_example_for_its_recipe(tmp_path):
    riser = {"area": 10, "crest": 100.0, "coefficient": 20}
    keys = plant(tunnel=tunnel(0), riser=riser, throttle={"head": 2, "at_flow": 30}, run={"duration": 100})
    epure.write_lesson(keys, tmp_path / "class.pdf")
    _, recipe, example, *_ = texts_of(tmp_path / "class.pdf")
    assert ("trial and error" in recipe, "Segment 1" in example) == (True, True)
