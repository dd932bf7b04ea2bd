from PySide6.QtCore import QObject, QTimer

from packviz.ui.state.frames import FrameTask, frame_clock


def test_a_frame_runs_each_task_once_with_those_that_it_asks_for_and_then_the_clock_stops(qtbot):
    parent, calls = QObject(), []

    def lead():
        calls.append("lead")
        follower.ask()
        follower.ask()
        if len(calls) < 4:
            leader.ask()

    leader, follower = FrameTask(parent, lead), FrameTask(parent, lambda: calls.append("follow"))
    leader.ask()
    leader.ask()
    qtbot.waitUntil(lambda: not frame_clock().isActive())
    assert calls == ["lead", "follow"] * 3


def test_other_events_are_heard_between_two_pictures(qtbot):
    parent, calls = QObject(), []

    def draw():
        calls.append("picture")
        QTimer.singleShot(0, lambda: calls.append("event"))

    for _ in range(2):
        FrameTask(parent, draw, paints=True).ask()
    qtbot.waitUntil(lambda: len(calls) == 4)
    assert calls == ["picture", "event"] * 2
