import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from packviz.cli import main
from packviz.solvers import registry

ROOT = Path(__file__).parents[2]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def packviz(capfd, tmp_path, monkeypatch):
    """Runs a command line in a temporary folder that holds the examples."""
    for folder in ("instances", "examples"):
        shutil.copytree(ROOT / folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_added", {})

    def run(line, *more):
        with pytest.raises(SystemExit) as exited:
            main([*line.split(), *map(str, more)])
        return Outcome(exited.value.code, *capfd.readouterr())

    return run
