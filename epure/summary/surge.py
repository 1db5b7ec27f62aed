"""The figures of a construction or a check, as text for a terminal."""

from typing import TYPE_CHECKING

from epure.case import Case
from epure.case.parts.reaches import USUAL_WAVE_SPEED
from epure.case.parts.tanks import Tank
from epure.method import Construction
from epure.method.linings import LiningRange
from epure.motion import Extremes, TankMotion
from epure.wording import decimals_for, plain, verbatim

if TYPE_CHECKING:
    from epure.checking import Check

_MOST_TURNS = 40
_METHODS = {
    "first": "first approximation",
    "second": "second approximation",
    "angle": "second approximation, M by the angle rule",
    "eye": "second approximation, M by a simulated eye",
}
EXTREMES = {
    "max": "highest level",
    "min": "lowest level",
    "riser_max": "riser highest",
    "riser_min": "riser lowest",
    "head_max": "highest head",
    "head_min": "lowest head",
    "air_max": "most air",
    "air_min": "least air",
    "line": "along the line",
}


def summarise(construction: Construction) -> str:
    m, volume = construction.case.units.level.symbol, construction.case.units.volume.symbol
    widest = max(tank.as_reported().swing for tank in construction.tanks.values())
    tanks = construction.case.plant.tanks
    decimals = max(1 if m == "mm" else 3, decimals_for(widest, 3) if widest > 1e-6 else 0)

    def row(name: str, level: float, time: float) -> str:
        return f"  {name:<15}{level:12.{decimals}f} {m}  at {time:.5g} s"

    def extremes(high: str, low: str, found: Extremes) -> list[str]:
        return [row(high, found.max, found.max_at), row(low, found.min, found.min_at)]

    def figures(tank: Tank, motion: TankMotion) -> list[str]:
        start = f"{'' if motion.has_level else 'a head of '}{motion.as_reported().level[0]:.{decimals}f} {m}"
        rows = [f"{plain(verbatim(tank.name))}, from {start}:"] if len(tanks) > 1 else []
        if motion.has_level:
            rows += extremes("highest level", "lowest level", motion.extremes)
        if riser := motion.riser_extremes:
            rows += extremes("riser highest", "riser lowest", riser)
        if not tank.head_is_level:
            rows += [
                f"{row}  under the tank"
                for row in extremes("highest head", "lowest head", motion.head_extremes)
            ]
        if air := motion.air_extremes:
            places = decimals_for(air.max, 4)
            for name, size, time in (("most air", *air[:2]), ("least air", *air[2:])):
                rows.append(f"  {name:<15}{size:12.{places}f} {volume} at {time:.5g} s")
        return rows

    def swings(motion: TankMotion) -> list[str]:
        turns, period = motion.as_reported().turns, motion.period
        what = "" if motion.has_level else "  head in the vessel"
        rows = [
            row(f"{turn.kind} {n // 2 + 1}", turn.level, turn.t) + what
            for n, turn in enumerate(turns[:_MOST_TURNS])
        ]
        if len(turns) > _MOST_TURNS:
            rows.append(f"  ({len(turns) - _MOST_TURNS} more peaks and troughs are in --json)")
        return [
            *rows,
            f"  {'period':<15}{period:12.4g} s" if period else "  period: too few free swings to measure",
        ]

    rows = _heading(construction)
    for tank, motion in zip(tanks, construction.tanks.values(), strict=True):
        rows += figures(tank, motion) + (swings(motion) if len(tanks) == 1 else [])
        if tank.weir:
            spilled = motion.spilled_volume
            more = " so far; more follows" if tank.name in construction.spilling_on else ""
            rows.append(f"  {'spilled':<15}{spilled:12.{decimals_for(spilled, 4)}f} {volume}{more}")
    if len(tanks) > 1:
        periods = ", ".join(f"{each:.3g}" for each in construction.case.modes.periods)
        rows += ["The whole plant:", f"  natural periods of about {periods} s, calculated without friction"]
    rows += _stability(construction)
    if construction.status == "unstable":
        rows.append("  unstable: the swings still grow")
    elif construction.status != "ok":
        rows.append(f"  {construction.status} at {construction.stopped_at:.5g} s")
    for short in construction.shortfalls:
        whose = (
            f"the {short.well}" if len(tanks) == 1 else f"the {short.well} of {plain(verbatim(short.tank))}"
        )
        lack = f"{whose} is {short.metres:.{decimals}f} {m} short"
        rows.append(f"{row(f'{short.limit} needed', short.level, short.at)}  {lack}")
    if fine := construction.fine:
        rows += ["By fine steps:", *(row for tank in tanks for row in figures(tank, fine.tanks[tank.name]))]
    return "\n".join(rows + _linings(construction.lining_range, m))


