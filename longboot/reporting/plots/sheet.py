"""Sharing rows out among figures, panels and series, and the frame that every figure has."""

import math
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from longboot.components.labels import Labels, natural
from longboot.reporting.plots.figures import line_style
from longboot.reporting.plots.source import Key, key_of, margins, numbers
from longboot.reporting.plots.words import file_stem, namer, shared
from longboot.study.summary import VALUE_COLUMNS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

GUIDE: dict[str, Any] = {"color": "0.45", "linewidth": 0.8, "linestyle": (0, (4, 3)), "zorder": 1}
"""The look of a nominal level or a true value."""
_UNLABELLED = re.compile(r"|_child\d+|_container\d+|_nolegend_")
_WIDTH, _LINE = 10, 0.18
"""A figure's width and a line's height, in inches."""
_LETTERS = 135
"""How many small letters fit across a figure."""


@dataclass(frozen=True)
class Plot:
    name: str
    """A file stem that is safe on any system."""
    title: str
    caption: str
    figure: "Figure"


@dataclass(frozen=True)
class Sheet:
    """The rows of one figure."""

    rows: list[Labels]
    panel_keys: Sequence[str]
    series_keys: Sequence[str]
    label: str = ""
    """What tells it from the other sheets of its sort."""

    def panels(self) -> list[list[Labels]]:
        return split(self.rows, self.panel_keys)

    def panel_name(self, rows: Sequence[Labels]) -> str:
        return self._panel_namer(rows[0])

    def series(self, rows: Sequence[Labels]) -> Iterator[tuple[list[Labels], dict[str, Any]]]:
        """Each series in these rows, with its label and look, which are the same in every panel."""
        for series in split(rows, self.series_keys):
            yield series, self._looks[key_of(series[0], self.series_keys)]

    @cached_property
    def _panel_namer(self) -> Callable[[Labels], str]:
        return namer(self.rows, self.panel_keys)

    @cached_property
    def _looks(self) -> dict[Key, dict[str, Any]]:
        name = namer(self.rows, self.series_keys)
        return {
            key_of(row, self.series_keys): line_style(number)
            | {"label": name(row) or row["bootstrap"] or row["inference"] or "estimate"}
            for number, (row, *_) in enumerate(split(self.rows, self.series_keys))
        }


def split(rows: Sequence[Labels], keys: Sequence[str]) -> list[list[Labels]]:
    """Groups that agree on these keys, in their natural order."""
    groups: dict[Key, list[Labels]] = {}
    for row in rows:
        groups.setdefault(key_of(row, keys), []).append(row)
    return [groups[key] for key in sorted(groups, key=lambda key: list(map(natural, key)))]


def share_out(
    rows: Sequence[Labels],
    figure_keys: Sequence[str],
    panel_keys: Sequence[str],
    series_keys: Sequence[str],
    most_panels: int = 9,
    most_series: int = 7,
) -> list[Sheet]:
    """A sheet for each value of the figure's keys, or several if one would be crowded."""
    if not rows:
        return []
    groups = split(rows, figure_keys)
    name = namer([group[0] for group in groups], figure_keys)
    sheets = []
    for group in groups:
        pages = [
            page
            for part in _pages(group, panel_keys, most_panels)
            for page in _pages(part, series_keys, most_series)
        ]
        for number, page in enumerate(pages, 1):
            words = [name(group[0]), f"part {number} of {len(pages)}" if len(pages) > 1 else ""]
            sheets.append(Sheet(page, panel_keys, series_keys, ", ".join(filter(None, words))))
    return sheets


def _pages(rows: Sequence[Labels], keys: Sequence[str], most: int) -> list[list[Labels]]:
    groups = split(rows, keys)
    size = math.ceil(len(groups) / math.ceil(len(groups) / most))
    return [
        [row for group in groups[i : i + size] for row in group]
        for i in range(0, len(groups), size)
    ]


