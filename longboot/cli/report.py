from longboot.cli.options import Folder


def report(folder: Folder) -> None:
    """Write a study's report as one HTML page.

    It is report.html in the study's folder, with the design, tables, plots and provenance.
    """
    from longboot.execution.folder import find_studies
    from longboot.files import write_whole
    from longboot.reporting.report.page import render_page
    from longboot.reporting.results import load_study

    for study in find_studies(folder):
        path = study.path / "report.html"
        write_whole(path, render_page(load_study(study)))
        print(path)
