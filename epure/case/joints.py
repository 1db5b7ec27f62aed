"""What makes a network impossible before any water flows: names that match nothing, dead ends and loops."""

import difflib
from collections.abc import Iterable, Iterator

from epure.case.keys import spelt
from epure.case.parts.reservoirs import Reservoir
from epure.case.plant import Plant
from epure.errors import InputError
from epure.wording.cautions import Caution


def refuse_ill_joined(plant: Plant) -> None:
    """A misspelt name makes a dead end or a loop of its own, so it is looked for first."""
    for faults in (_shared_names, _misspellings, _turbines_astray, _dead_ends, _loops, _parts_adrift):
        for fault in faults(plant):
            raise InputError(fault)


def joint_doubts(plant: Plant) -> Iterator[Caution]:
    """What could be meant, but is more often a slip."""
    for reservoir in _unused_reservoirs(plant):
        yield Caution("joined_to_nothing", key=reservoir.key.removesuffix(".level"), name=reservoir.name)
    tops = {name: plant.way_to(plant.link_to[name])[0].number for name in plant.tank_named}
    stirred = {tops.get(end) for each in plant.turbines for end in each.ends}
    yield from (Caution("never_moves", name=name) for name, top in tops.items() if top not in stirred)
    for each in plant.turbines:
        if each.source and each.target in plant.joined_to(each.source):
            yield Caution("turbines_bypassed", key=each.key, source=each.source, target=each.target)


def _unused_reservoirs(plant: Plant) -> list[Reservoir]:
    ends = {end for each in plant.turbines for end in each.ends} | plant.tunnels_at.keys()
    return [reservoir for reservoir in plant.reservoirs if reservoir.name not in ends]


def _shared_names(plant: Plant) -> Iterator[str]:
    names = [
        *(each.name for each in plant.reservoirs),
        *(each.name for each in plant.tanks),
        *plant.junctions,
    ]
    for n, name in enumerate(names):
        for other in (other for other in names[:n] if spelt(other) == spelt(name)):
            if name in plant.junctions:
                yield f"{_first_use(plant, name)} = '{name}' must be spelt just as '{other}' is"
            yield f"two reservoirs or tanks are named '{name}'; each needs a name of its own"


def _misspellings(plant: Plant) -> Iterator[str]:
    """A junction whose name is all but that of a tank or a reservoir that no tunnel reaches."""
    idle = [
        *(name for name in plant.tank_named if name not in plant.tunnels_at),
        *(r.name for r in _unused_reservoirs(plant)),
    ]
    for junction in plant.junctions:
        if meant := _nearest(junction, idle):
            yield f"{_first_use(plant, junction)} = '{junction}' is unknown; did you mean '{meant}'?"


def _turbines_astray(plant: Plant) -> Iterator[str]:
    known = [*plant.levels, *plant.tank_named]
    for turbines in plant.turbines:
        for key, end in (("from", turbines.source), ("to", turbines.target)):
            if end in plant.junctions:
                yield f"{turbines.key}.{key} = '{end}' is a junction; turbines stand at a tank or a reservoir"
            if end and end not in known:
                meant = _nearest(end, known)
                advice = f"did you mean '{meant}'?" if meant else f"expected one of: {', '.join(known)}"
                yield f"{turbines.key}.{key} = '{end}' is no tank or reservoir; {advice}"
        if turbines.source == turbines.target:
            yield f"{turbines.key} runs from '{turbines.source}' to itself"
        if not any(end in plant.tank_named for end in turbines.ends):
            yield f"{turbines.key} has no tank at either end, so it makes no surge"


def _dead_ends(plant: Plant) -> Iterator[str]:
    names = [*plant.levels, *plant.tank_named, *plant.junctions]
    for junction in (junction for junction in plant.junctions if len(plant.tunnels_at[junction]) == 1):
        meant = _nearest(junction, (name for name in names if name != junction))
        yield (
            f"{_first_use(plant, junction)} = '{junction}' is a dead end: it is no tank or reservoir,"
            " and no other tunnel meets it" + (f"; did you mean '{meant}'?" if meant else "")
        )


def _loops(plant: Plant) -> Iterator[str]:
    """Tunnels are laid one by one, until one joins two places that are joined already."""
    neighbours: dict[str, list[str]] = {}

    def way(start: str, end: str, came_from: str | None = None) -> list[str]:
        if start == end:
            return [end]
        ways = (way(step, end, start) for step in neighbours.get(start, ()) if step != came_from)
        return next(([start, *found] for found in ways if found), [])

    for tunnel in plant.tunnels:
        if loop := way(tunnel.target, tunnel.source):
            places = " – ".join(f"'{name}'" for name in (tunnel.source, *loop))
            lake = next((name for name in loop if name in plant.levels and len(loop) > 1), None)
            advice = f". For two intakes in '{lake}', list it twice, under two names" if lake else ""
            yield f"{tunnel.key} closes a loop, {places}; the tunnels must form a tree{advice}"
        neighbours.setdefault(tunnel.source, []).append(tunnel.target)
        neighbours.setdefault(tunnel.target, []).append(tunnel.source)


def _parts_adrift(plant: Plant) -> Iterator[str]:
    for name in (name for name in plant.tank_named if name not in plant.link_to):
        yield f"no tunnels lead from the tank '{name}' to any reservoir, so its level has no steady state"
    served = {
        way.number for link in plant.links if link.far in plant.tank_named for way in plant.way_to(link)
    }
    for top in (link for link in plant.links if link.near in plant.levels and link.number not in served):
        yield f"{top.tunnel.key}, from the reservoir '{top.near}', leads to no tank"


def _first_use(plant: Plant, name: str) -> str:
    tunnel = plant.tunnels_at[name][0]
    return f"{tunnel.key}.{'from' if name == tunnel.source else 'to'}"


def _nearest(name: str, known: Iterable[str]) -> str | None:
    by_spelling = {spelt(each): each for each in known}
    return next(
        (by_spelling[each] for each in difflib.get_close_matches(spelt(name), by_spelling, 1, 0.7)), None
    )
