"""Small random instances, and ways to run a method on them."""

from hypothesis import strategies as st

from packviz.model.instance import Instance
from packviz.model.parts import Container, Item
from packviz.solvers import registry
from packviz.solvers.compiling import warming
from packviz.solvers.running.recording import Recorder
from packviz.solvers.running.run import Run


@st.composite
def instances(draw, dimension=2, side=14, items=8, count=2, goal="fill"):
    size = draw(st.tuples(*[st.integers(side // 2, side)] * dimension))
    rotations = ["any", "any", "none"] + ["upright", ("xzy", "zyx")] * (dimension == 3)
    item = st.builds(
        Item,
        st.tuples(*[st.integers(1, side // 2 + 1)] * dimension),
        st.integers(1, count),
        rotation=st.sampled_from(rotations),
    )
    # The coprime pair keeps the tick at 1, so that the twins can work in the instance's own lengths.
    rows = [*draw(st.lists(item, min_size=items // 2, max_size=items)), Item((2, 3, 2)[:dimension])]
    return Instance((Container(size),), tuple(rows), goal=goal)


def solve(instance, solver, threads=1, seed=0, **settings):
    """The result of the compiled kernels, which the run has validated."""
    warming.warm(registry.get(solver), instance)
    return Run(instance, solver, settings=settings, threads=threads, seed=seed).finish()


def watched(instance, solver, effort=None, seed=0, **settings):
    """The result, and every round that was recorded."""
    warming.warm(registry.get(solver), instance)
    recorder = Recorder()
    result = Run(instance, solver, settings=settings, seed=seed, effort=effort, recorder=recorder).finish()
    return result, [recorded.round() for recorded in recorder.rounds(solver)]


def rectangles(result):
    return [tuple(box[1:]) for layout in result.layouts for box in layout.boxes.tolist()]


def ways_of(item, size):
    """The distinct sizes in which an item fits a container, each with its orientation's number."""
    orders = ("xy", "yx") if len(size) == 2 else ("xyz", "yxz", "xzy", "zxy", "yzx", "zyx")
    ways = {}
    for number, order in enumerate(orders):
        way = tuple(item.size["xyz".index(axis)] for axis in order)
        if order in item.orientations and all(
            room is None or side <= room for side, room in zip(way, size, strict=True)
        ):
            ways.setdefault(way, number)
    return ways


def kinds_of(instance):
    """The ways of each kind of piece, and how many there are of it."""
    ways, counts = {}, {}
    for item in instance.items:
        if own := ways_of(item, instance.containers[0].size):
            key = frozenset(own)
            ways.setdefault(key, own)
            counts[key] = counts.get(key, 0) + item.count
    return list(ways.values()), list(counts.values())
