"""The round's picture in the window. It is drawn off the GUI thread, which only copies the finished image."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from packviz.drawing.qt import surface_on
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.search.arrangement import Arrangement, Card
from packviz.drawing.search.links import history_rows
from packviz.drawing.search.painter import paint_round, rounded
from packviz.drawing.search.thumbnails import Thumbnail, paint_thumbnail
from packviz.drawing.search.view import CheckedTrial, RoundView
from packviz.drawing.surface import Area, Font, Paint, Surface
from packviz.model.search import Round, Trial
from packviz.ui.search.state import SearchState
from packviz.ui.state.queries import QueryKind
from packviz.ui.state.viewing import Viewing
from packviz.ui.style.text import plain_tip
from packviz.ui.style.widgets import configured

_MARGIN = 8
_PRESENTING_ZOOM = 1.4
_PATIENCE_SECONDS = 0.4  # after which the cards that are ready are shown, and the others follow
_SPILL = 2  # of a thumbnail's outlines beyond its area
_MOST_KEPT = 300
_WHEEL_NOTCH = 120


class RoundImage(NamedTuple):
    view: RoundView
    arrangement: Arrangement
    image: QImage
    zoom: float
    is_whole: bool  # no card is still blank


class RoundRenderer:
    """Keeps the thumbnails of the last round as images, so that selecting another trial draws only text and frames."""

    def __init__(self) -> None:
        self._round: Round | None = None
        self._layouts: dict[Trial, CheckedTrial | None] = {}
        self._images: dict[tuple[object, ...], QImage] = {}

    def render(self, view: RoundView, width: int, height: int, ratio: float, zoom: float) -> RoundImage:
        if view.round is not self._round or len(self._images) > _MOST_KEPT:
            self._round, self._layouts, self._images = view.round, {}, {}
        # The arrangement depends on these two, so they cannot wait.
        self._layouts.update({trial: view.layout_of(trial) for trial in (view.best, view.child)})
        deadline, blank, known = time.perf_counter() + _PATIENCE_SECONDS, [], len(self._layouts)

        def layout_of(trial: Trial) -> CheckedTrial | None:
            if trial not in self._layouts:
                if time.perf_counter() > deadline and len(self._layouts) > known:
                    blank.append(trial)
                    return None
                self._layouts[trial] = view.layout_of(trial)
            return self._layouts[trial]

        image = _blank(width, height, ratio)
        image.fill(view.theme.background)
        area = Area(0, 0, width / zoom, height / zoom).inset(_MARGIN, _MARGIN / 2, _MARGIN, _MARGIN / 2)
        with surface_on(image, zoom) as surface:
            thumbnails = partial(self._paint_thumbnail, view, ratio * zoom)
            arrangement = paint_round(surface, replace(view, layout_of=layout_of), area, thumbnails)
        return RoundImage(view, arrangement, image, zoom, not blank)

    def _paint_thumbnail(
        self, view: RoundView, ratio: float, surface: Surface, card: Card, thumbnail: Thumbnail, scale: float
    ) -> None:
        assert isinstance(surface, QtSurface)
        area = card.picture
        key = (card.trial, round(area.width), round(area.height), round(math.log(scale), 3), ratio, view.theme)
        if key not in self._images:
            image = self._images[key] = _blank(area.width + 2 * _SPILL, area.height + 2 * _SPILL, ratio)
            image.fill(Qt.GlobalColor.transparent)
            with surface_on(image) as own:
                paint_thumbnail(own, thumbnail, area._replace(x=_SPILL, y=_SPILL), scale, view.theme)
        corner = QPointF(round((area.x - _SPILL) * ratio), round((area.y - _SPILL) * ratio)) / ratio
        surface.painter.drawImage(corner, self._images[key])


def _blank(width: float, height: float, ratio: float) -> QImage:
    image = QImage(math.ceil(width * ratio), math.ceil(height * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    return image


class RoundPicture(QWidget):
    """A click plays a trial. Up and Down do so for the next one, and the wheel and the page keys turn the page."""

    drawn = Signal(bool)  # whether no card is still blank
    entered = Signal()  # a double click on a trial
    round_chosen = Signal(int)  # an improvement, by its number

    def __init__(self, search: SearchState, viewing: Viewing) -> None:
        super().__init__()
        configured(self, mouseTracking=True, focusPolicy=Qt.FocusPolicy.StrongFocus, accessibleName="Search")
        self.setMinimumSize(300, 220)
        self._search, self._viewing = search, viewing
        self._renderer = RoundRenderer()
        self.shown: RoundImage | None = None
        self._asked: tuple[object, ...] = ()
        self._pointed: Area | None = None
        self._wheel = 0

    def refresh(self) -> None:
        view, queries = self._search.shown, self._search.queries
        if view is None:
            self.shown, self._asked = None, ()
            self.update()
            return
        zoom = _PRESENTING_ZOOM if self._viewing.presenting and self.height() > 600 else 1.0
        size = (self.width(), self.height(), self.devicePixelRatioF(), zoom)
        wanted = (*(getattr(view, field.name) for field in fields(view)), *size)
        if wanted != self._asked and not queries.pending(QueryKind.PICTURE):
            self._asked = wanted
            queries.ask(QueryKind.PICTURE, partial(self._renderer.render, replace(view, heading=""), *size), self._take)

    def _take(self, rendered: RoundImage) -> None:
        if self.shown is None or self.shown.arrangement != rendered.arrangement:
            self._pointed = None
        self.shown = rendered
        if not rendered.is_whole:
            self._asked = ()
        selected = rendered.view.selected
        self.setAccessibleDescription(f"{rendered.view.round.sentence} {selected.label}: {selected.reason}")
        self.update()
        self.drawn.emit(rendered.is_whole)

    def pixel_of(self, area: Area) -> QPoint:
        """The middle of a part of the arrangement."""
        return (QPointF(*area.centre) * (self.shown.zoom if self.shown else 1)).toPoint()

    def page_buttons(self) -> dict[int, Area]:
        """By the page that each turns to."""
        if self.shown is None or (pager := self.shown.arrangement.pager) is None:
            return {}
        page, pages = self.shown.arrangement.page, self.shown.arrangement.pages
        buttons = {page - 1: pager._replace(width=64), page + 1: pager._replace(x=pager.right - 64, width=64)}
        return {number: area for number, area in buttons.items() if 0 <= number < pages}

    def _targets(self) -> list[tuple[Area, Card | Callable[[], object]]]:
        """All that can be clicked."""
        if self.shown is None:
            return []
        view, arrangement = self.shown.view, self.shown.arrangement
        targets: list[tuple[Area, Card | Callable[[], object]]]
        targets = [(card.area, card) for card in (*arrangement.cards, *arrangement.family)]
        targets += [(area, partial(self._search.turn_page, page)) for page, area in self.page_buttons().items()]
        rows = history_rows(view, arrangement.history) if arrangement.history else []
        return targets + [(area, partial(self.round_chosen.emit, each.number)) for each, area in rows]

    def _target_at(self, place: QPointF) -> tuple[Area | None, Card | Callable[[], object] | None]:
        point = place / (self.shown.zoom if self.shown else 1)
        return next((target for target in self._targets() if target[0].holds(point.x(), point.y())), (None, None))

    def _play(self, trial: Trial) -> None:
        """The picture may be a moment behind the search, and it is the picture that the user means."""
        if (
            self.shown is not None
            and self._search.view is not None
            and self._search.view.round is self.shown.view.round
        ):
            self._search.play(trial)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._viewing.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.background)
            if self.shown is None:
                painter.setPen(theme.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(QRectF(self.rect()).adjusted(16, 0, -16, 0), flags, self._search.error or "Working…")
                return
            painter.drawImage(0, 0, self.shown.image)
            painter.scale(self.shown.zoom, self.shown.zoom)
            surface = QtSurface(painter)
            for page, area in self.page_buttons().items():
                text = "‹ Back" if page < self.shown.arrangement.page else "More ›"
                surface.text(*area.centre, text, Font(12, theme.accent, bold=True), "middle")
            if self._pointed is not None:
                surface.polygon(rounded(self._pointed), Paint(stroke=theme.ink, width=1.2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point(self._target_at(event.position())[0])

    def leaveEvent(self, event: QEvent) -> None:
        self._point(None)

    def _point(self, area: Area | None) -> None:
        if area != self._pointed:
            self._pointed = area
            self.setCursor(Qt.CursorShape.PointingHandCursor if area else Qt.CursorShape.ArrowCursor)
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        _, target = self._target_at(event.position())
        if target is not None and event.button() == Qt.MouseButton.LeftButton:
            if isinstance(target, Card):
                self._play(target.trial)
            else:
                target()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if isinstance(self._target_at(event.position())[1], Card):
            self.entered.emit()
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheel += event.angleDelta().y()
        if abs(self._wheel) >= _WHEEL_NOTCH:
            self._turn(-1 if self._wheel > 0 else 1)
            self._wheel = 0

    def _turn(self, pages: int) -> None:
        if self.shown is not None and (page := self.shown.arrangement.page + pages) in self.page_buttons():
            self._search.turn_page(page)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, view = Qt.Key(event.key()), self._search.view
        if view is None or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            event.ignore()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            trials = view.round.trials
            place = trials.index(view.child) + (1 if key == Qt.Key.Key_Down else -1)
            self._play(trials[min(max(place, 0), len(trials) - 1)])
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._turn(1 if key == Qt.Key.Key_PageDown else -1)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._play(view.selected)
        else:
            event.ignore()  # the other keys belong to the transport

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        _, card = self._target_at(QPointF(event.pos()))
        text = (
            f"{card.trial.label}: {card.trial.text}\n{card.trial.reason}\nClick to play it."
            if isinstance(card, Card)
            else ""
        )
        QToolTip.showText(event.globalPos(), plain_tip(text), self)
        return True
