"""Starting the window."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from packviz.formats.options import ProblemOptions
from packviz.ui.process import ProcessGuard, application
from packviz.ui.screenshot import save_screenshot
from packviz.ui.state.appearance import Appearance
from packviz.ui.state.precompiling import Precompiler
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest
from packviz.ui.window import MainWindow

_NO_OPTIONS = ProblemOptions()


class Windows:
    """One for each open file."""

    def __init__(self, preferences: Preferences, *, precompile: bool = False) -> None:
        self._precompile = precompile
        self.appearance = Appearance(preferences)
        self.all: list[MainWindow] = []

    def new(self) -> MainWindow:
        window = MainWindow(self.appearance)
        self.all.append(window)
        window.another_wanted.connect(self.open)
        window.closed.connect(partial(self.all.remove, window))
        if self._precompile:
            window.closed.connect(Precompiler(window.session).cancel)
        window.show()
        return window

    def open(self, path: Path) -> None:
        window = self.new()
        if not window.files.open(path):
            window.close()


def launch(
    files: Sequence[Path] = (),
    options: ProblemOptions = _NO_OPTIONS,
    requests: Sequence[RunRequest] = (),
    step: int | None = None,
    screenshot: Path | None = None,
    *,
    tour: bool = False,
    present: bool = False,
) -> int:
    """Shows each file with a pane for each request, and returns the exit status once the last window is closed.

    With `screenshot` it saves a picture of the first file instead. It then uses none of the user's preferences but
    the theme, shows no dialog, and raises InputError or SolverError.
    """
    app, preferences = application(), Preferences.load()

    def set_up(window: MainWindow) -> None:
        if step is not None:
            window.go_to_step(step)
        window.state.set_touring(tour)
        window.state.viewing.set_presenting(present)

    if screenshot is not None:
        with ProcessGuard():
            window = Windows(Preferences(preferences.theme)).new()
            window.remembers = False
            try:
                if files:
                    window.files.open_unattended(Path(files[0]), options, requests)
                    window.state.playhead.go_to_end()
                    set_up(window)
                save_screenshot(window, screenshot, step)
            finally:
                window.close()
        return 0
    windows = Windows(preferences, precompile=True)
    first = windows.new()
    first.gallery.cards.setHidden(bool(files))  # their thumbnails would only delay the file

    def open_files() -> None:
        recovered = first.document.offer_recovery(first)
        for index, path in enumerate(files):
            window = windows.new() if index or recovered else first
            if window.files.open(Path(path), options, requests):
                set_up(window)
        if first in windows.all:
            first.gallery.cards.show()

    QTimer.singleShot(0, first, open_files)
    with ProcessGuard():
        status = app.exec()
        for window in list(windows.all):  # after Ctrl-C; unsaved edits stay on offer for the next start
            window.document.close()
            window.session.close()
            window.closed.emit()
    return status
