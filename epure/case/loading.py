"""Cases from files, from the article, and from Python."""

import os
import re
import tomllib
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from msgspec.structs import replace

from epure.case.model import Case
from epure.case.schema import read_case
from epure.case.validation import refuse_impossible
from epure.errors import InputError, suggestion
from epure.output import PathLike
from epure.reading.text import read_text

HISTORICAL = (
    "passy",
    "randens-throttled",
    "randens-overflow",
    "randens-differential",
    "passy-diosaz",
    "v-tunnel",
)

CaseLike = Case | PathLike | Mapping[str, object]


def load_case(source: PathLike) -> Case:
    """Reads a case file, or one of the article's six cases by its name. A file of that name comes first."""
    name, path = os.fspath(source), Path(source)
    if name.lower() in HISTORICAL and not os.path.isfile(path):  # noqa: PTH113
        return historical_case(name.lower())
    if not os.path.lexists(path):
        raise InputError(
            f"there is no case file '{name}', nor a historical case; {suggestion(name, HISTORICAL)}"
        )
    text = read_text(path)
    try:
        case = build_case(_parse(text), folder=path.parent)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    return replace(case, files=(path.absolute(), *case.files))


def historical_case(name: str) -> Case:
    return replace(build_case(tomllib.loads(template(name))), historical=name)


def build_case(keys: Mapping[str, object], *, folder: PathLike = ".") -> Case:
    """A case from a dictionary with the keys of a case file. CSV names in it count from `folder`."""
    case = read_case(keys, Path(folder))
    refuse_impossible(case)
    return case


def as_case(case: CaseLike) -> Case:
    if isinstance(case, Case):
        return case
    return build_case(case) if isinstance(case, Mapping) else load_case(case)


def template(name: str | None = None) -> str:
    """The text of a historical case, or of a commented one to start from."""
    if name is None:
        return files(__package__).joinpath("template.toml").read_text(encoding="utf-8")
    return files(__package__).joinpath("historical", f"{name.lower()}.toml").read_text(encoding="utf-8")


def _parse(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:80] if place else ""
        raise InputError(f"not valid TOML: {error}" + (f": {line}{_advice(line)}" if line else "")) from error
    except (RecursionError, ValueError) as error:
        raise InputError("not a case file: its brackets nest too deep or a number is too long") from error


def _advice(line: str) -> str:
    if re.search("[“”‘’«»]", line):
        return " (use straight quotes)"
    if re.search(r"=\s*-?[\d.]+(,\d|\s*[a-zA-Z]| \d)", line):
        return ' (a value with a decimal comma, a space or a unit goes in quotes: "13,7 m²")'
    if "\\" in line:
        return " (a text with a backslash goes in single quotes)"
    return ""
