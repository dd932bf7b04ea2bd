"""A search's best load as a packing, and the explanation of its steps."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from typing import Any

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, items_of, lows_of
from packviz.model.rules import binding_rules
from packviz.model.step import Candidate, Column, Step, Term
from packviz.solvers.compiling.jit import kernel
from packviz.solvers.engines import common
from packviz.solvers.engines.beam import spaces
from packviz.solvers.engines.beam.blocks import PIECES
from packviz.solvers.engines.beam.catalog import Settings, in_3d
from packviz.solvers.engines.beam.gravity import LOAD_WEIGHT, MISS, NEAREST
from packviz.solvers.engines.beam.moves import LOG_CONTACT, LOG_RANK, LOG_RIVALS, LOG_SCORE, LOG_USABLE
from packviz.solvers.engines.beam.search import BeamSearch
from packviz.solvers.engines.beam.state import (
    BLOCK_MASK,
    CORNER,
    HIGH,
    LOW,
    MOVE,
    SPACES,
    Scratch,
    State,
    new_scratch,
    new_state,
)
from packviz.solvers.engines.beam.unfold import boxes_of
from packviz.solvers.engines.loads.balancing import Balancing
from packviz.solvers.engines.loads.order import loading_order
from packviz.solvers.events import Packing, Progress
from packviz.solvers.geometry.zone import Zone, is_weighed
from packviz.solvers.running import work
from packviz.solvers.task import Task

_MOST_STEPS_WITH_SPACES = 400
_NOTES_IN_A_SLICE = 500
_PACKING_WORK, _NOTE_WORK, _BOX_WORK = 500_000, 30_000, 800
_COLUMNS = (
    Column("block", "The block's outer size"),
    Column("pieces", "How many pieces it holds"),
    Column("score", "Worth × usable room × contact, marked down for many pieces; the best is 100"),
)


def packing_of(search: BeamSearch) -> Generator[Progress, None, Packing]:
    """The best load, balanced if it has weights. Only a large one pauses."""
    task, pins = search.task, len(search.pins)
    placed, log = yield from search.retrace(search.path)
    boxes, owners = boxes_in(search, placed)
    work.charge(_PACKING_WORK + _NOTE_WORK * len(log) + _BOX_WORK * len(boxes) * (1 + 2 * search.stock.stacked))
    notes: list[dict[str, Any]] = [{} for _ in placed]
    for number, (cuboid, entry) in enumerate(zip(placed[: len(log)].tolist(), log.tolist(), strict=True)):
        if number and number % _NOTES_IN_A_SLICE == 0:
            yield Progress()
        note = _note(search, cuboid, entry)
        if number < pins:
            note = {"block": note["block"], "sentence": f"{task.piece_text(boxes[number])} is pinned here."}
        notes[number] = note
    record: dict[str, Any] = {"blocks": len(search.catalog.table)}
    if is_weighed(task.instance) and len(boxes):
        balanced = Balancing(task, boxes, owners, pins).run()
        before, boxes, owners = boxes[balanced.rows], balanced.boxes, owners[balanced.rows]
        for row in np.unique(owners, return_index=True)[1].tolist():
            _move_note(task, notes[owners[row]], before[row], boxes[row], balanced.mirrored[row])
        if obstacle := _obstacle(search) or balanced.obstacle:
            record["obstacle"] = obstacle
    if search.stock.stacked and len(boxes):
        order = loading_order(boxes)
        boxes, owners = boxes[order], owners[order]
    # A step is of one block, and of one kind of box.
    kinds = search.kinds.of_item[items_of(boxes)]
    ends = np.flatnonzero(np.diff(owners, append=-1) | np.diff(kinds, append=-1)) + 1
    return Packing(boxes, ends, dict(enumerate(notes[owner] for owner in owners[ends - 1].tolist())), record)


def boxes_in(search: BeamSearch, placed: Ints) -> tuple[Ints, Ints]:
    """The boxes of some placed blocks, and for each box the block that it came in."""
    boxes, owners = boxes_of(search.catalog.table, search.stock.shapes, placed)
    free = _flat_boxes(boxes, search.task.dimension)[len(search.pins) :]
    left = search.item_counts - np.bincount(items_of(search.pins), minlength=len(search.item_counts))
    return np.concatenate([search.pins, search.kinds.as_items(free, left)]), owners


def _obstacle(search: BeamSearch) -> str:
    """If some finish held everything but was out of balance: how near the nearest came."""
    report, task = search.work.reports[1], search.task
    if search.holds_all or report[MISS] == np.inf:
        return ""
    return Zone.of(task.instance, task.container).objection(
        task.instance, report[LOAD_WEIGHT], report[NEAREST:].tolist()
    )


def _move_note(task: Task, note: dict[str, Any], before: Ints, after: Ints, mirrored: np.ndarray) -> None:
    """Takes a block's note along with it, given one of its boxes before and after balancing."""
    for axis in (0, 1) if (before != after).any() or mirrored.any() else ():
        low, size, new_low = int(before[1 + axis]), int(before[4 + axis]), int(after[1 + axis])
        for ends in (note["block"], note["space"]) if "space" in note else ():
            moved = [new_low + (low + size - end[axis] if mirrored[axis] else end[axis] - low) for end in ends]
            ends[0][axis], ends[1][axis] = max(min(moved), 0), min(max(moved), task.size[axis])
            note["corner"] ^= int(mirrored[axis] and ends is note["block"]) << axis


def _flat_boxes(boxes: Ints, dimension: int) -> Ints:
    """The beam's boxes always have three lengths."""
    return np.ascontiguousarray(boxes[:, [0, *range(1, 1 + dimension), *range(4, 4 + dimension)]])


