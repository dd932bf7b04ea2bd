"""Ties between plans of equal cost: fewer stages, then fewer cuts, then larger offcuts."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

import packviz
from packviz.model.bundled import INSTANCES
from packviz.model.cuts import TRIMMING, cut_plan
from packviz.model.parts import Rules
from packviz.solvers.engines.merit import plan_merit, sawing
from packviz.solvers.running.run import Run
from tests.drawing.samples import guillotine_sheet, result_of


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.integers(0, 3), st.integers(0, 2), st.integers(1, 5))
def test_the_quick_count_is_that_of_the_printed_plan(seed, kerf, trim, depth):
    result = guillotine_sheet(seed, 97, 61, kerf, trim, depth)
    plan, (stages, cuts) = cut_plan(result, 0), sawing(result.instance, result.layouts * 3)
    assert max(stages, 2) == max(plan.stages, 2)
    # The printed plan may save a cut by sparing an offcut.
    assert 0 <= cuts / 3 - sum(cut.stage != TRIMMING for cut in plan.cuts) <= 2


def test_stages_count_before_cuts_and_cuts_before_offcuts():
    def merit(*rows):
        result = result_of((8, 8), rows, rules=Rules(guillotine=True))
        return plan_merit(result.instance, result.layouts)

    three_stages = merit((0, 0, 8, 4), (0, 4, 4, 4), (4, 4, 4, 2), (4, 6, 4, 2))
    two_stages = merit((0, 0, 8, 2), (0, 2, 3, 2), (3, 2, 3, 2), (0, 4, 3, 1))
    assert two_stages > three_stages and two_stages[2] < three_stages[2]
    assert merit((0, 0, 8, 3), (0, 3, 8, 3)) > merit((0, 0, 2, 2), (2, 0, 2, 1))


def test_the_bookcase_takes_no_more_stages_than_a_saw_does():
    job = packviz.read(INSTANCES / "bookcase.json")
    for part in replace(job, rules=replace(job.rules, stages=None)).by_material():
        result = Run(part, "auto", effort=0.6, threads=2).finish()
        assert result.optimal and sawing(part, result.layouts).stages <= 3
