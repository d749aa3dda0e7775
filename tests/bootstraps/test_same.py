import numpy as np
import pytest

import longboot
from longboot.errors import InputError
from tests import helpers

SAME = {"kind": "iid", "prefilter": "same"}
X = longboot.simulate("arfima", 200, d=0.3, seed=1)


def test_each_cell_gets_its_own_estimator_and_is_labelled_same(tmp_path):
    keys = {"n": 64, "estimator": ["gph", {"kind": "local_whittle", "m": "n^0.7"}]}
    keys |= {"inference": "basic", "resamples": 39, "replications": 4}
    same = helpers.run(tmp_path / "same", bootstrap=SAME, **keys)
    in_full = {"kind": "iid", "prefilter": keys["estimator"]}
    named = helpers.run(tmp_path / "named", bootstrap=in_full, **keys)
    for kind in ("gph", "local_whittle"):
        found = helpers.rows(same, estimator=kind, metric="width")
        expected = helpers.rows(named, estimator=kind, bootstrap_prefilter=kind, metric="width")
        assert found and [row["value"] for row in found] == [row["value"] for row in expected]
        assert {row["bootstrap_prefilter"] for row in found} == {"same"}
        assert "bootstrap_prefilter_m" not in found[0]


@pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")
@pytest.mark.parametrize(
    ("estimator", "setting"),
    [
        ("gph", "sieve:prefilter"),
        ("gph", "local_periodogram:pilot"),
        ("whittle", "parametric:pilot"),
    ],
)
def test_the_api_draws_as_if_the_estimator_were_named(estimator, setting):
    same, named = (
        longboot.bootstrap(X, estimator, f"{setting}={word}", resamples=39)
        for word in ("same", estimator)
    )
    assert np.array_equal(same.resampled, named.resampled)
    assert same.reference == pytest.approx(same.estimate)


def test_analyze_takes_it(tmp_path):
    np.savetxt(tmp_path / "x.csv", X)
    options = ["--estimator", "gph", "--bootstrap", "iid:prefilter=same", "--format", "csv"]
    result = helpers.call_cli("analyze", tmp_path / "x.csv", *options)
    assert result.returncode == 0 and ",same," in result.stdout


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"estimator": "mean"}, "mean, which does not estimate d; name an estimator such as local"),
        ({"estimator": None, "statistic": "kpss"}, "kpss, which is a statistic"),
        (
            {"estimator": "gph", "bootstrap": {"kind": "parametric", "pilot": "same"}},
            "gph, which cannot be used here; name an estimator such as whittle",
        ),
        ({"estimator": "gph", "bootstrap": SAME | {"center": "mean"}}, "no setting 'center'"),
    ],
)
def test_it_is_refused_with_a_fix(keys, message):
    with pytest.raises(InputError, match=message):
        helpers.study(**{"bootstrap": SAME, "inference": "bootstrap_test"} | keys)
