"""The plot and the HTML page give the same account as the text."""

import base64
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import longboot
from longboot.analysis.calibration import Calibration, Performance
from longboot.errors import InputError
from longboot.flags import options_as_flags
from longboot.numerics.fexp_spectrum import fexp_spectrum
from longboot.reporting.analysis import plot, text
from longboot.reporting.analysis.page import render_page
from tests.helpers import call_cli

pytestmark = pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")


def noise(n=400, seed=1):
    return np.random.default_rng(seed).standard_normal(n)


def line(axes, words):
    """The points of the only line whose label holds some words."""
    (found,) = [each for each in axes.lines if words in each.get_label()]
    return np.asarray(found.get_xdata()), np.asarray(found.get_ydata())


def ratio_to_band_means(axes, words):
    """The median ratio of the periodogram's band means to a curve, where the curve reaches."""
    (periods, curve), (middles, means) = line(axes, words), line(axes, "means over bands")
    logs = np.interp(-np.log(middles), -np.log(periods), np.log(curve), np.nan, np.nan)
    return np.nanmedian(means / np.exp(logs))


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.words = [], ""
        self.feed(re.sub(r"<style>.*</style>", "", source, flags=re.DOTALL))
        self.words = " ".join(self.words.split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.words += data


@pytest.fixture
def unrendered(monkeypatch):
    """Rendering takes most of a page's time."""
    monkeypatch.setattr(plot, "as_png", lambda figure, dpi: b"")


@pytest.fixture(scope="module")
def shifted():
    years = pd.RangeIndex(1601, 2001, name="year")
    return longboot.analyze(pd.Series(noise() + 2.0 * (years > 1750), years))


def test_the_held_spectrum_maximises_whittles_likelihood():
    at = 2 * np.pi * np.arange(1, 200) / 400
    power = np.random.default_rng(2).exponential(size=at.size) * np.exp(2 * np.cos(at)) / at

    def spectrum(b):
        return np.exp(np.cos(np.outer(at, range(4))) @ b) * np.abs(1 - np.exp(1j * at)) ** -0.6

    best = minimize(lambda b: np.mean(np.log(spectrum(b)) + power / spectrum(b)), np.zeros(4))
    found = fexp_spectrum(at, power, 0.3, {3: 1.0}, at)
    np.testing.assert_allclose(found, spectrum(best.x), rtol=1e-3)


def test_the_fitted_spectrum_has_the_headline_d():
    answer = longboot.analyze(longboot.simulate("arfima", 5000, d=0.3, seed=1))
    printed = answer.verdict.d.describe().split(";")[0]
    periods, power = line(answer.plot().axes[2], f"d = {printed}")
    slope = np.log(power[0] / power[1]) / np.log(periods[0] / periods[1])
    assert slope / 2 == pytest.approx(answer.verdict.d.estimate, abs=1e-3)


@pytest.mark.parametrize(
    "x",
    [
        1e6 * noise(5000),
        noise(1000) + np.arange(1000) / 100,
        noise(1000).cumsum(),
    ],
    ids=["in blocks", "a trend", "a random walk"],
)
def test_the_spectra_are_on_the_scale_of_the_periodogram(x):
    """The median of 16 or so band means errs by under 10%, and a slip of scale by 100% or more."""
    axes = longboot.analyze(x).plot().axes[2]
    assert 0.7 < ratio_to_band_means(axes, "best rival") < 1 / 0.7
    assert 0.7 < ratio_to_band_means(axes, "fitted spectrum") < 1 / 0.7


def test_a_drift_moves_nothing_in_the_periodogram_of_the_differences():
    slow, fast = (longboot.analyze((noise() + drift).cumsum()).plot().axes[2] for drift in (1, 3))
    for words in ("means over bands", "fitted spectrum", "best rival, a trend"):
        np.testing.assert_allclose(line(slow, words), line(fast, words), rtol=1e-3)


def test_shifts_are_drawn_at_their_dates_with_the_estimates_of_the_text(shifted):
    figure = shifted.plot()
    assert figure.get_suptitle().startswith("Long memory is not shown")
    (start,) = shifted.account.shift_starts
    times, levels = line(figure.axes[0], "levels")
    assert times.tolist() == [1601, 1600 + start, 1601 + start, 2000]
    assert levels[0] == pytest.approx(shifted.series.values[:start].mean())
    drawn = set(re.findall(r"-?\d\.\d+", plot.in_words(figure)))
    assert f"{shifted.verdict.explanations.d_under_shifts()[0]:z.2f}" in drawn
    assert drawn <= set(re.findall(r"-?\d\.\d+", shifted.to_text()))


@pytest.mark.parametrize(
    ("slope", "title", "key"),
    [(0, "a trend is not shown", "not shown to be a trend"), (-0.02, *["the fall is real"] * 2)],
)
def test_the_line_is_called_a_trend_only_if_the_verdict_does(slope, title, key):
    answer = longboot.analyze(noise() + slope * np.arange(400))
    figure = answer.plot()
    assert figure.get_suptitle().endswith(title)
    assert np.polyfit(*line(figure.axes[0], key), 1)[0] == pytest.approx(
        answer.verdict.slope.estimate
    )


def test_a_season_is_drawn_and_its_ordinates_are_left_out():
    x = noise(360) + np.tile(3 * noise(12, seed=2), 30) + np.arange(360) / 300
    series, _, spectrum, _ = longboot.analyze(x, season=12).plot().axes
    np.testing.assert_array_equal(line(series, "as read")[1], x)
    assert line(series, "without its season")[1].std() < 1.2
    drawn = set(np.rint(360 / spectrum.lines[0].get_xdata()))
    assert set(range(1, 181)) - drawn == set(range(30, 181, 30))


def test_a_dominant_value_is_ringed():
    x = noise()
    x[99] = 500
    figure = longboot.analyze(x).plot()
    assert [each.tolist() for each in line(figure.axes[0], "dominant")] == [[100], [500]]
    assert "Take care" in figure.get_suptitle()


def test_named_methods_get_the_first_estimate_that_is_printed():
    answer = longboot.analyze("nile", estimator=["whittle", "local_whittle", "gph"])
    figure, first = answer.plot(), answer.results[0].describe().split(";")[0]
    assert not figure.get_suptitle()
    assert line(figure.axes[2], f"d = {first} by gph")
    assert figure.axes[3].get_title("left") == "gph against its bandwidth"
    alone = longboot.analyze("nile", estimator="whittle")
    words = plot.in_words(alone.plot())
    assert f"d = {alone.results[0].estimate:.3f} by whittle" in words
    assert "bandwidth" not in words


@pytest.mark.parametrize(
    "named",
    [
        {"estimator": "mean"},
        {"statistic": "kpss"},
        {"estimator": "gph", "inference": "asymptotic_test"},
    ],
)
def test_no_d_is_drawn_if_none_is_printed(named):
    words = plot.in_words(longboot.analyze("nile", **named).plot())
    assert "no estimate of d" in words
    assert "d =" not in words


@pytest.mark.usefixtures("unrendered")
def test_the_page_has_the_sentences_of_the_text_with_the_verdict_first(tmp_path):
    answer = longboot.analyze(noise().cumsum(), report=tmp_path / "walk.htm")
    words = Page((tmp_path / "walk.htm").read_text(encoding="utf-8")).words
    sentences = [
        text.lead(answer),
        text.what_was_read(answer.series),
        *(result.describe() for result in answer.results),
        *(label + finding for label, finding in answer.account.rival_lines()),
        *answer.warnings,
        text.methods_used(answer),
        longboot.__version__,
    ]
    places = [words.index(options_as_flags(sentence)) for sentence in sentences]
    assert places == sorted(places)
    assert "--transform diff" in words


@pytest.mark.usefixtures("unrendered")
def test_the_page_has_the_calibration(shifted, tmp_path):
    performance = {shifted.verdict.d.method: Performance(0.8, 0.0126, 0.25, 0.1)}
    calibration = Calibration({"kind": "arfima", "d": 0.3}, 1000, tmp_path, performance)
    fields = {name: getattr(shifted, name) for name in shifted.__dataclass_fields__}
    words = Page(render_page([type(shifted)(**fields | {"calibration": calibration})])).words
    assert re.search(r"1,000 series .*\(d=0.3\).* d 0.800 \(0.013\) 0.25 too low .*10% unb", words)


def test_several_columns_share_one_page_that_needs_nothing_else(tmp_path):
    name, file, report = "<b>$x$ & y", tmp_path / "two.csv", tmp_path / "two.html"
    pd.DataFrame({name: noise(), "south": noise(seed=2)}).to_csv(file, index=False)
    columns = ("--column", name, "--column", "south")
    done = call_cli("analyze", file, *columns, "--estimator", "gph", "--report", report)
    assert done.returncode == 0
    page = Page(report.read_text(encoding="utf-8"))
    assert name in page.words
    assert page.words.count("by gph") == 2
    assert not {"b", "script", "link"} & {tag for tag, _ in page.tags}
    links = [at[key] for _, at in page.tags for key in ("href", "src", "srcset") if key in at]
    assert all(link.startswith(("#", "data:")) for link in links)
    first, second = (at for tag, at in page.tags if tag == "img")
    assert "Periodogram" in first["alt"]
    assert base64.b64decode(second["src"].partition(",")[2]).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("nowhere/a.html", "there is no folder"),
        ("a.pdf", "end it in .html"),
        ("folder.html", "is a folder"),
        ("folder.html/../data.html", "would replace the data"),
    ],
)
def test_a_bad_path_is_refused_before_the_data_are_read(tmp_path, name, cause):
    (data := tmp_path / "data.html").write_text("no numbers", encoding="utf-8")
    (tmp_path / "folder.html").mkdir()
    with pytest.raises(InputError, match=cause):
        longboot.analyze(data, report=tmp_path / name)
    done = call_cli("analyze", data, "--report", tmp_path / name)
    assert done.returncode == 2
    assert cause in " ".join(done.stderr.split())


def test_an_answer_does_not_replace_its_own_data(tmp_path):
    np.savetxt(data := tmp_path / "data.html", noise())
    with pytest.raises(InputError, match="would replace the data"):
        longboot.analyze(data, estimator="gph").report(data)
