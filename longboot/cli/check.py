from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from longboot.errors import InputError

if TYPE_CHECKING:
    from longboot.components.base import Component
    from longboot.study.expansion import Study


def check(
    plugin: Annotated[Path, typer.Argument(metavar="FILE", help="A plugin.")],
    config: Annotated[
        str | None,
        typer.Option("--config", metavar="CONFIG", help="Take the settings and n from this study."),
    ] = None,
) -> None:
    """Run a plugin's components, and test that they keep the contract.

    Each is built with its default settings, unless the config gives it others. A broken rule fails
    the check. Results that look wrong in a small simulation give a warning.
    """
    from longboot.components.plugins import load_plugin
    from longboot.config.loading import load_config
    from longboot.study.expansion import expand

    if plugin.suffix in (".yaml", ".yml"):
        raise InputError(f"{plugin} is a config; name the plugin, and add --config {plugin}")
    kinds = load_plugin(plugin)
    study = expand(load_config(config)) if config else None
    passed = [_check_kind(kind, study) for kind in kinds]
    raise typer.Exit(0 if all(passed) else 1)


def _check_kind(kind: "type[Component]", study: "Study | None") -> bool:
    """Print the outcome of each check of a kind, and tell whether none failed."""
    from longboot.components.build import SettingsError
    from longboot.plugin import contracts

    try:
        cases = contracts.cases_of(kind, study)
    except SettingsError as error:
        print(f"{kind.slot} {kind.kind}")
        print(f"  FAILED  it cannot be built from its defaults: {error}")
        print("          To check it, add --config with a study that gives it its settings.")
        return False
    passed = True
    for case in cases:
        print(f"{kind.slot} {f'{case.component} at n={case.n}' if study else kind.kind}")
        for title, finding in contracts.examine(case):
            print(f"  {finding.status:7} {': '.join(filter(None, [title, finding.reason]))}")
            passed &= finding.status != "FAILED"
    return passed
