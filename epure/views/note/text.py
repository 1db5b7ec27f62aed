"""The words and tables of a note."""

from collections.abc import Iterator

from epure import __version__
from epure.case.editing import listed
from epure.design.envelope import TankStudy
from epure.design.extremes import HEIGHTS, LEVELS
from epure.design.families import Steady
from epure.design.load_cases import LoadCase
from epure.design.shares import pump_flow, turbine_flow
from epure.design.study import Study
from epure.design.verdict import Criterion, weakest_of
from epure.drawing import pens
from epure.drawing.document import Document
from epure.views.case_words import wave_speeds
from epure.wording import Wording, Words, decimals_for, inked, verbatim
from epure.wording.cautions import Caution

_LONGEST_VALUE, _LONGEST_NAME = 300, 40


def level(say: Wording, study: Study, value: float) -> Words:
    swing = _widest_swing(study)
    return verbatim(say.number(value, decimals_for(swing, 4) if swing < 10 or swing > 1000 else 2))


def _widest_swing(study: Study) -> float:
    return max(tank.swing for case in study.cases for tank in case.construction.tanks.values())


def of_tank(say: Wording, study: Study, tank: str, words: Words) -> Words:
    """After the tank's name, where there are several."""
    return say("note.of_tank", tank=said(say, tank), words=words) if len(study.tanks) > 1 else words


def _criterion(say: Wording, study: Study, criterion: Criterion) -> Words:
    rule = criterion.rule
    is_of_all = rule.key == "stability" and len(study.tanks) > 1
    words = say(
        "note.stability_of_all" if is_of_all else f"note.{rule.key}",
        distance=say.rounded(criterion.distance or 0),
    )
    words = say("note.by_elastic", criterion=words) if criterion.is_elastic else words
    return say("note.of_tank", tank=said(say, rule.aim.place), words=words) if rule.is_named else words


def figure(say: Wording, study: Study, aim: str, value: float) -> Words:
    """A level, a volume, a flow or a ratio, each as finely as it deserves."""
    if aim in HEIGHTS:
        return level(say, study, value)
    return verbatim(say.number(value, 2) if aim == "ratio" else say.rounded(value))


def number_of(study: Study, case: LoadCase) -> str:
    return str(next(n for n, each in enumerate(study.cases, 1) if each is case))


def said(say: Wording, text: str) -> Words:
    """Ours in the note's language, and the user's as typed."""
    return verbatim(text.said_in(say.lang) if isinstance(text, Caution) else text[:_LONGEST_NAME])


def named(say: Wording, study: Study, case: LoadCase) -> Words:
    name, flow = said(say, case.history.family.term), say.rounded(abs(case.start_flow))
    if isinstance(case.history.family, Steady):
        name = say("note.steady", flow=" + ".join(map(say.rounded, case.built.start.turbine_flows)))
    elif case.history.is_unusual:
        name = say("note.from", name=name, flow=flow)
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
    outcome = "passed" if study.passed else "failed" if study.verdict or study.faults else "unjudged"
    note.heading(inked(say(f"note.{outcome}"), pens.GREEN if study.passed else pens.RED), pens.HEADING)
    rows = [
        [
            _criterion(say, study, each),
            *(figure(say, study, each.aim, value) for value in (each.value, each.limit, each.margin)),
            say("note.yes") if each.passed else inked(say("note.no"), pens.RED),
            verbatim(number_of(study, each.case)),
        ]
        for each in study.verdict
    ]
    if rows:
        note.table(
            [say(f"note.{key}") for key in ("criterion", "reached", "allowed", "margin", "met", "governs")],
            rows,
            texts=1,
        )
    for each in (each for each in study.verdict if each.allowance):
        figures = {
            key: figure(say, study, each.aim, getattr(each, key))
            for key in ("elastic", "allowance", "elastic_margin")
        }
        note.paragraph(say("note.allowance", criterion=_criterion(say, study, each), **figures), after=0.1)
    for fault in study.faults:
        note.paragraph(say("note.fault", fault=said(say, fault)), bold=True)
    for rule in study.unjudged:
        note.paragraph(say("note.not_judged", name=said(say, rule.term), key=rule.needs), after=0.1)
    if study.skipped:
        note.paragraph(say("note.skipped", names=say.listed([said(say, name) for name in study.skipped])))
    note.heading(say("note.envelope"))
    for name, tank in study.tanks.items():
        for aim in tank.listed_aims:
            entry = (
                "extreme" if aim in LEVELS else "extreme_flow" if aim == "spill_flow" else "extreme_volume"
            )
            value, case = figure(say, study, aim, tank.envelope[aim]), named(say, study, tank.governing[aim])
            words = say(f"note.{entry}", aim=say(f"note.{aim}"), value=value, case=case)
            note.paragraph(of_tank(say, study, name, words), mark="•", after=0.1)
    if len(study.tanks) > 1 and (weakest := weakest_of(study.cases)):
        note.paragraph(say("note.least_stable", case=named(say, study, weakest)), mark="•")
    elif (found := study.stability) and found.ratio:
        note.paragraph(
            say("note.thoma", area=say.rounded(found.thoma_area), flow=say.rounded(found.flow)), mark="•"
        )
    if study.doubts:
        note.heading(say("note.warnings"))
    for warning in study.doubts:
        note.paragraph(said(say, warning), mark="•", after=0.1)


