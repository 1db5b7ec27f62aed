"""What the commands print."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

_PATIENCE, _REFRESH, _BAR = 1.0, 0.1, 30


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def report(
    text: Callable[[], str], data: Callable[[], object], as_json: bool, written: Iterable[object] = ()
) -> None:
    """With JSON, standard output holds nothing else."""
    click.echo(json.dumps(data(), allow_nan=False) if as_json else text())
    for path in written:
        click.echo(f"Wrote {path}", err=as_json)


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
            due, shown = (
                time.monotonic() + _REFRESH,
                f"{label} [{'#' * round(share * _BAR):{_BAR}}] {share:4.0%}",
            )
            click.echo(f"\r{shown}", err=True, nl=False)

    try:
        yield show
    finally:
        if shown:
            click.echo(f"\r{' ' * len(shown)}\r", err=True, nl=False)
