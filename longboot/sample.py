"""A batch of series, and the views of it that estimators ask for."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from longboot.errors import stops_the_run
from longboot.numerics import Floats, spectra
from longboot.numerics.models import Model

T = TypeVar("T")


class Sample:
    """`count` series of length `n`. Each view is computed once, when it is first asked for.

    A bootstrap's subclass may answer a view without ever building the series.
    """

    precision = 1e-12
    """How closely an iterative estimator should find its answer."""
    unit = 1.0
    """The scale of the `reduced` views."""
    truth: Model | None = None
    """The process behind simulated series, for the components that declare `needs_truth`."""

    def __init__(self, count: int, n: int) -> None:
        self.count = count
        self.n = n
        self._views: dict[Hashable, Any] = {}

    @cached_property
    def values(self) -> Floats:
        """The series, one a row, in double precision. They are shared, and cannot be written to."""
        values = self._values()
        values.flags.writeable = False
        return values

    @cached_property
    def mean(self) -> Floats:
        return self.values.mean(axis=1)

    @cached_property
    def centred(self) -> Floats:
        """Each series less its mean. A constant one gives exact zeros, not rounding noise."""
        shifted = self.values - self.values[:, :1]
        return shifted - shifted.mean(axis=1, keepdims=True)

    @cached_property
    def reduced(self) -> Floats:
        """`values` in units of `unit`, and perhaps in single precision: the quick form, for scale-free work."""
        return self.values

    @cached_property
    def reduced_centred(self) -> Floats:
        """`centred` in that form."""
        return self.centred

    def autocovariances(self, lags: int, demean: bool = True) -> Floats:
        """At lags 0..lags, with divisor n."""

        def compute(size: int) -> Floats:
            return self.unit**2 * spectra.autocovariances(
                self.reduced_centred if demean else self.reduced, size - 1
            )

        return self.leading(
            ("autocovariances", demean, lags < spectra.DIRECT_LAGS), lags + 1, compute
        )

    def periodogram(self, m: int) -> Floats:
        """The ordinates at the frequencies 2 pi j / n, j = 1..m, normalised by 2 pi n."""
        return self.leading("periodogram", m, self._periodogram)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Share any work among the methods that use this sample."""
        if key not in self._views:
            self._views[key] = compute()
        return self._views[key]

    def leading(self, key: Hashable, size: int, compute: Callable[[int], Floats]) -> Floats:
        """Like `once`, for a view whose first `size` columns also answer any smaller request."""
        if key not in self._views or self._views[key].shape[1] < size:
            self._views[key] = compute(size)
        return self._views[key][:, :size]

    def by_series(self, key: Hashable, compute: Callable[["Sample"], Floats]) -> Floats:
        """Like `once`, for work that gives a result for each series."""
        return self.once(key, lambda: compute(self))

    def failure(self, key: Hashable, row: int) -> str | None:
        """Why `by_series` has no result for a row, if an error was the cause."""
        return None

    def take(self, rows: slice) -> "Sample":
        """Some of the series. Their estimates are those made on the whole batch."""
        return _Rows(self, rows)

    def _values(self) -> Floats:
        raise NotImplementedError("this bootstrap resamples the periodogram and builds no series")

    def _periodogram(self, m: int) -> Floats:
        return spectra.periodogram(self.centred, m)


class Observed(Sample):
    """Series that are given as numbers."""

    def __init__(self, values: Floats, truth: Model | None = None) -> None:
        self._given = np.atleast_2d(np.ascontiguousarray(values, dtype=np.float64))
        super().__init__(*self._given.shape)
        self.truth = truth

    def _values(self) -> Floats:
        return self._given.view()


class Ordinates(Sample):
    """Series that are known only by their periodograms."""

    precision = 1e-6

    def __init__(self, power: Floats, n: int) -> None:
        super().__init__(len(power), n)
        self._power = power

    def _periodogram(self, m: int) -> Floats:
        return self._power[:, :m]


class Replications(Observed):
    """Series that fail alone: work that raises on the batch is tried again on each of them."""

    def __init__(self, values: Floats, truth: Model | None = None) -> None:
        super().__init__(values, truth)
        self._failures: dict[tuple[Hashable, int], str] = {}

    def by_series(self, key: Hashable, compute: Callable[[Sample], Floats]) -> Floats:
        return self.once(key, lambda: self._isolated(key, compute))

    def failure(self, key: Hashable, row: int) -> str | None:
        return self._failures.get((key, row))

    def _isolated(self, key: Hashable, compute: Callable[[Sample], Floats]) -> Floats:
        try:
            return compute(self)
        except Exception as error:
            if stops_the_run(error):
                raise
            results = np.full(self.count, np.nan)
        for row, series in enumerate(self.values):
            try:
                results[row] = compute(Observed(series, self.truth))[0]
            except Exception as error:
                if stops_the_run(error):
                    raise
                self._failures[key, row] = describe(error)
        return results


class _Rows(Observed):
    def __init__(self, whole: Sample, rows: slice) -> None:
        super().__init__(whole.values[rows], whole.truth)
        self._whole = whole
        self._rows = rows

    def by_series(self, key: Hashable, compute: Callable[[Sample], Floats]) -> Floats:
        return self._whole.by_series(key, compute)[self._rows]

    def failure(self, key: Hashable, row: int) -> str | None:
        return self._whole.failure(key, self._rows.start + row)


def describe(error: BaseException) -> str:
    """An exception as one line for the records."""
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


def centred_time(n: int) -> Floats:
    return np.arange(n) - (n - 1) / 2


def least_squares_slope(sample: Sample) -> Floats:
    time = centred_time(sample.n)
    return sample.once("slope", lambda: (sample.centred * time).sum(axis=1) / (time**2).sum())


def residuals(sample: Sample) -> Sample:
    """Each series less its least squares line. A straight one gives exact zeros, not rounding noise."""

    def compute() -> Sample:
        x = sample.centred - np.outer(least_squares_slope(sample), centred_time(sample.n))
        x[np.abs(x).max(axis=1) <= 1e-14 * np.abs(sample.values[:, [0, -1]]).max(axis=1)] = 0
        return Observed(x, sample.truth)

    return sample.once("residuals", compute)
