"""What the commands print."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from epure.output import is_standard_output

_PATIENCE, _REFRESH, _BAR = 1.0, 0.1, 30


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def printable(text: str) -> str:
    """A user's words may hold control characters, which a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def report(
    text: Callable[[], str], data: Callable[[], object], as_json: bool, written: Sequence[Path] = ()
) -> None:
    """Standard output holds one thing only: the JSON, or a file sent there, or else the text."""
    taken = any(map(is_standard_output, written))
    click.echo(json.dumps(data(), allow_nan=False) if as_json else text(), err=taken)
    for path in written:
        if not is_standard_output(path):
            click.echo(f"Wrote {path}", err=as_json or taken)


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None] | None]:
    """A bar that appears on a terminal once the work has taken a second, and is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    due, shown = time.monotonic() + _PATIENCE, ""

    def show(share: float) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due = time.monotonic() + _REFRESH
            shown = f"{label} [{'#' * round(share * _BAR):{_BAR}}] {share:4.0%}"
            click.echo(f"\r{shown}", err=True, nl=False)

    try:
        yield show
    finally:
        if shown:
            click.echo(f"\r{' ' * len(shown)}\r", err=True, nl=False)
