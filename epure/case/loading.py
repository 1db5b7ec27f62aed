"""Cases from files, from the article, and from Python."""

import math
import os
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from epure.case.editing import copied, put, value_at
from epure.case.followers import follow
from epure.case.keys import Account, Keys, Reading, is_within, spelt
from epure.case.model import Case
from epure.case.numbers import put_value, read_roughly
from epure.case.parts.wells import SHAPES, read_well
from epure.case.schema import read_case
from epure.case.validation import refuse_impossible
from epure.errors import InputError, suggestion
from epure.output import PathLike
from epure.reading.text import read_text
from epure.wording.cautions import Caution

HISTORICAL = (
    "passy",
    "randens-throttled",
    "randens-overflow",
    "randens-differential",
    "passy-diosaz",
    "v-tunnel",
)

_RESHAPING = re.compile(r"(riser|tank|tank\[\d+](?:\.riser)?)(?:\.(?:" + "|".join(SHAPES) + "))?")

_MAY_BE_FOLLOWED = re.compile(r"tunnel|branch|penstock|tank|riser|air|turbine\[\d+]\.penstock")

CaseLike = Case | PathLike | Mapping[str, object]


def load_case(source: PathLike, *, values: Mapping[str, object] | None = None) -> Case:
    """Reads a case file, or one of the article's six cases by its name. A file of that name comes first.

    `values` are put in before it is checked, as by `with_values`.
    """
    name, path = os.fspath(source), Path(source)
    if name.lower() in HISTORICAL and not os.path.isfile(path):  # noqa: PTH113
        case = historical_case(name.lower())
        return with_values(case, values) if values else case
    if not os.path.lexists(path):
        raise InputError(
            f"there is no case file '{name}', nor a historical case; {suggestion(name, HISTORICAL)}"
        )
    text = read_text(path)
    try:
        case = _built_with(_parse(text), path.parent, values or {})
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    return replace(case, files=(path.absolute(), *case.files))


def historical_case(name: str) -> Case:
    return replace(build_case(tomllib.loads(template(name))), historical=name)


def build_case(keys: Mapping[str, object], *, folder: PathLike = ".") -> Case:
    """A case from a dictionary with the keys of a case file. File names in it count from `folder`."""
    reading = Reading(Path(folder))
    try:
        case = read_case(keys, reading).altered()
        # A study tells by how much a tank fails, even one that is too short to start in.
        refuse_impossible(
            case.prolonged() if any(spelt(key) == "study" for key in keys) else case, as_typed=True
        )
    except InputError as error:
        # What was only doubtful is often the cause of what is impossible.
        doubts = [
            each for each in reading.doubts if each.kind not in ("stood_in", "viscosity", "turbines_bypassed")
        ]
        raise InputError(". Note that ".join([str(error), *doubts[:3]])) from error
    return case


def with_values(case: CaseLike, values: Mapping[str, object]) -> Case:
    """A case like another but for some values, such as {"tank.diameter": 12}. None takes a key away.

    What depends on a value follows it, as a tunnel's perimeter does its area.
    """
    case = as_case(case)
    changed = _built_with(copied(case.keys), case.folder, values)
    anew = [*map(spelt, values), *(each.key for each in changed.accounts)]
    kept = (each for each in case.accounts if not any(is_within(each.key, path) for path in anew))
    accounts = tuple(dict.fromkeys((*kept, *changed.accounts)))
    # The keys no longer show that a limit was dropped.
    slips = (*changed.slips, *(each for each in case.slips if each.kind == "limit_dropped"))
    return replace(
        changed, files=tuple(dict.fromkeys((*case.files, *changed.files))), accounts=accounts, slips=slips
    )


