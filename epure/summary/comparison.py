"""A comparison in words: the cells of its table, for a terminal or a page; and what must be said of it."""

from collections.abc import Iterator, Sequence

from epure.comparison import Comparison, Row
from epure.method import Construction
from epure.wording import Wording, Words, decimals_for, plain, verbatim
from epure.wording.cautions import Caution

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
    return "\n".join([*lines, *map(plain, remarks_of(comparison, say))])


def cells_of(comparison: Comparison, say: Wording) -> list[list[Words]]:
    """Each row's name, and its figure for each design. Heads that only repeat the levels are left out."""
    swings = [
        each.as_reported().swing if isinstance(each, Construction) else each.widest_swing
        for each in comparison.designs.values()
    ]
    decimals = min(4, max(1 if say.units.level.symbol == "mm" else 2, decimals_for(max(swings), 3)))
    cells = {row[:2]: [_cell(say, row, value, decimals) for value in row.values] for row in comparison.rows}
    return [
        [_name(say, row), *cells[row[:2]]]
        for row in comparison.rows
        if not any(cells[row[:2]] == cells.get((row.place, level)) for level in _LEVELS_OVER.get(row.key, ()))
    ]


def _name(say: Wording, row: Row) -> Words:
    name = say(f"compare.{row.key}")
    return say("note.of_tank", tank=row.place, words=name) if row.place else name


def _cell(say: Wording, row: Row, value: float | str | None, decimals: int) -> Words:
    if isinstance(value, str):
        return say(f"compare.is_{value}")
    if value is None:
        return verbatim("–")
    if row.key.endswith(("_at", "period", "volume", "area", "flow", "spill_margin")):
        return verbatim(say.rounded(value, 3 if row.key.endswith(("_at", "period")) and value < 1000 else 4))
    decimals = 2 if row.key.startswith("stability") else decimals
    # Rounded as usual, a margin that just fails would seem to hold.
    is_slight = -(10.0**-decimals) < value < 0 and row.key.endswith(("margin", "freeboard", "submergence"))
    return verbatim(say.rounded(value, 1) if is_slight else say.number(value, decimals))


def remarks_of(comparison: Comparison, say: Wording) -> Iterator[Words]:
    for name, design in comparison.designs.items():
        if isinstance(design, Construction):
            own = [say("compare.prolonged")] if name in comparison.prolonged else []
            if (line := comparison.line_of(name)).status != "ok":
                own.append(say(f"compare.ends_{line.status}", time=say.rounded(line.t[-1])))
            own += [say("compare.spilling_on")] if line.spilling_on else []
            own += [say("compare.too_short")] if any(w.kind == "run_too_short" for w in line.warnings) else []
            own += [say("compare.long_steps")] if line.has_long_steps else []
        else:
            lists: dict[str, Sequence[str]] = {
                "why": design.failures,
                "not_judged": [rule.term for rule in design.unjudged],
                "skipped": design.skipped,
            }
            own = [
                say(f"compare.{entry}", items=say.listed([_said(say, each) for each in items]))
                for entry, items in lists.items()
                if items
            ]
        yield from (say("compare.remark", name=name, words=words) for words in own)
    if not isinstance(design, Construction):
        yield say("compare.of_studies")


def _said(say: Wording, text: str) -> Words:
    return verbatim(text.said_in(say.lang) if isinstance(text, Caution) else text)
