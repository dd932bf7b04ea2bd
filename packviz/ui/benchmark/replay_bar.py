"""The strip above a replayed run: the way back to its table, and the other runs of the same cells.

A replay is the run done again, with the same seed, threads and effort, so it ends on the layout that the table counted.
"""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox, QToolBar

from packviz.bench.experiment import FinishedRun, TableCell
from packviz.bench.report import figure_text, gap
from packviz.solvers import registry
from packviz.ui.state.request import RunRequest
from packviz.ui.style.icons import icon
from packviz.ui.style.text import named, plain_label, plain_tip


class ReplayBar(QToolBar):
    wanted = Signal(object, list)  # a campaign's subject, and a request for each pane
    returned = Signal()

    def __init__(self) -> None:
        super().__init__("Replay", movable=False, iconSize=QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setStyleSheet("QToolBar { padding: 0 6px; } QToolButton { padding: 1px 5px; }")  # the panes need the room
        self._replays: list[list[FinishedRun]] = []
        self.back = self.addAction("Back to the table", self.returned.emit)
        self.back.setToolTip(plain_tip("Close this replay. The table is as you left it."))
        self.runs = named(QComboBox(), "Run", "The runs of the chosen cells, with the result that each had.")
        self.runs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.runs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.runs.setMaximumWidth(800)
        self.addSeparator()
        self.addWidget(plain_label("Replaying ", wrap=False, muted=True))
        self.addWidget(self.runs)
        self.runs.activated.connect(self._replay)
        self.recolour()

    def recolour(self) -> None:
        self.back.setIcon(icon("arrow-left"))

    def offer(self, cells: Sequence[TableCell]) -> None:
        """Lists the cells' runs, and replays those with the best result in the first cell."""
        self._replays = _matched(cells)
        self.runs.clear()
        self.runs.addItems(list(map(_described, self._replays)))
        gaps = [gap(replay[0].row) or 0 for replay in self._replays]
        self.runs.setCurrentIndex(gaps.index(min(gaps)))
        self._replay(self.runs.currentIndex())

    def _replay(self, place: int) -> None:
        replay = self._replays[place]
        self.wanted.emit(replay[0].run.subject, list(map(_request, replay)))


def _matched(cells: Sequence[TableCell]) -> list[list[FinishedRun]]:
    """A run from each cell, for every instance that all of them have and every seed that any has.

    A cell that lacks the seed, as a method that draws no lots does, gives its first run on the instance.
    """
    by_cell: list[dict[str, dict[int, FinishedRun]]] = [{} for _ in cells]
    for instances, cell in zip(by_cell, cells, strict=True):
        for finished in cell.finished:
            instances.setdefault(finished.row.instance, {})[finished.row.seed] = finished
    replays = []
    for name in by_cell[0]:
        if all(name in instances for instances in by_cell):
            own = [instances[name] for instances in by_cell]
            seeds = sorted({seed for runs in own for seed in runs})
            replays += [[runs.get(seed) or next(iter(runs.values())) for runs in own] for seed in seeds]
    return replays


def _described(replay: list[FinishedRun]) -> str:
    def outcome(finished: FinishedRun) -> str:
        row = finished.row
        if row.result is None:
            return f"{row.solver} left pieces over"
        figure = figure_text(row.result)
        return f"{row.solver} reached " + (f"{figure}%" if row.measure == "percent" else f"{row.measure} {figure}")

    seed = max(finished.row.seed for finished in replay)
    return f"{replay[0].row.instance}, seed {seed}: {'; '.join(map(outcome, replay))}"


def _request(finished: FinishedRun) -> RunRequest:
    """A method that ran to its own end needs no limit to get there again."""
    run, row = finished
    has_limit = run.seconds is not None or registry.get(run.solver).seconds is not None
    effort = run.effort or (row.effort if has_limit else None)
    return RunRequest(run.solver, run.settings, seed=run.seed, threads=run.threads, effort=effort)
