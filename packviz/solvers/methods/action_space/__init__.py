"""Caving degree on action spaces: He, Huang and Jin, Journal of Software, 2012."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from packviz.solvers.methods.action_space.explain import A0_CODE, A1_CODE, explain, moves, round_of
from packviz.solvers.methods.action_space.search import pack_a0, pack_a1
from packviz.solvers.methods.shared.warm_up import warmed
from packviz.solvers.spec import Parameter, Solver

_A0 = Solver(
    "a0",
    "A0: caving degree",
    "Puts a piece into the corner of an action space where it fits most snugly, until none fits.",
    pack_a0,
    partial(explain, A0_CODE),
    group="Published methods",
    comfortable_pieces=5_000,
    resumes=True,
    moves=moves,
    pseudocode=A0_CODE.lines,
)
_A1 = replace(
    _A0,
    name="a1",
    title="A1: caving degree with look-ahead",
    summary="Finishes each of the best actions with A0, and commits the one that packs the most.",
    pack=pack_a1,
    explain=partial(explain, A1_CODE),
    round_of=round_of,
    pseudocode=A1_CODE.lines,
    parameters=(
        Parameter("percent", 25, "the share of all actions to look ahead from", least=1, most=100),
        Parameter("least", 55, "the fewest actions to look ahead from", least=1, most=1000),
        Parameter("most", 150, "the most actions to look ahead from", least=1, most=1000),
    ),
    comfortable_pieces=250,
)
SOLVERS = (warmed(_A0), warmed(_A1))
