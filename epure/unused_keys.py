"""The keys of a case that a run, or a study, does not use. To change one changes nothing."""

from collections.abc import Callable, Iterable, Iterator

from epure.case import Case
from epure.case.keys import is_within, spelt
from epure.case.study_terms import STUDY_KEYS

Unused = Callable[[Case], Iterator[str]]


def idle_keys(keys: Iterable[str], cases: Iterable[Case], unused: Unused) -> list[str]:
    """Those that none of the cases uses."""
    idle = [list(unused(case)) for case in cases]
    return [key for key in map(spelt, keys) if all(any(is_within(key, path) for path in own) for own in idle)]


def unused_by_a_run(
    case: Case, dt: str | None = None, sheet: str | None = None, with_waves: bool = False
) -> Iterator[str]:
    """A file with no reservoir or no manoeuvre borrows them from its study."""
    yield "note"
    borrowed = [] if case.gives("reservoir") or case.gives("branch") else ["levels"]
    if not case.has_own_manoeuvre:
        borrowed += ["flow", "closing"] if case.study_terms.flow else ["flow", "pump_flow"]
    yield from (f"study.{key}" for key in STUDY_KEYS if key not in borrowed) if borrowed else ["study"]
    yield from (f"{tank.air.key}.regulated" for tank in case.plant.tanks if tank.air)
    for turbines in case.plant.turbines:
        yield from _unused_by_turbines(turbines.key, {turbines.kind})
        if not turbines.feels_head and not case.site.as_in_the_article and case.has_own_manoeuvre:
            yield f"{turbines.key}.flow"
    for conduit in () if with_waves else case.plant.conduits:
        reaches = (f"{conduit.key}.reach[{n}]" for n in range(1, len(conduit.reaches) + 1))
        yield from (f"{conduit.key}.profile", *(f"{key}.wave_speed" for key in (conduit.key, *reaches)))
    if dt is not None:
        yield "run.steps"
    if sheet is not None:
        yield "run.sheet"


def unused_by_a_study(case: Case) -> Iterator[str]:
    from epure.design.programme import not_skipped, operations_of
    from epure.design.shares import turbine_flow

    if case.study_terms.fault:
        return
    operations, plant = not_skipped(case, operations_of(case)), case.plant
    yield from ("run", "start")
    for number, turbines in enumerate(plant.turbines):
        kinds = {operation.case.plant.turbines[number].kind for operation in operations}
        yield from _unused_by_turbines(turbines.key, kinds)
        if kinds == {"flow"} and case.study_terms.flow is not None and len(plant.turbines) == 1:
            yield f"{turbines.key}.flow"
    if not turbine_flow(case):
        yield from ("study.closing", "study.part_flow", "study.thoma", "study.max_swing")


def _unused_by_turbines(key: str, kinds: set[str]) -> Iterator[str]:
    if "power" not in kinds:
        yield f"{key}.efficiency"
    if kinds == {"flow"}:
        yield f"{key}.head"
