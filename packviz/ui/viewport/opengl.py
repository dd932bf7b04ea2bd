"""Finding out, once and without blocking, whether the viewport can use OpenGL.

A missing or broken driver can crash the process that asks for a context, so a child process asks first. Until it
answers, and if it says no, 3D panes draw their mesh as polygons.
"""

from __future__ import annotations

import importlib
import sys
import threading
from enum import Enum, auto

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QOpenGLContext

_PATIENCE_MS = 180_000
_POLL_MS = 30


class Support(Enum):
    UNKNOWN = auto()
    NONE = auto()
    SOFTWARE = auto()
    HARDWARE = auto()


class OpenGL(QObject):
    """Probes in a child process while a thread imports pyvista. The work stops when its last user leaves."""

    settled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.support = Support.UNKNOWN
        self._users = 0
        self._child: QProcess | None = None
        self._importer: threading.Thread | None = None
        self._imported = False
        self._waited = 0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def acquire(self) -> None:
        self._users += 1
        if self.support is not Support.UNKNOWN or self._child is not None:
            return
        platform = QGuiApplication.platformName()
        if platform in ("offscreen", "minimal"):
            self.support = Support.NONE
            return
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("QT_QPA_PLATFORM", platform)
        self._child, self._waited = QProcess(self), 0
        self._child.setProcessEnvironment(environment)
        self._child.setStandardErrorFile(QProcess.nullDevice())
        self._child.start(sys.executable, ["-P", "-m", "packviz.ui.viewport.probe"])
        self._timer.start()

    def release(self) -> None:
        self._users -= 1
        if not self._users:
            self._stop()
            if self.support is Support.NONE:  # the cause may pass, so the next pane asks again
                self.support = Support.UNKNOWN

    def _poll(self) -> None:
        self._waited += _POLL_MS
        if self._child is None:
            return
        if self._child.state() != QProcess.ProcessState.NotRunning:
            if self._waited > _PATIENCE_MS:
                self._settle(Support.NONE)
        elif not (answer := bytes(self._child.peek(4096).data())).rstrip().endswith((b"software", b"hardware")):
            self._settle(Support.NONE)
        elif self._importer is None:
            # After the probe, the libraries are in the system's cache, and loading them holds the window up least.
            self._importer = threading.Thread(target=self._import, name="import pyvista")
            self._importer.start()
        elif not self._importer.is_alive():
            found = Support.SOFTWARE if b"software" in answer else Support.HARDWARE
            self._settle(found if self._imported else Support.NONE)

    def _import(self) -> None:
        try:
            importlib.import_module("packviz.ui.viewport.embedded")
        except ImportError:
            return
        QOpenGLContext().create()  # loads the driver
        self._imported = True

    def _settle(self, support: Support) -> None:
        self._stop()
        self.support = support
        self.settled.emit()

    def _stop(self) -> None:
        self._timer.stop()
        if self._importer is not None:
            self._importer.join()
        if self._child is not None:
            self._child.kill()
            self._child.waitForFinished()
            self._child.deleteLater()
        self._child = self._importer = None


_shared: OpenGL | None = None


def shared() -> OpenGL:
    global _shared
    _shared = _shared or OpenGL()
    return _shared
