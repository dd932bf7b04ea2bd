"""Standing in for the user in modal dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QMessageBox


def click(widget, position=None):
    if position is None:  # the box of a tick or a radio button is at its left end
        position = widget.rect().center()
        position.setX(8)
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=position)


def click_named(parent, text):
    (button,) = (b for b in parent.findChildren(QAbstractButton) if b.text().replace("&", "") == text and b.isVisible())
    click(button)


def choose(menu, text):
    """Pick an entry of a drop-down list as the user does, which is what emits `activated`."""
    assert menu.findText(text) >= 0
    menu.showPopup()
    menu.view().setCurrentIndex(menu.model().index(menu.findText(text), 0))
    QTest.keyClick(menu.view(), Qt.Key.Key_Return)


def retype(box, text):
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


@contextmanager
def meeting(kind, act):
    """Calls `act` on the next modal dialog of this kind, which must appear."""
    met, failures, timer = [], [], QTimer()

    def look():
        if isinstance(dialog := QApplication.activeModalWidget(), kind):
            timer.stop()
            met.append(kind)
            try:
                act(dialog)
            except Exception as failure:
                failures.append(failure)
                dialog.done(0)

    timer.timeout.connect(look)
    timer.start(5)
    try:
        yield
    finally:
        timer.stop()
    if failures:
        raise failures[0]
    assert met, f"no {kind.__name__} appeared"


@contextmanager
def answering(button):
    """Clicks this button of the next message box. Yields a list that receives its text."""
    texts = []

    def act(box):
        assert box.textFormat() == Qt.TextFormat.PlainText
        texts.append(box.text())
        click_named(box, button)

    with meeting(QMessageBox, act):
        yield texts


def save_to(monkeypatch, path):
    """Answers the prompt for a file name. Returns a list that receives the names suggested."""
    suggested = []

    def answer(parent, title, suggestion, kinds):
        suggested.append(suggestion)
        return str(path), kinds

    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    return suggested
