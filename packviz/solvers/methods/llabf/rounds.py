"""The searches over an order, in the vocabulary of rounds. A layout is decoded again when it is asked for."""

from __future__ import annotations

import math
from collections import Counter
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packviz.model.grid import Ints
from packviz.model.search import Genes, Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.words import counted
from packviz.solvers.methods.llabf import breeding as br
from packviz.solvers.methods.llabf import search_kernels as k
from packviz.solvers.methods.llabf.arrays import GeneArray
from packviz.solvers.methods.llabf.decoder import Decoder
from packviz.solvers.methods.shared.pseudocode import Pseudocode
from packviz.solvers.running.slices import complete
from packviz.solvers.task import Task

Mask = NDArray[np.bool_]

SEARCH_CODE = Pseudocode(
    {
        "start": "begin with random orders: each piece once, turned or not",
        "loop": "until the budget is spent or the bound is met:",
        "select": "  ga: draw two parents, the fitter ones more often",
        "cross": "    a child takes a run from one, the rest in the other's order",
        "mutate": "    turn a piece or a run; swap two pieces or reverse a run",
        "change": "  anneal, climb: swap two pieces of the order, or turn one",
        "shuffle": "  random: take new random orders",
        "place": "  lay each new order out with the decoder",
        "survive": "  ga: the children and the fittest parent are the next generation",
        "accept": "  anneal, climb: keep a change that is no worse; anneal, some others",
        "best": "  remember the best layout",
    }
)


class CostScale:
    """A search's costs in the user's terms: a strip's height, or the percentage filled."""

    def __init__(self, task: Task) -> None:
        self.task, self.name = task, "height" if task.strip else "fill"
        self.curve = "height" if task.strip else "fill %"
        self._margin = task.outer_height(0)

    def values(self, costs: Ints) -> NDArray[np.floating]:
        if self.task.strip:
            return (costs + self._margin) * float(self.task.instance.tick)
        return costs / max(math.prod(self.task.size), 1) * -100

    def value(self, cost: int) -> float:
        return float(self.values(np.array(cost)))

    def text(self, cost: int) -> str:
        return self.task.length_text(int(cost) + self._margin) if self.task.strip else f"{self.value(cost):.2f}%"


class Generation(NamedTuple):
    """A generation as it was bred. The first has no lineage."""

    number: int
    genes: GeneArray
    costs: Ints
    lineage: Ints | None = None


def generation_round(task: Task, parents: Generation | None, generation: Generation, following: Ints | None) -> Round:
    """`following` is the lineage of the next generation, unless the search ends with this one."""
    scale, costs = CostScale(task), generation.costs
    ranking = np.argsort(costs, kind="stable").tolist()
    draws = Counter([] if following is None else following[:-1, br.OWN].tolist())
    if following is not None and len(following) % 2 == 0:  # the last pair has room for one child only
        draws[int(following[-2, br.OTHER])] += 1
    trials = []
    for rank, number in enumerate(ranking):
        origin = _origin(task, parents, generation, number)
        if rank == 0:
            verdict, fate = Verdict.BEST, "It is the fittest" + ("." if following is None else ", so it survives.")
        elif draws[number]:
            verdict, fate = (
                Verdict.KEPT,
                f"It ranks {rank + 1}, and is drawn as a parent {counted(draws[number], 'time')}.",
            )
        else:
            verdict, fate = Verdict.DROPPED, f"It ranks {rank + 1}, and has no children."
        build = partial(_layout, task, generation.genes[number], origin.crossed, origin.mutated, origin.unmutated)
        value, text = scale.value(costs[number]), scale.text(costs[number])
        survivor = parents is not None and number == len(costs) - 1
        if origin.parents and not survivor:
            fate = f"Its {scale.name} is {text}, from {' and '.join(parent.text for parent in origin.parents)}. {fate}"
        label, tag = f"order {number + 1}", "elite" * survivor
        trials.append(Trial(label, value, text, verdict, f"{origin.words} {fate}", build, origin.parents, tag))
    best, worst = trials[0].text, trials[-1].text
    made = "random orders" if parents is None else f"orders, bred from generation {parents.number:,}"
    sentence = f"{len(costs)} {made}. The best has a {scale.name} of {best}, and the worst of {worst}."
    found = Round(
        RoundKind.GENERATION, f"Generation {generation.number:,}", sentence, scale.name, tuple(trials), len(costs)
    )
    values = {
        "loop": f"generation {generation.number:,}",
        "place": f"{scale.name} from {best} to {worst}",
        "best": best,
    }
    if generation.lineage is not None:
        children = generation.lineage[:-1]
        values["cross"] = f"{np.count_nonzero(children[:, br.CROSS_LENGTH])} of {len(children)} children"
        values["mutate"] = f"{np.count_nonzero(children[:, br.TURN_LENGTH])} of {len(children)} children"
    return SEARCH_CODE.for_round(found, "start" if parents is None else "survive", values)