def _stability(construction: Construction) -> list[str]:
    if not (stable := construction.stability):
        return []
    plant, (_, _, area, _, flow) = construction.case.plant, (unit.symbol for unit in construction.case.units)
    if len(plant.tanks) == 1 and not plant.tanks[0].has_section:
        row = f"  the air has {stable.ratio:.3g} times the volume that constant power needs"
        row += f" at {stable.flow:.4g} {flow}"
    elif len(plant.tanks) == 1:
        whose = "Svee's area" if plant.tanks[0].air else "Thoma's area"
        row = (
            f"  {whose:<15}{stable.thoma_area:12.4g} {area} at {stable.flow:.4g} {flow};"
            f" the tank has {stable.ratio:.3g} times that"
        )
    else:
        row = f"  together, the tanks have {stable.ratio:.3g} times the sections that constant power needs"
        row += f" at {stable.flow:.4g} {flow}"
    held = ", ".join(each.key for each in plant.turbines if not each.has_known_head)
    return [row, f"    not counting a governor on {held}, for want of its head"] if held else [row]


def summarise_check(check: "Check") -> str:
    rows = [*_heading(check.construction), *(row for tank in check.tanks for row in _gaps(check, tank))]
    if check.construction.status != "ok" or check.solver.status != "ok":
        rows.append(
            f"  status: {check.construction.status} by construction, {check.solver.status} by the solver"
        )
    if check.construction.stops_falsely:
        rows.append(f"  the construction stops at {check.construction.t[-1]:.5g} s, where the plant does not")
    limits = f"{check.tolerance:g} % on the extremes and {check.line_tolerance:g} % along the line"
    if check.agrees_with_solver:
        outcome = "The solver agrees" if check.elastic else "Passed"
        return "\n".join([*rows, f"{outcome} at {limits}."])
    dt = check.suggested_dt
    remedy = f"Δt = {dt:g} s passes (--dt {dt:g})." if dt else "No Δt within the limit of segments passes."
    return "\n".join([*rows, f"Failed at {limits}. {remedy}"])


