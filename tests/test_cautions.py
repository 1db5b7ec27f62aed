import copy
import json
import pickle
from string import Formatter

import pytest

import epure
from epure.wording import entries
from tests.plants import plant

DOUBTFUL = plant(
    tunnel={"length": 5000, "area": 12, "loss": {"roughness": 0.05}},
    tank={"sections": [*([40 + 20 * n, 60 + 10 * n] for n in range(4)), [120, 9999]], "top": 105},
    run={"duration": 400, "steps": [[0, 2]]},
)


@pytest.mark.parametrize("entry", entries("cautions"))
def test_both_languages_have_the_same_blanks(entry):
    texts = entries("cautions")[entry]
    english, french = (
        {blank[1:] for blank in Formatter().parse(texts[lang]) if blank[1]} for lang in ("en", "fr")
    )
    assert english == french


def test_a_warning_is_a_text_with_a_kind_and_a_french_form():
    line = epure.construct(DOUBTFUL)
    french = {
        each.kind: each.said_in("fr") for each in copy.deepcopy(pickle.loads(pickle.dumps(line)).warnings)
    }
    assert {"staircase", "too_rough", "missing_value_code", "overtopped"} <= set(french)
    assert "ligne 5, section" in french["missing_value_code"]
    assert "la cheminée déborde" in french["overtopped"] and "105,000 m" in french["overtopped"]
    assert '"0.05 mm"' in french["too_rough"], "what is to be typed keeps its point"
    data = json.loads(json.dumps(line.to_dict()))
    assert (data["warnings"], data["warning_kinds"]) == (line.warnings, [each.kind for each in line.warnings])


def test_braces_in_a_users_words_stay_text(tmp_path):
    (tmp_path / "{0}.csv").write_text("time,flow\n0:00,30\n0:05,0\n")
    (warning,) = epure.solve(epure.build_case(plant(manoeuvre={"flow": "{0}.csv"}), folder=tmp_path)).warnings
    assert "{0}.csv" in warning and "{0}.csv" in warning.said_in("fr")
