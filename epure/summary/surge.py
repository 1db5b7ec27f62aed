"""The figures of a construction or a check, as text for a terminal."""

from typing import TYPE_CHECKING

from epure.case import Case
from epure.case.parts.crests import Weir
from epure.method import Construction
from epure.method.linings import LiningRange
from epure.motion import Extremes, Motion
from epure.wording import decimals_for, plain, verbatim
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.checking import Check
    from epure.measurement import RecordCheck

_MOST_TURNS = 40
_METHODS = {
    "first": "first approximation",
    "second": "second approximation",
    "angle": "second approximation, M by the angle rule",
    "eye": "second approximation, M by a simulated eye",
}
_GAPS = {
    "max": "highest level",
    "min": "lowest level",
    "riser_max": "riser highest",
    "riser_min": "riser lowest",
    "head_max": "highest head",
    "head_min": "lowest head",
    "line": "along the line",
}


def summarise(construction: Construction) -> str:
    m, _, area, volume, flow = (unit.symbol for unit in construction.case.units)
    decimals = max(1 if m == "mm" else 3, decimals_for(construction.swing, 3) * (construction.swing > 1e-6))

    def row(name: str, level: float, time: float) -> str:
        return f"  {name:<15}{level:12.{decimals}f} {m}  at {time:.5g} s"

    def extremes(high: str, low: str, found: Extremes) -> list[str]:
        return [row(high, found.max, found.max_at), row(low, found.min, found.min_at)]

    def figures(motion: Motion) -> list[str]:
        rows = extremes("highest level", "lowest level", motion.extremes)
        if riser := motion.riser_extremes:
            rows += extremes("riser highest", "riser lowest", riser)
        if construction.case.plant.throttle or construction.case.plant.air:
            rows += [
                f"{row}  under the tank"
                for row in extremes("highest head", "lowest head", motion.head_extremes)
            ]
        return rows

    rows = [*_heading(construction), *figures(construction)]
    turns = construction.turns
    rows += [
        row(f"{turn.kind} {n // 2 + 1}", turn.level, turn.t) for n, turn in enumerate(turns[:_MOST_TURNS])
    ]
    if len(turns) > _MOST_TURNS:
        rows.append(f"  ({len(turns) - _MOST_TURNS} more peaks and troughs are in --json)")
    period = construction.period
    rows.append(f"  {'period':<15}{period:12.4g} s" if period else "  period: too few free swings to measure")
    if any(isinstance(crest, Weir) for crest in construction.case.plant.crests):
        spilled = construction.spilled_volume
        rows.append(f"  {'spilled':<15}{spilled:12.{decimals_for(spilled, 4)}f} {volume}")
    if stable := construction.stability:
        whose = "Svee's area" if construction.case.plant.air else "Thoma's area"
        rows.append(
            f"  {whose:<15}{stable.thoma_area:12.4g} {area} at {stable.flow:.4g} {flow};"
            f" the tank has {stable.ratio:.3g} times that"
        )
    if construction.status != "ok":
        rows.append(f"  {construction.status} at {construction.t[-1]:.5g} s")
    for short in construction.shortfalls:
        lack = f"the {short.well} is {short.metres:.{decimals}f} {m} short"
        rows.append(f"{row(f'{short.limit} needed', short.level, short.at)}  {lack}")
    if construction.fine:
        rows += ["By fine steps:", *figures(construction.fine)]
    return "\n".join(rows + _linings(construction.lining_range, m))


def summarise_check(check: "Check") -> str:
    m = check.construction.case.units.level.symbol
    rows = [
        *_heading(check.construction),
        f"  Construction less solver; the swing is {check.solver.swing:.4g} {m}",
    ]
    for name, gap in (check.gaps | {f"head_{name}": gap for name, gap in check.head_gaps.items()}).items():
        when = f"at {gap.at:.5g} s" + ("" if gap.seconds is None else f" ({gap.seconds:+.3g} s)")
        if name not in check.gaps:
            when += "  not judged"
        rows.append(
            f"  {_GAPS[name]:<15}{gap.metres:+9.4f} {m} {gap.percent:+8.3f} % {gap.mm:+8.2f} mm  {when}"
        )
    if check.spill_gap is not None:
        rows.append(f"  {'spilled volume':<15}{check.spill_gap:+20.3f} %  not judged")
    for name, motion in (("constructed", check.construction), ("solved", check.solver)):
        high, high_at, low, low_at = motion.head_extremes
        rows.append(
            f"  head under the tank, {name}: {high:.3f} {m} at {high_at:.5g} s;"
            f" {low:.3f} {m} at {low_at:.5g} s"
        )
    if check.construction.status != "ok" or check.solver.status != "ok":
        rows.append(
            f"  status: {check.construction.status} by construction, {check.solver.status} by the solver"
        )
    limits = f"{check.tolerance:g} % on the extremes and {check.line_tolerance:g} % along the line"
    if check.passed:
        return "\n".join([*rows, f"Passed at {limits}."])
    dt = check.suggested_dt
    remedy = f"Δt = {dt:g} s passes (--dt {dt:g})." if dt else "No Δt within the limit of segments passes."
    return "\n".join([*rows, f"Failed at {limits}. {remedy}"])


def how_read(case: Case) -> list[str]:
    rows = [f"  {plain(verbatim(account.text))}" for account in case.accounts]
    for tunnel in case.plant.tunnels.all:
        if any(reach.is_taken_as_round for reach in tunnel.reaches):
            rows.append(f"  {tunnel.key}: an area is taken as round; if it is not, give shape or perimeter")
    return rows


def _heading(construction: Construction) -> list[str]:
    settings, title = construction.settings, plain(verbatim(construction.case.title))
    count, end = len(construction.t) - 1, construction.t[-1]
    method = f"  {_METHODS[settings.method]}, {count} segments to {end:.5g} s"
    if settings.dt == "hand":
        method += " in hand steps"
    if settings.pencil:
        method += f", with a {settings.pencil:g} mm pencil"
    return [*filter(None, [title]), *how_read(construction.case), method]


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
            rows.append(
                f"    {name}: highest {end.extremes.max:.3f} {m}, lowest {end.extremes.min:.3f} {m}{outcome}"
            )
    return rows


def summarise_record(found: "RecordCheck", units: Units) -> str:
    m, z = units.level
    how = {shift: "fitted" if shift in found.fitted else "given" for shift in ("time", "datum")}
    rows = [
        f"Against the measured {found.quantity}: construction less record",
        f"  {plain(verbatim(found.account))}",
        f"  {'time shift':<15}{found.time_shift:+10.4g} s  {how['time']}",
        f"  {'datum shift':<15}{found.datum_shift * z:+10.3f} {m}  {how['datum']}",
    ]
    for key, name, factor, unit in (
        ("max", "highest", z, m),
        ("min", "lowest", z, m),
        ("period", "period", 1.0, "s"),
    ):
        if pair := found.gaps.get(key):
            own, measured, gap = (value * factor for value in pair)
            rows.append(f"  {name:<15}{gap:+10.3f} {unit}  {own:.3f} against {measured:.3f}")
    if "period" not in found.gaps:
        rows.append("  period: too few free swings to measure")
    share = f"{found.rms_percent:.2f} % of the measured swing, over {len(found.t)} readings"
    return "\n".join([*rows, f"  {'rms':<15}{found.rms * z:10.3f} {m}  {share}"])
