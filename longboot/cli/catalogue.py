import textwrap

from longboot.cli.messages import terminal_width


def catalogue() -> None:
    """List the components that a config can name, and the shipped studies."""
    from longboot.components.base import REGISTRY
    from longboot.experiment import derived  # noqa: F401 (importing it registers every kind)
    from longboot.experiment.config import shipped_studies

    sections = {
        slot: {name: (kind.__doc__ or "").partition("\n")[0] for name, kind in sorted(REGISTRY[slot].items())}
        for slot in dict.fromkeys(["dgp", "innovations", "estimator", *REGISTRY])
    }
    sections["study"] = {
        name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for name, path in shipped_studies().items()
    }
    indent = 4 + max(len(name) for section in sections.values() for name in section)
    for title, section in sections.items():
        print(title)
        for name, summary in section.items():
            print(
                textwrap.fill(f"  {name}".ljust(indent) + summary, terminal_width(), subsequent_indent=" " * indent)
            )
