"""The words and tables of a note."""

from epure import __version__
from epure.case.editing import listed
from epure.design.conditions import full_flow, guesses
from epure.design.load_cases import LoadCase
from epure.design.study import NEEDS, Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.wording import Wording, Words, decimals_for, inked, verbatim

_LONGEST_VALUE, _LONGEST_NAME = 300, 40


def level(say: Wording, study: Study, value: float) -> Words:
    swing = max(case.construction.swing for case in study.cases)
    return verbatim(say.number(value, decimals_for(swing, 4) if swing < 10 or swing > 1000 else 2))


def number_of(study: Study, case: LoadCase) -> str:
    return str(next(n for n, each in enumerate(study.cases, 1) if each is case))


def name_of(say: Wording, case: LoadCase) -> Words:
    return (
        verbatim(case.name[:_LONGEST_NAME])
        if case.trial.is_own
        else say(f"note.{case.name.replace(' ', '_')}")
    )


def named(say: Wording, study: Study, case: LoadCase) -> Words:
    name = name_of(say, case)
    if case.instant is not None:
        name = say("note.at", name=name, instant=case.instant)
    return say(
        "note.case",
        number=number_of(study, case),
        name=name,
        level=say.rounded(case.reservoir, 6),
        losses=case.losses,
    )


def verdict(note: Document, say: Wording, study: Study) -> None:
    note.heading(say("note.title"), pens.HEADING + 3)
    outcome = "unjudged" if study.passed and not study.verdict else "passed" if study.passed else "failed"
    note.heading(inked(say(f"note.{outcome}"), pens.GREEN if outcome == "passed" else pens.RED), pens.HEADING)
    rows = []
    for each in study.verdict:
        values = each.value, each.limit, each.margin
        cells = [
            verbatim(say.number(v, 2)) if each.name == "stability" else level(say, study, v) for v in values
        ]
        result = say("note.yes") if each.passed else inked(say("note.no"), pens.RED)
        name = say(f"note.{each.name}{'_riser' * (each.well == 'riser')}")
        rows.append([name, *cells, result, verbatim(number_of(study, each.case))])
    if rows:
        note.table(
            [say(f"note.{key}") for key in ("criterion", "reached", "allowed", "margin", "met", "governs")],
            rows,
            texts=1,
        )
    for case in (case for case in study.cases if case.construction.status != "ok"):
        stop = say(f"plate.{case.construction.status}", time=say.rounded(case.construction.t[-1]))
        note.paragraph(say("note.stopped", stop=stop, case=named(say, study, case)), bold=True)
    for lacking in study.not_judged:
        note.paragraph(
            say("note.not_judged", name=say(f"note.{lacking}_word"), key=NEEDS[lacking]), after=0.1
        )
    note.heading(say("note.envelope"))
    for aim, case in study.governing.items():
        value = level(say, study, case.extreme(aim))
        note.paragraph(
            say("note.extreme", aim=say(f"note.{aim}"), level=value, case=named(say, study, case)),
            mark="•",
            after=0.1,
        )
    if (found := study.stability) and found.ratio:
        note.paragraph(
            say("note.thoma", area=say.rounded(found.thoma_area), flow=say.rounded(found.flow)), mark="•"
        )
    if study.doubts:
        note.heading(say("note.warnings"))
    for warning in study.doubts:
        note.paragraph(verbatim(warning), mark="•", after=0.1)


def data(note: Document, say: Wording, study: Study) -> None:
    case, brief = study.case, study.case.brief
    note.heading(say("note.data"))
    note.paragraph(say("note.as_typed"), after=0.2)
    tables: dict[str, list[Words]] = {}
    for path, value in listed(case.keys):
        table, _, key = path.partition(".")
        typed = str(value if isinstance(value, str | int | float | list | dict) else type(value).__name__)
        typed = typed[:_LONGEST_VALUE] + "…" * (len(typed) > _LONGEST_VALUE)
        tables.setdefault(table, []).append(verbatim(f"{key}\xa0=\xa0{typed}" if key else typed))
    for table, values in tables.items():
        if table not in ("title", "format", "manoeuvre", "run"):
            note.paragraph(say("note.typed", table=table, values=say.listed(values)), mark="•", after=0.1)
    note.heading(say("note.assumptions"))
    flows = {"flow": say.rounded(full_flow(case), 5), "part": say.rounded(brief.part_flow, 5)}
    assumptions = [
        say("note.manoeuvres", **flows, closing=brief.closing or 0, opening=brief.opening or 0),
        say("note.second"),
        say("note.model"),
        say("note.walls"),
        say("note.limits", freeboard=say.rounded(brief.freeboard), cover=say.rounded(brief.cover)),
        *[say("note.air")] * bool(case.plant.air),
        *[say("note.intakes")] * (len(case.plant.tunnels.branches) > 1),
        *[say("note.stability_basis")] * bool(study.stability),
        *[say("note.defaults", keys=", ".join(f"study.{key}" for key in guesses(case)))]
        * bool(guesses(case)),
        say("note.no_standard", version=__version__),
    ]
    for words in assumptions:
        note.paragraph(words, mark="•", after=0.1)


def cases(note: Document, say: Wording, study: Study) -> None:
    note.make_room(min(150, 30 + 5 * len(study.cases)))
    note.heading(say("note.cases"))
    note.paragraph(say("note.cases_key"))
    aims = list(study.governing)
    rows = [
        [
            verbatim(number_of(study, case)),
            name_of(say, case),
            verbatim(say.rounded(case.reservoir, 6)),
            verbatim(say.number(case.losses)),
            verbatim("" if case.instant is None else say.number(case.instant)),
            *(
                verbatim("* " * (study.governing[aim] is case)) + level(say, study, case.extreme(aim))
                for aim in aims
            ),
        ]
        for case in study.cases
    ]
    heading = ("number", "manoeuvre", "reservoir", "losses", "instant", *(f"{aim}_column" for aim in aims))
    note.table([say(f"note.{key}") for key in heading], rows, texts=2)


def gaps(note: Document, say: Wording, study: Study) -> None:
    note.make_room(55)
    note.heading(say("note.gaps"))
    note.paragraph(say("note.gaps_key"))
    decimals = decimals_for(max(case.construction.swing for case in study.cases), 5)
    rows = [
        [
            say(f"note.{aim}"),
            verbatim(number_of(study, case)),
            *(verbatim(say.number(value, decimals)) for value in (case.extreme(aim), *study.gaps[aim][:2])),
            verbatim(say.number(study.gaps[aim].percent, 3)),
        ]
        for aim, case in study.governing.items()
    ]
    heading = ("quantity", "governs", "constructed", "solved", "gap", "gap_share")
    note.table([say(f"note.{key}") for key in heading], rows, texts=1)
    note.paragraph(say("note.plates"))
