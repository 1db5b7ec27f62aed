"""One pass from A to B on all the sheets of a network. This is our addition.

The sheets share their scales of flow and of level, so the dividers carry any length from one to another.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from epure.case import Case
from epure.case.plant import Link
from epure.errors import InputError
from epure.geometry import Instruments, Name, Point, Record, Segment
from epure.geometry.scales import Array
from epure.method.constructions import letters, purposes
from epure.method.constructions.linked_tunnels import hosts
from epure.method.constructions.sheet import LinkedSheet
from epure.method.constructions.state import Acceleration, Pass, State
from epure.method.constructions.step import Outflows, Pens, Settings, States, completed
from epure.method.constructions.tunnels import stepped_off
from epure.method.constructions.turbines import Axis, MovingCurve

# Trials on the turbines stop when no flow changes by this share of the manoeuvre.
_SETTLED, _MOST_TRIALS = 2e-5, 60


class LinkedSheets:
    def __init__(self, sheets: list[LinkedSheet]) -> None:
        self.each, self.plant = sheets, sheets[0].site.plant
        self.named = {sheet.site.tank.name: sheet for sheet in sheets}
        self.hosts = hosts(self.plant)
        self.curves = [(name, curve) for name, sheet in self.named.items() for curve in sheet.turbines.curves]

    @cached_property
    def needs_trials(self) -> bool:
        """Whether the head that some turbines feel depends, through a throttle, on a flow not yet found."""
        for sheet in self.each:
            feeling = [each.number for each in sheet.site.offtakes if each.turbines.feels_head]
            if sheet.orifice and feeling and (len(feeling) > 1 or not sheet.turbines.curves):
                return True
        return False

    def start(self, pens: Pens, case: Case) -> list[State]:
        """The steady state is calculated, and is marked on each sheet beforehand."""
        states = []
        for pen, sheet in zip((pen.to(purposes.start) for pen in pens), self.each, strict=True):
            site, tunnels = sheet.site, sheet.tunnels
            upright = pen.vertical(sheet.turbines.mark(site.first_flow)) if site.off_rest else tunnels.upright
            marks = [
                Point(tunnels.start.x, sheet.level.to_mm(z), tunnels.start.name) for z in site.first_heads
            ]
            wells = [pen.intersect(pen.horizontal(mark), upright, letters.A) for mark in marks]
            stores = tuple(well.at_level(pen, point) for well, point in zip(sheet.wells, wells, strict=True))
            states.append(State(tuple(wells), (wells[0],) * len(tunnels.intakes), stores))
        return states

    def next_states(
        self, pens: Pens, starts: States, readings: States, settings: Settings, dt: float, name: Name
    ) -> list[Pass]:
        now = _Reading(self, pens, readings, settings)
        axes = {tank: now.axis(tank) for tank in self.named}
        heads = {tank: now.head(tank, axis) for tank, axis in axes.items()}
        changes, heights = now.changes({tank: head for tank, (head, _) in heads.items()}, dt)
        passes = []
        for (tank, sheet), pen, start, reading in zip(
            self.named.items(), pens, starts, readings, strict=True
        ):
            pen, change = pen.to(purposes.flow_change), changes[sheet.tunnels.link.number]
            feet = tuple(
                pen.carry(changes[link.number], point, letters.SPOT)
                for link, point in zip(sheet.tunnels.intakes, start.branches, strict=True)
            )
            b = pen.carry(change, start.point, letters.b)
            acceleration = Acceleration((heights[tank],), change, b, feet, heads[tank][1])
            passes.append(
                completed(pen, sheet, start, reading, axes[tank], acceleration, reading.point, dt, name)
            )
        return passes

    def collapses(self, settings: Settings, states: States) -> bool:
        return self._roughly(settings, states).collapses()

    def outflows(self, settings: Sequence[Settings], states: Sequence[States]) -> list[Outflows]:
        """αα′ has moved by as much as the turbines' flows, and those of the tunnels that lead on."""
        start, taken = self.each[0].site.start, np.array(settings, dtype=float)
        for row, now in enumerate(map(self._roughly, settings, states) if self.curves else ()):
            for name, curve in self.curves:
                number, sense = curve.offtake.number, curve.offtake.sense
                change = self.named[name].flow.amount(now.taken[number].dx)
                taken[row, number] = start.turbine_flows[number] + sense * change
        moved: dict[int, Array] = {}
        for sheet, own in zip(self.each, zip(*states, strict=True), strict=True):
            tunnels, places = sheet.tunnels, [[each.x for each in (s.point, *s.branches)] for s in own]
            for link, xs in zip((tunnels.link, *tunnels.intakes), np.array(places).T, strict=True):
                moved[link.number] = sheet.flow.read(xs) - sheet.flow.read(tunnels.start.x)

        def onward(name: str) -> Array:
            links = self.plant.links_from(name)
            return sum(
                (moved[k.number] if k.number in moved else onward(k.far) for k in links), 0 * taken[:, 0]
            )

        found = []
        for name, sheet in self.named.items():
            offtakes = sheet.site.offtakes
            turbined = sum((each.sense * taken[:, each.number] for each in offtakes), 0 * taken[:, 0])
            at_first = sum(each.sense * start.turbine_flows[each.number] for each in offtakes)
            found.append(Outflows(sheet.turbines.start_flow + turbined - at_first + onward(name), turbined))
        return found

    def _roughly(self, settings: Settings, states: States) -> "_Reading":
        return _Reading(self, [Instruments(Record(rough=True)) for _ in self.each], states, settings)


