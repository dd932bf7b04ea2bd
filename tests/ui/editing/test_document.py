import subprocess
import sys
from dataclasses import replace

import pytest

from packviz.bench.examples import examples
from packviz.formats.atomic import atomic_path
from packviz.formats.native import instance_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.ui.editing import Document, new_instance
from packviz.ui.editing.autosave import abandoned
from tests.ui.dialogs.answering import answering, save_to

JOB = replace(new_instance(2), name="<b>Shelves")
EDITED = replace(JOB, goal="fill")


@pytest.fixture
def documents(qtbot, tmp_path):
    """Makes documents that share one recovery folder, as copies of the application do."""
    made = []

    def make(path=None, edited=True):
        made.append(document := Document(recovery=tmp_path / "recovery"))
        if edited:
            document.load(JOB, path)
            document.edit(EDITED, "change")
        return document

    yield make
    for document in made:
        document.close()


def copies(tmp_path):
    return list((tmp_path / "recovery").glob("[!.]*.json"))


def test_undo_and_redo(documents):
    document = documents()
    assert document.modified
    document.undo_stack.undo()
    assert (document.instance, document.modified) == (JOB, False)
    document.undo_stack.redo()
    assert (document.instance, document.modified) == (EDITED, True)


def test_its_own_file_is_saved_without_a_question(documents, tmp_path, monkeypatch):
    asked = save_to(monkeypatch, "")
    (path := tmp_path / "job.json").write_bytes(instance_json(JOB))
    document = documents(path)
    assert document.save(None)
    assert (read(path), document.modified, asked) == (EDITED, False, [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("list.csv", b"length,width\n600,400\n"),
        ("changed-elsewhere.json", instance_json(replace(JOB, unit="cm"))),
        ("two.json", b"[" + instance_json(JOB) + b"," + instance_json(EDITED) + b"]"),
    ],
)
def test_a_file_that_holds_anything_else_is_never_overwritten(documents, tmp_path, monkeypatch, name, content):
    (path := tmp_path / name).write_bytes(content)
    suggested = save_to(monkeypatch, tmp_path / "copy.csv")
    document = documents(path)
    assert document.save(None)
    assert path.read_bytes() == content
    assert suggested[0].endswith(".json") and suggested[0] != str(path)
    assert document.path == tmp_path / "copy.csv.json"
    assert read(document.path) == EDITED


@pytest.mark.parametrize("is_example", [True, False])
def test_examples_and_files_read_with_options_need_a_new_name(documents, tmp_path, monkeypatch, is_example):
    asked = save_to(monkeypatch, "")
    (tmp_path / "job.json").write_bytes(instance_json(JOB))
    path = examples()[0].path if is_example else tmp_path / "job.json"
    document = documents(edited=False)
    document.load(read(path, ProblemOptions(no_rotation=not is_example)), path)
    assert not document.save(None)
    assert asked


def test_a_failed_save_keeps_the_edits(documents, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    save_to(monkeypatch, tmp_path / "file" / "job.json")
    document = documents()
    with answering("OK") as texts:
        assert not document.save(None)
    assert "job.json" in texts[0]
    assert document.modified


@pytest.mark.parametrize(("answer", "may_go"), [("Cancel", False), ("Discard", True), ("Save", False)])
def test_edits_are_dropped_only_when_the_user_says_so(documents, monkeypatch, answer, may_go):
    save_to(monkeypatch, "")  # the user cancels the prompt for a name
    with answering(answer) as texts:
        assert documents().confirm_discard(None) is may_go
    assert "<b>Shelves" in texts[0]


def test_the_copy_of_a_running_window_is_left_alone_and_goes_with_the_edit(documents, qtbot, tmp_path):
    running = documents()
    qtbot.waitUntil(lambda: len(copies(tmp_path)) == 1)
    assert not documents(edited=False).offer_recovery(None)
    running.undo_stack.undo()
    qtbot.waitUntil(lambda: not copies(tmp_path))


def test_a_copy_that_another_window_is_just_writing_is_not_offered(tmp_path):
    with atomic_path(tmp_path / "other.json") as temporary:
        temporary.write_bytes(instance_json(JOB))
        assert not list(abandoned(tmp_path))


CRASH = """
import os, sys
from dataclasses import replace
from pathlib import Path
from PySide6.QtCore import QCoreApplication, QTimer
from packviz.ui.editing import Document, new_instance

application, folder = QCoreApplication(), Path(sys.argv[1])
document = Document(recovery=folder)
document.load(new_instance(3), Path("cargo.csv"))
document.edit(replace(document.instance, name="Lost"), "change")
watch = QTimer(interval=20)
watch.timeout.connect(lambda: any(folder.glob("[!.]*.json")) and os._exit(9))
watch.start()
application.exec()
"""


def test_edits_are_offered_again_after_a_crash(documents, tmp_path):
    assert subprocess.run([sys.executable, "-c", CRASH, tmp_path / "recovery"], timeout=120).returncode == 9
    document = documents(edited=False)
    with answering("Later"):
        assert not document.offer_recovery(None)
    with answering("Restore"):
        assert document.offer_recovery(None)
    assert document.instance == replace(new_instance(3), name="Lost")
    assert (document.path.name, document.modified) == ("cargo.csv", True)
    assert not documents(edited=False).offer_recovery(None)
    with answering("Discard"):
        document.confirm_discard(None)
    assert not copies(tmp_path)


def test_a_damaged_copy_is_passed_over(documents, tmp_path):
    (tmp_path / "recovery").mkdir()
    (tmp_path / "recovery" / "broken.json").write_text("{")
    assert not documents(edited=False).offer_recovery(None)
    assert len(copies(tmp_path)) == 1
