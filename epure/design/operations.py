"""The operations of a study, such as a rejection. The scenarios of one differ in first flow and instant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from epure.case import Case, Event
from epure.case.editing import copied, put
from epure.case.keys import Reading
from epure.case.manoeuvre import Manoeuvre, aligned
from epure.case.schema import read_case
from epure.case.slips import slips
from epure.case.study_terms import OwnCase
from epure.design.shares import Shares, pump_flow, pump_shares, turbine_flow, turbine_shares
from epure.errors import InputError, suggestion
from epure.motion import Array
from epure.wording.cautions import Caution, joined, term
from epure.wording.units import SI, Units

_PUMP_REVERSALS = ("pump start then trip", "pump trip then start")


class Stroke(NamedTuple):
    """The flow goes `to` a value, and takes so many seconds for each m³/s."""

    to: float
    pace: float

    def lasts(self, start: Array) -> Array:
        return abs(self.to - start) * self.pace


@dataclass(frozen=True, eq=False)
class Operation:
    """A table of the user's, and `then` perhaps another. `case` has turbines that are set in the same way.

    `starts` has the usual first setting, and the other end of its range. `number` is its place in the study.
    Each of the turbines has one of the `shares` of a setting, on top of what it has `held`; or one of
    the `pumping` shares, if there are any, of a flow below zero. If only some move, `only` has their
    numbers, from 1.
    """

    name: str
    case: Case
    starts: tuple[float, float]
    shares: Shares
    pumping: Shares | None = None
    held: tuple[float, ...] | None = None
    only: tuple[int, ...] = ()
    then: Manoeuvre | None = None
    is_users: bool = False
    number: int = 0

    @property
    def term(self) -> str:
        """Its name, to be said in either language."""
        name = self.name if self.is_users else term(self.name)
        if not self.only:
            return name
        entry = "history--among_others" if self.held else "history--alone"
        return Caution(entry, name=name, number=" + ".join(map(str, self.only)))

    @property
    def is_combined(self) -> bool:
        return self.then is not None

    @property
    def turns_back_early(self) -> bool:
        """Whether the second manoeuvre may start before the first has ended."""
        return False

    def alone(self) -> "Operation":
        return replace(self, then=None)

    def first_ends(self, start: Array) -> Array:
        return np.full_like(start, max(each.times[-1] for each in self.case.event.manoeuvres))

    def rows(self, start: Array, instant: Array) -> tuple[Array, Array]:
        """The times of many scenarios, a row for each; and such an array of settings for all turbines."""
        firsts, each = aligned(self.case.event.manoeuvres), np.ones((len(start), 1))
        times = each * (0.0, *firsts[0].times)
        values = np.array([each * (first.values[0], *first.values) for first in firsts])
        if not self.then:
            return times, values
        later = instant[:, None] + (self.then.times[0], *self.then.times)
        settings = values, values[..., -1:], self._shared(each * self.then.values)
        return np.hstack([times, later]), np.concatenate(settings, axis=-1)

    def _shared(self, values: Array) -> Array:
        held = self.held or [0.0] * len(self.shares)
        groups = zip(held, self.shares, self.pumping or self.shares, strict=True)
        return np.array([own + np.where(values < 0, below, above) * values for own, above, below in groups])


@dataclass(frozen=True, eq=False, kw_only=True)
class Strokes(Operation):
    """A stroke at a stated rate from any steady flow, and perhaps one `back`."""

    first: Stroke
    back: Stroke | None = None

    @property
    def is_combined(self) -> bool:
        return self.back is not None

    @property
    def turns_back_early(self) -> bool:
        return self.first.pace > 0

    def alone(self) -> Operation:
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
        return np.column_stack(times), self._shared(np.column_stack(values))


class Steady(Operation):
    def rows(self, start: Array, instant: Array) -> tuple[Array, Array]:
        return 0 * start[:, None], self._shared(start[:, None])


class Scenario(NamedTuple):
    """An operation from one flow, at one reservoir level and with one multiple of the losses."""

    operation: Operation
    reservoir: float
    losses: float
    start: float
    instant: float | None = None

    @property
    def manoeuvres(self) -> tuple[Manoeuvre, ...]:
        times, settings = self.operation.rows(np.array([self.start]), np.array([self.instant or 0.0]))

        def tidied(values: Array) -> Manoeuvre:
            rows = (
                (float(f"{t:.12g}"), float(f"{v:.12g}")) for t, v in zip(times[0], values[0], strict=True)
            )
            return Manoeuvre(*zip(*(row for row, _ in groupby(rows)), strict=True))

        return tuple(map(tidied, settings))

    @property
    def is_unusual(self) -> bool:
        """Whether it starts from another flow than its name suggests."""
        return self.start != self.operation.starts[0]

    def label(self, units: Units = SI) -> Caution:
        name = self.operation.term
        flow, unit = abs(self.start) * units.flow.factor, units.flow.symbol
        if isinstance(self.operation, Steady):
            groups = [Caution("history--lot", flow=share * flow) for share in self.operation.shares]
            name = Caution("history--steady", flows=joined("history--lots", groups), unit=unit)
        elif self.is_unusual:
            name = Caution("history--from", name=name, flow=flow, unit=unit)
        if self.instant is not None:
            name = Caution("history--at", name=name, instant=self.instant)
        return Caution(
            "history",
            name=name,
            level=self.reservoir * units.level.factor,
            unit=units.level.symbol,
            losses=self.losses,
        )


def operations_of(case: Case) -> list[Operation]:
    """Those that are skipped too."""
    operations, shares = [*_strokes(case)], turbine_shares(case)
    if case.has_own_manoeuvre:
        operations.append(Operation("own manoeuvre", case, _first_setting(case), shares))
    for own in case.study_terms.own:
        operations += _users_operations(case, own)
    return [replace(operation, number=number) for number, operation in enumerate(operations)]


def _users_operations(case: Case, own: OwnCase) -> Iterator[Operation]:
    shares, pumping = turbine_shares(case), pump_shares(case)
    if len(shares) > 1 and "unit" in own.keys:
        raise InputError(
            f"study.case '{own.name}' is shared among all the lots, so its units cannot stand for them. Give"
            f" their {own.kind} as one table; or, to move each lot in its own way, use its own manoeuvre"
        )
    if own.kind == "opening":
        # Gates all open alike, while a flow or a power is shared.
        shares = tuple(float(share > 0) for share in shares)
    try:
        set_so = _set_by(case, own.keys, shares, pumping, own.kind)
    except InputError as error:
        raise InputError(f"study.case '{own.name}': {error}") from error
    operation = Operation(own.name, set_so, _first_setting(set_so), shares, pumping, is_users=True)
    yield operation
    if own.then:
        yield replace(operation, then=own.then if shares == pumping else own.then.through_zero())


def _first_setting(case: Case) -> tuple[float, float]:
    first = sum(each.values[0] for each in case.event.manoeuvres)
    return first, first


def steady_operation(case: Case) -> Operation:
    """No manoeuvre at all, at any flow of the turbines."""
    flow, part, shares = turbine_flow(case), case.study_terms.part_flow, turbine_shares(case)
    return Steady("steady flow", _set_by(case, {"flow": [[0, flow], [0, 0]]}, shares), (flow, part), shares)


def not_skipped(case: Case, operations: list[Operation]) -> list[Operation]:
    """A plain name skips the manoeuvre for each group of turbines alone too."""
    known = dict.fromkeys(
        _folded(name) for operation in operations for name in (operation.name, operation.term)
    )
    for name in case.study_terms.skip:
        if _folded(name) not in known:
            raise InputError(f"study.skip: there is no case '{name[:60]}'; {suggestion(name, known)}")
    skipped = {*map(_folded, case.study_terms.skip)}
    if kept := [
        operation
        for operation in operations
        if not skipped & {_folded(operation.name), _folded(operation.term)}
    ]:
        return kept
    raise InputError("study.skip leaves no case to run")


def left_out(case: Case) -> list[str]:
    """The names that `skip` has; and what else the plant could do, but the study does not try."""
    operations = operations_of(case)
    kept = not_skipped(case, operations)
    partly_kept = {operation.name for operation in kept}
    names = [
        operation.term if operation.name in partly_kept else replace(operation, only=()).term
        for operation in operations
        if operation not in kept
    ]
    if pump_flow(case) and not case.study_terms.pump_reversals:
        names += map(term, _PUMP_REVERSALS)
    if len(case.plant.turbines) > 1:
        names.append(term("turbines moved otherwise"))
        if turbine_flow(case) and pump_flow(case):
            names.append(term("pumps beside turbines"))
    for conduit in case.plant.conduits:
        if conduit.profile and not conduit.profile.spans(conduit.length):
            names.append(Caution("term--rest_of_crown", key=conduit.key))
    if any(tank.brook for tank in case.plant.tanks):
        names.append(term("other brooks"))
    return list(dict.fromkeys(names))


def _folded(name: str) -> str:
    return " ".join(name.lower().replace(",", " ").replace("_", " ").split())


def _strokes(case: Case) -> Iterator[Operation]:
    terms, flow, pumped = case.study_terms, turbine_flow(case), pump_flow(case)
    part, closing, opening = terms.part_flow, terms.closing or 0.0, terms.opening or 0.0
    if not flow and not pumped:
        raise InputError("study.flow is missing or zero, and there is no study.pump_flow")
    if flow and part >= flow:
        raise InputError(f"study.part_flow ({part:g} m³/s) must be below the full flow ({flow:g} m³/s)")
    shares = turbine_shares(case) if flow else pump_shares(case)
    imposed = _set_by(case, {"flow": [[0, flow or -pumped], [0, 0]]}, shares)
    for share, groups in _ways_to_move(case, shares, flow) if flow else ():
        full, least = share * flow, share * part
        shut, accept = Stroke(0.0, closing / full), Stroke(full, opening / (full - least))
        yield Strokes("rejection", imposed, (full, least), **groups, first=shut)
        yield Strokes("acceptance", imposed, (least, full), **groups, first=accept)
        yield Strokes("acceptance then rejection", imposed, (least, full), **groups, first=accept, back=shut)
        reload = Stroke(full, opening / full)
        yield Strokes("rejection then acceptance", imposed, (full, least), **groups, first=shut, back=reload)
    for share, groups in _ways_to_move(case, pump_shares(case), -pumped) if pumped else ():
        full = share * pumped
        trip, start = Stroke(0.0, 0.0), Stroke(-full, opening / full)
        yield Strokes("pump trip", imposed, (-full, 0.0), **groups, first=trip)
        yield Strokes("pump start", imposed, (0.0, -full), **groups, first=start)
        if terms.pump_reversals:
            yield Strokes(_PUMP_REVERSALS[0], imposed, (0.0, -full), **groups, first=start, back=trip)
            yield Strokes(_PUMP_REVERSALS[1], imposed, (-full, 0.0), **groups, first=trip, back=start)


def _ways_to_move(case: Case, shares: Shares, flow: float) -> Iterator[tuple[float, dict[str, Any]]]:
    """All the groups together; then each one, and all those at one tank, alone and among the others.

    With the share of the flow that moves.
    """
    yield 1.0, {"shares": shares}
    groups, working = case.plant.turbines, [n for n, share in enumerate(shares) if share]
    stations = [tuple(n for n in working if tank in groups[n].ends) for tank in case.plant.tank_named]
    for moving in dict.fromkeys([*((n,) for n in working), *stations]):
        if 0 < len(moving) < len(working):
            share = sum(shares[n] for n in moving)
            own = tuple(each / share if n in moving else 0.0 for n, each in enumerate(shares))
            held = tuple(0.0 if n in moving else each * flow for n, each in enumerate(shares))
            for others in (None, held):
                yield share, {"shares": own, "held": others, "only": tuple(n + 1 for n in moving)}


def _set_by(
    case: Case,
    manoeuvre: dict[str, object],
    shares: Shares,
    pumping: Shares | None = None,
    kind: str = "flow",
) -> Case:
    """Read again, since what the turbines' keys mean depends on how their manoeuvre is set."""
    keys = copied(case.keys)
    for turbines, share in zip(case.plant.turbines, shares, strict=True):
        # Pumps have neither a gate nor a governor.
        own = manoeuvre if share or kind == "flow" else {"flow": [[0, 0]]}
        put(keys, f"{turbines.key}.manoeuvre" if case.is_typed_as_network else "manoeuvre", own)
    put(keys, "study", {"levels": case.plant.lake.level})
    read = read_case(keys, Reading(case.folder))
    parts = map(Manoeuvre.scaled, read.event.manoeuvres, shares, pumping or shares)
    set_so = read.altered(event=Event(tuple(parts)))
    for slip in slips(set_so):
        raise InputError(slip)
    return set_so
