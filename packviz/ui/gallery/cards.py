"""The examples as a grid of cards. One click, Enter or Space opens one."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QGuiApplication,
    QImage,
    QPainter,
    QPen,
    QPixmap,
    QResizeEvent,
    QTextLayout,
)
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from packviz.bench.examples import Example
from packviz.drawing.painter import fitted, paint_scene
from packviz.drawing.qt import surface_on
from packviz.drawing.scene import Scene
from packviz.drawing.solid.camera import HOME, Projection
from packviz.drawing.solid.mesh import build_mesh
from packviz.drawing.solid.vector import paint_mesh
from packviz.drawing.surface import Area
from packviz.drawing.theme import LIGHT, Theme
from packviz.model.errors import InputError
from packviz.ui.gallery.one_click import OneClickList
from packviz.ui.style.icons import tinted
from packviz.ui.style.text import plain_tip
from packviz.ui.style.widgets import scaled

_Index = QModelIndex | QPersistentModelIndex
_LEAST_WIDTH = 236
_GAP, _INSET = 7, 12
_PICTURE_SHARE = 0.5  # of the card's width
_SIZE_STEP = 12  # so that resizing the window redraws the pictures only now and then
_BLURB_LINES = 3


class Cards(OneClickList):
    def __init__(self, examples: Sequence[Example]) -> None:
        super().__init__()
        self.examples = examples
        self._theme: Theme = LIGHT
        self._pictures: dict[int, tuple[QSize, QPixmap]] = {}
        self.setAccessibleName("Examples")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setSelectionRectVisible(False)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setItemDelegate(_CardPainter(self))
        for example in examples:
            QListWidgetItem(example.title, self).setToolTip(plain_tip(example.blurb))

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self._pictures.clear()
        self.viewport().update()

    def picture(self, row: int, size: QSize) -> QPixmap:
        if row not in self._pictures or self._pictures[row][0] != size:
            self._pictures[row] = size, thumbnail(self.examples[row], size, self.devicePixelRatioF(), self._theme)
        return self._pictures[row][1]

    def resizeEvent(self, event: QResizeEvent) -> None:
        room = self.viewport().width() - 2
        width = room // max(1, min(room // scaled(_LEAST_WIDTH), 5))
        text = self.fontMetrics().lineSpacing() * (1 + _BLURB_LINES) + 12
        self.setGridSize(QSize(width, round(width * _PICTURE_SHARE) + text + 2 * (_GAP + _INSET)))
        super().resizeEvent(event)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self.verticalScrollBar().setSingleStep(24)


class _CardPainter(QStyledItemDelegate):
    def __init__(self, cards: Cards) -> None:
        super().__init__(cards)
        self._cards = cards

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return self._cards.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        palette, example = QGuiApplication.palette(), self._cards.examples[index.row()]
        card = option.rect.adjusted(_GAP, _GAP, -_GAP, -_GAP)
        active = option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(palette.highlight().color(), 2) if active else QPen(tinted(palette.text().color(), 36), 1))
        painter.setBrush(palette.base())
        painter.drawRoundedRect(QRectF(card).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)

        inner = card.adjusted(_INSET, _INSET, -_INSET, -_INSET)
        size = QSize(inner.width(), round(option.rect.width() * _PICTURE_SHARE))
        drawn = QSize(size.width() // _SIZE_STEP, size.height() // _SIZE_STEP) * _SIZE_STEP
        spare = (size - drawn) / 2
        painter.drawPixmap(
            inner.x() + spare.width(), inner.y() + spare.height(), self._cards.picture(index.row(), drawn)
        )
        bold = QFont(self._cards.font())
        bold.setBold(True)
        painter.setPen(palette.text().color())
        below = _write(painter, bold, example.title, inner.adjusted(0, size.height() + 9, 0, 0), 1)
        painter.setPen(palette.placeholderText().color())
        _write(painter, self._cards.font(), example.blurb, below.adjusted(0, 3, 0, 0), _BLURB_LINES)
        painter.restore()


def _write(painter: QPainter, font: QFont, text: str, room: QRect, lines: int) -> QRect:
    """Wrap `text` to at most `lines`, the last one elided. Returns the room left below."""
    metrics, layout = QFontMetrics(font), QTextLayout(text, font)
    painter.setFont(font)
    layout.beginLayout()
    for number in range(1, lines + 1):
        line = layout.createLine()
        if not line.isValid():
            break
        line.setLineWidth(room.width())
        rest = text[line.textStart() :]
        last = metrics.elidedText(rest, Qt.TextElideMode.ElideRight, room.width())
        painter.drawText(
            room.left(), room.top() + metrics.ascent(), last if number == lines else rest[: line.textLength()]
        )
        room = room.adjusted(0, metrics.lineSpacing(), 0, 0)
    layout.endLayout()
    return room


def thumbnail(example: Example, size: QSize, ratio: float, theme: Theme) -> QPixmap:
    """A picture of an example's stored result, so that the gallery runs no solver."""
    image = QImage(size * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    try:
        result = example.preview()
    except InputError:
        return QPixmap.fromImage(image)
    area = Area(0, 0, size.width(), size.height())
    scene = Scene(result, overlays=frozenset(), theme=theme, only_layout=0 if result.instance.dimension == 3 else None)
    with surface_on(image) as surface:
        if result.instance.dimension == 2:
            paint_scene(surface, scene, fitted(scene, area, margin=2), captions=False)
        else:
            mesh = build_mesh(scene)
            paint_mesh(surface, mesh, Projection.of(HOME, mesh.extent, area), theme)
    return QPixmap.fromImage(image)
