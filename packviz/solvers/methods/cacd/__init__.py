"""Cuboid arrangement based on caving degree (CACD): blocks of equal boxes, put into corners."""

from __future__ import annotations

from functools import partial

from packviz.solvers.methods.cacd.explain import CACD0_CODE, CACD1_CODE, explain, moves, round_of
from packviz.solvers.methods.cacd.search import pack_cacd0, pack_cacd1
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Parameter, Solver

_BLOCKS = Parameter("blocks", True, "tie equal boxes into blocks; without, it is the method that CACD improves on")
_BOTH = (
    Solver(
        "cacd0",
        "CACD0: caving degree with blocks",
        "Puts a block of equal boxes into the corner where it fits most snugly, until none fits.",
        pack_cacd0,
        partial(explain, CACD0_CODE),
        dimensions=(3,),
        parameters=(_BLOCKS,),
        pseudocode=CACD0_CODE.lines,
        group="Published methods",
        comfortable_pieces=5_000,
        resumes=True,
        moves=moves,
    ),
    Solver(
        "cacd1",
        "CACD1: blocks with look-ahead",
        "Finishes each of the best actions with CACD0, and commits the one that loads the most.",
        pack_cacd1,
        partial(explain, CACD1_CODE),
        round_of=round_of,
        pseudocode=CACD1_CODE.lines,
        dimensions=(3,),
        parameters=(
            Parameter("candidates", 20, "the actions to look ahead from", least=1, most=1000),
            Parameter("opposite", True, "run again with the first block in the opposite corner, and keep the better"),
            _BLOCKS,
        ),
        group="Published methods",
        comfortable_pieces=1_000,
        resumes=True,
        moves=moves,
    ),
)
SOLVERS = tuple(map(warmed, _BOTH))
