from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from packviz.model.cuts import cut_count, cut_plan, cut_sentence, cut_text, locate_cut, piece_stages
from packviz.model.panels import largest_offcut, net_area
from packviz.model.parts import Rules
from packviz.model.validate import faults
from tests.drawing.samples import guillotine_sheet, result_of
from tests.model.plain_judge import stages_needed

seeds = st.integers(0, 10**6)
CUTTING = Rules(guillotine=True)


def area(span):
    return (span[2] - span[0]) * (span[3] - span[1])


def spans_of(result):
    return [(x, y, x + width, y + height) for _, x, y, width, height in result.boxes.tolist()]


def saw(result):
    """Follows the plan as a person would. Returns the boards on the bench, and the pieces said to be finished."""
    bench, finished, kerf = {(0, 0, *result.extent(0))}, [], result.instance.grid.kerf
    for cut in cut_plan(result, 0).cuts:
        bench.remove(cut.panel)
        assert cut.panel[cut.axis] - kerf < cut.position < cut.panel[cut.axis + 2]
        assert "-" not in cut_text(result, cut) and not cut_text(result, cut).startswith("0")
        near, far = list(cut.panel), list(cut.panel)
        near[cut.axis + 2], far[cut.axis] = cut.position, cut.position + kerf
        boards = {tuple(board) for board in (near, far) if board[cut.axis] < board[cut.axis + 2]}
        assert {spans_of(result)[piece] for piece in cut.frees} <= boards
        bench |= boards
        finished += cut.frees
    return bench, finished


@settings(max_examples=200)
@given(seeds, st.integers(0, 4), st.integers(0, 5), st.integers(1, 6))
def test_following_the_cuts_gives_every_part_and_offcut(seed, kerf, trim, depth):
    result = guillotine_sheet(seed, 97, 61, kerf, trim, depth)
    assert not faults(result)
    plan, (bench, finished) = cut_plan(result, 0), saw(result)
    assert plan.complete
    assert bench >= {*spans_of(result), *plan.offcuts}
    assert sorted(finished) == list(range(result.placed)) or not plan.cuts
    assert sum(cut.stage == 0 for cut in plan.cuts) == 4 * bool(trim)
    for left, bottom, right, top in plan.offcuts:
        assert trim <= left < right <= 97 - trim and trim <= bottom < top <= 61 - trim


@settings(max_examples=25)
@given(seeds, st.integers(0, 1))
def test_no_way_of_cutting_leaves_a_larger_offcut(seed, kerf):
    result = guillotine_sheet(seed, 9, 7, kerf, depth=3)
    rows = result.boxes[:, 1:].tolist()
    spans = [(x0, y0, x1, y1) for (x0, x1), (y0, y1) in product(combinations(range(10), 2), combinations(range(8), 2))]
    parts, best = np.array(spans_of(result)), 0
    for span in sorted(spans, key=area, reverse=True):
        if ((parts[:, :2] < span[2:]) & (span[:2] < parts[:, 2:])).all(axis=1).any():
            continue
        extra = (*span[:2], span[2] - span[0], span[3] - span[1])
        if not faults(result_of((9, 7), [*rows, extra], rules=result.instance.rules)):
            best = area(span)
            break
    grown = [(x0, y0, x1 + kerf, y1 + kerf) for x0, y0, x1, y1 in spans_of(result)]
    found = largest_offcut((0, 0, 9 + kerf, 7 + kerf), grown, kerf, 0)
    assert (net_area(found, kerf) if found else 0) == best >= cut_plan(result, 0).largest_offcut


@settings(max_examples=150)
@given(seeds, st.integers(0, 2), st.integers(1, 6), st.sampled_from(["any", "x", "y"]))
def test_a_plan_has_the_fewest_stages_and_the_validator_agrees(seed, kerf, depth, first_cut):
    free = guillotine_sheet(seed, 97, 61, kerf, 0, depth)
    spans = [((x0, x1), (y0, y1)) for x0, y0, x1, y1 in spans_of(free)]
    axes = {"x": [1], "y": [0], "any": [0, 1]}[first_cut]
    least = max(min(stages_needed(spans, free.instance.grid.kerf, axis) for axis in axes), 1)

    def limited(stages):
        rules = replace(free.instance.rules, stages=stages, first_cut=first_cut)
        return replace(free, instance=replace(free.instance, rules=rules))

    plan = cut_plan(limited(least), 0)
    assert plan.stages == least >= max((cut.stage for cut in plan.cuts), default=0)
    assert {cut.axis for cut in plan.cuts if cut.stage == 1} <= set(axes)
    assert not faults(limited(least))
    assert least == 1 or "is not free after" in faults(limited(least - 1))[0]
    assert first_cut != "any" or cut_plan(free, 0).stages <= max(least, 2)


def test_a_piece_is_freed_when_it_is_alone_and_waste_does_not_count():
    rows = [(0, 0, 9, 2), (0, 2, 4, 4), (4, 2, 3, 3), (7, 2, 2, 1), (7, 3, 1, 2)]
    result = result_of((10, 6), rows, rules=Rules(stages=3, first_cut="x"))
    assert piece_stages(result.instance, 0, result.boxes) == (1, 2, 2, 3, 3)


def test_each_edge_has_its_own_trim():
    result = result_of((20, 10), [(3, 0, 17, 8)], rules=Rules(kerf=1, trim=(3, 0, 0, 2)))
    assert not faults(result)
    assert [cut_text(result, cut) for cut in cut_plan(result, 0).cuts] == ["trim 3 off left", "trim 2 off top"]


def test_a_grid_is_ripped_along_the_sheet_and_then_crosscut():
    result = result_of((9, 4), [(x, y, 3, 2) for x in (0, 3, 6) for y in (0, 2)], rules=CUTTING)
    cuts = cut_plan(result, 0).cuts
    assert [(cut.stage, cut.axis, cut.position) for cut in cuts] == [(1, 1, 2), *[(2, 0, 3), (2, 0, 6)] * 2]
    assert cut_plan(result, 0).length == 9 + 4 * 2


def test_a_pinwheel_cannot_be_cut():
    result = result_of((3, 3), [(0, 0, 2, 1), (2, 0, 1, 2), (1, 2, 2, 1), (0, 1, 1, 2)])
    assert not cut_plan(result, 0).complete


def test_cuts_are_told_in_the_users_unit():
    rules = Rules(Fraction(1, 8), Fraction(1, 4), guillotine=True)
    row = (Fraction(1, 4), Fraction(1, 4), Fraction(45, 4), Fraction(95, 2))
    result = result_of((96, 48), [row], [row], names=["Side"], rules=rules, unit="in")
    told = [cut_text(result, cut) for cut in cut_plan(result, 0).cuts]
    assert told == [*(f"trim 1/4 off {edge}" for edge in ("bottom", "left", "top", "right")), "11 1/4 from left"]
    assert cut_count(result) == 10
    assert [locate_cut(result, number) for number in (0, 1, 5, 6, 10)] == [(0, 0), (0, 1), (0, 5), (1, 1), (1, 5)]
    assert cut_sentence(result, 10).startswith("Sheet 2, cut 5: take the 95 1/2 × 47 1/2 panel; 11 1/4 from left.")
    assert cut_sentence(result, 10).endswith("This finishes Side.")


def test_waste_is_never_the_side_that_is_measured():
    result = result_of((100, 21), [(2, 0, 98, 21)], rules=Rules(kerf=3, guillotine=True))
    assert [cut_text(result, cut) for cut in cut_plan(result, 0).cuts] == ["98 from right"]
