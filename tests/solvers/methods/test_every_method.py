"""What all the published methods promise."""

import importlib
import os
import pkgutil
import random
import subprocess
import sys
from dataclasses import is_dataclass, replace
from itertools import islice

import numpy as np
import pytest

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.model.search import Verdict
from packviz.model.validate import faults
from packviz.solvers import geometry, methods, registry
from packviz.solvers.compiling import jit, warming
from packviz.solvers.events import Found, Partial
from packviz.solvers.explaining import whatif
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run
from packviz.solvers.task import Task
from tests.solvers.methods.cases import rectangles

CAVING = ["a0", "a1", "caving-greedy", "ha", "cacd0", "cacd1"]
IN_3D = ["cacd0", "cacd1", "tabu-3d", "grasp-3d"]
NAMES = [*CAVING, "llabf", "llabf-ga", "bl", "ibl", "blf", "lhl", "tabu-3d", "grasp-3d"]
QUICK = {"llabf-ga": {"generations": 3}, "a1": {"least": 4, "most": 6}, "cacd1": {"candidates": 3}}


def mixed(name, rows=14, scale=1, goal="fill", **more):
    dimension, chance = registry.get(name).dimensions[0], random.Random(rows)
    rows = min(rows, 9) if name == "ha" else rows  # it tries every action
    sizes = [tuple(scale * chance.randint(3, 17) + n % 2 for _ in range(dimension)) for n in range(rows)]
    items = tuple(Item(size, 2, rotation=("any", "none")[n % 3 == 0]) for n, size in enumerate(sizes))
    container = (41, 37) if dimension == 2 else (29, 23, 19)
    return Instance((Container(tuple(scale * side for side in container)),), items, goal=goal, **more)


def run(instance, name, settings=None, **options):
    warming.warm(registry.get(name), instance)
    if registry.get(name).seconds:
        options.setdefault("effort", 0.005)
    return Run(instance, name, settings={**QUICK.get(name, {}), **(settings or {})}, **options).finish()


def signatures():
    found = (each for home in (methods, geometry) for each in pkgutil.walk_packages(home.__path__, f"{home.__name__}."))
    modules = [importlib.import_module(module.name) for module in found]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, jit.Kernel)}
    return {
        (kernel.function.__module__, kernel.function.__name__): len(kernel.dispatcher.signatures) for kernel in kernels
    }


def check_that_warming_is_enough(name):
    warming.warm(registry.get(name), mixed(name))
    warmed = signatures()
    goals = ["fill", "bins"] + ["strip"] * (name not in IN_3D)
    for instance in [mixed(name, rows=1), *(mixed(name, goal=goal) for goal in goals)]:
        result = run(instance, name, threads=2)
        assert all(step.sentence for step in Explainer(result))
        if registry.get(name).moves:
            whatif.legal_moves(result, 1, 0)
    assert signatures() == warmed and max(warmed.values()) == 1


@pytest.mark.parametrize("name", NAMES)
def test_nothing_compiles_after_the_warm_up(name):
    """In a process of its own, where no other test has compiled anything."""
    code = f"from tests.solvers.methods.test_every_method import check_that_warming_is_enough as check; check({name!r})"
    subprocess.run(
        [sys.executable, "-c", code], check=True, env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    )


@pytest.mark.parametrize("name", NAMES)
def test_the_result_does_not_depend_on_the_threads(name):
    instance = mixed(name, rows=45)
    assert rectangles(run(instance, name, threads=1)) == rectangles(run(instance, name, threads=3))


@pytest.mark.parametrize(
    ("name", "rows", "settings"),
    [
        ("a1", 40, {"least": 55, "most": 150}),
        ("caving-greedy", 90, {}),
        ("cacd1", 60, {"candidates": 20}),
        ("llabf-ga", 150, {"generations": 999, "decoder": "blf"}),
    ],
)
def test_an_effort_gives_one_layout_on_any_number_of_threads_watched_or_not(name, rows, settings):
    instance = mixed(name, rows=rows)
    size = tuple(2 * side for side in instance.containers[0].size)
    if name == "a1":  # with sides that seldom match, no finish fills the sheet
        instance, size = mixed(name, rows=rows, scale=100), (8_123, 7_457)
    instance = replace(instance, containers=(Container(size),))
    for effort in (0.008, 0.035):
        ways = [{"threads": 1}, {"threads": 2, "recorder": Recorder()}, {"threads": 5}]
        results = [run(instance, name, settings, effort=effort, **way) for way in ways]
        assert len({(tuple(rectangles(result)), result.effort) for result in results}) == 1
        assert effort <= results[0].effort < effort + 0.031


