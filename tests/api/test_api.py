import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pyelw import LW
from scipy import special, stats

import longboot
from tests import helpers

SCRIPT = """
import numpy as np
import longboot

@longboot.plugin.estimator(target="mean")
def median(x):
    return np.median(x)

config = dict(n=np.array([32, 64]), replications=400, dgp="arfima", estimator=[median, "mean"])
summary = longboot.run(config, workers=1)
table = summary.query("metric == 'sd' and n == 64").set_index("estimator")
print(table.value["mean"], table.mcse["mean"], table.value["median"])
"""


def test_estimate_takes_arrays_series_and_batches():
    x = longboot.simulate({"kind": "arfima", "d": np.float64(0.3)}, 200, series=3)
    assert np.array_equal(x[0], longboot.simulate("arfima:d=0.3", 200))
    peers = [LW().fit(row, m=20).d_hat_ for row in x]
    assert longboot.estimate(x, "local_whittle:m=20") == pytest.approx(peers, abs=1e-5)
    assert longboot.estimate(
        pd.Series(x[0], index=range(5, 205)), "local_whittle:m=20"
    ) == pytest.approx(peers[0], abs=1e-5)


def test_bootstrap_gives_what_analyze_gives(tmp_path):
    np.savetxt(tmp_path / "x.csv", x := longboot.simulate("arfima:d=0.3", 200))
    done = helpers.call_cli(
        "analyze", tmp_path / "x.csv", "--bootstrap=sieve:prefilter=local_whittle", "--format=json"
    )
    (row,), result = json.loads(done.stdout)["results"], longboot.bootstrap(x)
    assert result.interval() == (row["lower"], row["upper"])
    assert result.interval("percentile", 0.9) == tuple(np.sort(result.resampled)[[49, 949]])


@pytest.mark.parametrize(
    ("x", "estimator", "cause"),
    [
        ([1, 2, np.nan, 4, 5], "mean", r"x\[2\] is missing"),
        (np.ones(50), "gph", "constant"),
        (list("abcde"), "mean", "numbers only"),
        (np.arange(50), "gph:m=40", "does not fit n=50"),
        (np.arange(50), "true_d", "true process"),
    ],
)
def test_bad_input(x, estimator, cause):
    with pytest.raises(longboot.InputError, match=cause):
        longboot.estimate(x, estimator)


def test_a_script_with_no_main_guard_runs_its_own_function_in_workers(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    sd, mcse, sd_of_median = map(float, done.stdout.split())
    assert abs(sd - 1 / 8) < 3 * mcse < sd_of_median - sd
    pd.testing.assert_series_equal(
        longboot.load(tmp_path / "results").value,
        pd.read_csv(tmp_path / "results/study/summary.csv").value,
    )


def test_keywords_are_settings_and_a_list_is_a_polynomial(x):
    written = longboot.simulate("arfima:d=0.3,ar=[[0.5,0.2]]", 64)
    for ar in ([0.5, 0.2], (0.5, 0.2), np.array([0.5, 0.2]), pd.Series([0.5, 0.2])):
        assert np.array_equal(longboot.simulate("arfima:d=0.3", 64, ar=ar), written)
    nested = longboot.estimate(x, {"kind": "detrended", "memory": {"kind": "gph", "m": 12}})
    assert longboot.estimate(x, "detrended", memory="gph:m=12") == nested
    with pytest.raises(longboot.InputError, match="is an axis"):
        longboot.simulate({"kind": "arfima", "ar": [0.5, 0.2]}, 64)
    with pytest.raises(longboot.InputError, match="given twice"):
        longboot.estimate(x, "gph:m=10", m=20)


@pytest.mark.parametrize(
    "seeded",
    [
        np.random.default_rng,
        np.random.PCG64,
        np.random.SeedSequence,
        lambda seed: [7, seed],
        np.int64,
    ],
)
def test_equal_seeds_give_equal_draws_and_others_differ(x, seeded):
    for draw in (
        lambda seed: longboot.simulate("arfima", 16, seed=seeded(seed)),
        lambda seed: longboot.bootstrap(x, resamples=9, seed=seeded(seed)).resampled,
    ):
        assert np.array_equal(draw(0), draw(0))
        assert not np.any(draw(0) == draw(1))


@pytest.mark.parametrize("seed", [np.random.default_rng(0), None])
def test_a_generator_or_none_gives_new_draws_each_time(seed):
    first, second = (longboot.simulate("arfima", 16, seed=seed) for _ in range(2))
    assert not np.any(first == second)


@pytest.mark.parametrize("seed", [True, np.True_, 1.5, "1", {}])
def test_bad_seeds(seed):
    with pytest.raises(longboot.InputError, match="is not a seed"):
        longboot.simulate("arfima", 16, seed=seed)


def test_infer_gives_the_interval_of_its_level(x):
    result = longboot.infer(x, m=40, level=0.9)
    assert result.estimate == pytest.approx(LW().fit(x, m=40).d_hat_, abs=1e-5)
    expected = stats.norm(result.estimate, result.se).interval(0.9)
    assert (result.lower, result.upper) == pytest.approx(expected)
    assert np.isnan(result.p_value)
    assert "90% interval" in repr(result) and "90% interval" in result._repr_html_()


def test_infer_gives_the_fitted_model():
    result = longboot.infer(longboot.simulate("arfima", 20_000, d=0.2, ar=-0.5), "whittle:p=1")
    fitted = result.parameters
    assert (fitted["d"], fitted["ma"]) == (result.estimate, [])
    assert [*fitted["ar"], fitted["sigma"]] == pytest.approx([-0.5, 1], abs=4 / np.sqrt(20_000))


def test_infer_bootstrap_and_analyze_agree(x):
    method = {"estimator": "gph", "bootstrap": "sieve:prefilter=gph", "resamples": 49, "seed": 3}
    result = longboot.infer(x, **method)
    assert (result.lower, result.upper) == longboot.bootstrap(x, **method).interval()
    assert [result.to_dict()] == longboot.analyze(x, **method).to_dict()["results"]


def test_an_analysis_has_the_commands_three_forms():
    answer = longboot.analyze("nile")
    text, as_json, as_csv = (
        helpers.call_cli("analyze", "nile", "--format", form).stdout
        for form in ("text", "json", "csv")
    )
    assert f"{answer}\n" == text
    assert answer.to_dict() == json.loads(as_json)
    printed = pd.read_csv(io.StringIO(as_csv))
    assert list(answer.to_frame()) == list(printed)
    pd.testing.assert_frame_equal(
        answer.to_frame().loc[:, "estimate":], printed.loc[:, "estimate":]
    )


def test_an_analysis_draws_itself_for_a_notebook(x):
    figure = longboot.analyze(x, estimator="gph").plot()
    assert len(figure.axes) == 4
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("estimator", "bootstrap", "kind", "cause"),
    [
        ("local_whittle", "sieve:prefilter=local_whittle,null_d=0", "percentile", "null_d"),
        ("acf", "sieve", "asymptotic", "needs a standard error"),
        ("gph", "sieve", "bootstrap_test", "not an interval"),
        ("local_whittle", "sieve", "studentized", "longboot.infer"),
    ],
)
def test_an_interval_passes_the_gate(x, estimator, bootstrap, kind, cause):
    result = longboot.bootstrap(x, estimator, bootstrap, resamples=19)
    with pytest.raises(longboot.InputError, match=cause):
        result.interval(kind)


