"""Why this move: its sentence, the terms of its score and the candidates that it beat."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from packviz.drawing.scene import Lit
from packviz.model.cuts import cut_plan, cut_sentence, cut_text, locate_cut, panel_text
from packviz.model.layout import placements_of
from packviz.model.step import Candidate, Column, Step
from packviz.model.units import length_text, size_text
from packviz.model.words import counted
from packviz.solvers import registry
from packviz.ui.inspector.candidates import MOST_ROWS, Candidates
from packviz.ui.inspector.terms import TermTable, unbroken
from packviz.ui.panes.wording import place_text
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.guessing import Guess
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.viewing import Ghost
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.text import plain_label
from packviz.ui.style.widgets import ElidedLabel, RowTable, configured, lay_out, reveal, scrolling

_SCROLL_BAR = 10
_WHAT_IF = "What if? Finish from this move"
_TOO_FAST = "The steps are passing too fast to read. Press Space to stop at one, or [ to slow down."
_MOVE_COLUMNS: tuple[Column, ...] = (
    Column("Piece", "As it would lie"),
    Column("At", "Its lowest corner"),
    Column("Score"),
)


class WhyPanel(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self._shown: tuple[object, ...] = ()
        self.up_to_date = True
        self._words_height = 0
        self._number = 0  # of the step that the candidates would be
        self.heading, self.caption = ElidedLabel(muted=True), ElidedLabel(muted=True)
        self.sentence = plain_label()
        font = self.sentence.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        self.sentence.setFont(font)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.sentence.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.terms = TermTable()
        self.candidates, self.cuts = Candidates(), RowTable("Cuts")
        self.cuts.set_columns([("Cut", ""), ("Panel", "The piece of the sheet that is on the saw"), ("Where", "")])
        self.fork_button = configured(QPushButton(_WHAT_IF), focusPolicy=Qt.FocusPolicy.TabFocus)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        words = QWidget()
        lay_out(words, self.sentence, self.terms, spacing=10).addStretch()
        for part in (words, self.sentence, self.terms):
            part.setMinimumSize(1, 1)  # a long name must not widen the panel
        self._words = scrolling(words)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        parts = (self.heading, self._words, self.caption, self.candidates, self.cuts, self.fork_button)
        layout = lay_out(self, *parts, margin=10)
        for index in (3, 4):
            layout.setStretch(index, 1000)
        layout.addStretch(1)

    def _fit_words(self) -> None:
        """The words keep the most room that they have needed, so that the table does not jump from step to step."""
        words, has_table = self._words.widget(), not (self.candidates.isHidden() and self.cuts.isHidden())
        assert words is not None
        needed = words.heightForWidth(self._words.width() - _SCROLL_BAR) + 2
        self._words_height = max(self._words_height, needed) if has_table else 0
        room = self.height() * 0.56 if has_table else self.height() - 80
        self._words.setFixedHeight(round(max(min(max(self._words_height, needed), room), 40)))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._words_height = 0
        self._fit_words()

    def _connect(self) -> None:
        state, session, playhead = self._state, self._state.session, self._state.playhead
        lessons = state.hand.changed, state.guessing.changed
        runs = session.arranged, session.explained, session.reported
        FrameTask(self, self.refresh, *runs, playhead.moved, *lessons, state.viewing.restyled, paints=True)
        self.terms.pointed.connect(self._point_at_term)
        FrameTask(self, self._light_term, state.viewing.changed, session.explained, playhead.moved)
        self.candidates.considered.connect(self._show_ghost)
        self.candidates.itemSelectionChanged.connect(self._offer_fork)
        self.candidates.activated.connect(self._fork)
        self.fork_button.clicked.connect(self._fork)
        self.cuts.activated.connect(self._go_to_cut)
        self.cuts.clicked.connect(self._go_to_cut)

    def refresh(self) -> None:
        track, hand = self._state.session.focus, self._state.hand
        if track is None or not self.isVisible():
            self._shown = ()
            return
        several = len(self._state.session.tracks) > 1
        self.heading.say(place_text(track) + self._step_solver(track, several) if track.length else track.title)
        holding = hand.track is track
        subject: object = track.step or (
            track.result,
            track.position,
            track.phase,
            track.cut_count,
            track.explanations.error,
        )
        if track.skimming and not track.cutting:
            subject = _TOO_FAST
        shown = (
            track.request,
            track.cutting,
            subject,
            self._guess,
            holding and (hand.item, hand.moves),
            self._state.viewing.theme,
        )
        if shown == self._shown:
            return
        if self._shown[:2] != shown[:2]:
            self._words_height = 0
        self._shown = shown
        reveal(self.cuts, track.cutting)
        if holding:
            self._tell_moves(track)
        elif track.cutting:
            self._tell_cut(track)
        elif track.skimming:
            self._tell(_TOO_FAST)
        elif track.step is not None:
            self._tell_step(track, track.step)
        elif track.explanations.error or not track.position:
            self._tell(track.explanations.error or _introduction(track))
        else:
            self.up_to_date = False  # the last step's words stay until this one's arrive

    @property
    def _guess(self) -> Guess | None:
        track = self._state.session.focus
        return self._state.guessing.guess_in(track) if track else None

    def _step_solver(self, track: Track, several: bool) -> str:
        """The solver that took the step, when that is not obvious."""
        solver = registry.find(track.step.solver) if track.step else None
        if solver is not None and solver is not track.solver:
            return f" · {solver.title}"
        return f" · {track.title}" * several

    def _tell(
        self,
        sentence: str,
        step: Step | None = None,
        caption: str = "",
        columns: Sequence[Column] = (),
        candidates: Sequence[Candidate] = (),
    ) -> None:
        self.sentence.setText(unbroken(sentence))
        guess = self._guess
        self.terms.show_terms(step, self._state.viewing.theme, guess.guessed if guess else None)
        self.caption.say(caption)
        self.candidates.show_candidates(columns, candidates, self._state.viewing.theme)
        self.up_to_date = True
        reveal(self.candidates, bool(candidates))
        self._fit_words()
        self._offer_fork()

    def _tell_step(self, track: Track, step: Step) -> None:
        self._number, shown = step.number, min(len(step.candidates), MOST_ROWS)
        caption = counted(shown, "candidate") if shown else ""
        if 0 < shown < (count := max(step.candidate_count, len(step.candidates))):
            caption = f"The best {shown:,} of {count:,} candidates"
        self._tell(step.sentence, step, caption, step.columns, step.candidates)

    def _tell_moves(self, track: Track) -> None:
        hand, self._number = self._state.hand, track.position + 1
        name, moves = track.instance.label(hand.item), hand.moves
        if not moves:
            self._tell(f"Finding the places for {name}…" if moves is None else f"{name} has no legal place now.")
            return
        rows = [Candidate(move.boxes, (*_whereabouts(track, move), ", ".join(move.cells))) for move in moves]
        columns, caption = _MOVE_COLUMNS, f"{counted(len(moves), 'place')}, the best first"
        if hand.guessing:
            columns, caption = _MOVE_COLUMNS[:-1], counted(len(moves), "place")
        sentence = f"You are holding {name}. It snaps to the nearest legal corner; Escape puts it back."
        self._tell(sentence, None, caption, columns, rows)

    def _tell_cut(self, track: Track) -> None:
        result, number = track.result, track.position
        if not track.cut_count:
            self._tell("Planning the cuts…" if track.cut_count is None else "This layout needs no cuts.")
            self.cuts.set_rows([])
            return
        layout, within = locate_cut(result, number)
        cuts = cut_plan(result, layout).cuts
        sentence = cut_sentence(result, number) if number else "Step forward to make the cuts, in order."
        self._tell(sentence, caption=f"Sheet {layout + 1}: {counted(len(cuts), 'cut')}")
        self.cuts.set_rows([(str(n), panel_text(result, c.panel), cut_text(result, c)) for n, c in enumerate(cuts, 1)])
        self.cuts.resizeColumnsToContents()
        self.cuts.setColumnWidth(1, self.cuts.columnWidth(1) + 8)
        self.cuts.setCurrentCell(within - 1, 0)

    def _go_to_cut(self) -> None:
        if track := self._state.session.focus:
            earlier = track.position - locate_cut(track.result, track.position)[1]
            self._state.playhead.go_to(earlier + self.cuts.currentRow() + 1)

    def _point_at_term(self, index: int) -> None:
        if (track := self._state.session.focus) is not None:
            self._state.viewing.light(track.step, Lit(term=index))

    def _light_term(self) -> None:
        if (track := self._state.session.focus) is not None:
            self.terms.light(self._state.lit_in(track).term)

    def _show_ghost(self, candidate: Candidate | None) -> None:
        track = self._state.session.focus
        shown = self.up_to_date and track is not None and candidate is not None and not candidate.chosen
        self._state.viewing.show_ghost(Ghost(track, candidate.boxes, self._number) if shown else None)  # type: ignore[arg-type, union-attr]

    def _offer_fork(self) -> None:
        track, hand, picked = self._state.session.focus, self._state.hand, self.candidates.picked
        able = track is not None and hand.can_fork(track) and self.candidates.rowCount() > 0
        self.fork_button.setVisible(able)
        self.fork_button.setEnabled(able and picked is not None and not picked.chosen)
        if hand.guessing:
            self.fork_button.setVisible(able and hand.track is not None)
            self.fork_button.setText("Guess this move")
        elif track is not None and track.phase is Phase.BY_HAND:
            self.fork_button.setText("Put it here" if hand.track else "Make this move instead")
        else:
            self.fork_button.setText(_WHAT_IF if self.fork_button.isEnabled() else "What if? Pick another candidate")

    @property
    def _may_fork(self) -> bool:
        return self.fork_button.isEnabled() and not self.fork_button.isHidden()

    def _fork(self) -> None:
        self.refresh()
        track, picked = self._state.session.focus, self.candidates.picked
        if track is not None and picked is not None and self.up_to_date and self._may_fork:
            self.fork_button.clearFocus()
            self._state.hand.place(track, self._number - 1, picked.boxes)


def _whereabouts(track: Track, move: Candidate) -> tuple[str, str]:
    _, position, size = placements_of(move.boxes, track.instance)[0]
    unit = track.instance.unit
    return size_text(size, unit), f"({', '.join(length_text(place, unit) for place in position)})"


def _introduction(track: Track) -> str:
    if track.phase is Phase.BY_HAND:
        return "Pack the sheet yourself. Each move is scored as the solver would score it, and Undo takes it back."
    if not track.instance.piece_count:
        return "Add some pieces on the left, then press Run."
    summary = track.solver.summary if track.solver else ""
    if not track.length:
        return summary
    return f"{summary}\n\nPress Space to play, or → for one step at a time.".strip()
