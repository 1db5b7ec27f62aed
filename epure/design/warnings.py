"""What the reader of a study is warned of: what had to be guessed, and what is doubtful."""

from collections import Counter
from collections.abc import Iterator, Sequence

from epure.case import Case
from epure.case.parts.turbines import Turbines
from epure.case.validation import doubts as doubts_of
from epure.case.validation import in_tank
from epure.design.conditions import Conditions
from epure.design.envelope import TankStudy
from epure.design.extremes import LEVELS
from epure.design.load_cases import LoadCase, governing
from epure.design.operations import Steady, operations_of
from epure.design.rules import depth_of_least_head
from epure.design.shares import (
    pump_flow,
    pump_shares,
    states_its_pumps,
    turbine_flow,
    turbine_shares,
)
from epure.design.verdict import weakest_of
from epure.method.march.cautions import doubtful_heads
from epure.wording.cautions import Caution, joined, term

# These concern a single run, or else the verdict tells them.
_NOT_REPEATED = ("stood_in", "unstable", "collapsed", "swings_grow")
# These doubt one head, and a study has the elastic one beside it.
_HAVE_ELASTIC_FIGURES = ("rigid_column--air", "rigid_column--throttle")
# In metres.
_FAR_BELOW = 50
# As a share of the turbines' flow.
_STILL = 1e-3
# In % of the swing.
_FURTHER = 1.0
# The same: five times what automatic steps promise.
_DISAGREEMENT = 0.5


def guesses(case: Case) -> Iterator[Caution]:
    """One for each key of [study] that was left out, and which a default stands in for."""
    terms, conditions, flow = case.study_terms, Conditions(case), turbine_flow(case)
    losses = dict(zip(("least", "most"), conditions.losses, strict=True))
    if not terms.levels:
        yield Caution("not_given--levels", level=conditions.levels[0])
    if terms.levels and case.is_typed_as_network and len(case.plant.reservoirs) > 1:
        moving, still = (
            ", ".join(name for name in case.plant.levels if (name in conditions.moving) == moves)
            for moves in (True, False)
        )
        entry = "one_reservoir_ranges" if still else "one_reservoir_ranges--all"
        yield Caution(entry, lake=case.plant.lake.name, moving=moving, still=still)
    if not terms.losses:
        yield Caution("not_given--losses", **losses)
    if terms.flow is None and not states_its_pumps(case):
        yield Caution("not_given--flow" if flow else "not_given--turbines", flow=flow)
    if pump_flow(case) and not terms.pump_flow and not states_its_pumps(case):
        yield Caution("not_given--pump_flow", flow=pump_flow(case))
    if pump_flow(case) and not case.gives("study.pump_reversals"):
        yield Caution("not_given--pump_reversals")
    if flow and terms.closing is None:
        yield Caution("not_given--closing")
    if terms.opening is None:
        yield Caution("not_given--opening" if flow else "not_given--pump_start")
    if len(case.plant.turbines) > 1 or states_its_pumps(case):
        yield from _sharing(case)
    for site in case.sites:
        if (slow := conditions.slow_air.get(site.tank.name)) and not case.gives(f"{slow.air.key}.regulated"):
            head = slow.head(slow.air.level)
            yield in_tank(
                site, Caution("one_mass_of_air", level=slow.air.level, volume=slow.air.volume, head=head)
            )


def _sharing(case: Case) -> Iterator[Caution]:
    groups = case.plant.turbines
    if unrated := [group.key for group in groups if "flow" not in group.given]:
        yield Caution("not_given--rating", keys=", ".join(unrated))
    for entry, flow, shares in (
        ("shared--turbines", turbine_flow(case), turbine_shares(case)),
        ("shared--pumps", -pump_flow(case), pump_shares(case)),
    ):
        if flow:
            flows = [
                _passing(group, share * flow) for group, share in zip(groups, shares, strict=True) if share
            ]
            yield Caution(entry, flows=joined("shared--and", flows))


def _passing(group: Turbines, flow: float) -> Caution:
    """With the way that the water goes, since a pump is easily typed backwards."""
    source, target = (group.source, group.target) if flow > 0 else (group.target, group.source)
    entry = "shared--between" if source and target else "shared--out_of" if source else "shared--into"
    return Caution(entry, key=group.key, flow=abs(flow), source=source, target=target)


