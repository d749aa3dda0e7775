import errno
from pathlib import Path

import pytest

from longboot.execution.folder import StudyFolder
from longboot.execution.store import Store
from tests import helpers


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return helpers.run(tmp_path_factory.mktemp("unbroken")).summary.read_bytes()


def run(home, **changes):
    return helpers.call_cli(
        "run", helpers.write_config(home, **changes), "--out", home / "out", "--workers", 4
    )


def fill_disk(patch, writes):
    """Every write after the first few stops half way."""
    write, left = Path.write_bytes, iter(range(writes))

    def write_bytes(path, data):
        if next(left, None) is None:
            write(path, data[: len(data) // 2])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    patch.setattr(Path, "write_bytes", write_bytes)


@pytest.mark.parametrize(
    "writes", range(7)
)  # the manifest, the plan, four parts, the manifest again
def test_a_full_disk_at_any_write_loses_nothing(tmp_path, monkeypatch, unbroken, writes):
    with monkeypatch.context() as patch:
        fill_disk(patch, writes)
        stopped = run(tmp_path)
    assert stopped.returncode == 1
    assert "No space left" in stopped.stderr and "resume" in stopped.stderr
    kept = set(tmp_path.glob("out/records/*"))
    assert len(kept) == max(writes - 2, 0)
    assert run(tmp_path).returncode == 0
    assert kept <= set(tmp_path.glob("out/records/*"))
    assert (tmp_path / "out/summary.csv").read_bytes() == unbroken


@pytest.mark.parametrize(("writes", "share"), [(2, "0%"), (3, "25%")])
def test_table_says_that_a_run_is_unfinished(tmp_path, monkeypatch, writes, share):
    with monkeypatch.context() as patch:
        fill_disk(patch, writes)
        run(tmp_path)
    shown = helpers.call_cli("table", tmp_path / "out")
    assert shown.returncode == 0
    assert "unfinished" in shown.stderr and f" {share} " in shown.stderr
    assert "coverage" in shown.stdout and "failed" not in shown.stdout


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:99] + bytes([b[99] ^ 1]) + b[100:]]
)
def test_a_damaged_part_is_named_and_recomputed(tmp_path, unbroken, damage):
    run(tmp_path)
    part = min(tmp_path.glob("out/records/*"))
    part.write_bytes(damage(part.read_bytes()))
    again = run(tmp_path)
    assert f"{part} is damaged" in again.stderr and "180 of 240 records" in again.stderr
    assert (tmp_path / "out/summary.csv").read_bytes() == unbroken
    assert not Store(tmp_path / "out/records").damaged


@pytest.mark.parametrize("name", ["manifest.json", "plan.json", "summary.csv"])
def test_other_damaged_files_are_written_again(tmp_path, unbroken, name):
    run(tmp_path)
    (tmp_path / "out" / name).write_text("{")
    assert "240 of 240 records" in run(tmp_path).stderr
    assert (tmp_path / "out/summary.csv").read_bytes() == unbroken


@pytest.mark.parametrize("name", ["summary.csv", "manifest.json", "thesis.tex"])
def test_a_foreign_folder_is_left_as_it_was(tmp_path, name):
    (out := tmp_path / "out").mkdir()
    (out / name).write_text('{"format_version": 1}')
    refused = run(tmp_path)
    assert refused.returncode == 2 and "--out" in refused.stderr
    assert {path.name: path.read_text(encoding="utf-8") for path in out.iterdir()} == {
        name: '{"format_version": 1}'
    }


def test_another_study_is_not_overwritten(tmp_path, unbroken):
    run(tmp_path)
    refused = run(tmp_path, name="other", seed=5)
    assert refused.returncode == 2 and "holds the study 'small'" in refused.stderr
    assert StudyFolder(tmp_path / "out").summary.read_bytes() == unbroken
