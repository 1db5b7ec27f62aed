"""Where a manoeuvre changes its rate, a head may come to a point, which falls between two steps."""

import numpy as np

from epure.motion import Array

# As a share of a step: so near to one, a corner is on it.
_ON_A_STEP = 1e-6


class Corners:
    """Those among the steps `t` that a series can be prolonged to, from the two steps before."""

    def __init__(self, t: Array, dt: float, times: list[float]) -> None:
        at = np.array(times)
        after = t.searchsorted(at).clip(max=len(t) - 1)
        shares = (at - t[after - 1]) / dt
        is_alone = np.diff(at, prepend=0.0) >= (1 + shares) * dt
        kept = is_alone & (after < len(t) - 1) & (shares > _ON_A_STEP) & (shares < 1 - _ON_A_STEP)
        self._after, self._shares = after[kept], shares[kept]
        self._columns = np.insert(np.arange(len(t)), self._after, self._after)

    def added_to(self, rows: Array, is_smooth: bool = False) -> Array:
        """What `is_smooth`, as a level is, comes to no point; it is read between the steps."""
        found = rows.take(self._columns, axis=-1)
        last, following = rows[..., self._after - 1], rows[..., self._after]
        values = last + self._shares * (following - last) if is_smooth else self._values(rows)
        found[..., self._after + np.arange(len(self._after))] = values
        return found

    def missed(self, heads: Array) -> float:
        """The most that a point stands out from the steps on either side of it."""
        points, sides = self._values(heads), heads[np.array([self._after - 1, self._after])]
        return float(np.abs(points - points.clip(sides.min(axis=0), sides.max(axis=0))).max(initial=0.0))

    def _values(self, rows: Array) -> Array:
        last = rows[..., self._after - 1]
        return np.asarray(last + self._shares * (last - rows[..., self._after - 2]))
