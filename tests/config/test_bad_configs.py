import pytest

from longboot.config.loading import load_config
from longboot.errors import InputError
from tests import helpers

GOOD = {
    "n": "64",
    "dgp": "arfima",
    "estimator": "local_whittle",
    "bootstrap": "sieve",
    "inference": "basic",
}


def problems(text):
    with pytest.raises(InputError) as caught:
        helpers.study(text)
    return [line.strip() for line in str(caught.value).splitlines()[1:]]


def ending_with(line):
    """A sound config whose last line, the sixth, is the given one."""
    kept = [f"{key}: {value}" for key, value in GOOD.items() if not line.startswith(f"{key}:")]
    return "\n".join([*kept, *["#"] * (5 - len(kept)), line])


@pytest.mark.parametrize("beside", ["", "\ncolour: red"])
@pytest.mark.parametrize(
    ("line", "key", "fix"),
    [
        ("replicatons: 5", "replicatons", "did you mean 'replications'?"),
        ("estimator: local_whitle", "estimator", "did you mean 'local_whittle'?"),
        ("dgp: {kind: arfima, sigm: 2}", "dgp.sigm", "did you mean 'sigma'?"),
        ("dgp: {kind: arfima, d: 0, d: 1}", "d", "keep one"),
        ("dgp: {kind: arfima, d: []}", "dgp.d", "give at least one value"),
        ("dgp: {kind: arfima, d: .nan}", "dgp.d", "expected a number"),
        ("dgp: {kind: arfima, ar: [[0.5, 0.6]]}", "dgp.ar", "not stationary"),
        ("dgp: {kind: arfima, ma: [[1..999999999, 1..9999]]}", "dgp.ma", "limit of 500"),
        ("dgp: {d: 0.3}", "dgp.kind", "add 'kind:'"),
        ("n: 9..5", "n", "smaller number first"),
        ("n: 1e12", "n", "limit of 10,000,000"),
        ("replications: 1e9", "replications", "limit of 10,000,000"),
        ("replications: 2.5", "replications", "whole number"),
        ("resamples: 1e9", "resamples", "limit of 1,000,000"),
        ("resamples: 1", "resamples", "at least 2"),
        ("estimator: {kind: local_whittle, m: 33}", "estimator.m", "use 2 to 32"),
        ("estimator: {kind: local_whittle, m: 0.65}", "estimator.m", "write n^0.65"),
        ("bootstrap: {kind: sieve, order: n}", "bootstrap.order", "use 0 to 32"),
        (
            "bootstrap: {kind: sieve, prefilter: {kind: local_whittle, m: 1}}",
            "bootstrap.prefilter.m",
            "use 2 to",
        ),
        ("inference: {kind: basic, level: 95}", "inference.level", "write 0.95"),
        (
            "metrics: {kind: ratio, of: widht, baseline_inference: basic}",
            "metrics.of",
            "did you mean 'width'?",
        ),
        (
            "metrics: {kind: ratio, of: width, baseline_inference: normal}",
            "metrics",
            "add that cell",
        ),
        ("name: a/b", "name", "no slash"),
        ("published: absent.csv", "published", "give the path"),
        pytest.param(f"published: {'x' * 300}", "published", "give the path", id="long name"),
    ],
)
def test_a_fault_is_given_once_with_its_line_key_and_fix(line, key, fix, beside):
    first, *others = problems(ending_with(line) + beside)
    assert first.startswith(f"line 6: {key}: ")
    assert fix in first
    assert [other.split(": ")[:2] for other in others] == ([["line 7", "colour"]] if beside else [])


def test_all_faults_come_at_once():
    found = problems("""
        n: [64, 16]
        n: 5
        dgp: {kind: arfima, d: [], ar: 1}
        estimator:
          kind: local_whittle
          m: 9
        bootstrap: seive
        inference: basic
        metrics: {kind: ratio, of: widht, baseline_inference: basic}
    """)
    assert [": ".join(line.split(": ")[:2]) for line in found] == [
        "line 2: n", "line 3: dgp.d", "line 3: dgp.ar", "line 6: estimator.m", "line 7: bootstrap",
        "line 9: metrics.of",
    ]  # fmt: skip
    assert "n=16" in found[3]


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ("m: 99, lower: 1, upper: 0", 2),
        ("mm: 9, lower: 1, upper: 0", 2),
        ("lower: 3, upper: high", 1),
    ],
)
def test_a_bad_setting_neither_hides_nor_invents_a_joint_fault(settings, count):
    assert len(problems(ending_with(f"estimator: {{kind: local_whittle, {settings}}}"))) == count


def test_an_estimator_that_the_bootstrap_cannot_serve(monkeypatch):
    monkeypatch.setattr("longboot.estimators.local_whittle.LocalWhittle.view", "values")
    (found,) = problems(ending_with("bootstrap: local_periodogram"))
    assert found.startswith("line 6: bootstrap: ")
    assert "local_whittle" in found


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ending_with("inference: asymptotic"), "no inference uses its resamples"),
        (ending_with("bootstrap:"), "add a bootstrap"),
        (ending_with("grids: [{seed: 2}]"), "move it to the top level"),
        (ending_with("n: 4..999999999999"), "limit of 500,000"),
        (
            ending_with("dgp: {" + ", ".join(f"k{i}: 1..{10**17}" for i in range(300)) + "}"),
            "limit of 500,000",
        ),
        (ending_with("estimator: {kind: local_whittle, m: min(n/4, 20)}"), "put quotes around"),
        ("n: 64", "dgp: is missing"),
        ("n: [64\ndgp: arfima", "line 2: this is not valid YAML"),
        ("dgp:\n\tkind: arfima", "indent with spaces"),
        ("n: " + "[" * 100 + "]" * 100, "limit of 20"),
        ("n: &a [*a]", "aliases expand"),
        (
            "a0: &a0 [1]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12)),
            "1,000,000",
        ),
    ],
    ids=lambda text: text[-20:],
)
def test_refusals_of_the_whole_config(text, words):
    assert words in "\n".join(problems(text))


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"", "not a config"), (b"\0" * 64, "not a text file"), (b"#" * 2**20, "limit")],
    ids=len,
)
def test_files_that_are_not_configs(tmp_path, data, words):
    (tmp_path / "a.yaml").write_bytes(data)
    with pytest.raises(InputError, match=words):
        load_config(tmp_path / "a.yaml")


@pytest.mark.parametrize(
    ("changes", "overrides"),
    [
        ({"resamples": 9}, {}),
        ({}, {"resamples": 9}),
        ({"grids": [{"resamples": 9}]}, {}),
        ({"grids": [{"n": 40}]}, {}),
    ],
)
def test_a_key_without_effect_gets_a_warning(tmp_path, changes, overrides):
    (warning,) = load_config(
        helpers.write_config(tmp_path, **helpers.PLAIN | changes), **overrides
    ).warnings
    assert "has no effect" in warning


@pytest.mark.parametrize("form", ["{}.yaml", "{}/study.yaml"])
def test_a_name_that_no_file_could_have(form):
    with pytest.raises(InputError, match="there is no config file"):
        load_config(form.format("x" * 300))
