"""Where the turbines' head is not given: the least at which the tanks would be stable."""

import math
from dataclasses import replace as with_fields

from msgspec.structs import replace

from epure.case import Case
from epure.case.parts.reservoirs import Reservoir
from epure.case.steady import carrying
from epure.design.conditions import Conditions
from epure.design.least_stable import least_stable
from epure.design.load_cases import stability_of
from epure.design.operations import Scenario
from epure.design.programme import steady_operation
from epure.design.rules import stability_rule, without_head
from epure.wording.cautions import Caution

# In metres: from a bench to beyond any mountain.
_LEAST, _GREATEST = 0.01, 5000.0
# The least stable state may change with the head, so it is looked for again, up to so many times.
_ROUNDS = 4


def wanted_head(case: Case) -> Caution | None:
    """Why there can be no verdict, unless stability is judged or has been set aside."""
    thoma = case.study_terms.thoma
    if not (thoma and without_head(case)):
        return None
    head = _least_head(case)
    need = Caution("needs_head--gross" if head else "needs_head--none", thoma=thoma, head=head)
    return Caution("needs_head", keys=stability_rule(case).needs, need=need)


def _least_head(case: Case) -> float | None:
    """Rounded up to three digits. It is that at the reservoir's worst level, for all such turbines."""
    steady, head = steady_operation(case), _LEAST

    def within(state: Scenario, gross: float) -> tuple[Conditions, Scenario]:
        operation = with_fields(state.operation, case=_under(steady.case, case, gross))
        return Conditions(_under(case, case, gross)), state._replace(operation=operation)

    def is_stable(state: Scenario, gross: float) -> bool:
        conditions, scenario = within(state, gross)
        found = stability_of(conditions, scenario, conditions.built(scenario).prolonged())
        return bool(found and found.ratio >= case.study_terms.thoma)

    def weakest(gross: float) -> Scenario:
        """A still tunnel would ask for more than any head."""
        operation = with_fields(steady, case=_under(steady.case, case, gross), sets_stillness_aside=True)
        return least_stable(Conditions(_under(case, case, gross)), operation)[0]

    state = weakest(_GREATEST)
    for _ in range(_ROUNDS):
        if not is_stable(state, high := _GREATEST):
            return None
        while high > 1.0005 * head:
            middle = math.sqrt(head * high)
            head, high = (head, middle) if is_stable(state, middle) else (middle, high)
        step = 10.0 ** (math.floor(math.log10(high)) - 2)
        head = float(f"{math.ceil(high / step) * step:.3g}")
        if is_stable(state := weakest(head), head):
            break
    return head


def _under(case: Case, studied: Case, gross: float) -> Case:
    """With a water beyond each of the turbines that lack one, which leaves them at least this gross head."""
    plant, conditions, lacking = case.plant, Conditions(studied), [each.key for each in without_head(studied)]
    stopped = [0.0] * len(plant.turbines)
    heads = [carrying(conditions.applied(plant, state), stopped).heads for state in conditions.corners]
    waters, turbines = [], []
    for each in plant.turbines:
        if each.key in lacking:
            # No user's name has a line break in it.
            name = f"beyond\n{each.key}"
            own = [at[each.ends[0]] for at in heads]
            level = min(own) - gross if each.source else max(own) + gross
            waters.append(Reservoir(name, level, name))
            loss = max(each.penstock, each.conduit.resistance if each.conduit else 0.0)
            each = replace(each, source=each.source or name, target=each.target or name, penstock=loss)
        turbines.append(each)
    return case.altered(replace(plant, reservoirs=(*plant.reservoirs, *waters), turbines=tuple(turbines)))
