"""Reading text as people save it, and writing files that are whole or absent."""

import codecs
import csv
import errno
import io
import os
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path

from longboot import platforms
from longboot.errors import InputError, explain_os_error, warn

UNFINISHED = ".unfinished"
"""The suffix of a file that is still being written."""

_RETRY_SECONDS = (0.01, 0.03, 0.1, 0.3, 0.6, 1.0)
"""The pauses between attempts on a file that Windows has locked, as it does for a virus scan."""
_WINDOWS_LONGEST_PATH = 259
_CANNOT_FLUSH = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)
_CLUTTER = (
    *("desktop.ini", "*thumbs.db", "~$*", "$recycle.bin", "system volume information"),
    *(".ds_store", "._*", ".appledouble", ".localized", "icon\r", ".fseventsd", ".spotlight-*"),
    *(".temporaryitems", ".trash*", ".directory", "lost+found", ".~lock.*", "@eadir"),
    *(".nfs*", ".smbdelete*", ".fuse_hidden*", ".snapshot", ".dropbox*"),
    *(".gitkeep", ".keep", ".ipynb_checkpoints"),
)
_NUMBERS = re.compile(r"([-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf)( |\Z))+")
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN_CHARACTERS = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\u2212": "-", "\ufeff": ""}


class FileInUseError(PermissionError):
    """Windows will not replace or delete a file, most likely since another program has it open."""


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return a path that a user wrote, with a leading ``~`` replaced by the home folder."""
    path = Path(path)
    if not str(path).startswith("~"):
        return path
    first, *rest = path.parts
    try:
        home = Path(first).expanduser()
    except RuntimeError:
        home = None
    if first != "~":  # Unless it names a user, it is a file such as ~draft.yaml.
        return home.joinpath(*rest) if home and home.is_dir() else path
    if home is None or home == Path(home.anchor):  # An empty HOME stands for the root.
        raise InputError(f"{path} is in the home folder, but none is set; write it out")
    return home.joinpath(*rest)


def is_file(path: Path) -> bool:
    """Tell whether a user's path leads to a file. One that no file could have does not."""
    return os.path.isfile(path)  # noqa: PTH113 (pathlib raises an error for a name that is too long)


def is_clutter(path: Path) -> bool:
    """Tell whether a file is one that systems and programs leave in any folder, unasked."""
    return any(fnmatchcase(path.name.lower(), pattern) for pattern in _CLUTTER)


def check_path_length(path: Path, room: int = 0) -> None:
    """Raise an `InputError` if Windows would refuse a path that is `room` characters longer."""
    if not platforms.is_windows():
        return
    full = os.path.abspath(path)  # noqa: PTH100 (Windows drops ".." before it counts)
    excess = len(full) + room - _WINDOWS_LONGEST_PATH
    if excess > 0 and not full.startswith("\\\\?\\") and not _long_paths_are_enabled():
        raise InputError(
            f"{path} is too deep for Windows, whose paths end at {_WINDOWS_LONGEST_PATH} "
            f"characters; use one that is shorter by {excess}, or enable long paths in Windows"
        )


