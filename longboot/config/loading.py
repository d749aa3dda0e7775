"""A config's top-level keys and its grids. Their components are checked when they are built, in `study`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from longboot import limits
from longboot.components.plugins import load_plugin
from longboot.components.settings import format_setting, quote_value, whole_number
from longboot.config import axes
from longboot.config.axes import Choice
from longboot.config.document import Problems, Section, parse
from longboot.errors import InputError, suggest
from longboot.files import read_text

GRID_KEYS = (
    "replications",
    "resamples",
    "n",
    "dgp",
    "estimator",
    "bootstrap",
    "inference",
    "metrics",
)
STUDY_KEYS = ("name", "seed", "target_mcse", "plugins", "published", "tables", "grids")
DEFAULTS = {"seed": 1, "replications": 1000, "resamples": 999}

_REQUIRED = {
    "n": "n: 256",
    "dgp": "dgp: {kind: arfima, d: 0.3}",
    "estimator": "estimator: local_whittle",
}
_RANGES = {
    "seed": (0, 2**64 - 1),
    "replications": (1, limits.MAX_REPLICATIONS),
    "resamples": (1, limits.MAX_RESAMPLES),
    "n": (limits.MIN_N, limits.MAX_N),
}

Grid = dict[str, list[Choice]]
"""The choices for each of `GRID_KEYS`."""


@dataclass
class Config:
    name: str
    seed: int
    grids: list[Grid]
    published: Path | None
    document: dict[str, Any]
    """The config as data, with defaults and overrides filled in."""
    problems: Problems
    warnings: list[str] = field(default_factory=list)
    target_mcse: dict[str, float] = field(default_factory=dict)
    """By metric. With it, `replications` is a cap."""


def shipped_studies() -> dict[str, Path]:
    """The configs that come with longboot: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def load_config(source: str | Path, **overrides: int | None) -> Config:
    """Read a config file or a shipped study. Overrides replace a key in every grid."""
    path, shipped = Path(source), shipped_studies()
    if str(source) in shipped and not path.is_file():
        path = shipped[str(source)]
    elif not path.exists():
        nearby = [file.name for file in path.parent.glob("*.y*ml")]
        raise InputError(
            f"there is no config file or shipped study '{source}'; {suggest(path.name, [*nearby, *shipped])}"
        )
    problems = Problems(str(source))
    document = parse(read_text(path, limits.MAX_CONFIG_BYTES), problems)
    return read_config(document, problems, path.stem, path.parent, overrides)


def read_config(
    document: object,
    problems: Problems,
    name: str,
    folder: Path,
    overrides: Mapping[str, int | None],
) -> Config:
    """`name` is the default name, and `folder` is where the config's relative paths start."""
    if not isinstance(document, dict):
        raise InputError(
            f"{problems.source} is not a config: it needs lines such as "
            + ", ".join(map(repr, _REQUIRED.values()))
        )
    top = _known_keys(document, STUDY_KEYS + GRID_KEYS, problems)
    _load_plugins(top, folder, problems)
    sections = _grid_sections(top, problems)
    warnings = _without_effect(top, sections, overrides)
    for key, value in overrides.items():
        if value is not None and checked_number(f"--{key}", Choice(value, 0), problems):
            top[key] = value
            for section in sections:
                section.pop(key, None)
    for key, value in DEFAULTS.items():
        top.setdefault(key, value)
    merged = [Section((top | section).items(), top.lines | section.lines) for section in sections]
    _refuse_too_many_cells(merged, problems)

    seed = checked_number("seed", Choice(top["seed"], top.lines.get("seed", 0)), problems)
    top["name"] = _name(top, name, problems)
    published = _published(top, folder, problems)
    document = top | ({"grids": sections} if "grids" in top else {})
    if published:
        document["published"] = published.name
    grids = [_grid(section, problems) for section in merged]
    return Config(
        top["name"],
        seed.value if seed else 0,
        grids,
        published,
        document,
        problems,
        warnings,
        _targets(top, problems),
    )


def _known_keys(mapping: dict[str, Any], known: tuple[str, ...], problems: Problems) -> Section:
    lines = dict(getattr(mapping, "lines", {}))
    for key in mapping:
        if key not in known:
            fix = "move it to the top level" if key in STUDY_KEYS else suggest(key, known)
            problems.add(lines.get(key, 0), key, f"unknown key here; {fix}")
    return Section(((key, value) for key, value in mapping.items() if key in known), lines)


