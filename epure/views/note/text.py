"""The assumptions of a note, and its check against the solver."""

from collections.abc import Iterator

from epure import __version__
from epure.design.envelope import SecondOpinion
from epure.design.extremes import LEVELS
from epure.design.operations import Strokes
from epure.design.shares import pump_flow, turbine_flow
from epure.design.study import Study
from epure.drawing.document import Document
from epure.views.case_words import wave_speeds
from epure.views.note.remarks import retold
from epure.views.note.words import (
    decimals,
    level,
    number_of,
    of_tank,
    sentence,
)
from epure.wording import Wording, Words, verbatim


def assumptions(note: Document, say: Wording, study: Study) -> None:
    note.make_room(40)
    note.heading(say("note.assumptions"))
    for words in _assumptions(say, study):
        note.paragraph(words, mark="•", after=0.1)


def _assumptions(say: Wording, study: Study) -> Iterator[Words]:
    case = study.case
    yield say("note.promise")
    if turbine_flow(study.typed):
        yield say("note.manoeuvres")
    if any(each.scenario.operation.law for each in study.cases):
        yield say("note.own_law")
    if pump_flow(study.typed):
        yield say("note.pumps")
    combined = [each.scenario.operation for each in study.cases if each.is_combined]
    if any(isinstance(each, Strokes) for each in combined):
        yield say("note.second")
    if not all(isinstance(each, Strokes) for each in combined):
        yield say("note.own_second")
    yield say("note.model")
    yield say("note.elastic_basis", speeds=wave_speeds(say, case, case.plant.conduits))
    if any(tunnel.profile for tunnel in case.plant.tunnels):
        yield say("note.crown_basis")
    if any(tank.has_section for tank in case.plant.tanks):
        yield say("note.walls")
    for tank in case.plant.tanks:
        if tank.air:
            yield of_tank(
                say, study, tank.name, say("note.regulated_air" if tank.air.regulated else "note.air")
            )
    if len(case.plant.turbines) > 1:
        yield say("note.several_turbines")
    if any(tank.brook for tank in case.plant.tanks):
        yield say("note.brooks")
    if len(case.site.branches) > 1 and not case.study_terms.by_reservoir:
        yield say("note.intakes")
    if study.stability:
        yield say("note.stability_basis")
    if any(each.settled for each in study.cases):
        yield say("note.swing_basis")
    for guess in study.guesses:
        yield sentence(study, retold(say, study, guess))
    yield say("note.no_standard", version=__version__)


def gaps(note: Document, say: Wording, study: Study) -> None:
    note.make_room(55)
    note.heading(say("note.gaps"))
    note.paragraph(say("note.gaps_key"))
    rows = [
        [
            of_tank(say, study, name, say(f"note.{aim}")),
            verbatim(number_of(study, case)),
            level(say, study, tank.envelope[aim]),
            *_constructed(say, study, tank.gaps[aim]),
            verbatim("–") if (elastic := tank.elastic[aim]) is None else level(say, study, elastic),
        ]
        for name, tank in study.tanks.items()
        for aim, case in tank.governing.items()
        if aim in LEVELS and aim in tank.distinct_aims
    ]
    heading = ("quantity", "governs", "solved", "constructed", "gap", "gap_share", "elastic")
    note.table([say(f"note.{key}") for key in heading], rows, texts=1, ruled=())


def _constructed(say: Wording, study: Study, gap: SecondOpinion) -> list[Words]:
    if gap.metres is None or gap.percent is None:
        return [verbatim("–")] * 3
    gaps = say.number(gap.metres, decimals(study) + 1), say.number(gap.percent, 2)
    return [level(say, study, gap.solver + gap.metres), *map(verbatim, gaps)]
