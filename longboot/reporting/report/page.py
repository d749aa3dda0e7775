"""Rendering a study's report from its template."""

from pathlib import Path

from longboot.errors import plural
from longboot.files import write_whole
from longboot.reporting.report import sections
from longboot.reporting.results import StoredStudy
from longboot.reporting.templates import html_environment
from longboot.study.comparison import Z_LIMIT

MOST_PLOTS = 2
"""Of each kind."""
MOST_NUMBERS = 20_000
"""In all the tables together."""
MOST_LISTED = 20
"""Of a key's values, of failures, and of differences from published values."""


def write_report(study: StoredStudy) -> Path:
    """Write ``report.html`` in a study's folder, and return its path."""
    path = study.folder.path / "report.html"
    write_whole(path, render_page(study))
    return path


def render_page(study: StoredStudy) -> str:
    """Return a study's report as a self-contained HTML page.

    It is made from the folder's files alone, so no plugin runs. Labels and messages are escaped,
    and cannot add markup.
    """
    environment = html_environment("longboot.reporting.report")
    environment.filters |= {"plural": plural, "thousands": "{:,}".format}
    return environment.get_template("page.html").render(
        name=study.name,
        manifest=study.manifest,
        design=sections.design(study, MOST_LISTED),
        tables=sections.tables(study, MOST_NUMBERS),
        pictures=sections.pictures(study, MOST_PLOTS),
        failures=sections.failures(study),
        comparison=sections.comparison(study),
        provenance=sections.provenance(study.manifest),
        most_plots=MOST_PLOTS,
        most_listed=MOST_LISTED,
        z_limit=Z_LIMIT,
    )
