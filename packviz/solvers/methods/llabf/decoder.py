"""The Python side of the decoders, and the solvers that decode one order."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Event, Found, Packing, Partial
from packviz.solvers.geometry.rectangles import doubled
from packviz.solvers.geometry.skyline import ENDLESS
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import kernels
from packviz.solvers.methods.llabf.arrays import GeneArray
from packviz.solvers.methods.shared.caching import cached, prepare
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.running.slices import Sliced, in_slices
from packviz.solvers.task import Task

READING = 2  # of JWFF and PF. A record without one was made by the first, and is explained by that
_FIRST_SPACES = 64
SORTS: dict[str, Callable[[Ints, Ints], Ints]] = {
    "file": lambda widths, _: np.zeros_like(widths),
    "area": np.multiply,
    "perimeter": np.add,
    "side": np.maximum,
    "width": lambda widths, _: widths,
    "height": lambda _, heights: heights,
}


@cached
def items_of_pieces(task: Task) -> Ints:
    return np.repeat(np.arange(len(task.counts)), task.counts)


@cached
def pieces_of(task: Task) -> a.Pieces:
    merged, items = kinds_of(task), items_of_pieces(task)
    first, last = (np.searchsorted(task.shapes[:, 0], items, side) for side in ("left", "right"))
    ways = np.column_stack([task.shapes[first, 1:], task.shapes[last - 1, 1:], merged.kind_of[items]])
    kinds, widths, heights = merged.shapes.T
    by_width, by_height = _sorted_shapes(widths, heights, kinds), _sorted_shapes(heights, widths, kinds)
    width, height = task.size
    least_side = int(merged.shapes[:, 1:].min(initial=width))
    return a.Pieces(np.ascontiguousarray(ways), by_width, by_height, width, height, least_side, a.LLABF, task.strip)


def _sorted_shapes(sides: Ints, others: Ints, kinds: Ints) -> Ints:
    shapes = np.array([sides, others, kinds])[:, np.argsort(sides << 31 | others)]
    return np.ascontiguousarray(np.column_stack([shapes, (ENDLESS + 1, 0, 0)]))


class Decoder:
    """For one thread. A packing's record holds its `order` of genes and the position that each step `picks`."""

    def __init__(self, task: Task, name: str) -> None:
        self.pieces = pieces_of(task)._replace(decoder=a.DECODERS.index(name))
        self.items = items_of_pieces(task)
        self.work_done = 0
        count = len(self.items)
        self.arrays = a.DecoderArrays(
            order=np.zeros((count + 1, a.PLACED + 1), np.int64),
            first_of_kind=np.empty(len(kinds_of(task).counts), np.int64),
            placed=np.empty((count, a.POSITION + 1), np.int64),
            skyline=np.empty((count + 3, 2), np.int64),
            spaces=np.empty((_FIRST_SPACES, 4), np.int64),
            state=np.zeros(a.AREA + 1, np.int64),
        )

    def grow(self) -> None:
        self.arrays = self.arrays._replace(spaces=doubled(self.arrays.spaces))

    def _decode(self, genes: GeneArray, work: int) -> tuple[int, int]:
        status, left = kernels.decode(self.pieces, self.arrays, genes, work)
        self.work_done += work - left
        return status, left

    def lay_out(self, genes: GeneArray) -> Sliced[Packing]:
        yield from in_slices(partial(self._decode, genes), self.grow)
        return self.packing(genes)

    def construct(self, genes: GeneArray) -> Generator[Partial, None, Packing]:
        """The same, shown as it grows. The events read this decoder's arrays, so it must decode nothing after."""
        for _ in in_slices(partial(self._decode, genes), self.grow):
            yield Partial(partial(self.packing, genes, self.arrays.state[a.COUNT]))
        return self.packing(genes)

    def packing(self, genes: GeneArray, count: int | None = None) -> Packing:
        """The layout of the order last decoded, or its first `count` pieces."""
        placed = self.arrays.placed[: self.arrays.state[a.COUNT] if count is None else count]
        picks, lows, highs = placed[:, a.POSITION], placed[:, :2], placed[:, 2:4]
        boxes = np.column_stack([self.items[genes[picks] >> 1], lows, highs - lows])
        return Packing(boxes, record={"order": genes.tolist(), "picks": picks.tolist(), "reading": READING})


def sorted_genes(task: Task, sort: str) -> GeneArray:
    ways = pieces_of(task).ways
    return 2 * np.argsort(-SORTS[sort](ways[:, a.WIDTH], ways[:, a.HEIGHT]), kind="stable").astype(np.int32)


def pack_in_order(name: str, task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, pieces_of)
    genes = sorted_genes(task, task.settings["order"])
    yield Found((yield from Decoder(task, name).construct(genes)))
