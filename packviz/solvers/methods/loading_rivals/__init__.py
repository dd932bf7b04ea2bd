"""The two rivals that the CACD paper describes in outline: a tabu search, and a GRASP."""

from __future__ import annotations

from functools import partial

from packviz.solvers.methods.loading_rivals.explain import explain
from packviz.solvers.methods.loading_rivals.search import GRASP_CODE, TABU_CODE, pack
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Solver


def _rival(name: str, title: str, summary: str, *, walls: bool) -> Solver:
    solver = Solver(
        name,
        title,
        summary,
        partial(pack, walls),
        partial(explain, walls),
        dimensions=(3,),
        group="Their rivals",
        seconds=4.0,
        comfortable_pieces=10_000,
        pseudocode=(GRASP_CODE if walls else TABU_CODE).lines,
    )
    return warmed(solver)


SOLVERS = (
    _rival(
        "tabu-3d",
        "Tabu search, after Bortfeldt and Gehring",
        "Lays slabs of equal boxes on the floor of the smallest free cuboid, and searches over which it lays.",
        walls=False,
    ),
    _rival(
        "grasp-3d",
        "GRASP, after the CACD paper's outline",
        "Raises walls of equal boxes along the container, and rebuilds from a block drawn at random.",
        walls=True,
    ),
)
