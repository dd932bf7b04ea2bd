from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from packviz.cli import files
from packviz.cli.exporting import Exports
from packviz.cli.options import Picture, whole_lengths
from packviz.model.errors import InputError

_SHEET, _CONTAINER = "120x80", "587x233x220"


class Generated(StrEnum):
    sheet = "sheet"
    cargo = "cargo"
    trailer = "trailer"


def command(
    kind: Annotated[
        Generated,
        typer.Argument(help="A sheet with a no-waste layout, cartons to load, or 23 t of crates for a trailer."),
    ] = Generated.sheet,
    pieces: Annotated[
        int | None, typer.Option(metavar="N", help="Pieces of a sheet (30), or kinds of carton (10).")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="LENGTHS", help=f"Whole numbers. Default: {_SHEET}, or {_CONTAINER}.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same instance.")] = 0,
    guillotine: Annotated[
        bool, typer.Option("--guillotine", help="Cut the sheet edge to edge; otherwise its pieces interlock.")
    ] = False,
    equal_sides: Annotated[
        bool, typer.Option("--equal-sides", help="Cut on a coarse grid, so that many sides are equal.")
    ] = False,
    fill: Annotated[
        float | None, typer.Option(metavar="SHARE", help="The share of a trailer's volume that its crates take (0.65).")
    ] = None,
    stops: Annotated[
        int, typer.Option(metavar="N", help="Give a trailer's crates so many stops, and keep one kind on the floor.")
    ] = 0,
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
    if kind is not Generated.trailer and (fill is not None or stops):
        raise InputError("--fill and --stops are for trailers")
    if kind is Generated.trailer:
        if solution or guillotine or equal_sides or size or pieces is not None:
            raise InputError("a trailer takes --fill, --stops and --seed alone")
        instance = generate.trailer(0.65 if fill is None else fill, seed, stops=stops, floor=bool(stops))
    elif kind is Generated.cargo:
        if solution or guillotine or equal_sides:
            raise InputError("--solution, --guillotine and --equal-sides are for sheets")
        length, width, height = whole_lengths(size or _CONTAINER, _CONTAINER)
        instance = generate.cargo(10 if pieces is None else pieces, (length, width, height), seed)
    else:
        width, height = whole_lengths(size or _SHEET, _SHEET)
        count = 30 if pieces is None else pieces
        known = generate.sheet(count, (width, height), seed, guillotine=guillotine, equal_sides=equal_sides)
        instance = known.instance
        Exports([solution] if solution else None, Picture(), instance).save([known])
    files.write_or_print(instance_json(instance), output)
