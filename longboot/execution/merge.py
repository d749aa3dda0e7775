"""Joining the shards of a study."""

from collections.abc import Sequence

from longboot.errors import InputError, count
from longboot.execution.folder import StudyFolder
from longboot.execution.runner import begin, finish
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.experiment.plan import Plan

_SHOWN_SHARDS = 30


def merge_shards(shards: Sequence[StudyFolder], out: StudyFolder) -> tuple[Plan, Store]:
    """Copy the shards' records to `out`, and summarise them. Nothing is written unless they are all there."""
    first = shards[0]
    manifest, plan = first.read_manifest(), first.read_plan()
    for shard in shards[1:]:
        _refuse_foreign(shard, first)
    sources = Store(*(shard.records for shard in shards))
    _refuse_gaps(shards, plan, sources)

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


def _refuse_foreign(shard: StudyFolder, first: StudyFolder) -> None:
    ours, theirs = first.read_manifest(), shard.read_manifest()
    if ours["name"] == theirs["name"] and first.read_plan().to_json() == shard.read_plan().to_json():
        return
    settings = [ours["config"] | {"--only": ours["only"]}, theirs["config"] | {"--only": theirs["only"]}]
    keys = [key for key in settings[0] | settings[1] if settings[0].get(key) != settings[1].get(key)]
    raise InputError(
        f"{shard.path} is not a shard of the same study as {first.path}: they differ in "
        f"{', '.join(keys) or 'the revision of a method'}; leave it out, or run it again like the others"
    )


def _refuse_gaps(shards: Sequence[StudyFolder], plan: Plan, store: Store) -> None:
    if not store.lacks(plan, Shard()):
        return
    labels = [label for shard in shards if (label := shard.read_manifest().get("shard"))]
    total = Shard.parse(labels[0]).count if labels else 1
    gaps = [str(shard) for index in range(1, total + 1) if store.lacks(plan, shard := Shard(index, total))]
    lines = [
        f"{count(len(names), 'shard')} {state}: {', '.join(names[:_SHOWN_SHARDS])}"
        + (", ..." if len(names) > _SHOWN_SHARDS else "")
        for state, names in [
            ("missing", [gap for gap in gaps if gap not in labels]),
            ("unfinished", [gap for gap in gaps if gap in labels]),
        ]
        if names
    ]
    lines += [f"damaged: {path}" for path in store.damaged]
    raise InputError(
        "\n  ".join(["the shards do not make up the study; run these with --shard, then merge again", *lines])
    )
