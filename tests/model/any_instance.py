"""Random instances with random combinations of all the rules."""

from fractions import Fraction

from hypothesis import strategies as st

from packviz.model.instance import Instance
from packviz.model.parts import ORIENTATIONS, Container, Item, Rules


@st.composite
def instances(draw, dimensions=(2, 3), goals=("fill", "strip", "bins"), weights=True, cutting=True):
    dimension = draw(st.sampled_from(dimensions))
    goal = draw(st.sampled_from([goal for goal in goals if dimension == 2 or goal != "strip"]))
    scale = draw(st.sampled_from([1, 1, Fraction(1, 8), 30_011]))
    jitter = st.integers(0, 9 if scale > 1 else 0)

    def size(least, most):
        return st.tuples(*[st.builds(lambda n, j: n * scale + j, st.integers(least, most), jitter)] * dimension)

    def sometimes(values, usual=None):
        return values | st.just(usual) if draw(st.booleans()) else st.just(usual)

    turns = st.lists(st.sampled_from(ORIENTATIONS[dimension]), min_size=1, max_size=3, unique=True).map(tuple)
    item = st.builds(
        Item,
        size(1, 9),
        count=st.sampled_from([1, 1, 2, 3, 7, 20, 0]),
        rotation=st.sampled_from(["any", "any", "none", "upright"]) | turns,
        value=sometimes(st.integers(0, 50)),
        weight=sometimes(st.integers(0, 9), 0) if weights else st.just(0),
        max_load=sometimes(st.integers(0, 25)) if dimension == 3 else st.none(),
    )
    container = st.builds(
        Container,
        size(6, 20),
        count=sometimes(st.integers(0, 3)),
        cost=sometimes(st.integers(0, 9)),
        payload=sometimes(st.integers(0, 80)),
    )
    if dimension == 3:
        rules = Rules(support=draw(st.sampled_from([0, 0.1, 0.5, 0.75, 1])))
    else:
        gaps = st.sampled_from([0, 0, scale, Fraction(scale, 2)])
        rules = Rules(draw(gaps), draw(gaps), cutting and draw(st.booleans()))
    return Instance(
        tuple(draw(st.lists(container, min_size=1, max_size=3))),
        tuple(draw(st.lists(item, min_size=2, max_size=10))),
        rules,
        goal,
    )
