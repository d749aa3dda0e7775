"""Four views of a series and its memory, which give the same account as the text."""

import io
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from longboot.analysis.answer import Analysis
from longboot.reporting.analysis.panels.memory import draw_memory
from longboot.reporting.analysis.panels.series import draw_autocorrelations, draw_series
from longboot.reporting.analysis.panels.spectrum import draw_spectrum
from longboot.reporting.plots.figures import house_style, save

_PANELS = (draw_series, draw_autocorrelations, draw_spectrum, draw_memory)
_MEMORY = {
    "long": "Long memory",
    "antipersistent": "Antipersistence",
    "unit_root": "A unit root, or nearly",
    "not_shown": "Long memory is not shown",
}
_TREND = {
    "rise": "the rise is real",
    "fall": "the fall is real",
    "not_shown": "a trend is not shown",
}


class _NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        return as_png(self, dpi=100)


def draw(analysis: Analysis, path: Path | None = None, *, narrow: bool = False) -> Figure:
    """Return a figure with the four views of an analysis, and save it if a path is given.

    A narrow figure has them in one column, for a small screen.
    """
    with house_style(), np.errstate(all="ignore"):
        figure = _NotebookFigure(figsize=(5.5, 15) if narrow else (11, 8.2))
        figure.set_layout_engine("constrained", hspace=0.015 if narrow else 0.05, wspace=0.04)
        grid = figure.subplots(4, 1) if narrow else figure.subplots(2, 2)
        for panel, axes in zip(_PANELS, grid.flat, strict=True):
            panel(axes, analysis)
        lines = [textwrap.fill(line, 48 if narrow else 100) for line in _title(analysis)]
        figure.suptitle("\n".join(lines), x=0.01, horizontalalignment="left", fontweight="bold")
        if path:
            save(figure, path)
    return figure


def as_png(figure: Figure, dpi: int) -> bytes:
    """Return a figure as the content of a PNG file."""
    picture = io.BytesIO()
    with house_style():
        figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()


def in_words(figure: Figure) -> str:
    """Describe a figure from `draw` to a reader who cannot see it, by the words that it holds."""
    parts = figure.get_suptitle().splitlines()
    for number, axes in enumerate(figure.axes, 1):
        keys = [*axes.get_legend_handles_labels()[1], *(text.get_text() for text in axes.texts)]
        words = "; ".join(filter(None, [axes.get_title("left"), *keys]))
        parts.append(f"Panel {number}: {words}")
    return " ".join(f"{part.rstrip('.')}." for part in parts)


def _title(analysis: Analysis) -> list[str]:
    """Return any verdict in a few words, and then any flaw of the series."""
    flaws = [f"Take care: {caution.clause}" for caution in analysis.cautions]
    if not (verdict := analysis.verdict):
        return flaws
    memory = "Nothing is shown of the memory" if verdict.memory_doubt else _MEMORY[verdict.memory]
    return [f"{memory}; {_TREND[verdict.trend]}", *flaws]
