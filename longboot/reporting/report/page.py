"""A study as one HTML page. It is made from the folder's files alone, and refers to nothing outside itself."""

import base64
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib import resources
from typing import Any

import yaml

from longboot.components.labels import Labels, natural, slot_of
from longboot.components.settings import format_setting
from longboot.errors import plural
from longboot.reporting.comparison.judging import by_table, compare, has_printed_numbers, misses
from longboot.reporting.plots import figures_for
from longboot.reporting.plots.figures import house_style
from longboot.reporting.results import StoredStudy
from longboot.reporting.tables.html import render_html
from longboot.reporting.tables.named import named_pivots
from longboot.reporting.tables.pivot import pivots
from longboot.study.comparison import Z_LIMIT, Comparison

MOST_PLOTS = 2
"""Of each sort."""
MOST_NUMBERS = 20_000
"""In all the tables together."""
_MOST_LISTED = 20
_SHOWN_UNFOLDED = 400
"""A table after the first starts folded once the tables hold this many numbers."""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render_page(results: StoredStudy) -> str:
    sections = {
        "Design": _design(results),
        "Tables": _tables(results),
        "Plots": _plots(results),
        "Failures": _failures(results),
        "Comparison": _comparison(results),
        "Provenance": _provenance(results.manifest),
    }
    bodies = {title: body for title, parts in sections.items() if (body := "\n".join(parts))}
    name = escape(results.name)
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{name}</title>",
        f"<style>\n{resources.files('longboot.reporting.report').joinpath('page.css').read_text('utf-8')}</style>",
        f"</head>\n<body>\n<h1>{name}</h1>",
        "<nav>"
        + " ".join(f'<a href="#{title.lower()}">{title}</a>' for title in bodies)
        + "</nav>",
        *(f'<p class="warning">{escape(caveat)}</p>' for caveat in _caveats(results.manifest)),
        *(
            f'<section id="{title.lower()}">\n<h2>{title}</h2>\n{body}\n</section>'
            for title, body in bodies.items()
        ),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _caveats(manifest: Mapping[str, Any]) -> Iterator[str]:
    if "shard" in manifest:
        yield f"This is only shard {manifest['shard']} of the study."
    elif not manifest["complete"]:
        yield "The run is unfinished: these results rest on the replications so far."
    if manifest["only"]:
        yield f"The run took only the cells with {', '.join(manifest['only'])}."


