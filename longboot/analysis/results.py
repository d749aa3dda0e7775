"""The result of one method on one series, computed by the same code as a study's replications."""

import html
import itertools
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from longboot.analysis.testing import apply_test, describe_outcome, finding, resampling_streams
from longboot.analysis.wording import (
    format_interval,
    format_number,
    format_p_value,
    format_percent,
    method_name,
)
from longboot.components.labels import SLOTS, slot_of
from longboot.components.settings import format_setting
from longboot.inference import Record
from longboot.method import Method
from longboot.sample import Sample
from longboot.study.evaluation import Evaluator, by_bootstrap
from longboot.study.records import Records

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
_USUAL_KEYS = ("n", "resamples", "estimator", "bootstrap", "inference")
_USUAL_NUMBERS = ("estimate", "se", "lower", "upper", "p_value")


class PrintedAsText:
    """A result that a notebook shows with the same text as a terminal."""

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@dataclass(frozen=True, eq=False, repr=False)
class InferenceResult(PrintedAsText):
    """What one method finds on one series.

    A number that the method does not give, such as the p-value of an interval, is NaN.

    Attributes
    ----------
    estimate : float
        The estimate, after any correction that the inference makes, or a statistic's value.
    se : float
        The standard error that theory gives for it: the inference's own, if it has one.
    lower, upper : float
        The limits of the confidence interval.
    p_value : float
        The p-value of the test.
    parameters : dict
        The whole fitted model of a parametric estimator: ``d``, ``ar``, ``ma`` and ``sigma``. For
        any other estimator it holds the estimate alone, under the name of its target. Where
        missing values were filled, each is the mean over the completed series.
    method : Method
        The estimator, bootstrap and inference. Their settings are attributes, with rules in n
        resolved: ``result.method.estimator.m``.
    numbers : dict
        Every number that the method gives, by name.
    error : str or None
        Why the method gave no result, if it failed.
    warnings : tuple of str
        The warnings that `longboot.infer` issued. An analysis keeps its warnings together.
    """

    method: Method
    _sample: Sample
    numbers: dict[str, float]
    error: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def estimate(self) -> float:
        return self.numbers.get("estimate", math.nan)

    @property
    def se(self) -> float:
        return self.numbers.get("se", math.nan)

    @property
    def lower(self) -> float:
        return self.numbers.get("lower", math.nan)

    @property
    def upper(self) -> float:
        return self.numbers.get("upper", math.nan)

    @property
    def p_value(self) -> float:
        return self.numbers.get("p_value", math.nan)

    @property
    def parameters(self) -> dict[str, Any]:
        estimator = self.method.estimator
        if (parametric := estimator.as_arfima_estimator()) is None:
            return {str(estimator.target): self.estimate}
        fit = parametric.fit(self._sample)
        models = [fit.model(row) for row in range(self._sample.count)]
        return {
            "d": float(np.mean([model.d for model in models])),
            "ar": _mean_coefficients([model.ar for model in models]),
            "ma": _mean_coefficients([model.ma for model in models]),
            "sigma": float(np.mean([model.sigma for model in models])),
        }

    @property
    def has_interval(self) -> bool:
        """Whether the method gave a confidence interval."""
        return "lower" in self.numbers and "upper" in self.numbers

    @property
    def level(self) -> float:
        """The interval's nominal coverage."""
        return getattr(self.method.inference, "level", 0.95)

    @property
    def uncertainty(self) -> float:
        """Roughly one standard error, which decides how many digits are printed."""
        sizes = ((self.upper - self.lower) / 4, self.se, abs(self.estimate) / 100)
        return next((size for size in sizes if 0 < size < math.inf), 0.01)

    def excludes(self, value: float) -> bool:
        """Tell whether there is an interval, and a value lies outside it."""
        return self.lower > value or self.upper < value

    def to_dict(self) -> Row:
        """Return its entry among the ``results`` of ``longboot analyze --format json``."""
        return without_infinities(tabulate([self])[0])

    def to_frame(self) -> "pd.DataFrame":
        """Return one row, with the columns of ``longboot analyze --format csv``."""
        return as_frame(tabulate([self]))

    def heading(self, step: str = "observation") -> str:
        """Return what it is about: the estimator's target, or the statistic's null hypothesis."""
        if statistic := self.method.statistic:
            return f"Test of {statistic.null.description}"
        return self.method.estimator.target.label(step)

    def lines(self) -> list[str]:
        """Return the lines that stand under its heading."""
        lines = [f"  {self.describe()}", f"      by {method_name(self.method)}"]
        found = not self.error and finding(self.method, self.numbers.get("rejection", math.nan))
        return [*lines, f"  {found}"] if found else lines

    def describe(self) -> str:
        """Return the estimate with its interval, or the outcome of the test, in one line."""
        if "estimate" not in self.numbers:
            return "no estimate; see the warning below"
        if self.method.statistic and not self.error:
            return describe_outcome(self.method, self.numbers)
        estimate = format_number(self.estimate, self.uncertainty)
        if self.error:
            return f"{estimate}, but the inference failed; see the warning below"
        if self.has_interval:
            interval = format_interval(self.lower, self.upper, self.uncertainty)
            return f"{estimate}; {format_percent(self.level)} interval: {interval}"
        if "p_value" in self.numbers:
            return self._describe_test()
        others = [
            f"{name} {format_number(value, self.uncertainty)}"
            for name, value in self.numbers.items()
            if name != "estimate"
        ]
        return ", ".join([estimate, *others])

    def _describe_test(self) -> str:
        p_value = format_p_value(self.p_value, self.method.resamples)
        verdict = "rejected" if self.numbers.get("rejection") == 1 else "not rejected"
        h0 = format_setting(getattr(self.method.inference, "h0", 0.0))
        return f"the hypothesis {self.method.estimator.target} = {h0} is {verdict}: {p_value}"

    def __repr__(self) -> str:
        return "\n".join([self.heading(), *self.lines(), *warning_paragraphs(self.warnings)])


