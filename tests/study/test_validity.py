import pytest

from longboot.study.validity import study_warnings
from tests import helpers


def warnings(d, **changes):
    return study_warnings(helpers.study(dgp={"kind": "arfima", "d": d}, **changes))


def test_each_kind_is_warned_of_once_with_the_values_outside_its_range():
    assert warnings([0.4, 0.7, 1.2], bootstrap="sieve") == [
        "local_whittle is valid for -0.5 < d < 1, but is used at d = 1.2",
        "sieve without a prefilter is valid for -0.5 < d < 0.5, but is used at d = 0.7, 1.2",
    ]


@pytest.mark.parametrize(
    ("d", "bootstrap", "expected"),
    [
        (0, "moving_block", []),
        (0.3, {"kind": "moving_block", "prefilter": "local_whittle"}, []),
        (0.3, "iid", ["iid without a prefilter is valid only for d = 0, but is used at d = 0.3"]),
    ],
)
def test_blocks_need_a_prefilter_under_long_memory(d, bootstrap, expected):
    assert warnings(d, bootstrap=bootstrap) == expected


def test_the_warning_goes_to_standard_error_and_the_run_goes_on(tmp_path):
    config = helpers.write_config(tmp_path, dgp={"kind": "arfima", "d": 1.3}, **helpers.PLAIN)
    done = helpers.call_cli("run", config, "--out", tmp_path / "out")
    assert done.returncode == 0
    assert done.stderr.startswith("warning: local_whittle is valid for")


def test_a_block_as_long_as_the_series_draws_a_warning():
    (warning,) = warnings(0, bootstrap={"kind": "moving_block", "block": [16, 32]})
    assert warning.startswith("moving_block with block=32 leaves")