def _note(search: BeamSearch, cuboid: list[int], entry: list[float]) -> dict[str, Any]:
    catalog, dimension = search.catalog, search.task.dimension
    best = entry[LOG_RIVALS + 1] or 1.0
    rivals = [
        [
            int(search.kinds.items[search.kinds.starts[catalog.contents[int(block), 0, 0]]]),
            int(catalog.table[int(block), PIECES]),
            round(100 * score / best, 1),
            *catalog.sizes[int(block), :dimension].tolist(),
        ]
        for block, score in zip(entry[LOG_RIVALS::2], entry[LOG_RIVALS + 1 :: 2], strict=True)
        if block >= 0
    ]
    return {
        "block": [cuboid[LOW : LOW + dimension], cuboid[HIGH : HIGH + dimension]],
        "space": [[int(side) for side in entry[end : end + dimension]] for end in (LOW, HIGH)],
        "corner": cuboid[CORNER],
        "pieces": int(catalog.table[cuboid[MOVE] & BLOCK_MASK, PIECES]),
        "rank": int(entry[LOG_RANK]),
        "contact": round(100 * entry[LOG_CONTACT], 1),
        "usable": round(100 * entry[LOG_USABLE], 1),
        "score": round(100 * max(entry[LOG_SCORE], 0) / best, 1),
        "rivals": rivals,
    }


def explain(task: Task, packing: Packing, index: int) -> Step:
    note, boxes = packing.notes[index], packing.move(index)
    (low, high), (space_low, space_high) = np.array(note["block"]), np.array(note["space"])
    far = (note["corner"] >> np.arange(task.dimension) & 1).astype(np.bool_)
    candidates = []
    for rank, (item, pieces, score, *size) in enumerate(note["rivals"]):
        ghost = np.array([[item, *np.where(far, space_high - size, space_low), *size]])
        chosen = rank == note["rank"]
        candidates.append(
            Candidate(boxes if chosen else ghost, (task.size_text(size), str(pieces), f"{score:g}"), chosen)
        )
    if not any(candidate.chosen for candidate in candidates):
        cells = (
            common.region_text(task, high - low),
            str(note["pieces"]),
            f"{note['score']:g}" if note["score"] else "low",
        )
        candidates.append(Candidate(boxes, cells, chosen=True))
    return Step(
        boxes,
        _sentence(task, note, boxes),
        scores={"contact %": note["contact"], "usable %": note["usable"]},
        terms=(
            Term(
                "contact",
                f"{note['contact']:g}%",
                "The share of the block's outside that is close to a wall or a block",
            ),
            Term(
                "usable", f"{note['usable']:g}%", "The share of the space that this block and rows of pieces can fill"
            ),
            Term("score", f"{note['score']:g}", _COLUMNS[2].meaning, decisive=note["rank"] == 0),
            Term(
                "look-ahead",
                "agreed" if note["rank"] == 0 else "overruled the score",
                "The best blocks are each followed to a full container",
                decisive=note["rank"] != 0,
            ),
        ),
        columns=_COLUMNS,
        candidates=tuple(candidates),
        candidate_count=len(candidates),
        spaces=_free_spaces(task, packing, index),
        space=np.concatenate([space_low, space_high - space_low]),
        corner=np.concatenate([np.where(far, space_high, space_low), np.where(far, -1, 1)]),
        contacts=common.contacts(task, packing.before(index), lows_of(boxes).min(axis=0), highs_of(boxes).max(axis=0)),
    )


def _sentence(task: Task, note: Mapping[str, Any], boxes: Ints) -> str:
    block, space = (common.region_text(task, np.diff(note[key], axis=0)[0]) for key in ("block", "space"))
    if len(note["rivals"]) == 1:
        why = "nothing else fits there"
    elif note["rank"] == 0:
        why = f"it scores best, with {note['contact']:g}% contact"
    else:
        why = "others score higher, but looking ahead from this one packs more"
    what = task.piece_text(boxes[0]) if len(boxes) == 1 else f"{len(boxes)} of {task.piece_text(boxes[0])}"
    if (items_of(boxes) != boxes[0, 0]).any():
        what = f"{len(boxes)} pieces"
    if len(boxes) < note["pieces"]:
        whole = f"a {block} block of {note['pieces']} pieces"
        return f"Next, {what}: part of {whole}, which goes into the corner of a {space} space because {why}."
    what = what if len(boxes) == 1 else f"A block of {what}"
    return f"{what} goes into the corner of a {space} space: {why}."


def _free_spaces(task: Task, packing: Packing, index: int) -> Ints | None:
    """The maximal spaces, where the search worked with those."""
    if index >= _MOST_STEPS_WITH_SPACES or binding_rules(task.instance) - {"payload", "balance", "axles"}:
        return None
    corners = np.array([packing.notes[step]["block"] for step in range(index + 1)])
    state = new_state(len(corners), 0, 0, False)
    state.placed[:, LOW:HIGH], state.placed[:, HIGH:CORNER] = in_3d(corners[:, 0] + 1, 3) - 1, in_3d(corners[:, 1], 3)
    limits = in_3d(np.array([task.size, task.shapes[:, 1:].min(axis=0)]), 3)
    state.spaces[0, LOW:HIGH], state.spaces[0, HIGH:CORNER], state.tally[SPACES] = 0, limits[0], 1
    _cut_all(Settings(), limits, state, new_scratch(state, 0))
    found = state.spaces[: state.tally[SPACES]]
    lows, highs = found[:, LOW : LOW + task.dimension], found[:, HIGH : HIGH + task.dimension]
    return np.column_stack([lows, highs - lows])


@kernel
def _cut_all(settings: Settings, limits: Ints, state: State, scratch: Scratch) -> None:
    for block in range(len(state.placed)):
        spaces.cut_out(settings, limits, state, scratch, block)