def apply_methods(methods: Sequence[Method], sample: Sample, seed: int) -> list[InferenceResult]:
    """Apply methods to a sample of one series. A method that fails says so in its result.

    Methods with the same bootstrap share its resamples, which depend only on it and the seed.
    """
    return [results[0] for results in apply_to_each(methods, sample, seed)]


def apply_to_each(
    methods: Sequence[Method], sample: Sample, seed: int
) -> list[list[InferenceResult]]:
    """Return each method's result on each completion of a series, with resamples of its own."""
    evaluator = Evaluator()
    unresampled, groups = by_bootstrap([each for each in methods if not each.statistic])
    with np.errstate(all="ignore"):
        records = evaluator.without_resamples(unresampled, sample)
        for group in groups:
            streams = resampling_streams(group[0], seed, range(sample.count))
            records |= evaluator.with_resamples(group, sample, streams)
        records |= {each: apply_test(each, sample, seed) for each in methods if each.statistic}
        return [_results(method, records[method], sample) for method in methods]


def _results(method: Method, records: Records, sample: Sample) -> list[InferenceResult]:
    """Complete a method's records with its estimator's estimates and standard errors."""
    results = []
    for row in range(sample.count):
        own = _scalars(records.record, row)
        if method.statistic:
            numbers = own
        elif "se" in own:  # The estimator's standard error would be replaced, so is not computed.
            numbers = {"estimate": float(method.estimator(sample)[row])} | own
        else:
            alone = Method(method.estimator)
            bare = Evaluator().without_resamples([alone], sample)[alone]
            numbers = _scalars(bare.record, row) | own
        if method.inference and "estimate" in records.record:
            numbers.pop("se", None)  # A corrected estimate has another standard error.
        results.append(InferenceResult(method, sample, numbers, records.errors.get(row)))
    return results


def tabulate(
    results: Sequence[InferenceResult], further: Mapping[Method, Row] | None = None
) -> list[Row]:
    """Return a row for each result: a summary's key columns, then the numbers.

    `further` holds more numbers for some of the methods. What does not apply to a row is None.
    """
    labels = [{"n": result._sample.n} | result.method.labels() for result in results]
    numbers = [result.numbers | (further or {}).get(result.method, {}) for result in results]
    keys = [*_USUAL_KEYS, *(key for row in labels for key in row)]
    # A statistic may have no p-value, so its decision needs a column.
    hidden = () if "statistic" in keys else ("rejection",)
    columns = [
        *sorted(dict.fromkeys(keys), key=lambda key: SLOTS.index(slot_of(key))),
        *_USUAL_NUMBERS,
        *(name for row in numbers for name in row if name not in hidden),
    ]
    return [
        {column: (own | found).get(column) for column in columns}
        for own, found in zip(labels, numbers, strict=True)
    ]


def without_infinities(row: Row) -> Row:
    """Return a row with None for each infinite number, since JSON has no infinity."""
    return {key: None if value in (-math.inf, math.inf) else value for key, value in row.items()}


def as_frame(rows: Sequence[Row]) -> "pd.DataFrame":
    """Return the rows of `tabulate` as a DataFrame, in which a missing number is NaN."""
    import pandas as pd

    return pd.DataFrame(rows).astype(dict.fromkeys(_USUAL_NUMBERS, float))


def warning_paragraphs(warnings: Sequence[str], width: int = 100) -> list[str]:
    """Return warnings as the paragraphs that end a printed result, each after a blank line."""
    return [
        "\n" + textwrap.fill(f"Warning: {warning}.", width, break_on_hyphens=False)
        for warning in warnings
    ]


def _mean_coefficients(polynomials: Sequence[Sequence[float]]) -> list[float]:
    """Return the mean coefficient at each lag, which is 0 beyond a polynomial's order."""
    return [float(np.mean(lag)) for lag in itertools.zip_longest(*polynomials, fillvalue=0.0)]


def _scalars(record: Record, row: int) -> dict[str, float]:
    """Return the single numbers that were recorded for one series."""
    return {
        name: float(values[row])
        for name, values in record.items()
        if values.ndim == 1 and not np.isnan(values[row])
    }
