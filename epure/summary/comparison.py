"""A comparison in words: the cells of its table, for a terminal or a page; and what must be said of it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from epure.comparison import Comparison, Row
from epure.method import Construction
from epure.summary.surge import how_read
from epure.wording import Wording, Words, decimals_for, plain, verbatim
from epure.wording.cautions import said

if TYPE_CHECKING:
    from epure.design.study import Study

_LONGEST_HEADING = 14
_LEVELS_OVER = {"head_max": ("level_max", "riser_level_max"), "head_min": ("level_min", "riser_level_min")}


def summarise_comparison(comparison: Comparison) -> str:
    names = [plain(verbatim(name)) for name in comparison.designs]
    say = Wording("en", units=next(iter(comparison.designs.values())).case.units)
    are_numbered = max(map(len, names)) > _LONGEST_HEADING
    lines = [f"{n}: {name}" for n, name in enumerate(names, 1)] if are_numbered else []
    table = [["", *(map(str, range(1, len(names) + 1)) if are_numbered else names)]]
    table += [[*map(plain, cells)] for cells in cells_of(comparison, say)]
    first, *others = (max(map(len, column)) for column in zip(*table, strict=True))
    for label, *cells in table:
        lines.append("  " + "   ".join([label.ljust(first), *map(str.rjust, cells, others)]).rstrip())
    # What follows a changed value is told, as is how each table was read.
    for name, design in zip(names, comparison.designs.values(), strict=True):
        lines += [f"{name}: {row.strip()}" for row in how_read(design.case) if " is set to " not in row]
    return "\n".join([*lines, *map(plain, remarks_of(comparison, say))])


def cells_of(comparison: Comparison, say: Wording) -> list[list[Words]]:
    """Each row's name and figures, but for heads that repeat the levels, and limits that all share."""
    swings = [
        each.as_reported().swing if isinstance(each, Construction) else each.widest_swing
        for each in comparison.designs.values()
    ]
    decimals = min(4, max(1 if say.units.level.symbol == "mm" else 2, decimals_for(max(swings), 3)))
    cells = {row[:2]: [_cell(say, row, value, decimals) for value in row.values] for row in comparison.rows}

    def adds_nothing(row: Row) -> bool:
        if row.key.endswith("_limit"):
            return len({round(float(each), 6) for each in row.values if each is not None}) == 1
        return any(cells[row[:2]] == cells.get((row.place, level)) for level in _LEVELS_OVER.get(row.key, ()))

    return [[_name(say, row), *cells[row[:2]]] for row in comparison.rows if not adds_nothing(row)]


def _name(say: Wording, row: Row) -> Words:
    name = say("compare.limit" if row.key.endswith("_limit") else f"compare.{row.key}")
    return say("note.of_tank", tank=row.place, words=name) if row.place else name


def _cell(say: Wording, row: Row, value: float | str | None, decimals: int) -> Words:
    if isinstance(value, str):
        return say(f"compare.is_{value}")
    if value is None:
        return verbatim("–")
    if row.key.endswith(("_at", "period", "volume", "area", "flow", "spill_margin", "spill_limit")):
        return verbatim(say.rounded(value, 3 if row.key.endswith(("_at", "period")) and value < 1000 else 4))
    decimals = 2 if row.key.startswith("stability") else decimals
    # Rounded as usual, a margin that just fails would seem to hold.
    is_slight = -(10.0**-decimals) < value < 0 and row.key.endswith(("margin", "freeboard", "submergence"))
    return verbatim(say.rounded(value, 1) if is_slight else say.number(value, decimals))


def remarks_of(comparison: Comparison, say: Wording) -> Iterator[Words]:
    designs = comparison.designs
    for name, design in designs.items():
        own = (
            _of_a_run(comparison, name, say) if isinstance(design, Construction) else _of_a_study(design, say)
        )
        yield from (say("compare.remark", name=name, words=words) for words in own)
    if not any(isinstance(each, Construction) for each in designs.values()):
        yield say("compare.of_studies")
    if any(tank.riser for each in designs.values() for tank in each.case.plant.tanks):
        yield say("compare.without_riser")


def _of_a_run(comparison: Comparison, name: str, say: Wording) -> Iterator[Words]:
    if name in comparison.prolonged:
        yield say("compare.prolonged")
    if (line := comparison.line_of(name)).status != "ok":
        yield say(f"compare.ends_{line.status}", time=say.rounded(line.t[-1]))
    if line.spilling_on:
        yield say("compare.spilling_on")


def _of_a_study(study: "Study", say: Wording) -> Iterator[Words]:
    lists: dict[str, Sequence[str]] = {
        "why": study.failures,
        "not_judged": [rule.term for rule in study.unjudged],
        "skipped": study.skipped,
        "rigid": [
            each.rule.term
            for each in study.verdict
            if not each.is_elastic and each.aim not in ("ratio", "swing")
        ],
    }
    for entry, items in lists.items():
        if items:
            yield say(f"compare.{entry}", items=say.listed([said(say, each) for each in items]))
    # Its level need not be the envelope's.
    for each in (each for each in study.verdict if each.combined is False):
        value, limit = (say.number(level, 2) for level in (each.value, each.limit))
        yield say("compare.after_one", name=said(say, each.rule.term), value=value, limit=limit)
