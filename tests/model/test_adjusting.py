from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packviz
from packviz.formats.kept import read_kept, start_from
from packviz.formats.saved_run import SavedRun, load_runs, save_runs
from packviz.model.adjusting.plan import HandPlan
from packviz.model.errors import InputError
from packviz.model.instance import Instance
from packviz.model.layout import placements_of
from packviz.model.parts import Container, Item, Rules
from packviz.solvers.running.run import Run
from tests.model.any_instance import instances
from tests.model.plain_judge import is_valid
from tests.model.road_samples import delivery_round, laid_out

LAMP = 6


def shelves():
    job = Instance((Container((100, 60)),), (Item((40, 21), 4, "Shelf"),), Rules(kerf=2, trim=1), "bins")
    return laid_out(job, [(0, (1, 1))], [(0, (1, 1)), (0, (50, 30))])


def where(contents, piece):
    return placements_of(contents.boxes, contents.instance)[piece].position


def moved(contents, piece, *to, axes=(0, 1), reach=0):
    tick = contents.instance.tick
    return contents.moved(piece, [float(length / tick) for length in to], axes, float(reach / tick))


def broken(contents):
    return [rule.title for rule in contents.checks.rules if rule.faults]


def test_a_part_snaps_a_kerf_from_its_neighbour_and_stays_inside_the_trim():
    sheet = HandPlan.of(shelves()).containers[1]
    assert where(moved(sheet, 1, 45, 3, reach=3), 1) == (43, 1)
    assert where(moved(sheet, 1, 48, 9, reach=3), 1) == (48, 9)
    assert where(moved(sheet, 1, 36, 9, reach=3), 1) == (43, 9)
    assert where(moved(sheet, 1, 500, 500), 1) == (59, 38)
    assert where(sheet.nudged(1, 0, -1), 1) == (43, 30)


def test_an_overlap_is_marked_and_cannot_be_kept():
    plan = HandPlan.of(shelves())
    overlapping = moved(plan.containers[1], 1, 2, 2)
    assert (broken(overlapping), overlapping.checks.at_fault) == (["A kerf apart"], {0, 1})
    with pytest.raises(InputError, match="kerf"):
        plan.with_contents(overlapping).result()


def test_a_part_goes_to_another_sheet_and_an_emptied_sheet_is_dropped():
    plan = HandPlan.of(shelves())
    plan = plan.with_contents(plan.containers[0].without(0))
    assert plan.result().unplaced == [(0, 2, "taken out by hand")]
    result = plan.with_contents(plan.containers[1].with_new(0)).result()
    assert (len(result.layouts), result.placed) == (1, 3) and is_valid(result)


def test_a_box_lands_on_what_is_under_it_and_each_rule_speaks():
    load = HandPlan.of(delivery_round()).containers[0]
    assert where(moved(load, LAMP, 3000, 500, 1000), LAMP) == (3000, 500, 0)
    assert broken(moved(load, LAMP, 4650, 0, 1000)) == ["Support"]
    assert broken(moved(load, 4, 1100, 0, 0)) == ["Axles"]
    assert "On the floor" in broken(moved(load, 5, 5000, 300, 1000, axes=(1, 2)))
    blocked = moved(moved(load, LAMP, 3000, 0, 0), 2, 3600, 0, 0)
    assert (broken(blocked), blocked.checks.at_fault) == (["Stop"], {2, LAMP})


def test_what_stood_on_a_box_comes_down_when_it_is_taken_out():
    load = HandPlan.of(delivery_round()).containers[0].without(4)
    assert where(load, LAMP - 1) == (5000, 0, 0)


def test_pins_hold_their_carriers_and_survive_a_file(tmp_path):
    plan = HandPlan.of(delivery_round())
    load = plan.containers[0].with_pins([LAMP], True)
    assert np.flatnonzero(load.pinned).tolist() == [4, LAMP]
    assert not load.with_pins([4], False).pinned.any()
    with pytest.raises(InputError, match="pinned"):
        load.turned(LAMP)
    result = plan.with_contents(load).result()
    save_runs(tmp_path / "plan.packviz", [SavedRun(result)])
    assert load_runs(tmp_path / "plan.packviz")[0].result.placements() == result.placements()
    [(_, pinned)] = read_kept(tmp_path / "plan.packviz")
    assert [piece.position for piece in pinned] == [(5000, 0, 0), (5000, 0, 1000)]


def test_pieces_to_keep_may_lie_between_ticks_but_must_suit_the_job():
    job = Instance((Container((100, 60)),), (Item((40, 20), 2),))
    finer, [layout] = start_from(job, [(0, [(0, (0.5, 7), (20, 40))])])
    assert placements_of(layout.boxes, finer) == [(0, (0.5, 7), (20, 40))]
    for keep, cause in (
        ([(0, [(0, (90, 0), (40, 20))])], "outside"),
        ([(0, [(5, (0, 0), (4, 2))])], "no item 5"),
        ([3], "a list of layouts"),
    ):
        with pytest.raises(InputError, match=cause):
            packviz.solve(job, keep=keep)


@settings(max_examples=60)
@given(instances(dimensions=(1, 2, 3)), st.randoms(use_true_random=False))
def test_after_any_edits_the_checks_agree_with_the_plain_judge(instance, chance):
    result = Run(instance, "shelf").finish()
    if not result.layouts:
        return
    contents = HandPlan.of(replace(result, layouts=result.layouts[:1])).containers[0]
    for _ in range(3):
        piece, axis = chance.randrange(len(contents.boxes)), chance.randrange(instance.dimension)
        place = [chance.random() * side for side in result.extent(0)]
        edits = (
            (contents.moved, piece, place, (0, 1), place[0] / 9),
            (contents.turned, piece),
            (contents.nudged, piece, axis, chance.choice([-1, 1])),
            (contents.without(piece).with_new, int(contents.boxes[piece, 0])),
        )
        edit, *arguments = chance.choice(edits)
        with suppress(InputError):
            contents = edit(*arguments)
        listed = replace(result, layouts=(contents.layout(np.arange(len(contents.boxes))),))
        assert is_valid(listed) == (not contents.checks.faults)
