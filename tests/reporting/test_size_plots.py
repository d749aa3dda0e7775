"""P-value discrepancies and size-adjusted power, against the rejection rates in the summary."""

import pytest

from longboot.reporting.plots import figures_for
from longboot.reporting.plots.figures import house_style
from longboot.reporting.results import load_study
from tests import helpers

STUDY = """
    name: sizes
    replications: 100
    resamples: 20  # so that p-values tie with each alpha
    n: 32
    dgp: {kind: arfima, d: [0, 0.3], ar: 0.4}
    estimator: {kind: local_whittle, m: 8}
    bootstrap: {kind: local_periodogram, k: 4}
    inference:
      - {kind: asymptotic_test, alpha: [0.05, 0.2]}
      - {kind: bootstrap_test, alpha: [0.05, 0.2]}
    metrics: size_adjusted
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return helpers.run(tmp_path_factory.mktemp("sizes"), STUDY)


def plots(folder, kind, *only):
    with house_style():
        return list(figures_for(load_study(folder), kinds=[kind], only=only))


def test_a_discrepancy_is_the_rejection_rate_less_alpha(folder):
    (plot,) = plots(folder, "discrepancy")
    (axes,) = plot.figure.axes
    for test, line, band in zip(
        ["asymptotic_test", "bootstrap_test"], axes.lines[1:], axes.collections, strict=True
    ):
        assert test in line.get_label()
        for alpha in (0.05, 0.2):
            (row,) = helpers.rows(
                folder, metric="rejection", dgp_d=0, inference=test, inference_alpha=alpha
            )
            assert dict(line.get_xydata())[alpha] == pytest.approx(float(row["value"]) - alpha)
            edges = [y for x, y in band.get_paths()[0].vertices if x == alpha]
            assert max(edges) - min(edges) == pytest.approx(4 * float(row["mcse"]), rel=0.01)


def test_a_false_null_gets_no_discrepancy_plot(folder):
    done = helpers.call_cli("plot", folder.path, "--kind", "discrepancy", "--only", "d=0.3")
    assert done.returncode == 2
    assert "no discrepancy plot, which needs a test whose h0 is" in done.stderr


def test_size_adjusted_power_has_a_figure_of_its_own(folder):
    plain, adjusted = plots(folder, "power", "alpha=0.05", "inference=asymptotic_test")
    assert (plain.title, adjusted.title) == ("Power curves", "Power curves: size-adjusted")
    for plot, metric in ((plain, "rejection"), (adjusted, "rejection_size_adjusted")):
        rows = helpers.rows(
            folder, metric=metric, inference="asymptotic_test", inference_alpha=0.05
        )
        assert list(plot.figure.axes[0].lines[-1].get_ydata()) == [
            float(row["value"]) for row in rows
        ]
    assert len(plots(folder, "power", "alpha=0.05", "metric=rejection_size_adjusted")) == 1


def test_added_noise_gets_a_power_curve_beside_other_dgps(tmp_path):
    designs = [
        {"kind": "fgn", "d": [0, 0.2]},
        {"kind": "added_noise", "signal": {"kind": "fgn", "d": [0, 0.4]}},
    ]
    changes = helpers.PLAIN | {"dgp": designs, "inference": "asymptotic_test"}
    curves = [
        plot.figure.axes[0].lines[-1] for plot in plots(helpers.run(tmp_path, **changes), "power")
    ]
    assert [list(curve.get_xdata()) for curve in curves] == [[0, 0.2], [0, 0.4]]
