"""The construction against a measured level or head."""

import dataclasses
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from epure.case import CaseLike, estimates
from epure.case.manoeuvre import Manoeuvre
from epure.errors import InputError, suggestion
from epure.method import Construction, construct
from epure.motion import STILL, Array
from epure.reading.columns import Column, Form
from epure.reading.quantities import quantity
from epure.reading.tables import Table, table_of
from epure.reading.units import factor, kind_of
from epure.tabular import as_html

QUANTITIES = ("level", "head")

_LEAST_READINGS, _MOST_SHIFTS = 8, 4000
# A record that misses the line by more than this share of its own swing hardly resembles it.
_UNLIKE = 0.15
_FLUTTER = 0.03
_MANY_PASSAGES = 10


class Pair(NamedTuple):
    constructed: float
    measured: float
    gap: float


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RecordCheck:
    """`t` and `measured` are the readings that fall within the run, once both shifts are added to them.

    `gaps` has "max", "min" and, if both swing freely, "period". `fitted` names the shifts not given.
    """

    construction: Construction
    quantity: str
    account: str
    time_shift: float
    datum_shift: float
    fitted: list[str]
    t: Array
    measured: Array
    errors: Array
    gaps: dict[str, Pair]
    warnings: list[str]
    files: tuple[Path, ...]

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def rms_percent(self) -> float:
        return 100 * self.rms / max(float(np.ptp(self.measured)), STILL)

    def table(self) -> dict[str, Array]:
        return {"t": self.t, "measured": self.measured, "constructed": self.measured + self.errors}

    def to_dict(self) -> dict[str, Any]:
        """What `epure check --record --json` prints under "record"."""
        keys = ("quantity", "time_shift", "datum_shift", "fitted", "rms", "rms_percent", "warnings")
        gaps = {
            name: pair._asdict() if (pair := self.gaps.get(name)) else None
            for name in ("max", "min", "period")
        }
        return {key: getattr(self, key) for key in keys} | {"readings": len(self.t), "gaps": gaps}

    def __repr__(self) -> str:
        return f"<RecordCheck: {self.quantity} within {self.rms:.3g} m rms>"

    def _repr_html_(self) -> str:
        columns = {key: [getattr(pair, key) for pair in self.gaps.values()] for key in Pair._fields}
        return as_html(repr(self).strip("<>"), {"": list(self.gaps), **columns})


def check_record(
    source: Construction | CaseLike,
    record: object,
    *,
    measured: str | None = None,
    unit: str | None = None,
    time_shift: float | str | None = None,
    datum_shift: float | str | None = None,
) -> RecordCheck:
    """`record` is any table of time and level, head or pressure; `unit` is that of its bare numbers.

    `measured` is "level" or "head", if the heading does not tell. A shift that is not given is fitted.
    """
    line = source if isinstance(source, Construction) else construct(source)
    table, name = read_record(record, measured, unit, line.case.plant.gravity)
    if name == "level" and not line.has_level:
        raise InputError(
            "a vessel with no section has no level to set against a record; give --measured head, or"
            " the tank's section"
        )
    times, values = np.array(table.rows).T
    if len(back := np.flatnonzero(np.diff(times) < 0)):
        raise InputError(
            f"record: the times must increase, but {times[back[0] + 1]:g} follows {times[back[0]]:g}"
        )
    own = getattr(line, name)
    fitted = [key for key, given in (("time", time_shift), ("datum", datum_shift)) if given is None]
    delay = (
        _fitted_delay(line, own, times, values)
        if time_shift is None
        else quantity(time_shift, "s", "time shift")
    )
    within = (times + delay >= 0) & (times + delay <= line.t[-1])
    if within.sum() < _LEAST_READINGS:
        raise InputError(
            f"only {within.sum()} readings of a record from {times[0] + delay:g} to {times[-1] + delay:g} s"
            f" fall within the run of {line.t[-1]:g} s; at least {_LEAST_READINGS} must"
        )
    t, constructed = times[within] + delay, np.interp(times[within] + delay, line.t, own)
    datum = (
        float(np.mean(constructed - values[within]))
        if datum_shift is None
        else quantity(datum_shift, "m", "datum shift")
    )
    shifted, holes = values[within] + datum, _holes(t, estimates.period(line.case))
    stretches, free_from = np.split(np.arange(len(t)), holes + 1), _free_from(line)
    free = max((stretch[t[stretch] > free_from] for stretch in stretches), key=len)
    pairs = {"max": (constructed.max(), shifted.max()), "min": (constructed.min(), shifted.min())}
    pairs["period"] = _period(t[free], constructed[free]), _period(t[free], shifted[free])
    check = RecordCheck(
        construction=line,
        quantity=name,
        account=table.account,
        time_shift=delay,
        datum_shift=datum,
        fitted=fitted,
        t=t,
        measured=shifted,
        errors=constructed - shifted,
        gaps={
            key: Pair(float(a), float(b), float(a - b)) for key, (a, b) in pairs.items() if np.isfinite(a - b)
        },
        warnings=[*map(str, table.doubts)],
        files=(table.file,) if table.file else (),
    )
    check.warnings.extend(_doubts(check, holes))
    return check


