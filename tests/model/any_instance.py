"""Random instances, with any rules at all or with just those that are asked for.

A new rule needs an entry in VALUES: what its value may be, given a length of about one piece's side.
"""

from dataclasses import replace
from fractions import Fraction

from hypothesis import assume
from hypothesis import strategies as st

from packviz.model.instance import Instance
from packviz.model.parts import ORIENTATIONS, Container, Item, Rules
from packviz.model.rules import RULES, binding_rules
from packviz.model.rules.definition import never
from packviz.solvers.engines.shelf import SHELF


def _gaps(scale):
    return st.sampled_from([0, scale, Fraction(scale, 2)])


def _margins(scale):
    return _gaps(scale) | st.tuples(*[_gaps(scale)] * 4)


def _axles(scale):
    def support(least, most):
        return st.tuples(st.integers(least, most).map(lambda n: n * scale), st.integers(10, 150))

    return st.tuples(support(-2, 3), support(4, 14))


VALUES = {
    ("job", "kerf"): _gaps,
    ("job", "trim"): _margins,
    ("job", "guillotine"): lambda scale: st.just(True),
    ("job", "stages"): lambda scale: st.sampled_from([2, 3, 1, 4]),
    ("job", "first_cut"): lambda scale: st.sampled_from(["x", "y"]),
    ("job", "min_offcut"): lambda scale: st.just((2 * scale, scale)),
    ("job", "support"): lambda scale: st.sampled_from([0.1, 0.5, 0.75, 1]),
    ("job", "balance"): lambda scale: st.sampled_from([0.05, 0.1, 0.25, 0]),
    ("container", "axles"): _axles,
    ("container", "door"): lambda scale: st.tuples(*[st.integers(3, 12).map(lambda n: n * scale)] * 2),
    ("item", "stop"): lambda scale: st.integers(1, 4),
    ("item", "floor"): lambda scale: st.just(True),
    ("container", "trim"): _margins,
    ("container", "offcut"): lambda scale: st.booleans(),
    ("container", "payload"): lambda scale: st.integers(0, 80),
    ("item", "banding"): lambda scale: st.tuples(*[st.sampled_from([None, "Oak"])] * 4),
    ("item", "max_load"): lambda scale: st.integers(0, 25),
}
# Those that a solver must name, as `binding_rules` does. The others come free.
SOLVER_RULES = {rule.name: rule for rule in RULES if rule.binds is not never}


def with_companions(names):
    """These rules, and those that they cannot be without."""
    more = {other for name in names for other in (SOLVER_RULES[name].implies, SOLVER_RULES[name].needs) if other}
    return set(names) if more <= set(names) else with_companions(more | set(names))


def sides_for(names):
    """The kinds of job, by the number of lengths in a size, in which all these rules can bind together."""
    return [sides for sides in (1, 2, 3) if all(_has(SOLVER_RULES[name], sides) for name in names)]


def _has(rule, sides):
    return sides in rule.sides or rule.name == "payload"


@st.composite
def instances(
    draw, dimensions=(2, 3), goals=("fill", "strip", "bins"), weights=True, cutting=True, rules=None, among=None
):
    """`dimensions` may hold 1, for bars.

    With `rules`, exactly these bind, along with their companions. With `among`, any of these may bind, and no other;
    by default, any that `shelf` honours.
    """
    required = with_companions(rules or ())
    sides = draw(st.sampled_from([sides for sides in dimensions if sides in sides_for(required)]))
    goal = draw(st.sampled_from([goal for goal in goals if sides == 2 or goal != "strip"]))
    scale = draw(st.sampled_from([1, 1, Fraction(1, 8), 30_011]))
    jitter = st.integers(0, 9 if scale > 1 else 0)

    offered = set() if rules is not None else set(SHELF.rules if among is None else among)
    offered -= set() if cutting else {"guillotine"}
    chosen = set(required)
    for name in sorted(offered):
        if with_companions([name]) <= offered and sides in sides_for([name]) and draw(st.integers(0, 2)) == 2:
            chosen |= with_companions([name])
    free = [rule for rule in RULES if rule.binds is never and sides in rule.sides and draw(st.booleans())]
    in_use = [*free, *(SOLVER_RULES[name] for name in sorted(chosen))]

    def size(least, most):
        return st.tuples(*[st.builds(lambda n, j: n * scale + j, st.integers(least, most), jitter)] * sides)

    def sometimes(values, usual=None):
        return values | st.just(usual) if draw(st.booleans()) else st.just(usual)

    def values_of(owner):
        return {rule.name: VALUES[owner, rule.name](scale) for rule in in_use if rule.owner == owner}

    def parts(kind, owner, least, most, **fields):
        """The first part has every rule in use, and the others some."""
        values = values_of(owner)
        others = st.builds(kind, **fields, **{name: value | st.none() for name, value in values.items()})
        return draw(st.builds(kind, **fields, **values)), *draw(st.lists(others, min_size=least - 1, max_size=most - 1))

    turns = st.lists(st.sampled_from(ORIENTATIONS[sides]), min_size=1, max_size=3, unique=True).map(tuple)
    is_weighed = required and (sides == 3 or "payload" in required)
    weight = st.integers(3, 20) if is_weighed else sometimes(st.integers(0, 9), 0) if weights else st.just(0)
    items = parts(
        Item,
        "item",
        2,
        10,
        size=size(1, 9),
        count=st.sampled_from([1, 1, 2, 3, 7, 20, 0]),
        rotation=st.sampled_from(["any", "any", "none", "upright"]) | turns,
        value=sometimes(st.integers(0, 50)),
        weight=weight,
    )
    if is_weighed:  # heavier than any limit, so that the limits bind
        items = (replace(items[0], count=7, weight=12 + items[0].weight % 4), *items[1:])
    if "stop" in required:  # it binds from two different stops
        items = (items[0], replace(items[1], count=items[1].count or 1, stop=items[0].stop % 4 + 1), *items[2:])
    stock = {"count": sometimes(st.integers(0, 3)), "cost": sometimes(st.integers(0, 9))}
    containers = parts(Container, "container", 1, 3, size=size(6, 20), **stock)
    instance = Instance(containers, items, draw(st.builds(Rules, **values_of("job"))), goal)
    assume(required <= binding_rules(instance))
    return instance
