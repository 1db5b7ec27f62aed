"""A sizing, as text for a terminal."""

from collections.abc import Iterator

from epure.design.sizing import Sizing
from epure.design.sizing.scan import Range
from epure.design.sizing.variables import Variable
from epure.summary.design import summarise_study
from epure.wording import plain, verbatim
from epure.wording.units import Units

_LIMITS = {"above": "is the smallest that passes", "below": "is the greatest that passes"}


def summarise_sizing(sizing: Sizing, units: Units) -> str:
    rows = [_answer(sizing, units), *(f"  {each}" for each in _grounds(sizing, units))]
    return "\n".join([summarise_study(sizing.study.shown_in(units)), *(plain(verbatim(row)) for row in rows)])


def _answer(sizing: Sizing, units: Units) -> str:
    if sizing.value is None:
        return (
            f"No {' and '.join(sizing.reached)} will do, of those tried. The study above is the nearest miss."
        )
    values = sizing.written_in(units)
    if len(sizing.variables) > 1:
        volume = f"{(sizing.volume or 0) * units.volume.factor:.5g} {units.volume.symbol}"
        return f"{values} give the least volume that passes: {volume}."
    if sizing.is_of_least_head:
        return f"{values} makes the greatest head least, of the values tried that pass."
    return (
        f"{values} {_LIMITS.get(sizing.safe or '', 'passes, as does every value tried: no limit was found')}."
    )


def _grounds(sizing: Sizing, units: Units) -> Iterator[str]:
    yield from sizing.obstacles_in(units)
    if sizing.ranges:
        ranges = "; and ".join(_range(sizing.variable, each, units) for each in sizing.ranges)
        held = "".join(f"With that {each.key}, " for each in sizing.variables[1:])
        yield f"{held}{sizing.key} passes {ranges}."
    for each in sizing.variables:
        low, high = (each.written(end, units) for end in sizing.scanned[each.key])
        yield f"{each.key} was tried from {low} to {high}; --vary {each.key}=LOW..HIGH sets that."


def _range(variable: Variable, found: Range, units: Units) -> str:
    low, high = (
        variable.written(end, units) + ("" if is_limit else f" (the {which} tried)")
        for end, is_limit, which in zip(found[:2], found[2:], ("least", "most"), strict=True)
    )
    return f"from {low} to {high}"
