"""The full flows of a study, and how several lots of turbines share them."""

from epure.case import Case
from epure.case.manoeuvre import Manoeuvre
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
    """The lots that pump are those whose own manoeuvre does; or all of them, if none does."""
    pumps = [flow > 0 for flow in _pumped(case)]
    if not any(pumps):
        return _in_proportion(case, case.full_flows)
    return _in_proportion(
        case, [flow if does else 0.0 for flow, does in zip(case.full_flows, pumps, strict=True)]
    )


def only_pumps(*manoeuvres: Manoeuvre) -> bool:
    values = [value for each in manoeuvres for value in each.values]
    return min(values) < 0 and max(values) <= 0


def _ratings(case: Case) -> list[float]:
    """A lot whose manoeuvre only pumps has no turbines, unless the file shows some sign of them."""
    are_pumps = [only_pumps(each) for each in case.event.manoeuvres]
    if all(are_pumps):
        signs = ["study.closing", "study.part_flow", *([] if case.is_typed_as_network else ["turbine"])]
        has_turbines = case.study_terms.flow or any(map(case.gives, signs))
        return [flow if has_turbines else 0.0 for flow in case.full_flows]
    lots = zip(case.plant.turbines, are_pumps, case.full_flows, strict=True)
    return [0.0 if is_pump and not lot.rated_flow else flow for lot, is_pump, flow in lots]


def _pumped(case: Case) -> list[float]:
    return [max(-min(each.values), 0.0) for each in case.event.manoeuvres]


def _in_proportion(case: Case, weights: list[float]) -> Shares:
    if len(weights) == 1:
        return (1.0,)
    for lot, flow in zip(case.plant.turbines, case.full_flows, strict=True):
        if not flow:
            raise InputError(
                f"{lot.key}.flow is missing; its manoeuvre has no flow, so nothing tells its share in a study"
            )
    return tuple(each / sum(weights) for each in weights)
