"""An analysis in plain words."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence

from longboot.analysis.calibration import Calibration, Performance
from longboot.analysis.findings import Finding
from longboot.analysis.report import Analysis
from longboot.components.base import Component
from longboot.components.settings import format_setting
from longboot.errors import plural
from longboot.method import Method
from longboot.reporting.tables.text import align

_HEADINGS = {"d": "Memory, d", "mean": "Mean", "acf": "Autocorrelation", "irf": "Impulse response"}


def what_was_read(analysis: Analysis) -> str:
    series = analysis.series
    read = f"Read {plural(series.values.size, 'row')} of column '{series.column}' from {series.source}."
    return " ".join(
        [read, *(note[0].upper() + note[1:].rstrip(".") + "." for note in series.notes)]
    )


def as_text(analysis: Analysis, width: int) -> str:
    lines = [what_was_read(analysis)]
    independent = analysis.if_independent()
    for target, group in itertools.groupby(
        analysis.findings, lambda finding: finding.method.estimator.target
    ):
        findings = list(group)
        lines += [
            "",
            f"Trend, change per {analysis.series.step}"
            if target == "slope"
            else _HEADINGS.get(target, target),
        ]
        for finding in findings:
            lines += [f"  {_result(finding)}", f"      by {_name(finding.method)}"]
        intervals = [finding for finding in findings if finding.has_interval]
        if target in independent:
            lines.append(f"  {_beside_independence(intervals[0], independent[target])}")
        if len(intervals) == 1 and (
            verdict := _verdict(target, intervals[0], independent.get(target))
        ):
            lines.append(f"  {verdict}")
    paragraphs = [
        textwrap.fill(
            line,
            width,
            subsequent_indent=" " * (len(line) - len(line.lstrip())),
            break_on_hyphens=False,
        )
        for line in lines
    ]
    if analysis.calibration:
        paragraphs += ["", *_calibration(analysis.calibration, analysis.findings, width)]
    for warning in analysis.warnings:
        paragraphs += ["", textwrap.fill(f"Warning: {warning}.", width, break_on_hyphens=False)]
    return "\n".join(paragraphs)


def _result(finding: Finding) -> str:
    inference, scale = finding.method.inference, _scale(finding)
    if "estimate" not in finding.numbers:
        return "no estimate; see the warning below"
    text = _rounded(finding.get("estimate"), scale)
    if finding.error:
        return f"{text}, but the inference failed; see the warning below"
    if finding.has_interval:
        level = format_setting(round(100 * getattr(inference, "level", 0.95), 6))
        return (
            f"{text}; {level}% interval: {_span(finding.get('lower'), finding.get('upper'), scale)}"
        )
    if "p_value" in finding.numbers:
        least = 1 / finding.method.resamples if finding.method.resamples else 0.001
        p = finding.get("p_value")
        verdict = "rejected" if finding.get("rejection") == 1 else "not rejected"
        hypothesis = (
            f"{finding.method.estimator.target} = {format_setting(getattr(inference, 'h0', 0.0))}"
        )
        return f"the hypothesis {hypothesis} is {verdict}: " + (
            f"p < {least:.1g}" if p < least else f"p = {p:.3f}"
        )
    others = [
        f"{name} {_rounded(value, scale)}"
        for name, value in finding.numbers.items()
        if name != "estimate"
    ]
    return ", ".join([text, *others])


def _beside_independence(finding: Finding, naive: dict[str, float]) -> str:
    ratio = (finding.get("upper") - finding.get("lower")) / (
        naive["upper"] - naive["lower"] or math.nan
    )
    comparison = f", {ratio:.1f} times narrower" if 1.05 < ratio < math.inf else ""
    span = _span(naive["lower"], naive["upper"], min(_scale(finding), naive["se"] or math.inf))
    return f"Independence would have claimed {span}{comparison}."


def _verdict(target: str, finding: Finding, naive: dict[str, float] | None) -> str | None:
    lower, upper = finding.get("lower"), finding.get("upper")
    if target == "slope" and naive:
        if finding.excludes(0):
            return f"The {'rise' if lower > 0 else 'fall'} is real: it is more than the series' memory would produce."
        misled = (
            ", though independence would have called it real"
            if naive["lower"] * naive["upper"] > 0
            else ""
        )
        return f"There is no evidence of a trend{misled}."
    if target != "d":
        return None
    if lower > 0:
        state = (
            "stationary"
            if upper < 0.5
            else "not stationary"
            if lower >= 0.5
            else "perhaps not stationary"
        )
        return f"The series has long memory (d > 0): its shocks fade slowly. It is {state} (that needs d < 0.5)."
    if upper < 0:
        return (
            "The series is antipersistent (d < 0), as one is that has been differenced too often."
        )
    return "The data do not rule out short memory (d = 0)."


def _calibration(
    calibration: Calibration, findings: Sequence[Finding], width: int
) -> Iterator[str]:
    model = ", ".join(
        f"{key}={format_setting(value)}" for key, value in calibration.dgp.items() if key != "kind"
    )
    yield "Calibration"
    yield textwrap.fill(
        f"How the intervals did on {calibration.replications:,} series simulated from an ARFIMA fitted to yours "
        f"({model}). They are judged only as far as that model resembles your data.",
        width,
        initial_indent="  ",
        subsequent_indent="  ",
    )
    rows, names = [["target", "coverage (MCSE)", "mean width", ""]], ["method"]
    for finding in findings:
        if (performance := calibration.performance.get(finding.method)) and not math.isnan(
            performance.coverage
        ):
            coverage = f"{performance.coverage:.3f} ({performance.coverage_mcse:.3f})"
            mean_width = "-" if math.isnan(performance.width) else f"{performance.width:.3g}"
            verdict = _covers(
                performance,
                getattr(finding.method.inference, "level", 0.95),
                calibration.replications,
            )
            rows.append([finding.method.estimator.target, coverage, mean_width, verdict])
            unbounded = (
                f" ({performance.unbounded:.0%} unbounded)"
                if performance.unbounded >= 0.005
                else ""
            )
            names.append(_name(finding.method) + unbounded)
    lines = align(rows)
    stub = max(map(len, lines))
    for line, name in zip(lines, names, strict=True):
        yield textwrap.fill(
            f"  {line:{stub}}  {name}", max(width, stub + 30), subsequent_indent=" " * (stub + 6)
        )
    yield f"  The study's config is saved as {calibration.config}."


def _covers(performance: Performance, level: float, replications: int) -> str:
    margin = 2.58 * math.sqrt(level * (1 - level) / replications)
    return "too low" if performance.coverage < level - margin else "covers"


def _name(method: Method) -> str:
    return " + ".join(
        _component(part) for part in (method.estimator, method.bootstrap, method.inference) if part
    )


def _component(component: Component) -> str:
    """Its kind, and the settings that are sizes or are not at their defaults."""
    fields = type(component).model_fields
    settings = [
        f"{key}={_component(value) if isinstance(value, Component) else format_setting(value)}"
        for key, value in component.settings().items()
        if value != fields[key].default and getattr(value, "kind", ...) != fields[key].default
    ]
    return f"{component.kind}({', '.join(settings)})" if settings else component.kind


def _scale(finding: Finding) -> float:
    """How uncertain the finding is, which decides its digits."""
    sizes = (
        (finding.get("upper") - finding.get("lower")) / 4,
        finding.get("se"),
        abs(finding.get("estimate")) / 100,
    )
    return next((size for size in sizes if 0 < size < math.inf), 0.01)


def _rounded(value: float, scale: float) -> str:
    place = math.floor(math.log10(scale)) - 1
    if -9 <= place <= 6 or not math.isfinite(value) or value == 0:
        return f"{value:z.{max(0, -place)}f}"
    return f"{value:.{max(0, math.floor(math.log10(abs(value))) - place)}e}"


def _span(lower: float, upper: float, scale: float) -> str:
    if math.isinf(lower) and math.isinf(upper):
        return "unbounded"
    return f"{_rounded(lower, scale)} to {_rounded(upper, scale)}"
