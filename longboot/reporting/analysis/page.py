"""Analyses as one self-contained HTML page, in the sentences of the text."""

import base64
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from longboot.analysis.answer import Analysis
from longboot.analysis.calibration import Calibration
from longboot.errors import InputError
from longboot.files import check_path_length, is_file, user_path, write_whole
from longboot.flags import options_as_flags
from longboot.platforms import file_name_fault
from longboot.reporting.analysis import text
from longboot.reporting.templates import html_environment
from longboot.version import __version__

_SUFFIXES = (".html", ".htm")


def check_page_path(path: Path, sources: Iterable[str]) -> None:
    """Refuse a path at which the page cannot be written, or where it would replace the data.

    Parameters
    ----------
    path : Path
        The page's file.
    sources : iterable of str
        Where the series come from. Those that are not files are passed over.
    """
    if is_file(path) and any(
        is_file(file) and path.samefile(file) for file in map(user_path, sources)
    ):
        raise InputError(f"the report would replace the data in {path}; choose another name")
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"the report is an HTML page, but is named '{path.name}'; end it in .html")
    if fault := file_name_fault(path.name):
        raise InputError(f"cannot save the report as '{path.name}': {fault}; choose another name")
    if not path.parent.is_dir():
        raise InputError(
            f"there is no folder {path.parent}; create it, or choose another place for the report"
        )
    if path.is_dir():
        raise InputError(f"{path} is a folder; choose another name for the report")
    check_path_length(path)


def write_page(analyses: Sequence[Analysis], path: Path) -> None:
    """Write the page of some analyses. The file is either whole or absent."""
    check_page_path(path, (analysis.series.source for analysis in analyses))
    write_whole(path, render_page(analyses))


def render_page(analyses: Sequence[Analysis]) -> str:
    """Return the page of one or more columns of a source. Names are escaped, so add no markup."""
    environment = html_environment("longboot.reporting")
    environment.filters["flags"] = options_as_flags
    return environment.get_template("analysis/page.html").render(
        source=Path(analyses[0].series.source).name,
        answers=[_answer(analysis) for analysis in analyses],
        version=__version__,
    )


def _answer(analysis: Analysis) -> dict[str, Any]:
    """Return all that the template shows of one analysis."""
    from longboot.reporting.analysis.plot import as_png, draw, in_words

    account, wide, narrow = analysis.account, draw(analysis), draw(analysis, narrow=True)
    return {
        "column": analysis.series.column,
        "verdict": text.lead(analysis) if account else None,
        "read": text.what_was_read(analysis.series),
        "sections": [
            {"heading": heading, "results": results, "remarks": [*text.remarks(analysis, results)]}
            for heading, results in text.sections(analysis)
        ],
        "rivals": account.rival_lines() if account else [],
        "wide": base64.b64encode(as_png(wide, dpi=130)).decode(),
        "narrow": base64.b64encode(as_png(narrow, dpi=130)).decode(),
        "alt": in_words(wide),
        "calibration": analysis.calibration and _calibration(analysis.calibration, analysis),
        "warnings": analysis.warnings,
        "methods": text.methods_used(analysis) if account else None,
    }


def _calibration(calibration: Calibration, analysis: Analysis) -> dict[str, Any]:
    return {
        "scope": text.calibration_scope(calibration),
        "rows": text.calibration_rows(calibration, analysis.results),
        "config": calibration.config,
    }
