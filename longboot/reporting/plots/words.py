"""The words on a figure, and its file's name."""

import hashlib
import re
from collections.abc import Callable, Sequence

from longboot.components.labels import Labels, slot_of
from longboot.reporting.tables.naming import SlotNames, short

_COMPONENTS = ("dgp", "estimator", "bootstrap", "inference")


def namer(rows: Sequence[Labels], keys: Sequence[str]) -> Callable[[Labels], str]:
    """Names a row by whatever, among these keys, tells it from the others."""
    varying = [
        key
        for key in keys
        if len({row[key] for row in rows} - {"" if key == "resamples" else None}) > 1
    ]
    elsewhere = [key for key in rows[0] if key not in keys]
    kinds = {slot: SlotNames(slot, rows, elsewhere) for slot in _COMPONENTS if slot in varying}
    settings = {
        slot: SlotNames(slot, rows, elsewhere)
        for slot in _COMPONENTS
        if slot not in kinds and any(slot_of(key) == slot for key in varying)
    }

    def name(row: Labels) -> str:
        parts = [f"{key}={row[key]}" for key in ("n", "resamples") if key in varying and row[key]]
        for slot in _COMPONENTS:
            if slot in kinds or (slot == "bootstrap" and slot in settings and slot in keys):
                parts.append((kinds | settings)[slot](row))
            elif slot in settings:
                parts.append(settings[slot](row).removeprefix(row[slot]))
        return ", ".join(filter(None, map(str.strip, parts)))

    return name


def shared(rows: Sequence[Labels]) -> str:
    """What is the same throughout these rows."""
    parts = []
    for key in ("n", "replications", "resamples"):
        if len(values := {row.get(key, "") for row in rows} - {""}) == 1:
            parts.append(f"{short(key)}={values.pop()}")
    for slot in _COMPONENTS:
        common = SlotNames(slot, rows).common
        parts += [
            f"{kind} ({text})" if text else kind
            for kind, text in common.items()
            if text or len(common) == 1
        ]
    return "; ".join(parts)


def file_stem(kind: str, label: str, rows: Sequence[Labels], keys: Sequence[str]) -> str:
    """Plain characters alone, then a digest of the cells, so that different plots never share a file."""
    cells = repr([[row[key] for key in (*keys, "metric")] for row in rows])
    words = re.sub(
        r"[^a-z0-9.]+|\.(?!\d)", "_", re.sub(r"=(?=\d)", "", label.lower().replace("=-", "_minus"))
    )
    return "-".join(
        filter(None, [kind, words[:80].strip("_."), hashlib.sha256(cells.encode()).hexdigest()[:8]])
    )