def _design(results: StoredStudy) -> Iterator[str]:
    rows, keys = results.rows, results.key_columns
    designs = {tuple(row[key] for key in keys if slot_of(key) in ("n", "dgp")) for row in rows}
    yield _paragraph(
        f"{plural(len(designs), 'design')} and {plural(len(rows), 'result')}. Each key's values:"
    )
    slots: dict[str, list[str]] = {}
    for key in keys:
        if values := sorted({row[key] for row in rows} - {""}, key=natural):
            slot, _, setting = key.partition("_")
            slots.setdefault(slot, []).append(
                f"{setting} = {_some(values)}" if setting else _some(values)
            )
    document = results.manifest["config"]
    planned = {(document | grid)["replications"] for grid in document.get("grids", [{}])}
    slots["replications"] = [_some(sorted(map(format_setting, planned), key=natural))]
    yield _facts({slot: "; ".join(texts) for slot, texts in slots.items()})
    config = yaml.safe_dump(
        document, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
    yield f"<details><summary>The config</summary><pre>{escape(config)}</pre></details>"


def _tables(results: StoredStudy) -> Iterator[str]:
    yield _paragraph("Monte Carlo standard errors are in brackets.")
    numbers, left_out = 0, []
    for table in named_pivots(results) or pivots(results.rows):
        if numbers + len(table.entries) > MOST_NUMBERS:
            left_out.append(table.title)
            continue
        unfolded = (
            " open" if numbers == 0 or numbers + len(table.entries) <= _SHOWN_UNFOLDED else ""
        )
        numbers += len(table.entries)
        yield f"<details{unfolded}><summary>{escape(table.title)}</summary>"
        yield f'<div class="scroll">{render_html(table, mcse=True)}</div></details>'
    if left_out:
        yield _paragraph(
            f"Too large for this page, but `longboot table` prints them: {'; '.join(left_out)}."
        )


def _plots(results: StoredStudy) -> Iterator[str]:
    yield _paragraph(
        f"At most {MOST_PLOTS} of each sort are shown; `longboot plot` draws the others."
    )
    with house_style():
        for plot in figures_for(results, most=MOST_PLOTS):
            picture = io.BytesIO()
            plot.figure.savefig(picture, format="png", metadata={"Software": None})
            data = base64.b64encode(picture.getvalue()).decode()
            yield (
                f'<figure><img alt="{escape(plot.title)}" src="data:image/png;base64,{data}">'
                f"<figcaption><strong>{escape(plot.title)}.</strong> {escape(plot.caption)}</figcaption></figure>"
            )


def _failures(results: StoredStudy) -> Iterator[str]:
    failed = [row for row in results.rows if row["failures"] not in ("", "0")]
    folder = results.folder
    if not failed:
        yield _paragraph("No replication failed.")
    elif folder.plan.exists() and any(folder.records.glob("*.parquet")):
        yield from _recorded_failures(results)
    else:
        cells = {_cell(row, results.key_columns): row["failures"] for row in failed}
        yield _paragraph(
            f"Replications failed in {plural(len(cells), 'cell')}, and the metrics leave them out. "
            "This folder has no records to give the reasons."
        )
        yield from _listing(["failed", "cell"], [[number, cell] for cell, number in cells.items()])


def _recorded_failures(results: StoredStudy) -> Iterator[str]:
    from longboot.execution.failures import find_failures
    from longboot.execution.store import Store

    failures = find_failures(results.folder.read_plan(), Store(results.folder.records))
    yield _paragraph(
        f"{plural(sum(failure.count for failure in failures), 'replication')} failed, in "
        f"{plural(len(failures), 'cell')}; the metrics leave them out. "
        "Add `--replay` and an ID to the run's command for a traceback."
    )
    rows = [
        [f.count, f.message, f.address, _cell(f.design.labels | f.cell.labels, results.key_columns)]
        for f in sorted(failures, key=lambda failure: -failure.count)
    ]
    yield from _listing(["failed", "first reason", "ID", "cell"], rows)


def _comparison(results: StoredStudy) -> Iterator[str]:
    if not has_printed_numbers(results):
        return
    comparison = compare(results)
    rows, verdicts = comparison.rows, comparison.verdicts()
    if comparison.not_run:
        yield _paragraph(
            f"{plural(comparison.not_run, 'printed number')} had no result to compare with."
        )
    if not rows:
        return
    yield _paragraph(
        f"{verdicts['agrees']:,} of {len(rows):,} printed numbers agree ({verdicts['agrees'] / len(rows):.1%}), "
        f"with |z| at most {Z_LIMIT}. Explained: {verdicts['explained']:,}. "
        f"Unexplained: {verdicts['differs']:,}, where chance allows {comparison.allowed():,}. "
        "z allows for both studies' Monte Carlo error and the print's rounding."
    )
    header, *counts = by_table(comparison)
    yield from _listing(header, counts, most=len(counts))
    if reasons := Counter(row["note"] for row in rows if row["verdict"] == "explained"):
        yield "<h3>The stated reasons</h3>"
        yield from _listing(
            ["numbers", "reason"], [[number, note] for note, number in reasons.most_common()]
        )
    if verdicts["differs"]:
        yield "<h3>The largest unexplained differences</h3>"
        yield from _listing(
            ["table", "metric", "printed", "ours", "z", "cell"], _misses(comparison)
        )


def _misses(comparison: Comparison) -> list[list[str]]:
    return [
        [
            *(row[column] for column in ("table", "metric", "published")),
            f"{float(row['value']):.4g}" if row["value"] else "none",
            f"{float(row['z']):.1f}" if row["z"] else "",
            cell,
        ]
        for row, cell in misses(comparison)
    ]


def _provenance(manifest: Mapping[str, Any]) -> Iterator[str]:
    facts = {"seed": manifest["config"].get("seed", "")}
    facts |= {
        key: value
        for key, value in manifest.items()
        if key not in ("name", "config", "only", "complete")
    }
    yield _facts({key.replace("_", " "): _plain(value) for key, value in facts.items()})


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item)}" for key, item in value.items())
    return ", ".join(map(_plain, value)) if isinstance(value, list) else str(value)


def _cell(labels: Labels, keys: Iterable[str]) -> str:
    return ", ".join(f"{key}={labels[key]}" for key in keys if labels.get(key))


def _some(values: Sequence[str]) -> str:
    rest = len(values) - _MOST_LISTED
    return ", ".join(values[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def _paragraph(text: str) -> str:
    return "<p>" + re.sub("`([^`]+)`", r"<code>\1</code>", escape(text)) + "</p>"


def _facts(facts: Mapping[str, str]) -> str:
    pairs = (
        f"<dt>{escape(key)}</dt><dd>{escape(text)}</dd>" for key, text in facts.items() if text
    )
    return f"<dl>{''.join(pairs)}</dl>"


def _listing(
    heads: Sequence[str], rows: Sequence[Sequence[object]], most: int = _MOST_LISTED
) -> Iterator[str]:
    yield '<div class="scroll"><table class="listing"><thead><tr>'
    yield "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr></thead><tbody>"
    for row in rows[:most]:
        yield "<tr>" + "".join(f"<td><div>{escape(str(text))}</div></td>" for text in row) + "</tr>"
    yield "</tbody></table></div>"
    if len(rows) > most:
        yield _paragraph(f"These are the first {most} of {len(rows):,}.")
