from longboot.cli.options import Folder


def report(folder: Folder) -> None:
    """Write a study's report as one HTML page.

    It is report.html in the study's folder, with the design, tables, plots and provenance.
    """
    from longboot.execution.folder import find_studies
    from longboot.reporting.report.page import write_report
    from longboot.reporting.results import load_study

    for study in find_studies(folder):
        print(write_report(load_study(study)))
