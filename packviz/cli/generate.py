from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import files
from packviz.model.errors import InputError


class Kind(StrEnum):
    sheet = "sheet"
    cargo = "cargo"


def command(
    kind: Annotated[Kind, typer.Argument(help="A sheet with a no-waste layout, or cartons to load.")] = Kind.sheet,
    pieces: Annotated[
        int | None, typer.Option(metavar="N", help="Pieces of a sheet (30), or kinds of carton (10).")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="LENGTHS", help="Whole numbers. Default: 120x80, or 587x233x220.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same instance.")] = 0,
    guillotine: Annotated[
        bool, typer.Option("--guillotine", help="Cut the sheet edge to edge; otherwise its pieces interlock.")
    ] = False,
    equal_sides: Annotated[
        bool, typer.Option("--equal-sides", help="Cut on a coarse grid, so that many sides are equal.")
    ] = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="OUT.json", help="Write it here.")] = None,
    solution: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Also export the sheet's no-waste layout, by extension.")
    ] = None,
) -> None:
    """Make an instance from a seed, and print it as JSON."""
    from packviz.bench import generate
    from packviz.formats.native import instance_json

    files.check_targets([output], kinds=[".json"])
    files.check_targets([solution])
    if kind is Kind.cargo:
        if solution or guillotine or equal_sides:
            raise InputError("--solution, --guillotine and --equal-sides are for sheets")
        length, width, height = _lengths(size, "587x233x220")
        instance = generate.cargo(10 if pieces is None else pieces, (length, width, height), seed)
    else:
        width, height = _lengths(size, "120x80")
        count = 30 if pieces is None else pieces
        known = generate.sheet(count, (width, height), seed, guillotine=guillotine, equal_sides=equal_sides)
        instance = known.instance
        files.export([known], [solution] if solution else None)
    files.write_or_print(instance_json(instance), output)


def _lengths(text: str | None, default: str) -> list[int]:
    words = re.split("[xX×*]", text or default)
    if len(words) != len(default.split("x")) or not all(re.fullmatch(r"\s*[0-9]{1,10}\s*", word) for word in words):
        raise InputError(f"--size needs whole numbers, as in {default}, not {text!r}")
    return [int(word) for word in words]
