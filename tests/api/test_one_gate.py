"""A config, the command line and Python give the same refusal or warning for the same request."""

import warnings

import numpy as np
import pytest

import longboot
from longboot.config.axes import parse_spec
from tests import helpers

N = 200
SLOTS = ("estimator", "bootstrap", "inference", "resamples")
REFUSED = {
    ("gpj",): "unknown estimator 'gpj'; did you mean 'gph'?",
    ("gph:n=10",): "gph has no setting 'n'",
    ("gph:m=150",): "150 does not fit n=200; use 2 to 100",
    ("gph", None, "basic"): "basic needs resamples; add a bootstrap",
    ("gph", "sieve", "asymptotic"): "no inference uses its resamples",
    ("gph", "sieve", "basic:level=95"): "95 is not between 0 and 1; write 0.95",
    ("gph", "sieve", "basic", 1): "needs at least 2 resamples",
    ("acf", None, "asymptotic"): "asymptotic needs a standard error",
    ("mean", "local_periodogram", "basic"): "local_periodogram",
    ("gph", "sieve:prefilter=gph,null_d=0", "percentile"): "null_d imposes another",
    ("gph", "sieve:prefilter=gph,null_d=0.2", "bootstrap_test"): "imposes null_d=0.2",
}
WARNED = {
    (0, "gph", "moving_block:block=200", "basic", 19): "almost no room to vary",
    (0.4, "mean", "iid", "basic", 19): "iid without a prefilter is valid only for d = 0, but",
    (0.4, "mean", "sieve", "basic", 39): "sieve without a prefilter is valid only for d = 0, but",
    (0.45, "mean", "iid:prefilter=whittle", "basic", 39): "`past: drawn`",
    (0.2, "whittle", "iid:prefilter=gph", "percentile", 39): "lies around the prefilter's d",
    (0.2, "whittle", "iid:prefilter=whittle", "basic", 19): "95% interval from 19 resamples",
    (0, "gph", "iid:prefilter=gph", "bootstrap_test:alpha=0.01", 9): "1% test from 9 resamples",
    (0.9, "haslett_raftery"): "haslett_raftery is valid for -0.5 < d < 0.5, but",
}


def from_each_caller(folder, d, *parts):
    """Return each caller's exit status, and all that it said."""
    request = {slot: part for slot, part in zip(SLOTS, parts, strict=False) if part is not None}
    np.savetxt(folder / "x.csv", x := longboot.simulate("arfima", N, d=d))
    written = {slot: parse_spec(str(part), slot)[0] for slot, part in request.items()}
    written = {
        slot: dict(spec) if isinstance(spec, dict) else spec for slot, spec in written.items()
    }
    dgp = {"kind": "arfima", "d": d}
    config = helpers.write_config(folder, **helpers.PLAIN | written, n=N, dgp=dgp, replications=2)
    flags = [f"--{slot}={part}" for slot, part in request.items()]
    commands = [
        helpers.call_cli("run", config, "--out", folder / "out"),
        helpers.call_cli("analyze", folder / "x.csv", "--format=csv", *flags),
    ]
    answers = [(done.returncode, done.stderr) for done in commands]
    functions = [longboot.analyze, longboot.infer]
    if len(request) == 1:
        functions.append(longboot.estimate)
    if request.get("inference") in ("basic", "percentile") and "bootstrap" in request:
        functions.append(bootstrap_interval)
    return answers + [from_python(function, x, request) for function in functions]


def bootstrap_interval(x, inference, **request):
    return longboot.bootstrap(x, **request).interval(inference)


def from_python(function, x, request):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            function(x, **request)
        except longboot.InputError as error:
            return 2, str(error)
    return 0, "\n".join(str(w.message) for w in caught if w.category is longboot.LongbootWarning)


@pytest.mark.parametrize("parts", REFUSED, ids=str)
def test_the_same_refusal(tmp_path, parts):
    for status, said in from_each_caller(tmp_path, 0.2, *parts):
        assert status == 2
        assert REFUSED[parts] in said


@pytest.mark.parametrize("parts", WARNED, ids=str)
def test_the_same_warning(tmp_path, parts):
    for status, said in from_each_caller(tmp_path, *parts):
        assert status == 0
        assert WARNED[parts] in said


def test_a_sound_method_draws_no_warning(tmp_path):
    answers = from_each_caller(tmp_path, 0.2, "whittle", "sieve:prefilter=whittle", "basic", 39)
    assert [said for _, said in answers[2:]] == ["", "", ""]
    assert not any("warning" in said for _, said in answers)


@pytest.mark.parametrize(
    ("options", "in_python", "on_the_command_line"),
    [
        ({}, "`column=`", "--column"),
        ({"column": "a"}, '`gaps="close"`', "--gaps close"),
        ({"column": "b", "resamples": 9}, "`bootstrap=`", "--bootstrap"),
        ({"column": "b", "out": "here"}, "`calibrate=True`", "--calibrate,"),
        ({"column": "b", "estimator": "gph:m=["}, "the estimator gph", "the estimator gph"),
    ],
)
def test_advice_suits_the_caller(x, tmp_path, options, in_python, on_the_command_line):
    columns = np.column_stack([np.where(x > 2, np.nan, x), x])
    np.savetxt(path := tmp_path / "x.csv", columns, delimiter=",", header="a,b", comments="")
    status, said = from_python(longboot.analyze, path, options)
    assert status == 2 and in_python in said and "--" not in said
    done = helpers.call_cli("analyze", path, *(f"--{k}={v}" for k, v in options.items()))
    assert on_the_command_line in done.stderr and "`" not in done.stderr
