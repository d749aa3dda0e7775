"""The kinds of plot, and drawing those that suit a study."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from longboot.errors import InputError, inform, suggest
from longboot.reporting.plots import (
    bias_by_lag,
    coverage,
    density,
    discrepancy,
    distributions_by_lag,
    nested_loop,
    power,
    published,
    zip_plot,
)
from longboot.reporting.plots.data import PlotData
from longboot.reporting.plots.drawing import Plot
from longboot.reporting.plots.facets import FigureSpec
from longboot.reporting.results import StoredStudy


@dataclass(frozen=True)
class PlotKind:
    """One value of ``longboot plot --kind``."""

    specify: Callable[[PlotData], list[FigureSpec]]
    """Lists the figures that a study allows, without drawing them."""
    draw: Callable[[PlotData, FigureSpec], Plot]
    needs: str
    """What a study must have to get such a plot, in words."""
    reads_records: bool = False
    by_default: bool = True
    """Whether it is drawn when no kind is named."""


KINDS = {
    "coverage": PlotKind(coverage.specify, coverage.draw, "intervals"),
    "power": PlotKind(
        power.specify,
        power.draw,
        "a test at two or more values of h0, n or a setting of the DGP",
    ),
    "discrepancy": PlotKind(
        discrepancy.specify,
        discrepancy.draw,
        "a test with p-values, in a design where its null is known to hold",
        reads_records=True,
    ),
    "bias": PlotKind(bias_by_lag.specify, bias_by_lag.draw, "an estimator at two or more lags"),
    "nested": PlotKind(nested_loop.specify, nested_loop.draw, "a metric with a value"),
    "zip": PlotKind(zip_plot.specify, zip_plot.draw, "intervals", reads_records=True),
    "density": PlotKind(
        density.specify, density.draw, "the inference `density`", reads_records=True
    ),
    "first-density": PlotKind(
        density.specify,
        density.draw_first,
        "the inference `density`",
        reads_records=True,
        by_default=False,
    ),
    "lags": PlotKind(
        distributions_by_lag.specify,
        distributions_by_lag.draw,
        "the inference `density` at a lag",
        reads_records=True,
    ),
    "published": PlotKind(
        published.specify, published.draw, "published values, named under `published:`"
    ),
}


def check_kinds(kinds: Sequence[str]) -> None:
    """Raise an `InputError` if one of these names is not a kind of plot."""
    for name in kinds:
        if name not in KINDS:
            raise InputError(f"unknown kind of plot '{name}'; {suggest(name, KINDS)}")


def draw_plots(
    study: StoredStudy,
    most: int | None = None,
    *,
    kinds: Sequence[str] = (),
    only: Sequence[str] = (),
) -> Iterator[Plot]:
    """Draw the plots that suit a study, and say on standard error which are left out.

    Parameters
    ----------
    study : StoredStudy
        The results to plot.
    most : int, optional
        The most figures of each kind. By default there is no limit.
    kinds : sequence of str
        Keys of `KINDS`. By default, all those that are drawn by default.
    only : sequence of str
        Conditions of the form ``KEY=VALUE`` on the summary's rows.

    Yields
    ------
    Plot
        Each is drawn when it is asked for, so iterate inside ``with house_style()``.
    """
    check_kinds(kinds)
    data = PlotData(study, only)
    for name in dict.fromkeys(kinds) or [name for name in KINDS if KINDS[name].by_default]:
        kind = KINDS[name]
        specs = kind.specify(data)
        if not specs and kinds:
            inform(f"{study.name}: no {name} plot, which needs {kind.needs}")
        elif specs and kind.reads_records and not data.has_records:
            inform(
                f"{study.name}: no {name} plot, which needs records; `longboot run` computes them"
            )
        else:
            if most is not None and len(specs) > most:
                inform(f"{study.name}: drawing {most} of {len(specs)} {name} plots")
                specs = _representatives(specs, most)
            yield from (kind.draw(data, spec) for spec in specs)


def _representatives(specs: list[FigureSpec], count: int) -> list[FigureSpec]:
    """Choose figures evenly spaced among the fuller ones. Their values play no part."""
    sizes = sorted((len(spec.rows) for spec in specs), reverse=True)
    fuller = [spec for spec in specs if len(spec.rows) >= min(sizes[0] / 2, sizes[count - 1])]
    return [fuller[i * len(fuller) // count] for i in range(count)]
