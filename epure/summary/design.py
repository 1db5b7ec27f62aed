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
    rows += [f"  for elastic water, {each}" for each in assumed_wave_speeds(study.case)]
    width = max(
        [18, *(len(rule.term) + 1 for rule in (*(each.rule for each in study.criteria), *study.unjudged))]
    )
    rows += ["Margins, with elastic water:" if study.elastic_cases else "Margins:"]
    rows += [*(_margin(each, study.case.units, width) for each in study.criteria)]
    rows += [f"  {rule.term:<{width}}not judged: no {rule.needs}" for rule in study.unjudged]
    return "\n".join(plain(verbatim(row)) for row in [*rows, _last_line(study)])


def _cases(tank: TankStudy) -> list[str]:
    columns = {"max": "highest", "min": "lowest"} if tank.tank.has_section else {}
    if not tank.tank.head_is_level:
        columns |= {"head_max": "most head", "head_min": "least head"}
    if tank.tank.air:
        columns["air_volume"] = "most air"
    if tank.tank.weir:
        columns["spilled_volume"] = "spilled"
    cases = tank.cases
    columns = {
        aim: name for aim, name in columns.items() if not all(tank.repeats_a_level(c, aim) for c in cases)
    }
    table = {"case": [case.name for case in cases], **_states(cases)}
    table["from"] = [f"{case.start_flow:.4g}" for case in cases]
    table["instant"] = [", ".join(f"{each:g} s" for each in case.scenario.instants) for case in cases]
    table |= {name: [f"{tank.extreme(case, aim):.3f}" for case in cases] for aim, name in columns.items()}
    names, *others = ([heading, *cells] for heading, cells in table.items())
    justified = [[each.ljust(max(26, *map(len, names))) for each in names]]
    justified += [[each.rjust(max(6, *map(len, cells))) for each in cells] for cells in others]
    faults = ["", *(case.fault.kind.replace("_", " ") if case.fault else "" for case in cases)]
    return ["  " + "  ".join(row).rstrip() for row in zip(*justified, faults, strict=True)]


def _states(cases: Sequence[LoadCase]) -> dict[str, list[str]]:
    """A column for each range."""
    conditions, columns = cases[0].conditions, {}
    for kind, name, _ in conditions.axes:
        if kind == "level":
            heading = conditions.title_of(name) if conditions.case.study_terms.by_reservoir else "reservoir"
            columns[f"{heading} "] = [f"{case.levels[name]:g}" for case in cases]
        elif kind == "brook":
            columns[f"brook of {name}"] = [f"{case.brooks[name]:.4g}" for case in cases]
    return columns | {"losses": [f"{case.losses:g}" for case in cases]}


def _margin(criterion: Criterion, units: Units, width: int) -> str:
    (rule, value, limit, margin, case, *_), aim = criterion, criterion.aim
    unit = unit_of(aim, units).symbol
    if aim == "ratio":
        figures = f"{margin:+9.3f}     ratio {value:.3f} against {limit:g}"
    elif aim == "swing":
        figures = f"{margin:+9.3f} {unit:<2}  ±{value:.3f} against ±{limit:.3f} {unit}, for a still tunnel"
        figures += f" whose ratio is {case.stability.ratio:.3f}" if case.stability else ""
    else:
        figures = f"{margin:+9.3f} {unit:<2}  {value:.3f} against {limit:.3f} {unit}"
    if criterion.distance is not None:
        figures += f", {criterion.distance:.5g} {units.length.symbol} from {criterion.counted_from}"
    if rigid := criterion.beside:
        figures += f" (rigid column {rigid.value:.3f}, margin {rigid.margin:+.3f})"
    elif not criterion.is_elastic and aim not in ("ratio", "swing"):
        figures += " (rigid column; elastic margin unknown)"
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
