"""The manoeuvres of a study. Each is a family, whose members differ in their first flow and their instant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.case.editing import copied, put
from epure.case.keys import Reading
from epure.case.manoeuvre import Manoeuvre
from epure.case.schema import read_case
from epure.errors import InputError, suggestion
from epure.motion import Array
from epure.wording.cautions import Caution, term
from epure.wording.units import SI, Units

_PUMPING = ("pump trip", "pump start")
_PUMP_REVERSALS = ("pump start then trip", "pump trip then start")


class Stroke(NamedTuple):
    """The flow goes `to` a value, and takes so many seconds for each m³/s."""

    to: float
    pace: float

    def lasts(self, start: Array) -> Array:
        return abs(self.to - start) * self.pace


@dataclass(frozen=True, eq=False)
class Family:
    """A table of the user's, and `then` perhaps another. `case` has turbines that are set in the same way.

    `starts` has the usual first setting, and the other end of its range. `number` is its place in the study.
    """

    name: str
    case: Case
    starts: tuple[float, float]
    then: Manoeuvre | None = None
    is_users: bool = False
    number: int = 0

    @property
    def term(self) -> str:
        """Its name, to be said in either language."""
        return self.name if self.is_users else term(self.name)

    @property
    def is_combined(self) -> bool:
        return self.then is not None

    @property
    def turns_back_early(self) -> bool:
        """Whether the second manoeuvre may start before the first has ended."""
        return False

    def alone(self) -> "Family":
        return replace(self, then=None)

    def first_ends(self, start: Array) -> Array:
        return np.full_like(start, self.case.manoeuvre.times[-1])

    def rows(self, start: Array, instant: Array) -> tuple[Array, Array]:
        """The times and the settings of many members: a row of each array for each."""
        first, each = self.case.manoeuvre, np.ones((len(start), 1))
        times, values = [each * (0.0, *first.times)], [each * (first.values[0], *first.values)]
        if self.then:
            times.append(instant[:, None] + (self.then.times[0], *self.then.times))
            values.append(each * (first.values[-1], *self.then.values))
        return np.hstack(times), np.hstack(values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Strokes(Family):
    """A stroke at a stated rate from any steady flow, and perhaps one `back`."""

    first: Stroke
    back: Stroke | None = None

    @property
    def is_combined(self) -> bool:
        return self.back is not None

    @property
    def turns_back_early(self) -> bool:
        return self.first.pace > 0

    def alone(self) -> Family:
        return replace(self, back=None)

    def first_ends(self, start: Array) -> Array:
        return self.first.lasts(start)

    def rows(self, start: Array, instant: Array) -> tuple[Array, Array]:
        end = self.first.lasts(start)
        if not self.back:
            times, values = [0 * start, end], [start, 0 * start + self.first.to]
        else:
            left = np.maximum(end - instant, 0.0) / (self.first.pace or 1.0)
            reached = self.first.to + np.sign(start - self.first.to) * left
            times = [0 * start, np.minimum(end, instant), instant, instant + self.back.lasts(reached)]
            values = [start, reached, reached, 0 * start + self.back.to]
        return np.column_stack(times), np.column_stack(values)


class Steady(Family):
    def rows(self, start: Array, instant: Array) -> tuple[Array, Array]:
        return 0 * start[:, None], start[:, None]


class History(NamedTuple):
    """One member of a family, at one reservoir level and with one multiple of the losses."""

    family: Family
    reservoir: float
    losses: float
    start: float
    instant: float | None = None

    @property
    def manoeuvre(self) -> Manoeuvre:
        times, values = self.family.rows(np.array([self.start]), np.array([self.instant or 0.0]))
        rows = ((float(f"{t:.12g}"), float(f"{v:.12g}")) for t, v in zip(times[0], values[0], strict=True))
        return Manoeuvre(*zip(*(row for row, _ in groupby(rows)), strict=True))

    @property
    def is_unusual(self) -> bool:
        """Whether it starts from another flow than its name suggests."""
        return self.start != self.family.starts[0]

    def label(self, units: Units = SI) -> Caution:
        name = self.family.term
        flow = {"flow": abs(self.start) * units.flow.factor, "unit": units.flow.symbol}
        if isinstance(self.family, Steady):
            name = Caution("history--steady", **flow)
        elif self.is_unusual:
            name = Caution("history--from", name=name, **flow)
        if self.instant is not None:
            name = Caution("history--at", name=name, instant=self.instant)
        return Caution(
            "history",
            name=name,
            level=self.reservoir * units.level.factor,
            unit=units.level.symbol,
            losses=self.losses,
        )


def turbine_flow(case: Case) -> float:
    """Nothing, for a plant that pumps and shows no sign of turbines."""
    if case.study_terms.flow is not None:
        return case.study_terms.flow
    values = case.manoeuvre.values
    only_pumps = min(values) < 0 and max(values) <= 0
    has_turbines = any(map(case.gives, ("turbine", "study.closing", "study.part_flow")))
    return 0.0 if only_pumps and not has_turbines else case.full_flow


def pump_flow(case: Case) -> float:
    """For a plant that only pumps, the manoeuvre's flow stands in."""
    return case.study_terms.pump_flow or (
        0.0 if turbine_flow(case) else max(-min(case.manoeuvre.values), 0.0)
    )


