"""Saving that leaves either the whole new file or the whole earlier one.

The new file is written under a hidden name beside its target, and then renamed. That name holds the computer and
the process that made it, so the next save in the folder can tell what a killed one left behind, and remove it.
"""

from __future__ import annotations

import os
import platform
import re
import shutil
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from packviz.model.errors import InputError

_COMPUTER = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_TEMPORARY = re.compile(r"\.packviz-(?:([0-9a-f]{8})-([0-9]{1,9})-)?[0-9a-f]{12}(?:\.[^.]*)?")
_ABANDONED_SECONDS = 3600  # no save that still runs leaves its file untouched for so long
_IN_USE = (5, 32, 33)  # what Windows answers when the target is open elsewhere: denied, shared, locked


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A path to write to, with the same extension, which replaces `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))  # a link keeps pointing at the file
    temporary = target.parent / f".packviz-{_COMPUTER}-{os.getpid()}-{os.urandom(6).hex()}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be saved: it is a {'folder' if target.is_dir() else 'device or pipe'}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be saved: the file is read-only")
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be saved: there is no folder {target.parent}")
        _remove_leftovers(target.parent)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        _rename(temporary, target, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be saved: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_atomic(path: str | Path, data: bytes) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)


def _rename(temporary: Path, target: Path, as_given: str | Path) -> None:
    try:
        temporary.replace(target)
    except PermissionError as error:
        if getattr(error, "winerror", None) not in _IN_USE:
            raise
        raise InputError(
            f"{as_given}: cannot be saved: another program, such as Excel or a PDF viewer, seems to have it open. "
            "Close it there, or choose another name"
        ) from error


def _remove_leftovers(folder: Path) -> None:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if named := _TEMPORARY.fullmatch(entry.name):
                with suppress(OSError):
                    is_orphan = named[1] == _COMPUTER and _has_ended(int(named[2]))
                    if is_orphan or time.time() - entry.stat().st_mtime > _ABANDONED_SECONDS:
                        os.unlink(entry.path)


def _has_ended(process: int) -> bool:
    if sys.platform == "win32":
        return False  # there the signal 0 is Ctrl-C, so the file's age decides alone
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
