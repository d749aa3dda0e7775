"""A damaged file of results is rebuilt, flagged or refused, and never read in silence."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import longboot
from longboot.errors import InputError, LongbootWarning
from longboot.execution import migrations
from longboot.execution.folder import StudyFolder
from tests import helpers

TESTS = Path(__file__).parents[1]

pytestmark = pytest.mark.filterwarnings("error::longboot.LongbootWarning")


def edit_a_value(data):
    header, first, *rest = data.splitlines(keepends=True)
    fields = first.split(b",")
    fields[header.split(b",").index(b"value")] = b"0.3"
    return b"".join([header, b",".join(fields), *rest])


READABLE = {
    "cut at a row's end": lambda data: b"".join(data.splitlines(keepends=True)[:-1]),
    "a row repeated": lambda data: data + data.splitlines(keepends=True)[-1],
    "edited": edit_a_value,
    "saved by Excel": lambda data: b"\xef\xbb\xbf" + data.replace(b",0.1,", b",0.10,"),
}
UNREADABLE = {
    "cut inside a number": lambda data: data[: data.rindex(b".") + 2],
    "cut by one byte": lambda data: data[:-1],
    "emptied": lambda data: b"",
    "only its header": lambda data: data.splitlines(keepends=True)[0],
    "zeroed": lambda data: bytes(len(data)),
    "saved with semicolons": lambda data: data.replace(b",", b";").replace(b".", b","),
    "saved as UTF-16": lambda data: data.decode().encode("utf-16"),
}
DAMAGE = READABLE | UNREADABLE


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    return helpers.run(tmp_path_factory.mktemp("fresh")).path


@pytest.fixture
def present(fresh, tmp_path):
    return StudyFolder(shutil.copytree(fresh, tmp_path / "present"))


@pytest.fixture(params=["present", "format 1"])
def folder(request, tmp_path):
    if request.param == "present":
        return request.getfixturevalue("present")
    return StudyFolder(shutil.copytree(TESTS / "stored" / "format-1", tmp_path / "old"))


def change(path, damage):
    path.write_bytes(damage(path.read_bytes()))


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_summary_is_rebuilt_from_the_records(folder, damage):
    sound = longboot.load(folder.path)
    change(folder.summary, DAMAGE[damage])
    with pytest.warns(LongbootWarning, match="summary.csv is damaged.*rebuilt from the records"):
        pd.testing.assert_frame_equal(longboot.load(folder.path), sound, rtol=1e-8)


@pytest.mark.parametrize("damage", UNREADABLE)
def test_without_records_an_unreadable_summary_is_refused(folder, damage):
    shutil.rmtree(folder.records)
    change(folder.summary, UNREADABLE[damage])
    with pytest.raises(InputError, match=r"summary\.csv is damaged"):
        longboot.load(folder.path)


@pytest.mark.parametrize("damage", READABLE)
def test_without_records_a_changed_summary_is_flagged(present, damage):
    shutil.rmtree(present.records)
    present.plan.unlink()
    change(present.summary, READABLE[damage])
    with pytest.warns(LongbootWarning, match="may be wrong or incomplete"):
        longboot.load(present.path)


def test_a_large_study_of_format_1_has_some_designs_checked(tmp_path, monkeypatch):
    folder = StudyFolder(shutil.copytree(TESTS / "stored" / "format-1", tmp_path / "old"))
    monkeypatch.setattr(migrations, "_MOST_RECORDS_CHECKED", 1)
    pd.read_csv(folder.summary, dtype=str).assign(value="0.3").to_csv(folder.summary, index=False)
    with pytest.warns(LongbootWarning, match="not those that the records give"):
        longboot.load(folder.path)


@pytest.mark.parametrize("name", ["kinds", "kapetanios"])
def test_the_summaries_of_the_first_release_match_their_plans(name):
    folder = StudyFolder(TESTS / "released" / "v0_1_0" / "outputs" / name)
    rows = helpers.rows(folder)
    migrations.check_summary(rows, folder)
    with pytest.raises(ValueError, match="lacks rows"):
        migrations.check_summary(rows[1:], folder)


def test_windows_line_ends_are_not_damage(folder):
    sound = longboot.load(folder.path)
    for path in (folder.summary, folder.plan, folder.manifest):
        change(path, lambda data: data.replace(b"\n", b"\r\n"))
    pd.testing.assert_frame_equal(longboot.load(folder.path), sound)
    assert helpers.call_cli("export", folder.path).stderr == ""


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-20],
        lambda data: data.replace(b'"complete"', b'"done"'),
        lambda data: data.replace(b'"only": []', b'"only": 3'),
        None,
    ],
)
def test_a_study_with_a_damaged_manifest_is_not_skipped_among_others(folder, fresh, damage):
    shutil.copytree(fresh, folder.path.parent / "other")
    if damage:
        change(folder.manifest, damage)
    else:
        folder.manifest.unlink()
    for path in (folder.path, folder.path.parent):
        with pytest.raises(InputError, match=r"manifest\.json is damaged or lost"):
            longboot.load(path)


def test_an_edited_manifest_is_flagged_but_a_reformatted_one_is_not(present):
    manifest = present.read_manifest()
    present.manifest.write_text(json.dumps(manifest, indent=4, sort_keys=True))
    longboot.load(present.path)
    present.manifest.write_text(json.dumps(manifest | {"config": manifest["config"] | {"seed": 2}}))
    with pytest.warns(LongbootWarning, match="manifest.json has changed"):
        longboot.load(present.path)


@pytest.mark.parametrize(
    ("damage", "status", "words"),
    [
        (lambda data: data[:-9], 2, "plan.json is damaged"),
        (lambda data: data.replace(b'"cells": [0', b'"cells": [99'), 2, "plan.json is damaged"),
        (lambda data: data.replace(b'"0.3"', b'"0.4"'), 0, "plan.json has changed"),
    ],
)
def test_a_damaged_plan_is_refused_or_flagged(present, damage, status, words):
    change(present.plan, damage)
    done = helpers.call_cli("export", present.path)
    assert (done.returncode, words in done.stderr) == (status, True)
