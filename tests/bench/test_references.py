import pytest

from packviz.bench.campaign import subjects
from packviz.formats.options import ProblemOptions


@pytest.mark.parametrize(
    ("file", "options", "best_known", "published"),
    [
        ("hopper-turton/c3-p1.ins2D", {}, 100, {"a1": 100, "ha": 100, "caving-greedy": 98.89}),
        ("hopper-turton/c7-p1.ins2D", {"goal": "strip"}, 240, {"llabf-ga": 241}),
        ("hopper-turton/c7-p1.ins2D", {"kerf": "1"}, None, {}),
        ("thpack/thpack1.txt", {"index": 1}, 100 * 28561920 / (587 * 233 * 220), {}),
        ("thpack/thpack8.txt", {"index": 2}, None, {"cacd1": 98.2, "tabu-3d": 96.6, "grasp-3d": 92.6}),
        ("cgcut/cgcut2.txt", {"no_rotation": True}, 2892, {}),
        ("okp/okp1.txt", {}, 28423, {}),
        ("2bp/Class_01.2bp", {"index": 1, "no_rotation": True}, 8, {}),
        ("2bp/Class_01.2bp", {"index": 1, "guillotine": True}, None, {}),
    ],
)
def test_figures_apply_only_under_their_own_rules(data, file, options, best_known, published):
    (subject,) = subjects(data / "benchmarks" / file, ProblemOptions(**options), file)
    assert (subject.best_known, subject.published) == (pytest.approx(best_known), published)
