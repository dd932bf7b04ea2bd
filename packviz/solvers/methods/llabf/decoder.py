"""The Python side of the decoders, and the solvers that decode one order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Event, Found, Packing, Partial
from packviz.solvers.geometry.rectangles import doubled
from packviz.solvers.methods.llabf import arrays as a
from packviz.solvers.methods.llabf import kernels
from packviz.solvers.methods.llabf.arrays import Genes
from packviz.solvers.methods.shared.memory import prepare, remembered
from packviz.solvers.methods.shared.stock import stock_of
from packviz.solvers.running.slices import Sliced, in_slices
from packviz.solvers.task import Task

_FIRST_SPACES = 64
SORTS: dict[str, Callable[[Ints, Ints], Ints]] = {
    "file": lambda widths, _: np.zeros_like(widths),
    "area": np.multiply,
    "perimeter": np.add,
    "side": np.maximum,
    "width": lambda widths, _: widths,
    "height": lambda _, heights: heights,
}


@remembered
def items_of_pieces(task: Task) -> Ints:
    return np.repeat(np.arange(len(task.counts)), task.counts)


@remembered
def pieces_of(task: Task) -> a.Pieces:
    stock, items = stock_of(task), items_of_pieces(task)
    first, last = (np.searchsorted(task.shapes[:, 0], items, side) for side in ("left", "right"))
    ways = np.column_stack([task.shapes[first, 1:], task.shapes[last - 1, 1:], stock.kind_of[items]])
    kinds, widths, heights = stock.shapes.T
    by_width, by_height = _sorted_shapes(widths, heights, kinds), _sorted_shapes(heights, widths, kinds)
    width, height = task.size
    least_side = int(stock.shapes[:, 1:].min(initial=width))
    return a.Pieces(np.ascontiguousarray(ways), by_width, by_height, width, height, least_side)


def _sorted_shapes(sides: Ints, others: Ints, kinds: Ints) -> Ints:
    shapes = np.array([sides, others, kinds])[:, np.argsort(sides << 31 | others)]
    return np.ascontiguousarray(np.column_stack([shapes, (a.ENDLESS + 1, 0, 0)]))


class Decoder:
    """For one thread. A packing's record holds its `order` of genes and the position that each step `picks`."""

    def __init__(self, task: Task, name: str) -> None:
        self.pieces, self.items, self.number = pieces_of(task), items_of_pieces(task), a.DECODERS.index(name)
        count = len(self.items)
        self.decoding = a.Decoding(
            order=np.zeros((count + 1, a.PLACED + 1), np.int64),
            first_of_kind=np.empty(len(stock_of(task).counts), np.int64),
            placed=np.empty((count, a.POSITION + 1), np.int64),
            skyline=np.empty((count + 3, 2), np.int64),
            spaces=np.empty((_FIRST_SPACES, 4), np.int64),
            state=np.zeros(a.AREA + 1, np.int64),
        )

    def decode(self, orders: Genes) -> Sliced[Ints]:
        """The height, area and number of pieces of each order's layout."""
        outcomes = np.empty((len(orders), kernels.COUNT + 1), np.int64)
        self.decoding.state[:] = 0
        yield from in_slices(
            lambda work: (kernels.decode(self.pieces, self.decoding, self.number, orders, outcomes, work), work // 2),
            self._grow,
        )
        return outcomes

    def _grow(self) -> None:
        self.decoding = self.decoding._replace(spaces=doubled(self.decoding.spaces))

    def build(self, genes: Genes) -> Iterator[Packing]:
        """The layout of one order: as it stands at each pause, and then whole."""
        order = genes.tolist()
        for _ in self.decode(genes[np.newaxis]):
            yield self._packing(genes, order)
        yield self._packing(genes, order)

    def _packing(self, genes: Genes, order: list[int]) -> Packing:
        placed = self.decoding.placed[: self.decoding.state[a.COUNT]]
        picks = placed[:, a.POSITION]
        boxes = np.column_stack([self.items[genes[picks] >> 1], placed[:, :2], placed[:, 2:4] - placed[:, :2]])
        record: dict[str, Any] = {"order": order, "picks": picks.tolist()}
        return Packing(boxes, record=record)


def sorted_genes(task: Task, sort: str) -> Genes:
    ways = pieces_of(task).ways
    return 2 * np.argsort(-SORTS[sort](ways[:, a.WIDTH], ways[:, a.HEIGHT]), kind="stable").astype(np.int32)


def pack_in_order(name: str, task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, pieces_of)
    packings = Decoder(task, name).build(sorted_genes(task, task.settings["order"]))
    packing = next(packings)
    for later in packings:
        yield Partial(partial(replace, packing))
        packing = later
    yield Found(packing)
