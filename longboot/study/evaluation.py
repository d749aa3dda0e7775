"""Applying methods to a batch of series.

A method that raises an exception or gives NaN on one series fails on that series alone. The reason
is recorded, and the other series and methods go on. A fault of the machine raises `RunError`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from types import TracebackType
from typing import Self

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.faults import UNWATCHED, Attempt, Watch
from longboot.inference import Evidence, Inference, Record
from longboot.inference.base import Level
from longboot.inference.ranges import cut_to_range
from longboot.method import Method
from longboot.numerics import Floats
from longboot.sample import Sample
from longboot.statistics import Statistic
from longboot.study.nesting import Generation, deeper_streams, one_by_one
from longboot.study.records import Records

Errors = dict[int, str]
"""Why each series that failed did so, by its row in the batch."""

_SHOCKS_AT_ONCE = 2**20
"""Resamples are drawn in batches of about this many values, to bound the memory that they need."""


@dataclass(frozen=True)
class _Measurements:
    """What one inference's `measure` gave: for each series, an array per batch of resamples."""

    values: list[list[Floats]]
    errors: Errors = field(default_factory=dict)


@dataclass(frozen=True)
class _ResampledEstimates:
    """One estimator's results on the resamples of a batch of series, filled in row by row."""

    evidence: Evidence
    errors: Errors
    measurements: dict[Inference, _Measurements] = field(default_factory=dict)
    deeper: list[tuple[Level, Errors]] = field(default_factory=list)
    """The levels of resampling below the first, as far as any of its inferences goes."""

    @classmethod
    def empty(cls, estimator: Estimator, sample: Sample, resamples: int) -> Self:
        """Start with no resampled estimates, and with each series' estimate as its reference."""
        resampled = np.full((sample.count, resamples), np.nan)
        evidence = Evidence(estimator, sample, resampled, np.array(estimator(sample)))
        return cls(evidence, _estimation_errors(estimator, sample))

    def make_room_for(self, inference: Inference) -> None:
        """Prepare to collect whatever an inference needs beyond the resampled estimates."""
        shape = self.evidence.resampled.shape
        if inference.has_measure():
            self.measurements[inference] = _Measurements([[] for _ in range(shape[0])])
        while 1 + len(self.deeper) < inference.levels_of_resampling():
            self.deeper.append((Level(np.full(shape, np.nan), np.full(shape, np.nan)), {}))

    def fail_incomplete_rows(self) -> None:
        """Record a failure for each series that has a resample with no finite estimate."""
        kind = self.evidence.estimator.kind
        if (finite := np.isfinite(self.evidence.resampled)).all():
            return
        lost = (~finite).sum(axis=1)
        for row in np.flatnonzero(lost).tolist():
            self.errors.setdefault(row, f"{kind} gave no estimate on {lost[row]} resamples")

    def for_inference(self, inference: Inference | None) -> tuple[Evidence, Errors]:
        """Return the evidence that an inference gets, and its own copy of the errors."""
        evidence, errors = self.evidence, dict(self.errors)
        if inference is None:
            return evidence, errors
        if measured := self.measurements.get(inference):
            evidence, errors = replace(evidence, measured=measured.values), measured.errors | errors
        for level, failed in self.deeper[: inference.levels_of_resampling() - 1]:
            evidence, errors = replace(evidence, deeper=[*evidence.deeper, level]), failed | errors
        return evidence, errors


