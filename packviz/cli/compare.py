from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from packviz.cli import files, terminal
from packviz.cli.exporting import Exports
from packviz.cli.options import File, Index, Json, Outputs, Picture, SearchOptions, Solvers
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError, SolverError

if TYPE_CHECKING:
    from packviz.model.result import Result


def command(
    file: File,
    problem: ProblemOptions,
    search: SearchOptions,
    picture: Picture,
    solvers: Solvers = None,
    index: Index = None,
    as_json: Json = False,
    outputs: Outputs = None,
) -> None:
    """Run several solvers on one file, print the scoreboard, and export them as one figure."""
    if not solvers or len(solvers) < 2:
        raise InputError("compare needs two solvers or more, as in --solver a1 --solver blf")
    files.check_targets(outputs or (), [file, problem.stock])
    instance, *others = files.read_aloud(file, replace(problem, index=index)).by_material()
    if others:
        materials = ", ".join(repr(part.materials[0]) for part in (instance, *others))
        raise InputError(f"{file}: solvers are compared on one material; choose with --material from {materials}")

    from packviz.cli.choosing import choose
    from packviz.cli.running import Foreground
    from packviz.formats.native import results_json

    exports = Exports(outputs, picture, instance)
    runs = [choice.run(instance, search) for choice in choose(solvers, search)]
    foreground = Foreground()
    results, titles, rows, failures = [], [], [], []
    for label, run in zip(solvers, runs, strict=True):
        try:
            results.append(foreground.finish(run))
            titles.append(run.solver.title + label.removeprefix(run.solver.name).replace(":", ", ", 1))
            rows.append([label, *_scores(results[-1])])
        except SolverError as error:
            failures.append(str(error))
            rows.append([label, "failed"])
    terminal.table(["Solver", "Result", "Bound", "Gap", "Placed", "Seconds"], rows, aside=as_json)
    if as_json:
        terminal.emit(results_json(results, as_list=True))
    if results:
        exports.save(results, titles=titles, comparison=True)
    if failures:
        raise SolverError("\n".join(failures))


def _scores(result: Result) -> list[str]:
    from packviz.model.summary import bound_text, objective_text, percent_text

    gap = "optimal" if result.optimal else "" if result.gap is None else percent_text(result.gap)
    placed = f"{result.placed:,} of {result.instance.piece_count:,}"
    return [objective_text(result), bound_text(result), gap, placed, f"{result.seconds:.2f}"]
