"""A study or a sizing, as text for a terminal."""

from collections.abc import Sequence

from epure.design.envelope import TankStudy
from epure.design.extremes import unit_of
from epure.design.load_cases import LoadCase
from epure.design.study import Study
from epure.design.verdict import Criterion
from epure.summary.surge import assumed_wave_speeds, how_read
from epure.wording import plain, verbatim
from epure.wording.units import Units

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
    for name, tank in study.tanks.items():
        rows += [f"{name}:"] if len(study.tanks) > 1 else []
        rows += [*_cases(tank), "Envelope, with the walls prolonged:"]
        for aim in tank.listed_aims:
            unit, gap = unit_of(aim, study.case.units).symbol, tank.gaps[aim]
            elastic = "unknown" if tank.elastic[aim] is None else f"{tank.elastic[aim]:.3f}"
            drawn = "unknown" if gap.metres is None else f"{gap.solver + gap.metres:.3f}"
            others = f"(constructed {drawn}, elastic {elastic})"
            rows.append(
                f"  {_EXTREMES[aim]:<15}{tank.envelope[aim]:10.3f} {unit}  {others}  {tank.governing[aim]}"
            )
    rows += ["  elastic heads are rough, except near a limit"]
    rows += [f"  for elastic water, {each}" for each in assumed_wave_speeds(study.case)]
    width = max(
        [18, *(len(rule.term) + 1 for rule in (*(each.rule for each in study.verdict), *study.unjudged))]
    )
    rows += ["Margins:", *(_margin(each, study.case.units, width) for each in study.verdict)]
    rows += [f"  {rule.term:<{width}}not judged: no {rule.needs}" for rule in study.unjudged]
    return "\n".join(plain(verbatim(row)) for row in [*rows, _last_line(study)])


def _cases(tank: TankStudy) -> list[str]:
    columns = {"max": "highest", "min": "lowest"}
    if not tank.tank.head_is_level:
        columns |= {"head_max": "most head", "head_min": "least head"}
    if tank.tank.weir:
        columns["spilled_volume"] = "spilled"
    width = max([26, *(len(case.name) for case in tank.cases if case.scenario.operation.only)])

    def row(case: LoadCase) -> str:
        instant = "" if case.instant is None else f"{case.instant:g} s"
        scenario = (
            f"{case.name:<{width}} {case.reservoir:9g} {case.losses:7g} {case.start_flow:8.4g} {instant:>8}"
        )
        extremes = "".join(f" {tank.extreme(case, aim):10.3f}" for aim in columns)
        return f"  {scenario}{extremes}" + (f"  {case.fault.kind.replace('_', ' ')}" if case.fault else "")

    heading = f"  {'case':<{width}}{'reservoir':>10}{'losses':>8}{'from':>9}{'instant':>9}"
    return [heading + "".join(f"{name:>11}" for name in columns.values()), *map(row, tank.cases)]


def _margin(criterion: Criterion, units: Units, width: int) -> str:
    (rule, value, limit, margin, case, *_), aim = criterion, criterion.aim
    if aim == "ratio":
        figures = f"{margin:+9.3f}     ratio {value:.3f} against {limit:g}"
    else:
        unit = unit_of(aim, units).symbol
        figures = f"{margin:+9.3f} {unit:<2}  {value:.3f} against {limit:.3f} {unit}"
    if criterion.is_elastic:
        figures += ", with elastic water"
        figures += (
            f", whose waves may make it {criterion.allowance:.3f} {unit} worse" if criterion.allowance else ""
        )
        if criterion.worse_instant:
            figures += f" if the second manoeuvre comes near {criterion.worse_instant:g} s"
    if criterion.distance is not None:
        figures += f", the margin being least {criterion.distance:.5g} {units.length.symbol} along"
    if not criterion.is_elastic and criterion.elastic_margin is not None:
        allowed = f", after {criterion.allowance:.3f} allowed for its waves" if criterion.allowance else ""
        figures += f" (elastic margin {criterion.elastic_margin:+.3f}{allowed})"
    if criterion.lacks_its_waves:
        figures += " (elastic margin unknown)"
    return f"  {rule.term:<{width}}{figures}{'' if criterion.passed else '  FAILS'}; {case}"


def _last_line(study: Study) -> str:
    """It stands alone, for a reader who looks at nothing else."""
    outcome = {"passed": "Passed.", "failed": "Failed.", "unjudged": "No verdict."}[study.outcome]
    lists: dict[str, Sequence[str]] = {
        "Why": study.failures,
        "Not judged": [rule.term for rule in study.unjudged],
        "Skipped": study.skipped,
    }
    return " ".join([outcome, *(f"{name}: {'; '.join(items)}." for name, items in lists.items() if items)])
