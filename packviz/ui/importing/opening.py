"""Opening a file or the clipboard. A failure is one dialog, and leaves the open work alone."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from packviz.formats.options import ProblemOptions
from packviz.formats.read import instance_names, kind_of, read
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.numbers import decimal_text
from packviz.model.parts import Item
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import show_error
from packviz.ui.importing.instance_picker import pick_index
from packviz.ui.importing.list_import import import_list, recall_defaults, remember_defaults
from packviz.ui.importing.preview_dialog import PreviewDialog
from packviz.ui.importing.saved_mappings import recall_mappings, remember_mapping
from packviz.ui.style.text import for_window, sentence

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
    """A new job from the list on the clipboard."""
    return _paste(parent, _NO_OPTIONS, adding=False)


def pasted_items(parent: QWidget | None, job: Instance) -> list[Item]:
    """The clipboard's rows in the job's unit. The preview appears only when it has something to tell or ask."""
    sides = "x".join(decimal_text(side or job.containers[0].size[0] or 10**6) for side in job.containers[0].size)
    kind = "bars" if job.sides == 1 else None
    options = ProblemOptions(unit=job.unit, weight_unit=job.weight_unit or "kg", containers=(sides,), kind=kind)
    pasted = _paste(parent, options, adding=True)
    return list(pasted.items) if pasted else []


def _paste(parent: QWidget | None, options: ProblemOptions, adding: bool) -> Instance | None:
    text = QGuiApplication.clipboard().text()
    advice = "Copy rows with their sizes from a spreadsheet, then paste again."
    if not text.strip():
        show_error(parent, "Nothing to paste", f"The clipboard holds no text. {advice}")
        return None
    try:
        return _import(parent, text, options, adding)
    except InputError as error:
        show_error(parent, "Cannot paste", f"{sentence(for_window(str(error)))}\n\n{advice}")
        return None


def _open(parent: QWidget | None, path: Path, options: ProblemOptions) -> Instance | None:
    waiting = f"Reading {path.name}…"
    names = run_in_background(parent, waiting, lambda _: _instances_in(path), abandon=True)
    if names is None:
        return None
    if not names:
        return _import(parent, path, options, adding=False)
    if len(names) > 1 and options.index is None:
        given = options
        index = pick_index(parent, path.name, names, lambda number: read(path, replace(given, index=number)))
        if index is None:
            return None
        options = replace(options, index=index)
    return run_in_background(parent, waiting, lambda _: read(path, options), abandon=True)


def _instances_in(path: Path) -> list[str]:
    """No names for a list, whose tables are chosen in the preview."""
    return [] if kind_of(path) == "list" else instance_names(path)


def _import(parent: QWidget | None, source: Path | str, options: ProblemOptions, adding: bool) -> Instance | None:
    defaults, mappings = recall_defaults(), {} if options.columns else recall_mappings()
    reading = run_in_background(
        parent, "Reading the list…", lambda _: import_list(source, options, defaults, mappings), abandon=True
    )
    if reading is None:
        return None
    seen = reading.preview
    is_settled = bool(options.containers) and not (
        seen.skipped or seen.left_out or seen.warnings or reading.is_remembered
    )
    if reading.instance and is_settled:
        return reading.instance
    dialog = PreviewDialog(parent, source, options, reading, adding)
    instance = dialog.draft.instance if dialog.exec() else None
    dialog.deleteLater()
    if instance and not options.columns:
        remember_mapping(dialog.reading.preview)
    if instance and not options.containers and not dialog.reading.preview.containers:
        remember_defaults(instance)
    return instance
