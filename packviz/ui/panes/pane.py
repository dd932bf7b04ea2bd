"""One run on show.

A pane keeps no picture of its own. It describes what should be seen as a `Scene`, made afresh from the state objects,
and hands that to its 2D or 3D view whenever it differs from the last.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QWidget

from packviz.drawing import tiling
from packviz.drawing.overlays import FINISHED_OVERLAYS, Overlay
from packviz.drawing.scene import NOTHING_LIT, Scene
from packviz.drawing.solid.camera import HOME
from packviz.model.grid import Ints
from packviz.model.layout import lows_of
from packviz.model.step import Candidate
from packviz.ui.dialogs.notice import Notice
from packviz.ui.panes.canvas import Canvas
from packviz.ui.panes.caption import Caption
from packviz.ui.panes.header import Header
from packviz.ui.panes.order_row import OrderRow
from packviz.ui.panes.tray import Tray
from packviz.ui.panes.wording import waiting_text
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.viewing import Ghost
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import configured, lay_out, reveal
from packviz.ui.viewport import LoadView

_LEAST_HEIGHT_FOR_ORDER = 280
_LEAST_MAGNIFIED, _UNMAGNIFIED_HEIGHT = 1.15, 675  # while presenting, marks grow with the window's pixels
_LONGEST_LABEL = 32
_FOR_GHOSTS = FINISHED_OVERLAYS | {Overlay.CHOSEN, Overlay.BLOCKS}


class Pane(QFrame):
    """It outlives its track, since a 3D view is slow to make: `bind` gives it another of the same dimension."""

    def __init__(self, state: WindowState, track: Track) -> None:
        super().__init__()
        configured(self, objectName="card")
        self._state, self.track = state, track
        self._drawn: tuple[object, ...] = ()
        self._drawing = FrameTask(self, self._show_scene, paints=True)
        self._selected = -1
        self.header, self.notice, self.order, self.tray = Header(state, track), Notice(), OrderRow(), Tray()
        self.finish_button = configured(QPushButton("Let the solver finish"), focusPolicy=Qt.FocusPolicy.TabFocus)
        self.view: Canvas | LoadView = self._canvas() if track.instance.dimension == 2 else LoadView()
        self.caption = Caption(state)
        parts = self.header, self.notice, self.view, self.order, self.caption, self.tray, self.finish_button
        lay_out(self, *parts, margin=3, spacing=2).setStretch(2, 1)
        self.waiting = configured(
            QLabel(self._picture), objectName="waiting", alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True
        )
        self.view.hovered.connect(self._hover)
        self.view.picked.connect(self._pick)
        self.view.camera_changed.connect(self._share_camera)
        self.view.pointed.connect(self._point)
        self.view.dropped.connect(self._drop)
        self.tray.taken.connect(self._hold)
        self.finish_button.clicked.connect(self._hand_over)

    def bind(self, track: Track) -> None:
        if track is not self.track:
            self.track = self.header.track = track
            self._selected = -1
            self.fit()

    @property
    def _picture(self) -> QWidget:
        return self.view if isinstance(self.view, Canvas) else self.view.solid

    def take_keys(self) -> None:
        self._picture.setFocus()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.take_keys()

    def fit(self) -> None:
        home: Any = None if isinstance(self.view, Canvas) else HOME
        self.view.set_camera(home)

    def scene(self) -> Scene:
        track, viewing = self.track, self._state.viewing
        ghost = viewing.ghost if viewing.ghost and viewing.ghost.track is track else None
        if ghost is None and (guess := self._state.guessing.guess_in(track)) and not guess.is_same:
            ghost = Ghost(track, guess.guessed.boxes, guess.taken.number, "Your move")
        unplanned = {Overlay.CUTS} if track.cut_count is None else set()
        return Scene(
            track.result,
            track.step_number,
            track.step,
            self._overlays - unplanned,
            viewing.theme,
            viewing.hovered_in(track),
            self._selected,
            ghosts=None if ghost is None else self._ghost_boxes(ghost),
            ghost_label=ghost.label if ghost else "",
            progress=track.progress,
            cut_number=track.position if track.cutting and not unplanned else None,
            only_layout=track.sheet_on_saw,
            ghosts_from=track.ghosts_from,
            lit=self._state.lit_in(track),
            moves=self._mapped_moves(),
            shows_scores=not self._state.hand.guessing,
        )

    @property
    def _overlays(self) -> frozenset[Overlay]:
        """The marks of each step would hide what a ghost is there to show: how it ends."""
        overlays = self._state.viewing.overlays
        if self.track.ghosts_from is not None:
            return overlays & _FOR_GHOSTS
        return overlays & FINISHED_OVERLAYS if self._shows_plan else overlays

    def _mapped_moves(self) -> list[Candidate] | None:
        """Those of the piece in the hand, or else those of the score map."""
        track, hand = self.track, self._state.hand
        if hand.track is track:
            return hand.moves
        if self._shows_map and not track.skimming:
            return track.explanations.score_map(track.position, self._state.viewing.map_item)
        return None

    @property
    def _shows_map(self) -> bool:
        state = self._state
        return Overlay.MAP in state.viewing.overlays and self.track.offers_moves and not state.hand.guessing

    @property
    def _shows_plan(self) -> bool:
        """A real job's finished layout is shown without the marks of its last step."""
        track = self.track
        return track.result.finished and track.step_number == track.result.step_count and track.is_real_job

    def refresh(self) -> None:
        track, state = self.track, self._state
        by_hand = track.phase is Phase.BY_HAND
        # Its neighbours keep the same room for the order, or their pictures would be to another scale.
        shows_order = any(Overlay.ORDER in other.offered & state.viewing.overlays for other in state.session.tracks)
        self.header.refresh()
        self.notice.say("\n".join(filter(None, [track.error, *(track.warnings if track.busy else ())])))
        shows_order &= not state.viewing.presenting
        self.order.setVisible(shows_order and not by_hand and self.height() >= _LEAST_HEIGHT_FOR_ORDER)
        choosing = by_hand or (state.session.focus is track and (self._shows_map or state.hand.guessing))
        reveal(self.tray, choosing)
        reveal(self.finish_button, by_hand)
        if choosing and not track.skimming:
            self.tray.show_waiting(track, state.viewing.theme)
        magnified = max(round(self.window().height() / _UNMAGNIFIED_HEIGHT, 1), _LEAST_MAGNIFIED)
        self.view.magnify(magnified if state.viewing.presenting else 1.0)
        self.caption.setVisible(state.viewing.presenting)
        if state.viewing.presenting:
            self.caption.show_step(track)
        self._say_waiting(waiting_text(track))
        self._mark_focus(len(state.session.tracks) > 1 and state.session.focus is track)
        self.redraw()

    def redraw(self) -> None:
        """The pane that the user is working in follows at once, so that a drag is as smooth as the screen."""
        if self._state.session.focus is self.track and not self._state.playhead.playing:
            self._show_scene()
        elif self.scene().identity() != self._drawn:
            self._drawing.ask()

    def _show_scene(self) -> None:
        if self.track in self._state.session.tracks and (drawn := (scene := self.scene()).identity()) != self._drawn:
            self._drawn = drawn
            self.view.show_scene(scene)
            self.order.show_scene(scene)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.track in self._state.session.tracks:
            self.refresh()

    def _canvas(self) -> Canvas:
        canvas = Canvas()
        canvas.dragged_in.connect(self._hold)
        canvas.dragged_out.connect(self._state.hand.release)
        return canvas

    def _say_waiting(self, text: str) -> None:
        self.waiting.setVisible(bool(text))
        if text:
            self.waiting.setText(text)
            width = min(self._picture.width() - 16, 320)
            self.waiting.resize(width, self.waiting.heightForWidth(width))
            self.waiting.move(self._picture.rect().center() - self.waiting.rect().center())
            self.waiting.raise_()

    def _mark_focus(self, chosen: bool) -> None:
        if chosen != bool(self.property("chosen")):
            self.setProperty("chosen", chosen)
            self.style().polish(self)
            self.update()

    def _hover(self, item: int) -> None:
        self._state.viewing.hover(-1 if self._state.hand.track is self.track else item, self.track)

    def _pick(self, piece: int) -> None:
        """A click focuses the pane, and selects a piece or lets it go."""
        if self._state.hand.track is self.track:
            return
        if self._state.session.focus is not self.track:
            self._state.session.set_focus(self.track)
        self._selected = piece if piece != self._selected else -1
        self.redraw()

    def _share_camera(self, camera: object) -> None:
        self._state.viewing.camera_moved.emit(self.track, camera)

    def _hold(self, item: int) -> None:
        state, track = self._state, self.track
        able = track.offers_moves and not state.session.stale and item < len(track.instance.items)
        if isinstance(self.view, Canvas):
            self.view.takes_drops = able
        if able:
            state.session.set_focus(track)
            state.viewing.map_item = item
            state.hand.hold(track, item)
        elif state.session.stale:
            state.session.said.emit("Run the edited job first.")
        else:
            state.session.said.emit("This solver cannot go on from a move made by hand.")

    def _point(self, point: tuple[float, float] | None) -> None:
        """The pointer shows a ghost of the move that it is on, and otherwise lights a term or a space."""
        track, viewing, scene = self.track, self._state.viewing, self.scene()
        if scene.moves:
            holding = self._state.hand.track is track
            move = None if point is None else self.view.move_near(scene, *point, anywhere=holding)
            label = _score_label(move, scene.moves) if move and scene.shows_scores else ""
            viewing.show_ghost(Ghost(track, move.boxes, track.position + 1, label) if move else None)
        else:
            viewing.light(track.step, NOTHING_LIT if point is None else self.view.lit_at(scene, *point))

    def _drop(self, point: tuple[float, float]) -> None:
        if self._state.hand.track is self.track:
            self._state.hand.drop(lambda: self.view.move_near(self.scene(), *point, anywhere=True))

    def _hand_over(self) -> None:
        self._state.hand.hand_over(self.track)

    def _origin(self, step: int) -> np.ndarray:
        result = self.track.result
        return np.array(tiling.origin(Scene(result), result.locate(min(step, result.step_count))[0]))

    def _ghost_boxes(self, ghost: Ghost) -> Ints:
        """A scene draws ghosts in the container of its own step, and the next step may begin another."""
        shift = self._origin(ghost.number) - self._origin(self.track.position)
        if not shift.any():
            return ghost.boxes
        boxes = ghost.boxes.copy()
        lows_of(boxes)[:, :2] += shift.round().astype(np.int64)
        return boxes


def _score_label(move: Candidate, moves: Sequence[Candidate]) -> str:
    """Its score, or its rank when the score would not fit on a ghost."""
    score = ", ".join(move.cells)
    return score if 0 < len(score) <= _LONGEST_LABEL else f"Rank {moves.index(move) + 1} of {len(moves)}"
