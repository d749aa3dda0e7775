"""A script that was written for the Python API of release 0.1.0 gives the same values."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import longboot
from tests.released.support import (
    INPUTS,
    OUTPUTS,
    assert_same_rows,
    assert_same_values,
    read_json,
    read_rows,
)

VALUES = read_json(OUTPUTS / "script" / "values.json")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder in which the script has run, as a program of its own."""
    folder = shutil.copytree(INPUTS, tmp_path_factory.mktemp("script") / "work")
    result = subprocess.run(
        [sys.executable, "script.py"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(longboot.__file__).parents[1])},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert result.returncode == 0, result.stderr
    return folder


@pytest.mark.parametrize("topic", VALUES)
def test_it_finds_the_same_values(topic, written):
    assert_same_values(read_json(written / "values.json")[topic], VALUES[topic], topic)


@pytest.mark.parametrize("name", VALUES["frames"])
def test_it_gets_the_same_summary(name, written):
    found, stored = (read_rows(place / f"{name}.csv") for place in (written, OUTPUTS / "script"))
    assert_same_rows(found, stored)
