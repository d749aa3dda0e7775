import typer

from longboot.cli.options import Folder
from longboot.errors import plural, warn


def compare(folder: Folder) -> None:
    """Compare results with a paper's published values.

    Exits with status 1 if more of them differ than chance allows.
    """
    from longboot.reporting.comparison import verdicts
    from longboot.reporting.comparison.text import render_comparison
    from longboot.reporting.results import load_studies

    passed = True
    for study in verdicts.with_published_values(load_studies(folder)):
        comparison = verdicts.compare(study)
        print(render_comparison(study.name, comparison), end="\n\n")
        if comparison.not_run:
            values = plural(comparison.not_run, "published value")
            if study.manifest["complete"]:
                warn(f"{values} had no row in the summary to compare with")
            else:
                warn(f"{values} left out as not yet run; finish the run to compare them all")
        passed &= verdicts.reproduces(study, comparison)
    raise typer.Exit(0 if passed else 1)
