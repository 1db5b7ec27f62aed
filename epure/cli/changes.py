"""`--set`: changes to a case, and which of them a command will not use."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from epure.case import Case, load_case
from epure.case.editing import typed_value
from epure.case.keys import is_within, spelt
from epure.case.study_terms import STUDY_KEYS
from epure.cli.terminal import warn
from epure.errors import InputError
from epure.wording.cautions import Caution

Unused = Callable[[Case], Iterator[str]]


def loaded(source: str, settings: Sequence[str], unused: Unused) -> Case:
    case = load_case(source, values=(changes := typed(settings)))
    warn_of_unused(changes, [case], unused)
    return case


def typed(settings: Sequence[str]) -> dict[str, object]:
    changes: dict[str, object] = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not text.strip():
            raise InputError(f"--set {setting[:60]}: write KEY=VALUE, such as tank.diameter=12")
        # One key may displace another, so a key that is repeated must come last again.
        changes.pop(key, None)
        changes[key] = typed_value(key, text)
    return changes


def warn_of_unused(keys: Iterable[str], cases: Iterable[Case], unused: Unused) -> None:
    """Of those that no case uses."""
    idle = [list(unused(case)) for case in cases]
    for key in map(spelt, keys):
        if all(any(is_within(key, path) for path in own) for own in idle):
            warn([Caution("key_unused", key=key)])


def unused_by_a_run(case: Case, dt: str | None, sheet: str | None, with_waves: bool) -> Iterator[str]:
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
