"""What a study tries: the usual manoeuvres and the user's own, less those that are skipped."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from msgspec.structs import replace as with_fields

from epure.case import Case, Event
from epure.case.editing import copied, put
from epure.case.keys import Reading
from epure.case.manoeuvre import Manoeuvre
from epure.case.schema import read_case
from epure.case.slips import slips
from epure.case.study_terms import OwnCase
from epure.design.operations import Operation, Staggered, Steady, Stroke, Strokes
from epure.design.shares import Shares, pump_flow, pump_shares, ratings, turbine_flow, turbine_shares
from epure.errors import InputError, suggestion
from epure.wording.cautions import term

_PUMP_REVERSALS = ("pump start then trip", "pump trip then start")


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
    yield replace(operation, first_only=bool(own.then))
    if own.then:
        yield replace(operation, then=own.then if shares == pumping else own.then.through_zero())


def _first_setting(case: Case) -> tuple[float, float]:
    first = sum(each.values[0] for each in case.event.manoeuvres)
    return first, first


def steady_operation(case: Case) -> Steady:
    """No manoeuvre at all, at any flow of the turbines."""
    flow, part, shares = turbine_flow(case), case.study_terms.part_flow, turbine_shares(case)
    return Steady("steady flow", _set_by(case, {"flow": [[0, flow], [0, 0]]}, shares), (flow, part), shares)


def not_skipped(case: Case, operations: list[Operation]) -> list[Operation]:
    """A plain name skips the manoeuvre in every law, and for each group of turbines alone too."""
    known = dict.fromkeys(
        _folded(name) for operation in operations for name in (operation.name, operation.term)
    )
    for name in case.study_terms.skip:
        if _folded(name) not in known:
            raise InputError(f"study.skip: there is no case '{name[:60]}'; {suggestion(name, known)}")
    skipped = {*map(_folded, case.study_terms.skip)}

    def is_skipped(operation: Operation) -> bool:
        is_turned_off = operation.name in _PUMP_REVERSALS and not case.study_terms.pump_reversals
        names = {_folded(operation.name), _folded(operation.term)}
        return bool(skipped & names) or (is_turned_off and not operation.is_users)

    if kept := [each for each in operations if not is_skipped(each)]:
        return kept
    raise InputError("study.skip leaves no case to run")


def left_out(case: Case) -> list[str]:
    """What the user has asked to skip."""
    operations = operations_of(case)
    kept = not_skipped(case, operations)
    partly_kept = {operation.name for operation in kept if not operation.is_users}
    names = (
        each.term if each.name in partly_kept or each.is_users else term(each.name)
        for each in operations
        if each not in kept
    )
    return list(dict.fromkeys(names))


def distinct(operations: list[Operation]) -> list[Operation]:
    """Of groups that are alike and side by side, one stands for all. A penstock tells them apart."""

    def as_it_acts(operation: Operation) -> object:
        groups = [with_fields(each, key="", given=()) for each in operation.case.plant.turbines]
        parts = zip(
            groups, operation.shares, operation.held or groups, operation.scaled or groups, strict=True
        )
        return (operation.name, operation.starts, *sorted(map(repr, parts))) if operation.only else operation

    firsts = {as_it_acts(each): each for each in reversed(operations)}
    return [each for each in operations if each in firsts.values()]


def _folded(name: str) -> str:
    return " ".join(name.lower().replace(",", " ").replace("_", " ").split())


def _strokes(case: Case) -> Iterator[Operation]:
    terms, flow, pumped = case.study_terms, turbine_flow(case), pump_flow(case)
    if not flow and not pumped:
        raise InputError("study.flow is missing or zero, and there is no study.pump_flow")
    if flow and terms.part_flow >= flow:
        raise InputError(
            f"study.part_flow ({terms.part_flow:g} m³/s) must be below the full flow ({flow:g} m³/s)"
        )
    shares = turbine_shares(case) if flow else pump_shares(case)
    imposed = _set_by(case, {"flow": [[0, flow or -pumped], [0, 0]]}, shares)
    turbining, pumping = ratings(case)
    for full, groups in _ways_to_move(case, shares, flow, turbining) if flow else ():
        yield from _of_turbines(case, full, case=imposed, **groups)
    if flow and (law := _own_law(case)):
        for full, groups in _ways_to_move(case, shares, flow, [0.0] * len(shares)):
            yield from _of_turbines(case, full, **law, **groups)
    for full, groups in _ways_to_move(case, pump_shares(case), -pumped, pumping) if pumped else ():
        trip, start = Stroke(0.0, (terms.trip or 0.0) / full), Stroke(-full, (terms.opening or 0.0) / full)
        yield Strokes("pump trip", imposed, (-full, 0.0), **groups, first=trip)
        yield Strokes("pump start", imposed, (0.0, -full), **groups, first=start)
        for kind in _ways_back(groups):
            yield kind(_PUMP_REVERSALS[0], imposed, (0.0, -full), **groups, first=start, back=trip)
            yield kind(_PUMP_REVERSALS[1], imposed, (-full, 0.0), **groups, first=trip, back=start)


def _of_turbines(studied: Case, full: float, /, **how: Any) -> Iterator[Operation]:
    """The four manoeuvres, of those that have this `full` flow."""
    terms = studied.study_terms
    least, opening = terms.part_flow * full / turbine_flow(studied), terms.opening or 0.0
    shut, accept = Stroke(0.0, (terms.closing or 0.0) / full), Stroke(full, opening / (full - least))
    yield Strokes("rejection", starts=(full, least), first=shut, **how)
    yield Strokes("acceptance", starts=(least, full), first=accept, **how)
    for kind in _ways_back(how):
        yield kind("acceptance then rejection", starts=(least, full), first=accept, back=shut, **how)
        reload = Stroke(full, opening / full)
        yield kind("rejection then acceptance", starts=(full, least), first=shut, back=reload, **how)


def _own_law(case: Case) -> dict[str, Any]:
    """Where the file sets an opening or a power, its greatest stands for the group's share of the full flow.

    A gate opens at least as far as that share takes at its rated head.
    """
    groups, tables, scaled = case.plant.turbines, [], []
    for group, own, share in zip(groups, case.event.manoeuvres, turbine_shares(case), strict=True):
        flow = share * turbine_flow(case)
        greatest = max(own.values) if group.feels_head else flow
        if group.kind == "opening" and group.rated_flow:
            greatest = max(greatest, min(1.0, flow / group.rated_flow))
        scaled.append(greatest / flow if flow else 0.0)
        tables.append(Manoeuvre((0.0, 0.0), (scaled[-1] * flow, 0.0)))
    if not (kinds := {each.kind for each, scale in zip(groups, scaled, strict=True) if scale} - {"flow"}):
        return {}
    law = kinds.pop() if len(kinds) == 1 else "both"
    return {"case": case.altered(event=Event(tuple(tables))), "law": law, "scaled": tuple(scaled)}


def _ways_back(groups: dict[str, Any]) -> list[type[Strokes]]:
    are_several = "only" not in groups and sum(map(bool, groups["shares"])) > 1
    return [Strokes, Staggered] if are_several else [Strokes]


def _ways_to_move(
    case: Case, shares: Shares, flow: float, rated: list[float]
) -> Iterator[tuple[float, dict[str, Any]]]:
    """All the groups together; then each one, and all those at one tank, alone and among the others.

    With the flow that moves. Alone, they may take more than their share, up to their `rated` flows.
    """
    yield abs(flow), {"shares": shares}
    groups, working = case.plant.turbines, [n for n, share in enumerate(shares) if share]
    stations = [tuple(n for n in working if tank in groups[n].ends) for tank in case.plant.tank_named]
    for moving in dict.fromkeys([*((n,) for n in working), *stations]):
        if 0 < len(moving) < len(working):
            share, only = sum(shares[n] for n in moving), tuple(n + 1 for n in moving)
            own = tuple(each / share if n in moving else 0.0 for n, each in enumerate(shares))
            held = tuple(0.0 if n in moving else each * flow for n, each in enumerate(shares))
            most = min(sum(rated[n] for n in moving), abs(flow))
            yield max(share * abs(flow), most), {"shares": own, "only": only}
            yield share * abs(flow), {"shares": own, "held": held, "only": only}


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
