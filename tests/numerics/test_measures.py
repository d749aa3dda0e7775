import numpy as np
import pytest
from scipy import stats

from longboot.numerics import measures
from tests import reference

MEASURES = {
    "mean": (measures.mean, np.mean),
    "rms": (measures.root_mean_square, lambda x: np.sqrt(np.mean(x**2))),
    "sd": (measures.standard_deviation, lambda x: x.std(ddof=1)),
    "share": (lambda x: measures.share(x > 1, ~np.isnan(x)), lambda x: np.mean(x > 1)),
}
each_measure = pytest.mark.parametrize(("measure", "plain"), MEASURES.values(), ids=MEASURES)


@each_measure
def test_mcse_is_the_spread_over_repeated_studies(measure, plain):
    studies = np.random.default_rng(1).gamma(4, 0.3, (1500, 400))
    values, errors = np.transpose([(result.value, result.mcse) for result in map(measure, studies)])
    assert values[0] == pytest.approx(plain(studies[0]))
    assert reference.z_score((values - values.mean()) ** 2 - errors**2, 0) < 4


@each_measure
def test_missing_replications_are_left_out(measure, plain):
    x = np.array([0.5, 2, 3, -1])
    result = measure(np.insert(x, 1, np.nan))
    assert (result.value, result.mcse, result.replications) == pytest.approx(
        (plain(x), measure(x).mcse, 4)
    )
    assert result.influence[1] == 0


@pytest.mark.parametrize("name", MEASURES)
def test_too_few_or_equal_values(name):
    measure = MEASURES[name][0]
    assert np.isnan(measure(np.full(3, np.nan)).value)
    assert np.isnan(measure(np.array([1, np.nan])).mcse)
    assert measure(np.zeros(3)).mcse == 0


def test_influences_give_the_error_of_a_paired_difference():
    x, y = np.random.default_rng(1).standard_normal((2, 50)).cumsum(axis=0)
    influence = measures.mean(x).influence - measures.mean(y).influence
    assert np.linalg.norm(influence) == pytest.approx(stats.sem(x - y))
