"""All that stays fixed during a search: the blocks in order of promise, and the tables that find them quickly."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import lows_of, no_boxes
from packviz.model.rules import binding_rules
from packviz.solvers.compiling.jit import kernel
from packviz.solvers.engines.beam.blocks import (
    AXIS,
    FIRST,
    FLOOR,
    GRID,
    KIND_COUNT,
    PIECES,
    SECOND,
    STOP,
    VALUE,
    VOLUME,
    WEIGHT,
    Blocks,
    Boxes,
    generate,
)
from packviz.solvers.engines.beam.gravity import zone_array
from packviz.solvers.engines.kinds import Kinds
from packviz.solvers.geometry.bitsets import at_most
from packviz.solvers.running import work
from packviz.solvers.task import Task

CONTACT_STEPS = 1024
SUPPORT_PARTS = 60_000
_FIT_LEVELS = 1024
_REACH_LEVELS = 2**14
_STOCK_ROWS = 8192
_MANY_KINDS = 30
_FLOOR_BONUS = 4.0  # boxes that need the floor should get it before others take it
_CATALOG_WORK, _BLOCK_WORK = 1_500_000, 1300
# With no support rule, boxes still have to rest on something if load limits, stops or the floor are to mean anything.
_SUPPORT_FOR_LOADS = Fraction(1, 4)


@dataclass(frozen=True)
class BeamStyle:
    """The choices that make one search differ from another."""

    blocks: int = 10_000
    least_fill: float | None = None  # None: 98% for many kinds of box, otherwise 100%
    piece_power: float = 0.3  # how much a block is marked down for using many boxes
    contact_power: float = 3.0
    density_power: float = 0.0  # how much it is marked up for its value against the room and payload that it takes
    nearness: float = 0.025  # a gap under this share of a block's length counts as contact
    far_corners: int = 0b111  # the axes on which the far end of the container counts as a corner too
    salt: int = 0  # other than 0: spaces and corners are taken in an arbitrary order, and scores are shaken


class Settings(NamedTuple):
    dimension: int = 0
    payload: int = 0
    guillotine: bool = False
    stacked: bool = False
    support: int = 0  # in SUPPORT_PARTS, rounded up
    loads: bool = False
    stops: bool = False
    overhang: int = 0  # the furthest that any box may stick out
    far_corners: int = 0
    nearness: int = 0  # in 1024ths
    salt: int = 0
    fit_shift: int = 0
    reach_shift: int = 0
    stock_shift: int = 0


class Catalog(NamedTuple):
    """Blocks are numbered by falling promise, and a *set* has one bit for each. The blocks that fit a space and that
    the stock allows are then the AND of four sets, and its bits come out in the order in which they should be tried."""

    settings: Settings
    limits: Ints  # row ROOM: the container; row SMALLEST: the shortest box along each axis
    table: Ints
    contents: np.ndarray
    sizes: np.ndarray  # the table's first columns again, packed close
    promise: np.ndarray  # descending; no score of a block is above its promise
    shorter: Ints  # axis, level: the set of blocks whose length >> fit_shift is below the level
    least_volumes: Ints  # by word of a set: minus the least volume up to there
    stocked: Ints  # stock_rows[kind] + (copies >> stock_shift): the set of blocks that may need no more than that
    stock_rows: Ints
    reach: np.ndarray  # axis, length >> reach_shift: the longest row of boxes within the length
    contact_scores: np.ndarray
    max_loads: Ints
    phases: Ints  # for each stop, the last first: the set of blocks that may go in while it is being loaded
    pins: Ints  # the lowest corners of the first blocks, which the user has placed
    zone: np.ndarray  # see `gravity`


ROOM, SMALLEST = 0, 1


def in_3d(rows: Ints, columns: int) -> Ints:
    """A sheet is a container one tick high."""
    return np.ascontiguousarray(np.column_stack([rows, np.ones((len(rows), columns - rows.shape[1]), np.int64)]))


def pinned(task: Task) -> Ints:
    """The boxes that must stay where they are, the lowest first."""
    boxes = no_boxes(task.dimension) if task.start is None else task.start.boxes
    return boxes[np.argsort(lows_of(boxes)[:, -1], kind="stable")]


def stock_of(task: Task, kinds: Kinds, values: Ints) -> Boxes:
    shapes, room = in_3d(kinds.shapes, 4), in_3d(np.array([task.size]), 3)[0]
    prints = np.random.default_rng(0).integers(0, 2**40, len(kinds))
    stacked = bool({"support", "max_load", "floor", "stop"} & binding_rules(task.instance))
    max_loads = kinds.max_loads if stacked else np.full(len(kinds), 2**62)
    return Boxes(
        shapes,
        kinds.count(task.counts),
        values,
        kinds.weights,
        max_loads,
        kinds.stops,
        kinds.on_floor,
        prints,
        room,
        task.payload,
        stacked,
    )


def build(task: Task, stock: Boxes, style: BeamStyle) -> Catalog:
    loads = "max_load" in binding_rules(task.instance)
    least_fill = style.least_fill or (0.98 if task.dimension == 3 and len(stock.counts) >= _MANY_KINDS else 1.0)
    blocks = generate(stock, style.blocks, None if loads else least_fill)
    promise = _promise(blocks.table, stock, style)
    order = np.argsort(-promise, kind="stable")
    table, contents = blocks.table[order], blocks.contents[order]
    joined = table[:, AXIS] != GRID
    table[joined, FIRST : SECOND + 1] = np.argsort(order)[table[joined, FIRST : SECOND + 1]]

    stops = np.unique(stock.stops[stock.stops > 0])[::-1]
    longest = int(stock.room.max())
    support = -(-SUPPORT_PARTS * (task.instance.rules.support or _SUPPORT_FOR_LOADS) // 1)
    settings = Settings(
        dimension=task.dimension,
        payload=stock.payload,
        guillotine=task.instance.rules.guillotine,
        stacked=stock.stacked,
        support=support,
        loads=loads,
        stops=len(stops) > 1,
        overhang=int(stock.shapes[:, 1:3].max()) * (SUPPORT_PARTS - support) // SUPPORT_PARTS if stock.stacked else 0,
        far_corners=style.far_corners & _free_corners(task, stock),
        nearness=round(style.nearness * 1024),
        salt=style.salt,
        fit_shift=(longest // _FIT_LEVELS).bit_length(),
        reach_shift=(longest // _REACH_LEVELS).bit_length(),
        stock_shift=(int(stock.counts.sum()) // _STOCK_ROWS).bit_length(),
    )
    levels = (longest >> settings.fit_shift) + 1
    stock_rows = np.append(0, np.cumsum((stock.counts >> settings.stock_shift) + 1))
    stocked = np.full((stock_rows[-1], (len(table) + 63) // 64), -1)
    _mark_shortages(Blocks(table, contents), stock_rows, settings.stock_shift, stocked)
    reach = np.zeros((3, (longest >> settings.reach_shift) + 1), np.float32)
    for axis in range(3):
        _fill_reach(np.unique(np.maximum(stock.shapes[:, 1 + axis] >> settings.reach_shift, 1)), reach[axis])
    work.charge(_CATALOG_WORK + _BLOCK_WORK * len(table) + stocked.size + reach.size * 10)
    volumes = np.minimum.reduceat(table[:, VOLUME], np.arange(0, len(table), 64))
    return Catalog(
        settings=settings,
        limits=np.array([stock.room, stock.shapes[:, 1:].min(axis=0)]),
        table=table,
        contents=contents,
        sizes=np.ascontiguousarray(table[:, :3], np.int32),
        promise=promise[order].astype(np.float32),
        shorter=np.array([at_most((table[:, axis] >> settings.fit_shift) + 1, levels + 1) for axis in range(3)]),
        least_volumes=-np.minimum.accumulate(volumes),
        stocked=stocked,
        stock_rows=stock_rows,
        reach=reach * np.float32(1 << settings.reach_shift),
        contact_scores=(np.linspace(0.002, 1, CONTACT_STEPS + 1) ** style.contact_power).astype(np.float32),
        max_loads=stock.max_loads,
        phases=np.array([at_most(~np.isin(table[:, STOP], (0, stop)) * 1, 2)[0] for stop in stops.tolist() or [0]]),
        pins=in_3d(lows_of(pinned(task)) + 1, 3) - 1,
        zone=zone_array(task),
    )


def _free_corners(task: Task, stock: Boxes) -> int:
    if task.instance.rules.guillotine:
        return 0  # any corner of a panel serves as well, and one keeps the waste together
    if "stop" in binding_rules(task.instance):
        return 0b010  # the last stop is loaded first, from the far end
    return 0b011 if stock.stacked or task.dimension == 2 else 0b111


def _promise(table: Ints, stock: Boxes, style: BeamStyle) -> np.ndarray:
    value = table[:, VALUE] + 1e-3
    taken = table[:, VOLUME] / stock.room.prod()
    if stock.weights @ stock.counts > stock.payload:
        taken = taken + table[:, WEIGHT] / max(stock.payload, 1)
    density = value / taken
    promise = value * table[:, PIECES] ** -style.piece_power * (density / density.max()) ** style.density_power
    promise *= _FLOOR_BONUS ** table[:, FLOOR]
    if style.salt:
        promise *= np.random.default_rng(style.salt).lognormal(0, 0.2, len(table))
    return np.maximum(promise / promise.max(), 1e-20)


@kernel
def _mark_shortages(blocks: Blocks, stock_rows: Ints, shift: int, stocked: Ints) -> None:
    for block in range(len(blocks.table)):
        for entry in range(blocks.table[block, KIND_COUNT]):
            kind, copies = blocks.contents[block, entry, 0], blocks.contents[block, entry, 1]
            for level in range(copies >> shift):
                stocked[stock_rows[kind] + level, block >> 6] &= ~(1 << (block & 63))


@kernel
def _fill_reach(lengths: Ints, reach: np.ndarray) -> None:
    for room in range(1, len(reach)):
        reach[room] = reach[room - 1]
        for length in lengths:
            if length > room:
                break
            if reach[room - length] == room - length:
                reach[room] = room
                break
