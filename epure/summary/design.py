"""A study or a sizing, as text for a terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from epure.design.extremes import head_is_level, unit_of
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.design.verdict import Criterion, needs
from epure.summary.surge import how_read
from epure.wording import plain, verbatim
from epure.wording.cautions import term
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.design.sizing import Sizing

_EXTREMES = {
    "max": "highest level",
    "min": "lowest level",
    "head_max": "highest head",
    "head_min": "lowest head",
    "riser_min": "riser lowest",
    "spilled_volume": "most spilled",
    "spill_flow": "greatest spill",
    "air_volume": "most air",
}


def summarise_study(study: Study) -> str:
    rows = [*filter(None, [study.case.title]), *how_read(study.case)]
    rows += _cases(study)
    rows.append("Envelope, with the walls prolonged:")
    for aim in study.listed_aims:
        case, unit = study.governing[aim], unit_of(aim, study.case.units).symbol
        solved = f"(solver {study.gaps[aim].solver:.3f})"
        rows.append(f"  {_EXTREMES[aim]:<15}{case.extreme(aim):10.3f} {unit}  {solved}  {case}")
    rows += ["Margins:", *(_margin(each, study.case.units) for each in study.verdict)]
    rows += [f"  {term(key):<18}not judged: no {needs(study.case, key)}" for key in study.not_judged]
    return "\n".join(plain(verbatim(row)) for row in [*rows, _last_line(study)])


def _cases(study: Study) -> list[str]:
    columns = {"max": "highest", "min": "lowest"}
    if not head_is_level(study.case):
        columns |= {"head_max": "most head", "head_min": "least head"}
    if "spilled_volume" in study.envelope:
        columns["spilled_volume"] = "spilled"

    def row(case: LoadCase) -> str:
        instant = "" if case.instant is None else f"{case.instant:g} s"
        history = f"{case.name:<26} {case.reservoir:9g} {case.losses:7g} {case.start_flow:8.4g} {instant:>8}"
        extremes = "".join(f" {case.extreme(aim):10.3f}" for aim in columns)
        return f"  {history}{extremes}" + (f"  {case.fault.kind.replace('_', ' ')}" if case.fault else "")

    heading = f"  {'case':<26}{'reservoir':>10}{'losses':>8}{'from':>9}{'instant':>9}"
    return [heading + "".join(f"{name:>11}" for name in columns.values()), *map(row, study.cases)]


def _margin(criterion: Criterion, units: Units) -> str:
    _, _, aim, value, limit, margin, case = criterion
    if aim == "ratio":
        figures = f"{margin:+9.3f}     ratio {value:.3f} against {limit:g}"
    else:
        unit = unit_of(aim, units).symbol
        figures = f"{margin:+9.3f} {unit:<2}  {value:.3f} against {limit:.3f} {unit}"
    return f"  {term(criterion.key):<18}{figures}{'' if criterion.passed else '  FAILS'}; {case}"


def _last_line(study: Study) -> str:
    """It stands alone, for a reader who looks at nothing else."""
    outcome = "Passed." if study.passed else "Failed." if study.verdict or study.faults else "No verdict."
    lists: dict[str, Sequence[str]] = {
        "Why": study.failures,
        "Not judged": [*map(term, study.not_judged)],
        "Skipped": study.skipped,
    }
    return " ".join([outcome, *(f"{name}: {'; '.join(items)}." for name, items in lists.items() if items)])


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
