"""Lining up two results: where they part, and which of their steps have placed as much.

A result's pieces are listed in the order in which they were placed, so what is in place after any step is a prefix of
`result.boxes`. Everything here compares or sums such prefixes.
"""

from __future__ import annotations

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import sizes_of
from packviz.model.result import Result


def pieces_by_step(result: Result) -> Ints:
    """How many pieces are in place after 0, 1, 2... steps."""
    ends, earlier = [np.zeros(1, np.int64)], 0
    for layout in result.layouts:
        ends.append(layout.ends + earlier)
        earlier += len(layout.boxes)
    return np.concatenate(ends)


def shares_by_step(result: Result) -> np.ndarray:
    """The share of the result's area or volume that is in place after 0, 1, 2... steps."""
    volumes = np.concatenate([[0.0], np.cumsum(sizes_of(result.boxes).prod(axis=1, dtype=float))])
    return volumes[pieces_by_step(result)] / (volumes[-1] or 1.0)


def common_steps(first: Result, second: Result) -> int:
    """How many of their first steps put the same pieces in the same places."""
    pieces = _common_rows(_located(first), _located(second))
    ends = pieces_by_step(first)[1:], pieces_by_step(second)[1:]
    return min(_common_rows(ends[0][:, None], ends[1][:, None]), int(np.searchsorted(ends[0], pieces, "right")))


def first_difference(results: list[Result]) -> int | None:
    """The first step at which any two of the results part, from 1; None when they are all the same."""
    pairs = [(common_steps(results[0], other), max(results[0].step_count, other.step_count)) for other in results[1:]]
    return min((common + 1 for common, longest in pairs if common < longest), default=None)


def _located(result: Result) -> Ints:
    homes = np.array([(index, layout.container) for index, layout in enumerate(result.layouts)], np.int64)
    counts = [len(layout.boxes) for layout in result.layouts]
    return np.hstack([np.repeat(homes.reshape(-1, 2), counts, axis=0), result.boxes])


def _common_rows(first: Ints, second: Ints) -> int:
    count = min(len(first), len(second))
    different = np.flatnonzero((first[:count] != second[:count]).any(axis=1))
    return int(different[0]) if len(different) else count
