from pathlib import Path
from typing import Annotated

import typer


def check(plugin: Annotated[Path, typer.Argument(metavar="FILE", help="A plugin.")]) -> None:
    """Run the contract tests on a plugin's components.

    Each is built with its default settings. An inference or a metric is run with estimators and
    bootstraps that it accepts.
    """
    from longboot.components.build import SettingsError
    from longboot.components.plugins import load_plugin
    from longboot.plugin import contracts

    passed = True
    for kind in load_plugin(plugin):
        print(f"{kind.slot} {kind.kind}")
        try:
            component = contracts.example_of(kind)
        except SettingsError as error:
            print(f"  FAILED  it cannot be built from its defaults: {error}")
            passed = False
            continue
        for test in contracts.checks_for(kind):
            title = test.__name__.replace("_", " ")
            try:
                test(component)
            except Exception as error:
                print(f"  FAILED  {title}: {contracts.describe_failure(error)}")
                passed = False
            else:
                print(f"  ok      {title}")
    raise typer.Exit(0 if passed else 1)
