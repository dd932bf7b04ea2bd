"""The panes, side by side or two by two, and what the linked ones share."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QWidget

from packviz.drawing import tiling
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import Camera
from packviz.ui.panes.canvas import Canvas
from packviz.ui.panes.pane import Pane
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.session import MOST_PANES
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState

_TRIMMINGS = (56, 100)  # the pixels of a pane's width and height that are not picture
_LEAST_WIDTH = 205


class PaneGrid(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self.panes: list[Pane] = []
        self._placed: tuple[object, ...] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(6)
        session, viewing = state.session, state.viewing
        session.arranged.connect(self._match_tracks)
        FrameTask(self, self._share_scale, session.changed)
        runs = session.changed, session.reported, session.explained
        lessons = state.hand.changed, state.guessing.changed, state.tour.changed
        FrameTask(self, self.refresh, *runs, *lessons, state.playhead.moved, viewing.changed)
        for signal in (state.playhead.moved, state.playhead.slid, session.explained, viewing.changed):
            signal.connect(self._redraw)
        viewing.camera_moved.connect(self._share_camera)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_keyboard)

    @property
    def focused(self) -> Pane | None:
        return next((pane for pane in self.panes if pane.track is self._state.session.focus), None)

    @property
    def camera(self) -> Camera | None:
        """That of the focused pane, when it is a 3D one."""
        camera = self.focused.view.camera if self.focused else None
        return camera if isinstance(camera, Camera) else None

    def refresh(self) -> None:
        for pane in self.panes:
            pane.refresh()

    def fit(self) -> None:
        for pane in self.panes:
            pane.fit()

    def zoom(self, factor: float) -> None:
        if self.focused and isinstance(self.focused.view, Canvas):
            self.focused.view.zoom(factor)

    def pan(self, right: float, up: float) -> None:
        if self.focused and isinstance(self.focused.view, Canvas):
            self.focused.view.pan(right, up)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()

    def _share_scale(self) -> None:
        if not self._state.session.busy:
            self._place()
        for pane in self.panes:
            if isinstance(pane.view, Canvas):
                pane.view.set_frame(*self._frame(pane.track))

    def _redraw(self) -> None:
        if self._state.session.cutting:  # the sheet on the saw may be another
            self._share_scale()
        for pane in self.panes:
            pane.redraw()

    def _match_tracks(self) -> None:
        tracks = self._state.session.tracks
        kept = {pane.track: pane for pane in self.panes if pane.track in tracks}
        spare = [pane for pane in self.panes if pane.track not in tracks]
        panes = []
        for track in tracks:
            if track in kept:
                panes.append(kept[track])
            elif spare and spare[0].track.instance.dimension == track.instance.dimension:
                panes.append(spare.pop(0))
            else:
                panes.append(Pane(self._state, track))
            panes[-1].bind(track)
        self.panes = panes
        for pane in spare:
            self._discard(pane)
        self._place()
        self._share_scale()
        self.refresh()
        holder = QApplication.focusWidget()
        if self.focused and holder and self.isAncestorOf(holder) and not self.focused.isAncestorOf(holder):
            self.focused.take_keys()

    def _discard(self, pane: Pane) -> None:
        if (holder := self.window().focusWidget()) and pane.isAncestorOf(holder):
            self.setFocus()  # or it would pass to a neighbour, and take the playhead along
        self._grid.removeWidget(pane)
        pane.hide()
        pane.view.shutdown()
        pane.deleteLater()

    def _frame(self, track: Track) -> tuple[float, float]:
        """Linked panes are drawn to one scale."""
        fellows = [other for other in self._state.session.tracks if other.linked] if track.linked else [track]
        sizes = [tiling.bounds(Scene(fellow.result, only_layout=fellow.sheet_on_saw))[2:] for fellow in fellows]
        return max(width for width, _ in sizes), max(height for _, height in sizes)

    def _columns(self) -> int:
        """As many as give the largest pictures."""
        count = len(self.panes)
        if count < 2 or self.panes[0].track.instance.dimension == 3:
            return 2
        width, height = self._frame(self.panes[0].track)

        def scale(columns: int) -> float:
            across, down = self.width() / columns, self.height() / -(-count // columns)
            fit = min((across - _TRIMMINGS[0]) / width, (down - _TRIMMINGS[1]) / height)
            return fit * (1 + 0.2 * (columns > 1)) if across >= _LEAST_WIDTH else -1.0

        return max({1 if count == 2 else 2, 2, count}, key=scale)

    def _place(self) -> None:
        columns = min(self._columns(), len(self.panes))
        if (placed := (columns, *self.panes)) == self._placed:
            return
        self._placed = placed
        for index, pane in enumerate(self.panes):
            self._grid.removeWidget(pane)
            self._grid.addWidget(pane, *divmod(index, columns))
        for line in range(MOST_PANES):
            self._grid.setColumnStretch(line, int(line < columns))
            self._grid.setRowStretch(line, int(line * columns < len(self.panes)))

    def _share_camera(self, source: Track, camera: object) -> None:
        for pane in self.panes:
            if pane.track is not source and pane.track.linked and source.linked:
                pane.view.set_camera(camera)  # type: ignore[arg-type]

    def _follow_keyboard(self, _: QWidget | None, now: QWidget | None) -> None:
        session = self._state.session
        for pane in self.panes:
            if now is not None and pane.isAncestorOf(now) and pane.track in set(session.tracks) - {session.focus}:
                session.set_focus(pane.track)
