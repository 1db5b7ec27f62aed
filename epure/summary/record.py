"""A construction against a record, as text for a terminal."""

from typing import TYPE_CHECKING

from epure.wording import plain, verbatim
from epure.wording.units import Units

if TYPE_CHECKING:
    from epure.measurement import RecordCheck

# As a share of the swing: a fitted datum so near to the static level may well be that.
_NEAR = 0.1


def summarise_record(found: "RecordCheck", units: Units) -> str:
    m, z = units.level
    rows = [
        f"Against the measured {found.quantity}: construction less record",
        f"  {plain(verbatim(found.account))}",
    ]
    if found.time_shift or "time" in found.fitted:
        rows.append(f"  {'time shift':<15}{found.time_shift:+10.4g} s  {_how(found, 'time')}")
    if found.datum_shift or "datum" in found.fitted:
        rows.append(f"  {'datum shift':<15}{found.datum_shift * z:+10.3f} {m}  {_how(found, 'datum')}")
    if len(rows) == 2:
        rows.append("  compared as typed, with no shift")
    rows += _gaps(found, units)
    if found.as_typed:
        rows += [f"Without the fitted {' and '.join(found.fitted)}:", *_gaps(found.as_typed, units)]
    elif found.fitted:
        rows.append("Without the fitted time, too few readings fall within the run.")
    return "\n".join(rows)


def _how(found: "RecordCheck", shift: str) -> str:
    if shift not in found.fitted:
        return "given"
    static, (high, _, low, _) = found.construction.case.site.static_level, found.line_extremes
    if shift == "datum" and abs(found.datum_shift - static) < _NEAR * (high - low):
        return f"fitted; if the record counts from the static level, give --datum-shift {static:g}"
    return "fitted"


def _gaps(found: "RecordCheck", units: Units) -> list[str]:
    (m, z), (flow, q), rows = units.level, units.flow, []
    for key, name in (("max", "highest"), ("min", "lowest")):
        own, measured, gap = (value * z for value in found.gaps[key])
        rows.append(f"  {name:<15}{gap:+10.3f} {m}  {own:.3f} against {measured:.3f}")
        if abs(own - getattr(found.line_extremes, key) * z) > 5e-4:
            rows[-1] += f", from {found.t.min():.4g} to {found.t.max():.4g} s only"
        elif not found.reaches(key):
            rows[-1] += ", but no reading is near it"
    worst = int(abs(found.errors).argmax())
    where = (
        f"reading {worst + 1}" if found.flow is not None else f"at {found.t[worst] - found.time_shift:g} s"
    )
    rows.append(f"  {'widest gap':<15}{found.errors[worst] * z:+10.3f} {m}  {where}")
    if period := found.period:
        rows.append(
            f"  {'period':<15}{period.gap:+10.3f} s  {period.constructed:.3f} against {period.measured:.3f}"
        )
    elif found.flow_rms is None:
        rows.append("  period: too few free swings to measure")
    size, count = f"  {'rms':<15}{found.rms * z:10.3f} {m}", f"over {len(found.t)} readings"
    if found.flow_rms is None:
        return [*rows, f"{size}  {found.rms_percent:.2f} % of the measured swing, {count}"]
    return [
        *rows,
        f"{size}  and {found.flow_rms * q:.3g} {flow}, to the nearest points of the line:"
        f" {found.rms_percent:.2f} % of the motion, {count}",
    ]
