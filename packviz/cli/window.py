from __future__ import annotations

import gc
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import display, files, solve, terminal
from packviz.cli.options import Index, Picture, SearchOptions, Solvers, Step
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError

_MOST_PANES = 4


def command(
    problem: ProblemOptions,
    search: SearchOptions,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="Instances, lists, results or saved runs.")
    ] = None,
    solvers: Solvers = None,
    index: Index = None,
    step: Step = None,
    screenshot: Annotated[Path | None, typer.Option(metavar="PNG", help="Save the window, and exit.")] = None,
    tour: Annotated[bool, typer.Option("--tour", help="Stop at the moves worth noticing.")] = False,
    present: Annotated[bool, typer.Option("--present", help="Full screen, in large type.")] = False,
) -> None:
    """Open the window, with one pane for each solver. This is also what `packviz FILE` does."""
    paths, solvers = paths or [], solvers or []
    for path in paths:
        if not path.exists():
            hint = "" if path.suffix else " or command; see packviz --help"
            raise InputError(f"{path}: there is no such file{hint}")
    if len(solvers) > _MOST_PANES:
        raise InputError(f"the window has room for {_MOST_PANES} solvers, not {len(solvers)}")
    if (tour or present) and not paths:
        raise InputError(f"{'--tour' if tour else '--present'} needs a FILE to show")
    if tour and step is not None:
        raise InputError("give --tour or --step, not both: a tour chooses its own steps")
    files.check_targets([screenshot], paths, [".png"])
    options = replace(problem, index=index)
    with _no_collection():
        from packviz.cli.choosing import choose

        choices = choose(solvers or ["auto"], search)
    if obstacle := display.obstacle():
        if screenshot:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        elif paths:
            raise InputError(f"no window can open: {obstacle}. Try: packviz solve {paths[0]} -o layout.png")
        else:
            return _solve_an_example(obstacle)

    with _no_collection():
        from packviz.ui.app import launch
        from packviz.ui.state.request import RunRequest

    requests = [
        RunRequest(choice.solver, choice.settings, search.time, choice.seed, search.threads, effort=search.effort)
        for choice in choices
    ]
    raise typer.Exit(launch(paths, options, requests, step, screenshot, tour=tour, present=present))


@contextmanager
def _no_collection() -> Iterator[None]:
    """Imports make many objects and no garbage, so looking for it only delays the window."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _solve_an_example(obstacle: str) -> None:
    from packviz.bench.examples import examples

    example = examples()[1]
    folder = Path.cwd() if os.access(".", os.W_OK) else Path(tempfile.mkdtemp(prefix="packviz-"))
    terminal.say(f"No window can open: {obstacle}. Solving an example instead.")
    picture = folder / "packviz-example.png"
    solve.command(example.path, ProblemOptions(), SearchOptions(), Picture(), example.solvers[-1], outputs=[picture])
    terminal.say(f"The picture is {picture}. For your own file: packviz solve FILE -o layout.png")
