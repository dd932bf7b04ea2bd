"""The benchmark view's place in the main window.

Like the gallery, its page is on show only while no job is open, and a replay is a job like any other. The page, and
the runs that it has started, live on behind a replay. It is built on first use, so that the window starts no later.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from packviz.ui.shell.files import Files
from packviz.ui.state.request import RunRequest
from packviz.ui.state.window_state import WindowState

if TYPE_CHECKING:
    from packviz.bench.campaign import Subject
    from packviz.ui.benchmark.page import BenchmarkPage
    from packviz.ui.benchmark.replay_bar import ReplayBar


class BenchmarkView(QObject):
    turned = Signal()  # `page_on_show` has changed

    def __init__(self, window: QMainWindow, pages: QStackedWidget, state: WindowState, files: Files) -> None:
        super().__init__(window)
        self._window, self._pages, self._state, self._files = window, pages, state, files
        self._page: BenchmarkPage | None = None
        self.bar: ReplayBar | None = None
        self.page_on_show: BenchmarkPage | None = None
        self._replaying = False
        files.begun.connect(self._end_replay)
        state.session.arranged.connect(self._follow_session)
        state.viewing.changed.connect(self._show_bar)
        state.viewing.restyled.connect(self._restyle)

    def show(self) -> None:
        """Closes the open job first, unless the user wants to keep it."""
        if self._state.session.tracks:
            self._files.close()
        if not self._state.session.tracks:
            self.page_on_show = self._page or self._build()
            self.turned.emit()

    def close(self) -> None:
        if self._page is not None:
            self._page.progress.stop()

    def _build(self) -> BenchmarkPage:
        from packviz.ui.benchmark.page import BenchmarkPage
        from packviz.ui.benchmark.replay_bar import ReplayBar

        self._page, self.bar = page, bar = BenchmarkPage(), ReplayBar()
        self._pages.addWidget(page)
        self._window.addToolBarBreak()
        self._window.addToolBar(bar)
        bar.hide()
        page.left.connect(self._leave)
        page.said.connect(self._state.session.said)
        page.cells_chosen.connect(bar.offer)
        bar.wanted.connect(self._replay)
        bar.returned.connect(self.show)
        self._restyle()
        return page

    def _leave(self) -> None:
        self.page_on_show = None
        self.turned.emit()

    def _replay(self, subject: Subject, requests: list[RunRequest]) -> None:
        if self._files.open_instance(subject.instance, Path(subject.file) if subject.file else None, requests):
            self._replaying = True
            self._show_bar()

    def _end_replay(self) -> None:
        self._replaying = False
        self._show_bar()

    def _follow_session(self) -> None:
        if self._state.session.tracks:
            self.page_on_show = None
        else:
            self._end_replay()

    def _show_bar(self) -> None:
        if self.bar is not None:
            self.bar.setVisible(self._replaying and not self._state.viewing.presenting)

    def _restyle(self) -> None:
        if self._page is not None and self.bar is not None:
            self._page.set_theme(self._state.viewing.theme)
            self.bar.recolour()
