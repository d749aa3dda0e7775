import shlex
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from longboot.errors import InputError

_FILES = ("study.yaml", "my_method.py")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented config and a plugin that run as they are."""
    if taken := [str(folder / name) for name in _FILES if (folder / name).exists()]:
        fix = "name another folder, as in `longboot init new`"
        raise InputError(f"{' and '.join(taken)} would be overwritten; {fix}")
    starter = resources.files("longboot.cli") / "starter"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _FILES:
            (folder / name).write_bytes((starter / name).read_bytes())
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}; name another folder"
        ) from None
    print(
        f"Wrote {' and '.join(_FILES)}. Next: longboot run {shlex.quote(str(folder / _FILES[0]))}"
    )
