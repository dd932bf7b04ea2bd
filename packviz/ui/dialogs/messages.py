"""Errors, questions and the prompt for a file to write."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_Role = QMessageBox.ButtonRole
_LONGEST_STEM = 60


def show_error(parent: QWidget | None, title: str, text: str) -> None:
    box = _message_box(parent, QMessageBox.Icon.Warning, title, text)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, title: str, text: str, answers: Sequence[str], cancel: str = "Cancel") -> str | None:
    """The answer chosen, or None for `cancel` and Escape. The first answer is the default."""
    box = _message_box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [
        box.addButton(answer, _Role.DestructiveRole if n else _Role.AcceptRole) for n, answer in enumerate(answers)
    ]
    box.setEscapeButton(box.addButton(cancel, _Role.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((a for a, button in zip(answers, buttons, strict=True) if button is box.clickedButton()), None)


def ask_save_path(parent: QWidget | None, title: str, suggested: Path, kind: str) -> Path | None:
    """A path that ends as `suggested` does, so that a file of another kind is never overwritten."""
    suffix = suggested.suffix
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), f"{kind} (*{suffix})")
    if not name:
        return None
    if name.lower().endswith(suffix):
        return Path(name)
    path = Path(name + suffix)
    if path.exists() and not ask(parent, title, f"{path.name} exists already. Replace it?", ["Replace"]):
        return None
    return path


def file_stem(name: str) -> str:
    """`name` without what some file system forbids."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*\s]+', " ", name)[:_LONGEST_STEM].strip(" .") or "packing"


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setIcon(icon)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box
