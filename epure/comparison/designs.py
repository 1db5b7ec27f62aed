"""The designs to compare: each case, with each value of the keys that vary."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path

from epure.case import Case, CaseLike, as_case, load_case, with_values
from epure.case.editing import typed_value
from epure.case.keys import is_within, spelt
from epure.errors import InputError
from epure.reading.quantities import is_bare_number
from epure.unused_keys import idle_keys, unused_by_a_run, unused_by_a_study

Vary = str | Sequence[str] | Mapping[str, Iterable[object]]

_MOST = 100
_EXAMPLE = "such as tank.diameter=8,10,12"
# A text in quotes, a bracket, or what may part two values.
_MARKS = re.compile(r""""[^"]*"|'[^']*'|[\[\]{},;]""")


def designs_of(
    sources: Sequence[CaseLike],
    vary: Vary | None,
    as_studies: bool,
    values: Mapping[str, object] | None = None,
) -> dict[str, Case]:
    """By name. All of them are given the same `values`."""
    varied = _varied(vary)
    for key in {*map(spelt, varied)} & {*map(spelt, values or {})}:
        raise InputError(f"{key} is both set and varied; keep one")
    if not 2 <= (count := len(sources) * math.prod(map(len, varied.values()))) <= _MOST:
        advice = (
            f"give several cases, or one with --vary and values that commas part, {_EXAMPLE}"
            if count < 2
            else "give fewer values"
        )
        raise InputError(f"a comparison takes from 2 to {_MOST} designs, not {count}; {advice}")
    designs = {}
    choices = product(*varied.values())
    for (name, source), choice in product(zip(_names(sources), sources, strict=True), choices):
        told = [f"{key} = {text}" for key, (text, _) in zip(varied, choice, strict=True)]
        changes = {**(values or {}), **{key: value for key, (_, value) in zip(varied, choice, strict=True)}}
        whole = ", ".join([name] * (len(sources) > 1) + told)
        is_a_file = isinstance(source, str | os.PathLike)
        # A file's own name is in its errors already.
        with blaming(", ".join(told) if is_a_file else whole):
            if isinstance(source, str | os.PathLike):
                designs[whole] = load_case(source, values=changes)
            else:
                designs[whole] = with_values(source, changes) if changes else as_case(source)
    for key in idle_keys(varied, designs.values(), unused_by_a_study if as_studies else unused_by_a_run):
        raise InputError(_unused(key, as_studies))
    return designs


def _unused(key: str, as_studies: bool) -> str:
    advice = "add --study" if is_within(key, "study") and not as_studies else "vary another key"
    if key.startswith("turbine") and key.endswith(".flow"):
        advice = "vary study.flow" if as_studies else "vary the flow of the manoeuvre"
    return f"a {'study' if as_studies else 'run'} does not use {key}, so the designs would be alike; {advice}"


@contextmanager
def blaming(design: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{design}: {error}" if design else str(error)) from error


def _varied(vary: Vary | None) -> dict[str, list[tuple[str, object]]]:
    """For each key, its values, with how each is written."""
    if isinstance(vary, Mapping):
        given = [(key, _listed(key, own)) for key, own in vary.items()]
    else:
        given = [*map(_typed, [vary] if isinstance(vary, str) else vary or ())]
    for key, count in Counter(spelt(key) for key, _ in given).items():
        if count > 1:
            raise InputError(f"{key} is varied twice; give all its values at once, {_EXAMPLE}")
    for key, own in given:
        for text, count in Counter(text for text, _ in own).items():
            if count > 1:
                raise InputError(f"{key} has the value {text} twice; with decimal commas, write 8,5;9,5")
    return dict(given)


def _listed(key: str, values: object) -> list[tuple[str, object]]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{key} needs a list of values, as in {{'tank.diameter': [8, 10, 12]}}")
    return [(f"{each:.8g}" if isinstance(each, float) else str(each), each) for each in values]


def _typed(option: str) -> tuple[str, list[tuple[str, object]]]:
    key, _, text = (each.strip() for each in option.partition("="))
    if not all(texts := _parted(text)) or re.search(r"\d *\.\. *-?\d", text):
        raise InputError(f"--vary {option[:60]}: write a key and its values, {_EXAMPLE}")
    if re.fullmatch(r"[-\d.,]+ *[a-zA-Z%].*", texts[-1]) and any(map(is_bare_number, texts)):
        raise InputError(
            f"--vary {option[:60]}: give each value its own unit, since a bare number is in SI units"
        )
    return key, [(each, typed_value(key, each)) for each in texts]


def _parted(text: str) -> list[str]:
    """At the commas outside any brackets; or at the semicolons, if there are any.

    >>> _parted("[480, 500], [470, 500]"), _parted("8,5; 9 m")
    (['[480, 500]', '[470, 500]'], ['8,5', '9 m'])
    """
    depth, marks = 0, []
    for mark in _MARKS.finditer(text):
        depth += (mark[0] in ("[", "{")) - (mark[0] in ("]", "}"))
        marks += [mark] if not depth and mark[0] in (",", ";") else []
    stops = [each.start() for each in marks if each[0] == ";"] or [each.start() for each in marks]
    return [
        text[start + 1 : stop].strip() for start, stop in zip([-1, *stops], [*stops, len(text)], strict=True)
    ]


def _names(sources: Sequence[CaseLike]) -> list[str]:
    """A file's own; or else the case's title. Any that are alike get their numbers."""
    names = [
        Path(each).stem if isinstance(each, str | os.PathLike) else _title(each).strip() or "design"
        for each in sources
    ]
    paths = [
        os.fspath(each) if isinstance(each, str | os.PathLike) else name
        for each, name in zip(sources, names, strict=True)
    ]
    names = [path if names.count(name) > 1 else name for name, path in zip(names, paths, strict=True)]
    return [f"{name} {n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _title(source: Case | Mapping[str, object]) -> str:
    return source.title if isinstance(source, Case) else str(source.get("title", ""))
