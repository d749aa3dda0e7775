"""A built-in component's numbers cannot change unless a revision in their record id does."""

import shutil

import pytest

from tests.revisions import fingerprints
from tests.revisions.cases import BUILT_IN
from tests.revisions.fingerprints import REFRESH


def check(name):
    stored = fingerprints.read(name)
    assert stored["cases"], f"{name} has no fingerprint; run `{REFRESH}`"
    found = fingerprints.compute(name, stored["examples"])
    changes = "\n".join(fingerprints.forgotten(name, found, stored["cases"]))
    assert not changes, f"undo this, or raise the `revision` and run `{REFRESH}`:\n{changes}"
    labels = fingerprints.outdated(found, stored["cases"])
    assert not labels, f"{name} has new cases or revisions; run `{REFRESH}`"


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_kind_keeps_its_numbers_or_raises_its_revision(name):
    check(name)


def test_every_fingerprint_belongs_to_a_kind():
    assert fingerprints.stored_names() <= BUILT_IN.keys(), f"run `{REFRESH}`"


@pytest.fixture
def copy(tmp_path, monkeypatch):
    folder = shutil.copytree(fingerprints.STORED, tmp_path / "stored")
    monkeypatch.setattr(fingerprints, "STORED", folder)
    return folder


def mutate(monkeypatch, name, method, change):
    original = getattr(BUILT_IN[name], method)
    monkeypatch.setattr(BUILT_IN[name], method, lambda *given: change(original(*given)))


@pytest.mark.parametrize(
    ("name", "method", "change"),
    [
        ("dgp/fgn", "draw", lambda x: x * 1.00001),
        ("innovations/skewed", "draw", lambda x: x[:, ::-1]),
        ("estimator/gph", "standard_error", lambda se: se * 1.00001),
        ("estimator/gph", "degrees_of_freedom", lambda df: None),
        ("adjustment/none", "adjusted", lambda d: d + 1e-5),
        ("inference/normal", "infer", lambda record: record | {"upper": record["upper"] * 1.001}),
    ],
)
def test_changed_numbers_fail_and_are_not_refreshed(name, method, change, copy, monkeypatch):
    before = (copy / f"{name}.json").read_bytes()
    mutate(monkeypatch, name, method, change)
    with pytest.raises(AssertionError, match="raise the `revision`"):
        check(name)
    assert fingerprints.refresh([name])
    assert (copy / f"{name}.json").read_bytes() == before


def test_a_held_components_revision_serves_its_holders(copy, monkeypatch):
    names = ["estimator/gph", "estimator/detrended", "bootstrap/iid", "inference/asymptotic"]
    mutate(monkeypatch, "estimator/gph", "estimate", lambda d: d + 0.01)
    assert all(fingerprints.refresh([name]) for name in names)
    monkeypatch.setattr(BUILT_IN["estimator/gph"], "revision", "next")
    for name in names:
        with pytest.raises(AssertionError, match="has new cases or revisions"):
            check(name)
        assert fingerprints.refresh([name]) == []
        check(name)


def test_a_held_components_revision_does_not_hide_its_holders_change(copy, monkeypatch):
    monkeypatch.setattr(BUILT_IN["estimator/local_whittle"], "revision", "next")
    mutate(monkeypatch, "estimator/detrended", "estimate", lambda d: d + 0.01)
    assert fingerprints.refresh(["estimator/detrended"])


def test_a_kind_without_a_fingerprint_fails_until_it_is_refreshed(copy):
    (copy / "innovations" / "skewed.json").unlink()
    with pytest.raises(AssertionError, match="has no fingerprint"):
        check("innovations/skewed")
    assert fingerprints.refresh(["innovations/skewed"]) == []
    check("innovations/skewed")
