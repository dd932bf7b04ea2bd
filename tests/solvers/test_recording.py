"""What the engines show of their searches is what they computed."""

import gc
import weakref
from dataclasses import replace

import pytest

from packviz.bench import generate
from packviz.model.parts import Container, Rules
from packviz.model.result import Result
from packviz.model.search import RoundKind, Verdict
from packviz.solvers.running import recording
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run, validated

SHEET = generate.sheet(70, (1000, 700), 1, equal_sides=False).instance
CUT_LIST = replace(SHEET, goal="bins", containers=(Container((500, 468)),))
LOAD = generate.cargo(8, (587, 233, 220))


def record(instance, solver, effort=0.12):
    run = Run(instance, solver, effort=effort, threads=2, recorder=Recorder())
    result = run.finish()
    return result, run.recorder.rounds(solver)


def shown(instance, trial):
    return validated(Result(instance, trial.layout.layouts))


def some(rounds):
    return [recorded.round() for recorded in (*rounds[:: 1 + len(rounds) // 6], rounds[-1])]


@pytest.mark.parametrize(
    "instance",
    [LOAD, replace(LOAD, rules=Rules(support=0.8)), replace(SHEET, rules=Rules(kerf=3, trim=5, guillotine=True))],
)
def test_each_branch_of_the_beam_finishes_at_the_value_that_decided(instance):
    levels = some(record(instance, "beam")[1])
    assert any(trial.verdict is Verdict.DROPPED for level in levels for trial in level.trials)
    for level in levels:
        assert level.kind is RoundKind.LEVEL
        kept = [trial.value for trial in level.trials if trial.verdict is not Verdict.DROPPED]
        for trial in level.trials:
            assert 100 * shown(instance, trial).utilisation == pytest.approx(trial.value)
            if trial.verdict is Verdict.DROPPED:
                assert trial.value <= min(kept) or "the same pieces" in trial.reason
            if level.previous:
                (parent,) = trial.parents
                assert parent in level.previous.trials and parent.verdict is not Verdict.DROPPED
                settled = trial.layout.settled
                assert settled == parent.layout.settled + len(parent.layout.marked)
                ours, its = (sorted(shown(instance, each).boxes[:settled, 1:].tolist()) for each in (trial, parent))
                assert ours == its


@pytest.mark.parametrize(("instance", "solver"), [(SHEET, "skyline"), (SHEET, "recreate"), (CUT_LIST, "recreate")])
def test_the_last_improving_move_ends_in_the_result(instance, solver):
    result, rounds = record(instance, solver)
    improving = [recorded.round().trials[0] for recorded in rounds if recorded.improves]
    assert {trial.verdict for trial in improving} == {Verdict.BEST}
    assert result.boxes.tolist() in [shown(instance, trial).boxes.tolist() for trial in improving]


@pytest.mark.parametrize("instance", [SHEET, CUT_LIST])
def test_a_skyline_move_is_undone_only_when_it_packs_less(instance):
    moves = [found.trials[0] for found in some(record(instance, "skyline", 0.3)[1]) if found.trials[0].parents]
    assert moves
    for after in moves:
        (before,) = after.parents
        gain = shown(instance, after).value - shown(instance, before).value
        assert (after.verdict is Verdict.DROPPED) == (gain < 0) == (after.value < before.value)


def test_ruin_and_recreate_moves_only_the_marked_pieces():
    for found in some(record(CUT_LIST, "recreate")[1]):
        (after,) = found.trials
        (before,) = after.parents
        unmarked = []
        for trial in (before, after):
            items = shown(CUT_LIST, trial).boxes[:, 0].tolist()
            assert trial.value == CUT_LIST.piece_count - len(items)
            unmarked.append(sorted(item for place, item in enumerate(items) if place not in trial.layout.marked))
        assert unmarked[0] == unmarked[1]


def test_auto_names_the_engine_of_each_improvement():
    result, rounds = record(SHEET, "auto")
    first, last = rounds[0].round(), rounds[-1].round()
    assert [trial.label for trial in first.trials] == ["Shelves"]
    assert {trial.label for trial in last.trials} == {"Shelves", "Skyline search", "Block beam search"}
    assert (last.trials[0].verdict, last.trials[0].layout.layouts) == (Verdict.BEST, result.layouts)


def test_a_long_search_is_sampled_evenly_and_says_so():
    recorder = Recorder()
    for number in range(50_000):
        recorder.add("mine", str(number), None, improves=number % 7001 == 0)
    numbers = [int(recorded.title) for recorded in recorder.rounds("mine")]
    assert len(numbers) <= recording.MOST_ROUNDS
    assert set(range(0, 50_000, 7001)) <= set(numbers)
    assert {number // 5_000 for number in numbers} == set(range(10))
    assert f"{len(numbers)} of 50,000" in recorder.notice("mine")


def test_large_rounds_are_sampled_to_fit_the_memory():
    recorder = Recorder()
    for number in range(1_000):
        recorder.add(f"engine {number % 3}", "", None, size=3 * 2**20, improves=True)
        assert sum(each.size for name in recorder.solvers for each in recorder.rounds(name)) <= recording.MOST_BYTES


def test_a_forgotten_recording_is_freed():
    rounds = record(SHEET, "skyline", 0.02)[1]
    rounds[0].round()
    first = weakref.ref(rounds[0])
    del rounds
    gc.collect()
    assert first() is None
