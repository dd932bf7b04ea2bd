"""A step of the tabu search's or GRASP's layout: its decision, ranked again by the kernel that made it."""

from __future__ import annotations

from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.events import Packing
from packviz.solvers.geometry import regions
from packviz.solvers.methods.loading_rivals import construction as c
from packviz.solvers.methods.loading_rivals.improvement import RANKS
from packviz.solvers.methods.loading_rivals.search import GRASP_CODE, TABU_CODE, Loader, block_ends
from packviz.solvers.methods.shared import blocks
from packviz.solvers.methods.shared.caching import cached
from packviz.solvers.methods.shared.reasons import place_text
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

_FILLING = Column("Filling", "Its boxes along x, y and z, and their item")
_RANK = Column("Rank", "Its place in the greedy ranking; the search may choose another than the first")
_COVERS = {  # by what a filling is scored on
    "floor": Column("Covers", "The share of the free cuboid's floor that its slabs cover; more is better"),
    "cross-section": Column(
        "Covers", "The share of the container's cross-section that the wall covers; more is better"
    ),
    "volume": Column("Covers", "The share of the free cuboid that the block fills; more is better"),
}
_SIDES = {"floor": [c.LENGTH, c.WIDTH], "cross-section": [c.WIDTH, c.HEIGHT], "volume": [c.LENGTH, c.WIDTH, c.HEIGHT]}
_LEAST = "The free room is kept as cuboids that do not overlap, and the one of least volume is filled next"
_NEWEST = "The free cuboids above and beside a wall are filled before the next wall is raised"
_WALL = "A grid of one kind of box, one box deep, across the container"
_JOINED = "A free cuboid that held no box is joined to the one in front of it, where that gives a larger one"


@cached
def _fillings_of(packing: Packing, task: Task, walls: bool) -> Ints | None:
    """The decisions that the record stands for, unless they give other boxes: a record may come from a file."""
    ranks = packing.record.get("ranks")
    if not isinstance(ranks, list | tuple) or not all(type(rank) is int and 0 <= rank < RANKS for rank in ranks):
        return None
    loader = Loader(task, walls)
    complete(loader.follow(np.array(ranks, np.int64)))
    again, steps = loader.packing(), packing.step_count
    if again.step_count < steps or not np.array_equal(again.before(steps), packing.boxes):
        return None
    return loader.fillings if all(again.placed_after(n) == packing.placed_after(n) for n in range(steps)) else None


def explain(walls: bool, task: Task, packing: Packing, index: int) -> Step:
    boxes, fillings = packing.move(index), _fillings_of(packing, task, walls)
    if fillings is None:
        what = task.piece_text(boxes[0]) if len(boxes) == 1 else f"A block of {len(boxes):,} boxes"
        return Step(boxes, f"{what} goes to {place_text(task, boxes[0])}.")
    ends = block_ends(fillings)
    decision = int(np.searchsorted(ends, index, side="right")) - 1
    first_block, rank = int(ends[decision]), int(fillings[decision, c.RANK])
    loader = Loader(task, walls)
    loader.replay(fillings[:decision])
    count = c.next_choice(loader.cargo, loader.stowage, RANKS)
    ranking, space = loader.stowage.ranking[:count].copy(), loader.stowage.space.copy()
    is_wall, joined = loader.count(c.IS_WALL), loader.count(c.JOINED)
    measure = "cross-section" if is_wall else "volume" if walls else "floor"
    whole = prod(space[_SIDES[measure]].tolist())
    earlier = packing.before(first_block)
    candidates = tuple(_candidate(loader, fillings[:decision], other, whole, earlier, rank) for other in ranking)

    loader.replay(fillings[: decision + 1])
    block, cover = loader.stowage.blocks[index], candidates[rank].cells[1]
    spaces = loader.stowage.spaces[: loader.count(c.SPACES)]
    spaces, placed = spaces[spaces[:, 3:].all(axis=1)], loader.stowage.blocks[first_block : ends[decision + 1], 1:7]
    size = " × ".join(map(task.length_text, space[3:].tolist()))
    chosen = "the first in rank" if rank == 0 else f"rank {rank + 1}, which the search chose over the first"
    terms = [
        Term("Wall", f"{task.length_text(block[blocks.SIZE])} deep", _WALL, symbol="wall", regions=placed)
        if is_wall
        else Term("Space", size, _NEWEST if walls else _LEAST, symbol="space", regions=space[np.newaxis]),
        *[Term("Joined", "to an unused cuboid behind it", _JOINED)] * joined,
        Term(
            "Cover",
            f"{cover} of the {measure}",
            _COVERS[measure].meaning,
            rank == 0,
            "Covers",
            _covered(placed, measure),
        ),
        Term("Rank", f"decision {decision + 1}: {chosen}", _RANK.meaning, rank > 0, "Rank"),
    ]
    role = "makes a wall" if is_wall else f"goes into a free cuboid of {size}"
    if len(placed) == 2:
        role += f", as the {'first' if index == first_block else 'second'} of two slabs,"
    reason = f"{'they cover' if len(placed) == 2 else 'it takes'} {cover} of the {measure}, {chosen}"
    if rank or count > 1:
        reason += f"; {'that' if rank else 'the runner-up'} has {candidates[0 if rank else 1].cells[1]}"
    what = f"{'A block of ' * (len(boxes) > 1)}{blocks.block_text(task, block, boxes[0, 0])}"
    solids = loader.stowage.blocks[:index, 1:7]
    step = Step(
        boxes,
        f"{what} {role} at {place_text(task, block)}: {reason}.",
        {"covered": int(fillings[decision, c.SCORE]) / whole, "rank": rank + 1},
        tuple(terms),
        (_FILLING, _COVERS[measure], _RANK),
        candidates,
        count,
        spaces=spaces,
        space=space,
        space_name="free cuboid",
        corner=np.append(block[blocks.PLACE : blocks.SIZE], (1, 1, 1)),
        contacts=regions.contacts_of(solids, block[1:7]),
    )
    return (GRASP_CODE if walls else TABU_CODE).for_step(step, {"update": f"{counted(len(spaces), 'cuboid')} now"})


def _candidate(loader: Loader, before: Ints, filling: Ints, whole: int, earlier: Ints, chosen: int) -> Candidate:
    loader.replay(np.vstack([before, filling]))
    task, placed = loader.task, loader.stowage.blocks[block_ends(before)[-1] : loader.count(c.BLOCKS)]
    ghosts = [blocks.ghost_of(task, block, earlier) for block in placed]
    text = " + ".join(blocks.brief_text(task, block, ghost[0, 0]) for block, ghost in zip(placed, ghosts, strict=True))
    cover, rank = int(filling[c.SCORE]) / whole, int(filling[c.RANK])
    return Candidate(np.concatenate(ghosts), (text, f"{cover:.1%}", str(rank + 1)), rank == chosen, cover)


def _covered(placed: Ints, measure: str) -> Ints:
    """The blocks, flattened to the face that is scored."""
    flattened = placed.copy()
    flattened[:, [side for side in (c.LENGTH, c.WIDTH, c.HEIGHT) if side not in _SIDES[measure]]] = 0
    return flattened
