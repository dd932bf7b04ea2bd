"""What Windows does differently, as far as another system can play it."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from packviz.bench.pools import worker_count
from packviz.cli import main
from packviz.cli.files import with_wildcards_expanded
from packviz.formats.atomic import atomic_path, write_atomic
from packviz.model.errors import InputError


def test_wildcards_name_files_and_leave_other_words_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.csv", "a.csv", "job[1] x.txt", "job1 x.txt"):
        Path(name).touch()
    words = ["*.csv", "job[1]*", "--container", "2440*1220", "%PATH%", "~"]
    assert with_wildcards_expanded(words) == ["a.csv", "b.csv", "job[1] x.txt", *words[2:]]


@pytest.mark.parametrize(("system", "most"), [("win32", 61), ("linux", 128)])
def test_a_pool_is_no_larger_than_the_system_allows(monkeypatch, system, most):
    monkeypatch.setattr(sys, "platform", system)
    assert (worker_count(128, 500), worker_count(128, 3), worker_count(0, 3)) == (most, 3, 1)


@pytest.mark.parametrize(("name", "status"), [("list.csv", "0"), ("missing.csv", "2")])
def test_commands_run_with_no_standard_streams(tmp_path, monkeypatch, name, status):
    (tmp_path / "list.csv").write_text("Length,Width\n6,4\n")
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit, match=status):
        main(["convert", str(tmp_path / name), "--container", "9x9"])
    sys.stdout.close()
    sys.stderr.close()


def test_a_file_that_is_open_elsewhere_is_said_to_be(tmp_path, monkeypatch):
    def refuse(*_):
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    (target := tmp_path / "plan.xlsx").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=r"such as Excel.*open"):
        write_atomic(target, b"later")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.skipif(sys.platform == "win32", reason="there a leftover goes by its age")
def test_the_next_save_removes_what_a_killed_one_left_and_nothing_else(tmp_path):
    killed = (
        "import os, sys\nfrom packviz.formats.atomic import atomic_path\nwith atomic_path(sys.argv[1]): os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", killed, tmp_path / "a.pdf"], cwd=Path(__file__).parents[2])
    assert len(list(tmp_path.glob(".packviz-*"))) == 1
    old, recent, users = (tmp_path / f".packviz-{name}" for name in ("0123456789ab.csv", "ba9876543210.csv", "notes"))
    for path, age in ((old, 7200), (recent, 0), (users, 7200)):
        path.touch()
        os.utime(path, (time.time() - age,) * 2)
    with atomic_path(tmp_path / "b.pdf") as running:
        write_atomic(tmp_path / "c.pdf", b"")
        assert set(tmp_path.glob(".packviz-*")) == {running, recent, users}
