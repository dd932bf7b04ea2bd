"""What the pattern search shows: the parts' prices, the patterns in use, and the cost closing on the bound."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from packviz.model.cuts import piece_stages
from packviz.model.layout import highs_of, lows_of
from packviz.model.numbers import Number
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.step import Candidate, Column, Step, Term
from packviz.model.words import counted
from packviz.solvers.engines import common
from packviz.solvers.engines.patterns.columns import ColumnGeneration, Pricings
from packviz.solvers.engines.patterns.pricing import CuttingPattern
from packviz.solvers.engines.patterns.program import TOLERANCE
from packviz.solvers.events import Packing
from packviz.solvers.task import Task

_MOST_SHOWN = 24
_PRICE = "What one more such part would add to the cost of the job, as a share of the dearest stock's price"
_COLUMNS = (
    Column("count", "How many of it the pattern holds"),
    Column("price", _PRICE),
    Column("area", "Its share of this stock's area. A part whose price is far above that is awkward to fit"),
)
PSEUDOCODE = (
    "price each part by its area",
    "repeat",
    "  for each size of stock: find the pattern whose parts are worth the most",
    "  keep those that are worth more than their stock costs",
    "  cover the demand with the known patterns, in fractions too, at the least cost",
    "  take the new prices from that linear program",
    "until no pattern is kept",
    "cut the whole part of each pattern's use, and solve again for the rest",
    "give the last few sheets to ruin and recreate",
)


def record_of(
    generation: ColumnGeneration, pattern: CuttingPattern, times: int, prices: NDArray[np.float64]
) -> dict[str, Any]:
    items = np.flatnonzero(pattern.counts)
    return {"uses": times, "items": items.tolist(), "prices": prices[items].round(5).tolist()}


def explain(task: Task, packing: Packing, index: int) -> Step:
    boxes, record, holder = packing.move(index), packing.record, task.instance.holder
    prices, item = dict(zip(record["items"], record["prices"], strict=True)), int(boxes[0, 0])
    is_one_price = len(set(map(task.instance.cost, range(len(task.instance.containers))))) == 1
    whole = f"a {holder}" if is_one_price else f"the dearest {holder}"
    worth = sum(prices[piece] for piece in packing.boxes[:, 0].tolist())
    stage = piece_stages(task.instance, task.container, task.outward(packing.boxes))[index]

    def candidate(other: int) -> Candidate:
        pieces = packing.boxes[packing.boxes[:, 0] == other]
        area = pieces[0, 3] * pieces[0, 4] / (task.size[0] * task.size[1])
        return Candidate(pieces, (str(len(pieces)), f"{prices[other]:.1%}", f"{area:.1%}"), other == item)

    return Step(
        boxes,
        f"{task.piece_text(boxes[0])} is priced at {prices[item]:.1%} of {whole}. The parts of this pattern "
        f"are worth {worth:.1%} together, and it is cut {counted(record['uses'], 'time')}.",
        scores={"stage": stage, "price %": round(100 * prices[item], 2)},
        terms=(
            Term("price", f"{prices[item]:.1%}", _PRICE),
            Term("pattern's worth", f"{worth:.1%}", "A pattern is cut when its parts are worth what it costs", True),
            Term("stage", str(stage), "The round of parallel cuts that leaves this piece alone on its panel"),
        ),
        columns=_COLUMNS,
        candidates=tuple(map(candidate, sorted(prices, key=lambda other: -prices[other])[:_MOST_SHOWN])),
        candidate_count=len(prices),
        contacts=common.contacts(task, packing.before(index), lows_of(boxes)[0], highs_of(boxes)[0]),
    )


def _scale(generation: ColumnGeneration) -> tuple[float, str]:
    """Costs are told in sheets when all cost the same."""
    if len(set(generation.costs)) == 1:
        return 1.0, f"{generation.tasks[0].instance.holder}s"
    return float(generation.dearest), "in cost"


def curves(generation: ColumnGeneration, pricings: Pricings) -> dict[str, float]:
    scale, _ = _scale(generation)
    bound = {} if generation.bound is None else {"bound": float(generation.bound / generation.dearest) * scale}
    return {"linear program": pricings.relaxation.cost * scale, **bound}


def round_of(generation: ColumnGeneration, pricings: Pricings, number: int, bound: Number | None) -> Round:
    """The new patterns, and then those in use."""
    relaxation, instance = pricings.relaxation, generation.tasks[0].instance

    def trial(pattern: CuttingPattern, label: str, verdict: Verdict, reason: str) -> Trial:
        worth = float(pattern.counts @ relaxation.prices)
        layouts = generation.tasks[pattern.kind].layouts(Packing(pattern.boxes))
        held = np.flatnonzero(pattern.counts)[:6].tolist()
        parts = ", ".join(f"{pattern.counts[i]} × {instance.label(i)} at {relaxation.prices[i]:.1%}" for i in held)
        parts += ", …" if np.count_nonzero(pattern.counts) > len(held) else ""
        return Trial(
            label, worth, f"{worth:.1%}", verdict, f"{reason} It holds {parts}.", partial(TrialLayout, layouts)
        )

    new = f"At these prices its parts are worth more than its {instance.holder} costs, so it joins the program."
    trials = [trial(pattern, "New", Verdict.BEST, new) for pattern in pricings.added]
    used = [index for index in np.argsort(-relaxation.uses).tolist() if relaxation.uses[index] > TOLERANCE]
    for index in used[:_MOST_SHOWN]:
        uses = f"{relaxation.uses[index]:,.2f}"
        trials.append(trial(pricings.patterns[index], f"× {uses}", Verdict.KEPT, f"The program cuts it {uses} times."))
    scale, measure = _scale(generation)
    cost = f"{relaxation.cost * scale:,.2f} {measure}"
    known = f"{len(used):,} of {counted(len(pricings.patterns), 'known pattern')}"
    sentence = f"With {known}, the demand takes {cost}."
    if relaxation.is_short:
        sentence = "The known patterns do not yet cover every part, so the missing ones are priced high."
    if bound is not None:
        sentence += f" No plan can take less than {float(bound / generation.dearest) * scale:,.6g}."
    sentence += f" The prices call for {counted(len(pricings.added), 'new pattern')}."
    values = {3: f"{len(pricings.added)} kept"} | ({} if relaxation.is_short else {4: cost})
    title, count = f"Round {number:,}", len(used) + len(pricings.added)
    return Round(RoundKind.RESTARTS, title, sentence, "worth", tuple(trials), count, line=3, values=values)
