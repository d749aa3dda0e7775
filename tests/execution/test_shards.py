import json
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from longboot.components.build import kinds_of
from longboot.execution.folder import StudyFolder
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.metrics.base import Metric
from tests.helpers import call_cli, rows, write_config

PRINTED = """\
n,dgp_d,estimator,estimator_m,metric,table,value,replications
32,0.1,local_whittle,6,bias,1,0.01,100
"""
RATIO = {"kind": "ratio", "of": "width", "baseline_inference": "asymptotic"}


def succeed(*arguments):
    done = call_cli(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stderr


def split(config, folder, count):
    for index in range(1, count + 1):
        succeed("run", config, "--shard", f"{index}/{count}", "--out", folder / str(index))
    return folder


def refusal(shards):
    out = shards.parent / "merged"
    done = call_cli("merge", shards, "--out", out)
    assert done.returncode == 2
    assert not out.exists()
    return done.stderr


def assert_same_results(folder, other):
    for name in ("summary.csv", "comparison.csv"):
        assert (folder / name).read_bytes() == (other / name).read_bytes()


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    """Beside it are the study in one piece and in three shards."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "printed.csv").write_text(PRINTED)
    path = write_config(folder, replications=7, published="printed.csv", metrics=RATIO)
    succeed("run", path, "--out", folder / "whole")
    split(path, folder / "shards", 3)
    return path


@pytest.fixture
def whole(config):
    return config.parent / "whole"


@pytest.fixture
def shards(config, tmp_path):
    return shutil.copytree(config.parent / "shards", tmp_path / "shards")


@given(st.integers(1, 500), st.integers(1, 40), st.integers(0, 100))
def test_shares_partition_the_replications_evenly(replications, count, design):
    shares = [Shard(index, count).share(replications, design) for index in range(1, count + 1)]
    assert sorted(r for share in shares for r in share) == list(range(replications))
    assert max(map(len, shares)) - min(map(len, shares)) <= 1


@given(st.integers(1, 500), st.integers(1, 20))
def test_remainders_even_out_over_designs(replications, count):
    for index in range(1, count + 1):
        assert (
            sum(len(Shard(index, count).share(replications, d)) for d in range(count))
            == replications
        )


@pytest.mark.parametrize("text", ["0/4", "5/4", "1/0", "2", "a/b", "1/2/3", "", "1/100001"])
def test_a_bad_shard_is_refused(config, tmp_path, text):
    done = call_cli("run", config, f"--shard={text}", "--out", tmp_path / "out")
    assert done.returncode == 2
    assert f"--shard {text} is" in done.stderr


@pytest.mark.parametrize("count", [1, 2, 11])
def test_merged_shards_equal_one_run(config, whole, tmp_path, count):
    succeed("merge", split(config, tmp_path / "shards", count), "--out", tmp_path / "merged")
    assert_same_results(tmp_path / "merged", whole)


def test_a_missing_shard_is_named(shards):
    shutil.rmtree(shards / "2")
    assert "1 shard missing: 2/3" in refusal(shards)


def test_an_unfinished_shard_is_named(shards):
    next(shards.glob("3/records/*.parquet")).unlink()
    assert "1 shard unfinished: 3/3" in refusal(shards)


def test_a_damaged_shard_is_named_and_mended_by_running_it_again(config, whole, shards, tmp_path):
    part = next(shards.glob("1/records/*.parquet"))
    part.write_bytes(part.read_bytes()[:-9])
    message = refusal(shards)
    assert "unfinished: 1/3" in message
    assert f"damaged: {part}" in message
    succeed("run", config, "--shard", "1/3", "--out", shards / "1")
    succeed("merge", shards, "--out", tmp_path / "merged")
    assert_same_results(tmp_path / "merged", whole)


def test_overlapping_shards_count_once(config, whole, shards, tmp_path):
    shutil.copytree(shards / "1", shards / "copy")
    succeed("run", config, "--shard", "1/2", "--out", shards / "0")
    succeed("merge", shards, shards / "2", "--out", tmp_path / "merged")
    assert_same_results(tmp_path / "merged", whole)


@pytest.mark.parametrize("setting", ["seed", "replications", "resamples"])
def test_a_foreign_shard_is_refused(config, shards, setting):
    succeed("run", config, "--shard", "2/3", f"--{setting}", 39, "--out", shards / "foreign")
    message = refusal(shards)
    assert f"{shards / 'foreign'} is not a shard of the same study" in message
    assert f"differ in {setting};" in message


def test_a_shard_is_not_overwritten(shards):
    done = call_cli("merge", shards, "--out", shards / "1")
    assert done.returncode == 2
    assert "holds shard 1/3" in done.stderr


def test_a_merge_can_be_repeated_and_extended(config, shards, tmp_path):
    merged = StudyFolder(shards / "merged")
    for _ in range(2):
        succeed("merge", shards, "--out", merged.path)
    records = Store().lacks(merged.read_plan())
    assert f"{records} of {2 * records} records" in succeed(
        "run", config, "--replications=14", "--out", merged.path
    )
    succeed("run", config, "--replications=14", "--out", tmp_path / "longer")
    assert_same_results(merged.path, tmp_path / "longer")


def test_an_unknown_metric_leaves_only_its_own_rows_empty(whole, shards, tmp_path):
    assert "future" not in kinds_of(Metric)
    for plan in shards.glob("*/plan.json"):
        plan.write_text(
            plan.read_text(encoding="utf-8").replace(json.dumps("ratio"), json.dumps("future"))
        )
    assert "the metric 'future' is not installed" in succeed(
        "merge", shards, "--out", tmp_path / "merged"
    )
    pairs = zip(rows(StudyFolder(tmp_path / "merged")), rows(StudyFolder(whole)), strict=True)
    changed = {
        (ours["metric"], ours["value"], ours["mcse"]) for ours, theirs in pairs if ours != theirs
    }
    assert changed == {("width_ratio", "", "")}
