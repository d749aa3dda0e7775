"""Applying methods to a sample. A method that raises or gives NaN on a series fails alone."""

import functools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.errors import InputError, stops_the_run
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference, Record
from longboot.method import Method
from longboot.numerics import Floats
from longboot.sample import Sample, describe
from longboot.study.records import Records

_SHOCKS_AT_ONCE = 2**20


@dataclass(frozen=True)
class _Probe:
    """What one inference measures on the resamples for itself."""

    measured: list[list[Floats]]
    errors: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Task:
    """One estimator's work on the resamples of a batch of series."""

    evidence: Evidence
    errors: dict[int, str]
    probes: dict[Inference, _Probe] = field(default_factory=dict)

    @classmethod
    def start(cls, estimator: Estimator, sample: Sample, shape: tuple[int, int]) -> "_Task":
        evidence = Evidence(estimator, sample, np.full(shape, np.nan), np.array(estimator(sample)))
        return cls(evidence, _estimation_errors(estimator, sample))

    def findings(self, inference: Inference | None) -> tuple[Evidence, dict[int, str]]:
        if inference is None or inference not in self.probes:
            return self.evidence, dict(self.errors)
        probe = self.probes[inference]
        return replace(self.evidence, measured=probe.measured), probe.errors | self.errors


@dataclass(frozen=True)
class Evaluator:
    strict: bool = False
    """Let an exception through, with its traceback, instead of recording it."""

    def lets_through(self, error: Exception) -> bool:
        return self.strict or stops_the_run(error)

    def without_resamples(self, methods: Sequence[Method], sample: Sample) -> dict[Method, Records]:
        no_resamples = np.empty((sample.count, 0))
        outcomes = {}
        for method in sorted(methods, key=lambda method: -method.estimator.reach()):
            evidence = Evidence(method.estimator, sample, no_resamples, method.estimator(sample))
            outcomes[method] = self._infer(
                method, evidence, _estimation_errors(method.estimator, sample)
            )
        return outcomes

    def with_resamples(
        self, methods: Sequence[Method], sample: Sample, streams: Sequence[np.random.Generator]
    ) -> dict[Method, Records]:
        """For methods with one bootstrap and number of resamples. One set of draws serves them all."""
        return {
            method: self._infer(method, *found)
            for method, found in self.resample(methods, sample, streams).items()
        }

    def resample(
        self, methods: Sequence[Method], sample: Sample, streams: Sequence[np.random.Generator]
    ) -> dict[Method, tuple[Evidence, dict[int, str]]]:
        """Each method's evidence, and why any series has none."""
        bootstrap, shape = methods[0].bootstrap, (sample.count, methods[0].resamples)
        assert bootstrap is not None
        estimators = sorted(
            dict.fromkeys(method.estimator for method in methods), key=lambda e: -e.reach()
        )
        tasks = {e: _Task.start(e, sample, shape) for e in estimators}
        for method in methods:
            if method.inference and method.inference.has_measure():
                tasks[method.estimator].probes[method.inference] = _Probe([[] for _ in streams])
        for row, rng in enumerate(streams):
            with self._recording(row, *(task.errors for task in tasks.values())):
                self._resample(bootstrap, row, rng, list(tasks.values()))
        for estimator, task in tasks.items():
            lost = shape[1] - np.isfinite(task.evidence.resampled).sum(axis=1)
            for row in np.flatnonzero(lost).tolist():
                task.errors.setdefault(
                    row, f"{estimator.kind} gave no estimate on {lost[row]} resamples"
                )
        return {method: tasks[method.estimator].findings(method.inference) for method in methods}

    def _resample(
        self, bootstrap: Bootstrap, row: int, rng: np.random.Generator, tasks: list[_Task]
    ) -> None:
        """Fill in one series' row of each estimator's evidence."""
        series, wanted = (
            tasks[0].evidence.sample.take(slice(row, row + 1)),
            tasks[0].evidence.resampled.shape[1],
        )
        resampler = bootstrap.fit(series)
        frozen = []
        for task in tasks:
            if row not in task.errors:
                with self._recording(row, task.errors):
                    estimator = task.evidence.estimator
                    if not np.isnan(reference := estimator.reference(resampler.model, series.n)):
                        task.evidence.reference[row] = reference
                    frozen.append((estimator.frozen(series), task))
        step = max(1, _SHOCKS_AT_ONCE // series.n)
        for first in range(0, wanted, step):
            resamples = resampler.draw(min(step, wanted - first), rng)
            resamples.truth = series.truth
            for estimator, task in frozen:
                if row not in task.errors:
                    with self._recording(row, task.errors):
                        task.evidence.resampled[row, first : first + step] = estimator(resamples)
                    for inference, probe in task.probes.items():
                        with self._recording(row, probe.errors):
                            probe.measured[row].append(inference.measure(estimator, resamples))

    def _infer(self, method: Method, evidence: Evidence, errors: dict[int, str]) -> Records:
        infer = functools.partial(_record, method.inference)
        outcome = Records(evidence.sample.count, errors=errors)
        try:
            outcome.put(0, Records(outcome.count, infer(evidence)))
        except Exception:
            for row in range(outcome.count):
                if row not in errors:
                    with self._recording(row, errors):
                        outcome.put(row, Records(1, infer(evidence.take(slice(row, row + 1)))))
        for name, values in outcome.record.items():
            if name != "se" and (missing := np.isnan(values)).any():
                for row in np.flatnonzero(missing.reshape(outcome.count, -1).any(axis=1)).tolist():
                    errors.setdefault(
                        row, f"{(method.inference or method.estimator).kind} gave NaN for {name}"
                    )
        if errors:
            for values in outcome.record.values():
                values[list(errors)] = np.nan
        return outcome

    @contextmanager
    def _recording(self, row: int, *logs: dict[int, str]) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self.lets_through(error):
                raise
            for errors in logs:
                errors.setdefault(row, describe(error))


def _record(inference: Inference | None, evidence: Evidence) -> Record:
    if inference is not None:
        record, count = inference.infer(evidence), evidence.sample.count
        if not isinstance(record, dict):
            raise InputError(
                f"the inference {inference.kind} returned {record!r:.60}; make it return a dict of arrays"
            )
        return {
            name: inference.checked(field, (count, *np.shape(field)[1:2]))
            for name, field in record.items()
        }
    if evidence.estimator.has_standard_error():
        return {"estimate": evidence.estimate, "se": evidence.standard_error}
    return {"estimate": evidence.estimate}


def _estimation_errors(estimator: Estimator, sample: Sample) -> dict[int, str]:
    estimates = estimator(sample)
    return {
        row: sample.failure(estimator, row) or f"{estimator.kind} gave {estimates[row]}"
        for row in np.flatnonzero(~np.isfinite(estimates)).tolist()
    }


def by_bootstrap(methods: Sequence[Method]) -> tuple[list[Method], list[list[Method]]]:
    """The methods without a bootstrap, and the others in groups that share their draws."""
    groups: dict[tuple[Bootstrap | None, int], list[Method]] = {}
    for method in methods:
        groups.setdefault((method.bootstrap, method.resamples), []).append(method)
    return groups.pop((None, 0), []), list(groups.values())
