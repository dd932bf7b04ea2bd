"""What a process that shows windows needs once: Qt, garbage collection on the GUI thread, and a report of errors.

Python's collector runs on whichever thread happens to allocate, and a Qt object that is destroyed off the GUI thread
can crash. So automatic collection is off while windows are open, and a timer collects instead.
"""

from __future__ import annotations

import gc
import sys
import threading
import time
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QSurfaceFormat
from PySide6.QtWidgets import QApplication, QMessageBox

_COLLECT_MS = 250
_FULL_COLLECTION_EVERY = 40
_FAREWELL_SECONDS = 2.0
_APOLOGY = "Something went wrong inside packviz. Your work is still open, and you can save it."


def application() -> QApplication:
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontCreateNativeWidgetSiblings)  # a 3D view is a native child
    QSurfaceFormat.setDefaultFormat(_surface_format())
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["packviz"])
    app.setApplicationName("packviz")
    app.setOrganizationName("packviz")
    return app


def _surface_format() -> QSurfaceFormat:
    """What VTK draws with. On macOS and Wayland, a window made with another format shows a black 3D view."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setVersion(3, 2)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setSwapBehavior(QSurfaceFormat.SwapBehavior.DoubleBuffer)
    for set_bits in (wanted.setRedBufferSize, wanted.setGreenBufferSize, wanted.setBlueBufferSize):
        set_bits(8)
    return wanted


class ProcessGuard(QObject):
    """While it is entered, garbage is collected on the GUI thread alone, since Qt objects must die there."""

    _failed = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.box: QMessageBox | None = None
        self._collections = 0
        self._timer = QTimer(self, interval=_COLLECT_MS)
        self._timer.timeout.connect(self._collect)
        self._failed.connect(self._apologise, Qt.ConnectionType.QueuedConnection)

    def __enter__(self) -> ProcessGuard:
        self._usual = sys.excepthook
        sys.excepthook = self.report
        gc.disable()
        gc.freeze()  # the modules loaded so far would make every full collection a visible pause
        self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.stop()
        sys.excepthook = self._usual
        wait_for_workers(_FAREWELL_SECONDS)
        gc.unfreeze()
        gc.enable()

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if issubclass(kind, KeyboardInterrupt):
            QApplication.exit(130)
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        self._failed.emit(f"{kind.__name__}: {error}", details)

    def _apologise(self, summary: str, details: str) -> None:
        """One box at a time, and not a modal one: an error in painting comes again with every frame."""
        if self.box is None or not (self.box.isVisible() or self.box.detailedText() == details):
            self.box = QMessageBox(QMessageBox.Icon.Critical, "packviz", f"{_APOLOGY}\n\n{summary[:300]}")
            self.box.setTextFormat(Qt.TextFormat.PlainText)
            self.box.setDetailedText(details)
            self.box.setModal(False)
            self.box.show()

    def _collect(self) -> None:
        """A full collection can be felt, so it waits until nothing is being solved or explained."""
        self._collections += 1
        full = self._collections >= _FULL_COLLECTION_EVERY and not workers()
        gc.collect(2 if full else 1)
        if full:
            self._collections = 0


def workers() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name.startswith("packviz-")]


def wait_for_workers(seconds: float) -> None:
    """They have been told to stop. Waiting lets them end their child processes."""
    deadline = time.monotonic() + seconds
    for thread in workers():
        thread.join(max(deadline - time.monotonic(), 0))
