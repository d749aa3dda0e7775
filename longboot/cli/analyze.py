import csv
import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from longboot.cli.messages import held_warnings, prints_to_stderr, terminal_width
from longboot.cli.options import Plugins
from longboot.errors import inform, warn

if TYPE_CHECKING:
    from longboot.api.analyzing import AnalysisResult

_WIDEST = 110


class Gaps(StrEnum):
    """What can be done with missing values and with gaps in the times."""

    refuse = "refuse"
    close = "close"


class Format(StrEnum):
    """The forms in which the answer can be printed."""

    text = "text"
    csv = "csv"
    json = "json"


def analyze(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A text or Excel file, - for standard input, or nile."),
    ],
    column: Annotated[
        str | None, typer.Option(metavar="C", help="The series' column, by name or number.")
    ] = None,
    estimator: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="Such as gph:m=30.")
    ] = None,
    statistic: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="A test, such as kpss or qu.")
    ] = None,
    bootstrap: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="Such as sieve:prefilter=gph.")
    ] = None,
    inference: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="Such as basic:level=0.9.")
    ] = None,
    resamples: Annotated[
        int | None, typer.Option(metavar="B", help="For a bootstrap.  [default: 999]")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="The seed of the resamples.")] = 1,
    gaps: Annotated[
        Gaps, typer.Option(help="With close, sort by time and treat the rows as consecutive.")
    ] = Gaps.refuse,
    calibrate: Annotated[
        bool, typer.Option("--calibrate", help="Try the intervals on series like this one.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The calibration's folder.  [default: results/<file>-calibration]"
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the series, as .png, .svg or .pdf.")
    ] = None,
    format: Annotated[Format, typer.Option(help="How to write the results.")] = Format.text,
    plugins: Plugins = None,
) -> None:
    """Estimate the memory, mean and trend of your own series.

    The components may be repeated, and are crossed as in a config.
    """
    from longboot.api import analyzing
    from longboot.reporting.plots.figures import format_of

    if plot:
        format_of(plot)
    with held_warnings() as held, prints_to_stderr():
        answer = analyzing.analyze(
            file,
            column=column,
            estimator=estimator,
            statistic=statistic,
            bootstrap=bootstrap,
            inference=inference,
            resamples=resamples,
            seed=seed,
            gaps=gaps.value,
            calibrate=calibrate,
            out=out,
            plugin=plugins,
        )
        held[:] = [warning for warning in held if warning not in answer.warnings]
    _print_answer(answer, format)
    if plot:
        with prints_to_stderr():
            answer.plot(plot)
    if all(result.error for result in answer.results):
        raise typer.Exit(1)


def _print_answer(answer: "AnalysisResult", format: Format) -> None:
    """Print the answer with its warnings, which for CSV go to standard error."""
    from longboot.reporting.analysis.text import what_was_read

    if format is Format.text:
        print(answer.to_text(min(terminal_width(), _WIDEST)))
    elif format is Format.json:
        print(json.dumps(answer.to_dict(), indent=1, allow_nan=False))
    else:
        inform(what_was_read(answer.series))
        for warning in answer.warnings:
            warn(warning)
        rows = answer.rows()
        writer = csv.DictWriter(sys.stdout, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
