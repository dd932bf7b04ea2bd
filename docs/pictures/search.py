"""The README's animation of a look-ahead in the window, and a figure of each other kind of round."""

from pathlib import Path

from PIL import Image

import packviz
from packviz.drawing.animation import write_gif
from packviz.formats.options import ProblemOptions
from packviz.ui.app import Windows
from packviz.ui.process import ProcessGuard, application
from packviz.ui.screenshot import settle
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest

EXAMPLES = Path(__file__).parents[2] / "instances"
FIGURES = (
    ("restarts", "squared-square", "caving-greedy", "best", (900, 480)),
    ("generation", "skyline", "llabf-ga", 4, (900, 620)),
    ("tree", "mixed-cartons", "beam", "best", (900, 640)),
    ("move", "mosaic", "skyline", "best", (900, 520)),
    ("engines", "mosaic", "auto", "best", (900, 520)),
)
# In ticks of the animation.
STEP, PAUSE = 5, 55


def make(folder: Path) -> None:
    application()
    with ProcessGuard():
        animate(folder / "search.gif")
    for name, example, solver, which, size in FIGURES:
        result = packviz.solve(packviz.read(EXAMPLES / f"{example}.json"), solver, effort=0.4, threads=2, record=True)
        found, path = result.round(which), folder / f"search-{name}.png"
        found.save(path, trial=worth_explaining(found), size=size)
        with Image.open(path) as picture:
            picture.convert("RGB").quantize(255, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
                path, optimize=True
            )


def worth_explaining(found) -> int | None:
    """The first branch that was cut, or the best child of two parents."""
    tests = {"level": lambda trial: trial.verdict == "dropped", "generation": lambda trial: len(trial.parents) == 2}
    test = tests.get(found.kind)
    return test and next(number for number, trial in enumerate(found.trials, 1) if test(trial))


def animate(path: Path) -> None:
    """The finish of the greedy rule's own choice is played, and then that of the move which was taken."""
    window = Windows(Preferences("light", hidden=["inspector"])).new()
    window.remembers = False
    window.files.open_unattended(EXAMPLES / "look-ahead.json", ProblemOptions(), [RunRequest("a1")])
    window.go_to_step(0)
    state, workspace, frames, ticks = window.state, window.workspace, [], []
    settle(window)
    window.resize(1000, 620)
    settle(window)
    view = state.search.view
    for trial in (next(trial for trial in view.round.trials if trial.tag), view.best):
        state.playhead.set_speed(16)
        state.search.play(trial)
        settle(window)
        state.playhead.set_speed(1)
        for step in range(1, state.playhead.length + 1):
            state.playhead.go_to(step)
            settle(window)
            frames.append(Image.fromqpixmap(workspace.grab()).convert("RGB"))
            ticks.append(PAUSE if step == state.playhead.length else 4 * STEP if step == 1 else STEP)
    window.close()
    write_gif(path, frames, ticks, [frames[len(frames) // 3], frames[-1]])
