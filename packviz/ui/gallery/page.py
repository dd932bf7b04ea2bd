"""The page shown while no file is open."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from packviz.bench.examples import examples
from packviz.drawing.theme import Theme
from packviz.solvers import registry
from packviz.ui.gallery.cards import Cards
from packviz.ui.gallery.downloads import choose_public_file
from packviz.ui.gallery.one_click import OneClickList
from packviz.ui.help import app_icon
from packviz.ui.style.icons import icon, is_restyling
from packviz.ui.style.text import heading, named, plain_label, plain_tip
from packviz.ui.style.widgets import scaled

_SIDE_WIDTH = 236


class Gallery(QWidget):
    example_chosen = Signal(object)
    tour_chosen = Signal(object)  # an example, with the solvers to be guided through
    file_chosen = Signal(object)
    open_requested = Signal()
    paste_requested = Signal()
    new_requested = Signal()
    benchmarks_requested = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._icons: dict[QPushButton, str] = {}
        self.open_button = self._button("Open a file…", "folder-open-outline", "A list, an instance or a saved run")
        self.paste_button = self._button("Paste a list", "content-paste", "Rows copied from a spreadsheet")
        self.new_button = self._button("New job…", "file-plus-outline", "Type the sizes in yourself")
        self.recent = OneClickList()
        self.recent.setAccessibleName("Recent files")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setSpacing(2)
        self.download_button = self._button("Public benchmarks…", "download-outline", "Download the standard sets")
        self.benchmarks_button = self._button(
            "Papers and benchmarks", "table-large", "Rerun a paper's tables, or run solvers on a folder"
        )
        self.cards = Cards(examples())
        self.tours = OneClickList()
        self.tours.setAccessibleName("Guided tours")
        self.tours.setSpacing(2)
        self._tours = [
            replace(example, solvers=solvers, settings=()) for example in examples() for solvers in example.tours
        ]
        for tour in self._tours:
            solver = registry.get(tour.solvers[0])
            item = QListWidgetItem(solver.title, self.tours)
            item.setToolTip(plain_tip(f"{solver.title}, on “{tour.title}”. It stops at the moves worth noticing."))
        self._recent_heading = heading("Recent files")
        self._lay_out()
        self._recolour()
        self.set_recent([])
        self.setFocusProxy(self.cards)

        self.open_button.clicked.connect(self.open_requested)
        self.paste_button.clicked.connect(self.paste_requested)
        self.new_button.clicked.connect(self.new_requested)
        self.benchmarks_button.clicked.connect(self.benchmarks_requested)
        self.download_button.clicked.connect(self._download)
        self.cards.chosen.connect(self._open_example)
        self.tours.chosen.connect(self._open_tour)
        self.recent.chosen.connect(self._open_recent)

    def set_recent(self, paths: Iterable[Path | str]) -> None:
        self.recent.clear()
        for path in map(Path, paths):
            item = QListWidgetItem(path.name, self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(plain_tip(str(path)))
        self._recent_heading.setVisible(self.recent.count() > 0)
        self.recent.setEnabled(self.recent.count() > 0)

    def set_theme(self, theme: Theme) -> None:
        self.cards.set_theme(theme)

    def changeEvent(self, event: QEvent) -> None:
        if is_restyling(event):
            self._recolour()
        super().changeEvent(event)

    def _button(self, text: str, icon_name: str, tip: str) -> QPushButton:
        button = named(QPushButton(f" {text}", autoDefault=True), text, tip)
        button.setMinimumHeight(34)
        self._icons[button] = icon_name
        return button

    def _recolour(self) -> None:
        for button, name in self._icons.items():
            button.setIcon(icon(name))

    def _lay_out(self) -> None:
        logo = QLabel()
        logo.setPixmap(app_icon().pixmap(44))
        brand = QHBoxLayout()
        brand.addWidget(logo)
        brand.addWidget(heading("packviz", 2.0), 1)

        side = QWidget()
        side.setFixedWidth(scaled(_SIDE_WIDTH))
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 14)
        column.addLayout(brand)
        column.addWidget(plain_label("Pack sheets and containers, and see why each piece went where it did."))
        column.addSpacing(14)
        for button in (self.open_button, self.paste_button, self.new_button):
            column.addWidget(button)
        column.addWidget(plain_label("Or drop a cut list or a cargo list anywhere on this window.", muted=True))
        column.addSpacing(14)
        column.addWidget(heading("Guided tours"))
        column.addWidget(self.tours, 2)
        column.addWidget(self._recent_heading)
        column.addWidget(self.recent, 1)
        column.addWidget(self.benchmarks_button)
        column.addWidget(self.download_button)

        title = heading("Examples", 1.3)
        title.setIndent(8)
        titles = QHBoxLayout()
        titles.addWidget(title)
        titles.addWidget(plain_label("  Click one to watch it being packed.", muted=True), 1)
        main = QVBoxLayout()
        main.addLayout(titles)
        main.addWidget(self.cards, 1)
        page = QHBoxLayout(self)
        page.setContentsMargins(22, 16, 4, 0)
        page.setSpacing(16)
        page.addWidget(side)
        page.addLayout(main, 1)
        main.setSpacing(4)

    def _open_example(self, row: int) -> None:
        self.example_chosen.emit(self.cards.examples[row])

    def _open_tour(self, row: int) -> None:
        self.tour_chosen.emit(self._tours[row])

    def _open_recent(self, row: int) -> None:
        self.file_chosen.emit(Path(self.recent.item(row).data(Qt.ItemDataRole.UserRole)))

    def _download(self) -> None:
        if path := choose_public_file(self):
            self.file_chosen.emit(path)
