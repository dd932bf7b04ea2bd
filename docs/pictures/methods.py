"""One step of each published method, on the examples that come with packviz."""

from pathlib import Path

from packviz import export
from packviz.formats.read import read
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Run

INSTANCES = Path(__file__).parents[2] / "instances"
SIZE = (900, 640)


def _solved(example, solver):
    return Run(read(INSTANCES / f"{example}.json"), solver).finish()


def _middle_step(result, shows):
    """Of the steps that show what the page describes, the one nearest the middle."""
    numbers = [step.number for step in Explainer(result) if shows(step)] or [result.step_count]
    return min(numbers, key=lambda number: abs(2 * number - result.step_count))


def make(folder: Path) -> None:
    pictures = {
        "action-space": (_solved("mosaic", "a1"), lambda step: len(step.spaces) >= 3),
        "caving-greedy": (_solved("look-ahead", "caving-greedy"), lambda step: step.scores["distance"] > 0),
        "llabf": (_solved("skyline", "llabf"), lambda step: len(step.waste)),
        "cacd": (_solved("ln2", "cacd1"), lambda step: step.scores["distance"] >= 200),
    }
    for name, (result, shows) in pictures.items():
        export.save(result, folder / f"{name}-step.png", step=_middle_step(result, shows), size=SIZE)
    greedy_and_ahead = [_solved("look-ahead", solver) for solver in ("a0", "a1")]
    export.save(greedy_and_ahead, folder / "action-space-compared.png", comparison=True, size=(900, 440))
    baselines = [_solved("baselines", solver) for solver in ("bl", "ibl", "blf", "lhl")]
    export.save(baselines, folder / "llabf-baselines.png", comparison=True, size=SIZE)
