"""A small preview of the picture that the export dialog would write."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel

from packviz.drawing.figure import page_for, paint_figure
from packviz.drawing.qt import surface_on
from packviz.drawing.search.figure import paint_page, round_page
from packviz.drawing.solid.camera import HOME
from packviz.drawing.surface import Area, Surface
from packviz.figures import Figures
from packviz.model.errors import InputError, SolverError
from packviz.ui.dialogs.background import Latest

_SIZE = QSize(400, 225)
_MOST_PIECES = 3000


class ExportPreview(QLabel):
    def __init__(self) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignCenter)
        self.setAccessibleName("Preview")
        self.setMinimumSize(_SIZE)
        self._latest = Latest(self)
        self._latest.delivered.connect(self._show)

    def draw(self, options: Mapping[str, Any] | None) -> None:
        """`options` are those of `export.save`, or None for a file that is no picture."""
        if options is None:
            self.clear()
        self._latest.request(partial(_image, options, self.devicePixelRatioF()))

    def _show(self, image: QImage | None) -> None:
        self.setPixmap(QPixmap() if image is None else QPixmap.fromImage(image))


def _image(options: Mapping[str, Any] | None, ratio: float) -> QImage | None:
    if options is None or sum(result.placed for result in options["results"]) > _MOST_PIECES:
        return None
    try:
        page, paint = _drawing(options)
        image = QImage(round(page.width), round(page.height), QImage.Format.Format_RGB32)
        image.fill(options["theme"].background)
        with surface_on(image) as surface:
            paint(surface)
    except (InputError, SolverError):  # the export itself reports it
        return None
    small = image.scaled(_SIZE * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
    small.setDevicePixelRatio(ratio)
    return small


def _drawing(options: Mapping[str, Any]) -> tuple[Area, Callable[[Surface], None]]:
    if (view := options["round"]) is not None:
        page = round_page(view, options["size"])
        return page, lambda surface: paint_page(surface, view, page)
    given = (options[name] for name in ("results", "titles", "comparison", "overlays", "theme"))
    figures = Figures(*given, camera=options["camera"] or HOME, map_item=options["map_item"])  # type: ignore[misc]
    figure = figures.figure(options["step"])
    page = page_for(figure, options["size"])
    return page, lambda surface: paint_figure(surface, figure, page)
