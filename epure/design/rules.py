"""What a tank is judged on: freeboard, cover, heads, spill, its tunnels' pressure and stability."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from epure.case import Case
from epure.case.parts.tanks import Tank
from epure.case.study_terms import Margins, least_head, limit_for
from epure.design.extremes import Aim
from epure.wording.cautions import Caution, term


class Rule(NamedTuple):
    """An infinite `bound` was not given: it `needs` a key. A freeboard or a cover is kept from it.

    The tank `is_named` where there are several.
    """

    name: str
    well: str
    aim: Aim
    bound: float
    needs: str
    is_named: bool

    @property
    def key(self) -> str:
        return f"riser_{self.name}" if self.well == "riser" else self.name

    @property
    def feels_waves(self) -> bool:
        """A level is too slow to."""
        return self.name in ("head", "min_head", "crown")

    @property
    def term(self) -> str:
        """To be said in either language."""
        return (
            Caution("term--well_of", well=term(self.key), tank=self.aim.place)
            if self.is_named
            else term(self.key)
        )

    def kept(self, margins: Margins) -> float:
        """Its freeboard or its cover, if it has one."""
        return float(margins._asdict().get(self.name, 0.0))

    def limit(self, margins: Margins) -> float:
        return self.bound - self.aim.sense * self.kept(margins)


def bounded_rules(plant: Case) -> list[Rule]:
    return [rule for rule in rules_of(plant) if math.isfinite(rule.bound)]


def stability_rule(plant: Case) -> Rule:
    turbines = plant.plant.turbines[0]
    keys = ("to", "from") if plant.is_typed_as_network else ("tailwater", "headwater")
    needs = f"{turbines.key}.{keys[0] if turbines.source in plant.plant.tank_named else keys[1]}"
    return Rule(
        "stability", "tank", Aim(plant.site.tank.name, "ratio"), plant.study_terms.thoma, needs, False
    )


def rules_of(plant: Case) -> Iterator[Rule]:
    for tank in plant.plant.tanks:
        for name, well, aim, bound, needs in _limits(plant, tank):
            yield Rule(name, well, Aim(tank.name, aim), bound, needs, len(plant.plant.tanks) > 1)
    for conduit in (each for each in plant.plant.conduits if each.profile):
        well, least = (
            "tunnel" if conduit in plant.plant.tunnels else "penstock",
            plant.study_terms.min_pressure,
        )
        needs = f"{conduit.key}.profile" if well == "tunnel" else "elastic figure"
        yield Rule("crown", well, Aim(conduit.key, "crown"), least, needs, len(plant.plant.conduits) > 1)


def _limits(plant: Case, tank: Tank) -> Iterator[tuple[str, str, str, float, str]]:
    terms, well, riser = plant.study_terms, tank.well.water, tank.riser
    # A riser's level is the head under the tank. Beside a tank that is closed, it has nothing to go by.
    top, floor = (math.inf, -math.inf) if tank.air else (well.top, well.bottom)
    yield "freeboard", "tank", "max", well.top, f"{well.key}.top"
    if riser:
        yield (
            "freeboard",
            "riser",
            "head_max",
            riser.top if math.isfinite(riser.top) else top,
            f"{riser.key}.top",
        )
    yield "cover", "tank", "min", well.bottom, f"{well.key}.bottom"
    if riser:
        bottom = riser.bottom if math.isfinite(riser.bottom) else floor
        yield "cover", "riser", "riser_min", bottom, f"{riser.key}.bottom"
    yield "head", "tank", "head_max", limit_for(tank.name, terms.max_head, math.inf), "study.max_head"
    if math.isfinite(least := least_head(terms, tank)) or not tank.head_has_a_level:
        yield "min_head", "tank", "head_min", least, "study.min_head"
    if tank.weir:
        yield (
            "spill",
            "tank",
            "spilled_volume",
            limit_for(tank.name, terms.max_spill, math.inf),
            "study.max_spill",
        )
