"""A file's bytes, and errors that say where they arose."""

from __future__ import annotations

import gc
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from packviz.model import limits
from packviz.model.errors import InputError

GZIP_MARK = b"\x1f\x8b"


@contextmanager
def place(where: object) -> Iterator[None]:
    """Puts `where` in front of the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except MemoryError:
        raise InputError(f"{where}: there is not enough memory to read it") from None


@contextmanager
def without_collection() -> Iterator[None]:
    """Reading a long file makes many objects and no garbage, and looking for some would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.MAX_FILE_BYTES >> 20} MB")
    if not data.strip():
        raise InputError("the file is empty")
    return data


def unpacked(data: bytes) -> bytes:
    """The contents of a gzip file; any other bytes as they are."""
    if not data.startswith(GZIP_MARK):
        return data
    stream = zlib.decompressobj(wbits=31)
    try:
        contents = stream.decompress(data, limits.MAX_UNPACKED_BYTES + 1)
    except zlib.error:
        raise InputError("the file is damaged: it cannot be unpacked") from None
    check_unpacked_size(len(contents))
    if not stream.eof:
        raise InputError("the file is damaged: it ends too early")
    return contents


def check_unpacked_size(size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"the file unpacks to more than the limit of {limits.MAX_UNPACKED_BYTES >> 20} MB")


def quoted(value: object, most: int = 40) -> str:
    """A user's text, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= most else text[:most] + "…")


def storable(text: str) -> str:
    """The text without the half characters that odd file names and JSON escapes can hold."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
