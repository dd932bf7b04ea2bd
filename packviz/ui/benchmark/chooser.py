"""The side of the benchmark view: a paper's experiment, or solvers and a folder."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from packviz.bench import datasets, papers, published
from packviz.bench.experiment import FolderRequest
from packviz.model.instance import GOALS
from packviz.solvers import plugins, registry
from packviz.ui.benchmark.progress import ExperimentRequest
from packviz.ui.style.text import heading, menu_text, named, plain_tip
from packviz.ui.style.widgets import lay_out


class ExperimentChooser(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.papers = {
            name: named(QRadioButton(spec.short_title), spec.title, published.papers()[name].citation)
            for name, spec in papers.specs().items()
        }
        self.full = named(
            QCheckBox("Every instance and seed"), "Full experiment", "The short form takes about a minute."
        )
        self.own = QRadioButton("Solvers on a folder")
        self.form = FolderForm()
        choices = QButtonGroup(self)
        for button in (*self.papers.values(), self.own):
            choices.addButton(button)
        next(iter(self.papers.values())).setChecked(True)
        column = lay_out(self, heading("A paper's experiment"), *self.papers.values(), self.full)
        column.addSpacing(12)
        column.addWidget(heading("Your own"))
        column.addWidget(self.own)
        column.addWidget(self.form, 100)
        column.addStretch(1)
        self.form.hide()
        self.own.toggled.connect(self.form.setVisible)
        self.own.toggled.connect(self.full.setDisabled)
        choices.buttonToggled.connect(self._announce)
        self.full.toggled.connect(self.changed)
        self.form.changed.connect(self.changed)

    @property
    def request(self) -> ExperimentRequest | None:
        """None while a folder or a solver has yet to be chosen."""
        name = next((name for name, button in self.papers.items() if button.isChecked()), None)
        return self.form.request if name is None else papers.PaperRequest(name, self.full.isChecked())

    def _announce(self, _: object, chosen: bool) -> None:
        if chosen:
            self.changed.emit()


class FolderForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._folder: Path | None = None
        self.folder_button = named(QPushButton("Choose a folder…"), "Folder of instances")
        self.solvers = named(QListWidget(), "Solvers")
        self.solvers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for solver in registry.solvers():
            entry = QListWidgetItem(solver.name, self.solvers)
            entry.setToolTip(plain_tip(f"{solver.title}\n{solver.summary}"))
            entry.setCheckState(Qt.CheckState.Unchecked if self.solvers.count() > 1 else Qt.CheckState.Checked)
        self.goal = named(QComboBox(), "Goal")
        self.goal.addItem("each file's own")
        for goal in GOALS:
            self.goal.addItem(goal, goal)
        self.seeds = named(QSpinBox(minimum=1, maximum=papers.MOST_SEEDS), "Seeds", "Runs of each solver on each one.")
        self.effort = named(
            QDoubleSpinBox(maximum=10**5, decimals=1), "Effort", "The work for each run. 1 is about a second."
        )
        self.effort.setSpecialValueText("solver's own")
        self.most = named(
            QSpinBox(minimum=1, maximum=10**5, value=FolderRequest.most_of_a_file),
            "Instances of a file",
            "Of a file that holds several instances, so many are taken from its beginning.",
        )
        fields = QFormLayout()
        fields.addRow("Goal", self.goal)
        for label, box in (("Seeds", self.seeds), ("Effort", self.effort), ("Of each file", self.most)):
            fields.addRow(label, box)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self.changed)
        lay_out(self, self.folder_button, self.solvers).addLayout(fields)
        self.folder_button.clicked.connect(self._choose_folder)
        self.solvers.itemChanged.connect(self.changed)
        self.goal.activated.connect(self.changed)

    @property
    def request(self) -> FolderRequest | None:
        entries = map(self.solvers.item, range(self.solvers.count()))
        names = tuple(entry.text() for entry in entries if entry.checkState() == Qt.CheckState.Checked)
        if self._folder is None or not names:
            return None
        return FolderRequest(
            self._folder,
            names,
            goal=self.goal.currentData(),
            seeds=self.seeds.value(),
            effort=self.effort.value() or None,
            most_of_a_file=self.most.value(),
            plugin_files=plugins.loaded_files(),
        )

    def _choose_folder(self) -> None:
        start = self._folder or (datasets.root() if datasets.root().is_dir() else Path.home())
        if name := QFileDialog.getExistingDirectory(self, "A folder of instances", str(start)):
            self._folder = Path(name)
            shown = self.fontMetrics().elidedText(self._folder.name or name, Qt.TextElideMode.ElideMiddle, 170)
            self.folder_button.setText(menu_text(shown))
            self.folder_button.setToolTip(plain_tip(f"{name}\nClick to choose another."))
            self.changed.emit()
