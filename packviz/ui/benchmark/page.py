"""The benchmark view's page: the choice of experiment at the side, and its table and plot."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFileDialog, QProgressBar, QPushButton, QSplitter, QTabBar, QWidget

from packviz.bench import datasets, papers, published
from packviz.bench.experiment import Experiment, fill
from packviz.bench.experiment_report import KINDS, ExperimentReport
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.errors import InputError
from packviz.model.words import counted
from packviz.ui.benchmark.chooser import ExperimentChooser
from packviz.ui.benchmark.plot import QualityTimePlot
from packviz.ui.benchmark.progress import ExperimentProgress
from packviz.ui.benchmark.table import ExperimentTableView
from packviz.ui.dialogs.background import run_in_background
from packviz.ui.dialogs.messages import ask, file_stem, show_error
from packviz.ui.dialogs.notice import Notice
from packviz.ui.style.icons import icon
from packviz.ui.style.text import for_window, heading, menu_text, named, plain_label, plain_tip, sentence
from packviz.ui.style.widgets import ElidedLabel, card, configured, lay_out

_SIDE_WIDTH = 214
_FILE_KINDS = {
    "Tables in Markdown (*.md)": ".md",
    "Tables in CSV (*.csv)": ".csv",
    "Plot as PNG (*.png)": ".png",
    "Plot as SVG (*.svg)": ".svg",
    "Plot as PDF (*.pdf)": ".pdf",
}
_ADVICE = "Click a blue figure or a dot to replay its run."


class BenchmarkPage(QWidget):
    cells_chosen = Signal(list)
    left = Signal()  # for the gallery
    said = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._theme: Theme = LIGHT
        self._listed: list[str] = []  # the titles of the tables that have tabs
        self.progress = ExperimentProgress(self)
        self.chooser = ExperimentChooser()
        self.back_button = named(QPushButton(" Examples"), "Examples", "Back to the gallery. Runs go on meanwhile.")
        self.run_button = named(QPushButton("Run"), "Run", "Do the runs that are missing; or all again, when none is.")
        self.run_button.setProperty("primary", True)
        self.stop_button = named(QPushButton("Stop"), "Stop", "Finished runs are kept, and Run goes on from them.")
        self.pair_button = named(QPushButton("Compare two"), "Compare two", "Then click two cells.")
        self.pair_button.setCheckable(True)
        self.export_button = named(QPushButton("Export…"), "Export", "The tables, or a plot of them.")
        self.title, self.citation = ElidedLabel(), ElidedLabel(muted=True)
        self.title.setFont(heading("", 1.3).font())
        self.status, self.advice = ElidedLabel(), ElidedLabel(muted=True)
        self.bar = configured(QProgressBar(textVisible=False), fixedHeight=5, accessibleName="Runs done")
        self.tabs = configured(QTabBar(), expanding=False, accessibleName="Tables")
        self.table, self.plot, self.notice = ExperimentTableView(), QualityTimePlot(), Notice()
        self.table_title, self.remarks = ElidedLabel(bold=True), plain_label(muted=True)
        self.remarks.setMinimumWidth(1)
        self._lay_out()
        self._connect()
        self.setFocusProxy(self.run_button)
        self._show_choice()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.back_button.setIcon(icon("view-grid-outline"))
        self._show_table()

    def _lay_out(self) -> None:
        side = configured(QWidget(), fixedWidth=_SIDE_WIDTH)
        lay_out(side, self.back_button, self.chooser, spacing=14)
        buttons = (self.run_button, self.stop_button, self.pair_button, self.export_button)
        top = lay_out(None, lay_out(None, self.title, self.citation, spacing=0), *buttons, across=True)
        top.setStretch(0, 1)
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        tabs = lay_out(None, self.tabs, self.status, across=True)
        tabs.setStretch(1, 1)
        figures = QWidget()
        lay_out(figures, self.table_title, self.table, self.advice, spacing=4)
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(figures)
        halves.addWidget(card(self.plot))
        halves.setSizes([730, 290])
        main = lay_out(None, top, tabs, self.bar, self.notice, halves, self.remarks, spacing=4)
        main.setStretch(4, 1)
        lay_out(self, side, main, across=True, margin=12, spacing=14).setStretch(1, 1)

    def _connect(self) -> None:
        self.chooser.changed.connect(self._show_choice)
        self.progress.changed.connect(self._follow_progress)
        self.back_button.clicked.connect(self.left)
        self.run_button.clicked.connect(self.progress.run)
        self.stop_button.clicked.connect(self.progress.stop)
        self.export_button.clicked.connect(self._export)
        self.pair_button.toggled.connect(self.table.set_pairing)
        self.tabs.currentChanged.connect(self._show_table)
        self.table.marked.connect(self._advise)
        self.table.chosen.connect(self._replay)
        self.plot.chosen.connect(self._replay)

    def _show_choice(self) -> None:
        self.pair_button.setChecked(False)
        self.progress.show(self.chooser.request)

    def _replay(self, cells: list[object]) -> None:
        self.pair_button.setChecked(False)
        self.cells_chosen.emit(cells)

    def _advise(self, advice: str = "") -> None:
        self.advice.say(advice or _ADVICE * bool(self.progress.done))

    def _follow_progress(self) -> None:
        progress, experiment = self.progress, self.progress.experiment
        done, total = progress.done, len(experiment.runs) if experiment else 0
        can_run = bool(progress.missing_sets or total or progress.error)
        self.chooser.setEnabled(not progress.running)
        self.run_button.setEnabled(can_run and not progress.running)
        self.run_button.setText("Run" if progress.running or not done else "Resume" if done < total else "Run again")
        self.stop_button.setEnabled(progress.running)
        self.pair_button.setEnabled(done > 1)
        self.export_button.setEnabled(done > 0)
        self.bar.setRange(0, max(total, 1))
        self.bar.setValue(done)
        self.status.say(progress.doing or (f"{done:,} of {counted(total, 'run')} done" if experiment else ""))
        self.notice.say(self._warning())
        self._name_experiment()
        self._list_tables(experiment)
        self._show_table()
        if self.table.cells.marked is None and not self.table.pairing:
            self._advise()

    def _warning(self) -> str:
        progress = self.progress
        if progress.error:
            return sentence(for_window(progress.error))
        if progress.missing_sets:
            sets = " and ".join(f"{name} ({datasets.get(name).credit})" for name in progress.missing_sets)
            return f"Run first downloads {sets} from GitHub."
        if progress.request is None:
            return "Choose a folder of instances, and tick the solvers to run on them."
        runs = progress.experiment.runs if progress.experiment else []
        if failed := [row for run in runs if (row := progress.rows.get(run.key)) and row.error]:
            return sentence(f"{counted(len(failed), 'run')} failed; on {failed[0].instance}, {failed[0].error}")
        return ""

    def _name_experiment(self) -> None:
        request = self.progress.request
        if isinstance(request, papers.PaperRequest):
            self.title.say(papers.specs()[request.name].title)
            self.citation.say(published.papers()[request.name].citation)
        else:
            self.title.say("Solvers on a folder")
            self.citation.say(str(request.folder) if request else "")

    def _list_tables(self, experiment: Experiment | None) -> None:
        tables = experiment.tables if experiment else ()
        if (titles := [table.title for table in tables]) != self._listed:
            self._listed = titles
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for table in tables:
                self.tabs.setTabToolTip(self.tabs.addTab(menu_text(table.name)), plain_tip(table.title))
            self.tabs.blockSignals(False)

    def _show_table(self) -> None:
        experiment = self.progress.experiment
        filled = fill(experiment.tables[self.tabs.currentIndex()], self.progress.rows) if experiment else None
        self.table.show_table(filled, self._theme)
        self.plot.show_table(filled, self._theme)
        self.table_title.say(filled.table.title if filled else "")
        remarks = filled.verdicts() if filled else []
        if experiment and experiment.left_out:
            remarks.append(for_window(f"Left out: {'; '.join(experiment.left_out)}."))
        self.remarks.setText("\n".join(remarks))
        self.citation.setToolTip(plain_tip("\n".join([self.citation.text(), *experiment.notes]) if experiment else ""))

    def _export(self) -> None:
        if (experiment := self.progress.experiment) is None:
            return
        suggested = Path.home() / file_stem(experiment.name if experiment.citation else experiment.title)
        name, kind = QFileDialog.getSaveFileName(self, "Export", str(suggested), ";;".join(_FILE_KINDS))
        if not name:
            return
        path = Path(name)
        if path.suffix.lower() not in KINDS:
            path = Path(name + _FILE_KINDS.get(kind, ".md"))
            if path.exists() and not ask(self, "Export", f"{path.name} exists already. Replace it?", ["Replace"]):
                return
        report = ExperimentReport(experiment, self.progress.rows)
        try:
            run_in_background(self, f"Saving {path.name}…", lambda _: report.save(path))
        except InputError as error:
            show_error(self, "Not exported", str(error))
        else:
            self.said.emit(f"Exported {path}")
