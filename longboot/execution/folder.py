"""A study's folder: which files it has, whose it is, and who may write to it."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from longboot.errors import InputError, stops_the_run, warn
from longboot.files import UNFINISHED, user_path, write_whole
from longboot.study.plan import Plan
from longboot.version import __version__

FORMAT_VERSION = 2
"""Version 2 added ``truth`` and ``null_holds`` to the summary. `migrations` reads version 1."""

_LOCK = ".lock"


@dataclass(frozen=True)
class StudyFolder:
    """The folder of one study, which need not exist yet."""

    path: Path

    @property
    def manifest(self) -> Path:
        """Which study this is, whether it is complete, and what it was run with."""
        return self.path / "manifest.json"

    @property
    def summary(self) -> Path:
        """A row for each cell and metric."""
        return self.path / "summary.csv"

    @property
    def comparison(self) -> Path:
        """The results beside the published values."""
        return self.path / "comparison.csv"

    @property
    def published(self) -> Path:
        """A copy of the config's published values."""
        return self.path / "published.csv"

    @property
    def plan(self) -> Path:
        """The cells, which say how to read the records."""
        return self.path / "plan.json"

    @property
    def records(self) -> Path:
        """The folder of the records, which a `Store` reads and writes."""
        return self.path / "records"

    def is_study(self) -> bool:
        """Tell whether the folder has a manifest that longboot wrote."""
        return self._manifest_if_ours() is not None

    def read_manifest(self) -> dict[str, Any]:
        """Return the manifest, or raise an `InputError` if it is absent or of a newer format."""
        if (manifest := self._manifest_if_ours()) is None:
            raise InputError(
                f"{self.path} is not a study's folder; give the folder that `longboot run` wrote"
            )
        if manifest["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path} has format version {manifest['format_version']}, "
                f"and longboot {__version__} reads up to version {FORMAT_VERSION}; upgrade longboot"
            )
        return manifest

    def read_plan(self) -> Plan:
        """Return the plan, or raise an `InputError` if it is absent or damaged."""
        try:
            return Plan.from_json(self.plan.read_text(encoding="utf-8"))
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{self.path} has no records, or no plan.json to read them by; "
                "repeat its `longboot run` command"
            ) from None

    def write_manifest(self, **content: Any) -> None:
        """Write the manifest, adding the format's version, the libraries' and the machine."""
        packages = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "pyarrow")}
        manifest = content | {
            "format_version": FORMAT_VERSION,
            "versions": {"longboot": __version__, "python": platform.python_version(), **packages},
            "machine": describe_machine(),
        }
        write_whole(self.manifest, json.dumps(manifest, indent=1, default=list) + "\n")

    @contextmanager
    def claim(self, name: str) -> Iterator[None]:
        """Create and lock the folder for one run of the named study.

        Raises
        ------
        InputError
            If it holds another study or other files, is in use, or cannot be written to.
        """
        from filelock import FileLock, Timeout

        try:
            self._refuse_if_foreign(name)
            self.path.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.path / _LOCK)
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"another run is writing to {self.path}; wait for it, or choose another `out=`"
            ) from None
        except OSError as error:
            if stops_the_run(error):  # A full disk is no fault of the input.
                raise
            raise InputError(
                f"cannot write to {self.path}: {error.strerror}; choose another `out=`"
            ) from None
        try:
            for folder in (self.path, self.records):
                for leftover in folder.glob(f".*{UNFINISHED}"):
                    leftover.unlink()
            yield
        finally:
            lock.release()

    def _refuse_if_foreign(self, name: str) -> None:
        if self.is_study():
            if (owner := self.read_manifest()["name"]) != name:
                raise InputError(
                    f"{self.path} holds the study '{owner}', not '{name}'; choose another `out=`"
                )
        elif self.plan.exists() and self.records.is_dir() and (self.path / _LOCK).exists():
            warn(f"{self.manifest} is damaged or lost, and will be written again")
        elif self.path.exists() and any(not _is_ignorable(entry) for entry in self.path.iterdir()):
            raise InputError(
                f"{self.path} is not empty and has no longboot manifest; "
                "choose a new or empty folder with `out=`"
            )

    def _manifest_if_ours(self) -> dict[str, Any] | None:
        try:
            manifest = json.loads(self.manifest.read_bytes())
        except (OSError, ValueError):
            return None
        if not isinstance(manifest, dict) or not isinstance(manifest.get("format_version"), int):
            return None
        is_ours = self.plan.exists() or "longboot" in str(manifest.get("versions"))
        return manifest if is_ours else None


def find_studies(path: Path) -> list[StudyFolder]:
    """Return the study in a folder, or else all the studies below it.

    Raises
    ------
    InputError
        If there is none.
    """
    path = user_path(path)
    if StudyFolder(path).is_study():
        return [StudyFolder(path)]
    if not path.is_dir():
        raise InputError(
            f"{path} is not a folder; give the folder that `longboot run` wrote, such as results"
        )
    folders = [StudyFolder(manifest.parent) for manifest in sorted(path.rglob("manifest.json"))]
    if studies := [folder for folder in folders if folder.is_study()]:
        return studies
    raise InputError(
        f"there is no study in or below {path}; start one with `longboot run quickstart`"
    )


def describe_machine() -> dict[str, Any]:
    """Return this machine's system, architecture, processor and number of usable cores."""
    from loky import cpu_count

    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return {
        "system": platform.system(),
        "architecture": platform.machine(),
        "processor": names[0] if names else platform.processor(),
        "cores": cpu_count(),
    }


def _is_ignorable(entry: Path) -> bool:
    return entry.name in (_LOCK, ".DS_Store", ".gitkeep") or entry.name.endswith(UNFINISHED)
