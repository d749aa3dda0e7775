"""The shipped plugin, against plain versions of what it computes."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import ks_2samp

from longboot.components.build import build
from longboot.config.loading import load_config
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.sample import Observed
from tests import helpers

CONFIGS = Path(__file__).parents[1] / "configs"
N = 100


@pytest.fixture
def whittle():
    load_config("kapetanios2011_as_printed")
    return build(Estimator, "padded_whittle", N)


def test_padded_whittle_minimises_the_objective_of_the_padded_series(whittle):
    x = 1 + np.random.default_rng(1).standard_normal(N)
    frequencies = 2 * np.pi * np.arange(1, 11) / 128
    power = np.abs(np.exp(-1j * np.outer(frequencies, np.arange(N))) @ x) ** 2
    plain = minimize_scalar(
        lambda d: (
            np.log(np.mean(frequencies ** (2 * d) * power)) - 2 * d * np.log(frequencies).mean()
        )
    )
    assert whittle(Observed(x))[0] == pytest.approx(plain.x, abs=1e-6)


def test_the_plugin_passes_its_checks():
    assert helpers.call_cli("check", CONFIGS / "kapetanios2011_as_printed.py").returncode == 0


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.py")), ids=lambda path: path.name)
def test_a_shipped_plugin_imports_only_the_public_interface(path):
    lines = re.findall(r"^ *(?:from|import) (?:longboot|pydantic).*", path.read_text("utf-8"), re.M)
    assert lines
    assert all(re.match(r"from longboot( import plugin$|\.plugin import)", line) for line in lines)


@pytest.mark.parametrize("start", ["zero", "stationary"])
def test_the_screen_has_the_law_of_discarding_whole_series(whittle, start):
    rng, settings = np.random.default_rng(1), {"d": 0.8, "ar": 0.5, "start": start}
    screened = build(Dgp, {"kind": "screened_arfima", **settings}, N).draw(N, 3000, rng)
    whole = build(Dgp, {"kind": "arfima", **settings}, N).draw(N, 15000, rng)
    kept = whole[np.abs(whittle(Observed(whole)) - 0.8) < 0.08]
    assert np.abs(whittle(Observed(screened)) - 0.8).max() < 0.08
    for statistic in (
        lambda x: whittle(Observed(x)),
        lambda x: np.abs(x.mean(1)),
        lambda x: np.diff(x).var(1),
    ):
        assert ks_2samp(statistic(screened), statistic(kept)).pvalue > 0.001
