"""What a tank is judged on: freeboard, cover, heads, spill, its tunnels' pressure and stability."""

import math
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from epure.case import Case, Site
from epure.case.elasticity import VAPOUR
from epure.case.keys import spelt
from epure.case.parts.tanks import Tank
from epure.case.parts.turbines import Turbines
from epure.case.study_terms import EVERY_TANK, Margins, StudyTerms, least_head, limit_for
from epure.design.extremes import Aim
from epure.design.shares import turbine_flow, turbine_shares
from epure.errors import InputError
from epure.solver.elastic.gauges import end_at_tailwater, foot_of
from epure.wording.cautions import Caution, term

# In metres.
_PRESSURE, _DEEPER_THAN_A_SHAFT = 30, 150
# Of the gross head. The figure is our own.
_USUAL_SWING = 0.02


class Rule(NamedTuple):
    """An infinite `bound` was not given: it `needs` a key. A freeboard or a cover is kept from it.

    The tank `is_named` where there are several. Where cases of two manoeuvres have another margin, a rule is
    for those that are `combined` alone, or for the others alone.
    """

    name: str
    well: str
    aim: Aim
    bound: float
    needs: str
    is_named: bool
    combined: bool | None = None

    def covers(self, is_combined: bool) -> bool:
        return self.combined in (None, is_combined)

    @property
    def key(self) -> str:
        return f"riser_{self.name}" if self.well == "riser" else self.name

    @property
    def feels_waves(self) -> bool:
        """A level is too slow to."""
        return self.name in ("head", "min_head", "crown", "vapour")

    @property
    def has_rigid_figure(self) -> bool:
        """The rigid column has no penstock."""
        return self.well != "penstock"

    @property
    def elastic_aim(self) -> Aim:
        """With elastic water, a riser's level is not the head under it."""
        return self.aim._replace(name="riser_max") if self.key == "riser_freeboard" else self.aim

    @property
    def term(self) -> str:
        """To be said in either language."""
        name = term(self.key)
        name = Caution("term--well_of", well=name, tank=self.aim.place) if self.is_named else name
        return (
            name
            if self.combined is None
            else Caution("term--combined" if self.combined else "term--single", name=name)
        )

    def kept(self, margins: Margins) -> float:
        """Its freeboard or its cover, if it has one."""
        return float(margins._asdict().get(self.name, 0.0))

    def limit(self, margins: Margins) -> float:
        return self.bound - self.aim.sense * self.kept(margins)

    def limit_in(self, terms: StudyTerms, is_combined: bool) -> float:
        return self.limit(terms.combined if is_combined else terms.margins)


def bounded_rules(plant: Case) -> list[Rule]:
    return [rule for rule in rules_of(plant) if math.isfinite(rule.bound)]


def by_kind_of_case(rules: Iterable[Rule], terms: StudyTerms, kinds: Collection[bool]) -> Iterator[Rule]:
    """A rule with two margins becomes one for each of the `kinds` of case: single, and combined."""
    for rule in rules:
        if rule.kept(terms.margins) == rule.kept(terms.combined):
            yield rule
        else:
            yield from (rule._replace(combined=kind) for kind in sorted(kinds))


def vapour_rules(plant: Case) -> Iterator[Rule]:
    """Where no profile tells, but the water must not boil.

    They are searched for, and told of only if it does, or may.
    """
    boiling = boiling_pressure(plant)
    for tank in plant.plant.tanks:
        if math.isfinite(foot := foot_of(plant, tank)):
            yield Rule("vapour", "tank", Aim(tank.name, "head_min"), foot + boiling, "", False)
    for group in filter(end_at_tailwater, plant.plant.turbines):
        yield Rule("vapour", "penstock", Aim(group.key, "crown"), boiling, "", False)


def boiling_pressure(plant: Case) -> float:
    return -VAPOUR * plant.units.level.factor


def swing_rule(plant: Case, tank: str) -> Rule:
    """For the swings that a still tunnel lets a governor keep up."""
    most = plant.study_terms.max_swing
    if most is None:
        most = _USUAL_SWING * min(group.gross for group in plant.plant.turbines)
    return Rule("swing", "tank", Aim(tank, "swing"), most, "", len(plant.plant.tanks) > 1)


def stability_rule(plant: Case) -> Rule:
    needs = " and ".join(_other_end(plant, each) for each in without_head(plant))
    return Rule(
        "stability", "tank", Aim(plant.site.tank.name, "ratio"), plant.study_terms.thoma, needs, False
    )


