"""Readings of flow and level, as they are taken off an old épure, against the broken line."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from epure.errors import InputError
from epure.measurement.record import Record, Shift
from epure.measurement.result import RecordCheck, chosen_datum, unlikeness
from epure.method import Construction
from epure.motion import STILL, Array

_LEAST_READINGS, _MOST_READINGS = 3, 500
_DATUMS_TRIED = 25


def in_the_plane(line: Construction, record: Record, datum: Shift) -> RecordCheck:
    if not _LEAST_READINGS <= (count := len(record.values)) <= _MOST_READINGS:
        raise InputError(
            f"a record of flow and level takes from {_LEAST_READINGS} to {_MOST_READINGS} readings, not"
            f" {count}; give a gauge's log with its times"
        )
    own = getattr(line, record.quantity)
    # Flows and levels each count as a share of their range, much as they do on a sheet.
    sizes = np.maximum([np.ptp(line.flow), np.ptp(own)], STILL)
    vertices = np.column_stack([line.flow, own]) / sizes

    def matched(shift: float) -> tuple[float, Array]:
        points = np.column_stack([record.across, record.values + shift]) / sizes
        (miss, onward), (back_miss, back) = _along(vertices, points), _along(vertices, points[::-1])
        return (miss, onward) if miss <= back_miss else (back_miss, back[::-1])

    def compared(shift: float) -> RecordCheck:
        return RecordCheck(
            construction=line,
            quantity=record.quantity,
            account=record.table.account,
            time_shift=0.0,
            datum_shift=shift,
            t=np.interp(matched(shift)[1], np.arange(len(line.t)), line.t),
            measured=record.values + shift,
            flow=record.across,
            fitted=[],
            warnings=[*map(str, record.table.doubts)],
            files=record.files,
        )

    middle = record.values.mean()
    shifts, step = np.linspace(own.min() - middle, own.max() - middle, _DATUMS_TRIED, retstep=True)
    rough = min(shifts, key=lambda shift: matched(shift)[0])
    best = minimize_scalar(lambda shift: matched(shift)[0], bounds=(rough - step, rough + step + STILL)).x
    shift, is_fitted = chosen_datum(datum, float(best), own)
    check = (
        replace(compared(shift), fitted=["datum"], as_typed=compared(0.0)) if is_fitted else compared(shift)
    )
    check.warnings.extend(unlikeness(check))
    return check


def _along(vertices: Array, points: Array) -> tuple[float, Array]:
    """The places on a line that lie nearest to points in their order, and the sum of the squared distances.

    A place counts in vertices. The nearest of all would often be on another turn of the spiral.
    """
    starts, segments = vertices[:-1], np.diff(vertices, axis=0)
    squares = np.maximum((segments**2).sum(axis=1), STILL**2)
    shares, totals, so_far = [], [], np.zeros(len(starts))
    for point in points:
        shares.append((((point - starts) * segments).sum(axis=1) / squares).clip(0, 1))
        feet = starts + shares[-1][:, None] * segments
        totals.append(so_far + ((point - feet) ** 2).sum(axis=1))
        so_far = np.minimum.accumulate(totals[-1])
    places, last = [], len(starts) - 1
    for share, total in zip(shares[::-1], totals[::-1], strict=True):
        last = int(total[: last + 1].argmin())
        places.append(last + share[last])
    return float(so_far[-1]), np.array(places[::-1])
