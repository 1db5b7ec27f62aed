"""The ends of a conduit: which one its distances count from, and whether its profile fits both."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from epure.case.elasticity import VAPOUR
from epure.case.model import Case
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Turbines
from epure.case.steady import carrying
from epure.conduits.sections import circle_diameter
from epure.wording.cautions import Caution, term

# In metres, besides its own height: how far a main may run above the vessel or the machines beside it.
_STOREY = 3.0
_MOST_ROWS_QUOTED = 8


def counted_from(case: Case, conduit: Tunnel) -> str:
    """The end that distances along it count from: a `term` such as "the reservoir", or the user's name."""
    return _name_of(case, conduit.source)


def _name_of(case: Case, place: str) -> str:
    if case.is_typed_as_network:
        return place
    if place == "tank":
        return term("the air chamber" if case.site.tank.air else "the tank")
    if place == "junction":
        return term("the junction")
    (reservoir,) = (each for each in case.plant.reservoirs if each.name == place)
    return reservoir.title or term("the river" if case.site.is_downstream else "the reservoir")


def profile_doubts(case: Case) -> Iterator[Caution]:
    for conduit in case.plant.conduits:
        if conduit.profile and not conduit.profile.spans(conduit.length):
            first, *_, last = conduit.profile.distances
            extent = {"first": first, "last": last, "length": conduit.length}
            yield Caution(
                "profile_short", key=f"{conduit.key}.profile", origin=counted_from(case, conduit), **extent
            )


class _End(NamedTuple):
    """A crown there is `likely` up to one level, and `possible` up to another, where its water would boil."""

    name: str
    water: float
    likely: float
    possible: float


def profile_faults(case: Case) -> Iterator[str]:
    """A crown that is only unlikely, as on a siphon, is refused if the profile fits the other way round."""
    lots = {lot.conduit.key: lot for lot in case.plant.turbines if lot.conduit}
    for conduit in case.plant.conduits:
        if not (profile := conduit.profile):
            continue
        crowns, reached = (profile.crowns[0], profile.crowns[-1]), profile.reaches_ends(conduit.length)
        slack = _STOREY + circle_diameter(max(reach.area for reach in conduit.reaches))
        near, lot = _end(case, conduit.source, slack), lots.get(conduit.key)
        far = _End("the turbines", math.inf, math.inf, math.inf) if lot else _end(case, conduit.target, slack)
        fits_reversed = all(reached) and crowns[1] <= near.likely and crowns[0] <= far.likely
        advice = _advice(conduit, near, fits_reversed)
        for end, crown, is_reached in zip((near, far), crowns, reached, strict=True):
            # A penstock fits any way round at its turbines, which tells nothing.
            is_backwards = fits_reversed and crown > max(end.likely, end.water) and not lot
            if is_reached and (is_backwards or crown > end.possible):
                yield (
                    f"{conduit.key}.profile has the crown at {crown:g} m at {end.name},"
                    f" {crown - end.water:.4g} m above the water there; {advice}"
                    + (
                        ". If it does stand so high, end it with a row down at that water"
                        if crown <= end.possible
                        else ""
                    )
                )
        for place, crown, other in zip(conduit.ends, crowns, crowns[::-1], strict=True):
            floor = _floor_of(case, place)
            if fits_reversed and not lot and other <= floor + slack < crown:
                yield (
                    f"{conduit.key}.profile has the crown at {crown:g} m at {_name_of(case, place)},"
                    f" {crown - floor:.4g} m above its floor; {advice}. If it does enter so high, end it with"
                    " a row down at that floor"
                )
        if lot and all(reached) and _climbs_to_its_turbines(case, lot, crowns, slack):
            tailwater = f"{lot.key}.{'to' if case.is_typed_as_network else 'tailwater'}"
            yield (
                f"{conduit.key}.profile rises from {crowns[0]:g} m to {crowns[1]:g} m at the turbines;"
                f" {advice}" + ("" if lot.target else f". If it does climb to them, give {tailwater}")
            )


def _floor_of(case: Case, place: str) -> float:
    """That of an open tank, if it has one."""
    tank = case.plant.tank_named.get(place)
    return max(well.water.bottom for well in tank.wells) if tank and not tank.air else -math.inf


def _end(case: Case, place: str, slack: float) -> _End:
    plant, name = case.plant, _name_of(case, place)
    # A study may have the lakes higher than the file has them.
    ranges = [(plant.lake, case.study_terms.levels)]
    ranges += [(each, case.study_terms.levels_of(each)) for each in plant.reservoirs]
    higher = max(max([each.level, *levels]) - each.level for each, levels in ranges)
    still = carrying(plant, [0.0] * len(plant.turbines)).heads[place]
    head = max(still, case.start.heads[place], case.site.rest.heads[place]) + higher
    if (tank := plant.tank_named.get(place)) and tank.air:
        return _End(name, tank.air.level, tank.air.level + slack, head + VAPOUR)
    return _End(name, head, still + higher, head + VAPOUR)


def _climbs_to_its_turbines(case: Case, lot: Turbines, crowns: tuple[float, float], slack: float) -> bool:
    """A draft tube may. So may the pipe from a deep tunnel, as far as the tailwater."""
    assert lot.conduit
    highest = case.start.heads[lot.target] + VAPOUR if lot.target else -math.inf
    return lot.conduit.source == lot.source and crowns[1] > max(crowns[0], highest) + slack


def _advice(conduit: Tunnel, near: _End, fits_reversed: bool) -> str:
    assert conduit.profile
    rule = f"its distances count from {near.name}"
    if not fits_reversed:
        return f"{rule}, and its levels are in metres above the same datum as the water's"
    rows = [*zip(conduit.profile.distances, conduit.profile.crowns, strict=True)][::-1]
    if len(rows) > _MOST_ROWS_QUOTED:
        return f"{rule}, so turn the rows round, and take each distance from {conduit.length:g} m"
    typed = ", ".join(
        f"[{round(conduit.length - distance, 6):.10g}, {crown:.10g}]" for distance, crown in rows
    )
    return f"{rule}, so if it was typed from the other end, write profile = [{typed}]"
