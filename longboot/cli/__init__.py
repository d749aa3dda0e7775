"""The command line, with a module for each command. Begin with `main`, below.

A command only parses, calls the API and prints. It imports what it needs when it runs, so that
`--help` answers at once.
"""

import io
import os
import sys
from typing import Annotated

import typer

from longboot.cli import (
    analyze,
    catalogue,
    check,
    compare,
    export,
    init,
    merge,
    plot,
    report,
    run,
    schema,
    simulate,
    table,
)
from longboot.cli.messages import options_as_flags, printed_warnings
from longboot.errors import InputError, RunError
from longboot.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(table.table)
app.command()(compare.compare)
app.command()(plot.plot)
app.command()(report.report)
app.command()(export.export)
app.command()(merge.merge)
app.command()(analyze.analyze)
app.command()(init.init)
app.command()(check.check)
app.command()(simulate.simulate)
app.command("list")(catalogue.catalogue)
app.command()(schema.schema)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"longboot {__version__}")
        raise typer.Exit


@app.callback()
def _longboot(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Monte Carlo studies of bootstrap inference on long-memory time series.

    Start with `longboot run quickstart`, then `longboot table results/quickstart`.
    """


def main() -> None:
    """Run the command that the process was given.

    The exit status is 0 when it is done, 1 if the work failed or a comparison disagrees, 2 for bad
    input, and 130 if it was interrupted.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are the workers'
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A user's label may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="replace")
    try:
        try:
            with printed_warnings():
                app(prog_name="longboot")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (InputError, RunError, OSError) as error:
        print(f"error: {options_as_flags(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
