"""An analysis in plain words."""

import itertools
import math
import re
import textwrap
from collections.abc import Iterator, Sequence

from longboot.analysis.answer import Analysis
from longboot.analysis.calibration import Calibration
from longboot.analysis.results import InferenceResult, warning_paragraphs
from longboot.analysis.wording import format_interval, method_name
from longboot.components.settings import format_setting
from longboot.errors import plural
from longboot.flags import options_as_flags
from longboot.reporting.tables.text import align
from longboot.series.base import TimeSeries
from longboot.targets import Target


def as_text(analysis: Analysis, width: int, *, flags: bool = False) -> str:
    """Return an analysis in lines of a given width, with a section for each target and null."""
    reworded = options_as_flags if flags else str
    warnings = [reworded(warning) for warning in analysis.warnings]
    lines = [reworded(what_was_read(analysis.series))]
    independent = analysis.if_independent()
    sections = itertools.groupby(analysis.results, lambda each: each.heading(analysis.series.step))
    for heading, section in sections:
        results = list(section)
        target = results[0].method.estimator.target
        lines += ["", heading, *_section(target, results, independent.get(target))]
        if analysis.doubts_stationarity_for(target):
            lines += [
                "  This assumes a stationary series, which the interval for d leaves in doubt."
            ]
    paragraphs = [_wrapped(line, width) for line in lines]
    if analysis.calibration:
        paragraphs += ["", *_calibration(analysis.calibration, analysis.results, width)]
    return "\n".join([*paragraphs, *warning_paragraphs(warnings, width)])


def what_was_read(series: TimeSeries) -> str:
    """Say where a series came from, and what was done to its rows."""
    column = "" if series.column is None else f" of column '{series.column}'"
    column = re.sub(r"column '(column \d+)'", r"\1", column)
    read = f"Read {plural(series.values.size, 'row')}{column} from {series.source}."
    return " ".join([read, *(f"{note[0].upper()}{note[1:].rstrip('.')}." for note in series.notes)])


def _wrapped(line: str, width: int) -> str:
    indent = " " * (len(line) - len(line.lstrip()))
    return textwrap.fill(line, width, subsequent_indent=indent, break_on_hyphens=False)


def _section(
    target: Target, results: Sequence[InferenceResult], textbook: dict[str, float] | None
) -> Iterator[str]:
    """Yield a target's results. A conclusion follows only if there is a single interval."""
    for result in results:
        yield from result.lines()
    intervals = [result for result in results if result.has_interval]
    if textbook:
        yield f"  {_beside_independence(intervals[0], textbook)}"
    if len(intervals) == 1:
        excludes_zero = textbook is not None and (textbook["lower"] > 0 or textbook["upper"] < 0)
        if conclusion := target.conclusion(intervals[0].lower, intervals[0].upper, excludes_zero):
            yield f"  {conclusion}"


def _beside_independence(result: InferenceResult, textbook: dict[str, float]) -> str:
    lower, upper = textbook["lower"], textbook["upper"]
    ratio = (result.upper - result.lower) / (upper - lower or math.nan)
    comparison = f", {ratio:.1f} times narrower" if 1.05 < ratio < math.inf else ""
    interval = format_interval(lower, upper, min(result.uncertainty, textbook["se"] or math.inf))
    return f"Independence would have claimed {interval}{comparison}."


def _calibration(
    calibration: Calibration, results: Sequence[InferenceResult], width: int
) -> Iterator[str]:
    model = ", ".join(
        f"{key}={format_setting(value)}" for key, value in calibration.dgp.items() if key != "kind"
    )
    yield "Calibration"
    yield textwrap.fill(
        f"How the intervals did on {calibration.replications:,} series simulated from an ARFIMA "
        f"fitted to yours ({model}). They are judged only as far as that model resembles your "
        "data.",
        width,
        initial_indent="  ",
        subsequent_indent="  ",
    )
    rows = [["target", "coverage (MCSE)", "mean width", "", "method"]]
    rows += filter(None, (_calibration_row(calibration, result) for result in results))
    lines = align([row[:-1] for row in rows])
    stub = max(map(len, lines))
    for line, row in zip(lines, rows, strict=True):
        indent = " " * (stub + 6)
        yield textwrap.fill(
            f"  {line:{stub}}  {row[-1]}", max(width, stub + 30), subsequent_indent=indent
        )
    yield f"  The study's config is saved as {calibration.config}."


def _calibration_row(calibration: Calibration, result: InferenceResult) -> list[str] | None:
    method = result.method
    found = calibration.performance.get(method)
    if found is None or math.isnan(found.coverage):
        return None
    unbounded = f" ({found.unbounded:.0%} unbounded)" if found.unbounded >= 0.005 else ""
    return [
        method.estimator.target,
        f"{found.coverage:.3f} ({found.coverage_mcse:.3f})",
        "-" if math.isnan(found.width) else f"{found.width:.3g}",
        "too low" if calibration.covers_too_little(method, result.level) else "covers",
        method_name(method) + unbounded,
    ]
