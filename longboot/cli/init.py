from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from longboot.errors import InputError, explain_os_error
from longboot.platforms import file_name_fault, shell_command

_FILES = ("study.yaml", "my_method.py")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented config and a plugin that run as they are."""
    if fault := file_name_fault(folder.name):
        raise InputError(f"cannot write to {folder}: {fault}; name another folder")
    if taken := [str(folder / name) for name in _FILES if (folder / name).exists()]:
        fix = "name another folder, as in `longboot init new`"
        raise InputError(f"{' and '.join(taken)} would be overwritten; {fix}")
    starter = resources.files("longboot.cli") / "starter"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _FILES:
            (folder / name).write_bytes((starter / name).read_bytes())
    except OSError as error:
        raise InputError(f"cannot write to {explain_os_error(error, folder)}") from None
    command = shell_command(["longboot", "run", folder / _FILES[0]])
    print(f"Wrote {' and '.join(_FILES)}. Next: {command}")
