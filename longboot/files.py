"""Reading text as people save it, and writing files that are whole or absent."""

import codecs
import csv
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, repeat
from pathlib import Path

from longboot.errors import InputError, warn

UNFINISHED = ".unfinished"
"""The suffix of a file that is still being written."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def user_path(path: str | os.PathLike[str]) -> Path:
    """Return a path that a user wrote, with a leading ``~`` replaced by the home folder."""
    path = Path(path)
    try:
        return path.expanduser()
    except RuntimeError:
        if path.parts[0] != "~":  # It names no user, so it is a file such as ~draft.yaml.
            return path
        raise InputError(f"{path} is in the home folder, but none is set; write it out") from None


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """A user's file, or an error that says why it cannot be had."""
    try:
        with path.open("rb") as file:
            data = file.read(-1 if limit is None else limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    if limit is not None and len(data) > limit:
        raise InputError(f"{path} is over the limit of {limit:,} bytes; is it the right file?")
    return data


def read_text(path: Path, limit: int | None = None) -> str:
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str) -> str:
    """Text in any common encoding, with plain line ends, spaces and minus signs."""
    text = _decode(data, name)
    if text is None or "\0" in text:
        raise InputError(f"{name} is not a text file; save it as UTF-8 text")
    for written, plain in [
        ("\r\n", "\n"),
        ("\r", "\n"),
        ("\xa0", " "),
        ("\u2212", "-"),
        ("\ufeff", ""),
    ]:
        text = text.replace(written, plain)
    return text.rstrip("\x1a")


def _decode(data: bytes, name: str) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if (
        not encodings and b"\0" in data[:200]
    ):  # UTF-16 without a mark: ASCII has one zero byte in two
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    if not encodings:
        if re.search(
            rb"[\x80-\xff]{2}", data
        ):  # lone accents are Western; a run of such bytes may be anything
            warn(
                f"{name} is not UTF-8, so its encoding is a guess; if names look wrong, save it as UTF-8"
            )
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    return None if guess is None else str(guess)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path that takes the place of `path` once it is written."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, str]]) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([row.get(column, "") for column in columns] for row in rows)


def read_csv(path: Path) -> list[dict[str, str]]:
    """A CSV file that longboot wrote. Its rows repeat the same labels, so each is kept in memory once."""
    lines = filter(None, csv.reader(io.StringIO(read_text(path))))
    columns = next(lines, [])
    return [
        dict(zip(columns, chain(map(sys.intern, line), repeat("")), strict=False)) for line in lines
    ]
