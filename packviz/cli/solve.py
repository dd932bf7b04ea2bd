from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from packviz.cli import files, terminal
from packviz.cli.exporting import Exports, RoundChoice
from packviz.cli.options import File, Index, Json, OneSolver, Outputs, Picture, SearchOptions
from packviz.formats.options import ProblemOptions
from packviz.model.errors import InputError
from packviz.model.label_sheets import LABEL_SHEETS
from packviz.model.words import counted

if TYPE_CHECKING:
    from packviz.cli.choosing import Choice
    from packviz.model.instance import Instance
    from packviz.model.result import Result
    from packviz.solvers.running.recording import Recorder

_MOST_UNPLACED_ROWS, _MOST_LOADS = 12, 4


def _shop(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Labels and offcuts", show_default=False)


def command(
    file: File,
    problem: ProblemOptions,
    search: SearchOptions,
    picture: Picture,
    solver: OneSolver = "auto",
    index: Index = None,
    as_json: Json = False,
    outputs: Outputs = None,
    trace: Annotated[Path | None, typer.Option(metavar="OUT.jsonl", help="Write every step, one a line.")] = None,
    trace_trials: Annotated[
        int, typer.Option(metavar="N", min=0, help="Add the best N trial finishes of each look-ahead to the trace.")
    ] = 0,
    round_: Annotated[
        str | None,
        typer.Option("--round", metavar="[ENGINE:]N", help="Pictures show this round of the search: N, best or last."),
    ] = None,
    trial: Annotated[int | None, typer.Option(metavar="N", min=1, help="The trial that the round explains.")] = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Leave this saved plan's pieces, or its pinned ones, in place.")
    ] = None,
    labels: Annotated[Path | None, _shop("OUT.pdf", "Write a label for each part, in cutting order.")] = None,
    label_sheet: Annotated[str | None, _shop("NAME", f"One of {', '.join(LABEL_SHEETS)}.")] = None,
    offcuts: Annotated[Path | None, _shop("OUT.csv", "Write the offcuts and the unused stock, for --stock.")] = None,
) -> None:
    """Solve a file, and print or export the layout."""
    if trace_trials and not trace:
        raise InputError("--trace-trials adds to a trace; name its file with --trace")
    if trial and round_ is None:
        raise InputError("--trial picks a trial of a round; say which round with --round")
    files.check_targets([*(outputs or ()), trace, labels, offcuts], [file, problem.stock, keep])
    instance = files.read_aloud(file, replace(problem, index=index))

    from packviz.cli.choosing import choose
    from packviz.formats.native import results_json

    exports = Exports(outputs, picture, instance, None if round_ is None else RoundChoice(round_, trial))
    exports.add_for_the_shop(instance, labels, label_sheet, offcuts)
    (choice,) = choose([solver], search)
    if trace and len(instance.materials) > 1:
        raise InputError(f"{file}: a trace tells of one material; choose it with --material")
    if keep and len(instance.materials) > 1:
        raise InputError(f"{file}: --keep is for one material; choose it with --material")
    choice = choice._replace(recording=bool(trace_trials or round_))
    results, recorder = _finish_around(keep, instance, choice, search) if keep else _finish(instance, choice, search)
    for result in results:
        _report(result, aside=as_json)
    if as_json:
        terminal.emit(results_json(results))
    if trace:
        _write_trace(results[0], trace, trace_trials)
    exports.save(results, recorder)


def _finish(instance: Instance, choice: Choice, search: SearchOptions) -> tuple[list[Result], Recorder | None]:
    """Materials are solved in turn. They share the time limit, and any counted stock that names no material.

    The recorder is that of the last one.
    """
    from packviz.cli.running import Foreground
    from packviz.model.materials import with_stock_left

    parts = instance.by_material()
    for part in parts:
        choice.run(part, search)  # a request that cannot be met is refused before anything is solved
    foreground = Foreground()
    results: list[Result] = []
    for whole_stock in parts:
        part = with_stock_left(whole_stock, results)
        if part is not whole_stock:
            material = part.materials[0] or "The rest"
            terminal.say(f"{material} gets the stock that the materials before it left.", aside=True)
        run = choice.run(part, search)
        if search.time is not None:
            left = search.time - sum(result.seconds for result in results)
            run.seconds = max(left / (len(parts) - len(results)), search.time / len(parts) / 2)
        results.append(foreground.finish(run))
    return results, run.recorder


def _finish_around(
    plan: Path, instance: Instance, choice: Choice, search: SearchOptions
) -> tuple[list[Result], Recorder | None]:
    from packviz.cli.running import Foreground
    from packviz.formats.kept import read_kept, start_from
    from packviz.formats.source import place

    kept = read_kept(plan)
    with place(plan):
        instance, start = start_from(instance.by_material()[0], kept)
    run = choice.run(instance, search, start)
    return [Foreground().finish(run)], run.recorder


def _report(result: Result, *, aside: bool) -> None:
    from packviz.model.summary import headline, percent_text

    instance = result.instance
    name = ", ".join(filter(None, [instance.name, *instance.materials]))
    terminal.say(f"{name}: {headline(result)}" if name else headline(result), aside=aside, style="bold")
    used = percent_text(result.utilisation)
    steps, repeat = counted(result.step_count, "step"), f"--effort {result.effort:.8f} --threads {result.threads}"
    terminal.say(
        f"  {used} used, {steps}, {result.solver}, {result.seconds:.2f} s (to repeat it: {repeat})", aside=aside
    )
    _report_loads(result, aside=aside)
    for item, count, reason in result.unplaced[:_MOST_UNPLACED_ROWS]:
        terminal.say(f"  left out: {count:,} of {instance.label(item)} ({reason})", aside=aside)
    if (more := len(result.unplaced) - _MOST_UNPLACED_ROWS) > 0:
        terminal.say(f"  and {more:,} more items, which --json lists", aside=aside)


def _report_loads(result: Result, *, aside: bool) -> None:
    from packviz.model.stowage import cautions, load_text

    for number, layout in enumerate(result.layouts[:_MOST_LOADS], 1):
        name = f"load {number}: " * (len(result.layouts) > 1)
        for line in filter(None, [load_text(result.instance, layout), *cautions(result.instance, layout)]):
            terminal.say(f"  {name}{line}", aside=aside)
    if (more := len(result.layouts) - _MOST_LOADS) > 0 and load_text(result.instance, result.layouts[-1]):
        terminal.say(f"  and {counted(more, 'more load')}, which the printed plan describes", aside=aside)


def _write_trace(result: Result, target: Path, trials: int) -> None:
    from packviz.formats.atomic import atomic_path
    from packviz.formats.native import trace_lines
    from packviz.solvers.explaining.explainer import Explainer

    with terminal.busy(f"Writing {target}"), atomic_path(target) as temporary, temporary.open("wb") as file:
        file.writelines(trace_lines(result, Explainer(result).steps(trials)))
    files.saved(target)
