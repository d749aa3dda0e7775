"""The command lines of release 0.1.0 give the same exit status, files and numbers."""

import json
import re
from pathlib import Path

import pytest
import yaml

from tests.helpers import call_cli, run_cli
from tests.released.support import (
    INPUTS,
    OUTPUTS,
    RELEASE,
    assert_same_rows,
    assert_same_values,
    read_json,
    read_rows,
)

UPGRADING = Path(__file__).parents[2] / "docs" / "upgrading.md"
CASES = yaml.safe_load((RELEASE / "commands.yaml").read_text(encoding="utf-8"))
FLAGS = read_json(OUTPUTS / "flags.json")


def entries(table):
    """Read each number of a table with four decimals, and whether a star follows it."""
    found = re.findall(r"(\d\.\d{4})(?!\d)([^\s&|<]*\*)?", table)
    return [(number, bool(star)) for number, star in found]


def assert_same_output(text, path):
    stored = path.read_text(encoding="utf-8")
    if path.suffix == ".csv":
        assert_same_rows(read_rows(text), read_rows(stored))
    elif path.suffix == ".json":
        found, document = json.loads(text), json.loads(stored)
        for prose in ("notes", "warnings"):
            assert type(found[prose]) is type(document.pop(prose))
        if "calibration" in document:  # A path is spelt differently on Windows.
            found["calibration"]["config"] = found["calibration"]["config"].replace("\\", "/")
        assert_same_values(found, document)
    else:
        assert {star for _, star in entries(stored)} == {False, True}
        assert entries(text) == entries(stored)
        assert text.count('class="off"') == stored.count('class="off"')


@pytest.mark.parametrize("name", CASES)
def test_a_command_line_does_what_it_did(name, command, folder):
    case = CASES[name]
    for line in case.get("before", []):
        command(folder, line)
    text = command(folder, case["line"], case.get("status", 0)).stdout
    assert [word for word in case.get("names", []) if word not in text] == []
    assert [pattern for pattern in case.get("writes", []) if not any(folder.glob(pattern))] == []
    assert [pattern for pattern in case.get("lacks", []) if any(folder.glob(pattern))] == []
    if "file" in case:
        text = (folder / case["file"]).read_text(encoding="utf-8")
    if "stored" in case:
        assert_same_output(text, OUTPUTS / case["stored"])


@pytest.mark.parametrize("name", FLAGS)
def test_every_flag_is_accepted(name):
    """`--help` answers only once the other flags have been parsed, and the command never runs."""
    words = [f"{flag}=1" if takes_value else flag for flag, takes_value in FLAGS[name].items()]
    assert [word for word in words if call_cli(name, word, "--help").returncode != 0] == []
    assert call_cli(name, "--no-such-flag", "--help").returncode == 2


def test_prune_deletes_the_records_of_another_seed(command, folder):
    command(folder, "run small.yaml --out new --seed 9")
    others = set((folder / "new" / "records").iterdir())
    command(folder, "run small.yaml --out new --prune")
    assert others
    assert not any(path.exists() for path in others)


def test_the_default_analysis_keeps_its_columns_and_its_questions(command, folder):
    """Its methods may change, but exponential_whittle keeps an interval and a test."""
    found = read_rows(command(folder, "analyze nile --format csv").stdout)
    stored = read_rows(OUTPUTS / "analyze_default.csv")
    assert set(found.columns) >= set(stored.columns)
    memory = found[found["estimator"] == "exponential_whittle"]
    assert list(memory["inference"]) == ["bias_aware", "bias_aware_test"]
    for estimator in ("mean", "trend"):
        (row,) = found[found["estimator"] == estimator].to_dict("records")
        assert float(row["lower"]) < float(row["estimate"]) < float(row["upper"])


def test_the_default_analysis_keeps_its_json(command, folder):
    found = json.loads(command(folder, "analyze nile --format json").stdout)
    stored = read_json(OUTPUTS / "analyze_default.json")
    assert found.keys() >= stored.keys()
    assert all(row.keys() >= stored["results"][0].keys() for row in found["results"])
    del stored["notes"], stored["warnings"], stored["results"]
    assert_same_values(found, stored)


@pytest.mark.parametrize(
    "methods",
    [
        "--estimator exponential_whittle --inference bias_aware --inference bias_aware_test",
        "--estimator mean --estimator trend",
    ],
)
def test_the_upgrade_notes_give_the_released_default_answer(command, folder, methods):
    assert f"longboot analyze nile {methods}\n" in UPGRADING.read_text(encoding="utf-8")
    found = read_rows(command(folder, f"analyze nile {methods} --format csv").stdout)
    stored = read_rows(OUTPUTS / "analyze_default.csv")
    stored = stored[stored["estimator"].isin(found["estimator"])]
    assert len(stored) == 2
    assert_same_rows(found, stored.loc[:, (stored != "").any()])


def test_analyze_reads_standard_input():
    line = "analyze - --column flow --bootstrap moving_block:prefilter=gph --format csv"
    result = run_cli(*line.split(), input=(INPUTS / "series.csv").read_text(encoding="utf-8"))
    assert result.returncode == 0, result.stderr
    assert_same_output(result.stdout, OUTPUTS / "analyze_bootstrap_alone.csv")


def test_a_scheduler_gives_the_numbers_of_a_local_run(command, folder):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        command(folder, f"run small.yaml --out new --scheduler {cluster.scheduler_address}")
    summary = (folder / "new" / "summary.csv").read_text(encoding="utf-8")
    assert_same_output(summary, OUTPUTS / "run.csv")
