"""The ranges of a study, which are levels, losses and brooks; and the plant anywhere within them.

A *state* has a value along each of these axes: the lake's level, the multiple of the losses, the level of
each other reservoir that has a range, and the flow of each brook.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from epure.case import Case, Event, Plant
from epure.case.keys import spelt
from epure.case.parts.air import Cushion, closed
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.steady import balanced, carrying
from epure.design.operations import Scenario
from epure.design.shares import turbine_flow
from epure.errors import InputError, suggestion
from epure.motion import Array
from epure.solver.scenarios import SteadyStates

LAKE, LOSSES = range(2)

_USUAL_LOSSES = (0.8, 1.2)
# Turbines that feel the head find their steady flow in so many rounds, closely enough for a search.
_ROUNDS = 30

State = tuple[float, ...]


class Axis(NamedTuple):
    """Of a "level", the "losses" or a "brook". `name` is its reservoir's or its tank's."""

    kind: str
    name: str
    ends: tuple[float, float]


class Conditions:
    """A range of levels takes in the one that is typed. A brook goes from its typed flow to none.

    Unless levels go by name, reservoirs that tunnels join to the lake keep their distance from it. Each
    reservoir that moves `follows` one of the `axes`.
    """

    def __init__(self, case: Case) -> None:
        self.case, plant, terms = case, case.plant, case.study_terms
        multiples = terms.losses or _USUAL_LOSSES
        self._ends = [_scaled(plant, multiples[end]) for end in (0, -1)]
        if plant.linings and not terms.losses:
            usual = zip(self._ends, (True, False), strict=True)
            self._ends = [_or_as_measured(each, plant.relined(smooth), smooth) for each, smooth in usual]
            multiples = tuple(round(_resistance(each) / _resistance(plant), 3) for each in self._ends)
        self.losses = multiples[0], multiples[-1]
        self.axes = [
            Axis("level", name, (min(*levels, plant.levels[name]), max(*levels, plant.levels[name])))
            for name, levels in typed_levels(case).items()
        ]
        self.axes.insert(LOSSES, Axis("losses", "", self.losses))
        self.axes += [Axis("brook", tank.name, (tank.brook, 0.0)) for tank in plant.tanks if tank.brook]
        self.follows = {axis.name: n for n, axis in enumerate(self.axes) if axis.kind == "level"}
        if not terms.by_reservoir:
            self.follows = dict.fromkeys(plant.joined_to(plant.lake.name) & plant.levels.keys(), LAKE)

    def levels_of(self, reservoir: str) -> tuple[float, float]:
        """Its lowest and its highest."""
        low, high = (
            self._levels(state)[reservoir] for state in zip(*(a.ends for a in self.axes), strict=True)
        )
        return low, high

    def title_of(self, reservoir: str) -> str:
        return next(each.title or each.name for each in self.case.plant.reservoirs if each.name == reservoir)

    def rows(self, shares: Sequence[float], sparingly: bool = False) -> Array:
        """States to start from, as shares of each axis; the losses are left at nothing.

        The reservoirs rise together through these `shares`, with the brooks flowing and then dry. If several
        have a range, the lake is also tried against the others. `sparingly`, they only rise once, and the
        brooks are dry while they are low.
        """
        kinds = np.array([axis.kind if axis.ends[0] != axis.ends[1] else "" for axis in self.axes])
        is_level, is_lake = kinds == "level", np.arange(len(kinds)) == LAKE
        rows = [share * is_level + dry * (kinds == "brook") for dry in (0, 1) for share in shares]
        rows += [1.0 * (is_level & side) for side in (is_lake, ~is_lake)]
        if sparingly and is_level.any():
            rows = [share * is_level + (share < 0.5) * (kinds == "brook") for share in shares]
        return np.array([*dict.fromkeys(map(tuple, rows))])

    @cached_property
    def corners(self) -> list[State]:
        firsts, lasts = np.transpose([axis.ends for axis in self.axes])
        rows = [row + end * (np.arange(len(row)) == LOSSES) for row in self.rows([0, 1]) for end in (0, 1)]
        return [*dict.fromkeys(tuple(map(float, np.where(row > 0, lasts, firsts))) for row in rows)]

    def reaches(self, plant: Plant, tank: str) -> list[bool]:
        """For each axis, whether it has any effect on a tank. None passes turbines whose flow is imposed."""
        joined = plant.joined_to(tank)
        feel_head = any(group.feels_head for group in plant.turbines)
        return [feel_head or axis.kind == "losses" or axis.name in joined for axis in self.axes]

    @cached_property
    def slow_air(self) -> dict[str, Cushion]:
        """By tank, one mass of air, which keeps the rock's temperature from one steady state to the next.

        The air as typed is that of the file's own start; or, if it has no manoeuvre, that of no flow.
        """
        plant, steady = self.case.plant, self.case.start
        if not self.case.has_own_manoeuvre and turbine_flow(self.case):
            steady = carrying(plant, [0.0] * len(plant.turbines))
        return {
            tank.name: closed(
                tank.prolonged().well,
                replace(tank.air, exponent=1.0),
                steady.heads[tank.name] + tank.steady_rise,
            )
            for tank in plant.tanks
            if tank.air and not tank.air.regulated
        }

    def applied(self, plant: Plant, state: State) -> Plant:
        (least, most), (low, high), levels = self._ends, self.losses, self._levels(state)
        share = (state[LOSSES] - low) / (high - low) if high > low else 1.0
        brooks = zip(plant.tanks, self._brooks(state), strict=True)
        return replace(
            plant,
            reservoirs=tuple(replace(each, level=levels[each.name]) for each in least.reservoirs),
            tunnels=tuple(_blended(a, b, share) for a, b in zip(least.tunnels, most.tunnels, strict=True)),
            tanks=tuple(replace(tank, brook=brook) if tank.brook else tank for tank, brook in brooks),
        )

    def steady(self, plant: Plant, states: Array, settings: Array) -> SteadyStates:
        """Many at once. `states` has a row for each, and `settings` one for each turbine group."""
        if not any(group.feels_head for group in plant.turbines):
            return self._steady(plant, states, settings)
        # These take long, and scenarios that differ only in their instants have the same.
        _, firsts, like = np.unique(np.hstack([states, settings.T]), True, True, axis=0)
        heads, flows, multiples, *others = self._steady(plant, states[firsts], settings[:, firsts])
        like = like.ravel()
        return SteadyStates._make(
            [
                *({key: values[like] for key, values in each.items()} for each in (heads, flows, multiples)),
                *([np.broadcast_to(values, firsts.shape)[like] for values in each] for each in others),
            ]
        )

    def _steady(self, plant: Plant, states: Array, settings: Array) -> SteadyStates:
        levels = {name: level + 0 * states[:, LAKE] for name, level in self._levels(states.T).items()}
        multiples = {
            n: np.interp(states[:, LOSSES], self.losses, ends) for n, ends in self._multiples.items()
        }
        groups, brooks = list(zip(plant.turbines, settings, strict=True)), self._brooks(states.T)
        taken = [0 * setting if group.feels_head else setting for group, setting in groups]
        for _ in range(_ROUNDS if any(group.feels_head for group in plant.turbines) else 0):
            heads, _ = balanced(plant, taken, levels, multiples, brooks)
            taken = [
                (flow + group.passed(setting, group.available(heads))) / 2 if group.feels_head else flow
                for (group, setting), flow in zip(groups, taken, strict=True)
            ]
        heads, flows = balanced(plant, taken, levels, multiples, brooks)
        water = [
            self._water(t, heads[t.name] + brook_rise(t, q)) for t, q in zip(plant.tanks, brooks, strict=True)
        ]
        return SteadyStates(heads, flows, multiples, water, brooks, taken)

    def _levels(self, state: Any) -> dict[str, Any]:
        """From one state, or from an array for each axis."""
        typed = self.case.plant.levels
        moved = {
            name: state[n] + (typed[name] - typed[self.axes[n].name]) for name, n in self.follows.items()
        }
        return typed | moved

    def _brooks(self, state: Any) -> list[Any]:
        flows = {axis.name: state[n] for n, axis in enumerate(self.axes) if axis.kind == "brook"}
        return [flows.get(name, 0.0) for name in self.case.plant.tank_named]

    @cached_property
    def _multiples(self) -> dict[int, list[float]]:
        """Of each link's loss, at the two ends of their range."""
        return {
            link.number: [
                end.tunnels[link.number - 1].resistance / (link.tunnel.resistance or 1.0)
                for end in self._ends
            ]
            for link in self.case.plant.links
        }

    def _water(self, tank: Tank, heads: Array) -> Array:
        if slow := self.slow_air.get(tank.name):
            return slow.water_level(heads)
        return 0 * heads + tank.air.level if tank.air else heads

    def built(self, scenario: Scenario) -> Case:
        """As a single case, between the tanks' real floors and tops."""
        case = scenario.operation.case
        plant = self.applied(case.plant, scenario.state)
        case = replace(
            case,
            plant=plant,
            event=Event(scenario.manoeuvres),
            accounts=(),
            slips=(),
            historical=None,
            study_terms=self.case.study_terms,
        )

        def settled(tank: Tank) -> Tank:
            if not (tank.air and (slow := self.slow_air.get(tank.name))):
                return tank
            water = float(slow.water_level(case.start.heads[tank.name] + tank.steady_rise))
            return replace(tank, air=replace(tank.air, level=water, volume=slow.air_volume(water)))

        return case.altered(replace(plant, tanks=tuple(map(settled, plant.tanks))))


