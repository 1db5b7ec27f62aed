"""The figures of a construction or a check, as text for a terminal."""

from typing import TYPE_CHECKING

from msgspec.structs import replace

from epure.case import Case, Tunnel
from epure.case.validation import refuse_impossible
from epure.errors import InputError
from epure.method import Construction
from epure.method.construction import construct_with, work_of
from epure.motion import Extremes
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
_GAPS = {
    "max": "highest level",
    "min": "lowest level",
    "riser_max": "riser highest",
    "riser_min": "riser lowest",
    "line": "along the line",
}


def summarise(construction: Construction) -> str:
    decimals = max(3, decimals_for(construction.swing, 3)) if construction.swing > 1e-6 else 3

    def row(name: str, level: float, time: float) -> str:
        return f"  {name:<15}{level:12.{decimals}f} m  at {time:.5g} s"

    def extremes(high: str, low: str, found: Extremes) -> list[str]:
        return [row(high, found.max, found.max_at), row(low, found.min, found.min_at)]

    rows = [*_heading(construction), *extremes("highest level", "lowest level", construction.extremes)]
    if riser := construction.riser_extremes:
        rows += extremes("riser highest", "riser lowest", riser)
    turns = construction.turns
    rows += [
        row(f"{turn.kind} {n // 2 + 1}", turn.level, turn.t) for n, turn in enumerate(turns[:_MOST_TURNS])
    ]
    if len(turns) > _MOST_TURNS:
        rows.append(f"  ({len(turns) - _MOST_TURNS} more peaks and troughs are in --json)")
    period = construction.period
    rows.append(
        f"  {'period':<15}{period:12.4g} s" if period else "  period: too few peaks and troughs to measure"
    )
    if construction.case.weir:
        spilled = construction.spilled_volume
        rows.append(f"  {'spilled':<15}{spilled:12.{decimals_for(spilled, 4)}f} m³")
    if construction.status != "ok":
        rows.append(f"  {construction.status} at {construction.t[-1]:.5g} s")
    return "\n".join(rows + _linings(construction))


def summarise_check(check: "Check") -> str:
    rows = [
        *_heading(check.construction),
        f"  Construction less solver; the swing is {check.solver.swing:.4g} m",
    ]
    for name, gap in check.gaps.items():
        when = f"at {gap.at:.5g} s" + ("" if gap.seconds is None else f" ({gap.seconds:+.3g} s)")
        rows.append(
            f"  {_GAPS[name]:<15}{gap.metres:+9.4f} m {gap.percent:+8.3f} % {gap.mm:+8.2f} mm  {when}"
        )
    if check.spill_gap is not None:
        rows.append(f"  {'spilled volume':<15}{check.spill_gap:+20.3f} %")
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


def _heading(construction: Construction) -> list[str]:
    work, title = work_of(construction), plain(verbatim(construction.case.title))
    count, end = len(work.line.steps), construction.t[-1]
    return [title] * bool(title) + [f"  {_METHODS[work.settings.method]}, {count} segments to {end:.5g} s"]


def _linings(construction: Construction) -> list[str]:
    """A smooth tunnel governs the upsurge and a rough one the downsurge on opening: construct both."""
    case = construction.case
    linings = dict.fromkeys(
        reach.lining for tunnel in case.tunnels for reach in tunnel.reaches if reach.lining
    )
    rows = [
        f"  lining {x.name}: k = {x.k:g}, measured from {x.k_low:g} to {x.k_high:g} (Mathys)" for x in linings
    ]
    for name, smooth in (("smoothest", True), ("roughest", False)) if linings else ():
        try:
            relined = _relined(case, smooth)
            refuse_impossible(relined)
            other = construct_with(relined, replace(work_of(construction).settings, scales={}))
        except InputError as error:
            rows.append(f"    {name}: {error}")
        else:
            outcome = "" if other.status == "ok" else f", {other.status}"
            rows.append(
                f"    {name}: highest {other.extremes.max:.3f} m, lowest {other.extremes.min:.3f} m{outcome}"
            )
    return rows


def _relined(case: Case, smooth: bool) -> Case:
    def relined(tunnel: Tunnel) -> Tunnel:
        return Tunnel(
            tuple(
                replace(
                    r,
                    friction=r.friction * (r.lining.k / (r.lining.k_high if smooth else r.lining.k_low)) ** 2,
                )
                if r.lining
                else r
                for r in tunnel.reaches
            )
        )

    branches = tuple(replace(branch, tunnel=relined(branch.tunnel)) for branch in case.branches)
    return replace(case, branches=branches, trunk=relined(case.trunk) if case.trunk else None)
