from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from longboot.cli.messages import terminal_width
from longboot.cli.options import Plugins, load_plugins
from longboot.errors import InputError, inform, warn


class Format(StrEnum):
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
    from longboot import limits
    from longboot.analysis import calibration, methods, report
    from longboot.analysis.cautions import cautions
    from longboot.analysis.findings import apply_methods, as_sample
    from longboot.config.axes import parse_spec
    from longboot.execution.folder import StudyFolder
    from longboot.execution.workers import LocalWorkers
    from longboot.reporting.analysis import text as prose
    from longboot.reporting.plots.figures import format_of
    from longboot.series.reading import read_series

    load_plugins(plugins)
    if plot:
        format_of(plot)
    if out and not calibrate:
        raise InputError(
            "--out is the calibration's folder; add --calibrate, or redirect the output with >"
        )
    written = {"estimator": estimator, "bootstrap": bootstrap, "inference": inference}
    specs = [
        [spec for text in texts or [] for spec in parse_spec(text, slot)]
        for slot, texts in written.items()
    ]
    series = read_series(file, column)
    if not limits.MIN_N <= (n := series.values.size) <= limits.MAX_N:
        size = "short" if n < limits.MIN_N else "long"
        raise InputError(
            f"the series is too {size}, with {n:,} observations; give {limits.MIN_N} to {limits.MAX_N:,}"
        )
    grids = methods.chosen_grids(n, *specs)
    if calibrate and not any(specs):
        grids, resamples = calibration.CANDIDATES, resamples or calibration.RESAMPLES
    if resamples is not None and not any("bootstrap" in grid for grid in grids):
        raise InputError(
            "--resamples has no effect without a bootstrap; add --bootstrap, or remove it"
        )
    chosen, sample = methods.methods_of(grids, n, resamples), as_sample(series.values)
    findings = apply_methods(chosen, sample, seed)

    calibrated = None
    if calibrate:
        name = "stdin" if file == "-" else Path(file).stem
        with LocalWorkers() as workers:
            folder = StudyFolder(out or Path("results", f"{name}-calibration"))
            calibrated = calibration.calibrate(
                sample, grids, chosen, seed, folder, workers, plugins or []
            )
    analysis = report.Analysis(series, sample, findings, cautions(findings, sample), calibrated)
    if format is Format.csv:
        inform(prose.what_was_read(analysis))
        for warning in analysis.warnings:
            warn(warning)
        print(report.as_csv(analysis))
    else:
        print(
            report.as_json(analysis)
            if format is Format.json
            else prose.as_text(analysis, min(terminal_width(), 110))
        )
    if plot:
        from longboot.reporting.analysis.plot import draw

        draw(analysis, plot)
    if all(finding.error for finding in findings):
        raise typer.Exit(1)