def grid(
    titles: Sequence[str], x_label: str, y_label: str, **sharing: bool
) -> tuple["Figure", list["Axes"]]:
    """A figure with a panel for each title."""
    from matplotlib.figure import Figure

    across = 2 if len(titles) == 4 else min(len(titles), 3)
    down = math.ceil(len(titles) / across)
    figure = Figure(figsize=(_WIDTH, 2.6 * down + (1.4 if len(titles) == 1 else 0.3)))
    panels: list[Axes] = []
    for number, title in enumerate(titles):
        shares = {option: panels[0] for option, wanted in sharing.items() if wanted and panels}
        axes = figure.add_subplot(down, across, number + 1, **shares)
        axes.set_title(textwrap.fill(title, (_LETTERS - 20) // across), fontsize="small")
        axes.set_xlabel(x_label if number + across >= len(titles) else "")
        axes.set_ylabel(y_label if number % across == 0 else "")
        axes.tick_params(labelsize="small")
        axes.locator_params(axis="x", nbins=15 // across)
        panels.append(axes)
    return figure, panels


def curve(axes: "Axes", rows: Sequence[Labels], x_key: str, look: dict[str, Any]) -> None:
    """The rows' values against one of their keys, in a band of two MCSEs."""
    rows = sorted(rows, key=lambda row: float(row[x_key]))
    x, y, margin = numbers(rows, x_key), numbers(rows), margins(rows)
    axes.plot(x, y, markevery=max(1, len(rows) // 8), **look)
    axes.fill_between(x, y - margin, y + margin, color=look["color"], alpha=0.2, linewidth=0)


def mark_levels(axes: "Axes", rows: Sequence[Labels], key: str) -> None:
    for level in sorted({row.get(key, "") for row in rows} - {""}):
        axes.axhline(float(level), **GUIDE)


def finish(kind: str, heading: str, caption: str, sheet: Sheet, figure: "Figure") -> Plot:
    """Add the heading and one legend for all the panels, and make room for them."""
    title, common = f"{heading}: {sheet.label}" if sheet.label else heading, shared(sheet.rows)
    lines = _add_heading(figure, title, common) + _add_legend(figure)
    figure.set_figheight(figure.get_figheight() + _LINE * lines)
    keys = [key for key in sheet.rows[0] if key not in VALUE_COLUMNS]
    name = file_stem(kind, sheet.label, sheet.rows, keys)
    return Plot(name, title, f"{caption} Wherever they apply: {common}.", figure)


def _add_heading(figure: "Figure", title: str, note: str) -> int:
    """The note is set in blank lines at the foot of the title, which the layout leaves room for."""
    from matplotlib.text import Annotation

    titles, notes = textwrap.wrap(title, _LETTERS - 35), textwrap.wrap(note, _LETTERS + 15)
    blanks = [" "] * math.ceil(0.85 * len(notes) + 0.1)
    heading = figure.suptitle(
        "\n".join(titles + blanks), x=0.01, ha="left", fontsize=10.5, weight="bold"
    )
    top = len(blanks) / len(titles + blanks)
    figure.add_artist(
        Annotation(
            "\n".join(notes), (0, 0.95 * top), xycoords=heading, va="top", size=8, color="0.3"
        )
    )
    return len(titles + blanks)


def _add_legend(figure: "Figure") -> int:
    artists: list[Any] = [
        art for axes in figure.axes for art in (*axes.containers, *axes.lines, *axes.collections)
    ]
    handles = {
        label: artist
        for artist in artists
        if not _UNLABELLED.fullmatch(label := artist.get_label() or "")
    }
    if not handles:
        return 0
    across = max(1, min(_LETTERS // (max(map(len, handles)) + 7), len(handles)))
    # The space stops Matplotlib from hiding a label that starts with an underscore.
    labels = [f" {textwrap.fill(label, _LETTERS - 15)}" for label in handles]
    figure.legend(
        handles.values(),
        labels,
        loc="outside lower center",
        ncols=across,
        fontsize=8,
        handlelength=3,
    )
    return math.ceil(len(handles) / across)
