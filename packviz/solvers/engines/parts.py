"""A job of very many containers, solved in parts.

The plan is dealt out at random into parts of a few containers, so that each has a fair mix of the pieces, and an engine
packs each part anew. A part's emptiest container goes on into the next, so what is saved adds up to whole containers.
The plan is whole and valid after every part. Each sweep allows the engines more work than the last.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from packviz.model.grid import Ints
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace, items_of
from packviz.model.parts import Item
from packviz.model.result import Result
from packviz.model.rules import binding_rules
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.engines import common
from packviz.solvers.engines.beam import BEAM
from packviz.solvers.engines.recreate import RECREATE
from packviz.solvers.engines.shelf import SHELF
from packviz.solvers.events import Draft, Needs, PlanEvent
from packviz.solvers.running import work
from packviz.solvers.running.subjobs import lifted, solve_within
from packviz.solvers.spec import Job, Solver

_FEWEST_CONTAINERS_IN_A_PART = 3
_ALLOWANCE_GROWTH = 3
_PIECE_WORK = 300  # of handing in a plan
_WORK_BETWEEN_PLANS = 100 * work.MILLISECOND


class _PartSize(NamedTuple):
    items: int  # different ones, at most
    pieces: int
    first_allowance: int  # of work, for each piece


# The beam gains most from a wide choice of pieces, so its first sweep is one greedy pass over large parts. A box has
# more ways to lie, and so more blocks to choose from. Ruin and recreate gains from many rounds for each piece.
_FOR_SHEETS, _FOR_LOADS = _PartSize(2900, 10_000, 60_000), _PartSize(1000, 10_000, 20_000)
_FOR_RECREATE = _PartSize(200, 200, 300_000)


def _part_size(instance: Instance) -> _PartSize:
    if _engine(instance) is RECREATE:
        return _FOR_RECREATE
    return _FOR_LOADS if instance.dimension == 3 else _FOR_SHEETS


def _containers_in_part(waiting: list[Layout], size: _PartSize) -> int:
    """How many from the end of the list make the next part."""
    items: set[int] = set()
    pieces = 0
    for count, layout in enumerate(reversed(waiting)):
        items.update(items_of(layout.boxes).tolist())
        pieces += len(layout.boxes)
        if count >= _FEWEST_CONTAINERS_IN_A_PART and (len(items) > size.items or pieces > size.pieces):
            return count
    return len(waiting)


def _engine(instance: Instance) -> Solver:
    return BEAM if binding_rules(instance) <= BEAM.rules else RECREATE


def _too_large(instance: Instance) -> str | None:
    unmet = binding_rules(instance) - _engine(instance).rules
    return f"one of the rules stages and {' and '.join(sorted(unmet))}" if unmet else None


def _repack(
    job: Job, old: list[Layout], stock: Ints, allowance: int, seed: int
) -> Generator[PlanEvent, None, list[Layout]]:
    """The better of the old layouts and new ones from this stock, the emptiest last."""
    whole = job.instance
    items, counts = np.unique(np.concatenate([items_of(layout.boxes) for layout in old]), return_counts=True)
    stock = np.minimum(stock, counts.sum())
    part = replace(
        whole,
        items=tuple(map(partial(_row, whole), items.tolist(), counts.tolist())),
        containers=tuple(
            replace(kind, count=left) for kind, left in zip(whole.containers, stock.tolist(), strict=True)
        ),
    )
    bound = None if _engine(whole) is RECREATE else 0  # the beam's parts are too large to reach theirs
    found = yield from solve_within(part, _engine(whole), seed, allowance * part.piece_count, bound=bound)
    new = [lifted(layout, part, whole, items, Trace(PARTS.name)) for layout in found.layouts]
    kept = found.placed == counts.sum() and _standing(whole, new) <= _standing(whole, old)
    if job.recorder is not None:
        title, build = f"{counted(len(old), whole.holder)} repacked", partial(_round, whole, old, new, kept)
        job.recorder.add(PARTS.name, title, build, size=120 * found.placed)
    return sorted(new if kept else old, key=lambda layout: -layout.volume)


def _row(whole: Instance, item: int, count: int) -> Item:
    row = whole.items[item]
    return row if row.count == count else replace(row, count=count)


def _standing(instance: Instance, layouts: list[Layout]) -> tuple[object, ...]:
    """Smaller is better."""
    return sum(instance.cost(layout.container) for layout in layouts), min(layout.volume for layout in layouts)


def _plan(job: Job) -> Iterator[PlanEvent]:
    if job.leader.result is None:
        yield Needs((SHELF.name,))
        assert SHELF.plan is not None
        yield from SHELF.plan(replace(job, solver=SHELF))
    yield Needs((_engine(job.instance).name,))
    assert job.leader.result is not None
    done, chance = list(job.leader.result.layouts), np.random.default_rng(job.seed)
    size = _part_size(job.instance)
    allowance, handing_in, shown = size.first_allowance, _PIECE_WORK * job.instance.piece_count, work.spent()
    spare = job.instance.grid.stock - _used(job, done)
    while len(done) > 1 and not job.leader.result.optimal:
        done, waiting = [], [done[index] for index in chance.permutation(len(done))]
        while len(waiting) > 1:
            count = _containers_in_part(waiting, size)
            stock = spare + _used(job, waiting[-count:])
            repacked = yield from _repack(job, waiting[-count:], stock, allowance, int(chance.integers(2**40)))
            spare, waiting[-count:] = stock - _used(job, repacked), repacked[-1:]
            done += repacked[:-1]
            if len(waiting) == 1 or work.spent() - shown > _WORK_BETWEEN_PLANS + 10 * handing_in:
                work.charge(handing_in)
                shown = work.spent()
                yield Draft((*done, *waiting), "in parts")
        done, allowance = done + waiting, int(allowance * _ALLOWANCE_GROWTH)


def _used(job: Job, layouts: list[Layout]) -> Ints:
    return np.bincount([layout.container for layout in layouts], minlength=len(job.instance.containers))


def _round(instance: Instance, old: list[Layout], new: list[Layout], kept: bool) -> Round:
    def trial(label: str, layouts: list[Layout], verdict: Verdict, reason: str, *parents: Trial) -> Trial:
        result = Result(instance, tuple(layouts))
        text = f"{counted(len(layouts), 'container')}, {result.utilisation:.1%}"
        return Trial(label, float(result.cost), text, verdict, reason, partial(TrialLayout, result.layouts), parents)

    reason = (
        "Kept: it costs less, or as much and leaves one container no fuller." if kept else "Undone: it is no better."
    )
    before = trial("Before", old, Verdict.KEPT, "These containers are emptied.")
    after = trial("After", new, Verdict.KEPT if kept else Verdict.DROPPED, reason, before)
    return Round(RoundKind.MOVE, "One part", "The pieces of a few containers are packed anew.", "cost", (after,))


PARTS = Solver(
    name="parts",
    title="In parts",
    summary="For very many containers: repacks a few of them at a time, with ruin and recreate or the beam.",
    dimensions=(2, 3),
    goals=("bins",),
    rules=RECREATE.rules | BEAM.rules,
    group=common.GROUP,
    seconds=common.DEFAULT_SECONDS,
    too_large=_too_large,
    plan=_plan,
    delegates=lambda instance: [SHELF, _engine(instance)],
)
SOLVERS = (PARTS,)
