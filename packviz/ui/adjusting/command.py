"""From the focused pane to the dialog and back. What comes back is one step of the window's undo."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QWidget

from packviz.model.adjusting.plan import HandPlan
from packviz.model.result import Result
from packviz.ui.adjusting.dialog import AdjustDialog
from packviz.ui.panes.grid import PaneGrid
from packviz.ui.state.request import RunRequest
from packviz.ui.state.session import Session
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState


def can_adjust(session: Session) -> bool:
    track = session.focus
    if track is None or session.stale:
        return False
    return track.phase in (Phase.DONE, Phase.STOPPED) and bool(track.result.layouts)


def adjust(window: QWidget, state: WindowState, panes: PaneGrid) -> None:
    """It opens at the piece that is selected in the pane, or else at the container that is being played."""
    session, track = state.session, state.session.focus
    if track is None or panes.focused is None or not can_adjust(session):
        return
    state.playhead.pause()
    shown = track.result.locate(track.step_number)[0] if track.step_number < track.result.step_count else 0
    dialog = AdjustDialog(window, HandPlan.of(track.result), shown, state.viewing.theme, state.viewing.overlays)
    scene = panes.focused.scene()
    if 0 <= scene.selected_piece < track.result.placed:
        home = int(scene.containers.homes[scene.selected_piece])
        dialog.editor.choose(home)
        dialog.editor.select(scene.selected_piece - int(scene.containers.starts[home]))
    dialog.exec()
    dialog.deleteLater()
    if dialog.kept is not None:
        kept = _PaneContent(dialog.kept, replace(track.request, start=()), "Adjusted by hand")
        state.hand.undo_stack.push(_Adjustment(session, track, kept))
    if dialog.pinned:
        request = replace(track.request.with_solver(RunRequest.default().solver), start=dialog.pinned)
        state.hand.undo_stack.push(_SolvingAgain(session, track, request))
    state.hand.changed.emit()


class _PaneContent(NamedTuple):
    result: Result
    request: RunRequest
    title: str


class _Adjustment(QUndoCommand):
    def __init__(self, session: Session, track: Track, after: _PaneContent | None) -> None:
        super().__init__("adjustment by hand")
        self._session, self._track = session, track
        self._before, self._after = _PaneContent(track.best, track.request, track.title), after

    def undo(self) -> None:
        self._show(self._before)

    def redo(self) -> None:
        self._show(self._after)

    def _show(self, content: _PaneContent | None) -> None:
        session, track = self._session, self._track
        board = next((index for index, tracks in enumerate(session.boards) if track in tracks), None)
        if board is None or content is None:  # its pane was closed
            return
        track.reset(content.request)
        track.phase, track.title = Phase.DONE if content.result.finished else Phase.STOPPED, content.title
        track.take(content.result)
        session.show_board(board)
        session.set_focus(track)
        session.playhead.go_to_end()


class _SolvingAgain(_Adjustment):
    """It runs the solver once. Undoing it remembers what that had found by then, for a redo."""

    def __init__(self, session: Session, track: Track, request: RunRequest) -> None:
        super().__init__(session, track, None)
        self.setText("solving around the pins")
        self._request = request

    def undo(self) -> None:
        self._after = self._after or _PaneContent(self._track.best, self._track.request, self._track.title)
        super().undo()

    def redo(self) -> None:
        if self._after is not None:
            super().redo()
            return
        self._session.run(self._request)
        self._track.title = f"{self._request.title}, around the pins"
        self._session.playhead.go_to_end()
