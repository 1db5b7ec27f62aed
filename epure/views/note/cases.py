"""A note's table of load cases, for one tank."""

from collections.abc import Callable

from epure.design.envelope import TankStudy
from epure.design.extremes import LEVELS
from epure.design.load_cases import LoadCase, governing
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.views.note.remarks import retold
from epure.views.note.words import (
    decimals,
    groups_ended,
    instants_of,
    level,
    number_of,
    of_tank,
    sentence,
    water_name,
)
from epure.wording import Wording, Words, decimals_for, verbatim
from epure.wording.cautions import Caution, said

_VOLUMES = ("spilled_volume", "air_volume")
# As a share of the swing: a case that goes no further than another by so much nearly repeats it.
_ALIKE = 0.005


def cases(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    aims = [aim for aim in tank.listed_aims if aim in (*LEVELS, *_VOLUMES)]
    groups = _together(tank, aims, listed := _distinct(study, tank, aims))
    aims = [aim for aim in aims if not all(tank.repeats_a_level(case, aim) for case in listed)]
    note.make_room(min(150, 30 + 5 * len(groups)))
    note.heading(of_tank(say, study, tank.tank.name, say("note.cases")))
    remarks = {
        "cases_key": True,
        "cases_of_all": len(study.tanks) > 1,
        "cases_together": len(groups) < len(listed),
        "cases_left_out": len(listed) < len(study.cases),
        "heads_left_out": any(tank.repeats_a_level(case, aim) for case in listed for aim in aims),
    }
    note.paragraph(
        tuple(
            run for entry, holds in remarks.items() if holds for run in say(f"note.{entry}") + verbatim(" ")
        )
    )
    reservoirs = [axis.name for axis in study.cases[0].conditions.axes if axis.kind == "level"]
    ruled = list(groups_ended([group[0].name for group in groups]))

    def row(group: list[LoadCase], is_named: bool) -> list[Words]:
        def of_each(text: Callable[[LoadCase], str]) -> Words:
            return say.listed([*map(verbatim, dict.fromkeys(map(text, group)))])

        first = group[0]
        return [
            of_each(lambda case: number_of(study, case) + (" ‡" if case.fault else "")),
            said(say, first.scenario.operation.term) if is_named else (),
            *(level(say, study, first.levels[name]) for name in reservoirs),
            *([verbatim(say.rounded(sum(first.brooks.values())))] if first.brooks else []),
            verbatim(say.number(first.losses)),
            of_each(lambda case: say.rounded(case.start_flow)),
            of_each(lambda case: instants_of(say, case)),
            *(_extreme(say, study, tank, group, aim) for aim in aims),
        ]

    waters = [say("note.reservoir")]
    if study.case.study_terms.by_reservoir:
        waters = [say("note.water_column", name=water_name(say, study, name)) for name in reservoirs]
    waters += [say("note.brook_column")] if study.cases[0].brooks else []
    last = ["losses", "start", "instant", *(f"{aim}_column" for aim in aims)]
    heading = [say("note.number"), say("note.manoeuvre"), *waters, *(say(f"note.{key}") for key in last)]
    note.table(
        heading, [row(group, n in (0, *ruled)) for n, group in enumerate(groups)], texts=2, ruled=ruled
    )
    _unfinished(note, say, study)


def _extreme(say: Wording, study: Study, tank: TankStudy, group: list[LoadCase], aim: str) -> Words:
    starred = [tank.governing[aim], *(each.case for each in study.criteria if each.rule.aim == tank.aim(aim))]
    case = governing(group, tank.aim(aim))
    places = decimals_for(tank.envelope[aim], 4) if aim in _VOLUMES else decimals(study)
    figure = "=" if tank.repeats_a_level(case, aim) else say.number(tank.extreme(case, aim), places)
    return verbatim(f"* {figure}" if {*starred} & {*group} else figure)


def _distinct(study: Study, tank: TankStudy, aims: list[str]) -> list[LoadCase]:
    """Less those that add nothing to another for this tank. Any case that the note speaks of is kept."""
    criteria = [c for each in study.criteria for c in (each, each.beside) if c and c.tank == tank.tank.name]
    places = {each.values.get("place") for each in (*study.doubts, *study.faults)}
    kept = {*tank.governing.values(), *(each.case for each in criteria)}
    kept |= {case for case in study.cases if case.fault or {case.label, case.in_si_units.label} & places}

    def repeats(case: LoadCase, other: LoadCase) -> bool:
        """At another instant or flow, it need only be no worse."""
        further = _further(tank, aims, case, other)
        gaps = further if case.scenario.state == other.scenario.state else map(abs, further)
        return case.name == other.name and max(gaps) < _ALIKE

    for case in study.cases:
        if not any(repeats(case, other) for other in kept):
            kept.add(case)
    return [case for case in study.cases if case in kept]


def _together(tank: TankStudy, aims: list[str], listed: list[LoadCase]) -> list[list[LoadCase]]:
    """Cases in twos, where they nearly agree: elastic water often has its worst instant a second later."""
    groups: list[list[LoadCase]] = []
    for case in listed:
        alone = (each for each in groups if len(each) == 1 and each[0].scenario[:2] == case.scenario[:2])
        alike = (each for each in alone if max(map(abs, _further(tank, aims, case, each[0]))) < _ALIKE)
        if group := next(alike, None):
            group.append(case)
        else:
            groups.append([case])
    return groups


def _further(tank: TankStudy, aims: list[str], case: LoadCase, other: LoadCase) -> list[float]:
    """For each extreme, as a share of the swing."""
    return [
        aim.sense * (case.extreme(aim) - other.extreme(aim)) / case.swings[aim] for aim in map(tank.aim, aims)
    ]


def _unfinished(note: Document, say: Wording, study: Study) -> None:
    """Why cases are marked: the first of each kind."""
    firsts = {case.fault.kind: (case, case.fault) for case in reversed(study.cases) if case.fault}
    reasons = [
        retold(say, study, Caution("at", place=case.label, caution=fault)) for case, fault in firsts.values()
    ]
    if reasons:
        note.paragraph(say("note.unfinished", reasons=sentence(study, say.listed(reasons))), pens.NORMAL)