def told(result):
    """All that the steps of a result say and show."""

    def plain(value):
        if isinstance(value, np.ndarray):
            return value.tolist()
        if is_dataclass(value):
            return plain(tuple(vars(value).values()))
        return [plain(part) for part in value] if isinstance(value, tuple) else value

    return [plain(step) for step in Explainer(result)]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *((name, {}) for name in NAMES if name != "ha"),
        ("caving-greedy", {"ties": "sides", "distance": "space"}),
        ("llabf-ga", {"search": "anneal", "coolings": 1}),
    ],
)
def test_plain_python_takes_and_explains_the_same_steps_as_compiled_code(name, settings, monkeypatch):
    instance, effort = mixed(name, rows=5, scale=35_000), 0.001 if "search" in settings or name.endswith("3d") else None
    settings = {**settings, **({"population": 4} if name == "llabf-ga" else {})}
    options = {"effort": effort} if effort else {}
    compiled = run(instance, name, settings, **options)
    expected = told(compiled), compiled.effort
    monkeypatch.setattr(jit.Kernel, "__call__", lambda kernel, *arguments: kernel.function(*arguments))
    with np.errstate(all="ignore"):
        uncompiled = run(instance, name, settings, threads=1, **options)
        assert (told(uncompiled), uncompiled.effort) == expected


SEARCHES = [
    *((name, {}) for name in ("a1", "ha", "cacd1", "caving-greedy", "llabf-ga", "tabu-3d", "grasp-3d")),
    *(("llabf-ga", {"search": search, "coolings": 1, "decoder": "blf"}) for search in ("anneal", "climb", "random")),
]


@pytest.mark.parametrize(("name", "settings"), SEARCHES)
def test_every_trial_is_a_valid_layout_with_the_value_that_decided(name, settings):
    solver = registry.get(name)
    for goal in ["fill"] + ["strip"] * solver.open_top:
        recorder = Recorder()
        result = run(mixed(name, goal=goal), name, settings, recorder=recorder)
        assert rectangles(result) == rectangles(run(result.instance, name, settings))
        rounds = [recorded.round() for recorded in recorder.rounds(name)]
        rounds += filter(None, map(Explainer(result).round, range(1, result.step_count + 1)))
        values = []
        for found in rounds[:4] + rounds[4:][-2:]:
            assert found.sentence and all(0 <= line < len(solver.pseudocode) for line in (found.line, *found.values))
            assert sum(trial.verdict == Verdict.BEST for trial in found.trials) <= 1
            for trial in (each for own in found.trials[:12] for each in (own, *own.parents)):
                shown = replace(result, layouts=trial.layout.layouts)
                assert not faults(shown) and trial.reason
                values.append(shown.height if goal == "strip" else 100 * float(shown.utilisation))
                assert trial.value == pytest.approx(values[-1])
        winners = [trial.value for found in rounds for trial in found.trials if trial.verdict == Verdict.BEST]
        assert len(values) > 1
        if winners and name != "cacd1":
            assert winners[-1] == pytest.approx(result.height if goal == "strip" else 100 * float(result.utilisation))


@pytest.mark.parametrize("name", ["a1", "ha", "cacd1"])
def test_a_look_ahead_s_first_trial_is_the_step_after_the_steps_before(name):
    result = run(mixed(name), name)
    explainer, boxes = Explainer(result), result.layouts[0].boxes
    for step in islice(explainer, 3):
        layout = explainer.round(step.number).trials[0].layout
        assert (layout.layouts[0].boxes[layout.marked] == step.boxes).all()
        assert (layout.layouts[0].boxes[: layout.settled] == boxes[: layout.settled]).all()
        last = replace(result, layouts=explainer.round(step.number).trials[-1].layout.layouts)
        assert not any("not the method's own" in told.sentence for told in Explainer(last))
        overrode = step.candidates[0].cells[-1] != "1"
        assert [term.name for term in step.terms if term.decisive] == ["Look-ahead"] or not overrode
        assert overrode or not any(term.decisive for term in step.terms if term.name == "Look-ahead")


@pytest.mark.parametrize("name", NAMES)
def test_each_step_points_into_the_pseudo_code_and_has_shapes_for_its_terms(name):
    lines = registry.get(name).pseudocode
    assert 7 <= len(lines) <= 13
    for step in Explainer(run(mixed(name), name)):
        assert step.values and all(0 <= line < len(lines) for line in (step.line, *step.values))
        assert any(term.symbol and (term.regions is not None or term.distance) for term in step.terms)


@pytest.mark.parametrize("name", ["a0", "caving-greedy", "ha"])
def test_the_map_s_scores_compare_across_items_and_the_best_is_the_greedy_choice(name):
    result = run(mixed(name), name)
    offers = [move for item in range(len(result.instance.items)) for move in whatif.legal_moves(result, 3, item)]
    candidates = Explainer(result).step(4).candidates
    assert max(move.score for move in offers) == max(candidate.score for candidate in candidates)
    for move in offers:
        (_, *low, width, height), (*point, across, up) = move.boxes[0], move.corner
        assert point == [low[0] + width * (across < 0), low[1] + height * (up < 0)]


@pytest.mark.parametrize("name", NAMES)
def test_the_longest_lengths_do_not_wrap(name):
    instance = mixed(name, scale=35_000 if name in IN_3D else 24_000_000)
    result = run(instance, name)
    assert instance.tick == 1 and result.utilisation > 0.4
    assert not any("not the method's own" in step.sentence for step in Explainer(result))


