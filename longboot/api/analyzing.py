"""The whole answer for one series: its memory, its mean and its trend."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from longboot.analysis.answer import Analysis
from longboot.analysis.calibration import CalibrationFiles
from longboot.analysis.results import PrintedAsText
from longboot.api.arguments import Seed, checked_seed, plain
from longboot.api.data import Gaps, closes_gaps, single_series
from longboot.api.functions import Usage
from longboot.api.specs import Spec, read_specs, refuse_wrong_family
from longboot.components.plugins import load_plugin
from longboot.components.shadowing import plugin_scope
from longboot.errors import InputError, warn
from longboot.files import user_path
from longboot.platforms import folder_name
from longboot.reporting.analysis.text import as_text
from longboot.reporting.plots.figures import format_of
from longboot.series.arrays import select_column
from longboot.series.base import TimeSeries, check_values
from longboot.series.options import Options
from longboot.series.reading import read_series
from longboot.study.gate import Request

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathName = str | os.PathLike[str]


class AnalysisResult(PrintedAsText, Analysis):
    """The answer for one series. It prints as ``longboot analyze`` does.

    Attributes
    ----------
    results : list of InferenceResult
        One for each method, with those for d first.
    warnings : list of str
        What could make the results mislead.
    series : TimeSeries
        The `values` that were analysed, oldest first, with `notes` on what was done to them.
    calibration : Calibration or None
        How the intervals did on simulated series, if they were tried.
    """

    def to_text(self, width: int = 100) -> str:
        """Return the answer in plain words, in lines of at most `width` characters."""
        return as_text(self, width)

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the series, its autocorrelations, its periodogram, and d against the bandwidth.

        Parameters
        ----------
        path : str or path, optional
            A file in which to save the picture, ending in .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it. It is not one of pyplot's figures, so it need not be closed.
        """
        from longboot.reporting.analysis.plot import draw

        return draw(self, None if path is None else user_path(path))

    def __repr__(self) -> str:
        return self.to_text()


@plugin_scope()
def analyze(
    x: Any,
    *,
    column: Any = None,
    estimator: Spec | Sequence[Spec] | None = None,
    statistic: Spec | Sequence[Spec] | None = None,
    bootstrap: Spec | Sequence[Spec] | None = None,
    inference: Spec | Sequence[Spec] | None = None,
    resamples: int | None = None,
    seed: Seed = 1,
    gaps: Gaps = "refuse",
    calibrate: bool = False,
    out: PathName | None = None,
    plot: PathName | None = None,
    plugin: PathName | Sequence[PathName] | None = None,
) -> AnalysisResult:
    """Estimate the memory, the mean and the trend of one series, as ``longboot analyze`` does.

    Parameters
    ----------
    x : array_like, Series, DataFrame, str or path
        The series, or a file that holds it. "nile" is the shipped example.
    column : str or int, optional
        The column of a DataFrame, by its label; or of a file, by its name or its number from 1.
    estimator, statistic, bootstrap, inference : spec or list of specs, optional
        Components to use in place of the default methods, each written as for `infer` or `test`.
        They are crossed, as in a config.
    resamples : int, optional
        How many resamples each bootstrap draws, by default 999.
    seed : int, Generator or None, default 1
        The seed of the resamples: anything that `numpy.random.default_rng` takes.
    gaps : {"refuse", "close"}, default "refuse"
        As for `estimate`.
    calibrate : bool, default False
        Whether to try the intervals on series that are simulated to be like this one.
    out : str or path, optional
        The calibration's folder, by default ``results/<name>-calibration``.
    plot : str or path, optional
        A file in which to save the picture of `AnalysisResult.plot`.
    plugin : path or list of paths, optional
        Python files to run for their components.

    Returns
    -------
    AnalysisResult
        It prints as plain words, and has `to_dict`, `to_frame` and `plot`.

    Raises
    ------
    InputError
        If the series is bad, or the components are bad or do not go together.
    RunError
        If the calibration cannot be finished.

    Examples
    --------
    >>> answer = longboot.analyze("nile")
    >>> answer.to_frame()["estimator"].tolist()
    ['exponential_whittle', 'exponential_whittle', 'mean', 'trend']
    """
    plugins = [plugin] if isinstance(plugin, str | os.PathLike) else plugin or []
    plugin_files = [user_path(file) for file in plugins]
    for file in plugin_files:
        load_plugin(file)
    if plot is not None:
        format_of(user_path(plot))
    if not isinstance(plain(calibrate), bool):
        raise InputError(f"calibrate: expected True or False, not {calibrate!r}")
    if out is not None and not calibrate:
        raise InputError("`out=` is the calibration's folder; add `calibrate=True`, or remove it")

    series, name = _read(x, column, gaps)
    request = Request(
        read_specs(estimator, "estimator", Usage(series.values, resampled=bool(bootstrap))),
        read_specs(bootstrap, "bootstrap"),
        read_specs(inference, "inference"),
        read_specs(statistic, "statistic"),
    )
    refuse_wrong_family(request.estimators, "estimator", "give it as `statistic=`")
    refuse_wrong_family(request.statistics, "statistic", "give it as `estimator=`")
    folder = Path("results", folder_name(f"{name}-calibration")) if out is None else user_path(out)
    files = CalibrationFiles(folder, plugin_files) if calibrate else None
    answer = AnalysisResult.of(series, request, checked_seed(seed), plain(resamples), files)
    for warning in answer.warnings:
        warn(warning)
    if plot is not None:
        answer.plot(plot)
    return answer


def _read(x: Any, column: Any, gaps: Gaps) -> tuple[TimeSeries, str]:
    """Return the checked series, and a short name for the folder of its calibration."""
    if not isinstance(x, str | os.PathLike):
        return single_series(select_column(x, column), gaps), "series"
    closes_gaps(gaps)
    source = os.fspath(x)
    source = str(user_path(source)) if source.startswith("~") else source
    series = read_series(source, Options(column=None if column is None else str(column), gaps=gaps))
    check_values(series.values[None])
    return series, "stdin" if source == "-" else Path(source).stem
