from types import SimpleNamespace

from PySide6.QtCore import QObject

from packviz.ui.style import throttle
from packviz.ui.style.throttle import Throttle


def test_a_sparing_redraw_waits_until_its_time_a_hurry_or_the_end_of_the_need(qtbot, monkeypatch):
    world, calls, parent = SimpleNamespace(now=100.0, need=True), [], QObject()
    monkeypatch.setattr(throttle, "time", SimpleNamespace(perf_counter=lambda: world.now))
    for shared in ("_free_at", "_rested_at", "_stretch_began", "_stretch_ended"):
        monkeypatch.setattr(Throttle, shared, 0.0)
    redraw = Throttle(parent, lambda: calls.append(1), 1, sparing=lambda: world.need)
    redraw.ask()
    qtbot.waitUntil(lambda: len(calls) == 1)
    releases = (lambda: setattr(world, "now", 101.0), redraw.hurry, lambda: setattr(world, "need", False))
    for done, release in enumerate(releases, 1):
        redraw.ask()
        qtbot.wait(30)
        assert len(calls) == done
        release()
        qtbot.waitUntil(lambda done=done: len(calls) == done + 1)
