"""Sizing a kernel's slices so that it returns to Python often, whatever the machine and the instance."""

from __future__ import annotations

import time
from collections.abc import Iterator

SLICE_SECONDS = 0.015


def slices(first: int = 1, most: int = 2**40) -> Iterator[int]:
    """Endless amounts of work. Each is scaled by how long the one before took, and at most quadruples."""
    amount = first
    while True:
        began = time.perf_counter()
        yield amount
        taken = max(time.perf_counter() - began, 1e-6)
        amount = max(1, min(round(amount * SLICE_SECONDS / taken), 4 * amount, most))
