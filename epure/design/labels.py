"""A load case in a few words."""

from epure.case import Case
from epure.design.conditions import LOSSES, Conditions, State
from epure.design.operations import Scenario, Steady
from epure.wording.cautions import Caution, joined
from epure.wording.units import SI, Units


def label_of(conditions: Conditions, scenario: Scenario, built: Case) -> Caution:
    """In the units of the case as it is `built`."""
    operation, flows, units = scenario.operation, built.start.turbine_flows, built.units
    name = operation.term
    if isinstance(operation, Steady):
        groups = [Caution("history--lot", flow=flow) for flow in flows]
        name = Caution("history--steady", flows=joined("history--lots", groups), unit=units.flow.symbol)
    elif scenario.is_unusual:
        name = Caution("history--from", name=name, flow=operation.moving_flow(flows), unit=units.flow.symbol)
    if scenario.instants:
        times = [Caution("history--instant", instant=each) for each in scenario.instants]
        name = Caution("history--at", name=name, instants=joined("history--and", times))
    waters = waters_of(conditions, scenario.state, units)
    return Caution("history", name=name, waters=waters, losses=scenario.state[LOSSES])


def waters_of(conditions: Conditions, state: State, units: Units = SI) -> Caution:
    """The reservoirs that have a range, and the brooks that are not as typed."""
    found, (z, q) = [], (units.level, units.flow)
    for (kind, name, (typed, _)), value in zip(conditions.axes, state, strict=True):
        if kind == "level":
            entry = "history--level" if conditions.case.study_terms.by_reservoir else "history--reservoir"
            found.append(
                Caution(entry, name=conditions.title_of(name), level=value * z.factor, unit=z.symbol)
            )
        elif kind == "brook" and value < 0.999 * typed:
            entry = "history--brook" if value else "history--dry"
            found.append(Caution(entry, name=name, flow=value * q.factor, unit=q.symbol))
    return joined("history--list", found)
