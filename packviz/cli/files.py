"""Reading a command's input aloud, and guarding its outputs."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from packviz.cli import terminal
from packviz.model.errors import InputError

if TYPE_CHECKING:
    from packviz.formats.options import ProblemOptions
    from packviz.model.instance import Instance


def with_wildcards_expanded(words: Sequence[str]) -> list[str]:
    """What a Unix shell does for a program, and Windows' shells do not.

    Only `*` and `?` are wildcards there, so `list[1].csv` is a name. A word that matches no file, such as the size
    `2440*1220`, stays as it is.
    """
    expanded = []
    for word in words:
        is_pattern = ("*" in word or "?" in word) and not word.startswith("-")
        expanded += (is_pattern and sorted(glob.glob(word.replace("[", "[[]")))) or [word]
    return expanded


def read_aloud(path: Path, options: ProblemOptions) -> Instance:
    """Reads a file, and says on standard error what the user should know about how it was understood."""
    from packviz.formats.read import read

    instance = read(path, options)
    for note in instance.notes:
        terminal.say(note, aside=True)
    return instance


def check_targets(
    targets: Iterable[Path | None], sources: Sequence[Path | None] = (), kinds: Sequence[str] = ()
) -> None:
    """Refuses, before any work is done, an output that could not be written or would destroy an input."""
    for target in filter(None, targets):
        if kinds and target.suffix.lower() not in kinds:
            raise InputError(f"{target}: the name must end in {' or '.join(kinds)}")
        if target.is_dir():
            raise InputError(f"{target}: this is a folder")
        if not target.parent.is_dir():
            raise InputError(f"{target}: there is no folder {target.parent}")
        if not os.access(target.parent, os.W_OK):
            raise InputError(f"{target}: the folder cannot be written to")
        if target.exists() and any(source and source.exists() and target.samefile(source) for source in sources):
            raise InputError(f"{target}: this is the input file; give the output another name")


def write_or_print(content: bytes, target: Path | None) -> None:
    from packviz.formats.atomic import write_atomic

    if target is None:
        terminal.emit(content)
    else:
        write_atomic(target, content)
        saved(target)


def saved(target: Path) -> None:
    terminal.say(f"Saved {target}", aside=True)
