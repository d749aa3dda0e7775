"""The style that all figures share, and saving them.

Importing this module does not import Matplotlib, so a file's name can be checked quickly.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from longboot.errors import InputError
from longboot.files import replacing
from longboot.platforms import file_name_fault

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Style = dict[str, Any]
"""Keyword arguments for one of Matplotlib's drawing methods."""

FORMATS = ("png", "svg", "pdf")
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which colour-blind readers can tell apart."""
_MARKERS = "os^DvPX<>*hdp"
_DASHES = ("solid", (0, (5, 2)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (3, 1, 1, 1, 1, 1)))

_RC_PARAMS: Any = {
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
    """Apply longboot's Matplotlib settings. Figures must be both drawn and saved inside it."""
    import matplotlib

    with matplotlib.rc_context(_RC_PARAMS):
        yield


def line_style(number: int) -> Style:
    """Return the style of a series, counted from 0, which is distinct even without its colour."""
    return {
        "color": COLOURS[number % len(COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "markersize": 4,
        "linewidth": 1.3,
    }


def format_of(path: Path) -> str:
    """Return the format that a picture's file name asks for.

    Raises
    ------
    InputError
        If the suffix is not one of `FORMATS`, this system does not allow the name, or the file's
        folder does not exist.
    """
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            f"cannot tell a picture's format from '{path.name}'; end it in .png, .svg or .pdf"
        )
    if fault := file_name_fault(path.name):
        raise InputError(f"cannot save a picture as '{path.name}': {fault}; choose another name")
    if not path.parent.is_dir():
        raise InputError(
            f"there is no folder {path.parent}; create it, or choose another place for the picture"
        )
    return suffix


def save(figure: "Figure", path: Path) -> None:
    """Write a figure in the format of the path's suffix. The file is either whole or absent."""
    with replacing(path) as scratch:
        figure.savefig(scratch, format=format_of(path))
