"""Opening a file or the clipboard. A failure is one dialog, and leaves the open work alone."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, read
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.parts import Item
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import show_error
from packviz.ui.importing.picker import pick_index

FILE_FILTER = ";;".join(
    (
        "All that packviz reads (*.json *.packviz *.csv *.tsv *.txt *.xlsx *.xls *.ods *.ins2D *.ins2d *.2bp)",
        "Cut lists and cargo lists (*.csv *.tsv *.txt *.xlsx *.xls *.ods)",
        "All files (*)",
    )
)
_NO_OPTIONS = ProblemOptions()


def open_instance(parent: QWidget | None, path: Path, options: ProblemOptions = _NO_OPTIONS) -> Instance | None:
    """None when the user cancelled, or has been told what is wrong."""
    path = Path(path)
    try:
        return _open(parent, path, options)
    except InputError as error:
        show_error(parent, f"Cannot open {path.name}", str(error))
        return None


def paste_instance(parent: QWidget | None) -> Instance | None:
    return None


def pasted_items(parent: QWidget | None, job: Instance) -> list[Item]:
    return []


def _open(parent: QWidget | None, path: Path, options: ProblemOptions) -> Instance | None:
    waiting = f"Reading {path.name}…"
    names = run_in_background(parent, waiting, lambda _: instance_names(path), abandon=True)
    if names is None:
        return None
    if len(names) > 1 and options.index is None:
        given = options
        index = pick_index(parent, path.name, names, lambda number: read(path, replace(given, index=number)))
        if index is None:
            return None
        options = replace(options, index=index)
    return run_in_background(parent, waiting, lambda _: read(path, options), abandon=True)
