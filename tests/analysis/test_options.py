"""The options for reading a series, from the command line and from Python."""

import csv
import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest

import longboot
from longboot.flags import as_keywords, options_as_flags
from tests.helpers import call_cli

pytestmark = pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")

QUICK = ("--estimator", "gph", "--format", "json")


@pytest.fixture
def frame():
    rng = np.random.default_rng(5)
    prices = np.exp(rng.normal(4, 0.1, size=(120, 2))).round(3)
    months = pd.date_range("1980-01-01", periods=120, freq="MS", name="date")
    return pd.DataFrame(prices, months, ["north bank", "south"])


@pytest.fixture
def file(frame, tmp_path):
    frame.to_csv(path := tmp_path / "prices.csv")
    return path


def answered(*arguments):
    done = call_cli("analyze", *arguments, *QUICK)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_one_refusal_gives_every_flag_that_is_needed(frame, tmp_path):
    cells = frame.astype(object)
    cells.iloc[40, 0], cells.iloc[50, 0] = "Ice", -9999
    path = tmp_path / "long.csv"
    pd.concat([cells.assign(site="Old Mill"), frame.assign(site="Weir")]).to_csv(path)
    refused = call_cli("analyze", path)
    assert refused.returncode == 2
    offers = [
        shlex.split(line.partition("  (")[0])
        for line in refused.stderr.splitlines()
        if line.startswith("  --")
    ]
    assert [answered(path, *flags)["n"] for flags in offers] == [120, 120]
    flags = {"--where", "site=Old Mill", "--column", "north bank", "--na", "Ice", "--gaps", "fill"}
    assert set(offers[0]) == flags
    assert f"{frame.iloc[0, 0]:g}, {frame.iloc[1, 0]:g}" in refused.stderr


def test_flags_and_keywords_prepare_the_same_series(frame, file):
    flags = ["--from", "1981", "--to", "1988", "--every", "quarter", "--transform", "returns,abs"]
    printed = answered(file, "--column", "south", *flags)
    expected = np.log(frame["south"]["1981":"1988"].resample("QS").mean()).diff().abs().iloc[1:]
    keywords = {"from_": 1981, "to": "1988", "every": "quarter", "transform": ["returns", "abs"]}
    for source in (file, frame):
        answer = longboot.analyze(source, column="south", estimator="gph", **keywords)
        np.testing.assert_allclose(answer.series.values, expected)
        assert answer.to_dict()["results"] == printed["results"]
    assert printed["series"] == {
        "first": "1981Q2",
        "last": "1988Q4",
        "min": pytest.approx(expected.min()),
        "max": pytest.approx(expected.max()),
        "mean": pytest.approx(expected.mean()),
        "missing": 0,
    }


def test_several_columns_give_an_answer_each(file, frame, tmp_path):
    both = ["--column", "south", "--column", "2"]
    alone = [answered(file, "--column", name) for name in ("south", "north bank")]
    assert answered(file, *both, "--plot", tmp_path / "d.png") == alone
    assert {path.name for path in tmp_path.glob("*.png")} == {"d-south.png", "d-north_bank.png"}
    printed = call_cli("analyze", file, *both, "--estimator", "gph", "--format", "csv").stdout
    assert [row["column"] for row in csv.DictReader(io.StringIO(printed))] == [
        "south",
        "north bank",
    ]
    answers = longboot.analyze(frame, column=["south", "north bank"], estimator="gph")
    assert answers.to_frame()["estimate"].tolist() == [
        each["results"][0]["estimate"] for each in alone
    ]


def test_a_doubt_is_part_of_the_answer(tmp_path):
    values = np.random.default_rng(1).gamma(2, 40, size=200).round(2)
    values[20:30] = 99.99
    np.savetxt(path := tmp_path / "rain.txt", values, fmt="%.2f")
    assert any("line 21" in each and "--na 99.99" in each for each in answered(path)["warnings"])
    assert answered(path, "--na", "99.99", "--gaps", "close")["series"]["missing"] == 10
    with pytest.warns(longboot.LongbootWarning, match="`na=99.99`"):
        longboot.analyze(path, estimator="gph")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"transform": "logs"}, "did you mean 'log'"),
        ({"transform": np.log}, "give text or a number"),
        ({"where": "site"}, "COLUMN=VALUE"),
        ({"where": ["site=a", "site=b"]}, "two values"),
        ({"every": "week"}, "`every=` cannot be 'week'"),
        ({"skip": -1}, "`skip=`"),
        ({"gaps": None}, "`gaps=` cannot be None"),
        ({"column": []}, "empty list"),
    ],
)
def test_bad_keywords(file, keywords, message):
    with pytest.raises(longboot.InputError, match=message):
        longboot.analyze(file, **keywords)


@pytest.mark.parametrize("name", ["a b", "it's", 'a "b"', "a`b=c`", "débit (m³/s)", "$x\\"])
def test_an_offered_flag_can_be_pasted_into_a_shell(name):
    offer = options_as_flags(as_keywords({"column": name, "where": {"k": name}, "from_": 1}))
    assert shlex.split(offer) == ["--column", name, "--where", f"k={name}", "--from", "1"]
