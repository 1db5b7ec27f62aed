"""The search for the least stable state of several lots, against a grid and scipy's simplex."""

import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

import epure
from epure.case.small_swings import stability_ratio
from epure.case.steady import carrying
from epure.design.conditions import Conditions
from epure.design.least_stable import least_stable
from epure.design.programme import steady_operation
from tests.networks import link, network


def tree_with_brooks(seed):
    rng = random.Random(seed)
    within, names = rng.uniform, list("ABCD")[: rng.choice([2, 3, 3, 4])]
    tanks = {name: {"area": within(80, 600), "brook": rng.choice([0, within(1, 9)])} for name in names}
    tunnels = [
        link(rng.choice(names[:n] or ["Lake"]), name, within(700, 3500), within(10, 20), within(0.4, 3))
        for n, name in enumerate(names)
    ]
    served = rng.sample(names, min(len(names), rng.choice([2, 2, 3])))
    lots = [{"from": name, "to": "River", "flow": within(8, 25)} for name in served]
    flow = sum(lot["flow"] for lot in lots)
    terms = {"levels": 100, "losses": 1, "flow": flow, "part_flow": rng.choice([0.01, 0.3]) * flow}
    keys = network(tunnels, tanks, lots, study=terms)
    keys["reservoir"].append({"name": "River", "level": 0})
    return keys


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_loads_of_the_lots_are_less_stable_than_those_found(seed):
    keys = tree_with_brooks(seed)
    case, areas = epure.build_case(keys), [tank["area"] for tank in keys["tank"]]
    most = np.array([lot["flow"] for lot in keys["turbine"]])
    least = most * keys["study"]["part_flow"] / keys["study"]["flow"]

    def ratio(flows):
        return stability_ratio(case.plant, carrying(case.plant, list(flows)), areas)

    def climbed(start):
        running = np.array(start) > 0
        return minimize(
            lambda flows: ratio(running * np.clip(flows, least, most)),
            start,
            method="Nelder-Mead",
            options={"maxfev": 150},
        ).fun

    loads = [[0, *np.linspace(*ends, 25 if len(most) == 2 else 9)] for ends in zip(least, most, strict=True)]
    grid = sorted(filter(any, product(*loads)), key=ratio)
    conditions = Conditions(case)
    built = conditions.built(least_stable(conditions, steady_operation(case))[0])
    found = np.array(built.start.turbine_flows)
    assert ((found == 0) | ((least - 1e-6 <= found) & (found <= most + 1e-6))).all()
    # Its brooks may be other than those typed.
    assert stability_ratio(built.plant, built.start, areas) <= 1.005 * min(map(climbed, grid[:12:3])) + 0.001
