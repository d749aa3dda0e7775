import numpy as np
from numpy.testing import assert_array_equal
from scipy import stats

from longboot.numerics.draws import generator, pick_from, random_words


def test_consecutive_picks_are_uniform_and_independent():
    picked = pick_from(
        np.arange(7, dtype=np.float32), random_words(generator(1), 20_000, 2)
    ).astype(int)
    assert stats.chisquare(np.bincount(picked @ [7, 1], minlength=49)).pvalue > 1e-4


def test_the_extreme_words_pick_the_ends_of_the_pool():
    words = np.array([[0, 2**32 - 1]], np.uint32)
    assert_array_equal(pick_from(np.arange(7, dtype=np.float32), words), [[0, 6]])


def test_more_rows_leave_the_first_alone():
    assert_array_equal(random_words(generator(1), 3, 5), random_words(generator(1), 8, 5)[:3])
