from fractions import Fraction

import numpy as np
import pytest

from packviz.model.balance import Balance, allowed_zone, balance, imbalance, loads_borne, support_loads
from packviz.model.instance import Instance
from packviz.model.parts import Container, Item, Rules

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


@pytest.mark.parametrize(
    ("centre", "words"), [((55, 45), ""), ((55.2, 50), "5.2% lengthwise"), ((50, 30), "20.0% sideways")]
)
def test_the_caution_starts_at_five_per_cent(centre, words):
    caution = imbalance(Balance(1, centre), (100, 100))
    assert words in caution and bool(caution) == bool(words)


TRAILER = Container((13600, 2450, 2700), axles=((1600, 9700), (9200, 18600)))


def test_fifteen_tonnes_against_the_headboard_overload_the_kingpin():
    job = Instance((TRAILER,), (), unit="mm")
    front, rear = support_loads(job, 0, Balance(15000, (float(3000 / job.tick),)))
    assert (round(front.load), round(rear.load), front.is_over, rear.is_over) == (12237, 2763, True, False)


def test_the_zone_ends_where_a_rule_is_just_kept():
    job = Instance((TRAILER,), (), Rules(balance=0.1))
    (least, left), (most, right) = allowed_zone(job, 0, 24000)
    assert support_loads(job, 0, Balance(24000, (least,)))[0].load == pytest.approx(9700)
    assert support_loads(job, 0, Balance(24000, (most,)))[1].load == pytest.approx(18600)
    assert (left * job.tick, right * job.tick) == pytest.approx((980, 1470))
    assert allowed_zone(job, 0, 100)[:, 0] * float(job.tick) == pytest.approx((5440, 8160))
    assert allowed_zone(job, 0, 30000) is None


def test_loads_are_passed_down_by_contact_area():
    items = tuple(Item(size, weight=6) for size in ((1, 1, 1), (2, 1, 1), (4, 1, 1), (1, 1, 1)))
    boxes = np.array([[0, 0, 0, 0, 1, 1, 1], [1, 2, 0, 0, 2, 1, 1], [2, 0, 0, 1, 4, 1, 1], [3, 0, 0, 2, 1, 1, 1]])
    assert loads_borne(Instance((Container((4, 1, 3)),), items), boxes).tolist() == [4, 8, 6, 0]