class _Origin(NamedTuple):
    """How an individual came about."""

    words: str
    parents: tuple[Trial, ...] = ()
    crossed: Mask | None = None
    mutated: Mask | None = None
    unmutated: GeneArray | None = None


def _origin(task: Task, parents: Generation | None, generation: Generation, number: int) -> _Origin:
    if parents is None or generation.lineage is None:
        return _Origin("A random order.")
    if number == len(generation.costs) - 1:
        fittest = _parent(task, parents, int(parents.costs.argmin()), "The fittest of its generation.")
        return _Origin("The fittest of the generation before, unchanged.", (fittest,))
    row, count = generation.lineage[number].tolist(), generation.genes.shape[1]
    own, other, run = row[br.OWN], row[br.OTHER], _run(row[br.CROSS_START], row[br.CROSS_LENGTH], count)
    crossed = _mask(run, count)
    if len(run):
        rest = f", and the rest as order {own + 1} lists them" * (len(run) < count)
        words = f"The crossover takes {_run_text(run, count)} from order {other + 1}{rest}."
        first = _parent(task, parents, own, "It gives the order of the other pieces.")
        origin = _Origin(
            words, (first, _parent(task, parents, other, f"It gives {_run_text(run, count)}.", crossed)), crossed
        )
    else:
        origin = _Origin(
            f"It copies order {own + 1}, with no crossover.", (_parent(task, parents, own, "It is copied."),)
        )
    return _with_mutation(origin, row, generation.genes[number]) if row[br.TURN_LENGTH] else origin


def _with_mutation(origin: _Origin, row: list[int], genes: GeneArray) -> _Origin:
    count = len(genes)
    turned = _run(row[br.TURN_START], row[br.TURN_LENGTH], count)
    moved = _run(row[br.REORDER_START], row[br.REORDER_LENGTH], count)
    words = f"{origin.words} A mutation then turns {_run_text(turned, count)}"
    if len(moved) == 1:
        moved = moved[:0]
    elif row[br.REORDERING] == br.SWAP_ENDS:
        moved = moved[[0, -1]]
        words += f", and swaps places {moved[0] + 1} and {moved[1] + 1}"
    else:
        words += f", and reverses {_places_text(moved)}"
    unmutated = genes.copy()  # both parts of a mutation undo themselves
    unmutated[moved] = genes[moved[::-1]]
    unmutated[turned] ^= 1
    return origin._replace(words=f"{words}.", mutated=_mask(np.append(turned, moved), count), unmutated=unmutated)


def _parent(task: Task, parents: Generation, number: int, reason: str, crossed: Mask | None = None) -> Trial:
    scale, cost = CostScale(task), parents.costs[number]
    label = f"order {number + 1} of generation {parents.number:,}"
    build = partial(_layout, task, parents.genes[number], crossed)
    return Trial(label, scale.value(cost), scale.text(cost), Verdict.KEPT, reason, build)


def _run(start: int, length: int, count: int) -> Ints:
    return (start + np.arange(length)) % count


def _mask(positions: Ints, count: int) -> Mask:
    return np.isin(np.arange(count), positions)


def _run_text(run: Ints, count: int) -> str:
    return "every piece" if len(run) == count else _places_text(run)


def _places_text(run: Ints) -> str:
    if len(run) == 1:
        return f"place {run[0] + 1}"
    return f"places {run[0] + 1} to {run[-1] + 1}{' (round the end)' * int(run[-1] < run[0])}"


