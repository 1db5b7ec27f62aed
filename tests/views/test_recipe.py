"""A student who has only the printed pages follows the recipe, and must arrive at the answer key."""

import copy
import random
from pathlib import Path

import pytest

import epure
from tests.plants import COMBINATIONS, JOHNSON, LAYOUTS, TANKS, USERS, fitted_plant, plant, random_plant
from tests.student.fault import Fault
from tests.student.handout import Handout
from tests.student.task import check_task
from tests.student.work import TOLERANCE, Student

CASES = Path(__file__).parents[1] / "cases"
PARTS = CASES / "parts"
STRONG = plant(throttle={"head": 400, "at_flow": 30})
POWER_THROTTLED = fitted_plant(random.Random(1), "single", "throttled", ("power",))
GATE = fitted_plant(random.Random(1), "single", "plain", ("gate",))

# A plant, the options, and words that the recipe has only if the task reaches what the plant is here for.
HANDOUTS = {
    "plain": (plant(), {"method": "first", "paper": "A4"}, "The vertical of A meets the parabola"),
    "chambers": ("passy", {}, "turning by the same angle"),
    "by eye": ("passy", {"method": "eye", "sheet": "article"}, "go on by eye"),
    "weak throttle": (
        "randens-throttled",
        {"method": "second", "sheet": "working"},
        "lay R2 off the opposite way",
    ),
    "strong throttle": (STRONG, {}, "direction S1"),
    "weir": (CASES / "student-weir.toml", {}, "meets curve (5)"),
    "weir, article": ("randens-overflow", {"sheet": "article"}, "meets curve (5)"),
    "differential": ("randens-differential", {"sheet": "article"}, "Do the same from A″"),
    "riser that spills": (JOHNSON, {}, "meets curve (5′)"),
    "riser and air": (CASES / "riser-and-air.toml", {}, "direction S″"),
    "air": (PARTS / "air-cushion.toml", {"paper": "A4"}, "meets curve (4)"),
    "sloping walls": (PARTS / "sloping.toml", {}, "meets curve (5)"),
    "tailrace": (PARTS / "tailrace.toml", {}, "meets curve (1)"),
    "gate": (GATE, {}, "meets the row’s curve αα′"),
    "gate and throttle": (PARTS / "gate.toml", {}, "The tracing"),
    "power": (PARTS / "power-stable.toml", {}, "meets the row’s curve αα′"),
    "power and throttle": (POWER_THROTTLED, {}, "The tracing"),
    "trough": (plant(manoeuvre={"flow": [[0, 15], [0, 30]]}), {"dt": 20}, "turning by the same angle"),
    "V": ("v-tunnel", {"paper": "A4"}, "meets line (2″)"),
    "Y": ("passy-diosaz", {}, "direction d′ + d″"),
}


def printed(folder, case, **options):
    """With no options, the handout chooses its own method and steps."""
    source = epure.construct(case, **{"method": "angle", "eye_error": 0} | options) if options else case
    epure.write_lesson(source, folder / "handout.pdf")
    return Handout(folder / "handout.pdf")


def assert_can_be_followed(handout):
    worst = Student(handout).follow()
    print(f"worst miss: {worst.mm:.3f} mm")
    assert worst.mm <= TOLERANCE, worst
    check_task(handout)


@pytest.mark.parametrize("kind", HANDOUTS)
@pytest.mark.sample(5)
def test_the_recipe_leads_to_the_key(kind, tmp_path):
    case, options, words = HANDOUTS[kind]
    handout = printed(tmp_path, case, **options)
    assert any(words in sentence for paragraph in handout.recipe for sentence in paragraph.sentences)
    assert_can_be_followed(handout)


def test_so_does_the_commands_own_handout(command):
    assert command("lesson", USERS["throttle"], "-o", "handout.pdf").exit_code == 0
    assert_can_be_followed(Handout("handout.pdf"))


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    handout = printed(tmp_path_factory.mktemp("sound"), plant())
    Student(handout).follow()
    return handout


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("From A, lay ΔQ off to b.", [], "no point is called b"),
        ("ΔV runs from c to d.", ["ΔV runs from c to f."], "no point is called f"),
        ("ΔV runs from c to d.", ["Measure ΔV."], "cannot understand"),
        ("ΔV runs from c to d.", ["ΔV runs from c to d.", "c is A itself."], "c already means"),
        ("ΔV runs from c to d.", ["ΔV runs from c to d.", "f is A itself."], "nothing uses f"),
        ("From A, lay ΔQ off to b.", ["From A, lay ΔQ off 2 times over to b."], "mm apart"),
        ("From A, lay ΔQ off to b.", ["From A, lay ΔQ off 9999 times over to b."], "off the paper"),
        ("Ha runs from a to M.", ["Ha runs from M to a."], "do not meet|mm apart"),
    ],
)
def test_a_spoilt_recipe_stops_the_student(sound, old, new, complaint):
    spoilt = copy.copy(sound)
    spoilt.recipe = copy.deepcopy(sound.recipe)
    (sentences,) = (each.sentences for each in spoilt.recipe if old in each.sentences)
    sentences[sentences.index(old) : sentences.index(old) + 1] = new
    with pytest.raises(Fault, match=complaint):
        Student(spoilt).follow()


def test_a_line_without_its_label_stops_the_student(sound):
    spoilt = copy.copy(sound)
    spoilt.sheet = copy.copy(sound.sheet)
    spoilt.sheet.texts = [text for text in sound.sheet.texts if not text.words.startswith("(3)")]
    with pytest.raises(Fault, match="no line is labelled"):
        Student(spoilt).follow()


def test_a_key_without_its_answers_is_noticed(sound):
    spoilt = copy.copy(sound)
    spoilt.answers = ""
    with pytest.raises(Fault, match="the key does not give"):
        check_task(spoilt)


def random_handout(seed):
    """A plant and options. Any 27 seeds in a row go through every tank with every tunnel."""
    rng = random.Random(seed)
    tank, layout = TANKS[seed % len(TANKS)], LAYOUTS[seed // len(TANKS) % len(LAYOUTS)]
    fittings = rng.choice(COMBINATIONS) if seed % 2 else None
    case = fitted_plant(rng, layout, tank, fittings) if fittings else random_plant(rng, layout, tank)
    options = {
        "method": rng.choice(["first", "second", "angle", "angle", "eye"]),
        "sheet": rng.choice(["working", "working", "article"]),
        "paper": rng.choice(["A3", "A3", "A4"]),
    }
    return case, options if seed < 54 else {}


@pytest.mark.parametrize("seed", range(27, 63))
@pytest.mark.sample(0, 12)
def test_the_recipe_of_a_random_plant_leads_to_the_key(seed, tmp_path):
    case, options = random_handout(seed)
    assert_can_be_followed(printed(tmp_path, case, **options))
