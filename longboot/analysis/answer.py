"""An analysis of one series, from the requests to the answer."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from longboot.analysis.calibration import Calibration, CalibrationFiles, calibrate
from longboot.analysis.diagnostics import analysis_warnings
from longboot.analysis.filling import (
    completions_of,
    filling_note,
    filling_warnings,
    typical_completion,
)
from longboot.analysis.methods import (
    completed_requests,
    default_requests,
    defaults,
    reported_methods,
)
from longboot.analysis.pooling import pool, pooled_error, pooled_interval, refuse_unpoolable
from longboot.analysis.results import (
    InferenceResult,
    Row,
    apply_to_each,
    as_frame,
    tabulate,
    without_infinities,
)
from longboot.flags import options_as_flags
from longboot.sample import Sample
from longboot.series.base import TimeSeries
from longboot.study.gate import Request
from longboot.targets import Target, TextbookEstimate

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Analysis:
    """The results of some methods on one series, with all that qualifies them.

    Attributes
    ----------
    series : TimeSeries
        The series that was analysed, and where it came from. A missing value is NaN.
    sample : Sample
        The same values, with the periodogram and the estimates that have been computed. If
        some are missing, it is the completion whose estimates are nearest to the pooled ones.
    completions : Sample
        The series with each draw of its missing values, in a row each. If none is missing, this is
        `sample`.
    results : list of InferenceResult
        One for each method, with those for d first. Each is pooled over the completions.
    warnings : list of str
        What could make the results mislead.
    calibration : Calibration or None
        How the intervals did on simulated series, if they were tried.
    """

    series: TimeSeries
    sample: Sample
    completions: Sample
    results: list[InferenceResult]
    warnings: list[str]
    calibration: Calibration | None = None

    @classmethod
    def of(
        cls,
        series: TimeSeries,
        request: Request,
        seed: int,
        resamples: int | None = None,
        calibration_files: CalibrationFiles | None = None,
    ) -> Self:
        """Analyse a series.

        Parameters
        ----------
        series : TimeSeries
            A series that has passed `check_values`. Any NaNs, which must lie between observed
            values, are filled.
        request : Request
            The components to cross. An empty one asks for the default answer.
        seed : int
            The seed of the resamples, of the missing values and of the calibration.
        resamples : int, optional
            How many resamples each bootstrap draws.
        calibration_files : CalibrationFiles, optional
            If given, the intervals are also tried on simulated series.
        """
        n, has_gaps = series.values.size, bool(np.isnan(series.values).any())
        requests: Sequence[Request]
        if request.estimators or request.statistics or request.bootstraps or request.inferences:
            requests = completed_requests(request, n)
        else:
            requests = default_requests(n, calibrating=calibration_files is not None)
            if calibration_files and resamples is None:
                resamples = defaults()["calibration"]["resamples"]
        methods = reported_methods(requests, n, resamples)
        if has_gaps:
            refuse_unpoolable(methods)
        completions = completions_of(series.values, seed)
        by_method = apply_to_each(methods, completions, seed)
        if has_gaps:
            sample, results = typical_completion(completions, by_method), pool(by_method)
            note = filling_note(series.values, completions.count)
            series = replace(series, notes=[*series.notes, note])
            warnings = list(filling_warnings(series.values, by_method, bool(calibration_files)))
        else:
            sample, results, warnings = completions, [only for (only,) in by_method], []
        calibration = None
        if calibration_files:
            calibration = calibrate(sample, requests, methods, seed, calibration_files)
        warnings = [*series.advice, *warnings, *analysis_warnings(results, sample)]
        return cls(series, sample, completions, results, list(dict.fromkeys(warnings)), calibration)

    def if_independent(self) -> dict[Target, dict[str, float]]:
        """Return the textbook t intervals, which take the observations to be independent.

        There is one for each target that has an interval here and a textbook one too, as the mean
        and the slope do. It has the level of that target's first interval.
        """
        intervals = {}
        for result in self.results:
            target = result.method.estimator.target
            is_first = result.has_interval and target not in intervals
            if is_first and (found := _if_independent(target, self.completions, result.level)):
                intervals[target] = found
        return intervals

    def doubts_stationarity_for(self, target: Target) -> bool:
        """Tell whether a target's bounded interval needs d < 1/2, and that for d reaches 1/2."""
        intervals = [result for result in self.results if result.has_interval]
        reaches_a_half = any(
            result.method.estimator.target.measures_memory and result.upper >= 0.5
            for result in intervals
        )
        return reaches_a_half and any(
            result.method.estimator.target == target
            and not target.measures_memory
            and not result.method.estimator.is_valid_at(0.5)
            and math.isfinite(result.upper - result.lower)
            for result in intervals
        )

    def rows(self) -> list[Row]:
        """Return a row for each method: a summary's key columns, then the numbers."""
        performances = self.calibration.performance if self.calibration else {}
        calibrated = {
            method: {name: value for name, value in asdict(found).items() if not math.isnan(value)}
            for method, found in performances.items()
        }
        return tabulate(self.results, calibrated)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each method, with the columns of ``longboot analyze --format csv``."""
        return as_frame(self.rows())

    def to_dict(self) -> dict[str, Any]:
        """Return what ``longboot analyze --format json`` prints.

        JSON has no infinity, so an unbounded interval has None for its limits, and a warning.
        """
        document: dict[str, Any] = {
            "source": self.series.source,
            "column": self.series.column,
            "n": self.sample.n,
            "series": self.series.summary(),
            "notes": [options_as_flags(note) for note in self.series.notes],
            "results": [without_infinities(row) for row in self.rows()],
            "if_independent": {str(key): found for key, found in self.if_independent().items()},
            "warnings": [options_as_flags(warning) for warning in self.warnings],
        }
        if self.calibration:
            document["calibration"] = {
                "dgp": self.calibration.dgp,
                "replications": self.calibration.replications,
                "config": str(self.calibration.config),
            }
        return document


def _if_independent(target: Target, completions: Sample, level: float) -> dict[str, float] | None:
    """Return a target's textbook interval, pooled over the completions, if it has one."""
    intervals = []
    for row in range(completions.count):
        if (textbook := target.under_independence(completions.take(slice(row, row + 1)))) is None:
            return None
        intervals.append(_t_interval(textbook, level))
    if len(intervals) == 1:
        return intervals[0]
    found = {name: np.array([each[name] for each in intervals]) for name in intervals[0]}
    lower, upper = pooled_interval(found["lower"], found["upper"], level)
    se = pooled_error(found["estimate"], found["se"])
    return {"estimate": float(found["estimate"].mean()), "se": se, "lower": lower, "upper": upper}


def _t_interval(textbook: TextbookEstimate, level: float) -> dict[str, float]:
    from scipy.special import stdtrit

    half_width = textbook.se * float(stdtrit(textbook.degrees_of_freedom, (1 + level) / 2))
    return {
        "estimate": textbook.estimate,
        "se": textbook.se,
        "lower": textbook.estimate - half_width,
        "upper": textbook.estimate + half_width,
    }
