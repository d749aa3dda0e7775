"""Rules in n as the settings of a plugin's function."""

import numpy as np
import pytest

import longboot
from longboot import plugin


def test_a_default_rule_is_a_real_number_and_a_power_of_n_is_a_size():
    @plugin.dgp
    def echo(n, rng, d="4/sqrt(n)", small="n^-0.5", size="n^0.6", untyped=None):
        return np.resize([d, small, size, untyped], n)

    assert longboot.simulate(echo, 256, untyped="64/n")[:4].tolist() == [0.25, 0.0625, 27, 0.25]


def test_a_function_that_compares_the_text_is_given_the_text():
    @plugin.dgp
    def by_word(n, rng, scale="sqrt(n)"):
        return np.full(n, 1.0 if scale == "log(n)" else 2.0)

    assert longboot.simulate(by_word, 16, scale="log(n)")[0] == 1


def test_a_rule_that_is_rounded_to_nothing_gets_a_warning():
    @plugin.dgp
    def whole(n, rng, d=0):
        return np.full(n, d)

    with pytest.warns(longboot.LongbootWarning, match="rounded down to 0 .* 'd: float'"):
        assert longboot.simulate(whole, 256, d="4/sqrt(n)")[0] == 0
