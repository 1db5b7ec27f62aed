"""The scan of a sizing, on margins that are known in closed form."""

import math

import pytest
from pytest import approx

from epure.design.sizing.best_throttle import best_throttle
from epure.design.sizing.least_volume import least_volume, region
from epure.design.sizing.outcomes import Outcome
from epure.design.sizing.scan import explored, first_limit, ranges_in
from epure.design.sizing.variables import Variable

AREA = Variable("tank.area", "m^2", 1.0, 2000.0, 39.8, None, 1, "tank", False)
CREST = Variable("weir.crest", "m", 90.0, 130.0, 110.0, 0.01, 1, "tank", False)
ORIFICE = Variable("throttle.area", "m^2", 0.05, 20.0, 1.0, None, 1, "tank", False)


def outcome(volume=0.0, head=0.0, **margins):
    failing = {name: margin for name, margin in margins.items() if margin < 0}
    return Outcome(sum(failing.values()) or min(margins.values()), volume, tuple(failing), {"tank": head})


def judge(law):
    return lambda values: [*map(law, values)]


def limits(variable, law):
    return [end for each in ranges_in(explored(variable, judge(law))) for end in each.limits]


@pytest.mark.parametrize("least", [1.7, 39.8, 100.0, 333.33, 1500.0])
def test_a_limit_is_the_first_round_value_that_passes_and_takes_few_studies(least):
    found = explored(AREA, judge(lambda area: outcome(top=1 - math.sqrt(least / area))))
    value = first_limit(found)
    assert least <= value < least + AREA.step_at(least) * 1.001
    assert len(found) < 25


def test_a_margin_that_jumps_or_a_plant_that_cannot_be_has_its_limit_too():
    assert limits(CREST, lambda z: outcome(top=1.0 if z > 103.456 else -1.0)) == [103.46]
    assert limits(CREST, lambda z: outcome(top=0.5) if z < 121.005 else Outcome(-math.inf)) == [121.0]


def test_a_range_far_narrower_than_a_step_is_found_between_two_criteria():
    found = limits(CREST, lambda z: outcome(spill=(z - 106.565) / 20, top=(106.605 - z) / 20))
    assert found == [106.57, 106.6]


def test_a_dip_between_two_steps_is_found():
    found = limits(CREST, lambda z: outcome(cover=abs(z - 111.9) / 10 - 0.0455))
    assert found == [111.44, 112.36]


def test_if_nothing_passes_the_nearest_miss_is_found():
    found = explored(CREST, judge(lambda z: outcome(top=-0.1 - ((z - 104.2) / 20) ** 2)))
    assert (ranges_in(found), first_limit(found)) == ([], approx(104.2, abs=0.3))


@pytest.mark.parametrize(("widest", "best"), [(20, 1.5), (1.2, 1.2)])
def test_the_best_throttle_has_the_least_head_of_those_that_pass(widest, best):
    value, _ = best_throttle(ORIFICE, judge(lambda a: outcome(head=max(a, 3.375 / a**2), top=1 - a / widest)))
    assert value == approx(best, rel=0.01)


class Pairs:
    """A tank needs 100 m² for each m² of its orifice and 50 more; and the head needs an orifice of 1.3 m²."""

    def along(self, key, others, roughly=False):
        def law(value):
            area, orifice = ({key: value, **others}[each.key] for each in (AREA, ORIFICE))
            return outcome(
                area, top=1 - math.sqrt((50 + 100 * orifice) / area), most=1 - (1.3 / orifice) ** 2
            )

        return judge(law)


def test_the_least_volume_of_a_pair_is_at_the_tip_of_its_region():
    orifice, area, columns = least_volume(Pairs(), AREA, ORIFICE)
    assert orifice >= 1.3 and area == approx(180, rel=0.01)
    for orifice, ranges in region(Pairs(), AREA, ORIFICE, columns).items():
        least = 50 + 100 * orifice
        assert [each.low for each in ranges] == approx([least] * (orifice >= 1.3 and least < 2000), rel=0.01)
