"""The manoeuvre: what the machines are set to against time, be it a flow, an opening or a power."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise

from msgspec import Struct

from epure.case.keys import Keys, spelt
from epure.errors import InputError
from epure.reading.columns import Column

TIME = Column("time", "s")
_TOTAL = ("turbine", "turbines", "turbined", "total")
_SETTINGS = {
    "flow": Column(
        "flow",
        "m^3/s",
        rivals={
            "power": "manoeuvre.flow takes the turbine flow; give this table as manoeuvre.power",
            "opening": "give this table as manoeuvre.opening; or, if the flow is in proportion, head it"
            " 'flow (%)' and give manoeuvre.full_flow",
        },
        prefers=_TOTAL,
        whole_key="manoeuvre.full_flow",
    ),
    "opening": Column(
        "opening", "", rivals={each: f"give this table as manoeuvre.{each}" for each in ("flow", "power")}
    ),
    "power": Column(
        "power",
        "W",
        rivals={each: f"give this table as manoeuvre.{each}" for each in ("flow", "opening")},
        prefers=_TOTAL,
    ),
}
MANOEUVRE_KEYS = (*_SETTINGS, "unit", "full_flow")
# A gate may be rated short of its stop, but not by this much.
_WIDEST_OPENING = 1.5


class Manoeuvre(Struct, frozen=True):
    """Linear between rows; a repeated time is a jump; the first and last values hold before and after."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    def after(self, time: float) -> float:
        """The value at a time, once any jump there is made."""
        return self._between(bisect_right(self.times, time), time)

    def before(self, time: float) -> float:
        return self._between(bisect_left(self.times, time), time)

    def mean(self, start: float, end: float) -> float:
        """Over a step. Where it is straight, that is its value at mid-step."""
        if start >= self.times[-1]:
            return self.values[-1]
        inside = self.times[bisect_right(self.times, start) : bisect_left(self.times, end)]
        parts = [(b - a, self.after((a + b) / 2)) for a, b in pairwise([start, *inside, end])]
        if all(value == parts[0][1] for _, value in parts):
            return parts[0][1]
        return sum(time * value for time, value in parts) / (end - start)

    @property
    def corners(self) -> list[float]:
        """The times at which it jumps or changes its rate."""
        times = sorted(set(self.times))
        rates = [0.0, *((self.before(b) - self.after(a)) / (b - a) for a, b in pairwise(times)), 0.0]
        return [
            time
            for time, (rate, next_rate) in zip(times, pairwise(rates), strict=True)
            if self.before(time) != self.after(time) or not math.isclose(rate, next_rate)
        ]

    @property
    def end(self) -> float:
        return max(self.corners, default=0.0)

    @property
    def span(self) -> float:
        return max(self.values) - min(self.values)

    @property
    def travel(self) -> float:
        """All the changes added up, whatever their sense."""
        return sum(abs(b - a) for a, b in pairwise(self.values))

    def quickest_stroke(self, jump_time: float | None = 0.0) -> float:
        """The time that its whole span would take at its greatest rate. With None, jumps are left out."""
        paces = [
            (end - start or jump_time or 0.0) / abs(b - a)
            for (start, a), (end, b) in pairwise(zip(self.times, self.values, strict=True))
            if a != b and (end > start or jump_time is not None)
        ]
        return self.span * min(paces) if paces else math.inf

    def through_zero(self) -> "Manoeuvre":
        """The same, with a row wherever it changes its sign."""
        rows = [(self.times[0], self.values[0])]
        for (start, first), (end, last) in pairwise(zip(self.times, self.values, strict=True)):
            if first * last < 0 and end > start:
                rows.append((start + (end - start) * first / (first - last), 0.0))
            rows.append((end, last))
        return Manoeuvre(*zip(*rows, strict=True))

    def scaled(self, above: float, below: float) -> "Manoeuvre":
        """By one factor where it is above zero, and by another below."""
        rows = self if above == below else self.through_zero()
        return Manoeuvre(rows.times, tuple(value * (below if value < 0 else above) for value in rows.values))

    def _between(self, row: int, time: float) -> float:
        if row == 0:
            return self.values[0]
        if row == len(self.times):
            return self.values[-1]
        share = (time - self.times[row - 1]) / (self.times[row] - self.times[row - 1])
        return (
            self.values[row]
            if share == 1
            else self.values[row - 1] + share * (self.values[row] - self.values[row - 1])
        )


