from pathlib import Path
from typing import Annotated

import typer


def check(plugin: Annotated[Path, typer.Argument(metavar="FILE", help="A plugin.")]) -> None:
    """Run the contract tests on a plugin's components.

    Each is built with its default settings.
    """
    from longboot.components.build import SettingsError, build
    from longboot.components.plugins import load_plugin
    from longboot.plugin import contracts

    passed = True
    for kind in load_plugin(plugin):
        print(f"{kind.slot} {kind.kind}")
        try:
            component = build(kind, kind.kind, contracts.N)
        except SettingsError as error:
            print(f"  FAILED  it cannot be built from its defaults: {error}")
            passed = False
            continue
        for test in contracts.checks_for(kind):
            title = test.__name__.replace("_", " ")
            try:
                test(component)
            except Exception as error:
                reason = error if isinstance(error, AssertionError) else repr(error)
                print(f"  FAILED  {title}: {reason}")
                passed = False
            else:
                print(f"  ok      {title}")
    raise typer.Exit(0 if passed else 1)
