import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from longboot.study.agreement import find_difference
from longboot.study.records import Records

NOISE = np.random.default_rng(0).standard_normal(40)
scales = st.integers(-30, 30).map(lambda power: 10.0**power)
locations = st.sampled_from([0, 1, -1e3, 1e6])


def records(errors=None, **fields):
    fields = {name: np.asarray(values, float) for name, values in fields.items()}
    return Records(len(next(iter(fields.values()))), fields, errors or {})


def intervals(location, scale, half_width=2.0, noise=NOISE):
    middle = location + noise
    return records(lower=scale * (middle - half_width), upper=scale * (middle + half_width))


@given(locations, scales, st.sampled_from([1, 40]))
def test_a_wider_interval_is_caught_in_any_units(location, scale, count):
    old, new = (intervals(location, scale, half).take(0, count) for half in (2, 2.02))
    assert find_difference(old, new, 999).startswith("width is")


@given(locations, scales)
def test_single_precision_is_rounding_in_any_units(location, scale):
    old, new = intervals(location, scale), intervals(location, scale, noise=NOISE + 1e-5)
    assert find_difference(old, new) is None
    assert find_difference(old.take(3, 4), new.take(3, 4), others=old) is None


@given(locations, scales)
def test_a_shift_of_a_hundredth_of_the_spread_is_caught(location, scale):
    old, new = (records(estimate=scale * (location + NOISE + shift)) for shift in (0, 0.01))
    assert find_difference(old.take(0, 1), new.take(0, 1), others=old).startswith("estimate is")


def test_a_tiny_true_value_may_not_double_but_a_zero_may_be_rounded():
    def with_truth(value):
        return records(estimate=NOISE, truth=np.full(40, value))

    assert find_difference(with_truth(1e-9), with_truth(2e-9)) == "truth is 2e-09 against 1e-09"
    assert find_difference(with_truth(0), with_truth(1e-17)) is None


@pytest.mark.parametrize(
    ("steps", "resamples", "agrees"),
    [
        ([1, 0, 0], 999, True),
        ([1, 1, 0], 999, False),
        ([100, 0, 0], 999, False),
        ([1], 999, False),
        ([1, 0, 0], 19, False),
    ],
)
def test_a_share_may_move_by_a_step_in_one_of_several_replications(steps, resamples, agrees):
    stored = records(p_value=np.linspace(0.4, 0.9, 40))
    old = stored.take(0, len(steps))
    new = records(p_value=old.record["p_value"] + np.array(steps) / 500)
    assert (find_difference(old, new, resamples, stored) is None) == agrees


def test_failures_and_unbounded_limits_must_be_in_the_same_rows():
    sound, unbounded = records(upper=[1, 2]), records(upper=[1, np.inf])
    failed, reworded = (records({1: why}, upper=[1, np.nan]) for why in ("at 0x1", "at 0x2"))
    assert find_difference(failed, reworded) is None
    assert find_difference(unbounded, unbounded) is None
    assert "fails that did not" in find_difference(sound, failed)
    assert "does not fail that did" in find_difference(failed, sound)
    assert find_difference(unbounded, sound) == "upper is 2 against inf"
    assert find_difference(sound, unbounded) == "upper is inf against 2"
    assert "field se" in find_difference(sound, records(upper=[1, 2], se=[1, 1]))


@pytest.mark.parametrize("errors", [{}, {0: "failed"}], ids=["computed", "failed"])
@pytest.mark.parametrize(("old", "new"), [(1, 0), (0, 1), (np.nan, 1)])
def test_a_change_in_whether_the_null_holds_is_caught(old, new, errors):
    before, after = (records(errors, truth=[np.nan], null_holds=[holds]) for holds in (old, new))
    assert find_difference(before, before) is None
    assert find_difference(before, after).startswith("null_holds is")
