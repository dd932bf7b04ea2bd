import hashlib
import io
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from packviz.bench import datasets
from packviz.cli import main
from packviz.formats.read import instance_names
from packviz.model.errors import InputError


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A mirror on loopback, with a set `tiny` of a plain file and a zipped one."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mirror.asked.append(self.path)
            self.send_response(200 if self.path in mirror.files else 404)
            self.end_headers()
            self.wfile.write(mirror.files.get(self.path, b""))

    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("in\\b", b"second")
    sources = (
        datasets.DatasetFile("a.txt", "owner/commit/a", hashlib.sha256(b"first").hexdigest()),
        datasets.DatasetFile("b.txt", "owner/commit/all.zip!in/b", hashlib.sha256(b"second").hexdigest()),
    )
    with HTTPServer(("127.0.0.1", 0), Handler) as mirror:
        mirror.files, mirror.asked = {"/owner/commit/a": b"first", "/owner/commit/all.zip": archive.getvalue()}, []
        monkeypatch.setitem(datasets.DATASETS, "tiny", datasets.Dataset("tiny", "Two files", "its makers", sources))
        monkeypatch.setattr(datasets, "root", lambda: tmp_path)
        monkeypatch.setenv("PACKVIZ_MIRROR", f"http://127.0.0.1:{mirror.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        thread = threading.Thread(target=mirror.serve_forever, args=(0.01,))
        thread.start()
        yield mirror
        mirror.shutdown()
        thread.join()


def test_only_missing_or_damaged_files_are_downloaded(server):
    seen = []
    folder = datasets.fetch("tiny", lambda *counts: seen.append(counts))
    assert [(folder / name).read_bytes() for name in ("a.txt", "b.txt")] == [b"first", b"second"]
    assert seen == [(1, 2), (2, 2)]
    (folder / "a.txt").write_bytes(b"damaged")
    datasets.fetch("tiny")
    assert server.asked[2:] == ["/owner/commit/a"] and not datasets.get("tiny").missing()


@pytest.mark.parametrize(("files", "words"), [({"/owner/commit/a": b"other"}, "checksum"), ({}, "404")])
def test_a_wrong_answer_is_not_kept(server, files, words):
    server.files = files
    with pytest.raises(InputError, match=words):
        datasets.fetch("tiny")
    assert not list(datasets.get("tiny").folder.iterdir())


def test_cancelling_keeps_finished_files(server):
    seen = []
    with pytest.raises(datasets.DownloadCancelled):
        datasets.fetch("tiny", lambda *counts: seen.append(counts), lambda: bool(seen))
    assert [source.name for source in datasets.get("tiny").missing()] == ["b.txt"]


def test_the_command_gives_credit_and_says_when_it_is_offline(server, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["fetch", "tiny"])
    assert "Credit: its makers" in capsys.readouterr().out
    (datasets.get("tiny").folder / "a.txt").unlink()
    server.shutdown()
    server.server_close()
    with pytest.raises(SystemExit, match="2"):
        main(["fetch", "tiny"])
    assert "offline" in capsys.readouterr().err


def test_the_pins_match_the_public_files(data):
    for dataset in datasets.DATASETS.values():
        for source in dataset.files:
            path = data / "benchmarks" / ("harder" if source.parts else dataset.name) / source.name
            assert datasets.identify(path) == (dataset.name, source.name)


@pytest.mark.parametrize("address", ["owner/commit", "owner/commit/parts.zip"])
def test_many_small_files_are_joined_whatever_their_line_ends(server, monkeypatch, address):
    joined = b"# one\n1\n9 9\n2 3\n# two\n1\n8 8\n4 5\n"
    parts = {"one": b" 1\r\n9\t9 \r\n2 3", "two": b"1\n\n8 8\n4 5\n"}
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as zipped:
        for name, content in parts.items():
            zipped.writestr(f"originals/{name}", content)
            server.files[f"/owner/commit/{name}"] = content
    server.files["/owner/commit/parts.zip"] = archive.getvalue()
    source = datasets.DatasetFile("all.txt", address, hashlib.sha256(joined).hexdigest(), "one two")
    monkeypatch.setitem(datasets.DATASETS, "tiny", datasets.Dataset("tiny", "Joined", "its makers", (source,)))
    assert (datasets.fetch("tiny") / "all.txt").read_bytes() == joined
    assert instance_names(datasets.get("tiny").folder / "all.txt") == ["one", "two"]
