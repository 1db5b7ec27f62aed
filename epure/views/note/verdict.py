"""The first page of a note: who made it, what it concludes, and the extremes that this rests on."""

from collections.abc import Iterator

from epure.design.envelope import TankStudy
from epure.design.extremes import unit_of
from epure.design.load_cases import LoadCase
from epure.design.rules import Rule
from epure.design.study import Study
from epure.design.verdict import Criterion, weakest_of
from epure.drawing import pens
from epure.drawing.document import Document
from epure.motion import Array
from epure.views.note.remarks import is_of_the_file, retold
from epure.views.note.words import (
    capitalised,
    decimals,
    figure,
    level,
    named,
    number_of,
    of_tank,
    part_name,
    sentence,
)
from epure.wording import Wording, Words, inked, markup, plain, verbatim
from epure.wording.cautions import said, term

_SIGNED = ("project", "author", "checked_by", "date", "revision")
_LONGEST_ENTRY = 400
# As a share of a margin: how far the rigid column's must be from it, to have a row of its own.
_NOTICEABLE = 0.02


def title_block(note: Document, say: Wording, study: Study, title: Words) -> None:
    """What was not typed is left blank, to be written in."""
    note.heading(verbatim(plain(title)[:_LONGEST_ENTRY]), pens.HEADING + 4, role="title")
    note.paragraph(say("note.title_all" if len(study.tanks) > 1 else "note.title"), pens.HEADING - 1)
    rows = [[say(f"note.{key}"), verbatim(study.case.note.get(key, "")[:_LONGEST_ENTRY])] for key in _SIGNED]
    note.listing((), rows, (1, 5), range(len(rows)))


def verdict(note: Document, say: Wording, study: Study) -> None:
    note.heading(say("note.verdict"))
    outcome = study.outcome
    if outcome != "unjudged":
        outcome += "_all" if len(study.tanks) > 1 else ""
    elif study.too_close:
        outcome = "too_close"
    note.paragraph(
        inked(say(f"note.{outcome}"), pens.GREEN if study.passed else pens.RED), pens.HEADING - 1, True
    )
    if study.verdict:
        heading = ("criterion", "reached", "required", "margin", "met", "governs")
        rows = [row for each in study.criteria for row in _rows(say, study, each)]
        note.table([say(f"note.{key}") for key in heading], rows, texts=1, ruled=())
    for case in (case for case in study.cases if case.settled):
        ratio = say.number(case.stability.ratio if case.stability else 0.0, 2)
        note.paragraph(say("note.still", number=number_of(study, case), ratio=ratio), mark="•", after=0.1)
    if any(each.is_elastic for each in study.verdict):
        note.paragraph(say("note.by_elastic"), mark="•", after=0.1)
    for fault in study.faults:
        note.paragraph(say("note.fault", fault=retold(say, study, fault)), bold=True)
    for reason in filter(None, [*study.too_close, study.wanted_head]):
        note.paragraph(sentence(study, retold(say, study, reason)), bold=True)
    for rule in study.unjudged:
        why = say(f"note.without_{rule.name}")
        note.paragraph(say("note.not_judged", name=_term(say, study, rule), why=why), mark="•", after=0.1)
    if study.skipped:
        names = say.listed([retold(say, study, name) for name in study.skipped])
        note.paragraph(say("note.skipped", names=names), mark="•", after=0.1)
    for warning in (each for each in study.doubts if not is_of_the_file(each)):
        note.paragraph(sentence(study, retold(say, study, warning)), mark="•", after=0.1)
    if slips := [each for each in study.doubts if is_of_the_file(each)]:
        note.paragraph(say("note.slips"), bold=True, after=0.1)
    for warning in slips:
        note.paragraph(retold(say, study, warning), mark="•", after=0.1)


