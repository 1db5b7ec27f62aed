"""The `epure` command."""

import atexit
import gc
import io
import sys

import click

from epure import __version__
from epure.cli import conduits, design, surge
from epure.cli.terminal import printable
from epure.errors import InputError


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Δ and m³ must not break a run in a narrower locale, nor be garbled in a redirected case file.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _Refusal(printable(str(error))) from error


@click.group(
    cls=_Commands,
    commands=[*surge.COMMANDS, *design.COMMANDS, *conduits.COMMANDS],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="epure")
def main() -> None:
    """Surge tanks by Bouvard and Molbert's graphical method, as true-scale plates.

    CASE is a case file, or one of the article's: passy, randens-throttled, randens-overflow,
    randens-differential, passy-diosaz, v-tunnel.

    Exit status: 0 done; 1 done, but a check or a study failed, the tank drained or overtopped, or the power
    collapsed; 2 bad input.

    \b
    Examples:
      epure draw passy
      epure new > plant.toml
      epure check plant.toml
      epure study plant.toml -o note.pdf
      epure pellis --diameter 10 --loss 10
    """
    # Python's last sweep through matplotlib's objects, on the way out, is a fifth of the time to draw.
    atexit.register(gc.freeze)
