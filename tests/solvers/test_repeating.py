"""A run is one fixed sequence of events, whatever the clock and the threads do."""

import random
import time
from dataclasses import replace

import pytest

from packviz.bench import generate
from packviz.model.parts import Container
from packviz.solvers.running import work
from packviz.solvers.running.horizon import Horizon
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Reached, Run

SHEET = generate.sheet(60, (1000, 700), 1, equal_sides=False).instance
LOAD = generate.cargo(12, (587, 233, 220))
CUT_LIST = replace(SHEET, goal="bins", containers=(Container((520, 500)), Container((700, 700), cost=430_000)))
JOBS = {
    "fill": (SHEET, "auto"),
    "strip": (replace(SHEET, goal="strip"), "auto"),
    "cut list": (replace(CUT_LIST, rules=replace(SHEET.rules, guillotine=True)), "auto"),
    "load": (LOAD, "auto"),
    "loads": (replace(LOAD, goal="bins", containers=(Container((300, 233, 220)),)), "auto"),
    "pooled": (replace(SHEET, goal="bins", containers=(Container((1000, 120)), Container((420, 400)))), "recombine"),
    "passes": (CUT_LIST, "skyline"),
    "a1": (SHEET, "a1"),
    "restarts": (SHEET, "caving-greedy"),
    "generations": (replace(SHEET, goal="strip"), "llabf-ga"),
}


def pieces(result):
    return [(layout.container, layout.boxes.tolist()) for layout in result.layouts]


@pytest.fixture
def stumble(monkeypatch):
    """Makes every thread stall now and then, as on a busy machine."""
    advance, chance = work.Meter.advance, random.Random(0)

    def stalling(meter, events):
        if chance.random() < 0.03:
            time.sleep(0.004)
        return advance(meter, events)

    return lambda: monkeypatch.setattr(work.Meter, "advance", stalling)


@pytest.mark.parametrize("name", JOBS)
def test_an_effort_gives_the_same_layouts_on_a_busy_machine_and_when_watched(name, stumble):
    def reached(recorder=None):
        run = Run(*JOBS[name], effort=0.2, threads=3, seed=5, recorder=recorder)
        found = [(event.result.effort, pieces(event.result)) for event in run.events() if isinstance(event, Reached)]
        return found, pieces(run.result()), run.result().effort

    quiet = reached()
    stumble()
    assert quiet[1]
    assert reached(Recorder()) == quiet


@pytest.mark.parametrize("name", JOBS)
def test_a_timed_run_is_repeated_by_its_effort(name):
    timed = Run(*JOBS[name], seconds=0.15, threads=2).finish()
    again = Run(*JOBS[name], effort=timed.effort, threads=timed.threads).finish()
    assert (pieces(again), again.effort) == (pieces(timed), timed.effort)


def test_a_stopped_run_is_repeated_by_its_effort():
    run = Run(LOAD, threads=2)
    for number, _ in enumerate(run.events()):
        if number == 25:
            run.stop()
    stopped = run.result()
    assert pieces(Run(LOAD, effort=stopped.effort, threads=2).finish()) == pieces(stopped)


def ask_until_the_end_is_near(horizon, meter):
    """The answers to a search that does 0.1 s of work between its questions."""
    answers = []

    def search():
        while not any(answers) and meter.spent < 3 * work.SECOND:
            answers.append(horizon.work_left(work.SECOND // 2))
            work.charge(work.SECOND // 10)
        yield

    meter.advance(search())
    return answers


@pytest.mark.parametrize("speed", [0.3, 0.9, 1.4, 50])
def test_an_effort_gives_the_answers_that_the_clock_gave(speed):
    meter = work.Meter()
    timed = Horizon(None, 2, lambda: meter.spent / work.SECOND / speed)
    answers = ask_until_the_end_is_near(timed, meter)
    if speed < 50:
        assert meter.spent - work.SECOND // 10 + answers[-1] == pytest.approx(2 * speed * work.SECOND, rel=0.02)
    else:
        assert not any(answers)
    printed = float(f"{timed.effort(meter.spent):.8f}")
    again = Horizon(printed, None, time.perf_counter)
    assert ask_until_the_end_is_near(again, work.Meter()) == answers
    assert again.limit == meter.spent


def test_seeds_differ():
    assert pieces(Run(SHEET, "skyline", effort=0.05).finish()) != pieces(
        Run(SHEET, "skyline", effort=0.05, seed=1).finish()
    )
