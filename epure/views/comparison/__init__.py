"""The sheet of a comparison: the designs' lines laid over one another, and then its table."""

from collections.abc import Iterator

from epure.case.parts.tanks import Tank
from epure.comparison import Comparison
from epure.drawing import pens
from epure.drawing.document import Document, upright
from epure.drawing.plate import Plate
from epure.errors import InputError
from epure.geometry import Box, Paper
from epure.method import Construction
from epure.motion import Motion
from epure.summary.comparison import cells_of, remarks_of
from epure.views.case_words import Data, short
from epure.views.comparison.lines import Compared, against_time, in_the_plane
from epure.views.graph import built_levels, rule
from epure.views.legend import Named, add_legend
from epure.wording import Wording, Words, plain, verbatim
from epure.wording.cautions import said

# Weights and dashes tell them apart on a black printer, as do their numbers.
_PENS = [
    pens.Pen(width, dashes, pens.Clearance.ALWAYS, colour)
    for width, dashes, colour in (
        (0.5, (), pens.RED),
        (0.4, (2.4, 1.2), pens.BLUE),
        (0.45, (0.01, 0.9), pens.GREEN),
        (0.32, (5.0, 1.0, 0.3, 1.0), pens.OCHRE),
        (0.16, (), pens.BLACK),
        (0.18, (1.0, 0.8), pens.RED),
        (0.2, (3.5, 0.8, 0.2, 0.8, 0.2, 0.8), pens.BLUE),
        (0.65, (4.5, 2.0), pens.GREEN),
    )
]
# In mm: the least and the most height of both graphs together, and that of a row of the table.
_LOWEST, _TALLEST, _ROW = 125, 195, 4.9
_PLANES_SHARE = 0.62


def refuse_too_many(count: int) -> None:
    if count > len(_PENS):
        raise InputError(
            f"a drawing tells {len(_PENS)} designs apart, not {count}; give fewer, or write a .csv"
        )


def draw_comparison(
    comparison: Comparison, *, paper: str = "A4", lang: str = "en", colour: bool = False, units: str = "si"
) -> Plate:
    """On upright A4, or Letter if the `paper` is American. It can be saved for Word too."""
    refuse_too_many(len(comparison.designs))
    cases = [each.case for each in comparison.designs.values()]
    say = Wording(lang, units=comparison.units_for(units))
    # The table itself tells by how much a tank falls short.
    warnings = [
        say("compare.warning", words=said(say, each))
        for each in comparison.warnings
        if each.kind not in ("drained", "overtopped")
    ]
    comparison = comparison.shown_in(say.units)
    title = say("compare.title")
    sheet = Document(upright(Paper.named(paper)), (), 10, colour=colour)
    sheet.heading(title, pens.HEADING + 2, role="title")
    if len(titles := {case.title.strip() for case in cases}) == 1 and all(titles):
        sheet.paragraph(verbatim(titles.pop()[:400]))
    daggers = [Data(case, say).rests_on() for case in cases]
    key = [
        Named(say("compare.design", number=n, name=said(say, name) + verbatim(dagger)), pen)
        for n, (name, dagger, pen) in enumerate(zip(comparison.designs, daggers, _PENS, strict=False), 1)
    ]
    rows = cells_of(comparison, say)
    remarks = [*remarks_of(comparison, say), *warnings, *[say("compare.assumed")] * any(daggers)]
    # One page is best, if that leaves the graphs enough.
    spare = _TALLEST + 15 - _ROW * (len(rows) + len(remarks) + 2)
    height = min(spare, _TALLEST) if spare >= _LOWEST else _TALLEST
    for place, tanks in _tanks(comparison).items():
        sheet.make_room(height + 25)
        if place:
            sheet.heading(verbatim(short(place)))
        add_legend(sheet, [each for name, each in zip(comparison.designs, key, strict=True) if name in tanks])
        _graphs(sheet, say, comparison, tanks, height)
    heading = [(), *(verbatim(f"{n}{dagger}") for n, dagger in enumerate(daggers, 1))]
    if sheet.make_room(min(_ROW * (len(rows) + 2), 120)) or len(sheet.pages) > 1:
        add_legend(sheet, key)
    sheet.table(heading, rows, texts=1, ruled=())
    for words in remarks:
        sheet.paragraph(words, pens.NORMAL, after=0.1)
    files = [file for case in cases for file in case.files]
    return Plate(sheet.pages, plain(title), files, are_sheets=True, contents=sheet.contents(lang, []))


