"""Figures as images and PDF pages, through Qt, with or without a display."""

from __future__ import annotations

import atexit
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PIL import Image
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from packviz.drawing.figure import Figure, page_for, paint_figure
from packviz.drawing.qt import surface_on
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.solid.camera import Projection
from packviz.drawing.solid.geometry import Mesh
from packviz.drawing.solid.offscreen import OffscreenRenderer
from packviz.drawing.surface import Area
from packviz.model.errors import InputError

_starting = threading.Lock()


def ensure_application() -> None:
    """Qt's fonts need an application."""
    with _starting:
        if QApplication.instance() is not None:
            return
        if threading.current_thread() is threading.main_thread():
            _new_application()
            return
        # An application must end on the thread that made it, and the caller's may not last that long.
        ready, exiting = threading.Event(), threading.Event()
        host = threading.Thread(target=_host_application, args=(ready, exiting), name="Qt application", daemon=True)
        host.start()
        ready.wait()
        atexit.register(host.join)
        atexit.register(exiting.set)


def _host_application(ready: threading.Event, exiting: threading.Event) -> None:
    try:
        application = _new_application()
    finally:
        ready.set()
    exiting.wait()
    application.shutdown()


def _new_application() -> QApplication:
    """On Windows only the native platform has fonts, and it needs no display."""
    return QApplication(["packviz", *([] if sys.platform == "win32" else ["-platform", "offscreen"])])


def figure_image(figure: Figure, size: tuple[int, int], renderer: OffscreenRenderer) -> Image.Image:
    ensure_application()
    image = QImage(*size, QImage.Format.Format_RGB32)
    if image.isNull():
        raise InputError(f"there is not enough memory for a picture of {size[0]} × {size[1]} pixels")
    image.fill(figure.scenes[0].theme.background)
    page = page_for(figure, size)
    zoom = size[0] / page.width
    with surface_on(image, zoom) as surface:

        def paint_rendered(mesh: Mesh, projection: Projection) -> bool:
            if (pixels := renderer.render(mesh, projection, zoom)) is None:
                return False
            height, width, _ = pixels.shape
            rendered = QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
            surface.painter.drawImage(QRectF(*projection.area[:2], width / zoom, height / zoom), rendered)
            return True

        paint_figure(surface, figure, page, paint_rendered)
    return Image.frombytes("RGB", size, bytes(image.constBits()), "raw", "BGRX")


def figure_pdf(figure: Figure, size: tuple[int, int] | None) -> bytes:
    page, data = page_for(figure, size), bytearray()
    with pdf_pages(page, figure.heading or figure.titles[0], data) as (surface, _):
        paint_figure(surface, figure, page)
    return bytes(data)


@contextmanager
def pdf_pages(page: Area, title: str, data: bytearray) -> Iterator[tuple[QtSurface, Callable[[], object]]]:
    """A surface in points, and the way to turn its page. The document is added to `data` at the end."""
    ensure_application()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("packviz")
    writer.setResolution(72)
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(QSizeF(page.width, page.height), QPageSize.Unit.Point, "", exact))
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    try:
        yield QtSurface(painter), writer.newPage
    finally:
        painter.end()
    data += buffer.data().data()
