"""The figures of a note that show the pressure along each conduit whose crown is judged."""

from epure.design.study import Study
from epure.drawing.document import Document
from epure.geometry import Box
from epure.views.note.graphs import within
from epure.views.note.remarks import retold
from epure.views.note.words import capitalised, named, part_name
from epure.views.profile import draw_conduit
from epure.wording import Wording, markup, verbatim

_HEIGHT = 95


def crowns(note: Document, say: Wording, study: Study) -> None:
    judged = [each for each in study.verdict if each.tunnel]
    if judged:
        note.make_room(_HEIGHT + 40)
        note.heading(say("note.crowns"))
        note.paragraph(say("note.crowns_key"))
    for criterion in judged:
        conduit = next(each for each in study.case.plant.conduits if each.key == criterion.tunnel)
        case = criterion.case
        opinions = {
            "rigid": case.lines,
            "elastic": case.elastic.lines if case in study.elastic_cases else {},
        }
        lines = {name: own[conduit.key] for name, own in opinions.items() if conduit.key in own}
        name = capitalised(study, part_name(say, study.case, conduit.key))
        note.make_room(_HEIGHT + 14)
        caption = markup("{name}. {case}", name=name, case=named(say, study, case))
        if "elastic" in lines and (stop := case.elastic.fault):
            caption += verbatim(". ") + capitalised(study, retold(say, study, stop))
        note.caption(caption)
        # The places at its ends are named above it.
        room = note.room(_HEIGHT)
        box = within(Box(room.left, room.bottom, room.right, room.top - 6))
        with note.page.panel(room):
            draw_conduit(
                note.page, say, box, study.case, conduit, next(iter(lines.values())).start, lines, True
            )
