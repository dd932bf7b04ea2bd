"""The genetic algorithm over orders of signed genes."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from functools import partial
from math import prod

import numpy as np

from packviz.model.grid import Ints
from packviz.solvers.events import Event, Found, Partial, Progress
from packviz.solvers.geometry.chance import seeded
from packviz.solvers.methods.llabf.arrays import Genes
from packviz.solvers.methods.llabf.breeding import Breeding, breed
from packviz.solvers.methods.llabf.decoder import Decoder, pieces_of
from packviz.solvers.methods.llabf.kernels import AREA, COUNT, HEIGHT
from packviz.solvers.methods.shared.memory import prepare
from packviz.solvers.methods.shared.stock import stock_of
from packviz.solvers.running import work
from packviz.solvers.running.slices import PAUSE, Sliced, Workers
from packviz.solvers.task import Task

_GENES_A_SLICE = 1_000_000
_GENES_A_THREAD = 2_000  # with fewer to decode, waking a thread costs more than it saves


def pack(task: Task) -> Iterator[Event]:
    yield from prepare(task, stock_of, pieces_of)
    size, pieces = task.settings["population"], int(task.counts.sum())
    threads = max(1, min(task.threads, size, size * pieces // _GENES_A_THREAD))
    decoders = [Decoder(task, task.settings["decoder"]) for _ in range(threads)]
    population = yield from _random_population(task, size, pieces)
    breeding, chart = _breeding(task, pieces), _Chart(task)
    if pieces * size > _GENES_A_SLICE:  # a generation is slow, so a run stopped within the first gets an answer
        yield from (
            Partial(partial(packing.first, 0), partial(replace, packing))
            for packing in decoders[0].build(population[0])
        )
    best = None
    with Workers(threads) as workers:
        for generation in range(task.settings["generations"] + 1):
            outcomes = yield from _evaluate(population, decoders, workers)
            costs = outcomes[:, HEIGHT] if task.strip else -outcomes[:, AREA]
            ranking = np.argsort(costs, kind="stable")
            chart.add(generation, outcomes, ranking[0])
            if best is None or costs[ranking[0]] < best:
                best = costs[ranking[0]]
                yield from _report(decoders[0], population[ranking[0]], f"generation {generation}")
                if _is_unbeatable(task, outcomes[ranking[0]], pieces):
                    break
            if chart.is_due():
                yield chart.flush()
            population = yield from _next_generation(breeding, population, ranking)
    yield chart.flush()


def _random_population(task: Task, size: int, pieces: int) -> Sliced[Genes]:
    chance, population = np.random.default_rng(task.seed), np.empty((size, pieces), np.int32)
    for number, genes in enumerate(population, 1):
        genes[:] = 2 * chance.permutation(pieces) + chance.integers(2, size=pieces)
        if number * pieces > _GENES_A_SLICE // 4:
            yield PAUSE
    return population


def _breeding(task: Task, pieces: int) -> Breeding:
    settings, size = task.settings, task.settings["population"]
    wheel = np.cumsum(max(1 - settings["pressure"] / size, 0.0) ** np.arange(size))
    rates = float(settings["crossover"]), float(settings["mutation"])
    return Breeding(wheel / wheel[-1], *rates, seeded(task.seed), np.empty(pieces, np.bool_))


def _evaluate(population: Genes, decoders: list[Decoder], workers: Workers) -> Sliced[Ints]:
    if len(decoders) == 1:
        return (yield from decoders[0].decode(population))
    cuts = [len(population) * part // len(decoders) for part in range(len(decoders) + 1)]
    parts = []
    for part in workers.in_order(lambda at: decoders[at].decode(population[cuts[at] : cuts[at + 1]]), len(decoders)):
        if part is None:
            yield PAUSE
        else:
            parts.append(part)
    return np.concatenate(parts)


def _next_generation(breeding: Breeding, parents: Genes, ranking: Ints) -> Sliced[Genes]:
    """The fittest parent survives in the last place, so that a child which equals it takes over."""
    children = np.empty_like(parents)
    stride = 2 * max(1, _GENES_A_SLICE // (2 * parents.shape[1]))
    for first in range(0, len(children) - 1, stride):
        if first:
            yield PAUSE
        breed(breeding, parents, ranking, children[:-1][first : first + stride])
    children[-1] = parents[ranking[0]]
    return children


def _report(decoder: Decoder, genes: Genes, label: str) -> Generator[Event, None, None]:
    for packing in decoder.build(genes):  # noqa: B007
        yield PAUSE
    yield Found(packing, label)


def _is_unbeatable(task: Task, outcome: Ints, pieces: int) -> bool:
    if task.strip:
        return outcome[HEIGHT] <= task.bound
    by_area = not task.instance.has_values and not task.instance.grid.kerf
    return outcome[COUNT] == pieces or outcome[AREA] >= (task.bound if by_area else prod(task.size))


class _Chart:
    """The best and the mean of each generation, in the user's terms."""

    def __init__(self, task: Task) -> None:
        self._generations = task.settings["generations"]
        if task.strip:
            self._name, self._column, self._scale = "height", HEIGHT, float(task.instance.tick)
        else:
            self._name, self._column, self._scale = "fill %", AREA, 100 / max(prod(task.size), 1)
        self._offset = task.outer_height(0) * task.strip
        self._points: list[tuple[float, Mapping[str, float]]] = []
        self._text, self._flushed = "", work.spent()

    def add(self, generation: int, outcomes: Ints, fittest: int) -> None:
        values = (outcomes[:, self._column] + self._offset) * self._scale
        curves = {f"best {self._name}": float(values[fittest]), f"mean {self._name}": float(values.sum()) / len(values)}
        self._points.append((generation, curves))
        self._text = f"generation {generation:,} of {self._generations:,}"

    def is_due(self) -> bool:
        return work.spent() - self._flushed > work.LONGEST_SLICE

    def flush(self) -> Progress:
        points, self._points, self._flushed = tuple(self._points), [], work.spent()
        return Progress(self._text, "generation", points)
