"""The settings that every HTML page is rendered with."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import jinja2


def html_environment(package: str) -> "jinja2.Environment":
    """Return an environment for a package's templates, in which every value is escaped."""
    import jinja2

    return jinja2.Environment(
        loader=jinja2.PackageLoader(package, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
