"""How a note writes a level, a case, and the name of a part."""

import re
from collections.abc import Iterator

from epure.case import Case
from epure.design.extremes import HEIGHTS
from epure.design.load_cases import LoadCase
from epure.design.operations import Steady
from epure.design.study import Study
from epure.wording import Wording, Words, decimals_for, verbatim
from epure.wording.cautions import said

PART_KEY = re.compile(r"\b(tunnel|branch|turbine|penstock)(?:\[(\d+)])?(\.penstock)?")


def decimals(study: Study) -> int:
    """To the centimetre, or more finely for a swing of less than half a metre. A rig's are millimetres."""
    swing = study.widest_swing
    if study.case.units.level.symbol == "mm":
        return 1
    return 2 if swing >= 0.5 or not swing else min(4, decimals_for(swing, 3))


def level(say: Wording, study: Study, value: float) -> Words:
    return verbatim(say.number(value, decimals(study)))


def figure(say: Wording, study: Study, aim: str, value: float) -> Words:
    """A level, a volume, a flow or a ratio, each as finely as it deserves."""
    if aim in HEIGHTS:
        return level(say, study, value)
    return verbatim(say.number(value, 2) if aim == "ratio" else say.rounded(value))


def of_tank(say: Wording, study: Study, tank: str, words: Words) -> Words:
    """After the tank's name, where there are several."""
    return say("note.of_tank", tank=said(say, tank), words=words) if len(study.tanks) > 1 else words


def number_of(study: Study, case: LoadCase) -> str:
    return str(next(n for n, each in enumerate(study.cases, 1) if each is case))


def named(say: Wording, study: Study, case: LoadCase) -> Words:
    operation, flows = case.scenario.operation, case.built.start.turbine_flows
    name = said(say, operation.term)
    if isinstance(operation, Steady):
        name = say("note.steady", flow=" + ".join(map(say.rounded, flows)))
    elif case.scenario.is_unusual:
        name = say("note.from", name=name, flow=say.rounded(operation.moving_flow(flows)))
    if case.instant is not None:
        name = say("note.at", name=name, instant=instants_of(say, case))
    waters = say.listed([*_waters(say, study, case)])
    return say("note.case", number=number_of(study, case), name=name, waters=waters, losses=case.losses)


def instants_of(say: Wording, case: LoadCase) -> str:
    return " / ".join(map(say.number, case.scenario.instants))


def _waters(say: Wording, study: Study, case: LoadCase) -> Iterator[Words]:
    """The reservoirs that have a range, and the brooks that are not as typed."""
    for kind, name, _ in case.conditions.axes:
        if kind == "level" and study.case.study_terms.by_reservoir:
            yield say(
                "note.water_at", name=water_name(say, study, name), level=level(say, study, case.levels[name])
            )
        elif kind == "level":
            yield say("note.reservoir_at", level=level(say, study, case.reservoir))
        elif (
            kind == "brook" and (flow := case.brooks[name]) < 0.999 * study.case.plant.tank_named[name].brook
        ):
            yield say(
                "note.brook_at" if flow else "note.brook_dry", name=said(say, name), flow=say.rounded(flow)
            )


def water_name(say: Wording, study: Study, name: str) -> Words:
    """That of a reservoir."""
    number, water = next(
        (n, each) for n, each in enumerate(study.case.plant.reservoirs, 1) if each.name == name
    )
    if study.case.is_typed_as_network or water.title:
        return said(say, water.title or water.name)
    return say("data.intake", number=number) if name.startswith("branch") else say(f"data.{name}")


def capitalised(study: Study, words: Words) -> Words:
    """Unless they begin with a name that the user gave."""
    case, (first, *rest) = study.case, words
    names = [each.name for each in case.study_terms.own]
    names += [*case.plant.tank_named, *case.plant.levels] if case.is_typed_as_network else []
    if any(re.match(rf"{re.escape(name)}(?!\w)", first.text) for name in names):
        return words
    return (first._replace(text=first.text[:1].upper() + first.text[1:]), *rest)


def sentence(study: Study, words: Words) -> Words:
    return capitalised(study, words) + verbatim(".")


def part_name(say: Wording, case: Case, key: str) -> Words:
    """That of a conduit or a lot of turbines, from its key; or of a tank."""
    if key in case.plant.tank_named:
        return said(say, key) if case.is_typed_as_network else say("data.tank")
    if not (found := PART_KEY.match(key)):
        return said(say, key)
    kind, number = "penstock" if found[3] else found[1], found[2]
    if kind == "branch" and (title := case.plant.reservoirs[int(number) - 1].title):
        return say("data.branch_of", name=said(say, title))
    return say(f"data.{kind}_number", number=number) if number else say(f"data.{kind}")


def groups_ended(names: list[object]) -> Iterator[int]:
    """The rows, from 1, after which the name changes."""
    return (n for n in range(1, len(names)) if names[n] != names[n - 1])
