import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFileDialog

from packviz.bench import datasets
from packviz.bench.examples import examples
from packviz.drawing.theme import DARK
from packviz.model.errors import InputError
from packviz.ui.gallery import Gallery
from packviz.ui.gallery.cards import thumbnail
from packviz.ui.gallery.downloads import DownloadDialog
from tests.ui.dialogs.answering import click, meeting


@pytest.fixture
def gallery(qtbot):
    qtbot.addWidget(gallery := Gallery())
    gallery.resize(1280, 640)
    with qtbot.waitExposed(gallery):
        gallery.show()
    return gallery


@pytest.fixture
def tiny_set(tmp_path, monkeypatch):
    """One set of one file, on a server of our own."""
    (tmp_path / "one.txt").write_bytes(content := b"1\n10 10\n5 5\n")
    source = datasets.DatasetFile("one.txt", "one.txt", hashlib.sha256(content).hexdigest())
    monkeypatch.setattr(datasets, "DATASETS", {"tiny": datasets.Dataset("tiny", "One sheet", "Made here", (source,))})
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        monkeypatch.setenv("PACKVIZ_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("PACKVIZ_CACHE", str(tmp_path / "cache"))
        (thread := threading.Thread(target=server.serve_forever, args=(0.02,))).start()
        yield content
        server.shutdown()
        thread.join()


def test_a_card_opens_by_one_click_or_by_keyboard(qtbot, gallery):
    chosen, cards = [], gallery.cards
    gallery.example_chosen.connect(chosen.append)
    click(cards.viewport(), cards.visualItemRect(cards.item(1)).center())
    qtbot.keyClick(cards, Qt.Key.Key_Right)
    qtbot.keyClick(cards, Qt.Key.Key_Return)
    assert chosen == examples()[1:3]


def test_recent_files_and_buttons(qtbot, gallery):
    gallery.set_recent([Path("lists/a.csv"), Path("b.json")])
    with qtbot.waitSignal(gallery.file_chosen) as chosen:
        click(gallery.recent.viewport(), gallery.recent.visualItemRect(gallery.recent.item(0)).center())
    assert chosen.args == [Path("lists/a.csv")]
    for name in ("open", "paste", "new"):
        with qtbot.waitSignal(getattr(gallery, f"{name}_requested")):
            click(getattr(gallery, f"{name}_button"))


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_every_example_has_a_thumbnail(qtbot, example):
    image = thumbnail(example, QSize(120, 80), 1.0, DARK).toImage()
    assert len({image.pixel(x, y) for x in range(120) for y in range(80)}) > 3


def test_a_set_is_downloaded_and_opened(qtbot, gallery, tiny_set, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda parent, title, folder: (f"{folder}/one.txt", ""))

    def download(dialog):
        assert "Made here" in dialog.credit.text() and not dialog.open_button.isEnabled()
        click(dialog.download_button)
        assert dialog.open_button.isEnabled(), dialog.notice.text()
        click(dialog.open_button)

    with qtbot.waitSignal(gallery.file_chosen) as chosen, meeting(DownloadDialog, download):
        click(gallery.download_button)
    assert chosen.args[0].read_bytes() == tiny_set


def test_being_offline_is_said_plainly(qtbot, tiny_set, monkeypatch):
    def offline(*_):
        raise InputError("this computer seems to be offline")

    monkeypatch.setattr(datasets, "fetch", offline)
    qtbot.addWidget(dialog := DownloadDialog(None))
    click(dialog.download_button)
    assert dialog.notice.text() == "This computer seems to be offline."
    assert dialog.download_button.isEnabled()
