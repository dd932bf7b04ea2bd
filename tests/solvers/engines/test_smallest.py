"""The least box or sheet round a set of pieces."""

import json
from fractions import Fraction

import pytest

import packviz
from packviz import Container, InputError, Instance, Item, Rules
from packviz.bench import generate
from packviz.formats.native import check_results, read_results
from packviz.formats.saved_run import load_runs
from packviz.model.bundled import INSTANCES

BLOCK = [(37, 50, 21), (63, 19, 21), (63, 31, 21), (100, 50, 8), (100, 50, 14)]  # of 100 × 50 × 43


def smallest(size, pieces, rules=None, effort=1):
    items = [piece if isinstance(piece, Item) else Item(piece) for piece in pieces]
    return packviz.solve(Instance([Container(size)], items, rules or Rules(), "smallest"), effort=effort, threads=2)


@pytest.mark.parametrize("size", [(None, None, None), (100, None, None), (None, 43, 50)])
@pytest.mark.parametrize("support", [0, 1])
def test_a_block_cut_into_five_comes_back_as_the_block(size, support):
    result = smallest(size, BLOCK, Rules(support=support))
    assert (sorted(result.size), result.utilisation, result.optimal) == ([43, 50, 100], 1, True)
    assert all(given in (None, side) for given, side in zip(size, result.size, strict=True))


def test_the_squares_up_to_six_need_the_known_rectangle_and_that_is_proved():
    result = smallest((None, None), [(side, side) for side in range(1, 7)])
    assert (sorted(result.size), result.optimal) == ([9, 11], True)


def test_a_sheet_cut_into_thirty_comes_back_without_waste():
    pieces = generate.sheet(30, (610, 430), 5, equal_sides=False).instance.items
    assert smallest((None, None), pieces, effort=2).utilisation == 1


def test_kerf_and_trim_are_part_of_the_sheet():
    result = smallest((None, 12), [Item((10, 10), 2)], Rules(kerf=Fraction(1, 2), trim=(2, 3, 1, 1)))
    assert result.size == (Fraction(51, 2), 12)


def test_many_cartons_get_a_tight_box():
    assert smallest((None,) * 3, generate.cargo(6, (400, 230, 220), 1).items, Rules(support=0.75)).utilisation > 0.88


def test_what_the_fixed_side_keeps_out_is_named():
    result = smallest((5, None), [(6, 7), (5, 2)])
    assert (result.size, result.unplaced[0].reason) == ((5, 2), "too large for the sheet")
    assert smallest((1, None), [(6, 7)]).layouts == []


def test_its_files_open_again_and_a_false_size_is_caught(tmp_path):
    result = smallest((None, None, 43), BLOCK)
    for name in ("box.json", "box.packviz"):
        result.save(tmp_path / name)
    assert (
        read_results(tmp_path / "box.json")[0].size == load_runs(tmp_path / "box.packviz")[0].result.size == result.size
    )
    data = json.loads((tmp_path / "box.json").read_text())
    assert (data["version"], data["instance"]["containers"][0]["size"]) == (2, [None, None, 43])
    assert check_results(tmp_path / "box.json")[0].faults == []
    data["size"][0] -= 1
    (tmp_path / "box.json").write_text(json.dumps(data))
    assert "outside the container" in check_results(tmp_path / "box.json")[0].faults[0]


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({"goal": "smallest"}, (None, None)),
        ({"containers": "?x12"}, (None, 12)),
        ({"containers": "12", "goal": "smallest"}, (12, None)),
    ],
)
def test_the_options_open_the_sides(options, size):
    instance = packviz.read(INSTANCES / "lesson.json", **options)
    assert (instance.goal, instance.containers[0].size) == ("smallest", size)


@pytest.mark.parametrize(
    ("containers", "rules", "goal", "cause"),
    [
        ([Container((None, 5, 5))], Rules(), "fill", "only smallest leaves them open"),
        ([Container((None, 5, 5))] * 2, Rules(), "smallest", "for one sheet or container"),
        ([Container((None, 5, 5))], Rules(balance=0.1), "smallest", "a known size"),
    ],
)
def test_a_job_that_makes_no_sense_is_refused(containers, rules, goal, cause):
    with pytest.raises(InputError, match=cause):
        Instance(containers, [Item((1, 1, 1))], rules, goal)


def test_other_solvers_refuse_and_name_auto():
    with pytest.raises(InputError, match="goal smallest; use auto"):
        packviz.solve(packviz.read(INSTANCES / "lesson.json", goal="smallest"), "a0")
