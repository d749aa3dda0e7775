import numpy as np
import pytest
from scipy import stats

from longboot.errors import InputError
from tests import helpers, reference

ACF = helpers.PLAIN | {
    "dgp": {"kind": "arfima", "ar": 0.5},
    "estimator": {"kind": "acf", "lag": [1, 2, 3]},
}


def test_the_average_over_lags_has_a_paired_mcse(tmp_path):
    config = ACF | {"metrics": {"kind": "average", "of": "bias", "lags": [[3, 1]]}}
    (row,) = helpers.rows(helpers.run(tmp_path, **config), metric="bias_average")
    (design,) = helpers.study(**config).designs.values()
    gamma = np.array([reference.autocovariances(x - x.mean(), 3) for x in design.first_series(20)])
    errors = (gamma[:, [1, 3]] / gamma[:, :1] - [0.5, 0.125]).mean(axis=1)
    assert row["estimator_lag"] == "1 3"
    assert (float(row["value"]), float(row["mcse"])) == pytest.approx(
        (errors.mean(), stats.sem(errors))
    )


@pytest.mark.parametrize(
    ("lags", "message"),
    [
        ([1, 3], "a list inside a list"),
        ([[1, 1]], "repeats a lag"),
        ([[1, 4]], r"needs acf\(lag=4\)"),
        ([[4, 5]], "applies to no cell"),
    ],
)
def test_bad_lags_are_refused(lags, message):
    with pytest.raises(InputError, match=message):
        helpers.study(**ACF, metrics={"kind": "average", "of": "bias", "lags": lags})
