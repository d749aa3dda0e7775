"""Each check of a statistic can fail, and its size is measured."""

import numpy as np
import pytest
from scipy import stats

from longboot.components.build import kinds_of
from longboot.plugin import contracts
from longboot.statistics import Statistic


def standardised_lag_one(self, sample):
    covariances = sample.autocovariances(1)
    return np.sqrt(sample.n) * covariances[:, 1] / covariances[:, 0]


def findings(**members):
    """The status of each check that a new statistic does not simply pass."""
    members = {"compute": standardised_lag_one, "__module__": __name__} | members
    kind = type(Statistic)("Mine", (Statistic,), members | {"null": "short_memory"})
    kind.kind = "mine"
    examined = contracts.examine(contracts.Case(kind(), contracts.N))
    return {title: finding.status for title, finding in examined if finding.status != "ok"}


def law(function, tail="upper"):
    return {"p_value": lambda self, sample: function(self(sample)), "tail": tail}


def table(values):
    return {
        "tabled_levels": lambda self: tuple(values),
        "critical_values": lambda self, sample, alpha: values[alpha],
    }


def two_sided(z):
    return 2 * stats.norm.sf(np.abs(z))


@pytest.mark.parametrize(
    "members",
    [
        law(stats.norm.sf),
        law(stats.norm.cdf, "lower"),
        law(two_sided, "both"),
        law(lambda z: np.clip(stats.norm.sf(z), 0.01, 0.1)),
        table({0.05: (-np.inf, 1.645), 0.01: (-np.inf, 2.326)}),
    ],
)
def test_a_sound_statistic_passes(members):
    assert findings(**members) == {}


@pytest.mark.parametrize(
    ("members", "title"),
    [
        (law(lambda z: 2 * stats.norm.sf(z)), "p values are probabilities"),
        (law(lambda z: stats.norm.sf(z - z.mean())), "p values are probabilities"),
        (law(stats.norm.cdf), "p values fall towards the tail"),
        (law(two_sided), "p values fall towards the tail"),
        (law(stats.norm.sf, "lower"), "p values fall towards the tail"),
        (law(stats.norm.sf, "both"), "p values fall towards the tail"),
        (table({0.05: (-np.inf, 2.326), 0.01: (-np.inf, 1.645)}), "critical values are in order"),
        (table({0.05: (1.645, np.inf)}), "critical values are in order"),
        (table({5: (-np.inf, 1.645)}), "critical values are in order"),
        ({"compute": lambda self, sample: sample.values.std(axis=1)}, "estimates follow the units"),
    ],
)
def test_a_faulty_statistic_fails_one_check(members, title):
    assert findings(**members) == {title: "FAILED"}


@pytest.mark.parametrize(
    "members",
    [
        law(lambda z: stats.norm.sf(2 * z)),
        law(lambda z: stats.norm.sf(z / 2)),
        table({0.05: (-np.inf, 0.5)}),
    ],
)
def test_a_size_that_is_far_off_gives_a_warning(members):
    assert findings(**members) == {"size is near the level": "WARNING"}


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(kind, id=name)
        for name, kind in kinds_of(Statistic).items()
        if kind.__module__.startswith("longboot.")
    ],
)
def test_a_built_in_statistic_gives_no_warning(kind):
    (case,) = contracts.cases_of(kind)
    assert {finding.status for _, finding in contracts.examine(case)} == {"ok"}
