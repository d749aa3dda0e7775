"""What a user should know before trusting the results on one series.

These are a config's warnings, with an estimate of d in place of its true value, and the signs of
trouble that the components find in the series itself. They are part of the answer, and so are
worded to suit Python and the command line alike.
"""

import math
from collections.abc import Iterator, Sequence

from longboot.analysis.methods import defaults, pilot_method
from longboot.analysis.results import InferenceResult, apply_methods
from longboot.sample import Sample
from longboot.study.validity import estimated_memory_warnings, setting_warnings


def analysis_warnings(results: Sequence[InferenceResult], sample: Sample) -> list[str]:
    """Return the warnings about some results, and about the series that they came from."""
    warnings = [warning for result in results for warning in _result_warnings(result, sample)]
    if memory := _estimate_of_d(results, sample):
        if memory.estimate >= 0.5:
            warnings.append(
                f"d is estimated at {memory.estimate:.2f}, which suggests a non-stationary series "
                "(d >= 0.5): it may have no mean to return to. A trend or a shift in level can "
                "also cause this"
            )
        warnings += _validity_warnings(results, memory)
    return list(dict.fromkeys(warnings))


def estimate_warnings(result: InferenceResult, sample: Sample) -> list[str]:
    """Return the warnings about a bare estimate, which make no remark on the series itself."""
    warnings = list(_result_warnings(result, sample))
    limits = [limit for part in result.method.parts() for limit in part.valid_d()]
    if any(map(math.isfinite, limits)) and (memory := _estimate_of_d([result], sample)):
        warnings += _validity_warnings([result], memory)
    return list(dict.fromkeys(warnings))


def unbounded_warning(result: InferenceResult) -> str | None:
    """Return the warning for an interval that is infinitely wide."""
    if not math.isinf(result.upper - result.lower):
        return None
    return f"the interval for the {result.method.estimator.target} is unbounded, as d is too large"


def _result_warnings(result: InferenceResult, sample: Sample) -> Iterator[str]:
    method = result.method
    if result.error:
        yield f"{method} gave no result: {result.error}"
    if unbounded := unbounded_warning(result):
        yield unbounded
    yield from method.estimator.diagnose(sample)
    if method.bootstrap:
        yield from method.bootstrap.diagnose(sample)
    yield from setting_warnings([method], sample.n)
    if method.estimator.target.measures_trend and result.excludes(0):
        yield "a trend inflates estimates of d; to remove it first, use the estimator detrended"


def _estimate_of_d(results: Sequence[InferenceResult], sample: Sample) -> InferenceResult | None:
    """Return the first estimate of d that no bound has stopped, or else the pilot's."""
    for result in results:
        estimator = result.method.estimator
        found = estimator.target.measures_memory and "estimate" in result.numbers
        if found and not estimator.stopped_at_bound(sample):
            return result
    if sample.n < defaults()["shortest_series"]:
        return None
    return apply_methods([pilot_method(sample.n)], sample, seed=0)[0]


def _validity_warnings(results: Sequence[InferenceResult], memory: InferenceResult) -> list[str]:
    if memory.has_interval:
        may_be_zero = not memory.excludes(0)
    else:
        may_be_zero = abs(memory.estimate) < 1.96 * memory.se
    methods = [result.method for result in results]
    return estimated_memory_warnings(methods, memory.estimate, may_be_zero)