def doubts(case: Case, cases: Sequence[LoadCase]) -> Iterator[Caution]:
    """A doubt that recurs from case to case, with other figures, is told once."""
    slips = (*case.slips, *case.study_terms.slips)
    yield from dict.fromkeys(each for each in slips if each.kind not in _NOT_REPEATED)
    yield from _slips_of_the_terms(case)
    yield from _still_tunnels(case, cases)
    yield from _instability_let_pass(case, cases)
    told = set()
    for each in cases:
        for caution in (*doubts_of(each.built), *doubtful_heads(each.solved, each.motion)):
            about = caution.kind, *(caution.values.get(name) for name in ("well", "key", "name", "place"))
            is_of_a_head = caution.values.get("caution", caution).entry in _HAVE_ELASTIC_FIGURES
            if caution.kind not in _NOT_REPEATED and about not in told and not is_of_a_head:
                told.add(about)
                yield Caution("at", place=each.label, caution=caution)


def of_the_constructions(tanks: dict[str, TankStudy]) -> Iterator[Caution]:
    for name, tank in tanks.items():
        for aim, gap in tank.gaps.items():
            place, whose = tank.governing[aim].label, Caution("term--well_of", well=aim, tank=name)
            if gap.percent is None:
                yield Caution("no_second_opinion", place=place, aim=whose if len(tanks) > 1 else aim)
            elif abs(gap.percent) > _DISAGREEMENT:
                yield Caution(
                    "solver_disagrees", place=place, aim=whose if len(tanks) > 1 else aim, percent=gap.percent
                )


def of_water_hammer(cases: Sequence[LoadCase], elastic: Sequence[LoadCase]) -> Iterator[Caution]:
    """Its first warning of each kind; and where it goes beyond the envelope, judged or not."""
    first = {each.kind: (case, each) for case in reversed(elastic) for each in case.elastic.warnings}
    yield from (Caution("at", place=case.label, caution=each) for case, each in first.values())
    whole, is_named = [case for case in elastic if case.elastic.extremes], len(cases[0].built.sites) > 1
    for aim in (aim for aim in cases[0].extremes if whole and aim.name in LEVELS):
        rigid = governing(cases, aim)
        worst = max(whole, key=lambda case: aim.sense * case.elastic.extremes[aim])
        value, swing = worst.elastic.extremes[aim], rigid.swings[aim]
        if (percent := 100 * aim.sense * (value - rigid.extreme(aim)) / swing) > _FURTHER:
            name = term(f"aim {aim.name}")
            name = Caution("term--well_of", well=name, tank=aim.place) if is_named else name
            yield Caution("elastic_goes_further", place=worst.label, aim=name, value=value, percent=percent)


def _still_tunnels(case: Case, cases: Sequence[LoadCase]) -> Iterator[Caution]:
    """A ratio that fails for want of any damping says little of how large the tanks should be."""
    weakest = weakest_of(cases)
    # The ratio of a manoeuvre is that at its greatest flow, and not at its start.
    if case.site.as_in_the_article or not weakest or not isinstance(weakest.scenario.operation, Steady):
        return
    found, flows = weakest.stability, weakest.built.start.flows
    if found and found.ratio < case.study_terms.thoma:
        least = _STILL * found.flow
        if still := [link.tunnel.key for link in case.plant.links if abs(flows[link.number]) < least]:
            yield Caution("still_tunnel", keys=", ".join(still))


def _instability_let_pass(case: Case, cases: Sequence[LoadCase]) -> Iterator[Caution]:
    found = (weakest := weakest_of(cases)) and weakest.stability
    if found and case.study_terms.thoma <= found.ratio < 1:
        yield Caution("unstable--let_pass", ratio=found.ratio, least=case.study_terms.thoma)


def _slips_of_the_terms(case: Case) -> Iterator[Caution]:
    terms, level = case.study_terms, case.plant.lake.level
    if terms.levels and not terms.levels[0] <= level <= terms.levels[-1]:
        yield Caution("level_out_of_range", level=level)
    if terms.pump_reversals and not pump_flow(case):
        yield Caution("key_unused--no_pumps")
    for site in (site for site in case.sites if depth_of_least_head(case, site) > _FAR_BELOW):
        yield in_tank(site, Caution("head_like_a_pressure"))
    names = Counter(
        operation.name for operation in operations_of(case) if not operation.then and not operation.only
    )
    yield from (Caution("name_shared", name=name) for name, count in names.items() if count > 1)
