"""Tests of what the runner relies on in any DGP, estimator or bootstrap.

Every built-in kind is held to them, and ``longboot check`` runs them on a plugin. Each takes a
component and raises `AssertionError` with the rule that it broke. The command prints the
functions' names as its headings.
"""

import pickle
from collections.abc import Callable
from typing import Any

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.dgps import Dgp
from longboot.dgps.arfima import Arfima
from longboot.estimators import Estimator
from longboot.numerics import Floats, spectra
from longboot.numerics.draws import generator
from longboot.sample import Observed, Ordinates, Sample

N = 150
"""Components are checked at this sample size."""
_COUNT, _ORDINATES = 5, 12
_SHIFT, _SCALE = 1e4, 1e-6
_PROCESS = Arfima.model_construct(d=0.2, ar=(0.3,))

Check = Callable[[Any], None]


def checks_for(kind: type[Component]) -> list[Check]:
    """Return the checks that apply to a kind, going by its family and by what it claims."""
    checks: list[Check] = [survives_pickling]
    if issubclass(kind, Dgp):
        checks += [draws_independent_finite_rows, series_follow_the_generator]
    if issubclass(kind, Estimator):
        checks += [gives_one_estimate_a_series, batch_equals_single_series, leaves_the_sample_alone]
        checks += [reads_only_its_view] if kind.view == "periodogram" else []
        checks += [estimates_follow_the_units] if kind.follows_units else []
    if issubclass(kind, Bootstrap):
        checks += [resamples_follow_the_generator, views_agree, resamples_follow_the_units]
    return checks


def survives_pickling(component: Component) -> None:
    """Check that a component can be sent to a worker process."""
    import cloudpickle

    copy = pickle.loads(cloudpickle.dumps(component))
    _require(copy.fingerprint == component.fingerprint, "it must reach a worker process unchanged")


def draws_independent_finite_rows(dgp: Dgp) -> None:
    """Check that a DGP draws the shape asked for, with finite values and no repeated series."""
    values = dgp.draw(N, _COUNT, generator(1))
    _require(
        np.shape(values) == (_COUNT, N),
        f"it must draw {_COUNT} rows of {N}, not {np.shape(values)}",
    )
    _require(np.isfinite(values).all(), "its values must be finite")
    _require(len(np.unique(values, axis=0)) == _COUNT, "each series must be a fresh draw")


def series_follow_the_generator(dgp: Dgp) -> None:
    """Check that a DGP's series depend on the generator that it is given, and on no other."""
    _require_seeded(lambda seed: dgp.draw(N, _COUNT, generator(seed)))


def gives_one_estimate_a_series(estimator: Estimator) -> None:
    """Check that estimates are finite and repeatable, and that standard errors are positive."""
    estimates = estimator(_sample())
    _require(np.shape(estimates) == (_COUNT,), f"{_COUNT} series must give shape ({_COUNT},)")
    _require(np.isfinite(estimates).all(), "ordinary series must give finite estimates")
    _require(
        np.array_equal(estimates, estimator(_sample())),
        "the same series must give the same estimates",
    )
    if estimator.has_standard_error():
        errors = estimator.standard_error(_sample())
        _require(
            np.shape(errors) == (_COUNT,) and (errors > 0).all(),
            "each standard error must be positive",
        )


def batch_equals_single_series(estimator: Estimator) -> None:
    """Check that a series gets the same estimate in a batch as it does alone."""
    alone = [estimator(_sample(series))[0] for series in _series()]
    _require(
        np.allclose(estimator(_sample()), alone, 1e-7, 1e-9),
        "an estimate must not depend on other series",
    )


