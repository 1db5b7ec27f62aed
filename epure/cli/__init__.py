"""The `epure` command."""

import io
import sys
from importlib import import_module

import click

from epure import __version__
from epure.cli.terminal import printable
from epure.errors import InputError

# A command's module is loaded only when it is asked for.
_MODULES = {
    **dict.fromkeys(("new", "draw", "run", "lesson"), "surge"),
    "check": "check",
    **dict.fromkeys(("study", "size"), "design"),
    "compare": "compare",
    **dict.fromkeys(("pellis", "strickler", "penstock"), "conduits"),
    "plates": "plates",
}
# As a shell reports Ctrl-C. Click's own status for it is 1.
INTERRUPTED = 130


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            getattr(import_module(f"epure.cli.{_MODULES[cmd_name]}"), cmd_name)
            if cmd_name in _MODULES
            else None
        )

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
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            sys.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="epure")
def main() -> None:
    """Surge tanks by Bouvard and Molbert's graphical method, as true-scale plates.

    CASE is a case file, or one of the article's: passy, randens-throttled, randens-overflow,
    randens-differential, passy-diosaz, v-tunnel.

    Exit status: 0 done; 1 done, but a check or a study failed, or the tank drained, overtopped or is
    unstable; 2 bad input, or output that cannot be written.

    \b
    Examples:
      epure draw passy
      epure new > plant.toml
      epure check plant.toml
      epure study plant.toml -o note.pdf
      epure pellis --diameter 10 --loss 10
      epure plates -o atlas.pdf
    """
