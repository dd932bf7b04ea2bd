"""The README's animation, by the command that the README gives."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def make(folder: Path) -> None:
    command = ["compare", "instances/look-ahead.json", "--solver", "a0", "--solver", "a1", "--size", "760x420"]
    subprocess.run([sys.executable, "-m", "packviz", *command, "-o", folder / "race.gif"], cwd=ROOT, check=True)
