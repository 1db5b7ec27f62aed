"""The figures of a note that show the envelope of the pressure lines, along each conduit that is judged."""

from functools import partial

from epure.design.load_cases import LoadCase
from epure.design.operations import Steady
from epure.design.study import Study
from epure.design.verdict import Criterion
from epure.drawing.document import Document
from epure.geometry import Box
from epure.solver.pressure import PressureLine
from epure.solver.threads import on_all_cores
from epure.views.note.graphs import within
from epure.views.note.remarks import retold
from epure.views.note.words import capitalised, level, named, number_of, part_name, sentence
from epure.views.profile import draw_conduit
from epure.wording import Wording, Words

_HEIGHT = 95

Lines = dict[LoadCase, PressureLine]


def crowns(note: Document, say: Wording, study: Study) -> None:
    if not (judged := [each for each in study.verdict if each.tunnel]):
        return
    note.make_room(_HEIGHT + 65)
    note.heading(say("note.crowns"))
    note.paragraph(say("note.crowns_key"))
    moving = [
        case for case in study.cases if not case.fault and not isinstance(case.scenario.operation, Steady)
    ]
    on_all_cores([partial(getattr, case, "elastic") for case in moving])
    if stopped := [case for case in moving if case.elastic.fault]:
        note.paragraph(
            say("note.crowns_stopped", numbers=", ".join(number_of(study, each) for each in stopped))
        )
    for criterion in judged:
        key = criterion.rule.aim.place
        # An envelope that lacks the worst cases would seem milder than the rigid column's.
        elastic = [criterion.case] * criterion.is_elastic if stopped else moving
        opinions = {
            "rigid": {case: case.lines[key] for case in study.cases if key in case.lines},
            "elastic": {case: case.elastic.lines[key] for case in elastic},
        }
        drawn = {name: lines for name, lines in opinions.items() if lines}
        _figure(note, say, study, criterion, drawn, is_whole=not stopped)


def _figure(
    note: Document,
    say: Wording,
    study: Study,
    criterion: Criterion,
    opinions: dict[str, Lines],
    is_whole: bool,
) -> None:
    conduit = next(each for each in study.case.plant.conduits if each.key == criterion.tunnel)
    note.make_room(_HEIGHT + 26)
    note.paragraph(capitalised(study, part_name(say, study.case, conduit.key)), bold=True, after=0.1)
    # In a penstock, an instant that is not listed may give ten metres more than any that is.
    has_highest = is_whole and criterion.well == "tunnel"
    if is_whole:
        note.caption(_greatest(say, study, opinions) if has_highest else say("note.no_highest_line"))
    note.caption(_pressure(say, study, "least", criterion.value, criterion.distance or 0.0, criterion.case))
    if criterion.is_elastic and (stop := criterion.case.elastic.fault):
        note.caption(sentence(study, retold(say, study, stop)))
    # The places at its ends are named above it.
    room = note.room(_HEIGHT)
    box = within(Box(room.left, room.bottom, room.right, room.top - 6))
    envelopes = {name: PressureLine.around([*lines.values()]) for name, lines in opinions.items()}
    opinion = "elastic" if criterion.is_elastic else "rigid"
    judged, sides = (opinion, opinions[opinion][criterion.case]), ["highest"] * has_highest + ["lowest"]
    with note.page.panel(room):
        draw_conduit(note.page, say, box, study.case, conduit, None, envelopes, True, judged, sides)


def _greatest(say: Wording, study: Study, opinions: dict[str, Lines]) -> Words:
    pressures = [
        (float((over := line.highest - line.crown).max()), float(line.distance[over.argmax()]), case)
        for lines in opinions.values()
        for case, line in lines.items()
    ]
    return _pressure(say, study, "greatest", *max(pressures, key=lambda each: each[0]))


def _pressure(
    say: Wording, study: Study, which: str, pressure: float, distance: float, case: LoadCase
) -> Words:
    figures = {"pressure": level(say, study, pressure), "case": named(say, study, case)}
    return say(f"note.{which}_pressure", distance=say.rounded(distance), **figures)
