"""A record against time, and the shift of its clock."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from epure.case import estimates
from epure.case.manoeuvre import Manoeuvre
from epure.errors import InputError
from epure.measurement.record import Record, Shift
from epure.measurement.result import Pair, RecordCheck, chosen_datum, past_the_end, unlikeness
from epure.method import Construction
from epure.motion import STILL, Array

# To compare, and to fit a clock or measure a period.
_FEWEST, _LEAST_READINGS = 3, 8
_MOST_SHIFTS = 4000
# As shares of the swing: a record has another clock if it stays so still while the line goes so far.
_STILL, _MOVED = 0.05, 0.25
# A fitted clock is suggested if it would divide the gap by so much; and a record that correlates with the
# line by less is upside down.
_FAR_BETTER, _OPPOSED = 3, -0.7
_FLUTTER = 0.03
_MANY_PASSAGES = 10


def against_time(line: Construction, record: Record, time_shift: Shift, datum_shift: Shift) -> RecordCheck:
    times = record.across
    if len(back := np.flatnonzero(np.diff(times) < 0)):
        raise InputError(
            f"record: the times must increase, but {times[back[0] + 1]:g} follows {times[back[0]]:g}. If they"
            " are flows, head their column Q"
        )
    delay, is_timed = _chosen_delay(line, record, time_shift)
    least = _LEAST_READINGS if is_timed else _FEWEST
    if (count := _within(line, times + delay).sum()) < least:
        raise InputError(
            f"only {count} readings of a record from {times[0]:g} to {times[-1]:g} s fall within the run of"
            f" {line.t[-1]:g} s, with a time shift of {delay:.4g} s; at least {least} must. Give another"
            " --time-shift, or a longer run.duration"
        )
    datum, is_levelled = chosen_datum(
        datum_shift, lambda: float(_errors(line, record, delay).mean()), getattr(line, record.quantity)
    )
    fitted = [name for name, is_fitted in (("time", is_timed), ("datum", is_levelled)) if is_fitted]
    check = replace(_compared(line, record, delay, datum), fitted=fitted)
    typed_delay, typed_datum = 0.0 if is_timed else delay, 0.0 if is_levelled else datum
    if fitted and _within(line, times + typed_delay).sum() >= _FEWEST:
        check = replace(check, as_typed=_compared(line, record, typed_delay, typed_datum))
    later = record.values[times + delay > line.t[-1]] + datum
    if np.ptp([*later, *check.measured]) > (1 + _STILL) * np.ptp(check.measured):
        check.warnings.append(past_the_end(later))
    check.warnings.extend(_doubts(check))
    if time_shift is None and not is_timed:
        check.warnings.extend(_of_the_clock(check, record))
    return check


def _within(line: Construction, times: Array) -> NDArray[np.bool_]:
    return (times >= 0) & (times <= float(line.t[-1]))


def _errors(line: Construction, record: Record, delay: float) -> Array:
    within = _within(line, t := record.across + delay)
    return np.asarray(np.interp(t[within], line.t, getattr(line, record.quantity)) - record.values[within])


def _compared(line: Construction, record: Record, delay: float, datum: float) -> RecordCheck:
    within = _within(line, record.across + delay)
    t, measured = record.across[within] + delay, record.values[within] + datum
    constructed = np.interp(t, line.t, getattr(line, record.quantity))
    stretches, free_from = np.split(np.arange(len(t)), _holes(line, t) + 1), _free_from(line)
    free = max((stretch[t[stretch] > free_from] for stretch in stretches), key=len)
    period = Pair.of(_period(t[free], constructed[free]), _period(t[free], measured[free]))
    return RecordCheck(
        construction=line,
        quantity=record.quantity,
        account=record.table.account,
        time_shift=delay,
        datum_shift=datum,
        t=t,
        measured=measured,
        period=period if np.isfinite(period.gap) else None,
        fitted=[],
        warnings=[*map(str, record.table.doubts)],
        files=record.files,
    )


def _chosen_delay(line: Construction, record: Record, given: Shift) -> tuple[float, bool]:
    """With whether it is fitted."""
    if given == "fit":
        return _fitted_delay(line, record), True
    if given is None and _has_another_clock(line, record):
        # Left free, a swing that loses too much would be set against the line's next one.
        first_turn = next((turn.t for turn in line.as_reported().turns), float(line.t[-1]))
        return _fitted_delay(line, record, first_turn + estimates.period(line.case) / 4), True
    return given or 0.0, False


def _has_another_clock(line: Construction, record: Record) -> bool:
    """A better fit is no sign of it: a swing that loses too much fits the line's next one."""
    times, values, own = record.across, record.values, getattr(line, record.quantity)
    if len(times) < _LEAST_READINGS:
        return False
    if record.table.has_own_clock or _within(line, times).sum() < _FEWEST:
        return True
    waiting = times[: np.argmax(np.abs(values - values[0]) > _STILL * np.ptp(values))]
    return len(waiting) >= _FEWEST and bool(np.ptp(np.interp(waiting, line.t, own)) > _MOVED * np.ptp(own))


