"""The reference of methods and the list of shipped studies, for a terminal and in Markdown."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from longboot.config.catalogue import Entry, Setting, entries
from longboot.config.loading import config_text, shipped_studies
from longboot.errors import InputError, suggest

_PREFACE = """\
# Methods

<!-- `make docs` writes this file from the components' docstrings. Edit those. -->

Every kind of component that a [config](config.md) can name. `longboot list KIND` prints one \
entry, and
`longboot schema` gives an editor the same settings as a JSON Schema.
"""


def reference_text(name: str | None, width: int, *, markdown: bool = False) -> str:
    """Return what ``longboot list`` prints.

    Parameters
    ----------
    name : str or None
        A slot to list, or ``"study"`` for the shipped studies; a kind to describe; or a shipped
        study, for its config. None lists everything.
    width : int
        The terminal's width, in columns.
    markdown : bool
        Whether to give full entries in Markdown. Studies are then left out.

    Raises
    ------
    InputError
        If nothing has this name.
    """
    slots = entries()
    studies = {} if markdown else shipped_studies()
    summaries = {
        slot: {kind: entry.summary for kind, entry in kinds.items()}
        for slot, kinds in slots.items()
    }
    if studies:
        summaries["study"] = {study: _first_comment(path) for study, path in studies.items()}

    if name is None or name in summaries:
        chosen = [name] if name else list(summaries)
        if markdown:
            return reference_markdown({slot: slots[slot] for slot in chosen})
        return _list_summaries({title: summaries[title] for title in chosen}, width)
    if found := [kinds[name] for kinds in slots.values() if name in kinds]:
        return "\n\n\n".join(
            entry_markdown(entry) if markdown else entry_text(entry, width) for entry in found
        )
    if name in studies:
        return config_text(studies[name]).removesuffix("\n")
    known = [*summaries, *(word for section in summaries.values() for word in section)]
    raise InputError(f"there is no kind or slot '{name[:60]}'; {suggest(name, known)}")


def entry_text(entry: Entry, width: int) -> str:
    """Describe one kind and its settings, wrapped for a terminal of this width."""
    blocks = [f"{entry.kind.slot} {entry.kind.kind}"]
    for paragraph in filter(None, [*entry.paragraphs, " ".join(entry.remarks())]):
        blocks.append(paragraph if _is_laid_out(paragraph) else _fill(paragraph, width))
    lines = ["Settings:" if entry.settings() else "It has no settings."]
    for setting in entry.settings():
        lines.append(_fill(f"{setting.key}: {setting.description or setting.accepts}", width, 2, 6))
        state = f"default {setting.default}" if setting.default else _without_default(setting)
        lines.append(
            _fill(f"{setting.accepts}; {state}" if setting.description else state, width, 6, 6)
        )
    return "\n\n".join([*blocks, "\n".join(lines)])


def reference_markdown(slots: dict[str, dict[str, Entry]]) -> str:
    """Write the manual's page of methods, from each slot's entries by kind."""
    lines = [_PREFACE]
    lines += [
        f"- **{slot}**: " + ", ".join(f"[`{name}`](#{name})" for name in slots[slot])
        for slot in slots
    ]
    for slot, kinds in slots.items():
        lines += ["", f"## {slot}", *(f"\n{entry_markdown(entry)}" for entry in kinds.values())]
    return "\n".join(lines)


def entry_markdown(entry: Entry) -> str:
    """Describe one kind in Markdown, with a table of its settings."""
    blocks = [f"### {entry.kind.kind}"]
    for paragraph in filter(None, [*entry.paragraphs, " ".join(entry.remarks())]):
        blocks.append(
            f"```text\n{paragraph}\n```" if _is_laid_out(paragraph) else _escape(paragraph)
        )
    if settings := entry.settings():
        blocks.append("\n".join(_settings_table(settings)))
    return "\n\n".join(blocks)


def _first_comment(config: Path) -> str:
    return config.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _list_summaries(sections: dict[str, dict[str, str]], width: int) -> str:
    """List each section's names under its title, with their summaries in a second column."""
    indent = 4 + max(len(name) for section in sections.values() for name in section)
    lines = []
    for title, section in sections.items():
        lines.append(title)
        for name, summary in section.items():
            text = f"  {name}".ljust(indent) + summary
            lines.append(textwrap.fill(text, width, subsequent_indent=" " * indent))
    return "\n".join(lines)


def _settings_table(settings: list[Setting]) -> Iterator[str]:
    yield "| setting | meaning | accepts | default |"
    yield "| --- | --- | --- | --- |"
    for setting in settings:
        default = f"`{setting.default}`" if setting.default else _without_default(setting)
        meaning, accepts = (
            _escape(text).replace("|", r"\|") for text in (setting.description, setting.accepts)
        )
        yield f"| `{setting.key}` | {meaning} | {accepts} | {default} |"


def _without_default(setting: Setting) -> str:
    return "required" if setting.required else "optional"


def _is_laid_out(paragraph: str) -> bool:
    """Tell whether a paragraph has indented lines, such as a formula, and must not be wrapped."""
    return any(line.startswith(" ") for line in paragraph.split("\n"))


def _fill(text: str, width: int, first: int = 0, rest: int = 0) -> str:
    return textwrap.fill(
        text,
        max(width, 20),
        initial_indent=" " * first,
        subsequent_indent=" " * rest,
        break_on_hyphens=False,
    )


def _escape(text: str) -> str:
    """Escape what Markdown would misread in a formula, such as stars, except in code spans."""
    special = r"`[^`]*`|([*$~\\]|<(?=[A-Za-z/])|(?<![A-Za-z0-9])_|\](?=\()|^[-+>#](?= ))"
    return re.sub(
        special, lambda match: f"\\{match[1]}" if match[1] else match[0], text, flags=re.MULTILINE
    )
