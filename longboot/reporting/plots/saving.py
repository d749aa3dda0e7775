"""Writing the plots of one or more studies into their folders."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from longboot.components.labels import Labels
from longboot.errors import InputError
from longboot.reporting.plots.figures import house_style, save
from longboot.reporting.plots.kinds import check_kinds, draw_plots
from longboot.reporting.results import StoredStudy
from longboot.study.selection import Selection


def save_plots(
    studies: Sequence[StoredStudy],
    file_format: str,
    most: int | None = None,
    *,
    kinds: Sequence[str] = (),
    only: Sequence[str] = (),
) -> Iterator[Path]:
    """Save each study's plots in its folder's ``plots/``.

    Parameters
    ----------
    studies : sequence of StoredStudy
        The results to plot. A study that has no row to meet `only` is skipped.
    file_format : {"png", "svg", "pdf"}
        The pictures' format.
    most, kinds, only
        As for `draw_plots`.

    Yields
    ------
    Path
        Each picture's file, once it is written.

    Raises
    ------
    InputError
        If a kind or a condition is unknown, or there is nothing to plot.
    """
    check_kinds(kinds)
    saved = 0
    for study, conditions in _matching_studies(studies, only):
        with house_style():
            for plot in draw_plots(study, most, kinds=kinds, only=conditions):
                path = study.folder.path / "plots" / f"{plot.name}.{file_format}"
                path.parent.mkdir(exist_ok=True)
                save(plot.figure, path)
                saved += 1
                yield path
    if not saved:
        raise InputError(
            "there is nothing to plot; leave out --kind or --only, or run the study further"
        )


def _matching_studies(
    studies: Sequence[StoredStudy], only: Sequence[str]
) -> Iterator[tuple[StoredStudy, list[str]]]:
    """Yield each study that meets the conditions, with those of them that name its columns."""
    keys = dict.fromkeys(key for study in studies for key in study.key_columns)
    selection = Selection(only, [*keys, "metric"])
    selection.require_match(labels for study in studies for labels in _labels(study))
    for study in studies:
        if any(map(selection.matches, _labels(study))):
            conditions = [
                f"{key}={value}"
                for key, values in selection.wanted.items()
                if key in study.summary
                for value in values
            ]
            yield study, conditions


def _labels(study: StoredStudy) -> list[Labels]:
    return study.summary[[*study.key_columns, "metric"]].to_dict("records")
