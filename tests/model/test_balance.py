from fractions import Fraction

import numpy as np
import pytest

from packviz.model.balance import balance
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item

BOXES = np.array([[0, 0, 0, 0, 2, 2, 2], [1, 8, 0, 2, 1, 2, 2]])


def instance(*weights):
    sizes = (2, 2, 2), (1, 2, 2)
    return Instance((Container((9, 9, 9)),), tuple(Item(s, weight=w) for s, w in zip(sizes, weights, strict=True)))


def test_the_centre_is_weighted_and_the_weight_is_exact():
    load = balance(instance(0.3, 0.1), BOXES)
    assert load.weight == Fraction(2, 5)
    assert load.centre == pytest.approx((2.875, 1, 1.5))


def test_a_load_without_weight_has_no_centre():
    assert balance(instance(0, 0), BOXES) is None
    assert balance(instance(1, 1), BOXES[:0]) is None
