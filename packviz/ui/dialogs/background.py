"""Slow work on another thread, behind a progress dialog that can cancel it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from packviz.ui.style.text import plain_label

T = TypeVar("T")

_POLL_MS = 10
_QUIET_MS = 250  # quicker work shows no dialog
_BAR_STEPS = 1000


class Work(Generic[T]):
    """A function on its own thread. It touches no Qt object: the GUI thread polls it."""

    def __init__(self, function: Callable[[Work[T]], T]) -> None:
        self.share: float | None = None
        self._cancel = threading.Event()
        self._value: T | None = None
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(function,), name="packviz-work", daemon=True)
        self._thread.start()

    def report(self, done: float, total: float | None = 1) -> None:
        self.share = done / total if total else None

    def cancel(self) -> None:
        self._cancel.set()

    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def finished(self) -> bool:
        return not self._thread.is_alive()

    def outcome(self) -> T | None:
        """What the function returned; what it raised is raised here."""
        if self._error:
            raise self._error
        return self._value

    def _run(self, function: Callable[[Work[T]], T]) -> None:
        try:
            self._value = function(self)
        except Exception as error:
            self._error = error


def run_in_background(
    parent: QWidget | None, text: str, function: Callable[[Work[T]], T], *, abandon: bool = False
) -> T | None:
    """The value of `function`, or None when the user cancelled. The window keeps painting meanwhile.

    Cancel waits for the function to notice, unless `abandon` says that it may be left to end unwatched.
    """
    work = Work(function)
    dialog = _ProgressDialog(parent, text, work, abandon)
    dialog.wait()
    dialog.deleteLater()
    return None if work.cancelled() else work.outcome()


class _ProgressDialog(QDialog):
    def __init__(self, parent: QWidget | None, text: str, work: Work, abandon: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("packviz")
        self.setMinimumWidth(380)
        self._work, self._abandon = work, abandon
        self._label, self._bar = plain_label(text), QProgressBar(textVisible=False)
        self._bar.setRange(0, 0)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self._buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self._label, self._bar, self._buttons):
            layout.addWidget(widget)
        self._quiet = QEventLoop(self)

    def wait(self) -> None:
        poll, patience = QTimer(self), QTimer(self)
        poll.timeout.connect(self._poll)
        patience.timeout.connect(self._quiet.quit)
        poll.start(_POLL_MS)
        patience.start(_QUIET_MS)
        self._quiet.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        patience.stop()
        if not self._work.finished():
            self.exec()
        poll.stop()
        if not self._work.finished():  # the application is quitting
            self._work.cancel()

    def reject(self) -> None:
        self._work.cancel()
        self._label.setText("Cancelling…")
        self._buttons.setEnabled(False)
        if self._abandon:
            super().reject()

    def _poll(self) -> None:
        if self._work.finished():
            self._quiet.quit()
            self.accept()
        elif (share := self._work.share) is not None:
            self._bar.setRange(0, _BAR_STEPS)
            self._bar.setValue(round(share * _BAR_STEPS))


class Latest(QObject):
    """Runs one function at a time on another thread, and delivers the value of the newest alone."""

    delivered = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._work: Work[object] | None = None
        self._next: Callable[[], object] | None = None
        self._timer = QTimer(self, interval=3 * _POLL_MS)
        self._timer.timeout.connect(self._poll)

    def request(self, function: Callable[[], object]) -> None:
        self._next = function
        self._timer.start()

    def _poll(self) -> None:
        if self._work and not self._work.finished():
            return
        work, function = self._work, self._next
        self._work, self._next = Work(lambda _: function()) if function else None, None
        if function is None:
            self._timer.stop()
            self.delivered.emit(work and work.outcome())
