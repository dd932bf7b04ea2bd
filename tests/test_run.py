"""The launcher, on a pretend machine whose system commands and environment are stand-ins."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the launcher is for Linux")


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.fixture
def launch(tmp_path):
    checkout = tmp_path / "a checkout"
    script(checkout / ".venv/bin/packviz", 'pwd; printf "%s\\n" "$@"')
    script(checkout / ".venv/bin/uv", f"echo built >> {tmp_path}/builds")
    for path in (checkout / ".venv/bin/python", tmp_path / "bin/python3", tmp_path / "bin/ldconfig"):
        script(path, "true")
    script(tmp_path / "bin/sudo", 'shift; exec "$@"')
    shutil.copy(Path(__file__).parents[1] / "run", checkout)
    (checkout / "pyproject.toml").write_text("first")

    def run(apt_status=0):
        script(tmp_path / "bin/apt-get", f'echo "$@" >> {tmp_path}/apt; echo noise; exit {apt_status}')
        environment = {"PATH": f"{tmp_path}/bin:/usr/bin:/bin"}
        command = [checkout / "run", "solve", "my list.csv"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        assert done.stdout.splitlines() == [str(tmp_path), "solve", "my list.csv"]
        return done.stderr

    return run


def test_missing_libraries_are_installed(launch, tmp_path):
    assert "sudo" not in launch()
    assert "libxcb-cursor0" in (tmp_path / "apt").read_text()


def test_or_else_the_command_is_printed(launch):
    assert "sudo apt-get install -y libegl1" in launch(apt_status=100)


def test_the_environment_is_built_again_only_when_the_project_changes(launch, tmp_path):
    launch()
    launch()
    assert (tmp_path / "builds").read_text().count("built") == 1
    (tmp_path / "a checkout/pyproject.toml").write_text("second")
    launch()
    assert (tmp_path / "builds").read_text().count("built") == 2
