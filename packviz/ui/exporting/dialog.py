"""Choosing what to export, and writing it off the GUI thread."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from packviz import export
from packviz.drawing.overlays import DEFAULT_OVERLAYS, FINISHED_OVERLAYS, Overlay
from packviz.drawing.search.view import RoundView
from packviz.drawing.solid.camera import Camera
from packviz.drawing.theme import DARK, LIGHT, Theme
from packviz.model.errors import InputError, SolverError
from packviz.model.label_sheets import LABEL_SHEETS, usual_label_sheet
from packviz.model.result import Result
from packviz.ui.dialogs.background import Work, run_in_background
from packviz.ui.dialogs.messages import ask_save_path, file_stem, show_error
from packviz.ui.dialogs.notice import Notice
from packviz.ui.exporting.kinds import ExportKind, kinds_for
from packviz.ui.exporting.preview import ExportPreview
from packviz.ui.state.preferences import dialog_settings
from packviz.ui.style.icons import icon
from packviz.ui.style.text import heading, named, plain_label, sentence

_FOLDER_KEY = "export/folder"
_ROUND_ENTRY = "This round of the search"
_PIXELS = (200, 8000)
_MOST_ANIMATION_PIXELS = 4000


def export_dialog(
    parent: QWidget | None,
    results: Sequence[Result],
    titles: Sequence[str] | None = None,
    step: int | None = None,
    overlays: Iterable[Overlay] = DEFAULT_OVERLAYS,
    theme: Theme = LIGHT,
    comparison: bool = False,
    suffix: str | None = None,
    camera: Camera | None = None,
    search: RoundView | None = None,
    search_first: bool = False,
    map_item: int | None = None,
) -> Path | None:
    """The file that was written, if any. `suffix` picks the kind that is offered first."""
    dialog = ExportDialog(parent, results, titles, step, frozenset(overlays), theme, comparison, camera)
    dialog.map_item = map_item
    dialog.choose(".png" if search_first else suffix)
    if search is not None:
        dialog.offer_round(search, chosen=search_first)
    dialog.exec()
    dialog.deleteLater()
    return dialog.written


class ExportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget | None,
        results: Sequence[Result],
        titles: Sequence[str] | None,
        step: int | None,
        overlays: frozenset[Overlay],
        theme: Theme,
        comparison: bool,
        camera: Camera | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.written: Path | None = None
        self._camera = camera
        self.map_item: int | None = None  # whose corners the score map shows
        self._round: RoundView | None = None
        self._results, self._titles, self._overlays, self._comparison = list(results), titles, overlays, comparison
        self._kinds = kinds_for(results[0].instance, export.is_real_job(results[0].instance) and not comparison)
        self.kinds = named(QListWidget(), "Kind of file")
        self.kinds.setIconSize(QSize(18, 18))
        for kind in self._kinds:
            row = QListWidgetItem(icon(kind.icon), kind.title, self.kinds)
            row.setSizeHint(QSize(0, self.fontMetrics().height() + 13))
        self._title, self._about, self.notice = heading("", 1.25), plain_label(muted=True), Notice()
        self.preview = ExportPreview()
        self._make_options(step, theme)
        self._lay_out()
        self.kinds.currentRowChanged.connect(self._follow_kind)
        self.kinds.itemDoubleClicked.connect(self.accept)
        self.kinds.setCurrentRow(0)

    @property
    def kind(self) -> ExportKind:
        return self._kinds[self.kinds.currentRow()]

    def choose(self, suffix: str | None) -> None:
        """A job to cut or load starts at its printed plan; anything else, at a picture."""
        wants_plan = export.is_real_job(self._results[0].instance) and not self._comparison
        suffix = suffix or (".pdf" if wants_plan else ".png")
        rows = [row for row, kind in enumerate(self._kinds) if kind.suffix == suffix and not kind.companion] or [0]
        self.kinds.setCurrentRow(rows[0] if wants_plan else rows[-1])

    def offer_round(self, view: RoundView, *, chosen: bool) -> None:
        """Adds the search's round to what a still picture can show."""
        self._round = view
        self.moment.addItem(_ROUND_ENTRY)
        if chosen:
            self.moment.setCurrentText(_ROUND_ENTRY)
        self.moment.activated.connect(self._show_options)
        self._show_options()
        self._draw_preview()

    @property
    def _shows_round(self) -> bool:
        return (
            self.kind.suffix in export.ROUND_EXTENSIONS
            and self.kind.still
            and self.moment.currentText() == _ROUND_ENTRY
        )

    def accept(self) -> None:
        """The dialog stays open after a failure or a cancel, with its choices."""
        settings, options = dialog_settings(), self._options()
        folder = Path(str(settings.value(_FOLDER_KEY, Path.home())))
        stem = file_stem(self._results[0].instance.name) + (f" step {options['step']}" if options["step"] else "")
        stem += " search" * self._shows_round
        companion, sheet = self.kind.companion, self.label_sheet.currentData()
        stem += f" {companion}" * bool(companion)
        path = ask_save_path(self, "Export", folder / f"{stem}{self.kind.suffix}", self.kind.title)
        if path is None:
            return
        results, view = options.pop("results"), options.pop("round")

        def write(work: Work[list[str]]) -> list[str]:
            if view is not None:
                return export.save_round(view, path, options["size"])
            if companion == "labels":
                return export.save_labels(results, path, sheet, progress=work.report, cancelled=work.cancelled)
            if companion == "stock":
                return export.save_offcuts(results, path)
            return export.save(results, path, progress=work.report, cancelled=work.cancelled, **options)

        try:
            warnings = run_in_background(self, f"Writing {path.name}…", write)
        except (InputError, SolverError, OSError) as error:
            self.notice.say(f"Not exported: {error}")
            return
        if warnings:
            show_error(self, "Exported with a warning", "\n".join(warnings))
        if warnings is not None:
            self.written = path
            settings.setValue(_FOLDER_KEY, str(path.parent))
            super().accept()

    def _options(self) -> dict[str, Any]:
        kind, only = self.kind, self.which.currentData()
        step = self.moment.currentData() if kind.still else None
        overlays = self._overlays if step or not kind.still else self._overlays & FINISHED_OVERLAYS
        theme = DARK if self.colours.currentIndex() else LIGHT
        return {
            "round": replace(self._round, theme=theme) if self._round and self._shows_round else None,
            "results": self._results if only is None else [self._results[only]],
            "titles": self._titles if only is None or not self._titles else [self._titles[only]],
            "comparison": self._comparison and only is None,
            "step": step,
            "camera": self._camera,
            "map_item": self.map_item,
            "plan": kind.is_plan,
            "overlays": overlays if self.overlays.isChecked() else self._overlays & {Overlay.LABELS},
            "size": (self.wide.value(), self.high.value()) if kind.size else None,
            "theme": theme,
        }

    def _make_options(self, step: int | None, theme: Theme) -> None:
        self.which, self.moment, self.colours = QComboBox(), QComboBox(), QComboBox()
        self.which.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.which.addItem("All, side by side" if self._comparison else "All")
        for number, result in enumerate(self._results):
            materials = "".join(result.instance.materials[:1])
            self.which.addItem(self._titles[number] if self._titles else materials or result.solver, number)
        self.moment.addItem("The final layout")
        if step:
            self.moment.addItem(f"This step ({step:,}), with its reasoning", step)
            self.moment.setCurrentIndex(step < max(result.step_count for result in self._results))
        self.label_sheet = QComboBox()
        for name, sheet in LABEL_SHEETS.items():
            self.label_sheet.addItem(sheet.title, name)
        self.label_sheet.setCurrentIndex(self.label_sheet.findData(usual_label_sheet(self._results[0].instance.unit)))
        self.overlays = QCheckBox("As in the window")
        self.overlays.setChecked(True)
        self.colours.addItems(["Light", "Dark"])
        self._dark = theme.dark
        self.wide, self.high = (
            named(QSpinBox(minimum=_PIXELS[0], singleStep=100), name) for name in ("Width", "Height")
        )
        self._size = QWidget()
        row = QHBoxLayout(self._size)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.wide, QLabel("×"), self.high, QLabel("pixels")):
            row.addWidget(widget)
        row.addStretch()
        for menu in (self.which, self.moment, self.colours):
            menu.activated.connect(self._draw_preview)
        for changed in (self.overlays.toggled, self.wide.valueChanged, self.high.valueChanged):
            changed.connect(self._draw_preview)

    def _lay_out(self) -> None:
        self._form = QFormLayout()
        self._form.setVerticalSpacing(7)
        self._form.setHorizontalSpacing(12)
        for widget in (self._title, self._about):
            self._form.addRow(widget)
        for label, field in (
            ("Panes" if self._comparison else "Materials", self.which),
            ("Label sheet", self.label_sheet),
            ("Show", self.moment),
            ("Overlays", self.overlays),
            ("Colours", self.colours),
            ("Size", self._size),
        ):
            self._form.addRow(label, field)
        self._form.addRow(self.notice)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export_button = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.kinds.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 24))
        grid = QGridLayout(self)
        grid.addWidget(self.kinds, 0, 0, 2, 1)
        grid.addLayout(self._form, 0, 1)
        grid.addWidget(self.preview, 1, 1)
        grid.addWidget(buttons, 2, 0, 1, 2)
        grid.setHorizontalSpacing(16)
        grid.setRowMinimumHeight(0, 13 * self.fontMetrics().lineSpacing())
        grid.setColumnStretch(1, 1)

    def _follow_kind(self) -> None:
        kind = self.kind
        self._title.setText(kind.title)
        self._about.setText(kind.about)
        self.colours.setItemText(0, "As the viewer's device is set" if kind.suffix == ".html" else "Light")
        self.colours.setCurrentIndex(self._dark and kind.suffix not in (".pdf", ".html"))
        if kind.size:
            for box, pixels in zip((self.wide, self.high), kind.size, strict=True):
                box.setMaximum(_PIXELS[1] if kind.still else _MOST_ANIMATION_PIXELS)
                box.setValue(pixels)
        self._show_options()
        self._draw_preview()
        self.notice.say(self._obstacle())

    def _draw_preview(self) -> None:
        self.preview.draw(self._options() if self.kind.drawn else None)

    def _obstacle(self) -> str:
        """What would stop this kind of export wherever it went, such as a missing extra."""
        trial = Path(gettempdir()) / f"export{self.kind.suffix}"
        try:
            export.check(trial, self._results[0].instance)
        except InputError as error:
            return sentence(str(error).removeprefix(f"{trial}: "))
        return ""

    def _show_options(self) -> None:
        kind = self.kind
        for field, shown in (
            (self.which, len(self._results) > 1 and not self._shows_round),
            (self.moment, kind.still and self.moment.count() > 1),
            (self.overlays, kind.drawn and not self._shows_round),
            (self.label_sheet, kind.companion == "labels"),
            (self.colours, kind.drawn),
            (self._size, kind.size is not None),
        ):
            self._form.setRowVisible(field, shown)
