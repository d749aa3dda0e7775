"""The look that all figures share, and saving them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from longboot.errors import InputError
from longboot.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which colour-blind readers can tell apart."""
_MARKERS = "os^DvPX<>*hdp"
_DASHES = ("solid", (0, (5, 2)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (3, 1, 1, 1, 1, 1)))

_STYLE: Any = {
    "text.parse_math": False,  # a user's label is text, dollar signs and all
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.hashsalt": "longboot",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save figures inside it."""
    import matplotlib

    with matplotlib.rc_context(_STYLE):
        yield


def line_style(number: int) -> dict[str, Any]:
    """The look of a figure's series, counted from 0. It can be told from the others without its colour."""
    return {
        "color": COLOURS[number % len(COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "markersize": 4,
        "linewidth": 1.3,
    }


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            f"cannot tell a picture's format from '{path.name}'; end it in .png, .svg or .pdf"
        )
    if not path.parent.is_dir():
        raise InputError(
            f"there is no folder {path.parent}; create it, or choose another place for the picture"
        )
    return suffix


def save(figure: "Figure", path: Path) -> None:
    with replacing(path) as scratch:
        figure.savefig(scratch, format=format_of(path))
