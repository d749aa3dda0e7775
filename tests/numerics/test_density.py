import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.numerics.density import condense, density_distance, silverman_bandwidth
from tests import reference


def distance(errors, resampled):
    ordered = np.sort(resampled)
    return density_distance(errors, condense(ordered, 50), silverman_bandwidth(ordered))


@pytest.mark.parametrize("count", [2, 19, 50, 999])
def test_condensing_averages_equal_slices(count):
    ordered = np.sort(np.random.default_rng(1).standard_normal((3, count)))
    assert_allclose(
        condense(ordered, 50), ordered.repeat(50, axis=1).reshape(3, 50, count).mean(axis=2)
    )


@pytest.mark.parametrize("count", [2, 5, 20, 999])
def test_bandwidth_is_silvermans(count):
    ordered = np.sort(np.random.default_rng(1).standard_t(3, (5, count)))
    ordered[0, :-1] = ordered[0, 0]
    assert_allclose(
        silverman_bandwidth(ordered), [reference.silverman_bandwidth(row) for row in ordered]
    )


@pytest.mark.parametrize(
    "distort",
    [lambda z: z, lambda z: 0.4 * z, lambda z: 5 * z, lambda z: z + 3, lambda z: z.clip(-0.8, 1)],
    ids=["right", "narrow", "wide", "shifted", "bounded"],
)
def test_distance_matches_direct_kernel_densities(distort):
    rng = np.random.default_rng(1)
    errors = rng.standard_normal(150)
    resampled = distort(rng.standard_normal((150, 299))) + rng.normal(0, 0.2, (150, 1))
    result = distance(errors, resampled)
    assert abs(result.value - reference.density_distance(errors, resampled)) < 0.1 * result.mcse


def test_failed_replications_are_left_out_when_there_are_thousands():
    rng = np.random.default_rng(1)
    errors, resampled = rng.standard_normal(2500), rng.normal(0, 0.5, (2500, 20))
    errors[::7], resampled[3::11] = np.nan, np.nan
    kept = ~np.isnan(errors + resampled[:, 0])
    result = distance(errors, resampled)
    assert result.replications == kept.sum()
    assert result.value == pytest.approx(distance(errors[kept], resampled[kept]).value)


def test_mcse_is_the_spread_over_repeated_studies():
    rng = np.random.default_rng(1)
    studies = [distance(rng.standard_normal(200), rng.normal(0, 0.5, (200, 50))) for _ in range(80)]
    values, errors = np.transpose([(study.value, study.mcse) for study in studies])
    assert abs(np.log(values.std(ddof=1) / errors.mean())) < 4 / np.sqrt(2 * len(studies))


def test_equal_errors_have_no_density():
    assert np.isnan(distance(np.ones(5), np.eye(5)).value)
