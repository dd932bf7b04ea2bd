import threading

import numpy as np
import pytest

from packviz.formats.saved_run import Milestone
from packviz.model.instance import Instance
from packviz.model.layout import Layout, Trace
from packviz.model.parts import Container, Item
from packviz.model.result import Result
from packviz.ui.state.alignment import first_difference, shares_by_step
from packviz.ui.state.queries import Queries, QueryKind
from packviz.ui.state.search_log import SearchLog

SQUARES = Instance((Container((9, 9)),), (Item((1, 1), 9),), goal="bins")


def result(*sheets, ends=None):
    """Each sheet is the x of its pieces."""
    trace = Trace(ends=None if ends is None else np.array(ends))
    return Result(SQUARES, tuple(Layout(0, np.array([[0, x, 0, 1, 1] for x in xs]), trace) for xs in sheets))


@pytest.mark.parametrize(
    ("others", "step"),
    [
        ([result([0, 1, 2])], None),
        ([result([0, 1, 3])], 3),
        ([result([0, 1])], 3),
        ([result([0, 1, 2, 3])], 4),
        ([result()], 1),
        ([result([0], [1, 2])], 2),
        ([result([0, 1, 2], ends=[1, 3])], 2),
        ([result([0, 1, 2]), result([0, 5, 2])], 2),
    ],
)
def test_first_difference(others, step):
    assert first_difference([result([0, 1, 2]), *others]) == step


def test_shares_count_whole_blocks():
    assert shares_by_step(result([0, 1, 2, 3], ends=[3, 4])).tolist() == [0, 0.75, 1]
    assert shares_by_step(result()).tolist() == [0]


def test_only_the_newest_query_of_a_kind_is_done_and_answered(qtbot):
    queries, gate, begun, done, answers = Queries(), threading.Event(), threading.Event(), [], []

    def work(number):
        begun.set()
        gate.wait()
        done.append(number)
        return number, threading.current_thread()

    queries.ask(QueryKind.STEP, lambda: work(0), answers.append)
    begun.wait()
    for number in range(1, 50):
        queries.ask(QueryKind.STEP, lambda number=number: work(number), answers.append)
    gate.set()
    qtbot.waitUntil(lambda: not queries.busy)
    assert done == [0, 49] and [number for number, _ in answers] == [49]
    assert answers[0][1] is not threading.current_thread()


def test_a_long_search_keeps_its_improvements_and_the_span_of_its_curves():
    log, layout = SearchLog(), result([0])
    for number in range(20_000):
        log.add(Milestone(layout, str(number), number % 1000 == 0))
        log.extend("generation", ((number, {"best": 1.0}),))
    xs = [x for x, _ in log.curves["generation"]]
    assert len(log.milestones) <= 1000 and len(log.improvements) == 20
    assert len(xs) <= 4000 and (xs[0], xs[-1]) == (0, 19_999) and max(np.diff(xs)) < 40
