import textwrap
from pathlib import Path
from typing import Annotated

import typer

from longboot.cli.messages import terminal_width
from longboot.cli.options import Plugins, load_plugins
from longboot.errors import InputError, suggest


def complete_study(incomplete: str) -> list[str]:
    """Shipped studies, and the configs in this folder. Where there is none to offer, the shell completes a path."""
    from longboot.config.loading import shipped_studies

    names = [*shipped_studies(), *sorted(path.name for path in Path().glob("*.y*ml"))]
    return [name for name in names if name.startswith(incomplete)]


def _complete_kind(incomplete: str) -> list[str]:
    from longboot.config.catalogue import entries

    names = {name for slot, kinds in entries().items() for name in (slot, *kinds)}
    return sorted(name for name in names if name.startswith(incomplete))


def catalogue(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[KIND]",
            help="A kind, such as sieve, or a slot, such as bootstrap.",
            autocompletion=_complete_kind,
        ),
    ] = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Write the full entries, in Markdown.")
    ] = False,
    plugin: Plugins = None,
) -> None:
    """List the components and studies, or describe one."""
    from longboot.config.catalogue import entries
    from longboot.config.loading import shipped_studies
    from longboot.reporting.reference import entry_markdown, entry_text, reference_markdown

    load_plugins(plugin, installed=True)
    slots = entries()
    sections = {
        slot: {kind: entry.summary for kind, entry in kinds.items()}
        for slot, kinds in slots.items()
    }
    if not markdown:
        sections["study"] = {
            study: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
            for study, path in shipped_studies().items()
        }
    if name is None or name in sections:
        chosen = [name] if name else list(sections)
        if markdown:
            print(reference_markdown({slot: slots[slot] for slot in chosen}))
        else:
            _print_summaries({title: sections[title] for title in chosen})
    elif found := [kinds[name] for kinds in slots.values() if name in kinds]:
        texts = [
            entry_markdown(entry) if markdown else entry_text(entry, terminal_width())
            for entry in found
        ]
        print(*texts, sep="\n\n\n")
    elif name in sections.get("study", {}):
        print(shipped_studies()[name].read_text(encoding="utf-8"), end="")
    else:
        known = [*sections, *(word for section in sections.values() for word in section)]
        raise InputError(f"there is no kind or slot '{name[:60]}'; {suggest(name, known)}")


def _print_summaries(sections: dict[str, dict[str, str]]) -> None:
    indent = 4 + max(len(name) for section in sections.values() for name in section)
    for title, section in sections.items():
        print(title)
        for name, summary in section.items():
            print(
                textwrap.fill(
                    f"  {name}".ljust(indent) + summary,
                    terminal_width(),
                    subsequent_indent=" " * indent,
                )
            )
