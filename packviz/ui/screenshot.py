"""A picture of the window, taken once it has finished all its work."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from packviz.formats.atomic import atomic_path
from packviz.model.errors import InputError, SolverError
from packviz.ui.state.frames import FRAME_MS, frame_clock
from packviz.ui.state.solving import Phase
from packviz.ui.viewport import LoadView
from packviz.ui.window import MainWindow


def settle(window: MainWindow) -> None:
    """Runs the event loop until the solvers, the explanations, the charts and the 3D views are all done."""
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(lambda: loop.quit() if _is_idle(window) else None)
    timer.start(FRAME_MS)
    loop.exec()
    timer.stop()


def save_screenshot(window: MainWindow, path: Path, step: int | None) -> None:
    settle(window)
    tracks = window.session.tracks
    if tracks and all(track.phase is Phase.FAILED for track in tracks):
        raise SolverError(tracks[0].error)
    if tracks and step is not None and step > (length := window.state.playhead.length):
        raise InputError(f"there is no step {step:,}; the layout has {length:,}")
    window.toast.hide()
    with atomic_path(path) as temporary:
        if not window.grab().save(str(temporary), "PNG"):
            raise InputError(f"{path}: the picture could not be written")


def _is_idle(window: MainWindow) -> bool:
    working = window.state.working or frame_clock().isActive()
    return not working and all(pane.view.is_ready for pane in window.panes.panes if isinstance(pane.view, LoadView))