@pytest.mark.parametrize("name", [name for name in NAMES if name not in IN_3D])
@pytest.mark.parametrize("goal", ["strip", "bins"])
def test_other_goals_place_everything_and_are_explained_with_kerf_and_trim(name, goal):
    result = run(mixed(name, goal=goal, rules=Rules(kerf=1, trim=2)), name)
    assert result.placed == result.instance.piece_count
    for step in Explainer(result):
        assert f"({step.boxes[0, 1]}, {step.boxes[0, 2]})" in step.sentence
        assert all(len(candidate.cells) == len(step.columns) for candidate in step.candidates)
        assert not step.candidates or (step.candidates[0].boxes == step.boxes).all()


@pytest.mark.parametrize("name", [name for name in NAMES if name != "ha"])
def test_a_hundred_thousand_pieces_are_worked_on_in_slices(name):
    solver, chance = registry.get(name), np.random.default_rng(0)
    dimension = solver.dimensions[0]
    sizes = chance.integers(20, 400, (2_000, dimension)).tolist()
    instance = Instance(
        (Container((70_000, 70_000) if dimension == 2 else (10_000,) * 3),), tuple(Item(s, 50) for s in sizes)
    )
    warming.warm(solver, instance)
    events = solver.pack(Task(instance, 0, instance.grid.counts, solver.resolve({}), threads=2))
    assert len(first := list(islice(events, 4))) == 4
    assert not any(isinstance(event, Found) for event in first)
    events.close()


@pytest.mark.parametrize("name", ["a0", "caving-greedy", "blf", "cacd0"])
def test_the_arrays_of_spaces_and_corners_grow(name):
    dimension, chance = registry.get(name).dimensions[0], np.random.default_rng(1)
    items = tuple(Item(size) for size in chance.integers(100, 4000, (260, dimension)).tolist())
    instance = Instance((Container((34_000, 34_000) if dimension == 2 else (14_000,) * 3),), items)
    solver = registry.get(name)
    task = Task(instance, 0, instance.grid.counts, solver.resolve({}))
    packing = next(event.packing for event in solver.pack(task) if isinstance(event, Found))
    step = solver.explain(task, packing, packing.step_count - 1)
    assert len(step.corners if step.spaces is None else step.spaces) > 64
    assert step.candidates[0].chosen


@pytest.mark.parametrize("name", ["a1", "ha", "cacd1"])
def test_a_look_ahead_always_has_a_whole_layout_to_stop_with(name):
    instance, solver = mixed(name, rows=12), registry.get(name)
    task = Task(instance, 0, instance.grid.counts, solver.resolve(QUICK.get(name, {})))
    events = list(solver.pack(task))
    volumes = [task.rank(event.completion())[0] for event in events if isinstance(event, Partial)]
    assert len(volumes) > 3 and volumes == sorted(volumes)
    assert volumes[-1] == next(task.rank(event.packing)[0] for event in events if isinstance(event, Found))


@pytest.mark.parametrize("name", CAVING)
def test_a_move_by_hand_is_kept_finished_and_explained(name):
    result = run(mixed(name), name)
    if registry.get(name).moves:
        item = int(result.layouts[0].boxes[-1, 0])
        poor = whatif.legal_moves(result, 2, item)[-1].boxes
    else:
        poor = Explainer(result).step(3).candidates[-1].boxes
    forked = run(result.instance, name, start=whatif.fork(result, 2, poor).layouts)
    steps = list(Explainer(forked))
    assert (steps[2].boxes == poor).all() and len(steps) > 3
    assert ["by hand" in step.sentence for step in steps] == [index == 2 for index in range(len(steps))]
    assert all(sum(candidate.chosen for candidate in step.candidates) == 1 for step in steps)
    assert not any("not the method's own" in step.sentence for step in steps)


@pytest.mark.parametrize("name", CAVING)
def test_a_piece_put_in_mid_air_is_explained_too(name):
    result = run(mixed(name), name)
    size = result.instance.items[0].size
    start = whatif.fork(result, 0, np.array([[0, *[1] * len(size), *size]])).layouts
    steps = list(Explainer(run(result.instance, name, start=start)))
    assert "by hand" in steps[0].sentence and steps[0].corner is None and len(steps) > 1


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("junk", [None, "text", -1, 10**30, [], [10**30], [-1] * 99, [0] * 99, [1.5, None], {"a": 1}])
def test_a_damaged_story_is_still_explained(name, junk):
    result = run(mixed(name, rows=7), name)
    layout = result.layouts[0]
    notes = {0: {"ahead": junk, "restart": junk}, 1: {"ahead": junk, "by_hand": junk}}
    trace = replace(
        layout.trace, ends=None, notes=notes, record=dict.fromkeys(("order", "picks", "salt", "ranks"), junk)
    )
    for boxes in (layout.boxes, layout.boxes[::-1]):
        damaged = replace(result, layouts=(replace(layout, boxes=boxes, trace=trace),))
        assert [step.boxes.tolist() for step in Explainer(damaged)] == boxes[:, np.newaxis].tolist()
