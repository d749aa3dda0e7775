"""Joining the shards of a study."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from longboot.errors import InputError, plural, warn
from longboot.execution.folder import StudyFolder
from longboot.execution.runner import begin, finish
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.study.plan import Plan
from longboot.study.summary import unknown_metrics

_SHOWN_SHARDS = 30


def merge_shards(shards: Sequence[StudyFolder], out: StudyFolder) -> tuple[Plan, Store]:
    """Copy the shards' records to `out`, and summarise them. Nothing is written unless they are all there."""
    if out.is_study() and (label := out.read_manifest().get("shard")):
        raise InputError(
            f"{out.path} holds shard {label}; give the whole study a folder of its own with --out"
        )
    first = shards[0]
    manifest, plan = first.read_manifest(), first.read_plan()
    _refuse_foreign(first, shards[1:])
    sources = Store(*(shard.records for shard in shards))
    _refuse_gaps(shards, plan, sources)
    for path in sources.damaged:
        warn(f"{path} is damaged, and is not needed")
    for kind in unknown_metrics(plan):
        warn(
            f"the metric '{kind}' is not installed here, so its rows are empty; install it and merge again"
        )

    published = first.published if first.published.exists() else None
    with out.claim(manifest["name"]):
        about = {key: manifest[key] for key in ("name", "config", "only")}
        begin(out, plan, published, about)
        store = Store(out.records)
        for design in plan.designs:
            for part in sources.parts[design.id]:
                store.adopt(part)
        finish(out, plan, store, about)
    return plan, store


def _refuse_foreign(first: StudyFolder, others: Sequence[StudyFolder]) -> None:
    ours, plan = _settings(first), first.read_plan().to_json()
    for shard in others:
        theirs = _settings(shard)
        if theirs["name"] != ours["name"] or shard.read_plan().to_json() != plan:
            keys = [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
            raise InputError(
                f"{shard.path} is not a shard of the same study as {first.path}: they differ in "
                f"{', '.join(keys) or 'the revision of a method'}; leave out the odd one, or run it again"
            )


def _settings(shard: StudyFolder) -> dict[str, Any]:
    manifest = shard.read_manifest()
    return {**manifest["config"], "name": manifest["name"], "--only": manifest["only"]}


def _refuse_gaps(shards: Sequence[StudyFolder], plan: Plan, store: Store) -> None:
    if not store.lacks(plan, Shard()):
        return
    labels = [label for shard in shards if (label := shard.read_manifest().get("shard"))]
    splits = Counter(
        Shard.parse(label).count for label in labels
    )  # an earlier split may have left some
    total = max(splits, key=splits.__getitem__, default=1)
    gaps = [
        str(shard)
        for index in range(1, total + 1)
        if store.lacks(plan, shard := Shard(index, total))
    ]
    lines = [
        f"{plural(len(names), 'shard')} {state}: {', '.join(names[:_SHOWN_SHARDS])}"
        + (", ..." if len(names) > _SHOWN_SHARDS else "")
        for state, names in [
            ("missing", [gap for gap in gaps if gap not in labels]),
            ("unfinished", [gap for gap in gaps if gap in labels]),
        ]
        if names
    ]
    lines += [f"damaged: {path}" for path in store.damaged]
    raise InputError(
        "\n  ".join(
            [
                "the shards do not make up the study; run these with --shard, then merge again",
                *lines,
            ]
        )
    )
