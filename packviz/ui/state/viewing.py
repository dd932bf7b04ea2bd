"""How the layouts are looked at, and what the pointer is on. All panes share it.

A ghost and a lit term each remember the step that they belong to, so neither can outlive it and be drawn on another.
"""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from packviz.drawing.overlays import DEFAULT_OVERLAYS, Overlay
from packviz.drawing.scene import NOTHING_LIT, Lit
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.grid import Ints
from packviz.model.search import Round
from packviz.model.step import Step
from packviz.ui.state.track import Track


class Ghost(NamedTuple):
    """A move that is being considered."""

    track: Track
    boxes: Ints
    number: int  # of the step that it would be
    label: str = ""


class Viewing(QObject):
    changed = Signal()  # anything that a pane draws
    restyled = Signal()
    camera_moved = Signal(QObject, object)  # the track of the pane that was moved, and its camera

    def __init__(self) -> None:
        super().__init__()
        self.theme = LIGHT
        self.overlays = frozenset(DEFAULT_OVERLAYS)
        self.item = -1  # the one under the pointer
        self.source: Track | None = None  # the pane that the pointer is in
        self.ghost: Ghost | None = None
        self._ghost_at: object = None
        self._lit: tuple[Step | None, Lit] = None, NOTHING_LIT
        self.map_item: int | None = None  # whose corners the score map shows; None for the piece that is placed next
        self.round: Round | None = None  # of a search, while one is being looked at
        self.presenting = False
        self.shows_method = False  # whether the pseudo-code is on show

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.restyled.emit()
        self.changed.emit()

    def switch(self, overlay: Overlay, on: bool) -> None:
        self.overlays = self.overlays | {overlay} if on else self.overlays - {overlay}
        self.changed.emit()

    def hover(self, item: int, source: Track | None = None) -> None:
        if (item, source) != (self.item, self.source):
            self.item, self.source = item, source if item >= 0 else None
            self.changed.emit()

    def hovered_in(self, track: Track) -> int:
        """An unlinked pane neither shares its hover nor shows that of another pane."""
        return self.item if self.source in (None, track) or (track.linked and self.source.linked) else -1

    def light(self, step: Step | None, lit: Lit) -> None:
        """Lights a term or a space of this step, on the canvas and in the table."""
        if lit != self.lit_in(step) and step is not None:
            self._lit = step, lit
            self.changed.emit()

    def lit_in(self, step: Step | None) -> Lit:
        return self._lit[1] if step is self._lit[0] else NOTHING_LIT

    def show_round(self, shown: Round | None) -> None:
        if shown is not self.round:
            self.round = shown
            self.changed.emit()

    def set_presenting(self, presenting: bool) -> None:
        self.presenting = presenting
        self.changed.emit()

    def show_ghost(self, ghost: Ghost | None) -> None:
        if ghost is not None or self.ghost is not None:
            self.ghost = ghost
            self._ghost_at = ghost and (ghost.track.result, ghost.track.position)
            self.changed.emit()

    def check_ghost(self) -> None:
        """A ghost belongs to one step of one layout."""
        if self.ghost and self._ghost_at != (self.ghost.track.result, self.ghost.track.position):
            self.show_ghost(None)

    def forget_job(self) -> None:
        self.map_item, self.round, self._lit = None, None, (None, NOTHING_LIT)

    def forget_pointer(self) -> None:
        self.hover(-1)
        self.show_ghost(None)
