"""What all the published methods promise."""

import importlib
import os
import pkgutil
import random
import subprocess
import sys
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules
from packviz.solvers import methods, registry
from packviz.solvers.compiling import warming
from packviz.solvers.events import Found, Partial
from packviz.solvers.explaining import whatif
from packviz.solvers.explaining.explainer import Explainer
from packviz.solvers.running.run import Run
from packviz.solvers.task import Task
from tests.solvers.methods.cases import rectangles

CAVING = ["a0", "a1", "caving-greedy", "cacd0", "cacd1"]
NAMES = [*CAVING, "llabf", "llabf-ga", "bl", "ibl", "blf", "lhl"]
QUICK = {"llabf-ga": {"generations": 3}, "a1": {"least": 4, "most": 6}, "cacd1": {"candidates": 3}}


def mixed(name, rows=14, scale=1, goal="fill", **more):
    dimension, chance = registry.get(name).dimensions[0], random.Random(rows)
    sizes = [tuple(scale * chance.randint(3, 17) + n % 2 for _ in range(dimension)) for n in range(rows)]
    items = tuple(Item(size, 2, rotation=("any", "none")[n % 3 == 0]) for n, size in enumerate(sizes))
    container = (41, 37) if dimension == 2 else (29, 23, 19)
    return Instance((Container(tuple(scale * side for side in container)),), items, goal=goal, **more)


def run(instance, name, **options):
    return Run(instance, name, settings=QUICK.get(name), **options).finish()


def signatures():
    modules = [importlib.import_module(m.name) for m in pkgutil.walk_packages(methods.__path__, f"{methods.__name__}.")]
    found = [value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)]
    return {(kernel.py_func.__module__, kernel.__name__, each) for kernel in found for each in kernel.signatures}


def check_that_warming_is_enough(name):
    warming.warm(registry.get(name), mixed(name))
    warmed = signatures()
    goals = ["fill", "bins"] + ["strip"] * (not name.startswith("cacd"))
    for instance in [mixed(name, rows=1), *(mixed(name, goal=goal) for goal in goals)]:
        result = run(instance, name, threads=2)
        assert all(step.sentence for step in Explainer(result))
        if registry.get(name).moves:
            whatif.legal_moves(result, 1, 0)
    assert signatures() == warmed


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


@pytest.mark.parametrize("name", NAMES)
def test_the_longest_lengths_do_not_wrap(name):
    instance = mixed(name, scale=35_000 if name.startswith("cacd") else 24_000_000)
    result = run(instance, name)
    assert instance.tick == 1 and result.utilisation > 0.4
    assert not any("not the method's own" in step.sentence for step in Explainer(result))


@pytest.mark.parametrize("name", [name for name in NAMES if not name.startswith("cacd")])
@pytest.mark.parametrize("goal", ["strip", "bins"])
def test_other_goals_place_everything_and_are_explained_with_kerf_and_trim(name, goal):
    result = run(mixed(name, goal=goal, rules=Rules(kerf=1, trim=2)), name)
    assert result.placed == result.instance.piece_count
    for step in Explainer(result):
        assert f"({step.boxes[0, 1]}, {step.boxes[0, 2]})" in step.sentence
        assert all(len(candidate.cells) == len(step.columns) for candidate in step.candidates)
        assert not step.candidates or (step.candidates[0].boxes == step.boxes).all()


@pytest.mark.parametrize("name", NAMES)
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


@pytest.mark.parametrize("name", ["a1", "cacd1"])
def test_a_look_ahead_always_has_a_whole_layout_to_stop_with(name):
    instance, solver = mixed(name, rows=12), registry.get(name)
    task = Task(instance, 0, instance.grid.counts, solver.resolve(QUICK[name]))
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
    trace = replace(layout.trace, ends=None, notes=notes, record=dict.fromkeys(("order", "picks", "salt"), junk))
    for boxes in (layout.boxes, layout.boxes[::-1]):
        damaged = replace(result, layouts=(replace(layout, boxes=boxes, trace=trace),))
        assert [step.boxes.tolist() for step in Explainer(damaged)] == boxes[:, np.newaxis].tolist()
