"""Caving degree by distance: Chen and Huang, Computer Engineering 33(4), 2007, and HA, after Huang and Chen."""

from __future__ import annotations

from functools import partial

from packviz.model.instance import Instance
from packviz.solvers.methods.caving_greedy.explain import HA_CODE, explain, moves, round_of
from packviz.solvers.methods.caving_greedy.kernels import DISTANCES
from packviz.solvers.methods.caving_greedy.search import GREEDY_CODE, pack_greedy, pack_ha
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Parameter, Solver

_MOST_FOR_HA = 1_000  # pieces; with more, merely ranking every action would stall the run
_DISTANCE = Parameter(
    "distance",
    "all",
    "measure d to all other pieces and walls, as published; to those in the region that opens from the corner; "
    "or to those that touch the action space",
    DISTANCES,
)
_GREEDY = Solver(
    "caving-greedy",
    "Greedy caving degree",
    "Puts a piece into the corner where it comes nearest to a third piece; restarts with each piece first.",
    pack_greedy,
    partial(explain, GREEDY_CODE),
    parameters=(
        Parameter(
            "ties",
            "random",
            "among equal actions take one at random, as published; the largest; or the one with the most of its sides "
            "touched",
            ("random", "area", "sides"),
        ),
        _DISTANCE,
    ),
    group="Published methods",
    comfortable_pieces=600,
    resumes=True,
    moves=moves,
    pseudocode=GREEDY_CODE.lines,
)


def _too_large_for_ha(instance: Instance) -> str | None:
    return f"{_MOST_FOR_HA:,} pieces" if instance.piece_count > _MOST_FOR_HA else None


_HA = Solver(
    "ha",
    "HA, after Huang and Chen",
    "Finishes every corner action greedily, by distance, and commits the one that packs the most.",
    pack_ha,
    partial(explain, HA_CODE),
    parameters=(_DISTANCE,),
    group="Their rivals",
    comfortable_pieces=60,
    too_large=_too_large_for_ha,
    resumes=True,
    moves=moves,
    round_of=round_of,
    pseudocode=HA_CODE.lines,
)
SOLVERS = (warmed(_GREEDY), warmed(_HA))