def _rows(say: Wording, study: Study, criterion: Criterion) -> Iterator[list[Words]]:
    """The rigid column's figure has a row too, if it is noticeably different. It decides nothing."""
    figures = _figures(say, study, criterion, criterion.value, criterion.margin)
    yield [_criterion(say, study, criterion), *figures, verbatim(number_of(study, criterion.case))]
    if criterion.passed and not criterion.is_elastic and criterion.aim not in ("ratio", "swing"):
        yield [say("note.also_elastic"), *[verbatim("–")] * 3, say("note.unknown"), ()]
    noticeable = max(10.0 ** -decimals(study), _NOTICEABLE * abs(criterion.margin))
    if (rigid := criterion.beside) and abs(rigid.margin - criterion.margin) > noticeable:
        name = say("note.also_rigid")
        if rigid.distance is not None:
            name = say("note.along", words=name, distance=say.rounded(rigid.distance))
        *figures, _ = _figures(say, study, rigid, rigid.value, rigid.margin)
        yield [name, *figures, verbatim("–"), verbatim(number_of(study, rigid.case))]


def _figures(say: Wording, study: Study, criterion: Criterion, reached: float, margin: float) -> list[Words]:
    sense = -1 if criterion.aim == "ratio" else criterion.rule.aim.sense
    value, limit, left = (
        figure(say, study, criterion.aim, each)
        for each in (reached, round(reached + sense * margin, 6), margin)
    )
    if -(10.0 ** -decimals(study)) < margin < 0:
        # Rounded as usual, it would seem to hold.
        left = verbatim(say.rounded(margin, 1))
    met = say("note.yes") if margin >= 0 else inked(say("note.no"), pens.RED)
    if 0 <= margin < criterion.doubt:
        met = say("note.unknown")
    return [value, markup("≤ {limit}" if sense > 0 else "≥ {limit}", limit=limit), left, met]


def _criterion(say: Wording, study: Study, criterion: Criterion) -> Words:
    rule = criterion.rule
    entry = "stability_of_all" if rule.key == "stability" and len(study.tanks) > 1 else rule.key
    origin = said(say, criterion.counted_from or "")
    terms = study.case.study_terms
    kept = say.rounded(rule.kept(terms.combined if rule.combined else terms.margins))
    words = say(f"note.{entry}", distance=say.rounded(criterion.distance or 0), origin=origin, kept=kept)
    if rule.combined is not None:
        words = say("note.after_two" if rule.combined else "note.after_one", limit=words)
    return _placed(say, study, rule, words)


def _term(say: Wording, study: Study, rule: Rule) -> Words:
    return _placed(say, study, rule, capitalised(study, said(say, term(rule.key))))


def _placed(say: Wording, study: Study, rule: Rule, words: Words) -> Words:
    if not rule.is_named:
        return words
    return say(
        "note.of_tank", tank=capitalised(study, part_name(say, study.case, rule.aim.place)), words=words
    )


def envelope(note: Document, say: Wording, study: Study) -> None:
    note.make_room(45)
    note.heading(say("note.envelope"))
    rows, ruled = [], []
    for name, tank in study.tanks.items():
        for entry, value, unit, case in _extremes(say, study, tank):
            words = of_tank(say, study, name, say(f"note.{entry}"))
            rows.append([words, markup("{value} {unit}", value=value, unit=unit), named(say, study, case)])
        ruled.append(len(rows))
    if weakest := weakest_of(study.cases):
        rows.append([say("note.least_stable"), (), named(say, study, weakest)])
    note.listing(
        [say(f"note.{key}") for key in ("quantity", "value", "governed_by")], rows, (4.2, 2.2, 12.8), ruled
    )


def _extremes(say: Wording, study: Study, tank: TankStudy) -> Iterator[tuple[str, Words, str, LoadCase]]:
    units = study.case.units
    repeated = {*tank.listed_aims} - {*tank.distinct_aims}
    for aim in tank.distinct_aims:
        yield (
            f"{aim}_and_head" if f"head_{aim}" in repeated else aim,
            figure(say, study, aim, tank.envelope[aim]),
            unit_of(aim, units).symbol,
            tank.governing[aim],
        )
    for entry, sense in (("pressure_max", 1), ("pressure_min", -1)) if tank.tank.air else ():
        reached = {case: float((sense * air_pressure(case, tank)).max()) for case in study.cases}
        case = max(reached, key=reached.__getitem__)
        yield entry, level(say, study, sense * reached[case]), units.level.symbol, case


def air_pressure(case: LoadCase, tank: TankStudy) -> Array:
    """As a height of water, above the atmosphere."""
    own = case.motion.tanks[tank.tank.name]
    return own.well_heads[-1] - own.level