def test_a_bound_is_warned_of_at_the_callers_line(x):
    with pytest.warns(longboot.LongbootWarning) as caught:
        longboot.estimate(np.cumsum(x), "haslett_raftery")
    assert "stopped at the upper bound" in str(caught[0].message)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("count", [5, 150])
def test_a_warning_about_a_batch_names_the_series(count):
    batch = longboot.simulate("arfima", 200, series=count)
    batch[3] = batch[3].cumsum().cumsum()
    with pytest.warns(longboot.LongbootWarning, match="^row 3: local_whittle") as caught:
        longboot.estimate(batch, upper=0.8)
    assert all(str(warning.message).startswith("row 3") for warning in caught)


def test_difference_is_the_binomial_filter(x):
    weights = (-1) ** np.arange(x.size) * special.binom(0.4, np.arange(x.size))
    assert longboot.difference(x, 0.4) == pytest.approx(np.convolve(x, weights)[: x.size])
    assert longboot.difference(x, 1)[1:] == pytest.approx(np.diff(x))
    assert longboot.difference(longboot.difference(x, 0.4), -0.4) == pytest.approx(x)


def test_difference_keeps_pandas_labels_and_runs_forward_in_time(x):
    series = pd.Series(x, pd.date_range("2001", periods=x.size), name="flow")
    expected = pd.Series(longboot.difference(x, 0.4), series.index, name="flow")
    pd.testing.assert_series_equal(longboot.difference(series[::-1], 0.4), expected[::-1])
    frames = [each[::-1].reset_index() for each in (series, expected)]
    pd.testing.assert_frame_equal(longboot.difference(frames[0], 0.4), frames[1])


@pytest.mark.parametrize("d", [np.nan, "0.4", True, [0.1, 0.2], 50])
def test_difference_refuses_a_bad_order(x, d):
    with pytest.raises(longboot.InputError, match=r"^d: "):
        longboot.difference(x, d)


def test_a_search_inside_detrended_warns_at_its_bound():
    x = longboot.simulate("arfima", 500, d=0.4)
    with pytest.warns(longboot.LongbootWarning, match="upper bound of its search, 0.1"):
        assert longboot.estimate(x, "detrended", memory="local_whittle:upper=0.1") == 0.1


def test_a_refusal_names_an_option_as_its_caller_writes_it(tmp_path):
    config = helpers.write_config(tmp_path)
    with pytest.raises(longboot.InputError, match="`shard=` 5/4 is not I/N"):
        longboot.run(config, tmp_path / "out", shard="5/4")
    assert "--shard 5/4 is not I/N" in helpers.call_cli("run", config, "--shard", "5/4").stderr


def test_infer_warns_when_the_series_may_have_no_mean():
    x = longboot.simulate("arfima", 300, d=0.8)
    with pytest.warns(longboot.LongbootWarning) as caught:
        longboot.infer(x, "mean", inference="model_average")
    assert any("d >= 0.5 is plausible" in str(each.message) for each in caught)


def test_an_interval_with_no_width_draws_a_warning():
    x = longboot.simulate("arfima", 300)
    with pytest.warns(longboot.LongbootWarning) as caught:
        result = longboot.infer(x, "irf:order=0", bootstrap="iid", inference="percentile")
    assert result.lower == result.upper == 0
    assert any("has no width" in str(each.message) for each in caught)