def families_of(case: Case) -> list[Family]:
    """Those that are skipped too."""
    families = [*_strokes(case)]
    if case.gives("manoeuvre"):
        families.append(Family("own manoeuvre", case, (case.manoeuvre.values[0],) * 2))
    for name, keys, then in case.study_terms.own:
        try:
            own = _set_by(case, keys)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
        family = Family(name, own, (own.manoeuvre.values[0],) * 2, is_users=True)
        families += [family, replace(family, then=then)] if then else [family]
    return [replace(family, number=number) for number, family in enumerate(families)]


def steady_family(case: Case) -> Family:
    """No manoeuvre at all, at any flow of the turbines."""
    flow = turbine_flow(case)
    return Steady(
        "steady flow", _set_by(case, {"flow": [[0, flow], [0, 0]]}), (flow, case.study_terms.part_flow)
    )


def not_skipped(case: Case, families: list[Family]) -> list[Family]:
    names = [_folded(family.name) for family in families]
    for name in case.study_terms.skip:
        if _folded(name) not in names:
            raise InputError(
                f"study.skip: there is no case '{name[:60]}'; {suggestion(name, dict.fromkeys(names))}"
            )
    skipped = {*map(_folded, case.study_terms.skip)}
    if skipped == {*names}:
        raise InputError("study.skip leaves no case to run")
    return [family for family, name in zip(families, names, strict=True) if name not in skipped]


def pumps(families: list[Family]) -> bool:
    tables = [each for family in families for each in (family.case.manoeuvre, family.then) if each]
    return any(min(table.values) < 0 for table in tables)


def left_out(case: Case) -> list[str]:
    """The names that `skip` has; and what the pumps could do, but the study was not asked to try."""
    families = families_of(case)
    kept = not_skipped(case, families)
    names = [family.term for family in families if family not in kept]
    if not pump_flow(case) and pumps(kept):
        names += map(term, _PUMPING)
    elif pump_flow(case) and not case.study_terms.pump_reversals:
        names += map(term, _PUMP_REVERSALS)
    return list(dict.fromkeys(names))


def _folded(name: str) -> str:
    return " ".join(name.lower().replace(",", " ").replace("_", " ").split())


def _strokes(case: Case) -> Iterator[Family]:
    terms, flow, pumped = case.study_terms, turbine_flow(case), pump_flow(case)
    part, closing, opening = terms.part_flow, terms.closing or 0.0, terms.opening or 0.0
    if not flow and not pumped:
        raise InputError("study.flow is missing or zero, and there is no study.pump_flow")
    if flow and part >= flow:
        raise InputError(f"study.part_flow ({part:g} m³/s) must be below the full flow ({flow:g} m³/s)")
    imposed = _set_by(case, {"flow": [[0, flow or -pumped], [0, 0]]})
    if flow:
        shut, accept = Stroke(0.0, closing / flow), Stroke(flow, opening / (flow - part))
        yield Strokes("rejection", imposed, (flow, part), first=shut)
        yield Strokes("acceptance", imposed, (part, flow), first=accept)
        yield Strokes("acceptance then rejection", imposed, (part, flow), first=accept, back=shut)
        reload = Stroke(flow, opening / flow)
        yield Strokes("rejection then acceptance", imposed, (flow, part), first=shut, back=reload)
    if pumped:
        trip, start = Stroke(0.0, 0.0), Stroke(-pumped, opening / pumped)
        yield Strokes("pump trip", imposed, (-pumped, 0.0), first=trip)
        yield Strokes("pump start", imposed, (0.0, -pumped), first=start)
        if terms.pump_reversals:
            yield Strokes(_PUMP_REVERSALS[0], imposed, (0.0, -pumped), first=start, back=trip)
            yield Strokes(_PUMP_REVERSALS[1], imposed, (-pumped, 0.0), first=trip, back=start)


def _set_by(case: Case, manoeuvre: dict[str, object]) -> Case:
    """Read again, since what [turbine] means depends on how the manoeuvre is set."""
    keys = copied(case.keys)
    put(keys, "manoeuvre", manoeuvre)
    put(keys, "study", {"levels": case.plant.tunnels.branches[0].level})
    return read_case(keys, Reading(case.folder))
