"""A list is taken whole, or it is refused."""

import pytest

import longboot
from longboot import limits
from longboot.config.axes import parse_spec
from longboot.config.published import read_published
from longboot.errors import InputError
from tests import helpers


def test_an_average_over_600_lags_takes_them_all(tmp_path):
    folder = helpers.run(
        tmp_path,
        **helpers.PLAIN,
        replications=3,
        n=2048,
        dgp="arfima",
        estimator={"kind": "acf", "lag": "1..600"},
        metrics={"kind": "average", "of": "bias", "lags": [["1..600"]]},
    )
    (row,) = helpers.rows(folder, metric="bias_average")
    biases = [float(each["value"]) for each in helpers.rows(folder, metric="bias")]
    assert row["estimator_lag"].split() == [str(lag) for lag in range(1, 601)]
    assert float(row["value"]) == pytest.approx(sum(biases) / 600)


def test_every_range_in_a_list_is_written_out_up_to_the_limit():
    most = limits.MAX_RANGE_IN_LIST
    (spec,) = parse_spec(f"average:lags=[[1..600,601..{most}]]", "metrics")
    assert spec["lags"] == tuple(range(1, most + 1))
    with pytest.raises(InputError, match="10,001 numbers, over the limit of 10,000"):
        parse_spec(f"average:lags=[[0..600,601..{most}]]", "metrics")


def test_a_polynomial_past_its_limit_is_refused():
    with pytest.raises(InputError, match="limit of 500"):
        longboot.simulate("arfima:ma=[[1..501]]", 8)


def test_many_long_lists_are_refused_before_they_are_written_out():
    with pytest.raises(InputError, match="over 1,000,000 numbers in all"):
        helpers.study(dgp={"kind": "arfima", "ma": [["1..9999"] for _ in range(101)]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("metric;value;replications\nbias;0,1;1.000", "is not a count"),
        ("metric,value,replications\nbias,0.1,2.5", "is not a count"),
        ("metric,value,value\nbias,0.1,0.2", "value: this column is repeated"),
        ("metric,value,note\nbias,0.1," + "x" * 200_000, "line 2: a field is over the limit"),
    ],
    ids=lambda text: text[:40],
)
def test_no_published_value_is_cut(text, words, tmp_path):
    (tmp_path / "paper.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_published(tmp_path / "paper.csv")