def read_manoeuvre(keys: Keys, may_hold: bool = False) -> tuple[str, Manoeuvre, float | None]:
    """What is set, how it is set, and the full flow if that is given.

    Turbines `may_hold` one flow, with no warning, where others move or the run starts off rest.
    """
    units = keys.tables("unit", list(_SETTINGS)) if keys.one_of(*_SETTINGS, "unit") == "unit" else [keys]
    kind = units[0].one_of(*_SETTINGS)
    for unit in units:
        if (own := unit.one_of(*_SETTINGS)) != kind:
            raise InputError(f"{unit.name(own)}: all units must be set alike, and the first has {kind}")
    if kind != "flow":
        keys.forbid(["full_flow"], f"goes with flow; with {kind}, give turbine.flow")
    full = keys.positive("full_flow", "m^3/s") if "full_flow" in keys else None
    schedules = [_schedule(unit, kind, kind, full) for unit in units]
    manoeuvre = summed(schedules)
    if kind == "flow" and units == [keys] and len(manoeuvre.times) == 1 and not may_hold:
        keys.doubt(
            "flow", "one_row", flow=f"{manoeuvre.values[0]:g}", full=f"{manoeuvre.values[0] or full or 25:g}"
        )
    if kind == "opening" and (widest := max(manoeuvre.values)) > 1 + 1e-9:
        if widest > _WIDEST_OPENING or (units[1:] and any(max(each.values) >= 1 for each in schedules)):
            raise InputError(
                f"{keys.name('unit')}: the openings add up to {100 * widest:.4g} %. Each is a share of"
                f" turbine.flow, which is that of all the machines; so one of {len(units)} alike opens to"
                f" {1 / len(units):.3g}"
            )
        keys.doubt("opening" if units == [keys] else "unit", "over_full_opening", percent=100 * widest)
    return kind, manoeuvre, full


def read_second_manoeuvre(keys: Keys, kind: str, first: Manoeuvre, full: float | None) -> Manoeuvre:
    """The key `then`: rows of the same kind as the `first` manoeuvre, or the keys of another."""
    value = keys.value("then")
    if isinstance(value, Mapping) and {*map(spelt, value)} <= {*MANOEUVRE_KEYS}:
        table = keys.table("then", MANOEUVRE_KEYS)
        if full and "full_flow" not in table:
            table.supply("full_flow", full)
        own, second, _ = read_manoeuvre(table)
        if own != kind:
            raise InputError(
                f"{table.name(own)}: both manoeuvres must be set alike, and the first has {kind}"
            )
    else:
        second = _schedule(keys, "then", kind, full)
    if not math.isclose(first.values[-1], second.values[0]):
        keys.doubt("then", "then_jumps", first=first.values[-1], second=second.values[0])
    if kind == "power" and 0 < (power := max(second.values)) < max(first.values) / 500:
        raise InputError(f'{keys.name("then")} reaches {power:g} watts, a mere trickle; write "{power:g} MW"')
    return second


def _schedule(keys: Keys, key: str, kind: str, full: float | None) -> Manoeuvre:
    times, values = zip(*keys.rows(key, TIME, _SETTINGS[kind]._replace(whole=full)), strict=True)
    keys.increasing(key, "times", times, strictly=False)
    if times[0] < 0:
        raise InputError(f"{keys.name(key)}: times count from 0, so cannot start at {times[0]:g}")
    if kind != "flow" and min(values) < 0:
        raise InputError(f"{keys.name(key)} cannot be negative ({min(values):g}); for pumps, give flow")
    if kind == "opening" and (widest := max(values)) > _WIDEST_OPENING:
        raise InputError(
            f'{keys.name(key)} reaches {widest:g}, where 1 is fully open; for a share write "{widest:g} %"'
        )
    return Manoeuvre(times, values)


def aligned(manoeuvres: Sequence[Manoeuvre]) -> list[Manoeuvre]:
    """The same, each with a row wherever any has one."""
    if len(manoeuvres) == 1:
        return list(manoeuvres)
    rows = dict.fromkeys(
        (time, *(side(each, time) for each in manoeuvres))
        for time in sorted({time for each in manoeuvres for time in each.times})
        for side in (Manoeuvre.before, Manoeuvre.after)
    )
    times, *columns = zip(*rows, strict=True)
    return [Manoeuvre(times, values) for values in columns]


def summed(manoeuvres: Sequence[Manoeuvre]) -> Manoeuvre:
    if len(manoeuvres) == 1:
        return manoeuvres[0]
    alike = aligned(manoeuvres)
    sums = map(math.fsum, zip(*(each.values for each in alike), strict=True))
    return Manoeuvre(*zip(*dict.fromkeys(zip(alike[0].times, sums, strict=True)), strict=True))