def data(note: Document, say: Wording, study: Study) -> None:
    note.heading(say("note.data"))
    note.paragraph(say("note.as_typed"), after=0.2)
    tables: dict[str, list[Words]] = {}
    for path, value in listed(study.case.keys):
        table, _, key = path.partition(".")
        typed = str(value if isinstance(value, str | int | float | list | dict) else type(value).__name__)
        if len(typed) > _LONGEST_VALUE:
            typed = f"{typed[:_LONGEST_VALUE]}…"
        tables.setdefault(table, []).append(verbatim(f"{key}\xa0=\xa0{typed}" if key else typed))
    for table, values in tables.items():
        if table not in ("title", "format", "run"):
            note.paragraph(say("note.typed", table=table, values=say.listed(values)), mark="•", after=0.1)
    note.heading(say("note.assumptions"))
    for words in _assumptions(say, study):
        note.paragraph(words, mark="•", after=0.1)


def _assumptions(say: Wording, study: Study) -> Iterator[Words]:
    case, terms, q = study.case, study.case.study_terms, study.case.units.flow.factor
    times = {"closing": terms.closing or 0, "opening": terms.opening or 0}
    yield say("note.promise")
    if flow := turbine_flow(study.typed):
        yield say(
            "note.manoeuvres", flow=say.rounded(flow * q, 5), part=say.rounded(terms.part_flow, 5), **times
        )
    if flow := pump_flow(study.typed):
        yield say("note.pumps", flow=say.rounded(flow * q, 5), **times)
    if any(each.instant is not None for each in study.cases):
        yield say("note.second")
    yield say("note.model")
    yield say("note.elastic_basis", speeds=wave_speeds(say, case, case.plant.conduits))
    if any(tunnel.profile for tunnel in case.plant.tunnels):
        yield say("note.crown_basis")
    yield say("note.walls")
    yield say(
        "note.limits", freeboard=say.rounded(terms.margins.freeboard), cover=say.rounded(terms.margins.cover)
    )
    if (combined := terms.combined) != terms.margins:
        yield say(
            "note.combined", freeboard=say.rounded(combined.freeboard), cover=say.rounded(combined.cover)
        )
    for tank in case.plant.tanks:
        if tank.air:
            yield of_tank(
                say, study, tank.name, say("note.regulated_air" if tank.air.regulated else "note.air")
            )
    if len(case.plant.turbines) > 1:
        yield say("note.several_turbines")
    if len(case.site.branches) > 1:
        yield say("note.intakes")
    if study.stability:
        yield say("note.stability_basis")
    for guess in study.guesses:
        yield say("note.guess", guess=said(say, guess))
    yield say("note.no_standard", version=__version__)


def cases(note: Document, say: Wording, study: Study, tank: TankStudy) -> None:
    note.make_room(min(150, 30 + 5 * len(study.cases)))
    note.heading(of_tank(say, study, tank.tank.name, say("note.cases")))
    note.paragraph(say("note.cases_key"))
    aims = [aim for aim in tank.listed_aims if aim in (*LEVELS, "spilled_volume")]
    rows = [
        [
            verbatim(number_of(study, case)),
            said(say, case.history.family.term),
            verbatim(say.rounded(case.reservoir, 6)),
            verbatim(say.number(case.losses)),
            verbatim(say.rounded(case.start_flow)),
            verbatim("" if case.instant is None else say.number(case.instant)),
            *(
                verbatim("* " if tank.governing[aim] is case else "")
                + figure(say, study, aim, tank.extreme(case, aim))
                for aim in aims
            ),
        ]
        for case in study.cases
    ]
    heading = ["number", "manoeuvre", "reservoir", "losses", "start", "instant"]
    heading += [f"{aim}_column" for aim in aims]
    note.table([say(f"note.{key}") for key in heading], rows, texts=2)


def gaps(note: Document, say: Wording, study: Study) -> None:
    note.make_room(55)
    note.heading(say("note.gaps"))
    note.paragraph(say("note.gaps_key"))
    decimals = decimals_for(_widest_swing(study), 5)
    rows = [
        [
            of_tank(say, study, name, say(f"note.{aim}")),
            verbatim(number_of(study, case)),
            *(verbatim(say.number(value, decimals)) for value in (tank.envelope[aim], *tank.gaps[aim][:2])),
            verbatim(say.number(tank.gaps[aim].percent, 3)),
            verbatim("–" if (elastic := tank.elastic[aim]) is None else say.number(elastic, decimals)),
        ]
        for name, tank in study.tanks.items()
        for aim, case in tank.governing.items()
        if aim in LEVELS and aim in tank.listed_aims
    ]
    heading = ("quantity", "governs", "constructed", "solved", "gap", "gap_share", "elastic")
    note.table([say(f"note.{key}") for key in heading], rows, texts=1)
    note.paragraph(say("note.plates"))
