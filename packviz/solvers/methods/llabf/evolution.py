"""`llabf-ga`: the paper's genetic algorithm over orders of signed genes, and the searches that rival it.

A small generation takes less time than handing it to threads would, so one kernel call then runs many generations. A
large one is shared out, with one call on each thread. Which it is depends on the first order's work and not on the
threads.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from math import inf, prod

import numpy as np

from packviz.model.grid import Ints
from packviz.model.layout import highs_of, no_boxes, sizes_of
from packviz.model.search import Round
from packviz.solvers.events import Event, Found, Packing, Partial, Progress
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.llabf import rounds
from packviz.solvers.methods.llabf import search_kernels as k
from packviz.solvers.methods.llabf.arrays import GeneArray
from packviz.solvers.methods.llabf.breeding import LINEAGE_COLUMNS, Breeding
from packviz.solvers.methods.llabf.decoder import Decoder, pieces_of
from packviz.solvers.methods.llabf.rounds import CostScale, Generation
from packviz.solvers.methods.shared.caching import prepare
from packviz.solvers.methods.shared.kinds import kinds_of
from packviz.solvers.methods.shared.parallel import WAITING, WORTH_THREADS, ParallelWork
from packviz.solvers.running.slices import CRAMPED, DONE, PAUSE, Sliced, complete, in_slices, run_slice
from packviz.solvers.task import Task

SEARCHES = ("ga", "anneal", "climb", "random")
_CHARTED = 256  # the most generations in one call
_NO_COST = 2**62


def pack(task: Task) -> Iterator[Event]:
    yield from prepare(task, kinds_of, pieces_of)
    if task.settings["search"] in ("anneal", "climb"):
        yield from _walk(task)
        return
    work_an_order = yield from _first_answer(task)
    with ParallelWork(task.threads) as parallel:
        large = work_an_order * task.settings["population"] >= WORTH_THREADS
        yield from _evolve(task, parallel if large else None)


def random_order(task: Task) -> GeneArray:
    chance, pieces = np.random.default_rng(task.seed), int(task.counts.sum())
    return (2 * chance.permutation(pieces) + chance.integers(2, size=pieces)).astype(np.int32)


def _first_answer(task: Task) -> Generator[Event, None, int]:
    """Lays out one order, so that a run stopped within its first generation has an answer. Returns the work of that."""
    decoder, genes = Decoder(task, task.settings["decoder"]), random_order(task)
    nothing = partial(Packing, no_boxes(2))
    for growing in decoder.construct(genes):
        yield Partial(nothing, growing.packing)
    yield Partial(nothing, partial(decoder.packing, genes))
    return decoder.work_done


class Generations:
    """A population, with a decoder, scratch and a cursor for each thread."""

    def __init__(self, task: Task, threads: int = 1) -> None:
        settings, size, pieces = task.settings, task.settings["population"], int(task.counts.sum())
        genes, costs = np.zeros((2, size, pieces), np.int32), np.zeros((_CHARTED, size), np.int64)
        lineage = np.zeros((size, LINEAGE_COLUMNS), np.int64)
        self.population = k.Population(genes, costs, lineage, settings["search"] == "ga")
        wheel = np.cumsum(max(1 - settings["pressure"] / size, 0.0) ** np.arange(size))
        shared = wheel / wheel[-1], float(settings["crossover"]), float(settings["mutation"]), seeded(task.seed)
        self.decoders = [Decoder(task, settings["decoder"]) for _ in range(threads)]
        self.breedings = [
            Breeding(*shared, np.zeros(1, np.uint64), np.zeros(size, np.int64), np.zeros(pieces, np.bool_))
            for _ in range(threads)
        ]
        self.cursors = np.zeros((threads, k.BEST_COST + 1), np.int64)
        self.cursors[:, k.INDIVIDUAL] = self.cursors[:, k.FIRST] = size * np.arange(threads) // threads
        self.cursors[:, k.END] = size * np.arange(1, threads + 1) // threads
        self.cursors[:, k.BEST_COST] = -_NO_COST

    @property
    def made(self) -> int:
        """How many generations are whole."""
        return int(self.cursors[0, k.GENERATION])

    def costs(self, first: int, end: int) -> Ints:
        return self.population.costs[np.arange(first, end) % _CHARTED]

    def newest(self) -> Generation:
        """A copy of the last whole generation. Its lineage is right only if the next has not been begun."""
        number, population = self.made - 1, self.population
        lineage = population.lineage.copy() if number and population.bred else None
        return Generation(
            number, population.genes[number % 2].copy(), population.costs[number % _CHARTED].copy(), lineage
        )

    def go_on_from(self, generation: Generation) -> None:
        self.population.genes[generation.number % 2] = generation.genes
        self.population.costs[generation.number % _CHARTED] = generation.costs
        self.cursors[:, k.GENERATION] = generation.number + 1

    def advance(self, thread: int, allowed: int) -> tuple[int, int]:
        decoder = self.decoders[thread]
        own = self.breedings[thread], self.population, self.cursors[thread]
        status, left = k.evolve(decoder.pieces, decoder.arrays, *own, allowed)
        if status == CRAMPED:
            decoder.grow()
        return status, left

    def breed_to(self, number: int) -> Generation:
        """For a single thread, and outside a run."""
        self.cursors[:, k.LAST] = number
        complete(in_slices(partial(self.advance, 0)))
        return self.newest()

    def breed_one(self, parallel: ParallelWork) -> Sliced[None]:
        """The next generation, on all threads."""
        self.cursors[:, k.LAST], active = self.made, list(range(len(self.cursors)))
        while active:
            answers = parallel.turn([partial(self.advance, thread) for thread in active])
            active = [thread for thread, (status, _) in zip(active, answers, strict=True) if status != DONE]
            yield from parallel.done(sum(units for _, units in answers))
            if active:
                yield WAITING
        parallel.settle()


def _evolve(task: Task, parallel: ParallelWork | None) -> Iterator[Event]:
    last, scale = task.settings["generations"], CostScale(task)
    search = Generations(task, min(task.threads, task.settings["population"]) if parallel else 1)
    best, reported, checkpoint = _NO_COST, 0, None
    while reported <= last:
        if parallel:
            yield from search.breed_one(parallel)
        else:
            search.cursors[0, k.LAST], search.cursors[0, k.BEST_COST] = min(last, reported + _CHARTED - 2), best
            run_slice(partial(search.advance, 0))
        if search.made == reported:
            yield PAUSE
            continue
        # The kernel returns at an improvement, so only the newest generation can be one.
        numbers, costs = range(reported, search.made), search.costs(reported, search.made)
        least, best_before = int(costs[-1].min()), best
        best, reported = min(best, least), search.made
        yield _chart(scale, numbers, last, np.minimum(costs.min(axis=1), best_before), costs)
        over = reported > last
        if least < best_before:
            genes = search.population.genes[numbers[-1] % 2, costs[-1].argmin()].copy()
            packing = yield from Decoder(task, task.settings["decoder"]).lay_out(genes)
            over |= _is_unbeatable(task, packing)
        if task.recorder is not None:
            _record(task, checkpoint, numbers, best_before, improves=least < best_before, over=over)
            checkpoint = search.newest()
        if least < best_before:
            yield Found(packing, f"{'generation' if search.population.bred else 'batch'} {numbers[-1]}")
        if over:
            return


def _chart(scale: CostScale, numbers: range, last: int, best: Ints, costs: Ints) -> Progress:
    bests, means = scale.values(best).tolist(), scale.values(costs).mean(axis=1).tolist()
    points = tuple(
        (number, {f"best {scale.curve}": least, f"mean {scale.curve}": mean})
        for number, least, mean in zip(numbers, bests, means, strict=True)
    )
    return Progress(f"generation {numbers[-1]:,} of {last:,}", "generation", points)


def _record(
    task: Task, checkpoint: Generation | None, numbers: range, best_before: int, *, improves: bool, over: bool
) -> None:
    """Offers each generation, to be bred again from the last one before them all if someone looks at it."""
    size, bred = task.settings["population"], task.settings["search"] == "ga"
    held = 0 if checkpoint is None else checkpoint.genes.nbytes
    for number in numbers:
        newest = number == numbers[-1]
        title = f"Generation {number:,}" if bred else rounds.random_title(number, size)
        build = partial(_bred_again, task, checkpoint, number, best_before, over and newest)
        task.record(title, build, size=held, improves=improves and newest)


def _bred_again(task: Task, checkpoint: Generation | None, number: int, best_before: int, last: bool) -> Round:
    search, parents = Generations(task), checkpoint
    if checkpoint is not None:
        search.go_on_from(checkpoint)
    if number > search.made:
        parents = search.breed_to(number - 1)
    generation = search.breed_to(number)
    if not search.population.bred:
        return rounds.random_round(task, generation, best_before)
    return rounds.generation_round(task, parents, generation, None if last else search.breed_to(number + 1).lineage)


def _walk(task: Task) -> Iterator[Event]:
    """Annealing and climbing. Of their many short moves, the one that ends each slice is charted and recorded."""
    settings, scale, genes = task.settings, CostScale(task), random_order(task)
    decoder, anneals = Decoder(task, settings["decoder"]), settings["search"] == "anneal"
    search = k.OrderWalk(genes, seeded(task.seed), np.zeros(k.UPHILL_MOVES + 1, np.int64), np.zeros(4), anneals)
    last = settings["population"] * settings["generations"]
    if anneals:
        last = k.TRIAL_MOVES + settings["coolings"] * k.MOVES_A_PIECE * len(genes)
    counts = search.counts
    counts[[k.MOVE, k.LAST_MOVE, k.ACCEPTED, k.LEAST_COST]] = -1, last, True, _NO_COST
    search.levels[k.TRIED_ENERGY] = inf
    yield from _first_answer(task)
    while counts[k.MOVE] < last:
        yield from in_slices(lambda allowed: k.walk(decoder.pieces, decoder.arrays, search, allowed), decoder.grow)
        move, cost = int(counts[k.MOVE]), int(counts[k.COST])
        improves = bool(cost < counts[k.LEAST_COST])
        if task.recorder is not None and move > 0:
            copy = search._replace(genes=genes.copy(), counts=counts.copy(), levels=search.levels.copy())
            task.record(f"Move {move:,}", partial(rounds.move_round, task, copy), size=genes.nbytes, improves=improves)
        counts[k.LEAST_COST] = min(cost, counts[k.LEAST_COST])
        curves = {f"best {scale.curve}": scale.value(counts[k.LEAST_COST]), f"tried {scale.curve}": scale.value(cost)}
        yield Progress(f"move {move:,} of {last:,}", "move", ((move, curves),))
        if improves:
            packing = decoder.packing(genes)
            yield Found(packing, f"move {move}")
            if _is_unbeatable(task, packing):
                return


def _is_unbeatable(task: Task, packing: Packing) -> bool:
    if task.strip:
        return highs_of(packing.boxes)[:, 1].max(initial=0) <= task.bound
    by_area = not task.instance.has_values and not task.instance.grid.kerf
    area = sizes_of(packing.boxes).prod(axis=1).sum()
    return len(packing.boxes) == task.counts.sum() or area >= (task.bound if by_area else prod(task.size))