def leaves_the_sample_alone(estimator: Estimator) -> None:
    """Check that an estimator does not write to the arrays that a sample shares among methods."""
    used, fresh = _sample(), _sample()
    # Fill the sample's cache first, so that the estimator is handed the shared arrays.
    used.periodogram(N // 2)
    used.autocovariances(N - 1)
    estimator(used)
    unchanged = (
        np.array_equal(used.centred, fresh.centred)
        and np.array_equal(used.periodogram(N // 2), fresh.periodogram(N // 2))
        and np.array_equal(used.autocovariances(N - 1), fresh.autocovariances(N - 1))
    )
    _require(unchanged, "it must not write to the sample's views, which other methods share")


def reads_only_its_view(estimator: Estimator) -> None:
    """Check that an estimator that claims to need only the periodogram works with that alone."""
    ordinates = Ordinates(_sample().periodogram(N // 2), N)
    ordinates.precision = Sample.precision
    ordinates.truth = _PROCESS.truth()
    _require(
        np.allclose(estimator(ordinates), estimator(_sample())),
        "it must need the periodogram alone",
    )


def estimates_follow_the_units(estimator: Estimator) -> None:
    """Check that a change of units alters an estimate only as it alters the target."""
    before, after = estimator(_sample()), estimator(_sample((_series() + _SHIFT) * _SCALE))
    restored = estimator.target.rescaled(after, -_SHIFT, 1 / _SCALE)
    _require(
        np.allclose(restored, before, 1e-5, 1e-6),
        "shifting and rescaling a series must not change its meaning",
    )


def resamples_follow_the_generator(bootstrap: Bootstrap) -> None:
    """Check that resamples are finite, as many as asked for, and decided by the generator."""

    def ordinates(seed: int) -> Floats:
        return _resamples(bootstrap, _series()[0], seed).periodogram(_ORDINATES)

    _require(
        ordinates(1).shape == (100, _ORDINATES), "it must draw as many resamples as are asked for"
    )
    _require(np.isfinite(ordinates(1)).all(), "its resamples must be finite")
    _require_seeded(ordinates)


def views_agree(bootstrap: Bootstrap) -> None:
    """Check that every view of the resamples describes the same draws, whichever is read first."""

    def fresh() -> Sample:
        return _resamples(bootstrap, _series()[0] + 3)

    ordinates = fresh().periodogram(_ORDINATES)
    _require(
        _close(fresh().periodogram(N // 2)[:, :_ORDINATES], ordinates),
        "a larger m must not change the draws",
    )
    try:
        values = fresh().values
    except NotImplementedError:
        return
    centred = values - values.mean(axis=1, keepdims=True)
    _require(values.shape == (100, N), "a resample must be as long as the series")
    _require(
        _close(ordinates, spectra.periodogram(centred, _ORDINATES)),
        "the periodogram must be the values'",
    )
    _require(_close(fresh().mean, values.mean(axis=1)), "the mean must be the values'")
    for demean, series in [(True, centred), (False, np.array(values))]:
        plain = spectra.autocovariances(series, 9)
        _require(
            _close(fresh().autocovariances(9, demean), plain),
            "the autocovariances must be the values'",
        )


def resamples_follow_the_units(bootstrap: Bootstrap) -> None:
    """Check that a change of the series' units changes only the units of its resamples."""
    x = _series()[0]
    before, after = _resamples(bootstrap, x), _resamples(bootstrap, (x + _SHIFT) * _SCALE)
    same = _close(after.periodogram(_ORDINATES) / _SCALE**2, before.periodogram(_ORDINATES))
    _require(same, "shifting and rescaling the series must do no more than that to its resamples")


def _series() -> Floats:
    return _PROCESS.draw(N, _COUNT, generator(0))


def _sample(values: Floats | None = None) -> Sample:
    return Observed(_series() if values is None else values, _PROCESS.truth())


def _resamples(bootstrap: Bootstrap, series: Floats, seed: int = 1) -> Sample:
    return bootstrap.fit(_sample(series)).draw(100, generator(seed))


def _close(actual: Floats, expected: Floats) -> bool:
    """Tell whether two arrays agree to single precision."""
    return bool(np.abs(actual - expected).max() <= 1e-4 * np.abs(expected).max())


def _require_seeded(draw: Callable[[int], Floats]) -> None:
    _require(
        np.array_equal(draw(1), draw(1)),
        "all its randomness must come from the generator it is given",
    )
    _require(not np.array_equal(draw(1), draw(2)), "another generator must give other draws")


def _require(condition: object, rule: str) -> None:
    if not condition:
        raise AssertionError(rule)
