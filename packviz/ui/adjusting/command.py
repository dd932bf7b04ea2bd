"""From the focused pane to the dialog and back. What comes back is one step of the window's undo."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QWidget

from packviz.model.adjusting.plan import HandPlan
from packviz.model.result import Result
from packviz.ui.adjusting.dialog import AdjustDialog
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


def adjust(window: QWidget, state: WindowState) -> None:
    session, track = state.session, state.session.focus
    if track is None or not can_adjust(session):
        return
    state.playhead.pause()
    shown = track.result.locate(track.step_number)[0] if track.step_number < track.result.step_count else 0
    plan = HandPlan.of(track.result, track.request.start)
    dialog = AdjustDialog(window, plan, shown, state.viewing.theme, state.viewing.overlays)
    dialog.exec()
    dialog.deleteLater()
    if dialog.kept is None and not dialog.pinned:
        return
    state.hand.undo_stack.push(_Adjustment(session, track, dialog.kept or track.result))
    state.hand.changed.emit()
    if dialog.pinned:
        session.run(replace(track.request.with_solver(RunRequest.default().solver), start=dialog.pinned))
        track.title = f"{track.request.title}, around the pins"
        state.playhead.go_to_end()


class _Adjustment(QUndoCommand):
    """Undoing it remembers what the pane showed by then, so redoing brings back even what a solver made of the pins."""

    def __init__(self, session: Session, track: Track, after: Result) -> None:
        super().__init__("adjustment by hand")
        self._session, self._track = session, track
        self._other = after, replace(track.request, start=()), "Adjusted by hand"

    def undo(self) -> None:
        self.redo()

    def redo(self) -> None:
        session, track = self._session, self._track
        board = next((index for index, tracks in enumerate(session.boards) if track in tracks), None)
        if board is None:  # its pane was closed
            return
        result, request, title = self._other
        self._other = track.best, track.request, track.title
        track.reset(request)
        track.phase, track.title = Phase.DONE if result.finished else Phase.STOPPED, title
        track.take(result)
        session.show_board(board)
        session.set_focus(track)
        session.playhead.go_to_end()
