"""All that a solver of your own needs. docs/plugins.md has an example.

Lengths are in the instance's unit, as ints or exact Fractions. Kerf and trim are already allowed for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

__all__ = ["Move", "Piece", "Problem", "solver"]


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
class _Declared:
    function: Callable[[Problem], Iterable[Move]]
    name: str
    dimension: int
    guillotine: bool
    settings: Mapping[str, bool | int | float | str]

    def __call__(self, problem: Problem) -> Iterable[Move]:
        return self.function(problem)


def solver(
    name: str,
    *,
    dimension: int = 2,
    guillotine: bool = False,
    settings: Mapping[str, bool | int | float | str] | None = None,
) -> Callable[[Callable[[Problem], Iterable[Move]]], Callable[[Problem], Iterable[Move]]]:
    """Marks a generator of moves as a solver. The first line of its docstring describes it in menus.

    `guillotine` promises layouts that edge-to-edge cuts can make. `settings` has each setting's default.
    """
    if not isinstance(name, str) or not name.strip():
        raise TypeError('a solver needs a name, as in @solver("mine")')
    if dimension not in (2, 3):
        raise ValueError(f"the dimension must be 2 or 3, not {dimension!r}")
    if not all(isinstance(default, bool | int | float | str) for default in (settings or {}).values()):
        raise TypeError("a setting's default must be a bool, an int, a float or a str")
    return lambda function: _Declared(function, name, dimension, guillotine, dict(settings or {}))
