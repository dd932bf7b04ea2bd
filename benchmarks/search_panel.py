"""What the search panel costs a running solver: `python benchmarks/search_panel.py`, with a display.

Each solver does one amount of work in the playing window, with the panel closed and open by turns.
"""

import statistics
from pathlib import Path

from packviz.formats.options import ProblemOptions
from packviz.ui.app import Windows
from packviz.ui.process import ProcessGuard, application
from packviz.ui.screenshot import settle
from packviz.ui.state.preferences import Preferences
from packviz.ui.state.request import RunRequest

EXAMPLES = Path(__file__).parents[1] / "instances"
RUNS = (("two-hundred", "llabf-ga"), ("two-hundred", "auto"), ("mixed-cartons", "beam"), ("mixed-cartons", "cacd1"))
EFFORT, REPEATS = 2.0, 3


def seconds(example: str, solver: str, effort: float, *, watching: bool) -> float:
    window = Windows(Preferences("light", hidden=["inspector"] if watching else ["inspector", "search"])).new()
    window.remembers = False
    window.resize(1280, 720)
    window.files.open_unattended(EXAMPLES / f"{example}.json", ProblemOptions(), [RunRequest(solver, effort=effort)])
    (track,) = window.session.tracks
    track.reported.connect(lambda: track.busy or window.state.playhead.pause())
    settle(window)
    assert not track.error, track.error
    assert effort < EFFORT or window.workspace.search.isVisible() == watching
    window.close()
    return track.best.seconds


def main() -> None:
    application()
    with ProcessGuard():
        for example, solver in RUNS:
            seconds(example, solver, 0.2, watching=True)  # loads the kernels
            pairs = [[seconds(example, solver, EFFORT, watching=on) for on in (False, True)] for _ in range(REPEATS)]
            closed, opened = (statistics.median(times) for times in zip(*pairs, strict=True))
            print(f"{solver} on {example}: closed {closed:.2f} s, open {opened:.2f} s, ratio {opened / closed:.2f}")


if __name__ == "__main__":
    main()
