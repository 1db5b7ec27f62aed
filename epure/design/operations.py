"""The operations of a study, such as a rejection. The scenarios of one differ in first flow and instant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from epure.case import Case
from epure.case.manoeuvre import Manoeuvre, aligned
from epure.design.shares import Shares
from epure.motion import Array
from epure.wording.cautions import Caution, term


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
    numbers, from 1. In the file's own `law`, each group's setting is `scaled` from the flow that stands for
    it. A user's case of two manoeuvres is tried with its `first_only` too.
    """

    name: str
    case: Case
    starts: tuple[float, float]
    shares: Shares
    pumping: Shares | None = None
    held: tuple[float, ...] | None = None
    only: tuple[int, ...] = ()
    law: str = ""
    scaled: tuple[float, ...] | None = None
    then: Manoeuvre | None = None
    is_users: bool = False
    first_only: bool = False
    number: int = 0

    @property
    def term(self) -> str:
        """Its name, to be said in either language."""
        name = self.name if self.is_users else term(self.name)
        name = Caution("history--first_only", name=name) if self.first_only else name
        name = Caution(f"history--by_{self.law}", name=name) if self.law else name
        if self.only:
            entry = "history--among_others" if self.held else "history--alone"
            return Caution(entry, name=name, number=" + ".join(map(str, self.only)))
        return Caution("history--staggered", name=name) if self.instants > 1 else name

    @property
    def instants(self) -> int:
        """How many it has for a second manoeuvre: none, one, or one for each group that moves."""
        return int(self.is_combined)

    @property
    def is_combined(self) -> bool:
        return self.then is not None

    @property
    def turns_back_early(self) -> bool:
        """Whether the second manoeuvre may start before the first has ended."""
        return False

    def moving_flow(self, flows: Sequence[float]) -> float:
        """The size of what the groups that move take together, of these flows of each."""
        return abs(sum(flow for flow, share in zip(flows, self.shares, strict=True) if share))

    def alone(self) -> "Operation":
        return replace(self, then=None)

    def first_ends(self, start: Array) -> Array:
        return np.full_like(start, max(each.times[-1] for each in self.case.event.manoeuvres))

    def allowed(self, start: Array, instants: Array) -> Array:
        """These instants, or the earliest that it has."""
        return instants if self.turns_back_early else np.maximum(instants, self.first_ends(start)[:, None])

    def rows(self, start: Array, instants: Array) -> tuple[Array, Array]:
        """The times of many scenarios, a row for each; and such an array of settings for all turbines."""
        firsts, each = aligned(self.case.event.manoeuvres), np.ones((len(start), 1))
        times = each * (0.0, *firsts[0].times)
        values = np.array([each * (first.values[0], *first.values) for first in firsts])
        if not self.then:
            return times, values
        later = instants + np.array([self.then.times[0], *self.then.times])
        settings = values, values[..., -1:], self._shared(each * self.then.values)
        return np.hstack([times, later]), np.concatenate(settings, axis=-1)

    def ends(self, start: Array, instants: Array) -> Array:
        """When the manoeuvres of each of those scenarios are over."""
        return np.asarray(self.rows(start, instants)[0][:, -1])

    def _shared(self, values: Array) -> Array:
        held = self.held or [0.0] * len(self.shares)
        groups = zip(held, self.shares, self.pumping or self.shares, strict=True)
        found = np.array([own + np.where(values < 0, below, above) * values for own, above, below in groups])
        return found * np.reshape(self.scaled, (-1, 1, 1)) if self.scaled else found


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

    def rows(self, start: Array, instants: Array) -> tuple[Array, Array]:
        end = self.first.lasts(start)
        if not self.back:
            times, values = [0 * start, end], [start, 0 * start + self.first.to]
        else:
            instant = instants[:, 0]
            left = np.maximum(end - instant, 0.0) / (self.first.pace or 1.0)
            reached = self.first.to + np.sign(start - self.first.to) * left
            times = [0 * start, np.minimum(end, instant), instant, instant + self.back.lasts(reached)]
            values = [start, reached, reached, 0 * start + self.back.to]
        return np.column_stack(times), self._shared(np.column_stack(values))


class Staggered(Strokes):
    """All make the first stroke together, and each group turns back at an instant of its own."""

    @property
    def instants(self) -> int:
        return sum(map(bool, self.shares)) if self.back else 0

    def rows(self, start: Array, instants: Array) -> tuple[Array, Array]:
        if not self.back:
            return super().rows(start, instants)
        own = [Strokes.rows(self, start, instants[:, n : n + 1]) for n in range(self.instants)]
        times = np.hstack([times for times, _ in own])
        order = times.argsort(axis=1, kind="stable")
        times, width = np.take_along_axis(times, order, 1), own[0][0].shape[1]
        settings = np.zeros((len(self.shares), *times.shape))
        for n, group in enumerate(np.flatnonzero(self.shares)):
            # At each time, the group is between the last of its own rows so far and the next.
            last = ((order // width == n).cumsum(axis=1) - 1).clip(0, width - 1)
            (since, until), (first, following) = (
                [np.take_along_axis(each, row, 1) for row in (last, (last + 1).clip(max=width - 1))]
                for each in (own[n][0], own[n][1][group])
            )
            share = np.divide(times - since, until - since, out=0 * times, where=until > since)
            settings[group] = first + share * (following - first)
        return times, settings


@dataclass(frozen=True, eq=False)
class Steady(Operation):
    """No manoeuvre. Its stability may be judged as if no tunnel were still."""

    sets_stillness_aside: bool = False

    def rows(self, start: Array, instants: Array) -> tuple[Array, Array]:
        return 0 * start[:, None], self._shared(start[:, None])


class Scenario(NamedTuple):
    """An operation from one flow, in one `state` of the study's conditions."""

    operation: Operation
    state: tuple[float, ...]
    start: float
    instants: tuple[float, ...] = ()

    @property
    def manoeuvres(self) -> tuple[Manoeuvre, ...]:
        times, settings = self.operation.rows(np.array([self.start]), np.array([self.instants]))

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