def brook_rise(tank: Tank, brook: Any) -> Any:
    """Its `steady_rise`, for another flow of its brook."""
    return tank.steady_rise * (brook / tank.brook) ** 2 if tank.brook else 0.0


def typed_levels(case: Case) -> dict[str, tuple[float, ...]]:
    """Those of [study], by the reservoir's own name. The lake comes first, and has at least its own."""
    plant, terms = case.plant, case.study_terms
    known = [each.title or each.name for each in plant.reservoirs]
    for name in terms.by_reservoir.keys() - {*map(spelt, [*known, *plant.levels])}:
        raise InputError(f"study.levels: there is no reservoir '{name[:60]}'; {suggestion(name, known)}")
    named = {each.name: levels for each in plant.reservoirs if (levels := terms.levels_of(each))}
    return {plant.lake.name: terms.levels or (plant.lake.level,)} | named


def _resistance(plant: Plant) -> float:
    return sum(each.resistance for each in plant.tunnels)


def _scaled(plant: Plant, times: float) -> Plant:
    return plant.with_tunnels(lambda tunnel: tunnel.with_losses_times(times))


def _or_as_measured(usual: Plant, relined: Plant, smoothest: bool) -> Plant:
    """Mathys' few tunnels widen the usual range of a lining's losses, but never narrow it."""

    def furthest(own: Tunnel, other: Tunnel) -> Tunnel:
        pairs, pick = zip(own.reaches, other.reaches, strict=True), min if smoothest else max
        return replace(
            own, reaches=tuple(replace(a, friction=pick(a.friction, b.friction)) for a, b in pairs)
        )

    return replace(usual, tunnels=tuple(map(furthest, usual.tunnels, relined.tunnels)))


def _blended(least: Tunnel, most: Tunnel, share: float) -> Tunnel:
    reaches = (
        replace(
            a,
            friction=(1 - share) * a.friction + share * b.friction,
            minor=(1 - share) * a.minor + share * b.minor,
        )
        for a, b in zip(least.reaches, most.reaches, strict=True)
    )
    return replace(least, reaches=tuple(reaches))