def _load_plugins(top: Section, folder: Path, problems: Problems) -> None:
    """Their kinds must be known before anything else can be checked."""
    written, line = top.get("plugins") or [], top.lines.get("plugins", 0)
    paths = [
        folder / str(name).replace("\\", "/")
        for name in (written if isinstance(written, list) else [written])
    ]
    for path in paths:
        try:
            load_plugin(path)
        except InputError as error:
            problems.add(line, "plugins", str(error))
            problems.raise_if_any()
    if paths:
        top["plugins"] = [path.name for path in paths]


def _grid_sections(top: Section, problems: Problems) -> list[Section]:
    grids = top.get("grids", [{}])
    if (
        not isinstance(grids, list)
        or not grids
        or not all(isinstance(grid, dict) for grid in grids)
    ):
        problems.add(
            top.lines.get("grids", 0), "grids", "expected a list of mappings; start each with '- '"
        )
        problems.raise_if_any()
    return [_known_keys(grid, GRID_KEYS, problems) for grid in grids]


def _without_effect(
    top: Section, sections: list[Section], overrides: Mapping[str, int | None]
) -> list[str]:
    warnings = [
        f"the top-level {key} has no effect, as every grid replaces it"
        for key in top
        if all(key in section for section in sections)
    ]
    resampled = [bool((top | section).get("bootstrap")) for section in sections]
    if ("resamples" in top or overrides.get("resamples")) and not any(resampled):
        warnings.append("resamples has no effect, as there is no bootstrap")
    warnings += [
        f"resamples on line {section.lines.get('resamples', 0)} has no effect, as its grid has no bootstrap"
        for section, used in zip(sections, resampled, strict=True)
        if "resamples" in section and not used
    ]
    return warnings


def _refuse_too_many_cells(sections: list[Section], problems: Problems) -> None:
    cells = sum(axes.size({key: section.get(key) for key in GRID_KEYS}) for section in sections)
    if cells > limits.MAX_CELLS:
        total = f"{cells:,}" if cells < 10**18 else "more than 10^18"
        message = f"the axes cross to {total} cells, over the limit of {limits.MAX_CELLS:,}; split the study"
        problems.add(0, "", message)
        problems.raise_if_any()


def _grid(section: Section, problems: Problems) -> Grid:
    grid: Grid = {}
    for key in GRID_KEYS:
        line = section.lines.get(key, 0)
        if key == "replications":
            grid[key] = [Choice(section[key], line)]
        elif section.get(key) is not None or key in DEFAULTS:
            grid[key] = axes.choices(section[key], line, key, problems)
        else:
            grid[key] = []
            if key in _REQUIRED:
                problems.add(line, key, f"is missing; add a line such as '{_REQUIRED[key]}'")
        if key in _RANGES:
            grid[key] = [
                checked
                for choice in grid[key]
                if (checked := checked_number(key, choice, problems))
            ]
    return grid


def checked_number(key: str, choice: Choice, problems: Problems) -> Choice | None:
    try:
        return Choice(whole_number(choice.value, *_RANGES[key.lstrip("-")]), choice.line)
    except ValueError as error:
        problems.add(choice.line, key, str(error))
        return None


def _targets(top: Section, problems: Problems) -> dict[str, float]:
    written, line = top.get("target_mcse"), top.lines.get("target_mcse", 0)
    if written is None:
        return {}
    if not isinstance(written, dict) or not written:
        problems.add(
            line, "target_mcse", "expected a target for each metric, such as {coverage: 0.005}"
        )
        return {}
    for name, value in written.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
            problems.add(
                line,
                f"target_mcse.{name}",
                f"expected a positive number such as 0.005, not {quote_value(value)}",
            )
    return written


def _name(top: Section, default: str, problems: Problems) -> str:
    """It names the study's folder, so it must not lead anywhere else."""
    name = top.get("name", default)
    text = format_setting(name) if isinstance(name, str | int | float) else ""
    if not 0 < len(text.encode()) <= 200 or re.search(r"[/\\\x00-\x1f]|^\.", text):
        message = f"{quote_value(name)} cannot name a folder; use a short name with no slash and no leading dot"
        problems.add(top.lines.get("name", 0), "name", message)
    return text


def _published(top: Section, folder: Path, problems: Problems) -> Path | None:
    if (written := top.get("published")) is None:
        return None
    if isinstance(written, str) and (path := folder / written.replace("\\", "/")).is_file():
        return path
    message = f"{quote_value(written)} is not a file; give the path of a CSV file, from the config's folder"
    problems.add(top.lines.get("published", 0), "published", message)
    return None
