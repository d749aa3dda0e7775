import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, special, stats
from scipy.linalg import toeplitz

from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.numerics import stationary
from tests import reference


class Impulses:
    """A generator that gives each series one unit shock, so that x'x is the exact covariance."""

    def __init__(self):
        self.used = 0

    def standard_normal(self, shape):
        shocks = np.eye(*shape, -self.used)
        self.used += shape[1]
        assert self.used <= shape[0], "draw at least as many series as there are shocks"
        return shocks

    def standard_t(self, df, shape):
        return self.standard_normal(shape) * np.sqrt(df / (df - 2))


def arfima(**settings):
    return build(Dgp, {"kind": "arfima", **settings}, 100)


def repeated_root(root, times):
    return (-np.poly([root] * times)[1:]).tolist()


def assert_exact(dgp, n):
    x = dgp.draw(n, 700, Impulses())
    expected = toeplitz(dgp.truth().autocovariances(n - 1))
    assert_allclose(x.T @ x, expected, rtol=0, atol=1e-8 * expected[0, 0])


@pytest.mark.parametrize("n", [4, 37])
@pytest.mark.parametrize(
    "model",
    [
        {},
        {"d": 0.4999},
        {"d": -0.999},
        {"ar": 0.999},
        {"d": 0.45, "ar": 0.999},
        {"d": 0.3, "ar": -0.999},
        {"ma": -1},
        {"d": -0.9, "ma": [-2, 1]},
        {"d": 0.4, "ar": 0.9, "ma": 1},
        {"d": 0.2, "ar": [1.6, -0.98], "ma": 0.4, "sigma": 3},
    ],
    ids=str,
)
def test_gaussian_series_are_exact_from_the_first_observation(model, n):
    assert_exact(arfima(**model), n)


def test_series_are_exact_where_no_embedding_exists():
    dgp = arfima(d=0.3, ar=[1.9, -0.998])
    assert stationary._embedding(dgp.truth(), 50) is None
    assert_exact(dgp, 50)


@pytest.mark.parametrize("n", [4, 37, 150])
@pytest.mark.parametrize(
    "model", [{}, {"d": 0.49}, {"d": -0.9}, {"d": 0.4, "ar": 0.8, "ma": 1, "sigma": 3}], ids=str
)
def test_other_innovations_give_exact_autocovariances(model, n):
    assert_exact(arfima(innovations="student_t", **model), n)


@pytest.mark.parametrize(("d", "sums"), [(0.5, 1), (1, 1), (1.49, 1), (1.5, 2)])
def test_nonstationary_series_are_cumulated(d, sums):
    x = arfima(d=d, ar=0.5).draw(20, 300, Impulses())
    steps = np.diff(np.pad(x, [(0, 0), (sums, 0)]), sums)
    assert_allclose(
        steps.T @ steps, toeplitz(arfima(d=d - sums, ar=0.5).truth().autocovariances(19)), atol=1e-8
    )


@pytest.mark.parametrize("d", [-0.4, 0.4, 1.3])
def test_a_zero_start_filters_the_shocks_from_rest_around_the_trend(d):
    x = arfima(d=d, ar=0.5, ma=0.3, sigma=2, mean=5, slope=0.1, start="zero").draw(
        20, 20, Impulses()
    )
    assert_allclose(
        x, 5 + 0.1 * np.arange(1, 21) + 2 * reference.arfima_filter(np.eye(20), d, [0.5], [0.3])
    )


@pytest.mark.parametrize("start", ["stationary", "zero"])
@pytest.mark.parametrize(
    ("innovations", "law"),
    [
        ("gaussian", stats.norm()),
        ({"kind": "student_t", "df": 10}, stats.t(10, scale=np.sqrt(0.8))),
        ({"kind": "skewed", "skewness": 2}, stats.expon(-1)),
        ({"kind": "skewed", "skewness": -1}, stats.pearson3(-1)),
    ],
)
def test_innovations_keep_their_distribution(innovations, law, start):
    x = arfima(ar=0.5, innovations=innovations, start=start).draw(
        101, 1000, np.random.default_rng(1)
    )
    shocks = (x[:, 1:] - 0.5 * x[:, :-1]).ravel()
    skewness, excess = law.stats("sk")
    assert reference.z_score(np.vander(shocks, 5)[:, :4], [3 + excess, skewness, 1, 0]).max() < 4
    assert stats.kstest(shocks[:5000], law.cdf).pvalue > 1e-4


