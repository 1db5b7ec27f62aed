"""What the reader of a study is warned of: what had to be guessed, and what is doubtful."""

from collections import Counter
from collections.abc import Iterator, Sequence

from epure.case import Case
from epure.case.parts.turbines import Turbines
from epure.case.validation import doubts as doubts_of
from epure.case.validation import in_tank
from epure.design.conditions import Conditions, typed_levels
from epure.design.envelope import TankStudy
from epure.design.extremes import LEVELS
from epure.design.load_cases import LoadCase
from epure.design.operations import Strokes
from epure.design.programme import operations_of
from epure.design.rules import depth_of_least_head
from epure.design.shares import (
    pump_flow,
    pump_shares,
    states_its_pumps,
    turbine_flow,
    turbine_shares,
)
from epure.design.verdict import Criterion, weakest_of
from epure.method.march.cautions import doubtful_heads
from epure.wording.cautions import Caution, joined, term

# These concern a single run, or else the verdict tells them.
_NOT_REPEATED = ("stood_in", "unstable", "collapsed", "swings_grow")
# These doubt one head, and a study has the elastic one beside it.
_HAVE_ELASTIC_FIGURES = ("rigid_column--air", "rigid_column--throttle")
# In metres.
_FAR_BELOW = 50
# As a share of the swing.
_FURTHER = 0.01
# In % of the swing: five times what automatic steps promise.
_DISAGREEMENT = 0.5


def guesses(case: Case) -> Iterator[Caution]:
    """One for each key of [study] that was left out, and which a default stands in for."""
    terms, conditions, flow = case.study_terms, Conditions(case), turbine_flow(case)
    losses = dict(zip(("least", "most"), conditions.losses, strict=True))
    if not terms.levels and not terms.by_reservoir:
        yield Caution("not_given--levels", level=case.plant.lake.level)
    elif case.is_typed_as_network:
        yield from _reservoirs_left(case, conditions)
    if not terms.losses:
        yield Caution("not_given--losses", **losses)
    if terms.flow is None and not states_its_pumps(case):
        yield Caution("not_given--flow" if flow else "not_given--turbines", flow=flow)
    if pump_flow(case) and not terms.pump_flow and not states_its_pumps(case):
        yield Caution("not_given--pump_flow", flow=pump_flow(case))
    if pump_flow(case) and terms.trip is None:
        yield Caution("not_given--trip")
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


def _reservoirs_left(case: Case, conditions: Conditions) -> Iterator[Caution]:
    """Those that have no range of their own."""
    plant, terms = case.plant, case.study_terms
    moving = [name for name in plant.levels if name in conditions.follows]
    if terms.by_reservoir:
        moving = [each.name for each in plant.reservoirs if terms.levels_of(each)]
    elif len(moving) > 1:
        yield Caution("one_reservoir_ranges--all", lake=plant.lake.name, moving=", ".join(moving))
    if still := [name for name in plant.levels if name not in moving]:
        yield Caution("one_reservoir_ranges", still=", ".join(still))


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


def of_water_hammer(
    tanks: dict[str, TankStudy], elastic: Sequence[LoadCase], verdict: Sequence[Criterion]
) -> Iterator[Caution]:
    """Its first warning of each kind; and where it goes beyond an extreme that is not judged."""
    first = {each.kind: (case, each) for case in reversed(elastic) for each in case.elastic.warnings}
    yield from (
        Caution("at", place=case.label, caution=_by_its_own_key(case, each)) for case, each in first.values()
    )
    whole, judged = [case for case in elastic if case.elastic.extremes], {each.rule.aim for each in verdict}
    for tank in tanks.values() if whole else ():
        for aim in (
            tank.aim(name) for name in LEVELS if name in tank.governing and tank.aim(name) not in judged
        ):
            rigid, worst = (
                tank.governing[aim.name],
                max(whole, key=lambda c: aim.sense * c.elastic.extremes[aim]),
            )
            further = aim.sense * (worst.elastic.extremes[aim] - rigid.extreme(aim))
            # Under air, a level may hardly move.
            if further > _FURTHER * rigid.swings[tank.aim("head_max")]:
                name = term(f"aim {aim.name}")
                name = Caution("term--well_of", well=name, tank=aim.place) if len(tanks) > 1 else name
                value = worst.elastic.extremes[aim]
                yield Caution(
                    "elastic_goes_further", place=worst.label, aim=name, value=value, further=further
                )


def _by_its_own_key(case: LoadCase, caution: Caution) -> Caution:
    """The file's manoeuvre is not to blame for a jump that the study has made."""
    operation = case.scenario.operation
    if caution.kind != "jump_eased" or not (operation.is_users or isinstance(operation, Strokes)):
        return caution
    keys = ["study.case"]
    if isinstance(operation, Strokes):
        stop = "study.trip" if min(operation.starts) < 0 else "study.closing"
        strokes = filter(None, (operation.first, operation.back))
        keys = ["study.opening" if stroke.to else stop for stroke in strokes if not stroke.pace]
    return Caution("jump_eased--study", keys=" and ".join(keys), seconds=caution.values["seconds"])


def _instability_let_pass(case: Case, cases: Sequence[LoadCase]) -> Iterator[Caution]:
    found = (weakest := weakest_of(cases)) and weakest.stability
    if found and case.study_terms.thoma <= found.ratio < 1:
        yield Caution("unstable--let_pass", ratio=found.ratio, least=case.study_terms.thoma)


def _slips_of_the_terms(case: Case) -> Iterator[Caution]:
    for name, levels in typed_levels(case).items():
        if not levels[0] <= case.plant.levels[name] <= levels[-1]:
            yield Caution("level_out_of_range", level=case.plant.levels[name])
    for key in ("study.pump_reversals", "study.trip"):
        if case.gives(key) and case.study_terms.pump_reversals and not pump_flow(case):
            yield Caution("key_unused--no_pumps", key=key)
    for site in (site for site in case.sites if depth_of_least_head(case, site) > _FAR_BELOW):
        yield in_tank(site, Caution("head_like_a_pressure"))
    names = Counter(
        operation.name
        for operation in operations_of(case)
        if not (operation.then or operation.only or operation.law or operation.instants > 1)
    )
    yield from (Caution("name_shared", name=name) for name, count in names.items() if count > 1)
