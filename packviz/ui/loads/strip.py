"""The rows under a 3D view: the supports' gauges, the key to the colours, and the slider that unloads stop by stop.

Each row appears only for a load that has something for it to show.
"""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from packviz.drawing.loads.gauges import paint_strip, strip_height
from packviz.drawing.qt_surface import QtSurface
from packviz.drawing.scene import Scene
from packviz.drawing.surface import Area
from packviz.model.balance import balance, is_aboard, overloads, rounded_weight, stops_in
from packviz.model.result import Result
from packviz.model.words import counted
from packviz.ui.dialogs.notice import Notice
from packviz.ui.style.text import named
from packviz.ui.style.widgets import ElidedLabel, lay_out, reveal


class Gauges(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Support loads and colour key")
        self._scene: Scene | None = None
        self.hide()

    def show_scene(self, scene: Scene) -> None:
        self._scene, height = scene, strip_height(scene)
        self.setFixedHeight(height)
        self.setVisible(height > 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._scene is not None:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), self._scene.theme.background)
                paint_strip(QtSurface(painter), self._scene, Area(10, 0, self.width() - 20, self.height()))


class LoadStrip(QWidget):
    changed = Signal()  # the slider

    def __init__(self) -> None:
        super().__init__()
        self.gauges, self.warning, self.status = Gauges(), Notice(), ElidedLabel(muted=True)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Unload", "Takes the load off, stop by stop")
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(130)
        self.slider.valueChanged.connect(self.changed)
        self._result: Result | None = None
        self._stops = [0]  # by the slider's notch
        self._unloading = QWidget()
        row = lay_out(self._unloading, QLabel("Unload"), self.slider, self.status, across=True)
        row.setContentsMargins(10, 2, 10, 2)
        row.setStretch(2, 1)
        lay_out(self, self.gauges, self._unloading, self.warning, spacing=0)
        self._unloading.hide()

    def unloaded(self, scene: Scene) -> Scene:
        """Shows the strip for this scene, and returns the scene as the slider leaves it.

        Unloading starts from the whole load, so the slider goes back to its start while one is being played.
        """
        result = scene.result
        is_whole = scene.newest.stop == result.placed > 0
        with QSignalBlocker(self.slider):
            if not is_whole or self._result is None or result.instance is not self._result.instance:
                self.slider.setValue(0)
            if result is not self._result:
                self._result, self._stops = result, [0, *stops_in(result.instance, result.boxes)]
                self.slider.setMaximum(len(self._stops) - 1)
        reveal(self._unloading, bool(result.instance.grid.stops.any()))
        self.slider.setEnabled(is_whole)
        if delivered := self._stops[self.slider.value()]:
            scene = replace(scene, delivered=delivered, step=None)
        if not self._unloading.isHidden():
            self.status.say(_status(scene, len(self._stops) - 1) if is_whole else "once everything is loaded")
        self.warning.say("\n".join(_warnings(scene)) if delivered else "")
        self.gauges.show_scene(scene)
        return scene


def _status(scene: Scene, stops: int) -> str:
    if not scene.delivered:
        return f"{counted(stops, 'stop')} to make"
    instance, boxes = scene.result.instance, scene.result.boxes
    rest = boxes[is_aboard(instance, boxes, scene.delivered)]
    weight = f", {rounded_weight(instance, load.weight)}" if (load := balance(instance, rest)) else ""
    return f"After stop {scene.delivered}: " + (f"{counted(len(rest), 'box')} left{weight}" if len(rest) else "empty")


def _warnings(scene: Scene) -> list[str]:
    result = scene.result
    return [
        f"Load {number}: " * (len(result.layouts) > 1) + warning
        for number, layout in enumerate(result.layouts, 1)
        for warning in overloads(result.instance, layout, scene.delivered)
    ][:3]