def without_head(plant: Case) -> list[Turbines]:
    """The turbines that run in a study, and whose other water is not given."""
    groups = zip(plant.plant.turbines, turbine_shares(plant), strict=True)
    return (
        [each for each, share in groups if share and not each.has_known_head] if turbine_flow(plant) else []
    )


def _other_end(plant: Case, turbines: Turbines) -> str:
    lower, upper = ("to", "from") if plant.is_typed_as_network else ("tailwater", "headwater")
    return f"{turbines.key}.{lower if turbines.source else upper}"


def refuse_what_cannot_be_judged(plant: Case) -> None:
    """A margin that is asked for must not pass for want of its limit, or of a unit."""
    terms, tanks = plant.study_terms, plant.plant.tanks
    for doubt in (each for each in plant.slips if each.kind == "too_rough"):
        raise InputError(f"no verdict can rest on a roughness that may be in millimetres: {doubt}")
    for rule in (rule for rule in rules_of(plant) if math.isinf(rule.bound)):
        for table, margins in (("study", terms.margins), ("study.combined", terms.combined)):
            if rule.kept(margins):
                raise InputError(
                    f"{table}.{rule.name} is asked for, but there is no {rule.needs} to measure it from; give"
                    f" that, or set {table}.{rule.name} = 0"
                )
    if any((*terms.margins, *terms.combined)) and not any(tank.has_section for tank in tanks):
        raise InputError(
            "study.freeboard or study.cover is asked for, but a vessel that is known by its air alone has no"
            " level; give [tank] with its section, its bottom and its top, or take that out"
        )
    for name in terms.max_spill:
        if not any(tank.weir for tank in tanks if name in (EVERY_TANK, spelt(tank.name))):
            raise InputError("study.max_spill is asked for where there is no weir; give one, or take it out")
    if plant.gives("study.min_pressure") and not any(each.profile for each in plant.plant.conduits):
        raise InputError(
            f"study.min_pressure is asked for, but there is no {plant.plant.tunnels[0].key}.profile to"
            " measure it from; give that, or take it out"
        )
    for site in plant.sites:
        if depth_of_least_head(plant, site) > _DEEPER_THAN_A_SHAFT:
            raise InputError(
                "study.min_head is a level, and not a pressure, and this one lies far below the tank; add the"
                " level of the tunnel's crown to it. For no limit, write -1000"
            )


def depth_of_least_head(plant: Case, site: Site) -> float:
    """How far below the tank a `min_head` lies, if it is small enough to have been meant as a pressure."""
    floor = site.tank.well.water.bottom
    if floor == -math.inf:
        floor = site.tank.air.level if site.tank.air else site.static_level
    least = limit_for(site.tank.name, plant.study_terms.min_head, math.inf)
    return floor - least if abs(least) < _PRESSURE else 0.0


def rules_of(plant: Case) -> Iterator[Rule]:
    for tank in plant.plant.tanks:
        for name, well, aim, bound, needs in _limits(plant, tank):
            yield Rule(name, well, Aim(tank.name, aim), bound, needs, len(plant.plant.tanks) > 1)
    for conduit in (each for each in plant.plant.conduits if each.profile):
        well = "tunnel" if conduit in plant.plant.tunnels else "penstock"
        # Water boils before it reaches any lower limit.
        least = max(plant.study_terms.min_pressure, boiling_pressure(plant))
        needs = f"{conduit.key}.profile" if well == "tunnel" else "elastic figure"
        rule = Rule("crown", well, Aim(conduit.key, "crown"), least, needs, len(plant.plant.conduits) > 1)
        yield rule
        if conduit.profile and not conduit.profile.spans(conduit.length):
            yield rule._replace(name="rest_of_crown", bound=-math.inf, needs=f"{conduit.key}.profile there")


def _limits(plant: Case, tank: Tank) -> Iterator[tuple[str, str, str, float, str]]:
    terms, well, riser = plant.study_terms, tank.well.water, tank.riser
    if tank.has_section:
        yield "freeboard", "tank", "max", well.top, f"{well.key}.top"
    if riser:
        # A riser's level is the head under the tank.
        yield "freeboard", "riser", "head_max", tank.riser_ends[1], f"{riser.key}.top"
    if tank.has_section:
        yield "cover", "tank", "min", well.bottom, f"{well.key}.bottom"
    if riser:
        yield "cover", "riser", "riser_min", tank.riser_ends[0], f"{riser.key}.bottom"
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
