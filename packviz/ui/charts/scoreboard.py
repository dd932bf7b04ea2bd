"""The panes' results side by side, and their race against time."""

from __future__ import annotations

from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from packviz.model.summary import objective_text, percent_text
from packviz.solvers.running.run import rank
from packviz.ui.charts.chart import Chart
from packviz.ui.charts.measure import best_so_far, measure_name
from packviz.ui.panes.wording import seconds_text, short_title
from packviz.ui.state.frames import FrameTask
from packviz.ui.state.solving import Phase
from packviz.ui.state.track import Track
from packviz.ui.state.window_state import WindowState
from packviz.ui.style.widgets import RowTable, dot, lay_out

_COLUMNS = (
    ("Solver", ""),
    ("Result", "The best so far is in bold"),
    ("Gap", "How far the result is from the bound, which no layout can beat"),
    ("Placed", "Pieces placed"),
    ("Time", "Spent solving, with compilation left out"),
)


class Scoreboard(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self.table, self.race = RowTable("Scoreboard"), Chart(whole_numbers=False)
        self.table.set_columns(_COLUMNS)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        layout = lay_out(self, self.table, self.race, across=True, margin=4)
        layout.setStretch(0, 13)
        layout.setStretch(1, 7)
        session = state.session
        self._update = FrameTask(
            self, self.refresh, session.arranged, session.reported, state.viewing.restyled, paints=True
        )
        self.table.itemSelectionChanged.connect(self._focus_row)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._update.ask()

    def refresh(self) -> None:
        state, tracks = self._state, self._state.session.tracks
        if not tracks or not self.isVisible():
            return
        self.table.blockSignals(True)
        self.table.set_rows([_row(track) for track in tracks])
        self.table.clearSelection()
        self.table.blockSignals(False)
        best = max(rank(track.best) for track in tracks)
        for row, track in enumerate(tracks):
            font = self.table.font()
            font.setBold(bool(track.best.layouts) and rank(track.best) == best)
            self.table.cell(row).setIcon(dot(state.colour_of(track)))
            self.table.cell(row, 1).setFont(font)
        self._fit_columns()
        until = max(1e-3, *(track.seconds for track in tracks))
        curves = [curve for track in tracks for curve in best_so_far(track, state.colour_of(track), until)]
        self.race.title.say(f"Best {measure_name(tracks[0].instance)} by seconds")
        self.race.show_curves(curves, state.viewing.theme, (0, until))

    def _fit_columns(self) -> None:
        table, header = self.table, self.table.horizontalHeader()
        widths = [max(table.sizeHintForColumn(n), header.sectionSizeHint(n)) + 4 for n in range(len(_COLUMNS))]
        spare = table.viewport().width() - sum(widths) - 12
        widths[0] = max(widths[0] + min(spare, 0), 70)
        for column, width in enumerate(widths):
            table.setColumnWidth(column, width + max(spare, 0) // len(widths))

    def _focus_row(self) -> None:
        session = self._state.session
        if 0 <= (row := self.table.currentRow()) < len(session.tracks):
            session.set_focus(session.tracks[row])


def _row(track: Track) -> tuple[str, ...]:
    best = track.best
    if track.phase is Phase.FAILED or not best.layouts:
        return short_title(track), "" if track.phase is Phase.BY_HAND else track.phase.value, "", "", ""
    gap = "optimal" if best.optimal else "" if best.gap is None else percent_text(best.gap)
    time = "" if track.phase is Phase.BY_HAND else seconds_text(track.seconds)
    time += "…" if track.busy else ", stopped" * (track.phase is Phase.STOPPED)
    return short_title(track), objective_text(best), gap, f"{best.placed:,}/{best.instance.piece_count:,}", time
