"""An inference brings its own metrics, with no edit outside its module."""

import math

import pytest
from scipy.stats import norm

from longboot.components.base import REGISTRY
from longboot.inference import Inference, scoring
from longboot.numerics import measures
from tests.helpers import rows, run

N, REPLICATIONS = 25, 2000


@pytest.fixture
def absolute_error(monkeypatch):
    """Define an inference and its scorer as a new module would, for one test only."""
    monkeypatch.setitem(REGISTRY, "inference", dict(REGISTRY["inference"]))
    monkeypatch.setattr(scoring, "_SCORERS", list(scoring._SCORERS))

    class AbsoluteError(Inference):
        kind = "absolute_error"
        needs_resamples = False
        reports = ("mae", "far_off")

        def infer(self, evidence):
            return {"point": evidence.estimate}

    @scoring.scorer("point")
    def score_points(record):
        distance = abs(record["point"] - record["truth"])
        return {"mae": measures.mean(distance), "far_off": measures.mean(1.0 * (distance > 0.2))}


def test_a_new_inference_gets_its_scorers_metrics_in_the_summary(absolute_error, tmp_path):
    folder = run(
        tmp_path,
        f"""
        replications: {REPLICATIONS}
        n: {N}
        dgp: {{kind: arfima, mean: 5}}
        estimator: mean
        inference: absolute_error
        """,
    )
    found = {row["metric"]: row for row in rows(folder, inference="absolute_error")}
    assert list(found) == ["mae", "far_off"]

    sd, share = 1 / math.sqrt(N), 2 * norm.sf(0.2 * math.sqrt(N))  # of the mean of white noise
    theory = {
        "mae": (sd * math.sqrt(2 / math.pi), sd**2 * (1 - 2 / math.pi)),
        "far_off": (share, share * (1 - share)),
    }
    for name, (mean, variance) in theory.items():
        mcse = math.sqrt(variance / REPLICATIONS)
        assert float(found[name]["value"]) == pytest.approx(mean, abs=3 * mcse)
        assert float(found[name]["mcse"]) == pytest.approx(mcse, rel=0.1)
