"""longboot for scripts and notebooks. A component is given as on the command line, or as a dict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from longboot import limits
from longboot.api.arguments import checked_count, plain
from longboot.bootstraps import Bootstrap
from longboot.components.build import C, build
from longboot.config.axes import choices, parse_spec
from longboot.config.document import Problems
from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Evidence
from longboot.inference.intervals import Interval
from longboot.numerics import Floats
from longboot.sample import Observed
from longboot.study.design import Design, stream
from longboot.study.evaluation import Evaluator
from longboot.study.gate import admit_resampling

if TYPE_CHECKING:
    pass

Spec: TypeAlias = str | Mapping[str, Any]
"""Such as `"arfima:d=0.4,ar=0.5"` or `{"kind": "arfima", "d": 0.4, "ar": 0.5}`."""


@dataclass(frozen=True)
class BootstrapResult:
    estimate: float
    resampled: Floats = field(repr=False)
    """The estimate on each resample."""
    reference: float
    """What those are measured from, such as the prefilter's d."""
    _evidence: Evidence = field(repr=False)

    def interval(self, kind: str = "basic", level: float = 0.95) -> tuple[float, float]:
        """From the same resamples, whatever the kind and the level."""
        inference = build(Interval, {"kind": kind, "level": level}, self._evidence.sample.n)
        if inference.has_measure() or inference.needs_truth:
            raise InputError(
                f"{kind} needs more than the resampled estimates; use `longboot analyze` for it"
            )
        record = inference.infer(self._evidence)
        return float(record["lower"][0]), float(record["upper"][0])


def simulate(dgp: Spec, n: int, *, series: int | None = None, seed: int = 1) -> Floats:
    """One series of length n or, if `series` is given, that many rows. They are a study's first series."""
    n = checked_count("n", n, limits.MIN_N, limits.MAX_N)
    count = 1 if series is None else checked_count("series", series, 1, 10**9 // n)
    values = Design(_component(Dgp, dgp, n), n, seed).first_series(count)
    return values[0] if series is None else values


def estimate(x: ArrayLike, estimator: Spec = "local_whittle") -> float | Floats:
    """The estimate on one series, or an array of them for a series in each row."""
    sample = _sample(x)
    estimates = _component(Estimator, estimator, sample.n)(sample)
    return float(estimates[0]) if np.ndim(x) == 1 else estimates


def bootstrap(
    x: ArrayLike,
    estimator: Spec = "local_whittle",
    bootstrap: Spec = "sieve:prefilter=local_whittle",
    *,
    resamples: int = 999,
    seed: int = 1,
) -> BootstrapResult:
    """Resample one series, with the draws that `longboot analyze` makes for this seed."""
    sample = _sample(x)
    if sample.count != 1:
        raise InputError(f"x holds {sample.count} series; give one")
    parts = _component(Estimator, estimator, sample.n), _component(Bootstrap, bootstrap, sample.n)
    method = admit_resampling(*parts, sample.n, plain(resamples))
    evidence, errors = Evaluator(strict=True).resample(
        [method], sample, [stream(seed, method.bootstrap)]
    )[method]
    if errors:
        raise InputError(f"the bootstrap failed: {errors[0]}")
    return BootstrapResult(
        float(evidence.estimate[0]), evidence.resampled[0], float(evidence.reference[0]), evidence
    )


def _component(family: type[C], spec: Spec, n: int) -> C:
    problems = Problems(f"the {family.slot}")
    if isinstance(spec, str):
        specs = parse_spec(spec, family.slot)
    else:
        specs = [choice.value for choice in choices(plain(spec), 0, family.slot, problems)]
    problems.raise_if_any()
    if len(specs) != 1:
        raise InputError(
            f"a list is an axis, so this names {len(specs)} components; write an AR(2) as [[0.2, 0.7]]"
        )
    component = build(family, specs[0], n)
    if family is not Dgp and any(part.needs_truth for part in component.parts()):
        raise InputError(
            f"{component} needs the true process, which only a study knows; use it with longboot.run"
        )
    return component


def _sample(x: ArrayLike) -> Observed:
    if hasattr(x, "columns"):
        raise InputError(
            "a DataFrame holds its series in columns; pass one column, or frame.to_numpy().T"
        )
    try:
        values = np.asarray(x, dtype=float)
    except (TypeError, ValueError):
        raise InputError("x must hold numbers only; pass an array or a pandas Series") from None
    if values.ndim not in (1, 2) or values.shape[-1] < limits.MIN_N:
        raise InputError(
            f"x has shape {values.shape}; give at least {limits.MIN_N} values, or a series in each row"
        )
    if not np.isfinite(values).all():
        position = np.argwhere(~np.isfinite(values))[0].tolist()
        raise InputError(
            f"x{position} is missing or infinite; fill the gap, or use the stretch without one"
        )
    if (np.ptp(values, axis=-1) == 0).any():
        raise InputError("the series is constant; give one that varies")
    return Observed(values)
