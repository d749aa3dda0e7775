import pytest

from longboot.components.base import REGISTRY
from longboot.execution.folder import StudyFolder
from longboot.execution.store import Store
from tests import helpers

RECORDS = 240
"""Of `SMALL`: 2 designs, 6 methods and 20 replications."""


class CountingWorkers(helpers.InProcessWorkers):
    records = 0

    def submit(self, function, /, *arguments):
        future = super().submit(function, *arguments)
        result = future.result()
        self.records += (result.stop - result.start) * len(result.records)
        return future


def extend(home, **changes):
    """How many records a change computes, having checked the summary against a fresh run's."""
    workers = CountingWorkers(3)
    extended = helpers.run(home, workers=workers, **changes)
    assert extended.summary.read_text(encoding="utf-8") == helpers.run(
        home / "fresh", **changes
    ).summary.read_text(encoding="utf-8")
    return workers.records


def whittle(*m, **settings):
    return {"estimator": {"kind": "local_whittle", "m": list(m), **settings}}


@pytest.mark.parametrize(
    ("changes", "new"),
    [
        ({}, 0),
        ({"replications": 7}, 0),
        ({"replications": 70}, 600),
        ({"dgp": {"kind": "arfima", "d": [0.1, 0.2, 0.3]}}, 120),
        ({"inference": ["asymptotic", "basic", "percentile"]}, 80),
        (whittle(4, 6, "n^0.65"), 120),
        (whittle(6, "n^0.65", 14), 120),
        (
            whittle("n^0.65", 6)
            | {"dgp": {"d": [0.3, 0.1], "kind": "arfima"}, "inference": ["basic", "asymptotic"]},
            0,
        ),
        ({"seed": 99}, RECORDS),
        ({"resamples": 29}, 80),
        ({"bootstrap": {"kind": "local_periodogram", "k": 5}}, 80),
        (whittle(6, "n^0.65", upper=0.2), RECORDS),
    ],
)
def test_only_what_is_new_is_computed(tmp_path, changes, new):
    helpers.run(tmp_path)
    assert extend(tmp_path, **changes) == new


@pytest.mark.parametrize(
    "bootstrap", ["sieve", {"kind": "moving_block", "block": 4, "prefilter": "local_whittle"}]
)
def test_a_larger_bandwidth_leaves_a_time_domain_bootstrap_as_it_was(tmp_path, bootstrap):
    helpers.run(tmp_path, n=128, bootstrap=bootstrap, **whittle(6))
    assert extend(tmp_path, n=128, bootstrap=bootstrap, **whittle(6, 40)) == 120


@pytest.mark.parametrize(
    ("slot", "kind", "new"),
    [
        ("dgp", "arfima", RECORDS),
        ("estimator", "local_whittle", RECORDS),
        ("bootstrap", "local_periodogram", 80),
    ],
)
def test_a_new_revision_recomputes_what_it_touches(tmp_path, monkeypatch, slot, kind, new):
    helpers.run(tmp_path)
    monkeypatch.setattr(REGISTRY[slot][kind], "revision", "next")
    assert extend(tmp_path) == new


@pytest.mark.parametrize(("changes", "unused"), [({"seed": 99}, RECORDS), (whittle(6), 120)])
def test_old_records_go_only_on_request(tmp_path, changes, unused):
    out = helpers.run(tmp_path)
    command = ["run", helpers.write_config(tmp_path, **changes), "--out", out.path]
    assert f"{unused} records of other" in helpers.call_cli(*command).stderr
    assert Store(out.records).lacks(helpers.study().plan) == 0
    assert f"Deleted {unused} records" in helpers.call_cli(*command, "--prune").stderr
    assert Store(out.records).lacks(helpers.study().plan) == unused
    assert extend(tmp_path, **changes) == 0


