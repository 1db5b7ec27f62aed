"""The ranges of a study, the reservoir's level and the losses; and the plant anywhere within them."""

from functools import cached_property

from msgspec.structs import replace

from epure.case import Case, Event, Plant
from epure.case.parts.air import Cushion, closed
from epure.case.parts.tanks import Tank
from epure.case.parts.tunnels import Tunnel
from epure.case.steady import carrying
from epure.design.families import History
from epure.design.shares import turbine_flow

_USUAL_LOSSES = (0.8, 1.2)


class Conditions:
    """`levels` and `losses` have the least and the greatest. Losses are multiples of those typed.

    The levels are those of the plant's `lake`, and take in the one that is typed for it. Reservoirs that
    tunnels join to it keep their distance from it, and all are `moving`.
    """

    def __init__(self, case: Case) -> None:
        self.case, plant = case, case.plant
        self.moving = plant.joined_to(plant.lake.name) & plant.levels.keys()
        levels = (*case.study_terms.levels, plant.lake.level)
        self.levels = min(levels), max(levels)
        multiples = case.study_terms.losses or _USUAL_LOSSES
        self._ends = [_scaled(plant, multiples[end]) for end in (0, -1)]
        if plant.linings and not case.study_terms.losses:
            usual = zip(self._ends, (True, False), strict=True)
            self._ends = [_or_as_measured(each, plant.relined(smooth), smooth) for each, smooth in usual]
            multiples = tuple(round(_resistance(each) / _resistance(plant), 3) for each in self._ends)
        self.losses = multiples[0], multiples[-1]

    @property
    def corners(self) -> list[tuple[float, float]]:
        return list(dict.fromkeys((level, losses) for level in self.levels for losses in self.losses))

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

    def applied(self, plant: Plant, level: float, losses: float) -> Plant:
        (least, most), (low, high) = self._ends, self.losses
        share = (losses - low) / (high - low) if high > low else 1.0
        reservoirs = tuple(
            replace(each, level=level + (each.level - least.lake.level)) if each.name in self.moving else each
            for each in least.reservoirs
        )
        tunnels = tuple(_blended(a, b, share) for a, b in zip(least.tunnels, most.tunnels, strict=True))
        return replace(plant, reservoirs=reservoirs, tunnels=tunnels)

    def built(self, history: History) -> Case:
        """As a single case, between the tanks' real floors and tops."""
        case = history.family.case
        plant, event = self.applied(case.plant, history.reservoir, history.losses), Event(history.manoeuvres)
        case = replace(
            case,
            plant=plant,
            event=event,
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
