"""Published shares that are written as percentages."""

import pytest

from longboot.config.published import read_published
from longboot.errors import InputError
from longboot.files import read_csv
from tests import helpers

STUDY = helpers.PLAIN | {"dgp": "arfima", "estimator": "gph", "inference": "asymptotic"}


def write(folder, *lines):
    (folder / "paper.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / "paper.csv"


@pytest.mark.parametrize(
    ("heading", "row", "value", "last_digit"),
    [
        ("value", "coverage;94.6%", 0.946, 0.001),
        ("value", "coverage;94,60 %", 0.946, 0.0001),
        ("value", "rejection;100%", 1, 0.01),
        ("value%", "rejection;0.8", 0.008, 0.001),
        ("value%", "rejection_size_adjusted;55%", 0.55, 0.01),
        ("value%", "coverage_difference;-2.5", -0.025, 0.001),
        ("value%", "coverage_ratio;1.02", 1.02, 0.01),
        ("value%", "width;0.31", 0.31, 0.01),
    ],
)
def test_the_value_and_its_rounding_are_scaled(tmp_path, heading, row, value, last_digit):
    (found,) = read_published(write(tmp_path, f"metric;{heading}", row)).numbers
    assert (found.value, found.last_digit) == pytest.approx((value, last_digit))


def test_a_percentage_is_judged_as_its_share_is(tmp_path):
    write(tmp_path, "metric,value", "coverage,94.6%", "coverage,0.946")
    first, second = read_csv(helpers.run(tmp_path, **STUDY, published="paper.csv").comparison)
    assert first == second
    assert first["verdict"] == "agrees"


def test_a_share_above_one_is_refused_unless_it_is_explained(tmp_path):
    write(tmp_path, "metric,value", "coverage,94.6")
    with pytest.raises(InputError, match=r"coverage of 94\.6 is above 1; .* add a % sign"):
        helpers.run(tmp_path, **STUDY, published="paper.csv")
    write(tmp_path, "metric,value,explanation", "coverage,9.46,a misprint")
    (row,) = read_csv(helpers.run(tmp_path, **STUDY, published="paper.csv").comparison)
    assert row["verdict"] == "explained"


def test_a_config_can_say_that_every_share_is_a_percentage(tmp_path):
    write(tmp_path, "metric,value", "coverage,94.6")
    folder = helpers.run(tmp_path, **STUDY, published="paper.csv", published_shares="percent")
    assert [row["published"] for row in read_csv(folder.comparison)] == ["0.946"]
    assert "1 of 1 published values agree" in helpers.call_cli("compare", folder.path).stdout
    with pytest.raises(InputError, match="published_shares"):
        helpers.run(tmp_path, **STUDY, published="paper.csv", published_shares=100)
