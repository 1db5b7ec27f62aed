"""Plain geometry: the lines that the student rules, and where they cut the printed ones."""

from typing import NamedTuple

import numpy as np

from tests.student.fault import Fault

UP, RIGHT = np.array([0.0, 1.0]), np.array([1.0, 0.0])
# A pencil's width: so far past its end is a printed line still met.
OVERRUN = 0.25


class Ruled(NamedTuple):
    """A straight line, as long as need be."""

    through: np.ndarray
    heading: np.ndarray


def _cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _unit(vector):
    return vector / np.linalg.norm(vector)


def _cuts(ruled, points):
    sides = _cross(_unit(ruled.heading), points - ruled.through)
    return [
        points[k] + (points[k + 1] - points[k]) * sides[k] / (sides[k] - sides[k + 1])
        for k in np.flatnonzero((sides[:-1] * sides[1:] <= 0) & (sides[:-1] != sides[1:]))
    ]


def _overrun(points):
    points = points[np.r_[True, np.abs(np.diff(points, axis=0)).max(axis=1) > 1e-9]]
    first, last = (points[end] + OVERRUN * _unit(points[end] - points[k]) for end, k in ((0, 1), (-1, -2)))
    return np.vstack([first, points, last])


def crossings(one, other):
    """Each of the two is `Ruled`, or the points of a printed line."""
    if isinstance(one, Ruled) and isinstance(other, Ruled):
        turn = _cross(one.heading, other.heading)
        reach = _cross(other.through - one.through, other.heading)
        return [one.through + one.heading * reach / turn] if abs(turn) > 1e-9 else []
    if isinstance(other, Ruled):
        one, other = other, one
    if isinstance(one, Ruled):
        return _cuts(one, _overrun(other))
    one, other = _overrun(one), _overrun(other)
    return [
        point
        for start, step in zip(one[:-1], np.diff(one, axis=0), strict=True)
        for point in _cuts(Ruled(start, step), other)
        if 0 <= (point - start) @ step <= step @ step
    ]


def meet(one, other):
    found = crossings(one, other)
    if not found:
        raise Fault("they do not meet within what is printed")
    if np.ptp(found, axis=0).max() > 0.5:
        raise Fault("they meet more than once")
    return found[0]


def in_line(pieces):
    """The two ends of a straight line that is printed in one piece or several."""
    points = np.vstack(pieces)
    start, end = points[np.argsort(points @ (pieces[0][1] - pieces[0][0]))[[0, -1]]]
    if np.abs(_cross(_unit(end - start), points - start)).max() > 0.05:
        raise Fault("two different lines have the same label")
    return np.array([start, end])


def go_on(line):
    """From the end of a broken line, half its last segment, turned as that one was from the one before."""
    if len(line) < 3:
        raise Fault("two segments have not been drawn yet")
    before, last = (complex(*step) for step in np.diff(line[-3:], axis=0))
    step = last / 2 * np.exp(1j * (np.angle(last) - np.angle(before)))
    return line[-1] + (step.real, step.imag)
