"""Repainting a window that has held a 3D view.

Once a window has had an OpenGL child, Qt no longer restores the parts that a menu or a dialog uncovers. Without a
compositor, their pictures would stay on the screen.
"""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget


def repaint_when_uncovered(window: QWidget) -> None:
    if window.findChild(_Repainter) is None and (handle := window.windowHandle()) is not None:
        handle.installEventFilter(_Repainter(window))


class _Repainter(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Expose and isinstance(window := self.parent(), QWidget):
            window.update()
        return False
