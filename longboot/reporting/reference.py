"""The reference of methods, for a terminal and in Markdown."""

import re
import textwrap
from collections.abc import Iterator

from longboot.config.catalogue import Entry, Setting

_PREFACE = """\
# Methods

<!-- `make docs` writes this file from the components' docstrings. Edit those. -->

Every kind of component that a [config](config.md) can name. `longboot list KIND` prints one entry, and
`longboot schema` gives an editor the same settings as a JSON Schema.
"""


def entry_text(entry: Entry, width: int) -> str:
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
    lines = [_PREFACE]
    lines += [
        f"- **{slot}**: " + ", ".join(f"[`{name}`](#{name})" for name in slots[slot])
        for slot in slots
    ]
    for slot, entries in slots.items():
        lines += ["", f"## {slot}", *(f"\n{entry_markdown(entry)}" for entry in entries.values())]
    return "\n".join(lines)


def entry_markdown(entry: Entry) -> str:
    blocks = [f"### {entry.kind.kind}"]
    for paragraph in filter(None, [*entry.paragraphs, " ".join(entry.remarks())]):
        blocks.append(
            f"```text\n{paragraph}\n```" if _is_laid_out(paragraph) else _escape(paragraph)
        )
    if settings := entry.settings():
        blocks.append("\n".join(_settings_table(settings)))
    return "\n\n".join(blocks)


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
    """Whether it has indented lines, such as a displayed formula, and so must not be wrapped again."""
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
    """A formula's stars and brackets are not Markdown's. Code spans stay as they are."""
    special = r"`[^`]*`|([*$~\\]|<(?=[A-Za-z/])|(?<![A-Za-z0-9])_|\](?=\()|^[-+>#](?= ))"
    return re.sub(
        special, lambda match: f"\\{match[1]}" if match[1] else match[0], text, flags=re.MULTILINE
    )
