import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

from packviz.solvers import registry
from packviz.solvers.events import Found, Packing, Progress
from packviz.solvers.spec import Parameter, Solver


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's preferences or recovery copies."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PACKVIZ_CONFIG", str(home / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home / "config"))


@pytest.fixture
def user(qtbot):
    """Someone at a new window. The test fails if closing it leaves a thread or a widget behind."""
    from packviz.ui.process import workers
    from tests.ui.user import User

    before = set(QApplication.topLevelWidgets())
    user = User(qtbot)
    yield user
    user.leave()
    qtbot.waitUntil(lambda: not workers(), timeout=20_000)

    def nothing_is_left():
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        assert not {widget for widget in QApplication.topLevelWidgets() if widget.isVisible()} - before

    qtbot.waitUntil(nothing_is_left)


@pytest.fixture
def odd_solvers(monkeypatch):
    """`endless` places one piece and then never ends; `broken` raises; `cheat` overlaps two pieces."""

    def first_piece(task):
        item, *size = task.shapes[0]
        return np.array([[item, *[0] * len(size), *size]])

    def endless(task):
        yield Found(Packing(first_piece(task)), "a start")
        while True:
            time.sleep(0.005)
            yield Progress("thinking")

    def broken(task):
        raise ZeroDivisionError("<b>no luck</b>")
        yield

    def cheat(task):
        yield Found(Packing(np.repeat(first_piece(task), 2, axis=0)))

    knobs = (
        Parameter("depth", 3, "how deep", most=9),
        Parameter("eager", True),
        Parameter("way", "up", "", ("up", "down")),
    )
    for pack in (endless, broken, cheat):
        solver = Solver(pack.__name__, pack.__name__.title(), "For tests.", pack, parameters=knobs)
        monkeypatch.setitem(registry._added, solver.name, solver)
