"""Where the release's files are, and what it means for a later result to agree with one of them."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

RELEASE = Path(__file__).parent / "v0_1_0"
INPUTS, OUTPUTS, STUDY = RELEASE / "inputs", RELEASE / "outputs", RELEASE / "study"

RTOL, ATOL = 1e-4, 1e-5  # Resamples are in single precision, and processors differ.
_NUMBERS = re.compile(
    r"value|mcse|replications|failures|published|z|truth|estimate|se|(ci_)?(lower|upper)|p_value"
    r"|spread|rejection|series_\d+|.*=.*"
)
"""The columns that hold results, with a table's `key=value` headings. Others identify a row."""


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_rows(source):
    """Read a CSV file, or its text, with every entry as text."""
    source = io.StringIO(source) if isinstance(source, str) else source
    frame = pd.read_csv(source, dtype=str, keep_default_na=False)
    if "error" in frame:  # That a replication failed is a result, and the message is prose.
        frame["error"] = (frame["error"] != "").astype(str)
    return frame.drop(columns=["design", "method"], errors="ignore")  # An export may renumber them.


def assert_same_rows(found, stored, *, among_others=False):
    """Require each stored row once, with its numbers. Further columns do not count."""
    assert not stored.empty
    assert set(stored) <= set(found)
    numbers = [column for column in stored if _NUMBERS.fullmatch(column)]
    keys = [column for column in stored if column not in numbers]
    if keys:
        found, stored = found.set_index(keys), stored.set_index(keys)
    assert stored.index.is_unique
    assert [row for row in stored.index if row not in found.index] == []
    assert among_others or len(found) == len(stored)
    found, stored = (
        frame[numbers].replace("", "nan").astype(float)
        for frame in (found.loc[stored.index], stored)
    )
    pd.testing.assert_frame_equal(found, stored, rtol=RTOL, atol=ATOL)


def assert_same_values(found, stored, where="the document"):
    """Compare data read from JSON, to rounding. A mapping may have gained keys."""
    if isinstance(stored, dict):
        assert stored.keys() <= found.keys(), where
        for key, value in stored.items():
            assert_same_values(found[key], value, f"{where}[{key!r}]")
    elif isinstance(stored, list):
        assert len(found) == len(stored), where
        for position, value in enumerate(stored):
            assert_same_values(found[position], value, f"{where}[{position}]")
    elif isinstance(stored, float):
        assert found == pytest.approx(stored, rel=RTOL, abs=ATOL), where
    else:
        assert found == stored, where


def assert_same_ids(found, stored, *, revised=()):
    """Require each cell of a stored `plan.json` to be filed under the same design and method.

    A method that uses one of the `revised` kinds, or fits an ARMA part, may have another id.
    """
    cells = list(_cells(found))
    for labels, design, method in _cells(stored):
        ids = [(d, m) for own, d, m in cells if own.items() >= labels.items()]
        # The search of an ARMA part is corrected, in an estimator and in a pilot alike.
        has_arma = any(key[-2:] in ("_p", "_q") and labels[key] != "0" for key in labels)
        if has_arma or set(revised) & {labels.get("estimator"), labels.get("inference")}:
            assert design in dict(ids), labels
        else:
            assert (design, method) in ids, labels


def _cells(path):
    plan = read_json(path)
    for design in plan["designs"]:
        for cell in (plan["cells"][number] for number in design["cells"]):
            yield design["labels"] | cell["labels"], design["id"], cell["method"]