@dataclass(frozen=True)
class Evaluator:
    """Applies methods to a sample, and records their failures.

    Parameters
    ----------
    strict : bool
        Whether to let every exception through, with its traceback, instead of recording it.
    watch : Watch
        What to tell of each piece of work.
    """

    strict: bool = False
    watch: Watch = UNWATCHED

    def without_resamples(self, methods: Sequence[Method], sample: Sample) -> dict[Method, Records]:
        """Return the records of methods that have no bootstrap."""
        no_resamples = np.empty((sample.count, 0))
        records = {}
        for method in _farthest_reach_first(methods):
            estimator = method.estimator
            evidence = Evidence(estimator, sample, no_resamples, estimator(sample))
            records[method] = self.infer(method, evidence, _estimation_errors(estimator, sample))
        return records

    def with_resamples(
        self, methods: Sequence[Method], sample: Sample, streams: Sequence[np.random.Generator]
    ) -> dict[Method, Records]:
        """Return the records of methods that share a bootstrap. The arguments are `resample`'s."""
        return {
            method: self.infer(method, evidence, errors)
            for method, (evidence, errors) in self.resample(methods, sample, streams).items()
        }

    def resample(
        self, methods: Sequence[Method], sample: Sample, streams: Sequence[np.random.Generator]
    ) -> dict[Method, tuple[Evidence, Errors]]:
        """Resample each series once, and apply every method's estimator to those resamples.

        Parameters
        ----------
        methods : sequence of Method
            Methods with the same bootstrap and number of resamples, as `by_bootstrap` groups them.
        sample : Sample
            The series.
        streams : sequence of Generator
            The random stream of each series.

        Returns
        -------
        dict
            For each method, its evidence and the reason why any series has none.
        """
        bootstrap, resamples = methods[0].bootstrap, methods[0].resamples
        assert bootstrap is not None
        estimators = dict.fromkeys(method.estimator for method in _farthest_reach_first(methods))
        by_estimator = {
            estimator: _ResampledEstimates.empty(estimator, sample, resamples)
            for estimator in estimators
        }
        for method in methods:
            if method.inference:
                by_estimator[method.estimator].make_room_for(method.inference)

        results = list(by_estimator.values())
        logs = [result.errors for result in results]
        for row, rng in enumerate(streams):
            with self._recording(row, *logs), self.watch.doing((bootstrap, resamples), row):
                self._resample_series(bootstrap, row, rng, results)
        for result in results:
            result.fail_incomplete_rows()
        return {
            method: by_estimator[method.estimator].for_inference(method.inference)
            for method in methods
        }

    def _resample_series(
        self,
        bootstrap: Bootstrap,
        row: int,
        rng: np.random.Generator,
        results: list[_ResampledEstimates],
    ) -> None:
        """Fit the bootstrap to one series, and fill in that row of each estimator's results."""
        series = results[0].evidence.sample.take(slice(row, row + 1))
        count = results[0].evidence.resampled.shape[1]
        resampler = bootstrap.fit(series)
        streams = deeper_streams(rng, max(len(result.deeper) for result in results))
        frozen = []
        for result in results:
            if row in result.errors:
                continue
            estimator = result.evidence.estimator
            freezing = (bootstrap, estimator, "frozen")
            with self._recording(row, result.errors), self.watch.doing(freezing, row):
                result.evidence.reference[row] = resampler.reference_value(estimator, series)
                frozen.append((resampler.estimator_for_resamples(estimator, series), result))

        batch = max(1, _SHOCKS_AT_ONCE // series.n)
        for first in range(0, count, batch):
            resamples = resampler.draw(min(batch, count - first), rng)
            resamples.truth = series.truth
            for estimator, result in frozen:
                if row in result.errors:
                    continue
                work = (bootstrap, count, result.evidence.estimator)
                with self._recording(row, result.errors), self.watch.doing(work, row):
                    result.evidence.resampled[row, first : first + batch] = estimator(resamples)
                for inference, measured in result.measurements.items():
                    measuring = (work, inference, "measure")
                    with self._recording(row, measured.errors), self.watch.doing(measuring, row):
                        measured.values[row].append(inference.measure(estimator, resamples))
            if streams:
                columns = slice(first, first + batch)
                self._resample_again(bootstrap, resamples, (row, columns), streams, results)

    def _resample_again(
        self,
        bootstrap: Bootstrap,
        resamples: Sample,
        place: tuple[int, slice],
        streams: Sequence[np.random.Generator],
        results: list[_ResampledEstimates],
    ) -> None:
        """Fill in the deeper levels for a batch of resamples, at their row and columns.

        A failure at one level fails only the inferences that reach it.
        """
        row, generation = place[0], None
        for depth, rng in enumerate(streams):
            reaching = [(each, *each.deeper[depth]) for each in results if each.deeper[depth:]]
            work = (bootstrap, results[0].evidence.resampled.shape[1], f"level {depth + 2}")
            above, generation = generation, None
            with self._recording(row, *(log for *_, log in reaching)), self.watch.doing(work, row):
                parents = above.children if above else one_by_one(resamples)
                generation = Generation.draw(bootstrap, parents, rng)
            if generation is None:
                return
            for result, level, errors in reaching:
                if row in errors or row in result.errors:
                    continue
                estimator = result.evidence.estimator
                with self._recording(row, errors), self.watch.doing((work, estimator), row):
                    level.resampled[place], level.reference[place] = generation.estimates(estimator)

    def infer(self, method: Method, evidence: Evidence, errors: Errors) -> Records:
        """Apply a method's inference to the whole batch or, if that raises, series by series."""
        records = Records(evidence.sample.count, errors=errors)
        work = (method.bootstrap, method.resamples, method.estimator, method.inference, "infer")
        with Attempt(self.strict) as whole_batch, self.watch.doing(work, 0, records.count):
            record = _record(method.inference, evidence)
            records.record = {name: np.array(values, order="C") for name, values in record.items()}
        if whole_batch.failure:
            for row in range(records.count):
                if row in errors:
                    continue
                with self._recording(row, errors), self.watch.doing(work, row):
                    alone = evidence.take(slice(row, row + 1))
                    records.put(row, Records(1, _record(method.inference, alone)))
        _mark_failures(records, method, evidence.sample)
        return records

    def _recording(self, row: int, *logs: Errors) -> Attempt:
        return _RecordedAttempt(self.strict, row, logs)


class _RecordedAttempt(Attempt):
    """Catches a failure on one series, and notes it in each log that has none for that series."""

    def __init__(self, strict: bool, row: int, logs: Sequence[Errors]) -> None:
        super().__init__(strict)
        self._row = row
        self._logs = logs

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        if error is None or not super().__exit__(kind, error, trace):
            return False
        if self.failure:
            for errors in self._logs:
                errors.setdefault(self._row, self.failure)
        return True


def _farthest_reach_first(methods: Sequence[Method]) -> list[Method]:
    """Put first the estimator that reads most ordinates or lags, so that others reuse its view."""
    return sorted(methods, key=lambda method: -method.estimator.reach())


def _record(inference: Inference | None, evidence: Evidence) -> Record:
    """Return the inference's checked record or, with no inference, the estimator's own."""
    if inference is None:
        if isinstance(evidence.estimator, Statistic):
            return {"statistic": evidence.estimate}
        if evidence.estimator.has_standard_error():
            return {"estimate": evidence.estimate, "se": evidence.standard_error}
        return {"estimate": evidence.estimate}
    record = inference.infer(evidence)
    if not isinstance(record, dict):
        fix = "make it return a dict of arrays"
        raise InputError(f"the inference {inference.kind} returned {record!r:.60}; {fix}")
    checked = {
        name: inference.checked(values, (evidence.sample.count, *np.shape(values)[1:2]))
        for name, values in record.items()
    }
    return cut_to_range(checked, inference, evidence.estimator.target)


def _mark_failures(records: Records, method: Method, sample: Sample) -> None:
    """Fail each series with NaN in any field but ``se``, and blank every failed series' fields."""
    kind = (method.inference or method.estimator).kind
    for name, values in records.record.items():
        missing = np.isnan(values)
        if name != "se" and missing.any():
            for row in np.flatnonzero(missing.reshape(records.count, -1).any(axis=1)).tolist():
                cause = sample.failure((method.estimator, "se"), row)
                why = f" (its standard error failed: {cause})" if cause else ""
                records.errors.setdefault(row, f"{kind} gave NaN for {name}{why}")
    if records.errors:
        for values in records.record.values():
            values[list(records.errors)] = np.nan


def _estimation_errors(estimator: Estimator, sample: Sample) -> Errors:
    """Return the reason for each series on which the estimate is not finite."""
    estimates = estimator(sample)
    if np.isfinite(estimates).all():
        return {}
    return {
        row: sample.failure(estimator, row) or f"{estimator.kind} gave {estimates[row]}"
        for row in np.flatnonzero(~np.isfinite(estimates)).tolist()
    }


def by_bootstrap(methods: Sequence[Method]) -> tuple[list[Method], list[list[Method]]]:
    """Return the methods that have no bootstrap, and the others in groups that share draws."""
    groups: dict[tuple[Bootstrap | None, int], list[Method]] = {}
    for method in methods:
        groups.setdefault((method.bootstrap, method.resamples), []).append(method)
    return groups.pop((None, 0), []), list(groups.values())
