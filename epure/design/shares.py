"""The full flows of a study, and how several lots of turbines share them."""

from epure.case import Case
from epure.errors import InputError

Shares = tuple[float, ...]


def turbine_flow(case: Case) -> float:
    """Of all the turbines together. Nothing, for a plant that pumps and shows no sign of turbines."""
    return sum(_ratings(case)) if case.study_terms.flow is None else case.study_terms.flow


def pump_flow(case: Case) -> float:
    """For a plant that only pumps, the manoeuvres' flow stands in."""
    return case.study_terms.pump_flow or (0.0 if turbine_flow(case) else sum(_pumped(case)))


def turbine_shares(case: Case) -> Shares:
    """In a plant that only pumps, those of the pumps."""
    return _in_proportion(case, _ratings(case)) if any(_ratings(case)) else pump_shares(case)


def pump_shares(case: Case) -> Shares:
    """By what each lot pumps in its own manoeuvre. If none does, all are taken to be reversible."""
    return _in_proportion(case, _pumped(case) if any(_pumped(case)) else case.full_flows)


def _ratings(case: Case) -> list[float]:
    """What each lot can turbine. Where all only pump, that is nothing unless the file speaks of turbines."""
    if all(min(each.values) < 0 and max(each.values) <= 0 for each in case.event.manoeuvres):
        signs = ["study.closing", "study.part_flow", *([] if case.is_typed_as_network else ["turbine"])]
        has_turbines = case.study_terms.flow or any(map(case.gives, signs))
        rated = [lot.rated_flow or 0.0 for lot in case.plant.turbines]
        return [flow if has_turbines else 0.0 for flow in (rated if any(rated) else case.full_flows)]
    if len(case.plant.turbines) == 1:
        return case.full_flows
    lots = zip(case.plant.turbines, case.turbine_flows, strict=True)
    return [lot.rated_flow or max(0.0, *flows.values) for lot, flows in lots]


def _pumped(case: Case) -> list[float]:
    return [max(0.0, -min(each.values)) for each in case.event.manoeuvres]


def _in_proportion(case: Case, weights: list[float]) -> Shares:
    if len(weights) == 1:
        return (1.0,)
    for lot, flow in zip(case.plant.turbines, case.full_flows, strict=True):
        if not flow:
            raise InputError(
                f"{lot.key}.flow is missing; its manoeuvre has no flow, so nothing tells its share in a study"
            )
    return tuple(each / sum(weights) for each in weights)
