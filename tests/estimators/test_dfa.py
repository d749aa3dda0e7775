import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.components.build import SettingsError, build
from longboot.estimators import Estimator
from longboot.sample import Observed
from longboot.series.reading import read_series

NILE = read_series("nile.csv").values


def dfa(n, **options):
    return build(Estimator, {"kind": "dfa", **options}, n)


def plain_hurst(x, sizes, order):
    profile, fluctuations = np.cumsum(x - x.mean()), []
    for size in sizes:
        time = np.arange(size)
        boxes = [profile[start : start + size] for start in range(0, x.size - size + 1, size)]
        residuals = [box - np.polyval(np.polyfit(time, box, order), time) for box in boxes]
        fluctuations.append(np.sqrt(np.mean(np.square(residuals))))
    return np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0]


@pytest.mark.parametrize("order", [1, 2, 3])
def test_it_is_the_plain_hurst_exponent_less_a_half(order):
    sizes = [round(10 * 16.5 ** (k / 19)) for k in range(20)]
    found = dfa(NILE.size, order=order)(Observed([NILE, NILE[::-1]]))
    expected = [plain_hurst(x, sizes, order) - 0.5 for x in (NILE, NILE[::-1])]
    assert_allclose(found, expected, atol=1e-10)


def test_a_repeated_box_size_counts_once():
    x = NILE[:60]
    assert dfa(60)(Observed(x))[0] == pytest.approx(plain_hurst(x, range(10, 16), 1) - 0.5)


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_order_two_ignores_the_units_and_a_linear_trend(unit):
    estimator = dfa(NILE.size, order=2)
    changed = unit * (NILE + 30 * np.arange(NILE.size))
    assert_allclose(estimator(Observed(changed)), estimator(Observed(NILE)), atol=1e-9)


def test_a_series_that_the_polynomials_fit_exactly_has_no_estimate():
    assert np.isnan(dfa(200, order=2)(Observed([np.ones(200), 0.1 * np.arange(200)]))).all()


def test_narrow_boxes_and_an_estimate_at_its_ceiling_are_diagnosed():
    def warnings(x):
        return " ".join(dfa(x.size).warnings_about(Observed(x)))

    assert not warnings(NILE)
    assert "only 10 to 25 values" in warnings(NILE[:100])
    assert "raise the setting 'order'" in warnings(NILE.cumsum())


@pytest.mark.parametrize(
    ("n", "options", "fix"),
    [(43, {}, "longer series"), (500, {"order": 3, "smallest": 4}, "at least 5")],
)
def test_boxes_that_give_no_slope_are_refused(n, options, fix):
    with pytest.raises(SettingsError, match=fix):
        dfa(n, **options)