def _gaps(check: "Check", tank: str) -> list[str]:
    units, own = check.construction.case.units, check.tanks[tank]
    m = units.level.symbol
    rows = [f"{plain(verbatim(tank))}:"] if len(check.tanks) > 1 else []
    swing = f"the swing{' of the head in the vessel' if own.by_head else ''} is {own.swing:.4g} {m}"
    counted = f", and counts as {own.measure:.4g} {m}" if own.measure > own.swing else ""
    rows.append(f"  Construction less solver; {swing}{counted}")
    labels = EXTREMES | ({"max": "vessel highest", "min": "vessel lowest"} if own.by_head else {})
    for name, gap in (own.gaps | {f"head_{name}": gap for name, gap in own.head_gaps.items()}).items():
        when = f"at {gap.at:.5g} s" + ("" if gap.seconds is None else f" ({gap.seconds:+.3g} s)")
        if name not in own.gaps:
            when += "  not judged"
        unit = units.volume.symbol if name.startswith("air") else m
        size = f"{gap.metres:+9.4f} {unit:<{len(m) + 1}}"
        rows.append(f"  {labels[name]:<15}{size}{gap.percent:+8.3f} % {gap.mm:+8.2f} mm  {when}")
    if own.spill_gap is not None:
        rows.append(f"  {'spilled volume':<15}{own.spill_gap:+20.3f} %  not judged")
    for name, motion in (("constructed", check.construction), ("solved", check.solver)):
        high, high_at, low, low_at = motion.tanks[tank].head_extremes
        rows.append(
            f"  head under the tank, {name}: {high:.3f} {m} at {high_at:.5g} s;"
            f" {low:.3f} {m} at {low_at:.5g} s"
        )
    for name, motion in (("constructed", check.construction), ("solved", check.solver)):
        if air := motion.tanks[tank].air_extremes:
            least, most = (
                f"{size:.{decimals_for(air.max, 4)}f} {units.volume.symbol}" for size in (air.min, air.max)
            )
            rows.append(
                f"  air, {name}: most {most} at {air.max_at:.5g} s; least {least} at {air.min_at:.5g} s"
            )
    return rows


def how_read(case: Case) -> list[str]:
    rows = [f"  {plain(verbatim(account.text))}" for account in case.accounts]
    for tunnel in case.plant.tunnels:
        if any(reach.is_taken_as_round for reach in tunnel.reaches):
            rows.append(f"  {tunnel.key}: an area is taken as round; if it is not, give shape or perimeter")
    return rows


def assumed_wave_speeds(case: Case) -> list[str]:
    keys = [each.key for each in case.plant.conduits if not all(r.typed_wave_speed for r in each.reaches)]
    return [f"{', '.join(keys)}: with no wave_speed, {USUAL_WAVE_SPEED:g} m/s is assumed"] if keys else []


def _heading(construction: Construction) -> list[str]:
    settings, title = construction.settings, plain(verbatim(construction.case.title))
    count, end = len(construction.t) - 1, construction.t[-1]
    method = f"  {_METHODS[settings.method]}, {count} segments to {end:.5g} s"
    if settings.dt == "hand":
        method += " in hand steps"
    if construction.has_long_steps:
        method += ", in steps that are too long"
    if settings.pencil:
        method += f", with a {settings.pencil:g} mm pencil"
    return [*filter(None, [title]), *how_read(construction.case), *_start(construction), method]


def _start(line: Construction) -> list[str]:
    if not line.case.event.start:
        return []
    m, flow = line.case.units.level.symbol, line.case.units.flow.symbol
    level = f"at {line.level[0]:.6g} {m} " if line.has_level else ""
    row = f"  starts off rest, {level}with {round(line.flow[0], 9) + 0.0:.6g} {flow} in the tunnel"
    if line.branch_flows is not None:
        row += ", shared as in steady flow: {:.4g} and {:.4g}".format(*line.branch_flows[0])
    return [row]


def _linings(found: LiningRange | None, m: str) -> list[str]:
    rows = [
        f"  lining {x.name}: k = {x.k:g}, measured from {x.k_low:g} to {x.k_high:g} (Mathys)"
        for x in (found.linings if found else ())
    ]
    rows += ["    that range is of a few tunnels of 1936, and narrower than practice"] if found else []
    for name, end in found.ends.items() if found else ():
        if isinstance(end, str):
            rows.append(f"    {name}: {end}")
        else:
            outcome = "" if end.status == "ok" else f", {end.status}"
            for tank in end.tanks.values():
                whose = f"{name}, {plain(verbatim(tank.name))}" if len(end.tanks) > 1 else name
                high, _, low, _ = tank.extremes if tank.has_level else tank.head_extremes
                highest = "highest" if tank.has_level else "highest head"
                rows.append(f"    {whose}: {highest} {high:.3f} {m}, lowest {low:.3f} {m}{outcome}")
    return rows
