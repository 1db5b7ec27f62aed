"""The ranges of a study, the reservoir's level and the losses; and the plant anywhere within them."""

from functools import cached_property

from msgspec.structs import replace

from epure.case import Case, Event
from epure.case.parts.air import Cushion, closed
from epure.case.parts.tunnels import Tunnel, Tunnels
from epure.design.families import History, turbine_flow

_USUAL_LOSSES = (0.8, 1.2)

# What a plate may still quote of a reach whose loss is scaled.
_UNSCALED = ("diameter", "perimeter", "at_flow")


class Conditions:
    """`levels` and `losses` have the least and the greatest. Losses are multiples of those typed."""

    def __init__(self, case: Case) -> None:
        self.case, tunnels = case, case.plant.tunnels
        levels = case.study_terms.levels or (tunnels.branches[0].level,)
        self.levels = levels[0], levels[-1]
        self.by_lining = bool(tunnels.linings) and not case.study_terms.losses
        if self.by_lining:
            self._ends = [_scaled(tunnels.relined(smoothest), 1.0) for smoothest in (True, False)]
            multiples = tuple(round(_resistance(each) / _resistance(tunnels), 3) for each in self._ends)
        else:
            multiples = case.study_terms.losses or _USUAL_LOSSES
            self._ends = [_scaled(tunnels, multiples[end]) for end in (0, -1)]
        self.losses = multiples[0], multiples[-1]

    @property
    def corners(self) -> list[tuple[float, float]]:
        return list(dict.fromkeys((level, losses) for level in self.levels for losses in self.losses))

    @property
    def is_charged_at_rest(self) -> bool:
        """Whether the air as typed is that of no flow. Otherwise it is that of the file's own start."""
        return not self.case.gives("manoeuvre") and bool(turbine_flow(self.case))

    @cached_property
    def slow_air(self) -> Cushion | None:
        """One mass of air, which keeps the rock's temperature from one steady state to the next."""
        plant = self.case.prolonged().plant
        if not plant.air or plant.air.regulated:
            return None
        head = self.case.starting_head
        if self.is_charged_at_rest:
            head = plant.tunnels.steady_level(0.0)
        return closed(plant.wells[-1].water, replace(plant.air, exponent=1.0), head)

    def tunnels(self, level: float, losses: float) -> Tunnels:
        """A second intake keeps its distance from the first."""
        (least, most), (low, high) = self._ends, self.losses
        share = (losses - low) / (high - low) if high > low else 1.0
        tunnels = [_blended(a, b, share) for a, b in zip(least.all, most.all, strict=True)]
        branches = tuple(
            replace(branch, level=level + (branch.level - least.branches[0].level), tunnel=tunnel)
            for branch, tunnel in zip(least.branches, tunnels, strict=False)
        )
        return Tunnels(branches, tuple(tunnels[len(branches) :]))

    def built(self, history: History) -> Case:
        """As a single case, between the tank's real floor and top."""
        case, manoeuvre = history.family.case, history.manoeuvre
        plant, tunnels = case.plant, self.tunnels(history.reservoir, history.losses)
        turbines = plant.turbines
        if turbines.other_water is not None:
            turbines = replace(turbines, gross=turbines.available(tunnels.steady_level(0.0)))
        plant = replace(plant, tunnels=tunnels, turbines=turbines)
        case = replace(case, plant=plant, event=Event(manoeuvre), accounts=(), slips=(), historical=None)
        if plant.air and (slow := self.slow_air):
            water = float(slow.water_level(case.starting_head))
            air = replace(plant.air, level=water, volume=slow.air_volume(water))
            case = replace(case, plant=replace(plant, air=air))
        return case.altered()


def _resistance(tunnels: Tunnels) -> float:
    return sum(each.resistance for each in tunnels.all)


def _scaled(tunnels: Tunnels, times: float) -> Tunnels:
    """The lining and the law as typed no longer hold, and are forgotten."""

    def scaled(tunnel: Tunnel) -> Tunnel:
        reaches = (
            replace(
                reach,
                friction=reach.friction * times,
                minor=reach.minor * times,
                lining=None,
                given={key: size for key, size in reach.given.items() if key in _UNSCALED},
            )
            for reach in tunnel.reaches
        )
        return replace(tunnel, reaches=tuple(reaches))

    return tunnels.altered(scaled)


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