def _holes(t: Array, period: float) -> NDArray[np.intp]:
    """The readings after which the log stops for long enough to hide a swing."""
    return np.flatnonzero(np.diff(t) > max(period / 4, 3 * float(np.median(np.diff(t)))))


def _doubts(check: RecordCheck, holes: NDArray[np.intp]) -> Iterator[str]:
    own_times, misses = check.t - check.time_shift, np.abs(check.errors - np.median(check.errors))
    if len(holes):
        yield (
            f"the record has no reading from {own_times[holes[0]]:g} to {own_times[holes[0] + 1]:g} s: it may"
            " miss an extreme, and the period is that of its longest stretch"
        )
    if check.rms_percent > 100 * _UNLIKE:
        yield "the record hardly resembles the line; check its column, its unit and the shifts"
    elif misses.max() > np.ptp(check.measured + check.errors) / 2:
        yield (
            f"the reading at {own_times[misses.argmax()]:g} s is {misses.max():.4g} m from the line, more"
            " than half its swing; if the gauge was at fault, delete it, since it spoils every figure"
        )


def read_record(record: object, measured: str | None, unit: str | None, gravity: float) -> tuple[Table, str]:
    if measured not in (None, *QUANTITIES):
        raise InputError(f"unknown quantity '{measured}'; {suggestion(measured, QUANTITIES)}")
    if unit and kind_of(unit) != "Pa" and not factor(unit, "m"):
        raise InputError(f"the record's unit, '{unit[:20]}', is neither a length nor a pressure")
    forms = [Form("head", "m", float), Form("pressure", "Pa", lambda pascals: pascals / (1000 * gravity))]
    column = Column("level", "m", forms=forms, gaps=True, stated=unit or "")
    table = table_of(record, [Column("time", "s"), column], "record")
    heading = table.headings[1]
    is_head = "level" not in heading.names[:1] and (column.form_in(heading) or "pressure" in heading.names)
    return table, measured or ("head" if is_head else "level")


def _fitted_delay(line: Construction, own: Array, times: Array, values: Array) -> float:
    """The shift with which the line explains the most of the record's variance.

    The least error alone would favour any quiet stretch. Before the run, the line is steady.
    """
    end = float(line.t[-1])
    steady = line.case.site.start_head if own is line.head else own[0]

    def unexplained(delay: float, near: float | None = None) -> float:
        about = delay if near is None else near
        first, last = np.searchsorted(times, (-about - end / 4, end - about))
        if last - first < _LEAST_READINGS:
            return np.inf
        errors = np.interp(times[first:last] + delay, line.t, own, left=steady) - values[first:last]
        return float((errors.var() - values[first:last].var()) * (last - first))

    reach, swing = times[-1] - times[0] + end, min(estimates.period(line.case), end)
    step = max(swing / 40, reach / _MOST_SHIFTS)
    rough = min(np.arange(-times[-1], end - times[0], step).tolist(), key=unexplained)
    if not np.isfinite(unexplained(rough)):
        return float(rough)
    # The same readings serve throughout: otherwise the shift would lean toward taking in one more.
    play = max(step, swing / 8)
    bounds = rough - play, rough + play
    return float(minimize_scalar(unexplained, bounds=bounds, args=(rough,), options={"xatol": step / 500}).x)


def _free_from(line: Construction) -> float:
    """A logged manoeuvre never quite ends, so its last flutter is passed over."""
    if line.free_from > line.case.event.end:
        return line.free_from
    return max(map(_last_move, line.case.event.manoeuvres))


def _last_move(manoeuvre: Manoeuvre) -> float:
    moving = [
        n
        for n, value in enumerate(manoeuvre.values)
        if abs(value - manoeuvre.values[-1]) > _FLUTTER * manoeuvre.span
    ]
    return manoeuvre.times[moving[-1] + 1] if moving else 0.0


def _period(t: Array, values: Array) -> float:
    """From the passages through a band about the mean, wide enough that noise does not cross it."""
    if len(t) < _LEAST_READINGS:
        return np.nan
    noise = float(np.median(np.abs(np.diff(values, 2)))) * 0.6
    swing = values - values.mean()
    outside = np.flatnonzero(np.abs(swing) > max(3 * noise, 0.05 * float(np.ptp(values))))
    passages = [
        float(t[a] + (t[b] - t[a]) * swing[a] / (swing[a] - swing[b]))
        for a, b in pairwise(outside)
        if swing[a] * swing[b] < 0
    ]
    if len(passages) < 3:
        return 2 * (passages[1] - passages[0]) if len(passages) == 2 else np.nan
    # The median is not misled by a swing too small to cross the band.
    period = float(np.median(np.subtract(passages[2:], passages[:-2])))
    return period if len(passages) < _MANY_PASSAGES else _strongest_period(t, swing, period)


def _strongest_period(t: Array, swing: Array, about: float) -> float:
    """Over many swings a drift displaces the passages, but not the peak of the spectrum."""
    periods = about * np.geomspace(0.8, 1.25, 900)
    tapered = swing * np.sin(np.pi * (t - t[0]) / (t[-1] - t[0])) ** 2
    return float(max(periods, key=lambda period: abs(tapered @ np.exp(2j * np.pi * t / period))))
