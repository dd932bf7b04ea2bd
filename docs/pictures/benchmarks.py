"""The benchmark view at 1280 x 720, once the short form of the first paper has been run. It needs that paper's data."""

from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtTest import QTest

from packviz.ui.app import Windows
from packviz.ui.process import ProcessGuard, application
from packviz.ui.state.preferences import Preferences


def make(folder: Path) -> None:
    app = application()
    with ProcessGuard():
        window = Windows(Preferences("light")).new()
        window.remembers = False
        window.resize(1280, 720)
        window.benchmarks.show()
        progress = window.benchmarks.page_on_show.progress
        progress.run()
        while progress.busy:
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        if progress.error:
            raise SystemExit(progress.error)
        QTest.qWait(200)
        window.grab().save(str(folder / "benchmarks.png"))
        window.close()
