"""The window at 1280 x 720: one solver in the light theme, and a comparison in the dark one."""

import tempfile
from pathlib import Path

from PIL import Image

from packviz.formats.options import ProblemOptions
from packviz.ui.app import Windows
from packviz.ui.process import ProcessGuard, application
from packviz.ui.screenshot import save_screenshot
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest

EXAMPLES = Path(__file__).parents[2] / "instances"
PICTURES = (
    ("window.png", "light", "mosaic", ["a1"], 26),
    ("window-compare.png", "dark", "strip", ["a1", "llabf-ga", "blf"], 21),
)


def make(folder: Path) -> None:
    application()
    for name, theme, example, solvers, step in PICTURES:
        with ProcessGuard(), tempfile.TemporaryDirectory() as scratch:
            window = Windows(Preferences(theme)).new()
            window.remembers = False
            window.resize(1280, 720)
            window.files.open_unattended(EXAMPLES / f"{example}.json", ProblemOptions(), list(map(RunRequest, solvers)))
            window.go_to_step(step)
            save_screenshot(window, Path(scratch, name), step)
            window.close()
            with Image.open(Path(scratch, name)) as picture:
                picture.convert("RGB").save(folder / name, optimize=True)
