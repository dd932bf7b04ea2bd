"""Choosing, downloading and opening the public benchmark sets."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from packviz.bench import datasets
from packviz.model.errors import InputError
from packviz.ui.dialogs.background import Work, run_in_background
from packviz.ui.dialogs.notice import Notice
from packviz.ui.style.text import named, plain_label, plain_tip, sentence

_NAME, _CONTENTS, _STATE = range(3)


def choose_public_file(parent: QWidget) -> Path | None:
    dialog = DownloadDialog(parent)
    dialog.exec()
    dialog.deleteLater()
    return dialog.chosen


class DownloadDialog(QDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Public benchmarks")
        self.resize(660, 490)
        self.chosen: Path | None = None
        self.sets = named(QTreeWidget(), "Benchmark sets")
        self.sets.setRootIsDecorated(False)
        self.sets.setHeaderLabels(["Set", "Contents", "Files"])
        self.sets.header().setStretchLastSection(False)
        self.sets.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.sets.header().setSectionResizeMode(_CONTENTS, QHeaderView.ResizeMode.Stretch)
        self.rows = {name: QTreeWidgetItem(self.sets, [name, s.description]) for name, s in datasets.DATASETS.items()}
        self.credit, self.notice = plain_label(muted=True), Notice()
        self.credit.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.credit.setAlignment(Qt.AlignmentFlag.AlignTop)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.download_button = buttons.addButton("Download ticked", QDialogButtonBox.ButtonRole.ActionRole)
        self.open_button = buttons.addButton("Open a file of this set…", QDialogButtonBox.ButtonRole.ActionRole)
        intro = plain_label(
            "The instances that packing papers report on. They come from GitHub, are checked by "
            f"SHA-256, and are kept in:\n{datasets.root()}"
        )
        layout = QVBoxLayout(self)
        for widget in (intro, self.sets, self.credit, self.notice, buttons):
            layout.addWidget(widget)

        for name, row in self.rows.items():
            row.setSizeHint(_CONTENTS, QSize(0, self.fontMetrics().height() + 10))
            row.setCheckState(_NAME, Qt.CheckState.Checked)
            row.setToolTip(_CONTENTS, plain_tip(datasets.DATASETS[name].description))
        self._missing: set[str] = set()
        self._count_files()
        buttons.rejected.connect(self.reject)
        self.download_button.clicked.connect(self._download)
        self.open_button.clicked.connect(self._open)
        self.sets.currentItemChanged.connect(self._follow)
        self.sets.itemChanged.connect(self._follow)
        self.sets.setCurrentItem(next(iter(self.rows.values())))

    @property
    def _current(self) -> str:
        return list(self.rows)[self.sets.currentIndex().row()]

    def _ticked(self) -> list[str]:
        ticked = (name for name, row in self.rows.items() if row.checkState(_NAME) == Qt.CheckState.Checked)
        return [name for name in ticked if name in self._missing]

    def _count_files(self) -> None:
        for name, row in self.rows.items():
            missing = len(datasets.DATASETS[name].missing())
            row.setText(_STATE, f"{missing} to download" if missing else "downloaded")
            (self._missing.add if missing else self._missing.discard)(name)

    def _follow(self) -> None:
        name = self._current
        self.credit.setText(f"Credit: {datasets.DATASETS[name].credit}")
        self.open_button.setEnabled(name not in self._missing)
        self.download_button.setEnabled(bool(self._ticked()))

    def _download(self) -> None:
        names = self._ticked()

        def fetch_all(work: Work[None]) -> None:
            def report(sets_done: int, files_done: int, files: int) -> None:
                work.report(sets_done + files_done / files, len(names))

            for number, name in enumerate(names):
                datasets.fetch(name, partial(report, number), work.cancelled)

        self.notice.say("")
        try:
            run_in_background(self, "Downloading the benchmark sets…", fetch_all, abandon=True)
        except InputError as error:
            self.notice.say(sentence(str(error)))
        self._count_files()
        self._follow()

    def _open(self) -> None:
        folder = datasets.root() / self._current
        name, _ = QFileDialog.getOpenFileName(self, "Open a benchmark", str(folder))
        if name:
            self.chosen = Path(name)
            self.accept()
