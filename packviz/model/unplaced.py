"""Why a piece was left out."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from packviz.model.layout import items_of

if TYPE_CHECKING:
    from packviz.model.result import Result


class Unplaced(NamedTuple):
    item: int
    count: int  # type: ignore[assignment]
    reason: str


def list_unplaced(result: Result) -> list[Unplaced]:
    instance, grid = result.instance, result.instance.grid
    left = np.flatnonzero(grid.counts > result.placed_counts)
    if not len(left):
        return []
    turned, allowed, weights = grid.turned[left], grid.allowed[left], grid.weights[left]
    used = Counter(layout.container for layout in result.layouts)
    some_way, allowed_way, trimmed, light, stocked, spare = np.zeros((6, len(left)), np.bool_)
    for index, size in enumerate(grid.containers):
        inside = (turned <= size).all(axis=2)
        within_trim = ((turned <= size - 2 * grid.trim).all(axis=2) & allowed).any(axis=1)
        takes = within_trim & (weights <= grid.payloads[index])
        some_way |= inside.any(axis=1)
        allowed_way |= (inside & allowed).any(axis=1)
        trimmed |= within_trim
        light |= takes
        stocked |= takes & (grid.stock[index] > 0)
        spare |= takes & (grid.stock[index] > used[index])
    payload_left = max(
        (grid.payloads[layout.container] - grid.weights[items_of(layout.boxes)].sum() for layout in result.layouts),
        default=weights.max(),
    )

    holder = "sheet" if instance.dimension == 2 else "container"
    locked = "grain" if instance.dimension == 2 else "orientation"
    causes = [
        (~some_way, f"too large for the {holder}"),
        (~allowed_way, f"{locked}: it fits only when turned, and its rotation rule forbids that"),
        (~trimmed, "trim: it fits the sheet, but not inside the trim"),
        (~light, "payload: it is heavier than the payload"),
        (~stocked, f"no stock: no {holder} that holds it is left"),
        (np.full(len(left), not result.finished), "no room found before the run was stopped"),
        (~spare & (instance.goal == "bins"), f"no stock: every {holder} that holds it is used"),
        (weights > payload_left, "payload: the load has no weight to spare for it"),
        (np.ones(len(left), np.bool_), "no room, even in the best layout" if result.optimal else "no room found"),
    ]
    first = np.argmax([applies for applies, _ in causes], axis=0)
    counts = (grid.counts - result.placed_counts)[left]
    return [Unplaced(i, n, causes[c][1]) for i, n, c in zip(left.tolist(), counts.tolist(), first, strict=True)]