def _of_the_clock(check: RecordCheck, record: Record) -> Iterator[str]:
    """For a record whose clock is neither given nor fitted."""
    line, own = check.construction, check.constructed
    if len(check.t) < _LEAST_READINGS or min(np.ptp(own), np.ptp(check.measured)) < STILL:
        return
    if np.corrcoef(own, check.measured)[0, 1] < _OPPOSED:
        yield "the readings fall where the line rises; if they are depths, change their sign"
        return
    if (gap := check.errors.std()) <= _STILL * np.ptp(own):
        return
    best = _fitted_delay(line, record)
    if len(errors := _errors(line, record, best)) >= _LEAST_READINGS and gap > _FAR_BETTER * errors.std():
        yield "if the record's clock does not start with the manoeuvre, give --time-shift fit"


def _holes(line: Construction, t: Array) -> NDArray[np.intp]:
    """The readings after which the log stops for long enough to hide a swing."""
    return np.flatnonzero(np.diff(t) > max(estimates.period(line.case) / 4, 3 * float(np.median(np.diff(t)))))


def _doubts(check: RecordCheck) -> Iterator[str]:
    own_times, misses = check.t - check.time_shift, np.abs(check.errors - np.median(check.errors))
    if len(holes := _holes(check.construction, check.t)):
        yield (
            f"the record has no reading from {own_times[holes[0]]:g} to {own_times[holes[0] + 1]:g} s: it may"
            " miss an extreme, and the period is that of its longest stretch"
        )
    yield from (unlike := [*unlikeness(check)])
    if not unlike and misses.max() > np.ptp(check.constructed) / 2:
        yield (
            f"the reading at {own_times[misses.argmax()]:g} s is {misses.max():.4g} m from the line, more"
            " than half its swing; if the gauge was at fault, delete it, since it spoils every figure"
        )


def _fitted_delay(line: Construction, record: Record, latest: float = np.inf) -> float:
    """The shift with which the line explains the most of the record's variance, if it begins by the `latest`.

    The least error alone would favour any quiet stretch. Before the run, the line is steady.
    """
    end, own, times, values = float(line.t[-1]), getattr(line, record.quantity), record.across, record.values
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
    rough = min(np.arange(-times[-1], min(end, latest) - times[0], step).tolist(), key=unexplained)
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
        return np.nan
    # The median is not misled by a swing too small to cross the band.
    period = float(np.median(np.subtract(passages[2:], passages[:-2])))
    return period if len(passages) < _MANY_PASSAGES else _strongest_period(t, swing, period)


def _strongest_period(t: Array, swing: Array, about: float) -> float:
    """Over many swings a drift displaces the passages, but not the peak of the spectrum."""
    periods = about * np.geomspace(0.8, 1.25, 900)
    tapered = swing * np.sin(np.pi * (t - t[0]) / (t[-1] - t[0])) ** 2
    return float(max(periods, key=lambda period: abs(tapered @ np.exp(2j * np.pi * t / period))))