class _Reading:
    """What is read off all the sheets at A, or at M.

    By a link's number, `flows` has how far its flow has moved since the start, and `points` a point at that
    flow. By the turbines' number, `taken` has the same, and `pins` the point from which it was found.
    """

    def __init__(self, sheets: LinkedSheets, pens: Pens, readings: States, settings: Settings) -> None:
        self._sheets, self._named, self._settings = sheets, sheets.named, settings
        self._pens = dict(zip(sheets.named, pens, strict=True))
        self._readings = dict(zip(sheets.named, readings, strict=True))
        self.flows: dict[int, Segment] = {}
        self.points: dict[int, Point] = {}
        self.taken: dict[int, Segment] = {}
        self.pins: dict[int, Point] = {}
        self._heads_moved: dict[tuple[str, Point], Segment] = {}
        for name, sheet in self._named.items():
            reading = self._readings[name]
            self.points[sheet.tunnels.link.number] = reading.point
            self.points |= zip((link.number for link in sheet.tunnels.intakes), reading.branches, strict=True)
        for link in sheets.plant.links[::-1]:
            self._read_flow(link)
        self._feet = {name: self._onward_foot(name) for name in self._named}
        self._is_settled = self._work_turbines()

    def axis(self, tank: str) -> Axis:
        sheet, pen = self._named[tank], self._pens[tank].to(purposes.axis)
        if foot := self._foot(tank):
            return Axis(pen.vertical(foot, letters.AXIS), None)
        return sheet.turbines.at(pen, sheet.turbines.imposed_flow(self._settings))

    def collapses(self) -> bool:
        numbered = ((curve.offtake.number, curve) for _, curve in self._sheets.curves)
        lacks = (curve.lack(self._settings[number], self.pins[number]) for number, curve in numbered)
        return not self._is_settled or any(lack > 0 for lack in lacks)

    def head(self, tank: str, axis: Axis) -> tuple[Point, Segment | None]:
        """The point that stands at the head under a tank, and the throttle's R₂ if that made it."""
        pen, orifice, point = self._pens[tank], self._named[tank].orifice, self._readings[tank].point
        if not orifice:
            return point, None
        R2 = orifice.loss(pen, axis, point)
        return stepped_off(pen.to(purposes.throttle), R2, orifice.reduction, point, letters.A1, turn=180), R2

    def changes(self, heads: dict[str, Point], dt: float) -> tuple[dict[int, Segment], dict[str, Segment]]:
        """Δq of each link that has a point; and the height that was read for each tank's own."""
        plant, changes, heights = self._sheets.plant, {}, {}

        def balance(link: Link) -> Segment:
            heights[link.far] = self._named[link.far].tunnels.balance(self._pens[link.far], heads[link.far])
            return heights[link.far]

        for link in (link for link in plant.links if link.near not in plant.junctions):
            host = self._sheets.hosts[link.number]
            tunnels, pen = self._named[host].tunnels, self._pens[host]
            if link.far in plant.levels:
                changes[link.number] = tunnels.intake_change(
                    pen, link, self.points[link.number], heads[host], dt
                )
                continue
            moved = self._head_moved(link.near, heads[link.near]) if link.near in heads else None
            if link.far == host:
                heights[host], changes[link.number] = tunnels.own_change(pen, heads[host], moved, dt)
            else:
                changes |= tunnels.triple_points(
                    pen, link, moved, self._readings[host].point, self.points, balance, dt
                )
        return changes, heights

    def _head_moved(self, tank: str, head: Point) -> Segment:
        if (tank, head) not in self._heads_moved:
            pen = self._pens[tank].to(purposes.carried_head)
            self._heads_moved[tank, head] = self._named[tank].tunnels.head_moved(pen, head)
        return self._heads_moved[tank, head]

    def _read_flow(self, link: Link) -> None:
        """That to a junction is the sum of those that lead on from it."""
        name = link.far if link.far in self._named else self._sheets.hosts[link.number]
        tunnels, pen = self._named[name].tunnels, self._pens[name].to(purposes.carried_flow)
        if link.number not in self.points:
            point = tunnels.start
            for beyond in self._sheets.plant.links_from(link.far):
                point = pen.carry(self.flows[beyond.number], point, letters.SPOT)
            self.points[link.number] = point
        if link.near not in self._sheets.plant.levels:
            self.flows[link.number] = tunnels.flow_moved(pen, link, self.points[link.number])

    def _onward_foot(self, tank: str) -> Point | None:
        """The foot of αα′ with the flows that are set, and those of the tunnels that lead on, if any do."""
        axis, pen, foot = self._named[tank].turbines, self._pens[tank].to(purposes.carried_flow), None
        for link in self._sheets.plant.links_from(tank):
            foot = pen.carry(
                self.flows[link.number], foot or axis.mark(axis.imposed_flow(self._settings)), letters.FOOT
            )
        return foot

    def _foot(self, tank: str, without: int | None = None) -> Point | None:
        """The same with those of the turbines that feel the head, as far as they are known."""
        sheet, pen, foot = self._named[tank], self._pens[tank].to(purposes.carried_flow), self._feet[tank]
        own = [curve.offtake.number for curve in sheet.turbines.curves]
        for number in (each.number for each in sheet.site.offtakes if each.number in self.taken):
            if number != without:
                foot = foot or sheet.turbines.mark(sheet.turbines.imposed_flow(self._settings))
                foot = pen.carry(self.taken[number], foot, letters.FOOT, turn=0 if number in own else 180)
        return foot

    def _work_turbines(self) -> bool:
        """Each lot takes its turn. Where a throttle ties them together, they do so until none changes."""
        placing = self._sheets.each[0].placing
        tolerance = abs(placing.flow.length(_SETTLED * placing.span))
        tolerance += 10 * next(iter(self._pens.values())).record.error
        for _ in range(_MOST_TRIALS):
            before, marks = dict(self.taken), [len(pen.moves) for pen in self._pens.values()]
            for tank, curve in self._sheets.curves:
                self._work(tank, curve)
            moved = (abs(now.dx - before[n].dx) if n in before else np.inf for n, now in self.taken.items())
            if not self._sheets.needs_trials or max(moved) < tolerance:
                return True
            for pen, mark in zip(self._pens.values(), marks, strict=True):
                pen.moves[mark:] = [
                    replace(move, purpose=purposes.turbine_trial) for move in pen.moves[mark:]
                ]
        # Under a governor, trials only fail to settle where its power is being lost.
        if not any(curve.law.kind == "power" for _, curve in self._sheets.curves):
            keys = " and ".join(curve.law.key for _, curve in self._sheets.curves)
            raise InputError(
                f"no flow of {keys} is found that agrees with the throttles, which take most of the head;"
                " check the throttles, or impose the flow"
            )
        return False

    def _work(self, tank: str, curve: MovingCurve) -> None:
        """The point that is read is first relieved of the other flows, and of the other tank's rise."""
        sheet, number, beyond = self._named[tank], curve.offtake.number, curve.offtake.beyond
        pen = self._pens[tank].to(purposes.working_head if curve.tracing else purposes.working_point)
        point = self._readings[tank].point
        if curve.tracing and (len(sheet.site.offtakes) > 1 or self._feet[tank]):
            foot = self._foot(tank, number) or sheet.turbines.mark(
                sheet.turbines.imposed_flow(self._settings)
            )
            point = pen.carry(pen.segment(foot, sheet.turbines.start_mark), point, letters.SPOT)
        if beyond in self._named:
            head = self._readings[beyond].point
            if self._named[beyond].orifice:
                head, _ = self.head(beyond, self.axis(beyond))
            point = pen.carry(self._head_moved(beyond, head), point, letters.SPOT, turn=180)
        T = curve.working_point(pen, self._settings[number], point)
        self.pins[number], self.taken[number] = point, sheet.turbines.change(pen, T, number)