def test_pruning_keeps_the_cells_that_only_leaves_out(tmp_path):
    out = helpers.run(tmp_path)
    pruned = helpers.call_cli(
        "run", tmp_path / "study.yaml", "--out", out.path, "--only", "d=0.1", "--prune"
    )
    assert "Deleted 0 records" in pruned.stderr
    assert extend(tmp_path) == 0


def again(out, *options, **changes):
    config = helpers.write_config(out.path.parent, **changes)
    done = helpers.call_cli("run", config, "--out", out.path, *options)
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("option", ["--seed=2", "--resamples=9", "--replications=5", "--shard=1/2"])
def test_pruning_keeps_what_the_config_as_written_needs(tmp_path, option):
    helpers.run(tmp_path, seed=99)
    out = helpers.run(tmp_path)
    assert f"{RECORDS} records of other" in again(out, option)
    assert f"Deleted {RECORDS} records" in again(out, option, "--prune")
    assert extend(tmp_path) == 0


def test_nothing_is_pruned_if_the_config_as_written_is_unclear(tmp_path):
    out = helpers.run(tmp_path)
    config = helpers.write_config(tmp_path, seed="one")
    refused = helpers.call_cli("run", config, "--out", out.path, "--seed=2", "--prune")
    assert refused.returncode == 2 and "--prune keeps what the config needs" in refused.stderr
    assert extend(tmp_path) == 0


@pytest.mark.parametrize("only", ["d=0.1", "inference=basic"])
@pytest.mark.parametrize(
    "changes",
    [
        {"metrics": {"kind": "ratio", "of": "width", "baseline_inference": "asymptotic"}},
        {"replications": 600, "target_mcse": {"coverage": 0.02}},
    ],
)
def test_only_leaves_a_finished_study_whole(tmp_path, only, changes):
    (tmp_path / "printed.csv").write_text(
        "n,dgp_d,estimator,estimator_m,metric,table,value,replications\n"
        "32,0.3,local_whittle,6,bias,1,0.01,100\n"
    )
    out = helpers.run(tmp_path, published="printed.csv", **changes)
    files = (out.summary, out.plan, out.comparison)
    before = [file.read_bytes() for file in files]
    assert "The summary" not in again(out, "--only", only, published="printed.csv", **changes)
    assert [file.read_bytes() for file in files] == before
    assert out.read_manifest()["only"] == []


def test_runs_of_parts_add_up_to_the_study(tmp_path):
    out, dgp = StudyFolder(tmp_path / "out"), {"kind": "arfima", "d": [0.1, 0.2, 0.3]}
    assert "has 6 of the study's 18 cells." in again(out, "--only=d=0.1", dgp=dgp)
    assert "12 of the study's 18 cells, 6 of them from" in again(out, "--only=d=0.3", dgp=dgp)
    assert out.read_manifest()["only"] == ["d=0.3"]
    again(out, "--only=d=0.2", dgp=dgp)
    assert out.summary.read_text(encoding="utf-8") == helpers.run(
        tmp_path / "fresh", dgp=dgp
    ).summary.read_text(encoding="utf-8")


def test_extending_a_part_keeps_the_rest_as_it_was(tmp_path):
    out = helpers.run(tmp_path)
    rest = helpers.rows(out, dgp_d=0.3)
    assert "keeps 6 other cells" in again(out, "--only=d=0.1", "--replications=30")
    assert helpers.rows(out, dgp_d=0.3) == rest
    assert {row["replications"] for row in helpers.rows(out, dgp_d=0.1)} == {"30"}


@pytest.mark.parametrize(
    ("option", "notice"),
    [
        ("--seed=2", "seed: 2 in place of 1"),
        ("--replications=5", "replications: 5 in place of 20"),
        ("--replications=25", None),
    ],
)
def test_a_run_says_when_its_summary_hides_earlier_records(tmp_path, option, notice):
    said = again(helpers.run(tmp_path), option)
    assert f"The summary now has {notice}." in said if notice else "The summary" not in said
    assert extend(tmp_path) == 0
