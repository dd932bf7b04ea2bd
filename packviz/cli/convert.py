from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import files
from packviz.cli.options import File, Index
from packviz.formats.options import ProblemOptions


def command(
    file: File,
    problem: ProblemOptions,
    index: Index = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="OUT.json", help="Write it here.")] = None,
) -> None:
    """Print a file as instance JSON: exactly what was understood."""
    from packviz.formats.native import instance_json

    files.check_targets([output], [file], [".json"])
    files.write_or_print(instance_json(files.read_aloud(file, replace(problem, index=index))), output)
