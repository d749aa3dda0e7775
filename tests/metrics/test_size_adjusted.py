"""Size adjustment finds its null design by the true value, whatever the settings are called."""

from pathlib import Path

import pytest

from longboot.errors import InputError
from tests import helpers
from tests.plugin.conftest import registry_as_it_was  # noqa: F401 (it unloads the plugin)

PLUGIN = str(Path(__file__).parents[1] / "study" / "truth_plugin.py")
ADJUSTED = helpers.PLAIN | {
    "estimator": "local_whittle",
    "inference": "asymptotic_test",
    "metrics": "size_adjusted",
}
ACF = {"estimator": "acf", "bootstrap": "sieve", "inference": "bootstrap_test"}
SECOND_LAG = ACF | {
    "estimator": {"kind": "acf", "lag": 2},
    "inference": {"kind": "bootstrap_test", "h0": 0.25},
}


def null_designs(*columns, **changes):
    """Some labels of each design, with those of the design that gives it its cut-off."""
    designs = helpers.study(**ADJUSTED | changes).plan.designs
    names = {design.id: " ".join(design.labels[key] for key in columns) for design in designs}
    pairs = {}
    for design in designs:
        (row,) = design.derived
        pairs[names[design.id]] = names[row.null_design]
    return pairs


def test_the_null_design_keeps_the_sample_size_and_the_other_settings():
    dgp = {"kind": "arfima", "d": [0, 0.3], "ar": [0, 0.5]}
    found = null_designs("n", "dgp_d", "dgp_ar", n=[32, 64], dgp=dgp)
    assert found == {
        f"{n} {d} {ar}": f"{n} 0 {ar}" for n in (32, 64) for d in (0, 0.3) for ar in (0, 0.5)
    }


def test_an_autocorrelation_finds_its_null_along_ar():
    found = null_designs("dgp_ar", dgp={"kind": "arfima", "ar": [0, 0.25, 0.5]}, **SECOND_LAG)
    assert found == {"0": "0.5", "0.25": "0.5", "0.5": "0.5"}


def test_a_plugin_whose_memory_is_called_h_finds_its_null_at_one_half():
    dgp = {"kind": "hurst_noise", "H": [0, 0.5, 0.8]}
    found = null_designs("dgp_H", plugins=PLUGIN, dgp=dgp)
    assert found == {"0": "0.5", "0.5": "0.5", "0.8": "0.5"}


def test_the_nearest_of_several_null_designs_is_taken():
    """The autocorrelation at lag 2 is 0.25 for an AR coefficient of either sign."""
    dgp = {"kind": "arfima", "ar": [-0.7, -0.5, 0, 0.1, 0.5]}
    found = null_designs("dgp_ar", dgp=dgp, **SECOND_LAG)
    assert found == {"-0.7": "-0.5", "-0.5": "-0.5", "0": "-0.5", "0.1": "0.5", "0.5": "0.5"}


def test_added_noise_makes_a_negative_d_a_null_design():
    dgp = {"kind": "added_noise", "signal": {"kind": "arfima", "d": [-0.3, -0.1, 0.3]}}
    assert null_designs("dgp_signal_d", dgp=dgp) == {"-0.3": "-0.3", "-0.1": "-0.1", "0.3": "-0.1"}


@pytest.mark.parametrize(
    ("changes", "fix"),
    [
        (ACF | {"dgp": {"kind": "arfima", "d": 0, "ar": [0.3, 0.5]}}, "makes the true acf 0"),
        ({"dgp": ["arfima", {"kind": "arfima", "d": 0.3, "ar": 0.5}]}, "makes the true d 0"),
        ({"dgp": {"kind": "hurst_noise", "H": [0, 0.8]}}, "makes the true d 0"),
    ],
    ids=["d is 0 but the acf is not", "two settings differ", "H is 0 but d is not"],
)
def test_a_study_with_no_null_design_is_refused(changes, fix):
    with pytest.raises(InputError, match=fix):
        helpers.study(**ADJUSTED | changes, plugins=PLUGIN)
