"""The delivery round: its pane after the first stop, and a box being moved by hand."""

from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest

import packviz
from packviz.drawing.overlays import DEFAULT_OVERLAYS
from packviz.drawing.theme import LIGHT
from packviz.formats.saved_run import SavedRun
from packviz.model.adjusting.plan import HandPlan
from packviz.model.layout import highs_of, items_of
from packviz.solvers.running.run import Run
from packviz.ui.adjusting.dialog import AdjustDialog
from packviz.ui.adjusting.dragging import Drag
from packviz.ui.app import Windows
from packviz.ui.process import ProcessGuard, application
from packviz.ui.state.preferences import Preferences

EXAMPLE = Path(__file__).parents[2] / "instances" / "delivery-round.json"


def settle(view):
    QTest.qWait(300)
    while not view.is_ready:
        QTest.qWait(100)
    QTest.qWait(1500)


def make(folder: Path) -> None:
    application()
    result = Run(packviz.read(EXAMPLE), effort=0.5, threads=2).finish()
    with ProcessGuard():
        window = Windows(Preferences("light")).new()
        window.remembers = False
        window.resize(1280, 720)
        window.session.restore(result.instance, [SavedRun(result)])
        QTest.qWait(300)
        pane = window.panes.panes[0]
        pane.view.strip.slider.setValue(1)
        settle(pane.view)
        pane.grab().save(str(folder / "loads.png"))

        dialog = AdjustDialog(window, HandPlan.of(result), 0, LIGHT, DEFAULT_OVERLAYS)
        dialog.show()
        last_stop = result.instance.grid.stops[items_of(result.boxes)] == 4
        dialog.editor.select(int(np.argmax(highs_of(result.boxes)[:, 2] * last_stop)))
        dialog.editor.drag(Drag(np.array([0.55 * result.extent(0)[0], 0, 0]), [0, 1], 0))
        settle(dialog.view)
        dialog.grab().save(str(folder / "adjusting.png"))
        dialog.done(0)
        window.close()
