"""A note's table of load cases, for one tank."""

from epure.design.envelope import TankStudy
from epure.design.extremes import LEVELS
from epure.design.load_cases import LoadCase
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
    said,
    sentence,
    water_name,
)
from epure.wording import Wording, Words, decimals_for, verbatim
from epure.wording.cautions import Caution

_VOLUMES = ("spilled_volume", "air_volume")
# As a share of the swing: a case that goes no further than another by so much nearly repeats it.
_ALIKE = 0.005


def cases(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    aims = [aim for aim in tank.listed_aims if aim in (*LEVELS, *_VOLUMES)]
    listed = _distinct(study, tank, aims)
    aims = [aim for aim in aims if not all(tank.repeats_a_level(case, aim) for case in listed)]
    note.make_room(min(150, 30 + 5 * len(listed)))
    note.heading(of_tank(say, study, tank.tank.name, say("note.cases")))
    key = [say("note.cases_key")]
    key += [say("note.cases_left_out")] if len(listed) < len(study.cases) else []
    key += (
        [say("note.heads_left_out")]
        if any(tank.repeats_a_level(c, aim) for c in listed for aim in aims)
        else []
    )
    note.paragraph(tuple(run for words in key for run in (*words, *verbatim(" "))))
    reservoirs = [axis.name for axis in study.cases[0].conditions.axes if axis.kind == "level"]
    ruled = list(groups_ended([case.name for case in listed]))
    rows = [
        [
            verbatim(number_of(study, case) + (" ‡" if case.fault else "")),
            said(say, case.scenario.operation.term) if n in (0, *ruled) else (),
            *(level(say, study, case.levels[name]) for name in reservoirs),
            *([verbatim(say.rounded(sum(case.brooks.values())))] if case.brooks else []),
            verbatim(say.number(case.losses)),
            verbatim(say.rounded(case.start_flow)),
            verbatim(instants_of(say, case)),
            *(_extreme(say, study, tank, case, aim) for aim in aims),
        ]
        for n, case in enumerate(listed)
    ]
    waters = [say("note.reservoir")]
    if study.case.study_terms.by_reservoir:
        waters = [say("note.water_column", name=water_name(say, study, name)) for name in reservoirs]
    waters += [say("note.brook_column")] if study.cases[0].brooks else []
    last = ["losses", "start", "instant", *(f"{aim}_column" for aim in aims)]
    heading = [say("note.number"), say("note.manoeuvre"), *waters, *(say(f"note.{key}") for key in last)]
    note.table(heading, rows, texts=2, ruled=ruled)
    _unfinished(note, say, study)


def _extreme(say: Wording, study: Study, tank: TankStudy, case: LoadCase, aim: str) -> Words:
    governs = tank.governing[aim] is case or any(
        each.case is case and each.rule.aim == tank.aim(aim) for each in study.criteria
    )
    places = decimals_for(tank.envelope[aim], 4) if aim in _VOLUMES else decimals(study)
    figure = "=" if tank.repeats_a_level(case, aim) else say.number(tank.extreme(case, aim), places)
    return verbatim(f"* {figure}" if governs else figure)


def _distinct(study: Study, tank: TankStudy, aims: list[str]) -> list[LoadCase]:
    """Less those that nearly repeat another for this tank. Any case that the note speaks of is kept."""
    criteria = [c for each in study.criteria for c in (each, each.beside) if c and c.tank == tank.tank.name]
    places = [each.values.get("place") for each in (*study.doubts, *study.faults)]
    kept = {*tank.governing.values(), *(each.case for each in criteria)}
    kept |= {case for case in study.cases if case.fault or {case.label, case.in_si_units.label} & {*places}}

    def repeats(case: LoadCase, other: LoadCase) -> bool:
        """At another instant or flow, it need only be no worse."""
        further = [
            aim.sense * (case.extreme(aim) - other.extreme(aim)) / case.swings[aim]
            for aim in map(tank.aim, aims)
        ]
        gaps = further if case.scenario.state == other.scenario.state else map(abs, further)
        return case.name == other.name and max(gaps) < _ALIKE

    for case in study.cases:
        if not any(repeats(case, other) for other in kept):
            kept.add(case)
    return [case for case in study.cases if case in kept]


def _unfinished(note: Document, say: Wording, study: Study) -> None:
    """Why cases are marked: the first of each kind."""
    firsts = {case.fault.kind: (case, case.fault) for case in reversed(study.cases) if case.fault}
    reasons = [
        retold(say, study, Caution("at", place=case.label, caution=fault)) for case, fault in firsts.values()
    ]
    if reasons:
        note.paragraph(say("note.unfinished", reasons=sentence(study, say.listed(reasons))), pens.NORMAL)
