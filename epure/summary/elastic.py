"""What elastic water changes, and the pressure along the tunnels, as text for a terminal."""

from collections.abc import Iterator

from epure.case import Case
from epure.case.ends import counted_from
from epure.case.parts.tunnels import Tunnel
from epure.checking import ElasticCheck, Pressures
from epure.checking.against_waves import Departure
from epure.motion import Motion, TankMotion
from epure.solver.pressure import LeastPressure
from epure.summary.surge import EXTREMES, assumed_wave_speeds
from epure.wording import Wording, decimals_for, plain, verbatim


def summarise_elastic(check: ElasticCheck, agrees_with_solver: bool) -> str:
    case, motion = check.construction.case, check.motion
    m, until = case.units.level.symbol, "" if motion.status == "ok" else f", until {motion.t[-1]:.4g} s"
    rows = [f"With elastic water, by characteristics in steps of {motion.dt:.2g} s{until}"]
    for tank in motion.tanks:
        rows += [f"{tank}:"] if len(motion.tanks) > 1 else []
        rows += _table(check, tank)
    for key, (high, high_at, low, low_at) in check.turbine_heads.items():
        whose = "the turbines" if key == "turbine" else key
        rows.append(f"  head at {whose}: {high:.3f} {m} at {high_at:.5g} s; {low:.3f} {m} at {low_at:.5g} s")
    for conduit in (each for each in case.plant.conduits if each.profile):
        rows.append(f"  {conduit.key}: {_least(case, conduit, motion.pressure_lines[conduit.key].least)}")
    rows += [f"  {each}" for each in _unknowns(case)]
    last_line = _last_line(check, agrees_with_solver)
    if keys := [key for key, line in motion.pressure_lines.items() if line.least.pressure < 0]:
        last_line += f" Note the suction along {', '.join(keys)}, which this check does not judge."
    return "\n".join(plain(verbatim(row)) for row in [*rows, last_line])


def summarise_pressures(found: Pressures) -> str:
    rows = []
    for conduit in (each for each in found.case.plant.conduits if each.profile):
        rows.append(f"Along {conduit.key}:")
        for opinion, line in found.lines(conduit.key).items():
            whose = "rigid column" if opinion == "rigid" else "elastic water"
            rows.append(f"  {whose:<15}{_least(found.case, conduit, line.least)}")
    if found.elastic.status != "ok":
        rows.append(f"{_elastic_stop(found.elastic)}, and nothing is known after.")
    return "\n".join(plain(verbatim(row)) for row in rows)


def _stop(motion: Motion) -> str:
    return plain(Wording("en")(f"profile.{motion.status}"))


def _elastic_stop(motion: Motion) -> str:
    return f"With elastic water {_stop(motion)} at {motion.t[-1]:.4g} s"


def _least(case: Case, conduit: Tunnel, least: LeastPressure) -> str:
    units = case.units
    where = (
        f"{least.distance:.5g} {units.length.symbol} from {counted_from(case, conduit)}, at {least.at:.4g} s"
    )
    suction = ": SUCTION" if least.pressure < 0 else ""
    return f"least pressure over the crown {least.pressure:.2f} {units.level.symbol}, {where}{suction}"


def _extremes(motion: TankMotion) -> dict[str, tuple[float, float]]:
    found: dict[str, tuple[float, float]] = {}
    for prefix, each in (
        ("", motion.extremes if motion.has_level else None),
        ("riser_", motion.riser_extremes),
        ("head_", motion.head_extremes),
        ("air_", motion.air_extremes),
    ):
        if each:
            found |= {f"{prefix}max": (each.max, each.max_at), f"{prefix}min": (each.min, each.min_at)}
    return found


