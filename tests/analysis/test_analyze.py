import csv
import io
import json
import re

import numpy as np
import pytest
import statsmodels.api as sm
from pyelw import LW

import longboot
from longboot.components.build import kinds_of
from longboot.config.loading import load_config
from longboot.dgps.arfima import Arfima
from longboot.estimators import Estimator
from longboot.numerics.draws import generator
from longboot.series.reading import read_series
from tests.helpers import call_cli


def saved(folder, values):
    np.savetxt(path := folder / "series.csv", values, header="flow", comments="")
    return path


def simulated(folder, n=300, **settings):
    return saved(folder, Arfima.model_construct(**settings).draw(n, 1, generator(1))[0])


def as_json(*arguments):
    done = call_cli("analyze", *arguments, "--format", "json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def as_rows(*arguments):
    return list(
        csv.DictReader(io.StringIO(call_cli("analyze", *arguments, "--format", "csv").stdout))
    )


def test_the_default_answers_the_three_questions_in_words():
    text = " ".join(call_cli("analyze", "nile").stdout.split())
    for phrase in [
        "663 rows",
        "has long memory",
        "d = 0 is rejected",
        "Mean: 1148",
        "A trend is not shown",
    ]:
        assert phrase in text
    assert text.count("Independence would have claimed") == 2


def test_independence_is_ordinary_least_squares():
    x = read_series("nile").values
    naive = as_json("nile")["if_independent"]
    slope = sm.OLS(x, sm.add_constant(np.arange(x.size))).fit().conf_int()[1]
    mean = sm.OLS(x, np.ones(x.size)).fit().conf_int()[0]
    assert [naive["slope"]["lower"], naive["slope"]["upper"]] == pytest.approx(slope)
    assert [naive["mean"]["lower"], naive["mean"]["upper"]] == pytest.approx(mean)


def test_csv_has_a_row_for_each_method_with_the_summarys_keys():
    specs = ["--estimator", "local_whittle:m=[25,68]", "--bootstrap", "sieve:prefilter=gph"]
    rows = as_rows("nile", *specs, "--inference", "basic", "--inference", "asymptotic_test")
    assert sorted((row["estimator_m"], row["inference"], row["resamples"]) for row in rows) == [
        (m, *rest) for m in ("25", "68") for rest in [("asymptotic_test", ""), ("basic", "999")]
    ]
    assert list(rows[0])[-5:] == ["estimate", "se", "lower", "upper", "p_value"]
    for row in rows:
        peer = LW().fit(read_series("nile").values, m=int(row["estimator_m"]))
        assert float(row["estimate"]) == pytest.approx(peer.d_hat_, abs=1e-5)


def test_the_seed_decides_the_resamples():
    first, again, other = (
        as_rows("nile", "--bootstrap", "sieve", "--seed", seed) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    "name", [name for name, kind in kinds_of(Estimator).items() if not kind.needs_truth]
)
def test_any_estimator_can_be_named(tmp_path, name):
    done = call_cli("analyze", simulated(tmp_path, 100, d=0.2), "--estimator", name)
    assert done.returncode == 0
    assert not re.search(r"\bnan\b", done.stdout, re.IGNORECASE)


@pytest.mark.parametrize(
    ("d", "arguments", "warning"),
    [
        (1.2, [], "non-stationary"),
        (0.9, ["--estimator", "mean"], "the interval for the mean is unbounded"),
        (0.9, [], "no mean to return to"),
        (0.9, ["--estimator=mean", "--inference=model_average_test"], "d >= 0.5 is plausible"),
        (0.4, ["--estimator", "local_whittle:upper=0.1"], "stopped at the upper bound"),
        (
            0.4,
            ["--estimator", "mean", "--bootstrap", "iid"],
            "iid without a prefilter is valid only for d = 0",
        ),
    ],
)
def test_warnings(tmp_path, d, arguments, warning):
    assert any(
        warning in text for text in as_json(simulated(tmp_path, d=d), *arguments)["warnings"]
    )


@pytest.mark.parametrize(("d", "times"), [(0.7, 1), (-0.2, 0)])
def test_the_mean_is_qualified_when_the_interval_for_d_reaches_a_half(tmp_path, d, times):
    text = " ".join(call_cli("analyze", simulated(tmp_path, d=d)).stdout.split())
    mean = text[text.index("Mean") : text.index("Trend")]
    assert text.count("This assumes a stationary") == mean.count("This assumes") == times


def test_white_noise_draws_no_warning(tmp_path):
    assert as_json(simulated(tmp_path))["warnings"] == []


def test_a_failed_method_is_explained_and_never_shown_as_nan(tmp_path):
    done = call_cli(
        "analyze", simulated(tmp_path, d=1.0), "--estimator=acf", "--bootstrap=sieve:prefilter=gph"
    )
    assert done.returncode == 1
    assert "gave no result" in " ".join(done.stdout.split())
    assert not re.search(r"\bnan\b", done.stdout, re.IGNORECASE)


@pytest.mark.parametrize(
    ("n", "arguments", "cause"),
    [
        (20, [], "too short"),
        (100, ["--estimator", "gph:m=80"], "does not fit n=100"),
        (100, ["--bootstrap", "sieve:prefilter=true_d"], "true_d needs the true process"),
        (100, ["--inference", "basic"], "add a bootstrap"),
        (100, ["--resamples", 99], "no effect"),
        (100, ["--plot", "picture.doc"], ".png"),
    ],
)
def test_refusals(tmp_path, n, arguments, cause):
    done = call_cli("analyze", simulated(tmp_path, n), *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_the_plot_is_written(tmp_path):
    assert call_cli("analyze", "nile", "--plot", tmp_path / "nile.svg").returncode == 0
    assert (tmp_path / "nile.svg").read_text(encoding="utf-8").count('id="axes_') == 4


def test_calibration_finds_the_interval_that_fails_and_saves_a_config_that_repeats_it(tmp_path):
    specs = [
        "--estimator=mean",
        "--bootstrap=iid",
        "--bootstrap=iid:prefilter=whittle",
        "--resamples=99",
    ]
    found = as_json(
        simulated(tmp_path, 200, d=0.35), *specs, "--calibrate", "--out", tmp_path / "first"
    )
    assert found["calibration"]["dgp"]["d"] == pytest.approx(
        0.35, abs=3 * np.sqrt(6 / np.pi**2 / 200)
    )
    naive, prefiltered = sorted(found["results"], key=lambda row: row["bootstrap_prefilter"] or "")
    assert naive["coverage"] + 10 * naive["coverage_mcse"] < prefiltered["coverage"]
    call_cli("run", found["calibration"]["config"], "--out", tmp_path / "second")
    assert (tmp_path / "first/summary.csv").read_bytes() == (
        tmp_path / "second/summary.csv"
    ).read_bytes()


def test_the_default_for_d_is_the_recommended_study():
    study = load_config("recommended").document
    named = [f"--{slot}={json.dumps(study[slot])}" for slot in ("estimator", "inference")]
    (expected,) = as_json("nile", *named)["results"]
    assert expected.items() <= as_json("nile")["results"][0].items()


@pytest.mark.parametrize("estimator", ["mean", "trend"])
def test_the_default_for_the_mean_and_the_trend_is_the_recommended_study(estimator):
    study = load_config(f"recommended_{estimator}").document
    (row,) = (row for row in as_json("nile")["results"] if row["estimator"] == study["estimator"])
    assert row["inference"] == study["inference"]["kind"]
    assert row["lower"] < row["estimate"] - row["se"] < row["estimate"] + row["se"] < row["upper"]
    (named,) = as_json("nile", "--estimator", estimator)["results"]
    assert (named["inference"], named["estimate"]) == ("asymptotic", row["estimate"])


@pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")
def test_the_default_does_not_compute_the_plug_in_standard_errors(monkeypatch):
    calls = []
    for name in ("mean", "trend"):
        monkeypatch.setattr(
            kinds_of(Estimator)[name], "standard_error", lambda self, sample: calls.append(self)
        )
    assert all(result.se > 0 for result in longboot.analyze("nile").results)
    assert calls == []


def test_a_seasonal_peak_is_named_with_a_bandwidth_below_it(tmp_path):
    x = Arfima(d=0.3).draw(240, 1, generator(1))[0]
    assert not any("peak" in text for text in as_json(saved(tmp_path, x))["warnings"])
    seasonal = saved(tmp_path, x + 2 * np.cos(np.arange(240) * np.pi / 6))
    warning = as_json(seasonal, "--estimator", "exponential_whittle")["warnings"][0]
    assert "period of 12 observations" in warning and "local_whittle:m=18" in warning