def _long_paths_are_enabled() -> bool:
    if sys.platform == "win32":
        import winreg

        place = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    return False


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """Read a user's file.

    Raises
    ------
    InputError
        If it cannot be read, or has more than `limit` bytes.
    """
    try:
        with path.open("rb") as file:
            data = file.read(-1 if limit is None else limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {explain_os_error(error, path)}") from None
    if limit is not None and len(data) > limit:
        raise InputError(f"{path} is over the limit of {limit:,} bytes; is it the right file?")
    return data


def read_text(path: Path, limit: int | None = None) -> str:
    """Read a user's text file, as `read_bytes` and then `decode` do."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str) -> str:
    """Decode text in any common encoding, and make its line ends, spaces and minus signs plain.

    Raises
    ------
    InputError
        If the data are not text. The message calls them `name`.
    """
    text = _decode(data, name)
    if text is None or "\0" in text:
        raise InputError(f"{name} is not a text file; save it as UTF-8 text")
    for written, plain in _PLAIN_CHARACTERS.items():
        text = text.replace(written, plain)
    return text.rstrip("\x1a")


def _decode(data: bytes, name: str) -> str | None:
    """Try the encoding that the data show or else UTF-8, then Windows-1252, and then a guess."""
    evident = _evident_encoding(data)
    with suppress(UnicodeDecodeError):
        return data.decode(evident or "utf-8")
    if evident is None:
        # Lone accents are Western, but a run of such bytes may be anything.
        if re.search(rb"[\x80-\xff]{2}", data):
            warn(
                f"{name} is not UTF-8, so its encoding is a guess; "
                "if names look wrong, save it as UTF-8"
            )
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    return None if guess is None else str(guess)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:200]:  # This is UTF-16 without a mark: ASCII has one zero byte in two.
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` if the block ends without an error.

    The content is flushed to disk first, so even a power cut leaves the old file or the new one.

    Raises
    ------
    FileInUseError
        If Windows keeps `path` locked for more than a moment.
    """
    # A process id would not do, because two machines may share the folder.
    scratch = path.with_name(f".{secrets.token_hex(4)}{UNFINISHED}")
    for name in (path, scratch):
        check_path_length(name)
    try:
        yield scratch
        _retry_while_locked(lambda: _flush(scratch, os.O_WRONLY))
        _retry_while_locked(lambda: scratch.replace(path))
    except BaseException as error:
        with suppress(OSError):
            scratch.unlink()
        if isinstance(error, OSError) and error.filename == str(scratch):
            error.filename = str(path)  # The scratch name would tell the user nothing.
        raise
    with suppress(OSError):  # Windows and some network folders cannot flush a folder.
        _flush(path.parent, os.O_RDONLY)


def remove(path: Path) -> None:
    """Delete a file if it is there. Raise `FileInUseError` if Windows keeps it locked."""
    _retry_while_locked(lambda: path.unlink(missing_ok=True))


def _flush(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_FLUSH:
            raise
    finally:
        os.close(descriptor)


def _retry_while_locked(action: Callable[[], object]) -> None:
    pauses = iter(_RETRY_SECONDS)
    while True:
        try:
            action()
            return
        except PermissionError as error:
            if not platforms.is_windows():
                raise
            if (pause := next(pauses, None)) is None:
                name = error.filename2 or error.filename
                raise FileInUseError(error.errno, error.strerror, name) from None
            time.sleep(pause)


def write_whole(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8, so that no reader ever sees a part of the file."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def csv_bytes(columns: Sequence[str], rows: Iterable[Mapping[str, str]]) -> bytes:
    """Return the content of a CSV file, with no formulas. A column that a row lacks is empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([escape_formula(row.get(column, "")) for column in columns] for row in rows)
    return text.getvalue().encode()


def read_csv(path: Path) -> list[dict[str, str]]:
    """Read a CSV file that longboot wrote, as `parse_csv` does, or raise an `InputError`."""
    try:
        return parse_csv(read_bytes(path))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}; repeat the run that wrote it") from None


def parse_csv(data: bytes) -> list[dict[str, str]]:
    """Return the rows that `csv_bytes` was given. Text that they repeat is kept in memory once.

    Raises
    ------
    ValueError
        If the data are not a whole table. The message says what is wrong with them.
    """
    if not data.endswith(b"\n"):
        raise ValueError("it is cut short")
    try:
        text = data.decode("utf-8-sig")
        lines = filter(None, csv.reader(io.StringIO(text, newline=None), strict=True))
        columns = next(lines, [])
        restore = _unescape_formula if "'" in text else sys.intern
        return [dict(zip(columns, map(restore, line), strict=True)) for line in lines]
    except (ValueError, csv.Error):
        raise ValueError("it is not a table of comma-separated UTF-8 text") from None


def escape_formula(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would run as a formula.

    A signed number, or a polynomial that starts with one, stays as it is. A formula that has
    apostrophes before it gets one more, so that reading can always take one away.
    """
    return ("'" * _is_formula(label) + label).replace("\r", " ")


def _unescape_formula(field: str) -> str:
    return sys.intern(field[1:] if field.startswith("'") and _is_formula(field) else field)


def _is_formula(label: str) -> bool:
    bare = label.lstrip("'")
    return bare.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBERS.fullmatch(bare)
