"""Caving degree by distance: Chen and Huang, Computer Engineering 33(4), 2007."""

from __future__ import annotations

from packviz.solvers.methods.caving_greedy.explain import explain, moves
from packviz.solvers.methods.caving_greedy.search import pack
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Parameter, Solver

_GREEDY = Solver(
    "caving-greedy",
    "Greedy caving degree",
    "Puts a piece into the corner where it comes nearest to a third piece; restarts with each piece first.",
    pack,
    explain,
    parameters=(
        Parameter(
            "ties",
            "random",
            "among equal actions take one at random, as published, or the largest and then the longest in contact",
            ("random", "area"),
        ),
    ),
    group="Published methods",
    comfortable_pieces=600,
    resumes=True,
    moves=moves,
)
SOLVERS = (warmed(_GREEDY),)
