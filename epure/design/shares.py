"""The full flows of a study, and how several groups of turbines and pumps share them.

Which group pumps and which turbines is never guessed. Only a lone group may leave that to its manoeuvre.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from epure.case import Case
from epure.errors import InputError

Shares = tuple[float, ...]

# A total and its parts, as typed, may differ by this factor.
_ROUNDING = 1.01


class Ratings(NamedTuple):
    """What each group can turbine, and what it can pump."""

    turbining: list[float]
    pumping: list[float]


class Shortfall(NamedTuple):
    """As "turbines" or as "pumps", a group can pass `most`, and is `tried` with less."""

    key: str
    duty: str
    most: float
    tried: float


def turbine_flow(case: Case) -> float:
    """Of all the turbines together."""
    typed = case.study_terms.flow
    return sum(ratings(case).turbining) if typed is None else typed


def pump_flow(case: Case) -> float:
    return case.study_terms.pump_flow or sum(ratings(case).pumping)


def turbine_shares(case: Case) -> Shares:
    """In a plant that only pumps, those of the pumps."""
    turbining, pumping = ratings(case)
    return _in_proportion(turbining if any(turbining) else pumping)


def pump_shares(case: Case) -> Shares:
    """In a plant that never pumps, those of the turbines."""
    turbining, pumping = ratings(case)
    return _in_proportion(pumping if any(pumping) else turbining)


def ratings(case: Case) -> Ratings:
    are_several = len(case.plant.turbines) > 1
    if states_its_pumps(case) or (are_several and _is_asked_to_pump(case)):
        return _as_stated(case)
    return _of_turbines_only(case) if are_several else _of_a_lone_group(case)


def states_its_pumps(case: Case) -> bool:
    return any("pump_flow" in group.given for group in case.plant.turbines)


def shortfalls(case: Case, scenarios: Sequence[Case]) -> Iterator[Shortfall]:
    """Among several groups, those that pass more than they are tried with, in the user's `scenarios`."""
    groups, (turbining, pumping) = case.plant.turbines, ratings(case)
    for duty, sense, rated, flow, shares in (
        ("turbines", 1, turbining, turbine_flow(case), turbine_shares(case)),
        ("pumps", -1, pumping, pump_flow(case), pump_shares(case)),
    ):
        for number, (group, share) in enumerate(zip(groups, shares, strict=True)):
            flows = (each.turbine_flows[number].values for each in (case, *scenarios))
            most, tried = (
                max(sense * q for own in flows for q in own),
                max(share * flow, min(rated[number], flow)),
            )
            if groups[1:] and not group.feels_head and most > _ROUNDING * tried:
                yield Shortfall(group.key, duty, most, tried)


def _is_asked_to_pump(case: Case) -> bool:
    return bool(case.study_terms.pump_flow or _most_pumped(case))


def _most_pumped(case: Case) -> float:
    """In any of the user's manoeuvres."""
    owns = (table for own in case.study_terms.own for table in (own.first, own.then) if table)
    return max(0.0, *(-min(table.values) for table in (*case.event.manoeuvres, *owns)))


def _as_stated(case: Case) -> Ratings:
    groups = case.plant.turbines
    if missing := [
        f"{group.key}.{key}" for group in groups for key in ("flow", "pump_flow") if key not in group.given
    ]:
        raise InputError(
            f"{missing[0]} is missing; to study a plant that pumps, give every [[turbine]] both its flow as"
            " a turbine and its pump_flow, with 0 for what it cannot do"
        )
    found = Ratings([group.given["flow"] for group in groups], [group.given["pump_flow"] for group in groups])
    if not any(found.turbining) and (case.study_terms.flow or not any(found.pumping)):
        raise InputError("the flow of every [[turbine]] is 0, so none can take the study's flow")
    if not any(found.pumping) and _is_asked_to_pump(case):
        raise InputError("the pump_flow of every [[turbine]] is 0, but study.pump_flow or a manoeuvre pumps")
    return found


def _of_a_lone_group(case: Case) -> Ratings:
    """If its manoeuvre only pumps, it has no turbines unless the file speaks of them."""
    (flows,), typed = case.event.manoeuvres, case.study_terms.flow
    signs = ("study.closing", "study.part_flow", "turbine[1].flow" if case.is_typed_as_network else "turbine")
    only_pumps = min(flows.values) < 0 and max(flows.values) <= 0
    turbining = 0.0 if only_pumps and not (typed or any(map(case.gives, signs))) else case.full_flow
    return Ratings([turbining], [_most_pumped(case)])


def _of_turbines_only(case: Case) -> Ratings:
    """A group with no `flow` is taken at the most that it passes in its manoeuvre."""
    flows = []
    for group, full in zip(case.plant.turbines, case.full_flows, strict=True):
        if not full:
            raise InputError(
                f"{group.key}.flow is missing; its manoeuvre has no flow, so nothing tells its share"
                " in a study"
            )
        if group.feels_head and "flow" not in group.given and case.study_terms.flow is None:
            raise InputError(
                f"study.flow is missing (or give {group.key}.flow); the flow that {group.setting_key} takes"
                " changes with the level, so it tells no full flow"
            )
        flows.append(group.given.get("flow", full))
    return Ratings(flows, [0.0] * len(flows))


def _in_proportion(weights: list[float]) -> Shares:
    return (1.0,) if len(weights) == 1 else tuple(each / sum(weights) for each in weights)
