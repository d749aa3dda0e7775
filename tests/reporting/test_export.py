import io
import shutil

import numpy as np
import pandas as pd
import pytest

from longboot.components.build import kinds_of
from longboot.inference import Inference
from longboot.reporting.export import _format_number
from tests.helpers import PLAIN, call_cli, run


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run(
        tmp_path_factory.mktemp("export"),
        inference=["asymptotic", "basic", "bias_correction", "density"],
    )


def exported(*arguments):
    result = call_cli("export", *arguments)
    assert result.returncode == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def assert_gives_the_summary(folder):
    records, summary = exported(folder.path), pd.read_csv(folder.summary)
    keys = list(summary.loc[:, :"metric"].columns[:-1])
    records["bias"] = records.estimate - records.truth
    records["coverage"] = records.truth.between(records.ci_lower, records.ci_upper).where(
        records.error.isna()
    )
    records["failed"] = records.error.notna()
    for metric in ("bias", "coverage"):
        cells = records.astype({metric: float}).groupby(keys, dropna=False, as_index=False)
        ours = cells.agg(mean=(metric, "mean"), count=(metric, "count"), failed=("failed", "sum"))
        both = summary[summary.metric == metric].merge(ours, on=keys, how="left", validate="1:1")
        assert len(both) >= 8
        np.testing.assert_allclose(both["mean"], both.value, rtol=1e-8)
        assert both["count"].tolist() == both.replications.tolist()
        assert both.failed.tolist() == both.failures.tolist()
    return records


def test_bias_and_coverage_follow_from_the_records(finished):
    records = assert_gives_the_summary(finished)
    assert len(records) == 2 * 2 * 5 * 20
    assert not records.duplicated(["design", "method", "replication"]).any()
    assert "density_points" not in records
    assert not {"stat", "est", "mcse", "lower", "upper"} & set(records), (
        "rsimsum reserves these names"
    )


def test_an_interval_repeats_its_estimate_and_a_correction_has_its_own(finished):
    records = exported(finished.path).fillna({"inference": "none"})
    wide = records.pivot(index=["design", "estimator_m", "replication"], columns="inference")
    assert wide.estimate.basic.equals(wide.estimate.none)
    assert wide.se.basic.equals(wide.se.none)
    assert (wide.estimate.bias_correction != wide.estimate.none).all()
    assert wide.se.bias_correction.isna().all()


def test_a_failure_has_its_message_and_no_numbers(tmp_path, monkeypatch):
    message, basic = 'too "high", by\nfar', kinds_of(Inference)["basic"]
    infer = basic.infer

    def sometimes(self, evidence):
        if (evidence.estimate > 0.3).any():
            raise ValueError(message)
        return infer(self, evidence)

    monkeypatch.setattr(basic, "infer", sometimes)
    monkeypatch.setattr(kinds_of(Inference)["bias_correction"], "infer", lambda *_: 1 / 0)
    records = assert_gives_the_summary(
        run(tmp_path, inference=["asymptotic", "basic", "bias_correction"])
    )
    assert records[records.failed][["estimate", "se", "ci_lower", "ci_upper"]].isna().all(axis=None)
    errors = records[records.inference == "basic"].error.dropna()
    assert len(errors) == (records[records.inference.isna()].estimate > 0.3).sum() > 0
    assert errors.str.contains('too "high", by').all()


def test_an_unfinished_run_gives_what_it_has_and_says_so(finished, tmp_path):
    folder = shutil.copytree(finished.path, tmp_path / "copy")
    lost = min((folder / "records").iterdir())
    lost_records = len(pd.read_parquet(lost))
    lost.unlink()
    assert "unfinished" in call_cli("export", folder).stderr
    part, whole = exported(folder), exported(finished.path)
    keys = ["design", "method", "replication"]
    pd.testing.assert_frame_equal(part, whole.merge(part[keys], on=keys))
    assert len(part) == len(whole) - lost_records


def test_only_keeps_the_numbering(finished):
    whole, chosen = (
        exported(finished.path),
        exported(finished.path, "--only", "d=.3", "--only", "inference=basic"),
    )
    expected = whole[(whole.dgp_d == 0.3) & (whole.inference == "basic")].reset_index(drop=True)
    pd.testing.assert_frame_equal(chosen, expected, check_dtype=False)
    refused = call_cli("export", finished.path, "--only", "d=0.9")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "choose from 0.1, 0.3" in refused.stderr


def test_studies_of_one_name_are_told_apart_by_folder(tmp_path):
    for seed in (1, 2):
        run(tmp_path / f"seed{seed}", seed=seed, **PLAIN)
    assert exported(tmp_path).study.value_counts().to_dict() == {"seed1/out": 80, "seed2/out": 80}


def test_out_holds_what_standard_output_would(finished, tmp_path):
    assert call_cli("export", finished.path, "--out", tmp_path / "a.csv").stdout == ""
    assert (tmp_path / "a.csv").read_text(encoding="utf-8") == call_cli(
        "export", finished.path
    ).stdout


@pytest.mark.parametrize(
    "out",
    [
        ".",
        "absent/a.csv",
        "plan.json/a.csv",
        "summary.csv",
        "manifest.json",
        "records/a.csv",
        "Summary.csv",  # macOS and Windows ignore case,
        "PLAN.JSON",
        "summary.csv.",  # and Windows drops a last dot.
        "x" * 300,
    ],
)
def test_a_bad_out_is_refused_and_nothing_changes(finished, out):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in finished.path.rglob("*")}

    before, result = contents(), call_cli("export", finished.path, "--out", finished.path / out)
    assert result.returncode == 2
    assert "--out" in result.stderr
    assert contents() == before


def test_a_tilde_is_the_home_folder(finished, tmp_path, monkeypatch):
    for name in ("a", "b"):
        shutil.copytree(finished.path, tmp_path / "studies" / name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert call_cli("export", "~/studies", "--out=~/records.csv").returncode == 0
    assert set(pd.read_csv(tmp_path / "records.csv").study) == {"a", "b"}


def test_numbers_are_spelled_for_r():
    assert [*map(_format_number, [np.inf, -np.inf, np.nan, 0.1 + 0.2])] == [
        "Inf",
        "-Inf",
        "",
        "0.30000000000000004",
    ]
