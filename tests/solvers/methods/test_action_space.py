from functools import cache

import pytest
from hypothesis import given, settings

from packviz.formats.read import read
from packviz.solvers.explaining.explainer import Explainer
from tests.solvers.methods.cases import instances, kinds_of, rectangles, solve
from tests.solvers.methods.plain_geometry import cells, look_ahead, maximal_rectangles, overlap, touch, walls


def remainders(spaces, piece):
    x, y, w, h = piece
    parts = {space for space in spaces if not overlap(space, piece)}
    for sx, sy, sw, sh in spaces - parts:
        sides = (
            (sx, sy, x - sx, sh),
            (x + w, sy, sx + sw - x - w, sh),
            (sx, sy, sw, y - sy),
            (sx, y + h, sw, sy + sh - y - h),
        )
        parts |= {side for side in sides if min(side[2:]) > 0}
    return {part for part in parts if not any(other != part and contains(other, part) for other in parts)}


def contains(outer, inner):
    return all(outer[a] <= inner[a] and inner[a] + inner[2 + a] <= outer[a] + outer[2 + a] for a in range(2))


class Twin:
    def __init__(self, instance):
        self.size = instance.containers[0].size
        self.ways, counts = kinds_of(instance)
        self.empty = ((), tuple(counts))
        self.spaces, self.ranked = cache(self._spaces), cache(self._ranked)

    def _spaces(self, placed):
        return remainders(self.spaces(placed[:-1]), placed[-1]) if placed else {(0, 0, *self.size)}

    def actions(self, state):
        placed, left = state
        for sx, sy, sw, sh in self.spaces(placed):
            for kind, ways in enumerate(self.ways):
                for w, h in ways:
                    if left[kind] and w <= sw and h <= sh:
                        for x, y in ((sx, sy), (sx + sw - w, sy), (sx, sy + sh - h), (sx + sw - w, sy + sh - h)):
                            yield 2 + (w == sw) + (h == sh), (x, y, w, h), kind

    def keyed(self, state):
        for k, piece, kind in self.actions(state):
            x, y, w, h = piece
            n = len(self.spaces((*state[0], piece)))
            p = sum(touch(piece, other) for other in (*walls(self.size), *state[0]))
            yield (-k, n, -p, -w * h, -max(w, h), x, y, h > w, kind), (piece, kind)

    def _ranked(self, state):
        return list(dict.fromkeys(action for _, action in sorted(self.keyed(state))))

    def shortlist(self, state, least, most):
        number = sum(state[1][kind] for *_, kind in self.actions(state))
        return self.ranked(state)[: min(max(number // 4, least), most)]

    @staticmethod
    def play(state, action):
        (placed, left), (piece, kind) = state, action
        return (*placed, piece), tuple(count - (index == kind) for index, count in enumerate(left))


@given(instances(items=12))
def test_a0_chooses_as_its_twin(instance):
    twin = Twin(instance)
    assert rectangles(solve(instance, "a0")) == list(look_ahead(twin.empty, twin.ranked, twin.play, None))


@settings(max_examples=12)
@given(instances(side=10, items=6))
def test_a1_chooses_as_its_twin_on_any_number_of_threads(instance):
    twin = Twin(instance)
    expected = look_ahead(twin.empty, twin.ranked, twin.play, lambda state: twin.shortlist(state, 3, 9))
    for threads in (1, 3):
        assert rectangles(solve(instance, "a1", threads, least=3, most=9)) == list(expected)


@settings(max_examples=15)
@given(instances())
def test_a_step_shows_the_maximal_empty_rectangles_and_the_degree_that_decided(instance):
    result, twin = solve(instance, "a0"), Twin(instance)
    placed, state = rectangles(result), twin.empty
    for number, step in enumerate(Explainer(result), 1):
        spaces = maximal_rectangles(twin.size, placed[:number])
        assert sorted(map(tuple, step.spaces.tolist())) == sorted(spaces)
        key, action = min(twin.keyed(state))
        assert step.scores == {"edges": -key[0], "spaces": key[1], "contacts": -key[2]}
        assert [tuple(c.boxes[0, 1:]) for c in step.candidates] == [piece for piece, _ in twin.ranked(state)[:20]]
        state = twin.play(state, action)
        sizes = [way for ways, left in zip(twin.ways, state[1], strict=True) if left for way in ways]
        useful = [space for space in spaces if any(w <= space[2] and h <= space[3] for w, h in sizes)]
        assert sorted(cells(step.waste.tolist())) == sorted(set(cells(spaces)) - set(cells(useful)))


@settings(max_examples=10)
@given(instances(items=10))
def test_a1_lists_its_look_ahead_values_with_the_best_first(instance):
    result = solve(instance, "a1")
    step, ahead = Explainer(result).step(1), result.layouts[0].trace.notes[0]["ahead"]
    shares = [float(candidate.cells[1].rstrip("%")) for candidate in step.candidates[: len(ahead)]]
    assert step.columns[1].name == "Ahead" and step.candidates[0].chosen
    area = instance.containers[0].size[0] * instance.containers[0].size[1]
    assert shares == pytest.approx([100 * value / area for value in sorted(ahead, reverse=True)], abs=0.051)


@settings(max_examples=15)
@given(instances())
def test_a_space_keeps_its_number_while_it_lasts_and_the_sentence_names_it(instance):
    numbers, highest = {(0, 0, *instance.containers[0].size): 1}, 1
    for step in Explainer(solve(instance, "a0")):
        assert step.space_number == numbers[tuple(step.space)]
        assert f"action space {step.space_number} " in step.sentence
        after = dict(zip(map(tuple, step.spaces.tolist()), step.space_numbers.tolist(), strict=True))
        assert all(after[space] == numbers[space] for space in after.keys() & numbers.keys())
        new = sorted(after[space] for space in after.keys() - numbers.keys())
        assert new == list(range(highest + 1, highest + 1 + len(new)))
        numbers, highest = after, highest + len(new)
        shapes = {term.symbol: term.regions for term in step.terms}
        assert [len(shapes[symbol]) for symbol in "knp"] == list(step.scores.values())


def test_a1_fills_the_small_published_sheets(data):
    for path in sorted((data / "benchmarks" / "hopper-turton").glob("c[123]-*.ins2D")):
        assert solve(read(path), "a1", threads=2).utilisation == 1, path.name
