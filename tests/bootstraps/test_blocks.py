import arch.bootstrap
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.numerics.blocks import optimal_block_length
from longboot.numerics.draws import generator
from longboot.sample import Observed

FIXED = ["nonoverlapping_block", "moving_block", "circular_block"]
sizes = st.integers(4, 40).flatmap(lambda n: st.tuples(st.just(n), st.integers(1, n)))


def resamples(x, count, **spec):
    return build(Bootstrap, spec, len(x)).fit(Observed(x)).draw(count, generator(1))


def positions(n, count=1500, **spec):
    """Which observation stands at each place of each resample."""
    return np.rint(resamples(np.arange(n, dtype=float), count, **spec).values).astype(int)


def blocks_on_offer(kind, n, length):
    starts = {"nonoverlapping_block": range(0, n, length), "moving_block": range(n - length + 1)}
    if kind == "circular_block":
        return {start: [t % n for t in range(start, start + length)] for start in range(n)}
    return {start: list(range(start, min(start + length, n))) for start in starts[kind]}


@pytest.mark.parametrize("kind", FIXED)
@given(sizes)
@settings(max_examples=25)
def test_a_resample_is_whole_blocks_cut_to_n(kind, size):
    n, length = size
    offer = blocks_on_offer(kind, n, length)
    for row in positions(n, 20, kind=kind, block=length).tolist():
        while row:
            block = offer[row[0]]
            assert row[: len(block)] == block[: len(row)]
            row = row[len(block) :]


@pytest.mark.parametrize("kind", [*FIXED, "stationary"])
@given(sizes)
@settings(max_examples=25)
def test_every_observation_is_reachable_and_the_quick_mean_is_the_mean(kind, size):
    n, length = size
    drawn = positions(n, kind=kind, block=length)
    assert set(drawn.ravel()) == set(range(n))
    quick = resamples(np.arange(n, dtype=float), 1500, kind=kind, block=length).mean
    np.testing.assert_allclose(quick, drawn.mean(axis=1), atol=1e-4)


@pytest.mark.parametrize("kind", FIXED)
def test_each_block_is_equally_likely(kind):
    count, offer = 40_000, blocks_on_offer(kind, 23, 5)
    shares = (
        np.bincount(positions(23, count, kind=kind, block=5)[:, 0], minlength=23)[list(offer)]
        / count
    )
    chance = 1 / len(offer)
    assert np.abs(shares - chance).max() < 4 * np.sqrt(chance * (1 - chance) / count)


def test_the_remainder_can_be_dropped():
    assert set(
        positions(23, kind="nonoverlapping_block", block=5, remainder="drop").ravel()
    ) == set(range(20))


def test_the_stationary_bootstrap_jumps_once_in_a_mean_block_length():
    n, length = 50, 7
    jumped = np.diff(positions(n, 4000, kind="stationary", block=length)) % n != 1
    chance = (1 - 1 / n) / length  # a jump may land on the next observation
    assert abs(jumped.mean() - chance) < 4 * np.sqrt(chance * (1 - chance) / jumped.size)


@pytest.mark.parametrize(
    ("kind", "peer"),
    [
        ("iid", arch.bootstrap.IIDBootstrap),
        ("moving_block", arch.bootstrap.MovingBlockBootstrap),
        ("circular_block", arch.bootstrap.CircularBlockBootstrap),
        ("stationary", arch.bootstrap.StationaryBootstrap),
    ],
)
def test_the_distribution_of_the_mean_is_that_of_arch(kind, peer):
    x, count = lfilter([1], [1, -0.6], generator(2).standard_normal(103)), 4000
    block = {} if kind == "iid" else {"block": 8}
    theirs = peer(*block.values(), x, seed=1).apply(np.mean, count).ravel()
    ours = resamples(x, 100_000, kind=kind, **block).mean
    assert abs(ours.mean() - theirs.mean()) < 4 * theirs.std() / np.sqrt(count)
    assert abs(ours.std() - theirs.std()) < 4 * theirs.std() / np.sqrt(2 * count)


def test_the_automatic_length_is_that_of_arch_where_both_reach_the_lag_cap():
    """Elsewhere arch starts its run of small autocorrelations a lag before Politis and White."""
    x = lfilter([1], [1, -0.99], generator(3).standard_normal(3000)) + 12 * generator(
        4
    ).standard_normal(3000)
    theirs = arch.bootstrap.optimal_block_length(x).iloc[0]
    assert optimal_block_length(x, stationary=True) == pytest.approx(theirs["stationary"], rel=1e-8)
    assert optimal_block_length(x, stationary=False) == pytest.approx(theirs["circular"], rel=1e-8)
    assert theirs["circular"] < 3 * np.sqrt(x.size)


def test_the_automatic_length_approaches_the_optimum_for_an_ma1():
    n, theta = 20_000, 0.5
    series = lfilter([1, theta], [1], generator(5).standard_normal((30, n)))
    lengths = np.array([optimal_block_length(x, stationary=True) for x in series])
    optimum = (n * (2 * theta / (1 + theta) ** 2) ** 2) ** (1 / 3)
    assert abs(lengths.mean() - optimum) < 4 * lengths.std() / np.sqrt(lengths.size)
