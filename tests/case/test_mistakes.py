import copy
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epure
from tests.plants import plant, plants, tunnel

BRANCH = {"level": 100, **tunnel()}
THROTTLE = {"head": 10, "at_flow": 30}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tank": None}, "tank is missing"),
        ({"tank": {}}, "tank.area is missing"),
        ({"tunnel": {"area": 12, "loss": 0}}, "tunnel.length is missing"),
        ({"tunnel": {"lenght": 1}}, "unknown key 'tunnel.lenght'; did you mean 'length'?"),
        ({"manouvre": {}}, "did you mean 'manoeuvre'?"),
        ({"tank": {"area": 1, "Area": 2}}, "tank.area is given twice"),
        ({"tank": {"area": math.nan}}, "tank.area must be a finite number"),
        ({"tank": {"area": math.inf}}, "tank.area must be a finite number"),
        ({"tank": {"area": 10**400}}, "tank.area must be a finite number"),
        ({"tank": {"area": -3}}, "tank.area must be greater than zero"),
        ({"tank": {"area": True}}, "tank.area must be a number"),
        ({"tank": {"area": "100 m"}}, "tank.area: the unit 'm'"),
        ({"tank": {"area": "1,500 m²"}}, "tank.area: '1,500' is ambiguous"),
        ({"tank": {"area": 1, "diameter": 2}}, "tank.area and tank.diameter are both given"),
        ({"tank": {"sections": [[90, 10], [80, 10]]}}, "tank.sections, row 2: the levels are out of order"),
        ({"tank": {"sections": [[80, 10], [90, 0]]}}, "tank.sections, row 2, area"),
        ({"tank": {"volumes": [[80, 10], [120, 5]]}}, "tank.volumes, row 2: the volumes"),
        ({"tank": {"volumes": "absent.csv"}}, "tank.volumes: cannot read absent.csv"),
        (
            {"tank": {"area": 1, "bottom": 95}},
            "starting level, 94 m, is below the floor of the tank (tank.bottom",
        ),
        ({"tank": {"area": 1, "top": 93}}, "starting level, 94 m, is above tank.top"),
        ({"weir": {"crest": 90, "coefficient": 9}}, "starting level, 94 m, is above weir.crest"),
        ({"riser": {"area": 5}}, "riser needs a [throttle]"),
        ({"riser": {"area": 5, "crest": 110}, "throttle": THROTTLE}, "riser.coefficient is missing"),
        ({"throttle": {"inflow": THROTTLE}}, "throttle.outflow is missing"),
        ({"manoeuvre": {"flow": [[9, 1], [3, 0]]}}, "manoeuvre.flow, row 2: the times are out of order"),
        ({"manoeuvre": {"flow": [0, 30]}}, "manoeuvre.flow, row 1: expected [time, flow]"),
        ({"run": {"steps": [[0, 0]]}}, "run.steps, row 1"),
        ({"run": {"steps": [[5, 1]]}}, "run.steps must start at time 0"),
        ({"tunnel": tunnel(-1)}, "tunnel.loss.head cannot be negative"),
        ({"tunnel": tunnel() | {"loss": {"lining": "concret"}}}, "did you mean 'concrete'?"),
        ({"branch": [BRANCH, BRANCH]}, "reservoir and branch are both given"),
        ({"branch": [BRANCH], "reservoir": None}, "exactly two [[branch]]"),
        ({"throttle": {"head": 1, "at_flow": 9, "loss_coefficient": 2}}, "loss_coefficient goes with area"),
        ({"tunnel": {"length_km": 5}}, "unknown key 'tunnel.length_km'; expected one of"),
        ({"tunnel": tunnel() | {"loss": {"lining": "shotcrete"}}}, "expected one of"),
        ({"tunnel": tunnel() | {"loss": {"strickler": 0.013}}}, "write manning = 0.013"),
        ({"tunnel": tunnel() | {"loss": {"manning": 75}}}, "write strickler = 75"),
        ({"format": 2, "later": 1}, "format = 2: this épure reads format 1; upgrade"),
    ],
)
def test_a_mistake_is_refused_by_name(changes, message):
    with pytest.raises(epure.InputError, match=re.escape(message)):
        epure.build_case(plant(**changes))


def _places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node[:3]):
        yield node, key
        if isinstance(value, dict | list):
            yield from _places(value)


ODD_VALUES = st.one_of(
    st.sampled_from(
        [0, -1, 1e-300, 1e-9, 1e9, 1e300, math.nan, True, "", "1 furlong", "9**9**9", [], {}, [[]]]
    ),
    st.text(max_size=8),
    st.floats(1e-3, 1e3),
)


@settings(max_examples=150)
@given(plants(), ODD_VALUES, st.randoms(use_true_random=True))
@pytest.mark.slow
def test_any_spoilt_case_is_refused_or_gives_finite_figures(keys, value, rng):
    keys = copy.deepcopy(keys)
    node, key = rng.choice(list(_places(keys)))
    node[key] = value
    try:
        case = epure.build_case(keys)
        period = case.site.natural_period(min(case.site.tank.wells[-1].areas))
        result = epure.construct(keys | {"run": {"duration": period}}, dt=period / 30)
    except epure.InputError as error:
        assert "nan" not in str(error) or value != value or "nan" in str(value)
    else:
        assert np.isfinite(result.level).all() and np.isfinite(result.flow).all()


def test_a_study_of_too_many_cases_is_refused_and_a_run_is_not():
    keys = plant(study={"case": [{"flow": [[0, 30], [n, 0]]} for n in range(201)]})
    with pytest.raises(epure.InputError, match="201 cases, more than the limit of 200"):
        epure.study(keys)
    assert epure.solve(keys).status == "ok"
