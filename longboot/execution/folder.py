"""A study's folder: which files it has, whose it is, and who may write to it."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from longboot.errors import InputError, warn
from longboot.files import UNFINISHED, write_whole
from longboot.study.plan import Plan
from longboot.version import __version__

FORMAT_VERSION = 1
_LOCK = ".lock"


@dataclass(frozen=True)
class StudyFolder:
    path: Path

    @property
    def manifest(self) -> Path:
        return self.path / "manifest.json"

    @property
    def summary(self) -> Path:
        return self.path / "summary.csv"

    @property
    def comparison(self) -> Path:
        return self.path / "comparison.csv"

    @property
    def published(self) -> Path:
        return self.path / "published.csv"

    @property
    def plan(self) -> Path:
        return self.path / "plan.json"

    @property
    def records(self) -> Path:
        return self.path / "records"

    def is_study(self) -> bool:
        return self._manifest_if_ours() is not None

    def read_manifest(self) -> dict[str, Any]:
        if (manifest := self._manifest_if_ours()) is None:
            raise InputError(
                f"{self.path} is not a study's folder; give the folder that `longboot run` wrote"
            )
        if manifest["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path} has format version {manifest['format_version']}, and longboot {__version__} "
                f"reads up to version {FORMAT_VERSION}; upgrade longboot"
            )
        return manifest

    def read_plan(self) -> Plan:
        try:
            return Plan.from_json(self.plan.read_text(encoding="utf-8"))
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{self.path} has no records, or no plan.json to read them by; repeat its `longboot run` command"
            ) from None

    def write_manifest(self, **content: Any) -> None:
        packages = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "pyarrow")}
        manifest = content | {
            "format_version": FORMAT_VERSION,
            "versions": {"longboot": __version__, "python": platform.python_version(), **packages},
            "machine": describe_machine(),
        }
        write_whole(self.manifest, json.dumps(manifest, indent=1, default=list) + "\n")

    @contextmanager
    def claim(self, name: str) -> Iterator[None]:
        """Hold the folder for one run of the named study, unless it is something else's or in use."""
        from filelock import FileLock, Timeout

        try:
            self._refuse_if_foreign(name)
            self.path.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.path / _LOCK)
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"another run is writing to {self.path}; wait for it, or choose another --out"
            ) from None
        except OSError as error:
            raise InputError(
                f"cannot write to {self.path}: {error.strerror}; choose another --out"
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
                    f"{self.path} holds the study '{owner}', not '{name}'; choose another --out"
                )
        elif self.plan.exists() and self.records.is_dir() and (self.path / _LOCK).exists():
            warn(f"{self.manifest} is damaged or lost, and will be written again")
        elif self.path.exists() and any(not _is_ignorable(entry) for entry in self.path.iterdir()):
            raise InputError(
                f"{self.path} is not empty and has no longboot manifest; choose a new or empty folder with --out"
            )

    def _manifest_if_ours(self) -> dict[str, Any] | None:
        try:
            manifest = json.loads(self.manifest.read_bytes())
        except (OSError, ValueError):
            return None
        ours = isinstance(manifest, dict) and isinstance(manifest.get("format_version"), int)
        return (
            manifest
            if ours and (self.plan.exists() or "longboot" in str(manifest.get("versions")))
            else None
        )


def find_studies(path: Path) -> list[StudyFolder]:
    """The study in a folder, or else all the studies below it."""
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
