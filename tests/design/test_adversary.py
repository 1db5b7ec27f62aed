"""No history that a study promises to cover leaves its envelope, and no figure of the envelope is padded."""

import numpy as np
import pytest

import epure
from tests.design.adversary import Adversary
from tests.design.studied_plants import CRAWLING, ROVING, kind, studied_plant
from tests.plants import G, plant

# In % of the swing.
TOLERANCE = 0.5
QUICK, LONGEST = (3, 10, 11, 14, ROVING + 1), (4, 7, 8, 12, ROVING + 2, ROVING + 4)
SEEDS = [
    pytest.param(seed, id=f"{seed} {layout} {tank} {' '.join(fittings)}".strip(), marks=marks)
    for seed in (*range(15), *(CRAWLING + n for n in (1, 8, 10)), *(ROVING + n for n in (1, 2, 4)))
    for layout, tank, fittings in [kind(seed)]
    for marks in [() if seed in QUICK else pytest.mark.sweep if seed in LONGEST else pytest.mark.slow]
]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_envelope_is_reached_and_never_left(seed):
    keys = studied_plant(seed)
    study, adversary = epure.study(keys), Adversary(keys)
    for aim, worst in adversary.worst().items():
        assert adversary.excess(worst, aim, study.envelope) < TOLERANCE, (aim, worst)
        own = adversary.promise.of_the_study(study, aim)
        assert adversary.promise.covers(own), (aim, own)
        assert abs(adversary.excess(own, aim, study.envelope)) < TOLERANCE, (aim, own)


def _shares(rng, count):
    """A tenth of them at each end."""
    return np.clip(rng.uniform(-0.125, 1.125, count), 0, 1)


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 10))])
def test_the_stability_ratio_is_the_least_of_all_steady_states(seed):
    """A shaft between two chambers, which the steady level may cross, or reach only under load."""
    rng, sense = np.random.default_rng(seed), -1 if seed % 3 == 2 else 1
    foot = rng.uniform(78, 100)
    rows = [[0, rng.uniform(150, 400)], [foot, rng.uniform(40, 90)], [foot + rng.uniform(2, 8), 300]]
    levels, losses, flows = (rng.uniform(84, 94), 100), (0.7, 1.3), (rng.choice([0, 12.0]), 30)
    other_water, penstock = 92 - sense * rng.uniform(50, 90), rng.uniform(0, 3)
    keys = plant(
        manoeuvre=None,
        tank={"sections": rows, "side": "upstream" if sense > 0 else "downstream"},
        turbine={
            "tailwater" if sense > 0 else "headwater": other_water,
            "loss": {"head": penstock, "at_flow": 30},
        },
        study={
            "levels": levels,
            "losses": losses,
            "part_flow": flows[0],
            "flow": 30,
            "closing": 5,
            "opening": 20,
        },
    )

    level, multiple, flow = (
        np.interp(_shares(rng, 2_000_000), [0, 1], ends) for ends in (levels, losses, flows)
    )
    resistance = multiple * 6 / 30**2
    loss, (feet, areas) = resistance * flow**2, np.transpose(rows)
    spare = sense * (level - other_water) - loss - 3 * penstock * (flow / 30) ** 2
    thoma = 5000 / (2 * G * 12 * resistance * spare)
    least = min(areas[np.searchsorted(feet, level - sense * loss, "right") - 1] / thoma)

    assert 0.995 * least < epure.study(keys).stability.ratio < 1.001 * least