def random_round(task: Task, generation: Generation, best_before: int) -> Round:
    """A batch of the random search."""
    scale, costs = CostScale(task), generation.costs.tolist()
    least, first = min(*costs, best_before), generation.number * len(costs) + 1
    winner = costs.index(least) if least < best_before else None
    trials = []
    for number, cost in enumerate(costs):
        verdict = Verdict.BEST if number == winner else Verdict.DROPPED
        why = "The best so far." if number == winner else f"It does not beat the best so far, {scale.text(least)}."
        build = partial(_layout, task, generation.genes[number])
        trials.append(Trial(f"order {first + number:,}", scale.value(cost), scale.text(cost), verdict, why, build))
    sentence = (
        f"{len(costs)} random orders, which learn nothing from earlier ones. The best so far is {scale.text(least)}."
    )
    title = random_title(generation.number, len(costs))
    found = Round(RoundKind.RESTARTS, title, sentence, scale.name, tuple(trials), len(costs))
    return SEARCH_CODE.for_round(found, "shuffle", {"shuffle": title.lower(), "best": scale.text(least)})


def random_title(batch: int, size: int) -> str:
    return f"Orders {batch * size + 1:,} to {(batch + 1) * size:,}"


def move_round(task: Task, search: k.OrderWalk) -> Round:
    """The last move of a copy of the search, taken before its LEAST_COST was brought up to date."""
    scale, counts, levels = CostScale(task), search.counts.tolist(), search.levels.tolist()
    move, one, two, cost = counts[k.MOVE], counts[k.ONE], counts[k.TWO], counts[k.COST]
    changed, before = _mask(np.array([one, two]), len(search.genes)), search.genes.copy()
    before[[one, two]] = before[[two, one]] ^ (one == two)
    # An energy is its cost and a share that is above 0 and at most 1.
    cost_before = math.ceil(levels[k.ENERGY]) - 1 if task.strip else round(levels[k.ENERGY])
    build = partial(_layout, task, before, None, changed)
    parent = Trial(
        "before", scale.value(cost_before), scale.text(cost_before), Verdict.KEPT, "The current order.", build
    )
    rise, temperature = levels[k.TRIED_ENERGY] - levels[k.ENERGY], levels[k.TEMPERATURE]
    if cost < counts[k.LEAST_COST]:
        verdict, why = Verdict.BEST, "Kept: it is the best so far."
    elif rise <= 0:
        verdict, why = Verdict.KEPT, "Kept: it is no worse."
    else:
        verdict = Verdict.KEPT if counts[k.ACCEPTED] else Verdict.DROPPED
        why = f"{'Kept, although' if counts[k.ACCEPTED] else 'Undone, as'} "
        why += "it is worse" if cost != cost_before else "more of its top row is covered"
        why += f"; such a move passes with a chance of {math.exp(-rise / temperature):.0%}." if temperature else "."
    label = f"turn place {one + 1}" if one == two else f"swap places {one + 1} and {two + 1}"
    build = partial(_layout, task, search.genes, None, changed)
    trial = Trial(label, scale.value(cost), scale.text(cost), verdict, why, build, (parent,))
    sentence = f"One move of many: {label}. The {scale.name} goes from {parent.text} to {trial.text}. {why}"
    values = {
        "loop": f"move {move:,}",
        "change": label,
        "place": trial.text,
        "accept": why.partition(";")[0].rstrip("."),
    }
    values["best"] = scale.text(min(cost, counts[k.LEAST_COST]))
    return SEARCH_CODE.for_round(
        Round(RoundKind.MOVE, f"Move {move:,}", sentence, scale.name, (trial,), 1), "accept", values
    )


def _layout(
    task: Task,
    genes: GeneArray,
    crossed: Mask | None = None,
    mutated: Mask | None = None,
    unmutated: GeneArray | None = None,
) -> TrialLayout:
    """The pieces of the crossed run are marked, or else those that were changed."""
    decoder, unmarked = Decoder(task, task.settings["decoder"]), np.zeros(len(genes), np.bool_)
    packing = complete(decoder.lay_out(genes))
    pieces = np.full(len(genes), -1)
    pieces[packing.record["picks"]] = np.arange(len(packing.boxes))
    crossed = unmarked if crossed is None else crossed
    mutated = unmarked if mutated is None else mutated
    marked = pieces[(crossed if crossed.any() else mutated) & (pieces >= 0)]
    shown = Genes(decoder.items[genes >> 1], genes & 1 == 1, pieces, crossed, mutated)
    if unmutated is not None:
        pieces = pieces[np.argsort(genes >> 1)][unmutated >> 1]
        before = Genes(decoder.items[unmutated >> 1], unmutated & 1 == 1, pieces, crossed, unmarked)
        shown = shown._replace(unmutated=before)
    return TrialLayout(task.layouts(packing), marked=np.sort(marked), genes=shown)
