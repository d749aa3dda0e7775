import pytest

from longboot.components.base import REGISTRY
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
    assert (
        extended.summary.read_text() == helpers.run(home / "fresh", **changes).summary.read_text()
    )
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
