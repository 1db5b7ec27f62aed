"""Every name in the manual's tables is there: commands, options, functions, attributes and JSON keys."""

import inspect
import json
import pickle
import re
from pathlib import Path

import click
import msgspec
import numpy as np
import pandas as pd
import pytest

import epure
from epure.cli import main
from tests.plants import plant, tunnel

ROOT = Path(__file__).parents[1]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")))
UPGRADES = (ROOT / "docs" / "changelog.md").read_text(encoding="utf-8")
# A plant with something to say under every key.
PLANT = plant(
    tunnel=tunnel() | {"loss": {"lining": "concrete"}, "profile": [[0, 60], [5000, 50]]},
    tank={"area": 100, "bottom": 55, "top": 135},
    throttle={"head": 6, "at_flow": 30},
    turbine={"tailwater": -100},
    manoeuvre={"flow": [[0, 30], [20, 0]]},
    study={"losses": 1, "closing": 20, "skip": ["acceptance then rejection", "rejection then acceptance"]},
)


def rows(*headings):
    """The cells of the table whose first columns are so headed."""
    heading = " | ".join(headings)
    found = re.findall(rf"^\| {re.escape(heading)} \|.*\n\| ---.*\n((?:\|.*\n)+)", MANUAL, re.M)
    assert found, heading
    return [re.split(r"(?<!\\)\|", line)[1:-1] for table in found for line in table.splitlines()]


def names(text):
    return set(re.findall(r"`([a-z_]+)(?:\(.*?\))?`", text))


def keys_within(data):
    if isinstance(data, dict):
        return {*data}.union(*map(keys_within, data.values()))
    return set().union(*map(keys_within, data[:3])) if isinstance(data, list) else set()


@pytest.fixture(scope="module")
def results():
    line = epure.construct(PLANT, dt=5)
    t = np.arange(0, 800, 10.0)
    return {
        "Motion": epure.solve(PLANT),
        "Construction": line,
        "Check": epure.check(line, elastic=True),
        "RecordCheck": epure.check_record(line, np.c_[t, np.interp(t, line.t, line.level)]),
        "Study": epure.study(PLANT),
        "Sizing": epure.size(PLANT | {"tunnel": tunnel()}, "tank.top=105..135"),
        "Comparison": epure.compare(PLANT, vary="tank.area=100,120"),
        "Plate": epure.draw(line),
    }


def test_the_commands_and_their_options():
    commands = {name: main.get_command(None, name) for name in main.list_commands(None)}
    options = {
        spelling
        for each in (main, *commands.values())
        for option in each.params
        if isinstance(option, click.Option)
        for spelling in (*option.opts, *option.secondary_opts)
    }
    today = MANUAL.replace(UPGRADES, "")
    assert set(re.findall(r"(?:`|\$ )epure ([a-z]+)", today)) == set(commands)
    assert set(re.findall(r"[` \[](--[a-z][a-z-]+)", today)) - options == set()


def test_the_functions_and_their_arguments():
    documented = set()
    for calls, *_ in rows("function"):
        documented |= names(calls)
        for name, arguments in re.findall(r"`(\w+)\((.*?)\)`", calls):
            assert set(re.findall(r"(\w+)=", arguments)) <= set(
                inspect.signature(getattr(epure, name)).parameters
            )
    assert documented == {name for name in epure.__all__ if name.islower()}
    assert issubclass(epure.InputError, ValueError)


def test_the_classes_and_their_attributes(results):
    for name, attributes in rows("class"):
        result = results[name := name.strip(" `")]
        assert isinstance(result, getattr(epure, name))
        within = [result, *getattr(result, "tanks", {}).values(), *getattr(result, "cases", ())]
        missing = {each for each in names(attributes) if not any(hasattr(own, each) for own in within)}
        assert missing <= ({"record", "readings"} if name == "RecordCheck" else set()), name
        if name != "Plate":
            assert type(pickle.loads(pickle.dumps(result))) is type(result)
            assert "<table" in result._repr_html_() and not pd.DataFrame(result.table()).empty


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("`epure run`", "Construction"),
        ("`epure check`", "Check"),
        ("`epure study`", "Study"),
        ("`epure size`", "Sizing"),
    ],
)
def test_the_keys_of_the_json(results, heading, name):
    data = json.loads(json.dumps(results[name].to_dict()))
    data |= {"record": results["RecordCheck"].to_dict()} if name == "Check" else {}
    assert {key for keys, _ in rows(heading) for key in names(keys)} <= set(data)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("Construction", "max max_at min min_at kind t thoma_area ratio flow linings smoothest roughest"),
        ("Construction", "name air_volume riser_level branch_flows head turbine_flow"),
        ("Check", "line metres percent mm at seconds until vapour dt grid_error turbines crowns distance"),
        (
            "RecordCheck",
            "quantity time_shift datum_shift fitted readings rms rms_percent constructed measured",
        ),
        ("Study", "reservoir losses start_flow instant worst_for head_max head_min max_case well aim limit"),
        ("Study", "margin case tunnel distance elastic elastic_margin is_elastic rigid rigid_margin"),
        ("Study", "levels brooks instants start_settings"),
        ("Sizing", "low high low_is_limit high_is_limit"),
    ],
)
def test_the_keys_within_those(results, name, keys):
    assert set(keys.split()) <= keys_within(json.loads(json.dumps(results[name].to_dict())))


def test_the_keys_of_a_trace(results):
    trace = results["Construction"].trace()
    assert set(trace) >= {"scales", "prepared", "moves", "vertices", "tanks"}
    assert keys_within(trace) >= {"value", "position", "per_cm", "id", "verb", "purpose", "stage", "inputs"}


@pytest.mark.parametrize(
    ("row", "work_out"),
    [
        ("`pellis` with two values", lambda: epure.pellis(flow="5 l/s", loss=8)),
        ("`pellis --curve`", lambda: epure.loss_curve(425)),
        ("`pellis --profile`", lambda: epure.piezometric_line([[0, 52], [9, 51], [30, 4]], diameter=10)),
        ("`strickler`", lambda: epure.strickler(length=14843, area=31.4, flow=60, k=83.9)),
        (
            "`penstock`",
            lambda: epure.penstock(head=560, flow=1.4, length=2000, steel_price=450, power_price=200),
        ),
    ],
)
def test_the_keys_of_the_conduits(row, work_out):
    (text,) = (keys for command, keys in rows("command", "keys") if command.strip() == row)
    assert names(text) <= keys_within(json.loads(msgspec.json.encode(work_out())))