def _built_with(keys: dict[str, object], folder: Path, values: Mapping[str, object]) -> Case:
    paths = {spelt(path): value for path, value in values.items()}
    reshaped = {
        found[1]: None
        for path, value in paths.items()
        if value is not None and (found := _RESHAPING.fullmatch(path))
    }
    before = {well: _limits(keys, well, folder) for well in reshaped}
    # A table that a value displaces is still the user's file.
    files = read_roughly(keys, folder).files if values else []
    meant = _as_meant(keys, folder, values) if any(map(_MAY_BE_FOLLOWED.match, paths)) else None
    for path, value in values.items():
        put_value(keys, folder, path, value)
    kept, slips = [], []
    for well, limits in before.items():
        for path in sorted(limits.keys() - _limits(keys, well, folder).keys() - paths.keys()):
            if well in paths:
                slips.append(Caution("limit_dropped", key=path, level=limits[path], well=well))
            else:
                put(keys, path, limits[path])
                text = f"{path} stays at {limits[path]:g} m, as the table that was displaced had it"
                kept.append(Account(path, text))
    kept += follow(meant, keys, paths) if meant else []
    case = build_case(keys, folder=folder)
    told = [
        Account(spelt(path), f"{path} is set to {str(value)[:60]}")
        for path, value in values.items()
        if value is None or case.gives(spelt(path)) or "[" in path
    ]
    return replace(
        case,
        files=(*case.files, *files),
        accounts=(*case.accounts, *told, *kept),
        slips=(*case.slips, *slips),
    )


def _as_meant(keys: dict[str, object], folder: Path, values: Mapping[str, object]) -> Case | None:
    """The case before the change, but with the values that only put it right: nothing follows those."""

    def built(paths: list[str]) -> Case | None:
        mended = copied(keys)
        try:
            for path in paths:
                put_value(mended, folder, path, values[path])
            return build_case(mended, folder=folder)
        except InputError:
            return None

    def with_fewest(paths: list[str]) -> Case | None:
        for spared in paths:
            if built(others := [path for path in paths if path != spared]):
                return with_fewest(others)
        return built(paths)

    return built([]) or with_fewest([*values])


def _limits(keys: Mapping[str, object], name: str, folder: Path) -> dict[str, float]:
    """A well's floor and top, which a table of its sizes may imply. Any fault in it is told later."""
    if not isinstance(table := value_at(keys, name), Mapping):
        return {}
    try:
        well = read_well(Keys(table, name, map(spelt, table), Reading(folder)), name, "")
    except InputError:
        return {}
    limits = {f"{name}.bottom": well.bottom, f"{name}.top": well.top}
    return {path: level for path, level in limits.items() if math.isfinite(level)}


def as_case(case: CaseLike) -> Case:
    if isinstance(case, Case):
        return case
    return build_case(case) if isinstance(case, Mapping) else load_case(case)


def runnable(case: CaseLike) -> Case:
    """For a single run, which must start within the tank even if its file is a study's."""
    refuse_impossible(case := as_case(case))
    return case


def template(name: str | None = None) -> str:
    """The text of a historical case, or of a commented one to start from."""
    if name is None:
        return Path(__file__).with_name("template.toml").read_text(encoding="utf-8")
    return Path(__file__).parent.joinpath("historical", f"{name.lower()}.toml").read_text(encoding="utf-8")


def _parse(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1].strip(" \t")
        raise InputError(
            f"not valid TOML: {error}" + (f": {line[:80]}{_advice(line)}" if line else "")
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError("not a case file: its brackets nest too deep or a number is too long") from error


def _advice(line: str) -> str:
    if odd := next((c for c in line if unicodedata.category(c) in ("Zs", "Cf") and c != " "), None):
        return f" (it holds a {unicodedata.name(odd).lower()}, U+{ord(odd):04X}; type a plain space instead)"
    if re.search("[“”‘’«»]", line):
        return " (use straight quotes)"
    if re.search(r"=\s*-?[\d.]+(,\d|\s*[a-zA-Z]| \d)", line):
        return ' (a value with a decimal comma, a space or a unit goes in quotes: "13,7 m²")'
    if "\\" in line:
        return " (a text with a backslash goes in single quotes)"
    return ""
