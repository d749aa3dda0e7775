"""The command line, with a module for each command. Begin with `main`, below.

A command only parses, calls the API and prints. It imports what it needs when it runs, so that
`--help` answers at once.
"""

import os
import sys
from typing import Annotated, NoReturn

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
from longboot.cli.messages import printed_warnings
from longboot.errors import InputError, RunError, explain_os_error
from longboot.flags import options_as_flags
from longboot.platforms import is_closed_pipe, use_utf8_output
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
    use_utf8_output()
    try:
        try:
            with printed_warnings():
                app(prog_name="longboot")
        finally:
            sys.stdout.flush()
    except (InputError, RunError) as error:
        _fail(options_as_flags(str(error)), 2 if isinstance(error, InputError) else 1)
    except OSError as error:
        if is_closed_pipe(error):  # The reader, such as `head`, has all that it wants.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1)
        _fail(explain_os_error(error), 1)
    except MemoryError:
        _fail("there is not enough memory; close other programs, or ask for less at once", 1)


def _fail(message: str, status: int) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)
