"""Readings of flow and level, as they are taken off an old épure, against the broken line."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import find_peaks

from epure.case import estimates
from epure.errors import InputError
from epure.measurement.record import Record, Shift
from epure.measurement.result import RecordCheck, chosen_datum, past_the_end, unlikeness
from epure.method import Construction
from epure.motion import STILL, Array

_LEAST_READINGS, _MOST_READINGS = 3, 500
_DATUMS_TRIED = 25
# In half swings.
_STRIDE = 1.25
# A line with fewer turns may have died away too soon; and as a share of the swing, a smaller turn is none.
_LEAST_TURNS, _RIPPLE = 3, 0.02


def in_the_plane(line: Construction, record: Record, datum: Shift) -> RecordCheck:
    if not _LEAST_READINGS <= (count := len(record.values)) <= _MOST_READINGS:
        raise InputError(
            f"a record of flow and level takes from {_LEAST_READINGS} to {_MOST_READINGS} readings, not"
            f" {count}; give a gauge's log with its times"
        )
    own = getattr(line, record.quantity)
    track = _Track(line, own)
    shift, is_fitted = chosen_datum(datum, partial(_fitted_datum, track, record, own), own)
    check = _compared(line, track, record, shift)
    if is_fitted:
        check = replace(check, fitted=["datum"], as_typed=_compared(line, track, record, 0.0))
    check.warnings.extend(unlikeness(check))
    return check


def _fitted_datum(track: "_Track", record: Record, own: Array) -> float:
    def miss(shift: float) -> float:
        return track.matched(record.across, record.values + shift)[0]

    middle = record.values.mean()
    shifts, step = np.linspace(own.min() - middle, own.max() - middle, _DATUMS_TRIED, retstep=True)
    rough = min(shifts, key=miss)
    return float(minimize_scalar(miss, bounds=(rough - step, rough + step + STILL)).x)


def _compared(line: Construction, track: "_Track", record: Record, shift: float) -> RecordCheck:
    flows, levels, warnings = record.across, record.values + shift, [*map(str, record.table.doubts)]
    within = np.arange(len(levels)) < _count_within(line, levels)
    _, t = track.matched(flows[within], levels[within])
    if 1 < (beyond := t >= line.t[-1]).sum() <= len(t) - _LEAST_READINGS:
        within[: len(t)] = ~beyond
        _, t = track.matched(flows[within], levels[within])
    if not within.all():
        warnings.append(past_the_end(levels[~within]))
    if t[0] > t[-1]:
        warnings.append(
            "the readings run backward along the line; unless they are listed last first, change the sign of"
            " their flows"
        )
    return RecordCheck(
        construction=line,
        quantity=record.quantity,
        account=record.table.account,
        time_shift=0.0,
        datum_shift=shift,
        t=t,
        measured=levels[within],
        flow=flows[within],
        fitted=[],
        warnings=warnings,
        files=record.files,
    )


def _count_within(line: Construction, levels: Array) -> int:
    """Readings that swing more often than the line would be crowded on to its last turn."""
    turns, least = len(line.as_reported().turns), _RIPPLE * np.ptp(levels)
    own = np.sort(np.hstack([find_peaks(sense * levels, prominence=least)[0] for sense in (1, -1)]))
    return int(own[turns - 1]) + 1 if len(own) > turns >= _LEAST_TURNS else len(levels)


class _Track:
    """The broken line, along which readings follow one another.

    The nearest point of all would often be on a later turn of the spiral, and hide an error in the losses.
    So no reading may lie much more than half a swing after the one before it, or the first after the start.
    """

    def __init__(self, line: Construction, levels: Array) -> None:
        # Flows and levels each count as a share of their range, much as they do on a sheet.
        self._t, self._sizes = line.t, np.maximum([np.ptp(line.flow), np.ptp(levels)], STILL)
        vertices = np.column_stack([line.flow, levels]) / self._sizes
        self._starts, self._segments = vertices[:-1], np.diff(vertices, axis=0)
        turns = [0.0, *(turn.t for turn in line.as_reported().turns)]
        turns.append(max(turns[-1] + estimates.period(line.case) / 2, line.t[-1]))
        half_swings = np.interp(line.t[:-1], turns, np.arange(len(turns)))
        # For each segment, the first on which the reading before may lie.
        self._earliest = half_swings.searchsorted(half_swings - _STRIDE)

    def matched(self, flows: Array, levels: Array) -> tuple[float, Array]:
        """The sum of the squared distances, and the times of the nearest points. They may run backward."""
        points = np.column_stack([flows, levels]) / self._sizes
        (miss, onward), (back_miss, back) = self._along(points), self._along(points[::-1])
        return (miss, onward) if miss <= back_miss else (back_miss, back[::-1])

    def _along(self, points: Array) -> tuple[float, Array]:
        starts, segments, earliest = self._starts, self._segments, self._earliest
        squares = np.maximum((segments**2).sum(axis=1), STILL**2)
        windows = np.column_stack([earliest, np.arange(len(starts)) + 1]).ravel()
        shares, totals, so_far = [], [], np.where(earliest == 0, 0.0, np.inf)
        for point in points:
            shares.append((((point - starts) * segments).sum(axis=1) / squares).clip(0, 1))
            feet = starts + shares[-1][:, None] * segments
            totals.append(so_far + ((point - feet) ** 2).sum(axis=1))
            so_far = np.minimum.reduceat(np.append(totals[-1], np.inf), windows)[::2]
        places, first, last = [], 0, len(starts) - 1
        for share, total in zip(shares[::-1], totals[::-1], strict=True):
            last = first + int(total[first : last + 1].argmin())
            places.append(last + share[last])
            first = earliest[last]
        return float(totals[-1].min()), np.interp(places[::-1], np.arange(len(self._t)), self._t)
