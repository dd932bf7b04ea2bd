"""Best fit on the lowest skyline segment, its GA and its baselines: Jiang, Lü and Liu, Journal of Software, 2009."""

from __future__ import annotations

from functools import partial

from packviz.solvers.methods.llabf import evolution
from packviz.solvers.methods.llabf.arrays import DECODERS
from packviz.solvers.methods.llabf.decoder import SORTS, pack_in_order
from packviz.solvers.methods.llabf.explain import PSEUDOCODE, explain
from packviz.solvers.methods.llabf.rounds import SEARCH_CODE
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Parameter, Solver

_ORDER = Parameter(
    "order", "file", "the order of the pieces: as in the file, or by a measure, largest first", tuple(SORTS)
)


def _decoder(name: str, title: str, summary: str, comfortable_pieces: int, group: str = "Their rivals") -> Solver:
    solver = Solver(
        name,
        title,
        summary,
        partial(pack_in_order, name),
        partial(explain, name),
        parameters=(_ORDER,),
        group=group,
        open_top=True,
        comfortable_pieces=comfortable_pieces,
        pseudocode=PSEUDOCODE[name].lines,
    )
    return warmed(solver)


_GA = Solver(
    "llabf-ga",
    "LLABF with a genetic algorithm",
    "Evolves the order and the turns of the pieces, and lays each order out with LLABF or a baseline.",
    evolution.pack,
    partial(explain, None),
    parameters=(
        Parameter("decoder", "llabf", "the method that turns an order into a layout", DECODERS),
        Parameter("population", 50, "the orders in each generation", least=2, most=1000),
        Parameter("generations", 2500, "the most generations to breed"),
        Parameter("crossover", 0.95, "the chance that two parents exchange a run of genes", most=1),
        Parameter("mutation", 0.85, "the chance that a child is mutated", most=1),
        Parameter("pressure", 1.0, "a in the weight (1 - a / population)^rank by which parents are chosen", most=1000),
        Parameter(
            "search",
            "ga",
            "the paper's GA, or a rival: annealing, hill climbing or random orders; the last two try as many as the GA",
            evolution.SEARCHES,
        ),
        Parameter("coolings", 50, "for annealing: the temperatures that it passes through", least=1, most=1000),
    ),
    pseudocode=SEARCH_CODE.lines,
    group="Published methods",
    open_top=True,
    comfortable_pieces=1_000,
)
SOLVERS = (
    _decoder(
        "llabf",
        "LLABF: best fit on the skyline",
        "Fills the lowest skyline segment with the piece found by the first of five rules.",
        100_000,
        "Published methods",
    ),
    warmed(_GA, *({"decoder": name, "generations": 1} for name in DECODERS), {"search": "anneal", "coolings": 1}),
    _decoder(
        "bl", "BL: bottom left", "Slides each piece down and then left from the top right, until it is stuck.", 20_000
    ),
    _decoder(
        "ibl",
        "IBL: improved bottom left",
        "Slides each piece left from the top right, dropping whenever it can.",
        10_000,
    ),
    _decoder(
        "blf",
        "BLF: bottom left fill",
        "Puts each piece in the lowest, then leftmost, free place, holes included.",
        20_000,
    ),
    _decoder(
        "lhl",
        "LHL: lowest horizontal line",
        "Puts each piece on the lowest skyline segment, raised until it fits.",
        1_000_000,
    ),
)
