import threading
import time

import pytest
from PySide6.QtWidgets import QDialog

from packviz.model.errors import InputError
from packviz.ui.dialogs.background import run_in_background
from tests.ui.dialogs.answering import click_named, meeting


def test_work_runs_on_another_thread(qtbot):
    assert run_in_background(None, "", lambda _: threading.get_ident()) not in (None, threading.get_ident())


def test_an_error_is_raised_for_the_caller(qtbot):
    def fail(_):
        raise InputError("no good")

    with pytest.raises(InputError, match="no good"):
        run_in_background(None, "", fail)


def test_cancel_waits_for_the_work_to_tidy_up(qtbot):
    tidied = []

    def slow(work):
        while not work.cancelled():
            work.report(1, 2)
            time.sleep(0.01)
        time.sleep(0.05)
        tidied.append(True)
        return "half done"

    with meeting(QDialog, lambda dialog: click_named(dialog, "Cancel")):
        assert run_in_background(None, "", slow) is None
    assert tidied