@pytest.mark.parametrize("innovations", ["student_t", "skewed"])
def test_long_memory_series_have_their_covariances_in_simulation(innovations):
    dgp = arfima(d=0.45, ar=0.3, innovations=innovations)
    x = dgp.draw(30, 6000, np.random.default_rng(1))
    assert reference.z_score(x[:, :1] * x, dgp.truth().autocovariances(29)).max() < 4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ar": [0.5, 0.5]}, "not stationary"),
        ({"ar": 0.999999}, "too near a unit root"),
        ({"d": -1}, "above -1"),
        # Drawn as they are, these give NaN, or shocks with many times their variance.
        ({"d": 0.45, "ar": repeated_root(0.9995, 2)}, "ar: .* swamp the shocks"),
        ({"d": 1.45, "ar": repeated_root(0.9999, 2)}, "ar: .* swamp the shocks"),
        ({"d": 0.3, "ar": repeated_root(0.9, 6)}, "ar: .* swamp the shocks"),
        ({"d": 0.3, "ar": repeated_root(0.9, 8), "innovations": "skewed"}, "swamp the shocks"),
        ({"d": 0.3, "ar": repeated_root(0.9, 8), "kind": "level_shifts"}, "swamp the shocks"),
        ({"d": 0.5 - 1e-15}, "d: .* round d"),
        ({"innovations": {"kind": "student_t", "df": 2}}, "above 2"),
        ({"innovations": {"kind": "skewed", "skewness": 0}}, "use innovations: gaussian"),
    ],
)
def test_impossible_processes_are_refused(settings, message):
    with pytest.raises(SettingsError, match=message):
        arfima(**settings)


def test_a_process_is_refused_at_the_lengths_where_its_recursion_breaks_down():
    spec = {"kind": "arfima", "d": 0.4, "ar": 0.999, "ma": [3, 3, 1]}
    assert np.isfinite(build(Dgp, spec, 20).draw(20, 1, np.random.default_rng(1))).all()
    with pytest.raises(SettingsError, match="swamp the shocks"):
        build(Dgp, spec, 2000)


@pytest.mark.parametrize(
    "settings",
    [
        {"d": 0.45, "ar": [0.99999]},
        {"d": 0.45, "ar": repeated_root(0.995, 2)},
        {"d": 0.3, "ar": repeated_root(0.9, 4)},
        {"d": 0.45, "ar": repeated_root(0.9995, 2), "start": "zero"},
        {"d": 0.45, "ar": repeated_root(0.9995, 2), "start": "pinned"},
    ],
    ids=str,
)
def test_a_process_that_is_barely_accepted_has_shocks_of_the_right_variance(settings):
    x = arfima(**settings).draw(100, 4000, np.random.default_rng(1))
    noise = signal.lfilter(np.append(1, np.negative(settings["ar"])), 1, x)
    d = settings["d"]
    variance_of_steps = special.gamma(3 - 2 * d) / special.gamma(2 - d) ** 2
    assert reference.z_score(np.diff(noise)[:, -1:] ** 2, [variance_of_steps]).max() < 4


@pytest.mark.parametrize("n", [10, 500])
@pytest.mark.parametrize("model", [{}, {"d": -0.4}, {"d": 0.3, "ar": 0.4}, {"d": 0.499}], ids=str)
def test_other_innovations_give_the_same_series_whatever_the_rounding(model, n, monkeypatch):
    def draw():
        stationary._causal_parts.cache_clear()
        return arfima(innovations="student_t", **model).draw(n, 3, np.random.default_rng(1))

    def other_eigh(matrix, eigh=np.linalg.eigh):
        """Round differently, and choose other signs, as another processor's LAPACK does."""
        errors = np.random.default_rng(2).normal(0, 2e-16, matrix.shape)
        values, vectors = eigh(matrix + errors + errors.T)
        return values, vectors * (-1) ** np.arange(len(values))

    expected = draw()
    monkeypatch.setattr(np.linalg, "eigh", other_eigh)
    found = draw()
    stationary._causal_parts.cache_clear()
    assert_allclose(found, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("kind", ["arfima", "level_shifts"])
@pytest.mark.parametrize("start", ["stationary", "pinned", "zero"])
@pytest.mark.parametrize("shocks", ["gaussian", "student_t", "skewed", "garch"])
def test_only_series_with_a_drawn_past_leave_the_first_releases_records(kind, start, shocks):
    dgp = arfima(kind=kind, d=0.3, start=start, innovations=shocks)
    is_unchanged = start == "zero" or shocks == "gaussian"
    assert (dgp.revision_at_settings() == dgp.revision) == is_unchanged
    assert f"{kind}.{dgp.revision_at_settings()}" in dgp.fingerprint


@pytest.mark.parametrize("d", [-0.45, 0, 0.45, 1.2])
def test_a_pinned_start_conditions_the_fractional_noise_on_a_first_value_of_zero(d):
    n, sums = 12, round(d)
    x = arfima(d=d, ar=0.5, ma=-0.3, sigma=2, start="pinned").draw(n, 700, Impulses())
    noise = toeplitz(arfima(d=d - sums, sigma=2).truth().autocovariances(n - 1))
    conditional = noise - np.outer(noise[0], noise[0]) / noise[0, 0]
    filters = np.array([reference.arfima_filter(unit, sums, [0.5], [-0.3]) for unit in np.eye(n)])
    assert_allclose(x.T @ x, filters.T @ conditional @ filters, atol=1e-8)
