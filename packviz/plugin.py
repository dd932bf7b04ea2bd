"""All that a solver of your own needs. docs/plugins.md has an example.

Lengths are in the instance's unit, as ints or exact Fractions. Kerf and trim are already allowed for.
"""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

__all__ = ["Attempt", "CodeLine", "Move", "Piece", "Problem", "Tried", "solver"]


class Piece(NamedTuple):
    """One piece to place. `sizes` has each way that it may lie in this container."""

    item: int
    sizes: tuple[tuple[int | Fraction, ...], ...]
    name: str
    value: int | Fraction


class Problem(NamedTuple):
    """One container, the pieces that are left for it, and the user's seed and settings."""

    size: tuple[int | Fraction, ...]
    pieces: list[Piece]
    seed: int
    settings: Mapping[str, bool | int | float | str]


class Move(NamedTuple):
    """A piece put with its lowest corner at `position`. `scores` are charted over the steps."""

    piece: Piece
    position: Sequence[int | float | Fraction]
    size: Sequence[int | float | Fraction]
    sentence: str = ""
    scores: Mapping[str, float] | None = None


@dataclass(frozen=True)
class Attempt:
    """Something that your search tried: the `moves` that would follow those yielded so far.

    `value` is what it was judged by; by default, the percentage of the container that it fills.
    """

    moves: Sequence[Move]
    kept: bool = False
    label: str = ""
    reason: str = ""
    value: float | None = None
    parents: Sequence[Attempt] = ()


@dataclass(frozen=True)
class Tried:
    """One round of your search. A look-ahead is yielded just before the move that it decided.

    The `kind` is look-ahead, restarts, generation or move.
    """

    attempts: Sequence[Attempt]
    kind: str = "look-ahead"
    title: str = ""
    sentence: str = ""
    measure: str = "fill"


@dataclass(frozen=True)
class CodeLine:
    """Marks a line of your pseudo-code, from 1, as current for the next move or round, and shows `value` beside it."""

    number: int
    value: str = ""


_Function = Callable[[Problem], Iterable[Move | Tried | CodeLine]]


@dataclass(frozen=True)
class _Declared:
    function: _Function
    name: str
    dimension: int
    guillotine: bool
    settings: Mapping[str, bool | int | float | str]
    pseudocode: tuple[str, ...]

    def __call__(self, problem: Problem) -> Iterable[Move | Tried | CodeLine]:
        return self.function(problem)


def solver(
    name: str,
    *,
    dimension: int = 2,
    guillotine: bool = False,
    settings: Mapping[str, bool | int | float | str] | None = None,
    pseudocode: str = "",
) -> Callable[[_Function], _Function]:
    """Marks a generator of moves as a solver. The first line of its docstring describes it in menus.

    `guillotine` promises layouts that edge-to-edge cuts can make. `settings` has each setting's default.
    `pseudocode` is the method in a few lines, which the window shows.
    """
    if not isinstance(name, str) or not name.strip():
        raise TypeError('a solver needs a name, as in @solver("mine")')
    if dimension not in (2, 3):
        raise ValueError(f"the dimension must be 2 or 3, not {dimension!r}")
    if not all(isinstance(default, bool | int | float | str) for default in (settings or {}).values()):
        raise TypeError("a setting's default must be a bool, an int, a float or a str")
    if not isinstance(pseudocode, str):
        raise TypeError("the pseudo-code must be one text, with a line for each line")
    lines = tuple(textwrap.dedent(pseudocode).strip("\n").rstrip().splitlines())
    return lambda function: _Declared(function, name, dimension, guillotine, dict(settings or {}), lines)
