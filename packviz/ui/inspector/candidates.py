"""The ranked candidates of a step."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QResizeEvent

from packviz.drawing.theme import Theme, item_colour
from packviz.model.step import Candidate, Column
from packviz.ui.panes.wording import capital
from packviz.ui.style.widgets import RowTable, dot

MOST_ROWS = 60
_PADDING = 9
_LEAST_FIRST_COLUMN = 88


class Candidates(RowTable):
    considered = Signal(object)  # the candidate under the pointer, else the selected one, else None

    def __init__(self) -> None:
        super().__init__("Candidates")
        self._rows: Sequence[Candidate] = ()
        self._columns: Sequence[Column] = ()
        self._widths: list[int] = []
        self.cellEntered.connect(self._hover)
        self.itemSelectionChanged.connect(self._consider_picked)

    @property
    def picked(self) -> Candidate | None:
        rows = self.selectionModel().selectedRows()
        return self._rows[rows[0].row()] if rows else None

    def show_candidates(self, columns: Sequence[Column], candidates: Sequence[Candidate], theme: Theme) -> None:
        self.clearSelection()
        self._rows, columns = candidates[:MOST_ROWS], columns or [Column("Move")]
        if columns != self._columns:
            self._columns = columns
            self.set_columns([(capital(name), meaning) for name, meaning in columns])
        cells = [(*row.cells, *[""] * len(columns))[: len(columns)] for row in self._rows]
        self.set_rows(cells)
        plain, bold = self.font(), self.font()
        bold.setBold(True)
        for row, candidate in enumerate(self._rows):
            colour = item_colour(int(candidate.boxes[0, 0]), theme)
            self.cell(row).setIcon(dot(colour))
            if self.cell(row).font().bold() != candidate.chosen:
                for column in range(len(columns)):
                    self.cell(row, column).setFont(bold if candidate.chosen else plain)
        self._measure(cells)
        self.scrollToTop()

    def _measure(self, cells: list[tuple[str, ...]]) -> None:
        """By the longest text of each column, which is much quicker than measuring every cell."""
        advance, self._widths = self.fontMetrics().horizontalAdvance, []
        for index, column in enumerate(self._columns):
            texts = [row[index] for row in cells] or [""]
            chosen = (advance(text) * 1.15 for text, row in zip(texts, self._rows, strict=False) if row.chosen)
            widest = max(advance(max(texts, key=len)), *chosen, 0) + 18 * (index == 0)
            self._widths.append(round(max(widest, advance(capital(column.name)))) + _PADDING)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """The first column, which names the piece, gives way before the scores are pushed out of sight."""
        if self._widths:
            first, *others = self._widths
            room = self.viewport().width() - sum(others)
            for index, width in enumerate([min(first, max(room, _LEAST_FIRST_COLUMN)), *others]):
                self.setColumnWidth(index, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _hover(self, row: int) -> None:
        self.considered.emit(self._rows[row])

    def _consider_picked(self) -> None:
        self.considered.emit(self.picked)

    def leaveEvent(self, event: QEvent) -> None:
        self._consider_picked()