def _table(check: ElasticCheck, tank: str) -> Iterator[str]:
    units, drawn = check.construction.case.units, _extremes(check.construction.tanks[tank])
    m, gaps = units.level.symbol, check.tanks[tank]
    yield f"  {'':<15}{f'elastic ({m})':>13}{'at (s)':>9}" + (
        f"{'constructed':>13}{'less elastic':>14}" if gaps else ""
    )
    for name, (value, time) in _extremes(check.motion.tanks[tank]).items():
        label = EXTREMES[name] + (f" ({units.volume.symbol})" if name.startswith("air") else "")
        row = f"  {label:<15}{value:13.3f}{time:9.4g}"
        if gap := gaps.get(name):
            row += f"{drawn[name][0]:13.3f}{gap.metres:+14.3f}{gap.percent:+8.2f} %"
        elif gaps:
            row += f"{drawn[name][0]:13.3f}  hardly moves: not judged"
        yield row


def _unknowns(case: Case) -> Iterator[str]:
    plant = case.plant
    yield from assumed_wave_speeds(case)
    if keys := [each.key for each in plant.conduits if not each.profile]:
        yield f"{', '.join(keys)}: with no profile, the pressure between its ends is not known"
    if keys := [each.wells[0].key for each in plant.tanks if each.has_section and not each.has_shaft]:
        yield f"{', '.join(keys)}: with no bottom, the water in the shaft is left out"
    if keys := [each.key for each in plant.turbines if not each.conduit]:
        yield f"{', '.join(keys)}: with no penstock, the water hammer at the machines is not known"
    if case.is_governed:
        yield "a governor keeps the power against the surge, and is taken not to chase the waves"


def _last_line(check: ElasticCheck, agrees_with_solver: bool) -> str:
    """It stands alone, for a reader who looks at nothing else."""
    motion, line = check.motion, check.construction
    if check.passed and not agrees_with_solver:
        return "Failed against the solver, above. Take shorter steps before you go by these gaps."
    if motion.vapour and not motion.vapour.at:
        return "Failed. The pressure is that of vapour even in steady flow; check the profile and the levels."
    if motion.vapour:
        return (
            f"Failed: the épure is not enough. The pressure falls to vapour at {motion.t[-1]:.4g} s, and the"
            " column would part. Slow the manoeuvre, or change the plant."
        )
    if motion.status != "ok":
        also = "as in the construction" if line.status == motion.status else "which the épure does not show"
        return f"Failed. {_elastic_stop(motion)}, {also}."
    if line.status == "unstable":
        return f"Failed. In the construction {_stop(line)}, so there are no extremes to compare."
    if line.status != "ok":
        return f"Failed. In the construction {_stop(line)}, though not with elastic water."
    if unsafe := [each for each in check.departures if each.is_unsafe]:
        found = "; ".join(_departure(check, each) for each in unsafe)
        return f"Failed: the épure is not enough. With elastic water, {found}. Design for those figures."
    if not check.is_sure:
        error = f"{motion.grid_error:.2g} {line.case.units.level.symbol}"
        return (
            f"No verdict. The elastic figures have not settled, and may be out by {error}; a shorter"
            " run.duration allows a finer step."
        )
    if check.departures:
        found = "; ".join(_departure(check, each) for each in check.departures)
        return f"Passed: at the tank, the épure errs only on the safe side. With elastic water, {found}."
    return (
        "Passed: at the tank, the épure is enough. Elastic water changes no extreme there by more than"
        f" {check.tolerance:g} % of its swing."
    )


def _departure(check: ElasticCheck, departure: Departure) -> str:
    units, gap, is_air = check.construction.case.units, departure.gap, departure.name.startswith("air")
    whose = f" of {departure.tank}" if len(check.tanks) > 1 else ""
    m = (units.volume if is_air else units.level).symbol
    way = (("more", "less") if is_air else ("higher", "lower"))[gap.metres > 0]
    size = f"{abs(gap.metres):.{decimals_for(gap.metres, 3)}f} {m}"
    return f"the {EXTREMES[departure.name]}{whose} is {size} {way}"
