"""`--set`: changes to a case, and which of them a command will not use."""

import math
import tomllib
from collections.abc import Callable, Iterator, Sequence

from epure.case import Case, load_case
from epure.case.keys import is_within, spelt
from epure.case.study_terms import STUDY_KEYS
from epure.cli.terminal import warn
from epure.errors import InputError
from epure.wording.cautions import Caution

Unused = Callable[[Case], Iterator[str]]


def loaded(source: str, settings: Sequence[str], unused: Unused) -> Case:
    """Each value is written as in a case file, but a text needs no quotes."""
    changes: dict[str, object] = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not text.strip():
            raise InputError(f"--set {setting[:60]}: write KEY=VALUE, such as tank.diameter=12")
        # One key may displace another, so a key that is repeated must come last again.
        changes.pop(key, None)
        try:
            changes[key] = tomllib.loads(f"value = {text}")["value"] if key.strip() != "title" else text
        except (ValueError, RecursionError):
            changes[key] = text.strip()
    case = load_case(source, values=changes)
    idle = list(unused(case))
    for key in map(spelt, changes):
        if any(is_within(key, path) for path in idle):
            warn([Caution("key_unused", key=key)])
    return case


def unused_by_a_run(case: Case, dt: str | None, sheet: str | None) -> Iterator[str]:
    """A file with no reservoir or no manoeuvre borrows them from its study."""
    borrowed = [] if case.gives("reservoir") or case.gives("branch") else ["levels"]
    if not case.gives("manoeuvre"):
        borrowed += ["flow", "closing"] if case.study_terms.flow else ["flow", "pump_flow"]
    yield from (f"study.{key}" for key in STUDY_KEYS if key not in borrowed) if borrowed else ["study"]
    yield "air.regulated"
    yield from _unused_by_turbines({case.plant.turbines.kind})
    if dt is not None:
        yield "run.steps"
    if sheet is not None:
        yield "run.sheet"


def unused_by_a_study(case: Case) -> Iterator[str]:
    from epure.design.families import families_of, not_skipped, turbine_flow

    if case.study_terms.fault:
        return
    families, air = not_skipped(case, families_of(case)), case.plant.air
    kinds = {family.case.plant.turbines.kind for family in families}
    yield "run"
    yield from _unused_by_turbines(kinds)
    if kinds == {"flow"} and case.study_terms.flow is not None:
        yield "turbine.flow"
    if case.study_terms.levels and not (air and not air.regulated):
        yield "reservoir"
    if case.plant.turbines.other_water is None or not turbine_flow(case):
        yield "study.thoma"
    if not turbine_flow(case):
        yield from ("study.closing", "study.part_flow")
    wells = [well.water for well in case.plant.wells]
    if all(well.top == math.inf for well in wells):
        yield from ("study.freeboard", "study.combined.freeboard")
    if all(well.bottom == -math.inf for well in wells):
        yield from ("study.cover", "study.combined.cover")


def _unused_by_turbines(kinds: set[str]) -> Iterator[str]:
    if "power" not in kinds:
        yield "turbine.efficiency"
    if kinds == {"flow"}:
        yield "turbine.head"
