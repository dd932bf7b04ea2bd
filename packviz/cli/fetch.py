"""`packviz fetch`: the public benchmark sets, into the cache."""

from __future__ import annotations

from typing import Annotated

import typer

from packviz.cli import terminal
from packviz.model.words import counted


def command(
    names: Annotated[list[str] | None, typer.Argument(metavar="[SET]...", help="Default: all of them.")] = None,
    listing: Annotated[bool, typer.Option("--list", help="List the sets, and download nothing.")] = False,
) -> None:
    """Download the public benchmark sets to your cache."""
    from packviz.bench import datasets

    wanted = [datasets.get(name) for name in names or datasets.DATASETS]
    if listing:
        rows = [(d.name, d.description, d.credit, "no" if d.missing() else "yes") for d in wanted]
        terminal.table(["Set", "What", "Credit", "Fetched"], rows)
        terminal.say(f"They are kept in {datasets.root()}")
        return
    for dataset in wanted:
        folder = _fetch(dataset.name)
        terminal.say(f"{dataset.name}: {counted(len(dataset.files), 'file')} in {folder}\n  Credit: {dataset.credit}")


def _fetch(name: str) -> str:
    from packviz.bench import datasets

    with terminal.progress(counted=True) as bars:
        bar = bars.add_task(name, total=None)
        return str(datasets.fetch(name, lambda done, total: bars.update(bar, completed=done, total=total)))
