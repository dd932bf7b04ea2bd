"""Saving that leaves either the whole new file or the whole earlier one."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from packviz.model.errors import InputError


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A path to write to, with the same extension, which replaces `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))  # a link keeps pointing at the file
    temporary = target.parent / f".packviz-{os.urandom(6).hex()}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be saved: it is a {'folder' if target.is_dir() else 'device or pipe'}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be saved: the file is read-only")
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be saved: there is no folder {target.parent}")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be saved: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_atomic(path: str | Path, data: bytes) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)
