import textwrap

import numpy as np
import pytest

from longboot.components import plugins
from longboot.components.base import REGISTRY
from longboot.execution.folder import StudyFolder
from longboot.files import read_csv
from tests import helpers

HEADER = "import numpy as np\nfrom longboot import plugin\n"
EVERY_SLOT = """
@plugin.dgp
def shifted_noise(n, rng, mean=2.0):
    return mean + rng.standard_normal(n)

@plugin.estimator(target="mean")
def average(x, first="n^1"):
    return x[:first].mean()

@plugin.estimator(target="mean", batched=True, standard_error=True)
def quick_average(x):
    return x.mean(axis=1), x.std(axis=1, ddof=1) / np.sqrt(x.shape[1])

@plugin.bootstrap
def shuffle(x, rng):
    return rng.choice(x, x.size)

@plugin.inference
def quantiles(resampled, level):
    return np.quantile(resampled, [(1 - level) / 2, (1 + level) / 2], method="inverted_cdf")

@plugin.metric
def absolute_error(estimate, truth):
    return np.abs(estimate - truth)

class Midrange(plugin.Estimator):
    kind = "midrange"
    target = "mean"

    def estimate(self, sample):
        return (sample.values.min(axis=1) + sample.values.max(axis=1)) / 2

    def true_value(self, truth, n):
        return truth.mean
"""
STUDY = {
    "plugins": ["mine.py"],
    "replications": 200,
    "dgp": "shifted_noise",
    "estimator": ["mean", "average", "quick_average", "midrange"],
    "bootstrap": "shuffle",
    "inference": ["quantiles", "percentile"],
    "metrics": "absolute_error",
}


def write(folder, code=EVERY_SLOT, **changes):
    (folder / "mine.py").write_text(HEADER + textwrap.dedent(code))
    return helpers.write_config(folder, **STUDY | changes)


def run(folder, code=EVERY_SLOT, **changes):
    return helpers.call_cli("run", write(folder, code, **changes), "--out", folder / "out")


def test_every_slot_works_in_real_workers_and_reading_runs_no_plugin(tmp_path):
    done = helpers.run_cli("run", write(tmp_path), "--out", tmp_path / "out", "--workers", 1)
    assert done.returncode == 0, done.stderr
    out = StudyFolder(tmp_path / "out")
    widths = helpers.rows(out, metric="width")
    same = [float(row["value"]) for row in widths if row["estimator"] != "midrange"]
    assert same == pytest.approx([same[0]] * 6)
    (error,) = helpers.rows(out, metric="absolute_error", estimator="average")
    assert abs(float(error["value"]) - np.sqrt(2 / np.pi / 32)) < 3 * float(error["mcse"])

    (tmp_path / "mine.py").write_text("raise SystemExit('it ran')")
    out.summary.unlink()
    assert "quick_average" in helpers.call_cli("table", out.path).stdout


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        ("x[:first].mean()", "x[:first].mean() + 1", "1,800 of 2,400"),
        ("def shuffle", "# remark\ndef shuffle", "2,400 of"),
    ],
)
def test_an_edit_recomputes_only_its_own_cells(tmp_path, old, new, kept):
    run(tmp_path)
    assert kept in run(tmp_path, EVERY_SLOT.replace(old, new)).stderr


def test_an_edit_to_a_shared_helper_recomputes_its_users(tmp_path):
    code = (
        "SHIFT = {}\n@plugin.estimator(target='mean')\ndef average(x):\n    return x.mean() + SHIFT"
    )
    biases = []
    for shift in (0, 5):
        run(
            tmp_path,
            code.format(shift),
            dgp="arfima",
            estimator="average",
            metrics=None,
            **helpers.PLAIN,
        )
        biases.append(float(read_csv(tmp_path / "out/summary.csv")[0]["value"]))
    assert biases[1] - biases[0] == pytest.approx(5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "x[:first].mean()",
            "x[:2]",
            "the estimator average returned an array of shape (2,); make it return one number",
        ),
        ("return x[:first].mean()", "pass", "the estimator average returned None"),
        (
            "rng.choice(x, x.size)",
            "x[1:]",
            "the bootstrap shuffle returned an array of shape (31,)",
        ),
        ("standard_normal(n)", "standard_normal()", "the dgp shifted_noise returned one number"),
        (
            "[(1 - level) / 2, (1 + level) / 2]",
            "level",
            "the inference quantiles returned one number",
        ),
        (".max(axis=1)) / 2", ".max(axis=1)).sum()", "the estimator midrange returned one number"),
        ("def shuffle(x, rng):", "def shuffle(x, rng)", "fails at line 17: SyntaxError"),
    ],
)
def test_a_mistake_in_a_plugin_gets_a_clear_error(tmp_path, old, new, message):
    done = run(tmp_path, EVERY_SLOT.replace(old, new))
    assert done.returncode == 2
    assert message in done.stderr


def test_analyze_takes_a_plugin(tmp_path):
    write(tmp_path)
    arguments = [
        "--estimator=quick_average",
        "--bootstrap=shuffle:prefilter=gph",
        "--inference=quantiles",
    ]
    done = helpers.call_cli("analyze", "nile", "--plugin", tmp_path / "mine.py", *arguments)
    assert "1148; 95% interval" in done.stdout


def test_check_passes_sound_components_and_names_the_broken_rule(tmp_path):
    write(tmp_path)
    assert helpers.call_cli("check", tmp_path / "mine.py").returncode == 0
    write(tmp_path, EVERY_SLOT.replace("rng.choice", "np.random.choice"))
    done = helpers.call_cli("check", tmp_path / "mine.py")
    assert done.returncode == 1
    assert "randomness must come from the generator" in done.stdout


def test_an_installed_package_registers_through_its_entry_point(tmp_path, monkeypatch):
    (tmp_path / "packaged.py").write_text(HEADER + EVERY_SLOT)
    (info := tmp_path / "packaged-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: packaged\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[longboot.plugins]\npackaged = packaged\n")
    monkeypatch.syspath_prepend(tmp_path)
    plugins.load_installed_plugins.cache_clear()
    assert "midrange" not in REGISTRY["estimator"]
    assert helpers.rows(helpers.run(tmp_path, **STUDY | {"plugins": None}), estimator="midrange")


def test_init_writes_files_that_run_and_never_overwrites(tmp_path):
    assert helpers.call_cli("init", tmp_path).returncode == 0
    assert helpers.call_cli("check", tmp_path / "my_method.py").returncode == 0
    assert (
        helpers.call_cli(
            "run", tmp_path / "study.yaml", "--out", tmp_path / "out", "--replications", 3
        ).returncode
        == 0
    )
    assert helpers.call_cli("init", tmp_path).returncode == 2
