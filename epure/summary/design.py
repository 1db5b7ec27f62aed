"""A study or a sizing, as text for a terminal."""

from typing import TYPE_CHECKING

from epure.design.study import NEEDS, Study
from epure.wording import plain, verbatim
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.design.sizing import Sizing

_EXTREMES = {
    "max": "highest level",
    "min": "lowest level",
    "head_max": "highest head",
    "riser_min": "riser lowest",
}


def summarise_study(study: Study) -> str:
    m = study.case.units.level.symbol
    rows = [*filter(None, [study.case.title]), *(f"  {account}" for account in study.case.accounts)]
    rows.append(
        f"  {'case':<28}{'reservoir':>10}{'losses':>8}{'instant':>9}{'highest':>10}{'lowest':>10}{'head':>10}"
    )
    for case in study.cases:
        instant = "" if case.instant is None else f"{case.instant:g} s"
        extremes = "".join(f"{case.extreme(aim):10.3f}" for aim in ("max", "min", "head_max"))
        status = f"  {case.construction.status}" * (case.construction.status != "ok")
        rows.append(f"  {case.name:<28}{case.reservoir:10g}{case.losses:8g}{instant:>9}{extremes}{status}")
    rows.append("Envelope, with the walls prolonged:")
    for aim, case in study.governing.items():
        solved = study.gaps[aim].solver
        rows.append(f"  {_EXTREMES[aim]:<15}{case.extreme(aim):10.3f} {m}  (solver {solved:.3f})  {case}")
    rows.append("Margins:")
    for each in study.verdict:
        name = f"{each.name}, riser" if each.well == "riser" else each.name
        figures = f"{each.margin:+9.3f} {m:<2}  {each.value:.3f} against {each.limit:.3f} {m}"
        if each.name == "stability":
            figures = f"{each.margin:+9.3f}     ratio {each.value:.3f} against {each.limit:g}"
        rows.append(f"  {name:<16}{figures}{'' if each.passed else '  FAILS'}; {each.case}")
    rows += [f"  {name:<16}not judged: no {NEEDS[name]}" for name in study.not_judged]
    return "\n".join(plain(verbatim(row)) for row in [*rows, "Passed." if study.passed else "Failed."])


def summarise_sizing(sizing: "Sizing", units: Units) -> str:
    unit, factor = sizing.unit(units)
    aim = "is the smallest that passes" if sizing.key.startswith("tank") else "makes the greatest head least"
    answer = (
        f"{sizing.key} = {sizing.value * factor:.5g} {unit} {aim}."
        if sizing.value
        else f"No {sizing.key} will do."
    )
    return "\n".join(
        [
            summarise_study(sizing.study.shown_in(units)),
            answer,
            *(f"  {plain(verbatim(each))}" for each in sizing.obstacles),
        ]
    )
