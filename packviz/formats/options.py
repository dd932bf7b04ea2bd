"""What a user may say about a file while opening it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from packviz.model.numbers import Number


@dataclass(frozen=True)
class ProblemOptions:
    """Each field is the command-line option of the same name. A default leaves the file's own word in force."""

    index: int | None = None  # from 1
    goal: str | None = None
    containers: tuple[str, ...] = ()  # such as "2440x1220:4" or "40hc"
    unit: str | None = None
    no_rotation: bool = False
    material: str | None = None
    kerf: str | float | Number | None = None
    trim: str | float | Number | None = None
    guillotine: bool | None = None
    support: str | float | Number | None = None
    payload: str | float | Number | None = None

    columns: tuple[str, ...] = ()  # such as "length=B", "count=Qty" or "ignore=3"
    kind: str | None = None  # "cut" or "cargo"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    stock: str | Path | None = None  # a second list, of sheets or containers
    order: str | None = None  # keeps the rows of one order
    skip_unreadable: bool = False