def _tanks(comparison: Comparison) -> dict[str, dict[str, Tank]]:
    """By the name under which they are compared, the tank of each design."""
    found: dict[str, dict[str, Tank]] = {}
    for name, design in comparison.designs.items():
        for tank in design.case.plant.tanks:
            found.setdefault(comparison.places[name][tank.name], {})[name] = tank
    return found


def _graphs(
    sheet: Document, say: Wording, comparison: Comparison, tanks: dict[str, Tank], height: float
) -> None:
    """Under air the water hardly moves, so every design then shows its head."""
    numbers = {name: n for n, name in enumerate(comparison.designs, 1)}
    by_head = any(tank.air for tank in tanks.values())
    lines = [
        Compared(
            (),
            motion.by_head() if by_head else motion,
            _PENS[numbers[name] - 1],
            tag=str(numbers[name]),
            tagged=extremes,
        )
        for name, tank in tanks.items()
        for motion, extremes in _motions(comparison, name, tank, by_head)
    ]
    designs = [comparison.designs[name] for name in tanks]
    remarks = [] if isinstance(designs[0], Construction) else [say("compare.governing")]
    remarks += [say("compare.risers")] if any(tank.riser for tank in tanks.values()) else []
    remarks += [say("compare.by_head")] if by_head else []
    for words in remarks:
        sheet.caption(words)
    are_downstream = [
        next(s.is_downstream for s in each.case.sites if s.tank.name == tank.name)
        for each, tank in zip(designs, tanks.values(), strict=True)
    ]
    axis = say("note.head_axis" if by_head else "plate.level_axis")
    limits = [] if by_head else _limits(say, {numbers[name]: tank for name, tank in tanks.items()})
    with sheet.page.panel(room := sheet.room(_PLANES_SHARE * height)):
        plane = in_the_plane(
            sheet.page, say, _within(room), lines, axis, not all(are_downstream), [z for z, _ in limits]
        )
        rule(sheet.page, plane, [(z, ()) for z, _ in limits])
    with sheet.page.panel(room := sheet.room((1 - _PLANES_SHARE) * height)):
        rule(
            sheet.page,
            against_time(sheet.page, say, _within(room), lines, axis, [z for z, _ in limits]),
            limits,
        )


def _motions(
    comparison: Comparison, name: str, tank: Tank, by_head: bool
) -> Iterator[tuple[Motion, tuple[str, ...]]]:
    """With the extremes at which each is to be numbered. A study shows the cases that govern them."""
    design = comparison.designs[name]
    if isinstance(design, Construction):
        yield comparison.line_of(name).about(tank.name), ("max", "min")
        return
    for extreme in ("max", "min"):
        aim = f"head_{extreme}" if by_head and not tank.has_section else extreme
        yield design.tanks[tank.name].governing[aim].motion.about(tank.name), (extreme,)


def _limits(say: Wording, tanks: dict[int, Tank]) -> list[tuple[float, Words]]:
    """Floors, tops and crests. One that is not every design's has the numbers of those that have it."""
    owners: dict[tuple[float, str], list[str]] = {}
    for number, tank in tanks.items():
        for z, entry, _ in built_levels(tank):
            owners.setdefault((z, entry), []).append(str(number))
    limits = []
    for (z, entry), own in owners.items():
        words = say(entry, level=say.rounded(z, 6))
        limits.append((z, words if len(own) == len(tanks) else words + verbatim(f" ({', '.join(own)})")))
    return limits


def _within(room: Box) -> Box:
    return Box(room.left + 18, room.bottom + 13, room.right - 3, room.top - 2)
