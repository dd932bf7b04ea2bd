from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import terminal


def command(result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result, or a saved run.")]) -> None:
    """Validate a saved result. The exit status is 1 when it breaks a rule."""
    from packviz.formats.native import check_results
    from packviz.formats.native.reported import CheckedResult
    from packviz.formats.saved_run import load_runs
    from packviz.model.summary import percent_text

    if result.suffix.lower() == ".packviz":  # loading refuses one that breaks a rule
        verdicts = [CheckedResult(run.result.solver, [], run.result.utilisation) for run in load_runs(result)]
    else:
        verdicts = check_results(result)
    for verdict in verdicts:
        name = f"{result}, {verdict.name}" if len(verdicts) > 1 else result
        if verdict.faults:
            terminal.say("\n  ".join([f"{name}: invalid", *verdict.faults]), style="red")
        else:
            terminal.say(f"{name}: valid, {percent_text(verdict.utilisation)} used")
    if any(verdict.faults for verdict in verdicts):
        raise typer.Exit(1)
