"""Panels of a sheet, and the largest offcut that edge-to-edge cuts can leave whole.

A *span* is a rectangle as left, bottom, right, top. Here every span is grown by a kerf to the right and the top,
so that cuts have no width.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

Span: TypeAlias = tuple[int, ...]

_MOST_TRIES = 600


def with_side(span: Span, side: int, place: int) -> Span:
    return (*span[:side], place, *span[side + 1 :])


def net_area(span: Span, kerf: int) -> int:
    return max(span[2] - span[0] - kerf, 0) * max(span[3] - span[1] - kerf, 0)


def bands(parts: list[Span], axis: int) -> list[tuple[int, int, list[Span]]]:
    """The parts in as many groups as cuts across this axis can make, each with its start and end."""
    found: list[tuple[int, int, list[Span]]] = []
    for part in sorted(parts, key=lambda span: span[axis]):
        if found and part[axis] < found[-1][1]:
            start, end, members = found[-1]
            members.append(part)
            found[-1] = start, max(end, part[axis + 2]), members
        else:
            found.append((part[axis], part[axis + 2], [part]))
    return found


def largest_offcut(panel: Span, parts: list[Span], kerf: int, to_beat: int) -> Span | None:
    """The largest empty span above the area `to_beat` that can be cut free along with the parts.

    Spans are tried by the free area in them, and narrowed until they are empty. A crowded sheet may use up the tries.
    """
    spans = np.array(parts, np.int64).reshape(-1, 4)
    queue: list[tuple[int, Span, int]] = []
    seen: set[Span] = set()

    def offer(span: Span) -> None:
        if span in seen or net_area(span, kerf) <= to_beat:
            return
        seen.add(span)
        shared = (np.minimum(spans[:, 2:], span[2:]) - np.maximum(spans[:, :2], span[:2])).clip(0).prod(axis=1)
        free = min(net_area(span, kerf), net_area(span, 0) - int(shared.sum()))
        if free > to_beat:
            heapq.heappush(queue, (-free, span, int(shared.argmax()) if shared.any() else -1))

    offer(panel)
    while queue and len(seen) < _MOST_TRIES:
        _, span, intruder = heapq.heappop(queue)
        if intruder >= 0:
            narrower = [with_side(span, side, parts[intruder][(side + 2) % 4]) for side in range(4)]
        elif (locked := _locked_with(span, parts)) is None:
            return span
        else:
            narrower = list(_halves(span, locked))
        for smaller in narrower:
            offer(smaller)
    return None


def _locked_with(span: Span, parts: list[Span]) -> list[Span] | None:
    """The parts that no cut separates from the span; None when it can be cut free."""
    group, axis, idle = [*parts, span], 0, 0
    while len(group) > 1 and idle < 2:
        kept = next(members for start, end, members in bands(group, axis) if start <= span[axis] < end)
        group, axis, idle = kept, 1 - axis, idle + 1 if len(kept) == len(group) else 0
    return [part for part in group if part != span] or None


def _halves(span: Span, parts: list[Span]) -> Iterator[Span]:
    """What is left of the span on either side of each cut that the parts allow."""
    for axis in (0, 1):
        for start, end, _ in bands(parts, axis):
            for place in (start, end):
                if span[axis] < place < span[axis + 2]:
                    yield with_side(span, axis, place)
                    yield with_side(span, axis + 2, place)
