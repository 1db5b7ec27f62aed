"""The gaps between a construction and a record."""

import dataclasses
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from epure.case import estimates
from epure.measurement.record import Shift
from epure.method import Construction
from epure.motion import STILL, Array, Extremes
from epure.tabular import as_html

# As shares of the swing: a record that misses the line by more hardly resembles it; and one that lies so far
# above or below it has another datum.
_UNLIKE, _OTHER_DATUM = 0.15, 0.5
# As a share of the period: readings that end so near to an extreme were meant to reach it.
_NEAR = 0.05


class Pair(NamedTuple):
    constructed: float
    measured: float
    gap: float

    @staticmethod
    def of(constructed: float, measured: float) -> "Pair":
        return Pair(float(constructed), float(measured), float(constructed - measured))


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RecordCheck:
    """`t` and `measured` are the readings that fall within the run, once both shifts are added to them.

    A record in the plane has `flow` too. Each reading is then set against a point of the line, whose time is
    `t`. `fitted` names the shifts that were fitted, and `as_typed` is the same check without those.
    """

    construction: Construction
    quantity: str
    account: str
    time_shift: float
    datum_shift: float
    t: Array
    measured: Array
    flow: Array | None = None
    period: Pair | None = None
    fitted: list[str]
    as_typed: "RecordCheck | None" = None
    warnings: list[str]
    files: tuple[Path, ...]

    @property
    def constructed(self) -> Array:
        return np.asarray(np.interp(self.t, self.construction.t, getattr(self.construction, self.quantity)))

    @property
    def errors(self) -> Array:
        return self.constructed - self.measured

    @property
    def flow_errors(self) -> Array | None:
        line = self.construction
        return None if self.flow is None else np.interp(self.t, line.t, line.flow) - self.flow

    @property
    def rms(self) -> float:
        return _rms(self.errors)

    @property
    def flow_rms(self) -> float | None:
        return None if self.flow_errors is None else _rms(self.flow_errors)

    @property
    def rms_percent(self) -> float:
        """Of the measured swing. In the plane, the flows' gap counts too, as a share of the line's range."""
        across = _share(self.flow_rms or 0.0, self.construction.flow)
        return 100 * float(np.hypot(_share(self.rms, self.measured), across))

    @property
    def line_extremes(self) -> Extremes:
        """Those of the whole run."""
        line = self.construction
        own = Extremes.of(line.t, getattr(line, self.quantity))
        return line.head_extremes if self.quantity == "head" else own

    @property
    def gaps(self) -> dict[str, Pair]:
        """The line's own extremes, as far as the record covers it, against the extreme readings."""
        line, (high, high_at, low, low_at) = self.construction, self.line_extremes
        first, last, near = self.t.min(), self.t.max(), _NEAR * estimates.period(line.case)
        covered = [*self.constructed, *getattr(line, self.quantity)[(first <= line.t) & (line.t <= last)]]
        covered += [z for z, at in ((high, high_at), (low, low_at)) if first - near <= at <= last + near]
        gaps = {
            "max": Pair.of(max(covered), self.measured.max()),
            "min": Pair.of(min(covered), self.measured.min()),
        }
        return gaps | ({"period": self.period} if self.period else {})

    def reaches(self, extreme: str) -> bool:
        """Whether a reading lies near enough to the line's "max" or "min" to tell of it."""
        at = getattr(self.line_extremes, f"{extreme}_at")
        return bool(np.abs(self.t - at).min() <= _NEAR * estimates.period(self.construction.case))

    def table(self) -> dict[str, Array]:
        columns = {"t": self.t, "measured": self.measured, "constructed": self.constructed}
        if self.flow is None or self.flow_errors is None:
            return columns
        return columns | {"flow": self.flow, "constructed_flow": self.flow + self.flow_errors}

    def to_dict(self) -> dict[str, Any]:
        """What `epure check --record --json` prints under "record"."""
        keys = ("quantity", "time_shift", "datum_shift", "fitted", "warnings")
        as_typed = self.as_typed and self.as_typed._figures()
        return {key: getattr(self, key) for key in keys} | self._figures() | {"as_typed": as_typed}

    def _figures(self) -> dict[str, Any]:
        gaps = dict.fromkeys(("max", "min", "period")) | {
            key: pair._asdict() for key, pair in self.gaps.items()
        }
        sizes = {key: getattr(self, key) for key in ("rms", "flow_rms", "rms_percent")}
        return sizes | {"readings": len(self.t), "gaps": gaps}

    def __repr__(self) -> str:
        return f"<RecordCheck: {self.quantity} within {self.rms:.3g} m rms>"

    def _repr_html_(self) -> str:
        columns = {key: [getattr(pair, key) for pair in self.gaps.values()] for key in Pair._fields}
        return as_html(repr(self).strip("<>"), {"": list(self.gaps), **columns})


def chosen_datum(given: Shift, fit: Callable[[], float], own: Array) -> tuple[float, bool]:
    """With whether it is fitted. Surveyed levels stay as typed: a fit hides an error of losses."""
    if given is not None and given != "fit":
        return given, False
    best = fit()
    return (best, True) if given or abs(best) > _OTHER_DATUM * np.ptp(own) else (0.0, False)


def past_the_end(levels: Array) -> str:
    return (
        f"{len(levels)} readings, from {levels.min():.6g} to {levels.max():.6g} m, lie past the end of the"
        " line, and are left out; lengthen run.duration"
    )


def unlikeness(check: RecordCheck) -> Iterator[str]:
    if check.rms_percent <= 100 * _UNLIKE:
        return
    advice = "check its columns, their units and signs, and the shifts"
    if check.flow is not None:
        advice = (
            "check its units, the sign of its flows, and that it follows the line from the first swing on"
        )
    if check.quantity == "level" and check.construction.case.site.tank.air:
        advice = "under air, the Z of a sheet is the head: give --measured head, or else " + advice
    yield f"the record hardly resembles the line; {advice}"


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _share(size: float, values: Array) -> float:
    return size / max(float(np.ptp(values)), STILL)
