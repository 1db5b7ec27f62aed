"""`--set`: changes to a case."""

from collections.abc import Iterable, Sequence

from epure.case import Case, load_case
from epure.case.editing import typed_value
from epure.cli.terminal import warn
from epure.errors import InputError
from epure.unused_keys import Unused, idle_keys
from epure.wording.cautions import Caution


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
    warn(Caution("key_unused", key=key) for key in idle_keys(keys, cases, unused))
