"""The pieces that wait to be placed by hand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QMimeData, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from packviz.drawing.labels import description
from packviz.drawing.theme import Theme, item_colour
from packviz.model.instance import Instance
from packviz.model.units import size_text
from packviz.ui.editing.item_table import ITEM_MIME
from packviz.ui.state.track import Track
from packviz.ui.style.text import plain_tip

_ICON = QSize(52, 36)
_MOST_SHOWN = 200  # the rest can be dragged from the item table
_LONGEST_NAME = 16
_ITEM = Qt.ItemDataRole.UserRole


class Tray(QListWidget):
    taken = Signal(int)  # an item

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Waiting pieces")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setWrapping(False)
        self.setIconSize(_ICON)
        self.setSpacing(2)
        self.setDragDropMode(QListWidget.DragDropMode.DragOnly)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_ICON.height() + self.fontMetrics().height() + 24)
        self._shown: tuple[object, ...] = ()
        self.itemPressed.connect(self._take)
        self.itemActivated.connect(self._take)

    def show_waiting(self, track: Track, theme: Theme) -> None:
        if (shown := (track.result, track.position, theme)) == self._shown:
            return
        self._shown, instance, scrolled = shown, track.instance, self.horizontalScrollBar().value()
        left = instance.grid.counts - track.placed_counts
        self.clear()
        for item in np.flatnonzero(left)[:_MOST_SHOWN].tolist():
            text = size_text(instance.items[item].size, instance.unit).replace(" × ", "×")
            if instance.dimension == 3 and 0 < len(name := instance.items[item].name) <= _LONGEST_NAME:
                text = name
            entry = QListWidgetItem(_icon(instance, item, theme), text + f" ({left[item]})" * int(left[item] > 1), self)
            entry.setData(_ITEM, item)
            entry.setToolTip(plain_tip(description(instance, item)))
        self.doItemsLayout()
        self.horizontalScrollBar().setValue(scrolled)

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        data = QMimeData()
        data.setData(ITEM_MIME, str(items[0].data(_ITEM)).encode())
        return data

    def _take(self, entry: QListWidgetItem) -> None:
        self.taken.emit(entry.data(_ITEM))


def _icon(instance: Instance, item: int, theme: Theme) -> QIcon:
    """All the pieces are drawn to one scale; a box, as seen from above."""
    sizes, pixmap = instance.grid.sizes[:, :2], QPixmap(_ICON * 2)
    room = np.array([pixmap.width(), pixmap.height()]) - 2
    width, height = np.maximum(sizes[item] * (room / sizes.max(axis=0)).min(), 4)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setPen(QColor(theme.outline))
        painter.setBrush(QColor(item_colour(item, theme)))
        painter.drawRect(QRectF((room[0] - width) / 2, room[1] - height, width, height))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
